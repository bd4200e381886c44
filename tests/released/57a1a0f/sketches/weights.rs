//! Each edge moves at its own speed. Weight 0 keeps it still.

use skelbook::geometry::corners::corners;
use skelbook::geometry::generators::with_random_weights;
use skelbook::skeleton::Offsetter;
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET};

const STEP: Param<f64> = Param::number(
    "step",
    0.1,
    0.01..=1.0,
    "How much one notch of the wheel changes a weight",
);

const EDGES: Layer = Layer::new("edges by weight", palette::YELLOW);
const GHOST: Layer = Layer::new("unweighted offset", palette::GREY);
const LABELS: Layer = Layer::new("weights", palette::WHITE);
const MOVES: Layer = Layer::new("movement", palette::YELLOW.alpha(0.5)).debug();
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();

pub struct Weights;

impl Sketch for Weights {
    fn about(&self) -> About {
        let about = About::new(
            "weights",
            "Edges move at their own speeds; point at one and scroll to change it",
        );
        let about = about
            .param(&STEP)
            .scrolls()
            .preset("generator", "simple")
            .preset("points", "9");
        about.layers(&[EDGES, OFFSET, GHOST, LABELS, MOVES, PATHS])
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        Ok(with_random_weights(generated_shape(settings, seed)?, seed))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (distance, size) = (frame.distance(), common::roominess(frame));
        let corners = frame.cached("corners", frame.shape_key(), || Ok(corners(frame.shape())))?;
        for ((from, to), corner) in frame.shape().edges().zip(corners.iter()) {
            let (colour, middle) = (colour(from.weight), from.position.midpoint(to.position));
            if frame.shows(&EDGES) {
                scene.line(
                    from.position,
                    to.position,
                    Stroke::new(colour, 1.5 + 2.5 * size),
                );
            }
            if frame.shows(&LABELS)
                && from.position.distance(to.position) > 14.0 * frame.view().pixel()
            {
                let away = corner.edge_normal * -Side::of(distance).sign();
                scene.label_towards(
                    middle,
                    away,
                    format!("×{}", rounded(from.weight, 3)),
                    colour,
                );
            }
        }
        if frame.shows(&PATHS) {
            let paths = common::paths(common::skeleton(frame)?, distance.abs());
            scene.segments(paths.map(|(_, ends)| ends), PATHS.colour);
        }
        if frame.shows(&GHOST) {
            scene.outline(
                &unweighted(frame)?.offset(distance)?.shape,
                Stroke::new(GHOST.colour, 1.25).dashed(),
            );
        }
        let offset = frame.offset()?;
        common::draw_offset(frame, scene, &offset.shape);
        for ((from, to), &edge) in offset
            .shape
            .edges()
            .zip(&offset.edges)
            .filter(|_| frame.shows(&MOVES))
        {
            let moved =
                (to.position - from.position).normalize_or_zero().perp() * from.weight * distance;
            let is_roomy = moved.length().min(from.position.distance(to.position))
                > 14.0 * frame.view().pixel();
            let (middle, source) = (from.position.midpoint(to.position), &corners[edge as usize]);
            let start = middle - moved;
            if is_roomy
                && (start - source.position).dot(start - corners[source.next].position) < 0.0
            {
                scene.arrow(start, middle, Stroke::new(colour(from.weight), 1.25));
            }
        }
        for weight in [0.0, 0.5, 1.0, 2.0, 3.0] {
            scene.legend(format!("weight {weight}"), colour(weight));
        }
        scene.note("Point at an edge and scroll to change its weight");
        Ok(())
    }

    fn scroll(&self, frame: &Frame, at: &Pointer, notches: f64) -> Result<Option<Action>> {
        let (mut shape, step) = (frame.shape().clone(), frame.get(&STEP));
        let Some(vertex) = frame
            .edge_at(at)
            .and_then(|edge| shape.vertices_mut().nth(edge))
        else {
            return Ok(None);
        };
        // Rounding keeps 0.1 + 0.2 at 0.3, and lets a weight come back to exactly 0.
        vertex.weight = ((vertex.weight + step * notches).max(0.0) * 1000.0).round() / 1000.0;
        Ok(Some(Action::Reshape(shape)))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let offset = frame.offset()?;
        let mut left = vec![0.0; frame.shape().vertex_count()];
        for ((from, to), &edge) in offset.shape.edges().zip(&offset.edges) {
            left[edge as usize] += from.position.distance(to.position);
        }
        Ok(Table::of_vertices(frame.shape())
            .with_column(
                "moved",
                frame
                    .shape()
                    .vertices()
                    .map(|vertex| vertex.weight * frame.distance()),
            )
            .with_column("offset_length", left))
    }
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
