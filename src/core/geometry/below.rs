//! Finds the edge straight below each of many points, exactly, with a segment tree over the points.
//!
//! Points are ordered by x and then y, as if the plane were sheared a little, so upright edges and
//! points above vertices need no special cases.

use std::cmp::Ordering;
use std::ops::Range;

use glam::DVec2;

use super::NONE;
use super::predicates::{orient, precedes, sign};

/// For this few points, trying every edge is quicker than sorting the edges.
const FEW_POINTS: usize = 8;

/// A half-edge that runs left to right, and the query points that it passes over or under.
#[derive(Clone)]
struct Crossbar {
    half: u32,
    queries: Range<u32>,
}

/// For each of the sorted `queries`, the nearest half-edge below it that runs left to right, or
/// [`NONE`]. The edges must form a plane graph with no query inside an edge.
pub(crate) fn half_edges_below(
    points: &[DVec2],
    edges: &[[u32; 2]],
    queries: &[DVec2],
) -> Vec<u32> {
    let mut search = Search {
        points,
        edges,
        queries,
        below: vec![NONE; queries.len()],
    };
    let bar = |edge: u32| {
        let [a, b] = search.line(2 * edge);
        let (half, left, right) = if precedes(a, b) {
            (2 * edge, a, b)
        } else {
            (2 * edge + 1, b, a)
        };
        let first = queries.partition_point(|&query| !precedes(left, query));
        precedes(*queries.get(first)?, right).then(|| {
            let end = queries.partition_point(|&query| precedes(query, right));
            Crossbar {
                half,
                queries: first as u32..end as u32,
            }
        })
    };
    let bars = (0..edges.len() as u32).filter_map(bar).collect();
    search.solve(0..queries.len() as u32, bars);
    search.below
}

struct Search<'a> {
    points: &'a [DVec2],
    edges: &'a [[u32; 2]],
    queries: &'a [DVec2],
    below: Vec<u32>,
}

impl Search<'_> {
    fn line(&self, half: u32) -> [DVec2; 2] {
        [half, half ^ 1].map(|half| self.points[self.edges.as_flattened()[half as usize] as usize])
    }

    fn is_below(&self, half: u32, query: u32) -> bool {
        let [left, right] = self.line(half);
        orient(left, right, self.queries[query as usize]) > 0.0
    }

    /// The order, bottom to top, of two half-edges that pass the same point.
    fn by_height(&self, first: u32, second: u32) -> Ordering {
        let ([a, b], [c, d]) = (self.line(first), self.line(second));
        if a == c {
            sign(orient(c, d, b))
        } else if precedes(c, a) {
            sign(orient(c, d, a))
        } else {
            sign(orient(a, b, c)).reverse()
        }
    }

    fn offer(&mut self, half: u32, query: u32) {
        let best = self.below[query as usize];
        if best == NONE || self.by_height(half, best).is_gt() {
            self.below[query as usize] = half;
        }
    }

    fn solve(&mut self, range: Range<u32>, bars: Vec<Crossbar>) {
        if range.len() <= FEW_POINTS {
            for bar in bars {
                for query in bar.queries.start.max(range.start)..bar.queries.end.min(range.end) {
                    if self.is_below(bar.half, query) {
                        self.offer(bar.half, query);
                    }
                }
            }
            return;
        }
        let middle = range.start.midpoint(range.end);
        let mut across = Vec::new();
        let mut left = Vec::new();
        let mut right = Vec::new();
        for bar in bars {
            if bar.queries.start <= range.start && range.end <= bar.queries.end {
                across.push(bar.half);
                continue;
            }
            if bar.queries.start < middle {
                left.push(bar.clone());
            }
            if bar.queries.end > middle {
                right.push(bar);
            }
        }
        across.sort_unstable_by(|&a, &b| self.by_height(a, b));
        for query in range.clone() {
            let count = across.partition_point(|&half| self.is_below(half, query));
            if let Some(&half) = across[..count].last() {
                self.offer(half, query);
            }
        }
        self.solve(range.start..middle, left);
        self.solve(middle..range.end, right);
    }
}
