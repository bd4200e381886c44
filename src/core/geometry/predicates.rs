//! Exact tests on points. Their signs are never wrong, whatever the rounding.

use std::cmp::Ordering;

use glam::DVec2;

use super::Ring;

/// Coordinates beyond this are refused, as products of their differences could overflow.
pub const MAX_COORDINATE: f64 = 1e100;

/// Twice the area of the triangle, with an exact sign: positive if `c` is left of `a` → `b`.
#[inline]
pub fn orient(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let coord = |DVec2 { x, y }| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// Whether `a` comes before `b` by x, then by y.
#[inline]
pub fn precedes(a: DVec2, b: DVec2) -> bool {
    a.x < b.x || (a.x == b.x && a.y < b.y)
}

/// The order of [`precedes`].
#[inline]
pub fn by_x_then_y(a: DVec2, b: DVec2) -> Ordering {
    precedes(b, a).cmp(&precedes(a, b))
}

/// The anticlockwise order of the directions from `centre` to `a` and `b`, starting after south.
pub fn by_angle(centre: DVec2, a: DVec2, b: DVec2) -> Ordering {
    let half_turn = precedes(a, centre).cmp(&precedes(b, centre));
    half_turn.then_with(|| sign(orient(centre, b, a)))
}

/// How `value` compares with zero.
#[inline]
pub fn sign(value: f64) -> Ordering {
    (value > 0.0).cmp(&(value < 0.0))
}

/// Whether the segments cross at one point that is an end of neither.
pub fn segments_cross([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    let opposite = |p: f64, q: f64| (p < 0.0 && q > 0.0) || (p > 0.0 && q < 0.0);
    opposite(orient(a, b, c), orient(a, b, d)) && opposite(orient(c, d, a), orient(c, d, b))
}

/// Whether `point` lies on the segment and is neither of its ends.
pub fn is_inside_segment(point: DVec2, [a, b]: [DVec2; 2]) -> bool {
    let between = |low, high| precedes(low, point) && precedes(point, high);
    (between(a, b) || between(b, a)) && orient(a, b, point) == 0.0
}

/// Whether closed rings with these `edges` have `point` inside, by the even-odd rule. A point on
/// an edge may count as either.
pub fn encloses(edges: impl IntoIterator<Item = [DVec2; 2]>, point: DVec2) -> bool {
    // Comparing by x and then y decides for edges that end straight below the point.
    let passes_below = |&[a, b]: &[DVec2; 2]| {
        let starts_left = precedes(a, point);
        starts_left != precedes(b, point) && starts_left == (orient(a, b, point) > 0.0)
    };
    edges.into_iter().filter(passes_below).count() % 2 == 1
}

/// Whether `ring`, in either winding, has `point` inside. See [`encloses`].
pub fn ring_encloses(ring: &Ring, point: DVec2) -> bool {
    encloses(ring.edges().map(|(a, b)| [a.position, b.position]), point)
}

/// Where two segments that [`segments_cross`] meet, to within rounding of both.
pub fn crossing_point(first: [DVec2; 2], second: [DVec2; 2]) -> DVec2 {
    // A fixed order makes the rounding the same however the segments are given.
    let mut lines = [first, second].map(|[a, b]| if precedes(a, b) { [a, b] } else { [b, a] });
    if precedes(lines[1][0], lines[0][0]) {
        lines.swap(0, 1);
    }
    let [[a, b], [c, d]] = lines;
    let (from_a, from_b) = (orient(c, d, a), orient(c, d, b));
    let point = a + (b - a) * (from_a / (from_a - from_b));
    // Staying in both boxes keeps level and upright segments exactly so.
    point
        .max(a.min(b).max(c.min(d)))
        .min(a.max(b).min(c.max(d)))
}

/// Whether a simple ring of `count` distinct points runs anticlockwise.
pub fn is_anticlockwise(count: usize, point: impl Fn(usize) -> DVec2) -> bool {
    let corners = (0..count).map(|at| (at, point(at)));
    let first = corners.reduce(|least, other| {
        if precedes(other.1, least.1) {
            other
        } else {
            least
        }
    });
    first.is_some_and(|(at, _)| {
        let (before, after) = ((at + count - 1) % count, (at + 1) % count);
        orient(point(before), point(at), point(after)) > 0.0
    })
}

/// How far along `a` → `b` the point nearest to `point` is, from 0 to 1.
pub fn share_along(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    let share = (point - a).dot(b - a) / (b - a).length_squared();
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}
