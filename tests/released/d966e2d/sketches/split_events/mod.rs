//! A reflex vertex splits the first edge that it lands on: often not the one that it points at.

mod candidates;

use skelbook::skeleton::predict::{Candidate, SplitPredictor, Verdict, piece_numbers};
use skelbook::skeleton::{ArcId, EventKind, Skeleton};
use skelbook::sketch::prelude::*;

use super::common::{self, OUTLINE};

const PIECES: Layer = Layer::new("pieces", palette::CYAN);
const SPLITS: Layer = Layer::new("splits", palette::RED);
const PATHS: Layer = Layer::new("reflex paths", palette::GREY);
const MOVED: Layer = Layer::new("edge when hit", palette::RED.alpha(0.55)).debug();
const OVERTAKEN: Layer = Layer::new("overtaken splits", palette::VIOLET).debug();
const DISTANCES: Layer = Layer::new("distances", palette::GREY).debug();
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();

/// Trying every vertex against every edge takes too long on larger shapes.
const MOST_FOR_ALL_PAIRS: usize = 2_000;

/// A reflex path, with the first edge that it would land on.
type Prediction = (ArcId, Option<Candidate>);

pub struct SplitEvents;

impl Sketch for SplitEvents {
    fn about(&self) -> About {
        let summary =
            "Where each reflex vertex splits an edge; click one to see why the other edges lose";
        About::new("split-events", summary)
            .preset("generator", "simple")
            .preset("points", "16")
            .seed(6)
            .layers(&[OUTLINE, PIECES, SPLITS, PATHS, MOVED, OVERTAKEN, DISTANCES])
            .layer(&NUMBERS)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        // If the inward skeleton fails, the outward one can still be scrubbed.
        let inward = frame.skeleton(Side::Inward);
        let events = inward.map_or(&[][..], Skeleton::events);
        let first = events.iter().find(|event| event.kind == EventKind::Split);
        let past_first = first.map_or(0.0, |split| 1.15 * split.distance);
        let scrub = frame.distance_scrub();
        let start = past_first.max(scrub.range().end() / 4.0);
        Ok(scrub.starting_at(round_to_digits(start, 2)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let skeleton = common::skeleton(frame)?;
        let offset = frame.offset()?;
        let pieces = &offset.shape.polygons;
        for (piece, number) in pieces.iter().zip(piece_numbers(skeleton, &offset)) {
            let scene = scene.on(&PIECES);
            let colour = palette::series(number);
            scene.fill_polygon(piece, colour.alpha(0.2));
            for ring in &piece.rings {
                scene.ring(ring.points(), Stroke::new(colour, 1.5));
            }
        }
        common::draw_outline(frame, scene);
        scene.stat("pieces", pieces.len());

        let predictions = predictions(frame)?;
        for &(arc, _) in predictions.iter() {
            if let Some(vertex) = vertex_of(skeleton, arc)
                && frame.selection() == Some(vertex.into())
            {
                candidates::draw(frame, scene, skeleton, arc, vertex);
                return draw_numbers(frame, scene);
            }
        }
        draw_predictions(frame, scene, skeleton, &predictions);
        scene.note(match skeleton.side() {
            Side::Inward => "Click a reflex vertex to see its candidates",
            Side::Outward => "Click a convex vertex to see its candidates",
        });
        draw_numbers(frame, scene)
    }

    /// A vertex's white dot stands for it, wherever it has moved to.
    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let skeleton = common::skeleton(frame)?;
        let now = frame.distance().abs();
        let gap = |arc| skeleton.arc_point(arc, now).distance(at.position);
        let predictions = predictions(frame)?;
        let arcs = predictions.iter().map(|&(arc, _)| arc);
        let near = arcs.filter(|&arc| gap(arc) <= at.reach);
        let dot = near.min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        let moved = dot.and_then(|arc| vertex_of(skeleton, arc)).map(u64::from);
        let unmoved = frame.vertex_at(at).map(|vertex| vertex as u64);
        Ok(Some(Action::Select(moved.or(unmoved))))
    }

    fn suits_shape(&self, frame: &Frame) -> Result<bool> {
        let events = frame.skeleton(Side::Inward)?.events();
        Ok(events.iter().any(|event| event.kind == EventKind::Split))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let skeleton = common::skeleton(frame)?;
        let sign = skeleton.side().sign();
        let mut splits = vec![None; frame.shape().vertex_count()];
        for &(arc, split) in predictions(frame)?.iter() {
            if let Some((vertex, split)) = vertex_of(skeleton, arc).zip(split) {
                splits[vertex as usize] = Some(split);
            }
        }
        let rows = Rows::beside(Table::of_vertices(frame.shape()), splits)
            .optional("verdict", |split| Some(split?.verdict.name()))
            .optional("split_edge", |split| Some(skeleton[split?.face].edge))
            .optional("split_distance", |split| Some(sign * split?.distance))
            .optional("split_x", |split| Some(split?.position.x))
            .optional("split_y", |split| Some(split?.position.y))
            .optional("path_length", |split| Some(split?.length))
            .optional("path_angle", |split| Some(split?.angle));
        Ok(rows.into_table())
    }
}

fn draw_numbers(frame: &Frame, scene: &mut Scene) -> Result<()> {
    if common::roominess(frame) > 0.4 {
        let scene = scene.on(&NUMBERS);
        for (number, corner) in common::corners(frame)?.iter().enumerate() {
            scene.label_towards(corner.position, -corner.normal, number, NUMBERS.colour);
        }
    }
    Ok(())
}

fn vertex_of(skeleton: &Skeleton, arc: ArcId) -> Option<u32> {
    skeleton[skeleton[arc].from].vertex
}

/// Whether this is the first edge that the vertex would land on.
fn wins(candidate: &Candidate) -> bool {
    matches!(candidate.verdict, Verdict::Splits | Verdict::Overtaken)
}

fn predictions(frame: &Frame) -> Result<Cached<Vec<Prediction>>> {
    let skeleton = common::skeleton(frame)?;
    let key = (frame.shape_key(), skeleton.side());
    frame.cached("split candidates", key, || {
        let predictor = SplitPredictor::new(skeleton);
        let best = |arc| match skeleton.faces().len() <= MOST_FOR_ALL_PAIRS {
            true => predictor.candidates(arc).into_iter().find(wins),
            false => Some(predictor.candidate(arc, predictor.end_of(arc)?.face?)).filter(wins),
        };
        let arcs = predictor.reflex_arcs();
        Ok(arcs.map(|arc| (arc, best(arc))).collect())
    })
}

fn draw_predictions(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton, all: &[Prediction]) {
    let size = common::roominess(frame);
    for &(arc, split) in all {
        let end = draw_path(frame, scene, skeleton, arc, PATHS.colour, size);
        let Some(split) = split else { continue };
        let at = split.position;
        if split.verdict == Verdict::Splits {
            let scene = scene.on(&SPLITS);
            let edge = &skeleton[split.face];
            scene.line(edge.start, edge.end, SPLITS.stroke(3.5 * size));
            scene.marker(at, Marker::Circle, 9.0 * size, SPLITS.colour);
            if let Some([from, to]) = split.moved_edge
                && frame.shows(&MOVED)
                && size > 0.6
            {
                scene.fill_ring([edge.start, edge.end, to, from], SPLITS.colour.alpha(0.08));
                scene.line(from, to, MOVED.stroke(1.25).dashed());
            }
            if frame.shows(&DISTANCES) && size > 0.4 {
                let distance = rounded(skeleton.side().sign() * split.distance, 3);
                let beside = at - edge.normal * 6.0 * frame.view().pixel();
                scene.label_towards(beside, -edge.normal, distance, SPLITS.colour);
            }
        } else if size > 0.6 {
            let scene = scene.on(&OVERTAKEN);
            let faint = Stroke::new(OVERTAKEN.colour.alpha(0.6), 1.0);
            scene.line(end, at, faint.dashed());
            scene.marker(at, Marker::Circle, 5.0, OVERTAKEN.colour);
        }
    }
}

/// Draws a vertex's path and its place on it, and returns where the path ends.
fn draw_path(
    frame: &Frame,
    scene: &mut Scene,
    skeleton: &Skeleton,
    arc: ArcId,
    colour: Colour,
    size: f64,
) -> DVec2 {
    let scene = scene.on(&PATHS);
    let path = &skeleton[arc];
    let now = frame.distance().abs();
    let out_of_sight = now + frame.view().visible().diagonal();
    let born = skeleton[path.from].distance;
    let dies = path.to.map_or(out_of_sight, |to| skeleton[to].distance);
    let [start, here, end] = [born, now, dies].map(|distance| skeleton.arc_point(arc, distance));
    scene.line(start, end, Stroke::new(colour, 1.25 * size));
    if (born..=dies + skeleton.tolerance()).contains(&now) {
        scene.marker(here, Marker::Dot, 3.5 * size, palette::WHITE);
    }
    end
}
