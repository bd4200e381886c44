//! Finds the pairs of segments that come close, by a binary space partition.
//!
//! A cell is cut along an axis where that parts its segments well, and otherwise along one of the
//! segments, which copes with the long slanted edges of stars, combs and spirals that defeat
//! grids and box trees. The cost is about (n + k) log n for k close pairs, not counting those that
//! only share an end.

use std::ops::ControlFlow;

use glam::DVec2;

use super::cell::{Cell, Cut, Fragment, LEAF_SIZE};
use super::grid;
use super::hubs::{Hubs, set_spokes_aside};
use crate::geometry::box_tree::{RoughBox, set_bits};
use crate::geometry::{Bounds, NONE};

/// Rounding that clipping may add to a segment, as a share of the diagonal.
const CLIP_ERROR_SHARE: f64 = 1e-12;

/// Calls `visit` at least once for each pair of `edges` within `reach` of each other of which one
/// `is_fresh`, and for some that are further apart. Edges that share a point may be left out,
/// unless the other end of one is within `reach` of the other edge.
pub fn for_close_pairs<B>(
    points: &[DVec2],
    edges: &[[u32; 2]],
    is_fresh: impl Fn(usize) -> bool,
    reach: f64,
    mut visit: impl FnMut(u32, u32) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let Some(bounds) = Bounds::around(points.iter().copied()) else {
        return ControlFlow::Continue(());
    };
    let centre = bounds.centre();
    let reach = reach + CLIP_ERROR_SHARE * bounds.diagonal();
    let fragment = |edge: u32| Fragment {
        ends: edges[edge as usize].map(|end| points[end as usize] - centre),
        segment: edge,
        hub: NONE,
        fresh: is_fresh(edge as usize),
    };
    let mut partition = Partition {
        points,
        edges,
        centre,
        reach,
        hubs: Hubs::find(points.len(), edges),
        stack: Vec::new(),
        earlier_starts: Vec::new(),
        spare: Vec::new(),
    };
    match grid::squares(points, edges, bounds, &is_fresh, reach) {
        None => partition.search((0..edges.len() as u32).map(fragment), &mut visit),
        Some(squares) => squares
            .iter()
            .filter(|square| square.len() > 1)
            .try_for_each(|square| {
                partition.search(square.iter().copied().map(fragment), &mut visit)
            }),
    }
}

/// The working space of a search.
struct Partition<'a> {
    points: &'a [DVec2],
    edges: &'a [[u32; 2]],
    /// Fragments are measured from here.
    centre: DVec2,
    reach: f64,
    hubs: Option<Hubs>,
    /// The cells still to do, end to end, and where all but the current one start.
    stack: Vec<Fragment>,
    earlier_starts: Vec<usize>,
    spare: Vec<Fragment>,
}

impl Partition<'_> {
    fn search<B>(
        &mut self,
        fragments: impl Iterator<Item = Fragment>,
        visit: &mut impl FnMut(u32, u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.stack.extend(fragments);
        if let Some(hubs) = &self.hubs {
            hubs.mark(&mut self.stack, self.edges);
        }
        let mut start = 0;
        loop {
            if self.stack[start..].iter().any(|fragment| fragment.fresh) {
                let first_spoke = self.first_spoke(start);
                let cell = Cell {
                    loose: &self.stack[start..first_spoke],
                    spokes: &self.stack[first_spoke..],
                };
                if let Some(cut) = cell.choose_cut(self.reach) {
                    self.earlier_starts.push(start);
                    start = self.divide(start, cut);
                    continue;
                }
                visit_cell(cell, self.reach, visit)?;
            }
            self.stack.truncate(start);
            match self.earlier_starts.pop() {
                Some(earlier) => start = earlier,
                None => return ControlFlow::Continue(()),
            }
        }
    }

    fn first_spoke(&mut self, start: usize) -> usize {
        if self.hubs.is_none() {
            return self.stack.len();
        }
        let position_of = |hub: u32| self.points[hub as usize] - self.centre;
        set_spokes_aside(&mut self.stack, start, position_of, self.reach)
    }

    /// Replaces the cell at `start` by its two halves, and returns where the second starts.
    fn divide(&mut self, start: usize, cut: Cut) -> usize {
        let mut kept = start;
        for at in start..self.stack.len() {
            let fragment = self.stack[at];
            let [a, b] = cut.distances(&fragment);
            if let Some(part) = fragment.clipped(a - self.reach, b - self.reach) {
                self.stack[kept] = part;
                kept += 1;
            }
            if let Some(part) = fragment.clipped(-a - self.reach, -b - self.reach) {
                self.spare.push(part);
            }
        }
        self.stack.truncate(kept);
        self.stack.append(&mut self.spare);
        kept
    }
}

/// Pairs each fragment with the loose ones before it.
fn visit_cell<B>(
    cell: Cell,
    reach: f64,
    visit: &mut impl FnMut(u32, u32) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut boxes = [RoughBox::NONE; LEAF_SIZE];
    for (index, batch) in cell.loose.chunks(LEAF_SIZE).enumerate() {
        let later = cell.loose[index * LEAF_SIZE..].iter().chain(cell.spokes);
        for (earlier, fragment) in later.enumerate() {
            let own = RoughBox::around(fragment.ends, reach);
            for index in set_bits(own.meets(&boxes[..earlier.min(batch.len())])) {
                let other = &batch[index];
                if (fragment.fresh || other.fresh) && fragment.segment != other.segment {
                    visit(other.segment, fragment.segment)?;
                }
            }
            if earlier < batch.len() {
                boxes[earlier] = own;
            }
        }
    }
    ControlFlow::Continue(())
}
