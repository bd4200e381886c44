//! The surface of a junction: a fan from its centre to the mouths and the kerbs between them.
//!
//! ```text
//!            | to |
//!            B----+
//!   ---+   .      C.
//!      |     centre  `A---
//!   ---+              | from
//! ```
//!
//! The kerb from one arm's left `A` to the next one's right `B` is a curve inside the corner `C`,
//! or, where the arms are nearly in line or further apart, a taper or a round back.

use glam::{DVec2, DVec3};
use skelbook_core::internal::box_of;

use super::piece::{arc, is_solid, turn};
use super::ribbon::Mouth;

/// The cosine of 140°. Between arms further apart than that, the kerb has no corner.
pub(super) const NEARLY_STRAIGHT: f64 = -0.766;
/// A patch may miss this many metres of a road's edge and still be said to cover it.
const SLACK: f64 = 0.025;
/// Steps round a corner.
const CORNER_STEPS: usize = 4;
/// A corner's curve starts no further from it than this many metres.
const LONGEST_LEG: f64 = 12.0;

/// The way from `centre` to the middle of a mouth.
pub(super) fn heading(centre: DVec3, mouth: &Mouth) -> DVec2 {
    let [right, left] = mouth.kerbs;
    let square = (right - left).truncate().perp().normalize_or(DVec2::X);
    let way = right.midpoint(left) - centre;
    way.truncate().normalize_or(square)
}

/// The triangles that join `mouths`, which are in anticlockwise order, and for each mouth whether
/// they cover its road all the way from the centre.
pub(super) fn fan(centre: DVec3, mouths: &[&Mouth]) -> (Vec<[DVec3; 3]>, Vec<bool>) {
    let mut rim = Vec::new();
    for (at, from) in mouths.iter().enumerate() {
        rim.extend(from.kerbs);
        kerb(centre, [from, mouths[(at + 1) % mouths.len()]], &mut rim);
    }
    let triangles: Vec<[DVec3; 3]> = (0..rim.len())
        .map(|at| [centre, rim[at], rim[(at + 1) % rim.len()]])
        .filter(|triangle| is_solid(triangle.map(DVec3::truncate)))
        .collect();
    // A fan that closes round the centre covers whatever starts there and does not cross its rim.
    let is_covered = |mouth: &&Mouth| {
        let way = heading(centre, mouth);
        let local = |point: DVec3| way.with_y(-way.y).rotate((point - centre).truncate());
        let far = DVec2::new(local(mouth.kerbs[1]).x, mouth.half_width()) - SLACK;
        let road = box_of([DVec2::new(0.0, -far.y), far]);
        let enters = |&[_, a, b]: &[DVec3; 3]| road.stretch_of([a, b].map(local)).is_some();
        triangles.len() == rim.len() && mouth.bow <= SLACK && !triangles.iter().any(enters)
    };
    let covered = mouths.iter().map(is_covered).collect();
    (triangles, covered)
}

/// Adds the points between two mouths: none if they are too close for a kerb.
fn kerb(centre: DVec3, mouths: [&Mouth; 2], rim: &mut Vec<DVec3>) {
    let [from, to] = mouths.map(|mouth| heading(centre, mouth));
    let (a, b) = (mouths[0].kerbs[1], mouths[1].kerbs[0]);
    let (sin, cos) = (from.perp_dot(to), from.dot(to));
    if sin >= 0.0 && cos >= NEARLY_STRAIGHT {
        let gap = (b - a).truncate();
        let legs = [-gap.perp_dot(to) / sin, -gap.perp_dot(from) / sin];
        let reach = [a, b].map(|kerb| kerb.distance(centre));
        let has_room = (0..2).all(|at| legs[at] > 0.0 && legs[at] < 3.0 * reach[at]);
        if has_room {
            let corner = (a.truncate() - from * legs[0]).extend(centre.z);
            let leg = legs[0].min(legs[1]).min(LONGEST_LEG);
            let (start, end) = (corner.lerp(a, leg / legs[0]), corner.lerp(b, leg / legs[1]));
            let curve = (0..=CORNER_STEPS).map(|step| {
                let share = step as f64 / CORNER_STEPS as f64;
                let (first, second) = (start.lerp(corner, share), corner.lerp(end, share));
                first.lerp(second, share)
            });
            rim.extend(curve.filter(|&point| is_apart(point, a) && is_apart(point, b)));
        }
        return;
    }

    // A wide road tapers only beyond its own end.
    let [first, second] = mouths.map(Mouth::half_width);
    if sin >= 0.0 {
        let mitre = (from - to).perp() * first.max(second) / (1.0 - cos);
        let corner = centre + mitre.extend(0.0);
        let is_bent =
            [[a, corner, b], [b, corner, a]].map(|three| is_solid(three.map(DVec3::truncate)));
        rim.extend(is_bent.contains(&true).then_some(corner));
        return;
    }

    // Round the back, the kerb is the convex hull of both roads' ends.
    let back = arc(from.perp(), turn(-from, to).abs())
        .map(|(spoke, share)| spoke * (first + (second - first) * share));
    let spokes = (std::iter::once(from.perp() * first).chain(back)).chain([-to.perp() * second]);
    let fixed = rim.len();
    for point in (spokes.map(|spoke| centre + spoke.extend(0.0))).chain([b]) {
        while let [.., before, last] = rim[fixed - 1..] {
            if is_apart(last, point) && is_solid([before, last, point].map(DVec3::truncate)) {
                break;
            }
            rim.pop();
        }
        rim.push(point);
    }
    rim.pop();
}

/// Whether two points of a kerb are worth keeping both: over a centimetre apart.
fn is_apart(a: DVec3, b: DVec3) -> bool {
    a.truncate().distance_squared(b.truncate()) > 1e-4
}
