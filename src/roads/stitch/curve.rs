//! The curve of a link, which leaves one road and joins the other in their own directions.

use glam::{DVec2, DVec3};

/// About how many radians a link turns at each of its points: 9°.
const STEP: f64 = 0.15;

/// A link that is in line with its roads to within this many radians stays one segment.
const STRAIGHT: f64 = 0.03;

/// No step is shorter on average, in metres.
const SHORTEST_STEP: f64 = 1.0;

/// How far a curve's handles reach, as shares of the way between its ends. Shorter ones keep it
/// nearer to the straight line, where it has no room.
pub(super) const REACHES: [f64; 3] = [0.36, 0.2, 0.08];

/// A cubic Bézier curve between `ends`, whose roads would go on along the unit `headings`. Its
/// height changes evenly.
pub(super) fn curve([from, to]: [DVec3; 2], headings: [DVec2; 2], reach: f64) -> Vec<DVec3> {
    let (way, length) = (to - from).truncate().normalize_and_length();
    let turn = |cosine: f64| libm::acos(cosine.clamp(-1.0, 1.0));
    let turns = turn(way.dot(headings[0])) + turn(-way.dot(headings[1]));
    if turns < STRAIGHT {
        return vec![from, to];
    }
    let wanted = (2.0 * turns / STEP).ceil();
    let steps = wanted.min(length / SHORTEST_STEP).max(3.0) as usize;
    let [a, d] = [from, to].map(DVec3::truncate);
    let b = a + headings[0] * reach * length;
    let c = d + headings[1] * reach * length;
    let point = |step: usize| {
        let t = step as f64 / steps as f64;
        let [ab, bc, cd] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
        let place = ab.lerp(bc, t).lerp(bc.lerp(cd, t), t);
        place.extend(from.z + (to.z - from.z) * t)
    };
    let between = (1..steps).map(point);
    [from].into_iter().chain(between).chain([to]).collect()
}
