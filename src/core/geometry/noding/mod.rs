//! Cuts segments where they cross, touch or nearly touch, until they form a plane graph.
//!
//! Each round welds close points, bends edges through the points beside them, and cuts crossings.
//! That moves edges a little, so the changed ones are looked at again until nothing is found.
//! The last round is thus an exact proof that no edges cross.

mod cell;
mod contacts;
mod graph;
mod grid;
mod hubs;
mod knots;
mod pairs;

use glam::DVec2;

use contacts::{BEND_FACTOR, Changes, Contacts, Stop, WELD_FACTOR};
pub(crate) use graph::Split;
pub use graph::{Graph, Piece};
pub use pairs::for_close_pairs;

/// The most crossings that one shape or road network may have.
pub const MAX_CROSSINGS: usize = 2_000_000;

/// A crossing cuts two edges, and either may be drawn twice.
const MAX_CUTS: usize = 4 * MAX_CROSSINGS;

/// A round that finds more contacts than this for each edge stops to look for knots.
const CONTACTS_PER_EDGE: usize = 8;

/// How often one round may do so. An edge through several knots is tied to one at a time.
const KNOT_PASSES: usize = 4;

/// Below this tolerance, the products in the exact predicates would underflow.
const MIN_TOLERANCE: f64 = 1e-120;

/// Features further apart than this are left alone by [`node`] with this `tolerance`.
pub fn untouched_gap(tolerance: f64) -> f64 {
    WELD_FACTOR * BEND_FACTOR * tolerance.max(MIN_TOLERANCE)
}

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
    let max_pieces = segments.len() + MAX_CUTS;
    let mut fresh = Vec::new();
    for round in 0..ROUNDS_PER_TOLERANCE * MAX_DOUBLINGS {
        let tolerance =
            tolerance.max(MIN_TOLERANCE) * f64::from(1 << (round / ROUNDS_PER_TOLERANCE));
        let mut all_fresh = round % ROUNDS_PER_TOLERANCE == 0;
        let mut passes_left = KNOT_PASSES;
        let changes = loop {
            let patience = match passes_left {
                0 => usize::MAX,
                _ => CONTACTS_PER_EDGE * graph.edges.len(),
            };
            let is_fresh = |edge: usize| all_fresh || fresh[edge];
            let ties = match Contacts::new(&graph, tolerance).search(is_fresh, patience, max_points)
            {
                Ok(changes) => break changes,
                Err(Stop::TooMany) => return Err(NodingError::TooManyCrossings),
                Err(Stop::OutOfPatience) => knots::ties(&graph, tolerance).changes,
            };
            if ties.is_empty() {
                passes_left = 0;
            } else {
                apply(ties, &mut graph, max_pieces)?;
                all_fresh = true;
                passes_left -= 1;
            }
        };
        if changes.is_empty() {
            graph.drop_unused_points();
            return Ok(graph);
        }
        fresh = apply(changes, &mut graph, max_pieces)?;
    }
    let changed = graph.edges.iter().zip(fresh).find(|(_, fresh)| *fresh);
    Err(NodingError::Tangled {
        near: changed.map_or(DVec2::ZERO, |(&ends, _)| graph.positions(ends)[0]),
    })
}

/// Returns whether each edge of the changed graph is new.
fn apply(changes: Changes, graph: &mut Graph, max_pieces: usize) -> Result<Vec<bool>, NodingError> {
    graph.points.extend(changes.crossings);
    let targets = weld_targets(graph.points.len(), changes.welds);
    graph
        .rewire(changes.splits, |point| targets[point as usize], max_pieces)
        .ok_or(NodingError::TooManyCrossings)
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
