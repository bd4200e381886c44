//! Cuts segments where they cross, touch or nearly touch, until they form a plane graph.
//!
//! Each round welds close points, bends edges through the points beside them, and cuts crossings.
//! That moves edges a little, so the changed ones are looked at again until nothing is found.
//! The last round is thus an exact proof that no edges cross.

mod graph;
mod grid;
mod pairs;

use std::ops::ControlFlow;

use foldhash::HashMap;
use glam::DVec2;

use super::predicates::{crossing_point, segments_cross};
pub(crate) use graph::Split;
pub use graph::{Graph, Piece};
pub use pairs::for_close_pairs;

/// The most crossings that one shape or road network may have.
pub const MAX_CROSSINGS: usize = 2_000_000;

/// A crossing cuts two edges, and either may be drawn twice.
const MAX_CUTS: usize = 4 * MAX_CROSSINGS;

/// Points weld from further off than edges bend. Above √2, both halves of a bent edge are shorter
/// than it was, so two edges cannot bend through each other's ends for ever.
const WELD_FACTOR: f64 = 1.5;

/// Edges bend from a little further off than promised, to cover the rounding of the test itself.
const BEND_FACTOR: f64 = 1.001;

/// Below this tolerance, the products in the exact predicates would underflow.
const MIN_TOLERANCE: f64 = 1e-120;

/// Rounds to try at one tolerance before doubling it. Real data needs two to four.
const ROUNDS_PER_TOLERANCE: u32 = 24;

/// How often the tolerance may double.
const MAX_DOUBLINGS: u32 = 8;

/// Why lines could not be cut into a plane graph.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NodingError {
    /// There are over [`MAX_CROSSINGS`] crossings.
    #[error(
        "the lines cross or overlap each other more than {MAX_CROSSINGS} times, which is the limit"
    )]
    TooManyCrossings,
    /// Snapping kept making new crossings.
    #[error("the lines near ({}, {}) are too tangled to be snapped together", .near.x, .near.y)]
    #[non_exhaustive]
    Tangled {
        /// A point of the tangle.
        near: DVec2,
    },
}

/// The plane graph of `segments`, in which no point is within `tolerance` of another point or of
/// an edge that does not end at it. Of points that weld, the first keeps its place.
///
/// `tolerance` must be at least the [`snap_tolerance`](super::snap_tolerance) of the points.
pub fn node(points: &[DVec2], segments: &[[u32; 2]], tolerance: f64) -> Result<Graph, NodingError> {
    let mut graph = Graph::welded(points, segments);
    let max_points = graph.points.len() + MAX_CROSSINGS;
    let mut fresh = Vec::new();
    for round in 0..ROUNDS_PER_TOLERANCE * MAX_DOUBLINGS {
        let tolerance =
            tolerance.max(MIN_TOLERANCE) * f64::from(1 << (round / ROUNDS_PER_TOLERANCE));
        let mut contacts = Contacts::new(&graph, tolerance, max_points);
        let is_fresh = |edge: usize| round % ROUNDS_PER_TOLERANCE == 0 || fresh[edge];
        let reach = WELD_FACTOR * tolerance;
        if for_close_pairs(&graph.points, &graph.edges, is_fresh, reach, |a, b| {
            contacts.compare(a, b)
        })
        .is_break()
        {
            return Err(NodingError::TooManyCrossings);
        }
        let Contacts {
            welds,
            splits,
            crossings,
            ..
        } = contacts;
        if welds.is_empty() && splits.is_empty() {
            graph.drop_unused_points();
            return Ok(graph);
        }
        graph.points.extend(crossings);
        let targets = weld_targets(graph.points.len(), welds);
        fresh = graph
            .rewire(
                splits,
                |point| targets[point as usize],
                segments.len() + MAX_CUTS,
            )
            .ok_or(NodingError::TooManyCrossings)?;
    }
    let changed = graph.edges.iter().zip(fresh).find(|(_, fresh)| *fresh);
    Err(NodingError::Tangled {
        near: changed.map_or(DVec2::ZERO, |(&ends, _)| graph.positions(ends)[0]),
    })
}

/// Where each point goes. Welds do not chain, or a finely drawn curve would collapse whole.
fn weld_targets(point_count: usize, mut welds: Vec<[u32; 2]>) -> Vec<u32> {
    let mut targets: Vec<u32> = (0..point_count as u32).collect();
    welds.sort_unstable();
    for [first, later] in welds {
        if targets[first as usize] == first && targets[later as usize] == later {
            targets[later as usize] = first;
        }
    }
    targets
}

/// What one round finds.
struct Contacts<'a> {
    graph: &'a Graph,
    tolerance: f64,
    max_points: usize,
    welds: Vec<[u32; 2]>,
    splits: Vec<Split>,
    crossings: Vec<DVec2>,
    /// Crossings by grid square, so that many lines through one place make a few points there.
    crossing_in: HashMap<[i64; 2], u32>,
}

impl<'a> Contacts<'a> {
    fn new(graph: &'a Graph, tolerance: f64, max_points: usize) -> Self {
        // An edge that meets no other is in no pair, so its own ends are compared here.
        let is_short = |&&ends: &&[u32; 2]| {
            let [a, b] = graph.positions(ends);
            a.distance_squared(b) <= (WELD_FACTOR * tolerance).powi(2)
        };
        let welds = graph
            .edges
            .iter()
            .filter(is_short)
            .map(|&[a, b]| [a.min(b), a.max(b)]);
        Self {
            graph,
            tolerance,
            max_points,
            welds: welds.collect(),
            splits: Vec::new(),
            crossings: Vec::new(),
            crossing_in: HashMap::default(),
        }
    }

    #[inline]
    fn compare(&mut self, first: u32, second: u32) -> ControlFlow<()> {
        let ends = self.graph.edges[first as usize];
        let other_ends = self.graph.edges[second as usize];
        let line = self.graph.positions(ends);
        let other_line = self.graph.positions(other_ends);
        let Some(near_first) = self.ends_near_line(line, other_line) else {
            return ControlFlow::Continue(());
        };
        let Some(near_second) = self.ends_near_line(other_line, line) else {
            return ControlFlow::Continue(());
        };
        let mut touching = false;
        let mut joined = false;
        for (edge, own, theirs, near) in [
            (first, ends, other_ends, near_first),
            (second, other_ends, ends, near_second),
        ] {
            for (point, near) in theirs.into_iter().zip(near) {
                if own.contains(&point) {
                    joined = true;
                } else if near {
                    touching |= self.snap(point, edge);
                }
            }
        }
        // Edges that touch are about to move, and will be compared again.
        if !touching && !joined && segments_cross(line, other_line) {
            let point = self.add_crossing(crossing_point(line, other_line));
            self.splits.extend([(first, point), (second, point)]);
        } else if !touching {
            return ControlFlow::Continue(());
        }
        self.check_limits()
    }

    /// Which of `ends` may be in reach of the endless line, or `None` if both are off to one side.
    #[inline]
    fn ends_near_line(&self, [a, b]: [DVec2; 2], ends: [DVec2; 2]) -> Option<[bool; 2]> {
        let along = b - a;
        let reach = WELD_FACTOR * BEND_FACTOR * self.tolerance * along.abs().element_sum();
        let (p, q) = (along.perp_dot(ends[0] - a), along.perp_dot(ends[1] - a));
        let clear = (p > reach && q > reach) || (p < -reach && q < -reach);
        (!clear).then_some([p.abs() <= reach, q.abs() <= reach])
    }

    /// Notes a weld or a bend if `point` is close enough to `edge`, and says whether it was.
    fn snap(&mut self, point: u32, edge: u32) -> bool {
        let position = self.graph.points[point as usize];
        let ends = self.graph.edges[edge as usize];
        let [a, b] = self.graph.positions(ends);
        for (end, place) in [(ends[0], a), (ends[1], b)] {
            if place.distance_squared(position) <= (WELD_FACTOR * self.tolerance).powi(2) {
                self.welds.push([end.min(point), end.max(point)]);
                return true;
            }
        }
        let along = b - a;
        let bends = along.dot(position - a) > 0.0
            && along.dot(position - b) < 0.0
            && along.perp_dot(position - a).abs() <= BEND_FACTOR * self.tolerance * along.length();
        if bends {
            self.splits.push((edge, point));
        }
        bends
    }

    fn add_crossing(&mut self, position: DVec2) -> u32 {
        let square = (position / self.tolerance).floor().as_i64vec2().to_array();
        *self.crossing_in.entry(square).or_insert_with(|| {
            self.crossings.push(position);
            (self.graph.points.len() + self.crossings.len() - 1) as u32
        })
    }

    fn check_limits(&mut self) -> ControlFlow<()> {
        let mut too_many = self.graph.points.len() + self.crossings.len() > self.max_points;
        // A contact is reported once for each pair of edges at it, so count the distinct ones.
        if self.splits.len() + self.welds.len() > 2 * MAX_CUTS {
            self.splits.sort_unstable();
            self.splits.dedup();
            self.welds.sort_unstable();
            self.welds.dedup();
            too_many |= self.splits.len() + self.welds.len() > MAX_CUTS;
        }
        if too_many {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
