//! An even-odd fill as convex pieces, which are all that a card can draw.
//!
//! A level line sweeps the rings. Between each odd edge that it cuts and the next lies a trapezoid,
//! which ends when either edge gets another partner. Rings may cross and touch as they like.

use glam::DVec2;

use crate::geometry::Bounds;

/// A sweep costs its stops times the edges that it cuts, so more points are first cut into strips.
const MOST_POINTS: usize = 256;
/// Halving does not thin out points that share one x.
const MOST_HALVINGS: u32 = 12;
/// Edges may swap places unnoticed by this share of the fill's width.
const SLACK: f64 = 1e-10;

/// Four corners in order round a convex piece. Neighbours may coincide.
type Emit<'a> = &'a mut dyn FnMut([DVec2; 4]);

/// Gives pieces that fill all of `rings` that is in `window`, and may reach beyond it.
pub(super) fn cover(mut rings: Vec<Vec<DVec2>>, window: Bounds, emit: Emit) {
    for ring in &mut rings {
        ring.retain(|point| point.is_finite());
        if !ring.iter().all(|&point| window.contains(point)) {
            for axis in 0..2 {
                *ring = cut(ring, axis, window.min[axis], 1.0);
                *ring = cut(ring, axis, window.max[axis], -1.0);
            }
        }
    }
    in_strips(rings, MOST_HALVINGS, emit);
}

/// The part of `ring` on the side of `limit` that `sign` points to.
fn cut(ring: &[DVec2], axis: usize, limit: f64, sign: f64) -> Vec<DVec2> {
    let is_kept = |point: DVec2| (point[axis] - limit) * sign >= 0.0;
    let mut kept = Vec::new();
    for (from, to) in sides(ring) {
        if is_kept(from) {
            kept.push(from);
        }
        if is_kept(from) != is_kept(to) {
            let mut crossing = from.lerp(to, (limit - from[axis]) / (to[axis] - from[axis]));
            crossing[axis] = limit;
            kept.push(crossing);
        }
    }
    kept
}

fn sides(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    let next = ring.iter().skip(1).chain(ring.first());
    ring.iter().copied().zip(next.copied())
}

fn in_strips(rings: Vec<Vec<DVec2>>, halvings_left: u32, emit: Emit) {
    if let [ring] = &rings[..]
        && let [a, b, c, d] | [a, b, c @ d] = ring[..]
        && is_convex([a, b, c, d])
    {
        return emit([a, b, c, d]);
    }
    let Some(bounds) = Bounds::around(rings.iter().flatten().copied()) else {
        return;
    };
    let count = |rings: &[Vec<DVec2>]| rings.iter().map(Vec::len).sum::<usize>();
    if halvings_left > 0 && count(&rings) > MOST_POINTS {
        let halves = [1.0, -1.0].map(|sign| {
            let parts = (rings.iter()).map(|ring| cut(ring, 0, bounds.centre().x, sign));
            Vec::from_iter(parts.filter(|ring| !ring.is_empty()))
        });
        // Where most edges cross the cut, each half would be as much work as the whole.
        if count(&halves[0]) + count(&halves[1]) < count(&rings) + count(&rings) / 4 {
            for half in halves {
                in_strips(half, halvings_left - 1, emit);
            }
            return;
        }
    }
    sweep(&rings, SLACK * bounds.size().x, emit);
}

fn is_convex([a, b, c, d]: [DVec2; 4]) -> bool {
    let turns = [[a, b, c], [b, c, d], [c, d, a], [d, a, b]];
    let turns = turns.map(|[from, at, to]| (at - from).perp_dot(to - at));
    turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0)
}

struct Edge {
    low: DVec2,
    high: DVec2,
    /// The change of x with y.
    slope: f64,
}

impl Edge {
    fn at(&self, y: f64) -> DVec2 {
        DVec2::new(self.low.x + (y - self.low.y) * self.slope, y)
    }
}

/// A trapezoid that the sweep is in.
#[derive(Clone, Copy)]
struct Span {
    left: usize,
    right: usize,
    since: f64,
}

fn sweep(rings: &[Vec<DVec2>], slack: f64, emit: Emit) {
    let edge = |(a, b): (DVec2, DVec2)| {
        let (low, high) = if a.y < b.y { (a, b) } else { (b, a) };
        let slope = (high.x - low.x) / (high.y - low.y);
        slope.is_finite().then_some(Edge { low, high, slope })
    };
    let all_sides = rings.iter().flat_map(|ring| sides(ring));
    let mut edges: Vec<Edge> = all_sides.filter_map(edge).collect();
    edges.sort_unstable_by(|a, b| a.low.y.total_cmp(&b.low.y));

    let mut active: Vec<usize> = Vec::new();
    let mut spans: Vec<Span> = Vec::new();
    // For an edge with the inside on its right: the edge that ends it, and where they were paired.
    let mut partners = vec![None::<(usize, f64)>; edges.len()];
    let mut begun = 0;
    let mut y = f64::NEG_INFINITY;
    while y < f64::INFINITY {
        while edges.get(begun).is_some_and(|edge| edge.low.y <= y) {
            active.push(begun);
            begun += 1;
        }
        active.retain(|&edge| edges[edge].high.y > y);
        let ends = active.iter().map(|&edge| edges[edge].high.y);
        let next_start = edges.get(begun).map_or(f64::INFINITY, |edge| edge.low.y);
        let next = ends.fold(next_start, f64::min);
        let stop = sort_until_crossing(&mut active, &edges, [y, next], slack);

        let before = spans.len();
        for pair in active.chunks_exact(2) {
            let (left, right) = (pair[0], pair[1]);
            let kept = partners[left].filter(|&(partner, _)| partner == right);
            let since = kept.map_or(y, |(_, since)| since);
            spans.push(Span { left, right, since });
        }
        for span in &spans[..before] {
            partners[span.left] = None;
        }
        for span in &spans[before..] {
            partners[span.left] = Some((span.right, span.since));
        }
        for Span { left, right, since } in spans.drain(..before) {
            if partners[left] != Some((right, since)) {
                let (left, right) = (&edges[left], &edges[right]);
                emit([left.at(since), right.at(since), right.at(y), left.at(y)]);
            }
        }
        y = stop;
    }
}

/// Puts `active` in order from left to right, and says how far up towards `stop` that holds.
fn sort_until_crossing(
    active: &mut [usize],
    edges: &[Edge],
    [y, mut stop]: [f64; 2],
    slack: f64,
) -> f64 {
    loop {
        let middle = y.midpoint(stop);
        active.sort_by(|&a, &b| edges[a].at(middle).x.total_cmp(&edges[b].at(middle).x));
        let crossing = |pair: &[usize]| {
            let gaps = [y, stop].map(|y| edges[pair[1]].at(y).x - edges[pair[0]].at(y).x);
            let level = y + (stop - y) * gaps[0] / (gaps[0] - gaps[1]);
            let crosses = gaps[0].min(gaps[1]) < -slack && gaps[0].max(gaps[1]) > slack;
            (crosses && y < level && level < stop).then_some(level)
        };
        match active.windows(2).filter_map(crossing).reduce(f64::min) {
            Some(level) => stop = level,
            None => return stop,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn is_inside(ring: &[DVec2], at: DVec2) -> bool {
        let passes = |&(a, b): &(DVec2, DVec2)| {
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (b.x - a.x) * (at.y - a.y) / (b.y - a.y)
        };
        sides(ring).filter(passes).count() % 2 == 1
    }

    #[test]
    fn tangled_rings_are_covered_once_where_they_are_odd_and_nowhere_else() {
        let mut dice = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let window = Bounds {
            min: DVec2::new(1.5, f64::NEG_INFINITY),
            max: DVec2::new(f64::INFINITY, 7.0),
        };
        for round in 0..200 {
            let sizes = vec![3 + round % 7; 1 + round % 3];
            // Few whole numbers make for shared corners and edges.
            let mut corner = || {
                DVec2::new(
                    dice.random_range(0..9).into(),
                    dice.random_range(0..9).into(),
                )
            };
            let ring = |size| (0..size).map(|_| corner()).collect();
            let mut rings: Vec<Vec<DVec2>> = sizes.into_iter().map(ring).collect();
            if round % 10 == 0 {
                // Enough short edges to be cut into strips.
                let wavy = |turn: f64| DVec2::from_angle(turn) * (3.0 + (9.0 * turn).sin()) + 4.0;
                rings.push((0..628).map(|step| wavy(f64::from(step) / 100.0)).collect());
            }
            let mut pieces = Vec::new();
            cover(rings.clone(), window, &mut |piece| pieces.push(piece));
            for _ in 0..50 {
                let at = DVec2::new(dice.random_range(1.5..8.0), dice.random_range(0.0..7.0));
                let wanted = rings.iter().filter(|ring| is_inside(ring, at)).count() % 2;
                let found = pieces.iter().filter(|piece| is_inside(*piece, at)).count();
                assert_eq!(found, wanted, "at {at} in {rings:?}");
            }
        }
    }
}
