//! A reflex vertex splits the first edge that it lands on: often not the one that it points at.

use skelbook::skeleton::predict::{Candidate, SplitPredictor, Verdict, piece_numbers};
use skelbook::skeleton::{ArcId, EventKind, Skeleton};
use skelbook::sketch::prelude::*;

use crate::common::{self, OUTLINE, cell};

const PIECES: Layer = Layer::new("pieces", palette::CYAN);
const SPLITS: Layer = Layer::new("splits", palette::RED);
const PATHS: Layer = Layer::new("reflex paths", palette::GREY);
const MOVED: Layer = Layer::new("edge when hit", palette::RED.alpha(0.55)).debug();
const OVERTAKEN: Layer = Layer::new("overtaken splits", palette::VIOLET).debug();
const DISTANCES: Layer = Layer::new("distances", palette::GREY).debug();

/// Trying every vertex against every edge takes too long on larger shapes.
const MOST_FOR_ALL_PAIRS: usize = 2_000;

/// How many of a selected vertex's meeting points are numbered.
const NUMBERED: usize = 12;

/// A reflex path, with the first edge that it would land on.
type Prediction = (ArcId, Option<Candidate>);

pub struct SplitEvents;

impl Sketch for SplitEvents {
    fn about(&self) -> About {
        let about = About::new(
            "split-events",
            "Where each reflex vertex splits an edge; click one to see why the other edges lose",
        );
        [OUTLINE, PIECES, SPLITS, PATHS, MOVED, OVERTAKEN, DISTANCES]
            .iter()
            .fold(
                about
                    .preset("generator", "simple")
                    .preset("points", "16")
                    .seed(6),
                About::layer,
            )
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let events = frame
            .skeleton(Side::Inward)
            .map_or(&[][..], Skeleton::events);
        let mut splits = events
            .iter()
            .filter(|event| event.kind == EventKind::Split)
            .map(|event| event.distance);
        let scrub = frame.distance_scrub();
        let start = (1.15 * splits.next().unwrap_or(0.0)).max(scrub.range().end() / 4.0);
        Ok(scrub.starting_at(rounded(start, 2).parse()?))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (skeleton, offset) = (common::skeleton(frame)?, frame.offset()?);
        let pieces = offset
            .shape
            .polygons
            .iter()
            .zip(piece_numbers(skeleton, &offset));
        for (piece, number) in pieces.filter(|_| frame.shows(&PIECES)) {
            let colour = palette::series(number);
            scene.fill_polygon(piece, colour.alpha(0.2));
            piece
                .rings
                .iter()
                .for_each(|ring| scene.ring(ring.points(), Stroke::new(colour, 1.5)));
        }
        common::draw_outline(frame, scene);
        scene.stat("pieces", offset.shape.polygons.len());

        let predictions = predictions(frame)?;
        let selected = predictions.iter().find(|(arc, _)| {
            frame.selection().is_some()
                && vertex_of(skeleton, *arc).map(u64::from) == frame.selection()
        });
        match selected {
            Some(&(arc, _)) => draw_candidates(frame, scene, skeleton, arc),
            None => {
                draw_predictions(frame, scene, skeleton, &predictions);
                let kind = if skeleton.side() == Side::Inward {
                    "reflex"
                } else {
                    "convex"
                };
                scene.note(format!("Click a {kind} vertex to see its candidates"));
            }
        }
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let skeleton = common::skeleton(frame)?;
        let mut splits = vec![None; frame.shape().vertex_count()];
        for &(arc, split) in predictions(frame)?.iter() {
            if let Some(vertex) = vertex_of(skeleton, arc).filter(|_| split.is_some()) {
                splits[vertex as usize] = split;
            }
        }
        let column = |value: &dyn Fn(Candidate) -> String| {
            splits
                .iter()
                .map(|split| cell(split.map(value)))
                .collect::<Vec<_>>()
        };
        Ok(Table::of_vertices(frame.shape())
            .with_column("verdict", column(&|split| split.verdict.name().into()))
            .with_column(
                "split_edge",
                column(&|split| skeleton.faces()[split.face.index()].edge.to_string()),
            )
            .with_column(
                "split_distance",
                column(&|split| (skeleton.side().sign() * split.distance).to_string()),
            )
            .with_column("split_x", column(&|split| split.position.x.to_string()))
            .with_column("split_y", column(&|split| split.position.y.to_string()))
            .with_column("path_length", column(&|split| split.length.to_string()))
            .with_column("path_angle", column(&|split| split.angle.to_string())))
    }
}

fn vertex_of(skeleton: &Skeleton, arc: ArcId) -> Option<u32> {
    skeleton.nodes()[skeleton.arcs()[arc.index()].from.index()].vertex
}

fn predictions(frame: &Frame) -> Result<Cached<Vec<Prediction>>> {
    let skeleton = common::skeleton(frame)?;
    frame.cached(
        "split candidates",
        (frame.shape_key(), skeleton.side()),
        || {
            let predictor = SplitPredictor::new(skeleton);
            let lands = |c: &Candidate| matches!(c.verdict, Verdict::Splits | Verdict::Overtaken);
            let best = |arc| match skeleton.faces().len() <= MOST_FOR_ALL_PAIRS {
                true => predictor.candidates(arc).into_iter().find(lands),
                false => Some(predictor.candidate(arc, predictor.end_of(arc)?.face?)).filter(lands),
            };
            Ok(predictor
                .reflex_arcs()
                .map(|arc| (arc, best(arc)))
                .collect())
        },
    )
}

fn draw_predictions(
    frame: &Frame,
    scene: &mut Scene,
    skeleton: &Skeleton,
    predictions: &[Prediction],
) {
    let size = common::roominess(frame);
    for &(arc, split) in predictions {
        let end = draw_path(frame, scene, skeleton, arc, PATHS.colour, size);
        match split {
            Some(split) if split.verdict == Verdict::Splits && frame.shows(&SPLITS) => {
                let edge = &skeleton.faces()[split.face.index()];
                scene.line(edge.start, edge.end, Stroke::new(SPLITS.colour, 3.5 * size));
                scene.marker(split.position, Marker::Circle, 9.0 * size, SPLITS.colour);
                if let Some([from, to]) = split
                    .moved_edge
                    .filter(|_| frame.shows(&MOVED) && size > 0.6)
                {
                    scene.fill_ring([edge.start, edge.end, to, from], SPLITS.colour.alpha(0.08));
                    scene.line(from, to, Stroke::new(MOVED.colour, 1.25).dashed());
                }
                if frame.shows(&DISTANCES) && size > 0.4 {
                    let distance = rounded(skeleton.side().sign() * split.distance, 3);
                    scene.label_towards(
                        split.position - edge.normal * 6.0 * frame.view().pixel(),
                        -edge.normal,
                        distance,
                        SPLITS.colour,
                    );
                }
            }
            Some(split)
                if split.verdict == Verdict::Overtaken && frame.shows(&OVERTAKEN) && size > 0.6 =>
            {
                scene.line(
                    end,
                    split.position,
                    Stroke::new(OVERTAKEN.colour.alpha(0.6), 1.0).dashed(),
                );
                scene.marker(split.position, Marker::Circle, 5.0, OVERTAKEN.colour);
            }
            _ => {}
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
    let (path, now) = (&skeleton.arcs()[arc.index()], frame.distance().abs());
    let far = frame.view().visible().diagonal();
    let born = skeleton.nodes()[path.from.index()].distance;
    let dies = path
        .to
        .map_or(now + far, |to| skeleton.nodes()[to.index()].distance);
    let [start, here, end] = [born, now, dies].map(|distance| skeleton.arc_point(arc, distance));
    if frame.shows(&PATHS) {
        scene.line(start, end, Stroke::new(colour, 1.25 * size));
        if (born..=dies + skeleton.tolerance()).contains(&now) {
            scene.marker(here, Marker::Dot, 3.5 * size, palette::WHITE);
        }
    }
    end
}

fn draw_candidates(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton, arc: ArcId) {
    let (predictor, far) = (
        SplitPredictor::new(skeleton),
        frame.view().visible().diagonal(),
    );
    let (velocity, sign) = (
        skeleton.arcs()[arc.index()].velocity,
        skeleton.side().sign(),
    );
    let end = draw_path(frame, scene, skeleton, arc, palette::YELLOW, 1.4);
    scene.line(
        end,
        end + velocity.normalize_or_zero() * far,
        Stroke::new(palette::YELLOW.alpha(0.4), 1.0).dashed(),
    );
    let life = predictor.end_of(arc).map_or("never ends".into(), |event| {
        format!("ends at {}", rounded(sign * event.distance, 4))
    });
    scene.note(format!(
        "Vertex {}, of speed s = {}, {life}",
        cell(vertex_of(skeleton, arc)),
        rounded(velocity.length(), 4)
    ));
    scene.note("It meets an edge of weight w at d·sin φ / (w + s·sin φ)");

    let candidates = predictor.candidates(arc);
    let mut listed: Vec<&Candidate> = candidates.iter().collect();
    listed.sort_by_key(|c| (c.verdict as u8, !c.in_line_of_sight));
    for (rank, candidate) in listed.iter().enumerate() {
        let (edge, colour) = (
            &skeleton.faces()[candidate.face.index()],
            explained(candidate.verdict).0,
        );
        let wins = matches!(candidate.verdict, Verdict::Splits | Verdict::Overtaken);
        scene.line(
            edge.start,
            edge.end,
            Stroke::new(colour, if wins { 4.0 } else { 2.5 }),
        );
        let name = format!("{} {}", edge.edge, candidate.verdict.name());
        scene.label_towards((edge.start + edge.end) / 2.0, -edge.normal, name, colour);
        if candidate.verdict == Verdict::Behind {
            continue;
        }
        let (marker, radius) = if wins {
            (Marker::Circle, 9.0)
        } else {
            (Marker::Dot, 3.0)
        };
        scene.marker(candidate.position, marker, radius, colour);
        if rank < NUMBERED {
            scene.label_towards(candidate.position, velocity.perp(), edge.edge, colour);
        }
        if let Some([from, to]) = candidate
            .moved_edge
            .filter(|_| frame.shows(&MOVED) && (wins || candidate.in_line_of_sight))
        {
            scene.fill_ring([edge.start, edge.end, to, from], colour.alpha(0.1));
            scene.polyline(
                [from, to, candidate.position],
                Stroke::new(colour, 1.25).dashed(),
            );
        }
        if wins || candidate.in_line_of_sight {
            let [d, angle, at] = [candidate.length, candidate.angle, sign * candidate.distance]
                .map(|value| rounded(value, 4));
            let sight = if candidate.in_line_of_sight {
                ", straight ahead"
            } else {
                ""
            };
            scene.note(format!(
                "Edge {}{sight}: d = {d}, φ = {angle}°, at {at}: {}",
                edge.edge,
                explained(candidate.verdict).1
            ));
        }
    }
    for verdict in [
        Verdict::Overtaken,
        Verdict::Later,
        Verdict::Outside,
        Verdict::Behind,
    ] {
        scene.legend(explained(verdict).1, explained(verdict).0);
    }
}

fn explained(verdict: Verdict) -> (Colour, &'static str) {
    match verdict {
        Verdict::Splits => (palette::RED, "it splits"),
        Verdict::Overtaken => (palette::VIOLET, "overtaken by another event"),
        Verdict::Later => (palette::ORANGE, "later than another edge"),
        Verdict::Outside => (palette::BLUE, "outside the moved edge"),
        _ => (Colour::grey(115), "behind"),
    }
}
