//! Sorts short segments into squares in one pass. The search for close pairs then starts from small
//! groups, and later rounds of noding skip the squares in which nothing has changed.
//!
//! All the segments are known at once, so this is a counting sort into an array, with no hashing.

use glam::DVec2;

use crate::geometry::{Bounds, Groups};

/// With fewer segments than this, a grid costs more than it saves.
const FEWEST_SEGMENTS: usize = 512;

/// Segments in a square, if they were spread evenly.
const SEGMENTS_PER_SQUARE: f64 = 8.0;

/// Squares grow until a segment's box meets no more than this many on average.
const SQUARES_PER_SEGMENT: f64 = 1.8;

/// Lists of edges, such that any two within `reach` of each other of which one `is_fresh` share a
/// list. `None` if a grid would not help.
pub(super) fn squares(
    points: &[DVec2],
    edges: &[[u32; 2]],
    bounds: Bounds,
    is_fresh: impl Fn(usize) -> bool,
    reach: f64,
) -> Option<Groups> {
    if edges.len() < FEWEST_SEGMENTS {
        return None;
    }
    let corners = |&[a, b]: &[u32; 2]| {
        let (a, b) = (
            points[a as usize] - bounds.min,
            points[b as usize] - bounds.min,
        );
        (a.min(b), a.max(b) + reach)
    };
    let count = edges.len() as f64;
    let size = bounds.size() + reach;
    let (sides, areas) =
        edges
            .iter()
            .map(corners)
            .fold((0.0, 0.0), |(sides, areas), (min, max)| {
                (
                    sides + (max - min).element_sum(),
                    areas + (max - min).element_product(),
                )
            });
    let share = SEGMENTS_PER_SQUARE / count;
    let finest = (size.element_product() * share)
        .sqrt()
        .max(size.max_element() * share);
    let side = std::iter::successors(Some(finest), |side| Some(side * 1.25))
        .take_while(|&side| side.is_normal() && side < size.max_element() / 2.0)
        .find(|side| 1.0 + (sides / side + areas / (side * side)) / count <= SQUARES_PER_SEGMENT)?;

    let scale = side.recip();
    let square_of = |point: DVec2| (point * scale).as_uvec2();
    let [columns, rows] = (square_of(size) + 1).to_array();
    let mut wanted = vec![false; columns as usize * rows as usize];
    let mut keys = Vec::with_capacity(2 * edges.len());
    let mut members = Vec::with_capacity(2 * edges.len());
    for fresh in [true, false] {
        for (edge, ends) in edges
            .iter()
            .enumerate()
            .filter(|&(edge, _)| is_fresh(edge) == fresh)
        {
            let (min, max) = corners(ends);
            let (min, max) = (square_of(min), square_of(max));
            for row in min.y..max.y + 1 {
                for square in row * columns + min.x..row * columns + max.x + 1 {
                    if fresh || wanted[square as usize] {
                        wanted[square as usize] = true;
                        keys.push(square);
                        members.push(edge as u32);
                    }
                }
            }
        }
    }
    Some(Groups::by_key(wanted.len(), keys.into_iter()).map(|at| members[at as usize]))
}
