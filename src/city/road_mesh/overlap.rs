//! Cuts from each piece what an earlier one covers.
//!
//! A convex polygon less another is a few convex polygons, one beyond each of the cutter's sides.
//! Each piece is cut by the others as they were, so the order of the work does not matter.

use glam::{DVec2, DVec3};
use skelbook_core::internal::BoxIndex;

use super::piece::{Corner, Piece, TOLERANCE, triangles};

/// A bridge and another road are one surface where their heights differ by fewer metres than this.
pub(super) const SAME_LEVEL: f64 = 0.2;

/// The triangles that are left of the piece numbered `at`.
pub(super) fn remainder(pieces: &[Piece], index: &BoxIndex, at: usize) -> Vec<[Corner; 3]> {
    let piece = &pieces[at];
    let mut cutters: Vec<usize> = (index.touching(piece.bounds()))
        .filter(|&other| other < at && overlap(&piece.corners, &pieces[other].corners))
        .collect();
    if cutters.is_empty() {
        return triangles(&piece.corners).collect();
    }
    cutters.sort_unstable();
    // Heights and UVs are linear only within a triangle.
    let mut left: Vec<Vec<Corner>> = triangles(&piece.corners).map(Vec::from).collect();
    for cutter in cutters.into_iter().map(|other| &pieces[other]) {
        let on_ground = piece.rank.on_ground && cutter.rank.on_ground;
        for polygon in std::mem::take(&mut left) {
            if overlap(&polygon, &cutter.corners) {
                let (outside, inside) = subtract(&polygon, &cutter.corners);
                if !inside.is_empty() && (on_ground || is_level_with(&inside, cutter)) {
                    left.extend(outside);
                    continue;
                }
            }
            left.push(polygon);
        }
    }
    left.iter().flat_map(|polygon| triangles(polygon)).collect()
}

/// A point on each side of a polygon, and that side's outward unit normal.
fn sides(polygon: &[Corner]) -> impl Iterator<Item = (DVec2, DVec2)> + '_ {
    let next = polygon[1..].iter().chain(&polygon[..1]);
    polygon.iter().zip(next).filter_map(|(from, to)| {
        let (way, length) = (to.place() - from.place()).normalize_and_length();
        (length > TOLERANCE).then(|| (from.place(), -way.perp()))
    })
}

fn overlap(a: &[Corner], b: &[Corner]) -> bool {
    let is_beyond = |polygon: &[Corner], (on, out): (DVec2, DVec2)| {
        (polygon.iter()).all(|at| out.dot(at.place() - on) > -TOLERANCE)
    };
    !sides(a).any(|side| is_beyond(b, side)) && !sides(b).any(|side| is_beyond(a, side))
}

/// The parts of `polygon` outside `cutter`, and the part inside.
fn subtract(polygon: &[Corner], cutter: &[Corner]) -> (Vec<Vec<Corner>>, Vec<Corner>) {
    let (mut outside, mut inside) = (Vec::new(), polygon.to_vec());
    for (on, out) in sides(cutter) {
        let beyond = |corner: &Corner| match out.dot(corner.place() - on) {
            distance if distance.abs() < TOLERANCE => 0.0,
            distance => distance,
        };
        if inside.iter().all(|corner| beyond(corner) <= 0.0) {
            continue;
        }
        let (mut far, mut near) = (Vec::new(), Vec::new());
        for (at, from) in inside.iter().enumerate() {
            let to = &inside[(at + 1) % inside.len()];
            let (here, there) = (beyond(from), beyond(to));
            far.extend((here >= 0.0).then_some(from));
            near.extend((here <= 0.0).then_some(from));
            if here * there < 0.0 {
                let share = here / (here - there);
                let crossing = Corner {
                    at: from.at + (to.at - from.at) * share,
                    uv: from.uv + (to.uv - from.uv) * share,
                };
                far.push(crossing);
                near.push(crossing);
            }
        }
        if near.len() < 3 {
            return (Vec::new(), Vec::new());
        }
        outside.push(far);
        inside = near;
    }
    (outside, inside)
}

/// Whether the middle of `shared`, which lies within `piece` in plan, is at that piece's height.
fn is_level_with(shared: &[Corner], piece: &Piece) -> bool {
    let middle = shared.iter().map(|corner| corner.at).sum::<DVec3>() / shared.len() as f64;
    height_at(piece, middle.truncate()).is_some_and(|z| (z - middle.z).abs() < SAME_LEVEL)
}

/// The height of `piece` over `point`, if it is there.
pub(super) fn height_at(piece: &Piece, point: DVec2) -> Option<f64> {
    let holds =
        |triangle: &[Corner; 3]| sides(triangle).all(|(on, out)| out.dot(point - on) < TOLERANCE);
    let triangle = triangles(&piece.corners).find(holds)?;
    let [a, b, c] = triangle.map(|corner| corner.at);
    let normal = (b - a).cross(c - a);
    Some(a.z - normal.truncate().dot(point - a.truncate()) / normal.z)
}
