//! One vertex against every edge, with the reason why each edge wins or loses.

use skelbook::skeleton::predict::{Candidate, SplitPredictor, Verdict};
use skelbook::skeleton::{ArcId, Skeleton};
use skelbook::sketch::prelude::*;

use super::{MOVED, draw_path, wins};

/// How many of the meeting points are numbered.
const NUMBERED: usize = 12;

pub fn draw(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton, arc: ArcId, vertex: u32) {
    let predictor = SplitPredictor::new(skeleton);
    let velocity = skeleton[arc].velocity;
    let end = draw_path(frame, scene, skeleton, arc, palette::YELLOW, 1.4);
    let beyond = end + velocity.normalize_or_zero() * frame.view().visible().diagonal();
    let faint = Stroke::new(palette::YELLOW.alpha(0.4), 1.0);
    scene.line(end, beyond, faint.dashed());

    let speed = rounded(velocity.length(), 4);
    let sign = skeleton.side().sign();
    let life = match predictor.end_of(arc) {
        Some(event) => format!("ends at {}", rounded(sign * event.distance, 4)),
        None => "never ends".into(),
    };
    scene.note(format!("Vertex {vertex}, of speed s = {speed}, {life}"));
    scene.note("It meets an edge of weight w at d·sin φ / (w + s·sin φ)");

    let mut candidates = predictor.candidates(arc);
    candidates.sort_by_key(|candidate| (candidate.verdict as u8, !candidate.in_line_of_sight));
    for (rank, candidate) in candidates.iter().enumerate() {
        draw_candidate(scene, skeleton, candidate, rank < NUMBERED);
    }
    use Verdict::{Behind, Later, Outside, Overtaken};
    for verdict in [Overtaken, Later, Outside, Behind] {
        let (colour, reason) = explained(verdict);
        scene.legend(reason, colour);
    }
}

fn draw_candidate(scene: &mut Scene, skeleton: &Skeleton, candidate: &Candidate, numbered: bool) {
    let face = &skeleton[candidate.face];
    let edge = face.edge;
    let at = candidate.position;
    let (colour, reason) = explained(candidate.verdict);
    let (width, marker, radius) = match wins(candidate) {
        true => (4.0, Marker::Circle, 9.0),
        false => (2.5, Marker::Dot, 3.0),
    };
    scene.line(face.start, face.end, Stroke::new(colour, width));
    let name = format!("{edge} {}", candidate.verdict.name());
    // An inflated offset lies under the names, and the dim grey would be lost on it.
    let is_lost = candidate.verdict == Verdict::Behind && skeleton.side() == Side::Outward;
    let ink = if is_lost { palette::WHITE } else { colour };
    scene.label_towards((face.start + face.end) / 2.0, -face.normal, name, ink);
    if candidate.verdict == Verdict::Behind {
        return;
    }
    scene.marker(at, marker, radius, colour);
    if numbered {
        scene.label_towards(at, skeleton[candidate.arc].velocity.perp(), edge, colour);
    }
    let sight = match candidate.in_line_of_sight {
        true => ", straight ahead",
        false if wins(candidate) => "",
        false => return,
    };
    if let Some([from, to]) = candidate.moved_edge {
        let scene = scene.on(&MOVED);
        scene.fill_ring([face.start, face.end, to, from], colour.alpha(0.1));
        scene.polyline([from, to, at], Stroke::new(colour, 1.25).dashed());
    }
    let length = rounded(candidate.length, 4);
    let angle = rounded(candidate.angle, 4);
    let distance = rounded(skeleton.side().sign() * candidate.distance, 4);
    let meeting = format!("d = {length}, φ = {angle}°, at {distance}");
    scene.note(format!("Edge {edge}{sight}: {meeting}: {reason}"));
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
