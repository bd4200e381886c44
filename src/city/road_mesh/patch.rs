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

use super::piece::{arc, is_solid, turn};
use super::ribbon::Mouth;

/// The cosine of 140°. Between arms further apart than that, the kerb has no corner.
pub(super) const NEARLY_STRAIGHT: f64 = -0.766;
/// Steps round a corner.
const CORNER_STEPS: usize = 4;
/// A corner's curve starts no further from it than this many metres.
const LONGEST_LEG: f64 = 12.0;

/// The way from `centre` to the middle of a mouth.
pub(super) fn heading(centre: DVec3, mouth: &Mouth) -> DVec2 {
    let [right, left] = mouth.kerbs;
    let square = (right - left).truncate().perp().normalize_or(DVec2::X);
    (right.midpoint(left) - centre)
        .truncate()
        .normalize_or(square)
}

/// The triangles that join `mouths`, which are in anticlockwise order, and whether they cover all
/// that straight roads from the centre to the mouths would.
pub(super) fn fan(centre: DVec3, mouths: &[&Mouth]) -> (Vec<[DVec3; 3]>, bool) {
    let (mut rim, mut is_whole) = (Vec::new(), true);
    for (at, from) in mouths.iter().enumerate() {
        rim.extend(from.kerbs);
        is_whole &= kerb(centre, [from, mouths[(at + 1) % mouths.len()]], &mut rim);
    }
    let mut triangles = Vec::with_capacity(rim.len());
    for (at, &point) in rim.iter().enumerate() {
        let triangle = [centre, point, rim[(at + 1) % rim.len()]];
        match is_solid(triangle.map(DVec3::truncate)) {
            true => triangles.push(triangle),
            false => is_whole = false,
        }
    }
    (triangles, is_whole)
}

/// Adds the points between two mouths, and says whether they have room for a kerb.
fn kerb(centre: DVec3, mouths: [&Mouth; 2], rim: &mut Vec<DVec3>) -> bool {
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
                start
                    .lerp(corner, share)
                    .lerp(corner.lerp(end, share), share)
            });
            rim.extend(curve.filter(|&point| is_apart(point, a) && is_apart(point, b)));
        }
        return has_room;
    }

    // The convex hull of both roads' ends, so a wide road tapers only beyond its own.
    let [first, second] = mouths.map(|mouth| mouth.kerbs[0].distance(mouth.kerbs[1]) / 2.0);
    let beyond_straight = turn(-from, to);
    let beyond_straight = if sin < 0.0 {
        beyond_straight.abs()
    } else {
        beyond_straight
    };
    let back = arc(from.perp(), beyond_straight.max(0.0))
        .map(|(spoke, share)| spoke * (first + (second - first) * share));
    let mut spokes: Vec<DVec2> = (std::iter::once(from.perp() * first).chain(back))
        .chain([-to.perp() * second])
        .collect();
    if beyond_straight < 0.0 {
        spokes = vec![spokes[usize::from(second > first)]];
    }
    let fixed = rim.len();
    for point in (spokes.iter().map(|spoke| centre + spoke.extend(0.0))).chain([b]) {
        while let [.., before, last] = rim[fixed - 1..] {
            if is_apart(last, point) && is_solid([before, last, point].map(DVec3::truncate)) {
                break;
            }
            rim.pop();
        }
        rim.push(point);
    }
    rim.pop();
    true
}

/// Whether two points of a kerb are worth keeping both: over a centimetre apart.
fn is_apart(a: DVec3, b: DVec3) -> bool {
    a.truncate().distance_squared(b.truncate()) > 1e-4
}
