//! Each edge moves at its own speed. Weight 0 keeps it still.

use skelbook::geometry::generators::with_random_weights;
use skelbook::skeleton::{ArcId, FaceId, FaceKind, Offsetter, Options};
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET};

const STEP: Param<f64> = Param::number(
    "step",
    0.1,
    0.01..=1.0,
    "How much one notch of the wheel changes a weight",
);
const STEP_ANGLE: Param<f64> = Param::number(
    "step-angle",
    0.0,
    0.0..=45.0,
    "Edges that bend by fewer degrees are joined by a step, so that neither overruns the other",
);

const EDGES: Layer = Layer::new("edges by weight", palette::YELLOW);
const GHOST: Layer = Layer::new("unweighted offset", palette::GREY);
const STEPS: Layer = Layer::new("steps", palette::MAGENTA);
const OVERRUNS: Layer = Layer::new("overruns", palette::RED);
const LABELS: Layer = Layer::new("weights", palette::WHITE);
const MOVES: Layer = Layer::new("movement", palette::YELLOW.alpha(0.5)).debug();
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();

/// The pixels that a label or an arrow needs.
const ROOM: f64 = 14.0;

pub struct Weights;

impl Sketch for Weights {
    fn about(&self) -> About {
        let summary = "Edges move at their own speeds; point at one and scroll to change it";
        About::new("weights", summary)
            .param(&STEP)
            .param(&STEP_ANGLE)
            .scrolls()
            .preset("generator", "simple")
            .preset("points", "9")
            .layers(&[EDGES, OFFSET, GHOST, STEPS, OVERRUNS, LABELS, MOVES, PATHS])
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        Ok(with_random_weights(generated_shape(settings, seed)?, seed))
    }

    fn options(&self, settings: &Settings) -> Options {
        Options::default().with_step_angle(settings.get(&STEP_ANGLE).to_radians())
    }

    fn suits_shape(&self, frame: &Frame) -> Result<bool> {
        Ok(frame.shape().vertices().any(|vertex| vertex.weight != 1.0))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        draw_edges(frame, scene)?;
        let paths = common::paths(common::skeleton(frame)?, frame.distance().abs());
        let paths = paths.map(|(_, ends)| ends);
        scene.on(&PATHS).segments(paths, PATHS.colour);
        if frame.shows(&GHOST) {
            let ghost = unweighted(frame)?.offset(frame.distance())?;
            scene.outline(&ghost.shape, GHOST.stroke(1.25).dashed());
        }
        common::draw_offset(scene, &frame.offset()?.shape);
        draw_steps(frame, scene)?;
        if frame.shows(&OVERRUNS) {
            draw_overruns(frame, scene.on(&OVERRUNS))?;
        }
        draw_moves(frame, scene.on(&MOVES))?;
        for weight in [0.0, 0.5, 1.0, 2.0, 3.0] {
            scene.legend(format!("weight {weight}"), colour(weight));
        }
        scene.note("Point at an edge and scroll to change its weight");
        Ok(())
    }

    fn scroll(&self, frame: &Frame, at: &Pointer, notches: f64) -> Result<Option<Action>> {
        let mut shape = frame.shape().clone();
        let edge = frame.edge_at(at);
        let Some(vertex) = edge.and_then(|edge| shape.vertices_mut().nth(edge)) else {
            return Ok(None);
        };
        let weight = (vertex.weight + frame.get(&STEP) * notches).max(0.0);
        // Rounding keeps 0.1 + 0.2 at 0.3, and lets a weight come back to exactly 0.
        vertex.weight = (weight * 1000.0).round() / 1000.0;
        Ok(Some(Action::Reshape(shape)))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let offset = frame.offset()?;
        let mut left = vec![0.0; frame.shape().vertex_count()];
        for ((from, to), &edge) in offset.shape.edges().zip(&offset.edges) {
            left[edge as usize] += from.position.distance(to.position);
        }
        let weights = frame.shape().vertices().map(|vertex| vertex.weight);
        Ok(Table::of_vertices(frame.shape())
            .with_column("moved", weights.map(|weight| weight * frame.distance()))
            .with_column("offset_length", left))
    }
}

fn draw_edges(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let width = 1.5 + 2.5 * common::roominess(frame);
    for ((from, to), corner) in frame.shape().edges().zip(common::corners(frame)?.iter()) {
        let [a, b] = [from.position, to.position];
        let colour = colour(from.weight);
        scene.on(&EDGES).line(a, b, Stroke::new(colour, width));
        if frame.shows(&LABELS) && a.distance(b) > ROOM * frame.view().pixel() {
            let away = corner.edge_normal * -Side::of(frame.distance()).sign();
            let text = format!("×{}", rounded(from.weight, 3));
            scene.label_towards(a.midpoint(b), away, text, colour);
        }
    }
    Ok(())
}

/// The edges of the offset that are steps.
fn draw_steps(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let skeleton = common::skeleton(frame)?;
    let offset = frame.offset()?;
    for ((from, to), &arc) in offset.shape.edges().zip(&offset.arcs) {
        let beside = |arc: ArcId| [skeleton[arc].left, skeleton[arc].right];
        let is_step = |face: FaceId| skeleton[face].kind == FaceKind::Step;
        if from.weight == 0.0 && arc.is_some_and(|arc| beside(arc).into_iter().any(is_step)) {
            scene
                .on(&STEPS)
                .line(from.position, to.position, STEPS.stroke(3.5));
        }
    }
    Ok(())
}

/// Where an edge has lost its setback to a neighbour that is nearly in line with it.
fn draw_overruns(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let overruns = common::skeleton(frame)?.overruns(frame.distance().abs())?;
    for overrun in &overruns {
        scene.fill(&overrun.region, OVERRUNS.colour.alpha(0.3));
        scene.outline(&overrun.region, OVERRUNS.stroke(1.0).dashed());
    }
    if let Some(overrun) = overruns.first() {
        let degrees = overrun.bend.to_degrees().floor() + 1.0;
        scene.note(format!(
            "Red: {overrun}; step-angle {degrees} keeps them apart"
        ));
    }
    Ok(())
}

/// An arrow to the middle of each edge of the offset, from the edge that it began as.
fn draw_moves(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let corners = common::corners(frame)?;
    let offset = frame.offset()?;
    for ((from, to), &edge) in offset.shape.edges().zip(&offset.edges) {
        let along = to.position - from.position;
        let moved = along.normalize_or_zero().perp() * from.weight * frame.distance();
        let middle = from.position.midpoint(to.position);
        let start = middle - moved;
        let source = &corners[edge as usize];
        let is_on_edge = (start - source.position).dot(start - corners[source.next].position) < 0.0;
        if is_on_edge && moved.length().min(along.length()) > ROOM * frame.view().pixel() {
            scene.arrow(start, middle, Stroke::new(colour(from.weight), 1.25));
        }
    }
    Ok(())
}

/// An unweighted edge is as white as any outline; slower ones turn blue and faster ones orange.
fn colour(weight: f64) -> Colour {
    match weight {
        0.0 => palette::RED,
        ..1.0 => palette::WHITE.mix(palette::BLUE, (2.0 - 2.0 * weight).min(1.0)),
        ..2.0 => palette::WHITE.mix(palette::YELLOW, (weight - 1.0).sqrt()),
        _ => palette::YELLOW.mix(palette::ORANGE, (weight - 2.0).min(1.0)),
    }
}

fn unweighted(frame: &Frame) -> Result<Cached<Offsetter>> {
    frame.cached("unweighted skeleton", frame.shape_key(), || {
        let mut shape = frame.shape().clone();
        shape.vertices_mut().for_each(|vertex| vertex.weight = 1.0);
        Ok(Offsetter::new(shape))
    })
}
