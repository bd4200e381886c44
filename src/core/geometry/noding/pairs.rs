//! Finds the pairs of segments that come close, by a binary space partition.
//!
//! A cell is cut along an axis where that parts its segments well, and otherwise along one of the
//! segments, which copes with the long slanted edges of stars, combs and spirals that defeat
//! grids and box trees. The cost is about (n + k) log n for k close pairs. Segments that meet at
//! one point are all close to each other, so a point of degree d costs d².

use std::ops::ControlFlow;

use glam::DVec2;

use super::grid;
use crate::geometry::Bounds;

/// Cells with no more segments than this have all their pairs tried.
const LEAF_SIZE: usize = 32;

/// Rounding that clipping may add to a segment, as a share of the diagonal.
const CLIP_ERROR_SHARE: f64 = 1e-12;

/// A first cut that leaves this share of a cell's pairs is taken without looking for a better one.
const GOOD_SHARE: f64 = 0.65;

/// A cut that leaves more than this share of the pairs is not worth making.
const USELESS_SHARE: f64 = 0.97;

/// The part of a segment that lies in a cell.
#[derive(Clone, Copy)]
struct Fragment {
    ends: [DVec2; 2],
    segment: u32,
    fresh: bool,
}

/// The line of the points whose dot product with the unit `normal` is `offset`.
#[derive(Clone, Copy)]
struct Cut {
    normal: DVec2,
    offset: f64,
}

impl Cut {
    fn through(point: DVec2, normal: DVec2) -> Self {
        Self {
            normal,
            offset: normal.dot(point),
        }
    }

    #[inline]
    fn distances(self, fragment: &Fragment) -> [f64; 2] {
        let [a, b] = fragment.ends;
        [
            self.normal.dot(a) - self.offset,
            self.normal.dot(b) - self.offset,
        ]
    }

    /// The share of the pairs among `fragments` that would still share a cell.
    fn share_left<'a>(self, fragments: impl Iterator<Item = &'a Fragment>, reach: f64) -> f64 {
        let (mut below, mut above, mut all) = (0u32, 0u32, 0u32);
        for fragment in fragments {
            let [a, b] = self.distances(fragment);
            below += u32::from((a <= reach) | (b <= reach));
            above += u32::from((a >= -reach) | (b >= -reach));
            all += 1;
        }
        (f64::from(below).powi(2) + f64::from(above).powi(2)) / f64::from(all).powi(2)
    }
}

/// Calls `visit` at least once for each pair of `edges` within `reach` of each other of which one
/// `is_fresh`, and for some that are further apart.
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
        fresh: is_fresh(edge as usize),
    };
    let mut partition = Partition {
        reach,
        ..Partition::default()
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
#[derive(Default)]
struct Partition {
    reach: f64,
    /// The cells still to do, end to end, and where all but the current one start.
    stack: Vec<Fragment>,
    earlier_starts: Vec<usize>,
    spare: Vec<Fragment>,
    boxes: Vec<Bounds>,
}

impl Partition {
    fn search<B>(
        &mut self,
        fragments: impl Iterator<Item = Fragment>,
        visit: &mut impl FnMut(u32, u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.stack.extend(fragments);
        let mut start = 0;
        loop {
            let cell = &self.stack[start..];
            if cell.iter().any(|fragment| fragment.fresh) {
                if let Some(cut) = choose_cut(cell, self.reach) {
                    self.earlier_starts.push(start);
                    start = divide(&mut self.stack, start, cut, self.reach, &mut self.spare);
                    continue;
                }
                visit_cell(cell, self.reach, &mut self.boxes, visit)?;
            }
            self.stack.truncate(start);
            match self.earlier_starts.pop() {
                Some(earlier) => start = earlier,
                None => return ControlFlow::Continue(()),
            }
        }
    }
}

/// Up to `count` fragments spread through `cell`, by golden-ratio steps that no pattern follows.
fn sample(cell: &[Fragment], count: usize) -> impl Iterator<Item = &Fragment> + Clone {
    (1..=count.min(cell.len()) as u32).map(|step| {
        let share = u64::from(step.wrapping_mul(0x9E37_79B9));
        &cell[((share * cell.len() as u64) >> 32) as usize]
    })
}

fn choose_cut(cell: &[Fragment], reach: f64) -> Option<Cut> {
    if cell.len() <= LEAF_SIZE {
        return None;
    }
    let sample_size = (cell.len() / 8).clamp(12, 128);
    let middles =
        sample(cell, sample_size).map(|fragment| fragment.ends[0].midpoint(fragment.ends[1]));
    let mean = middles.clone().sum::<DVec2>() / sample_size as f64;
    let spread: DVec2 = middles.map(|middle| (middle - mean).abs()).sum();
    let axes = if spread.x > spread.y {
        [DVec2::X, DVec2::Y]
    } else {
        [DVec2::Y, DVec2::X]
    };
    let axis_cuts = axes.map(|axis| Cut::through(mean, axis));
    if axis_cuts[0].share_left(cell.iter(), reach) <= GOOD_SHARE {
        return Some(axis_cuts[0]);
    }
    // A cell that is not cut has all its pairs compared, so a larger one is worth more effort.
    [4, cell.len().isqrt()].into_iter().find_map(|tries| {
        let along_segments =
            sample(cell, tries).filter_map(|&Fragment { ends: [a, b], .. }| {
                Some(Cut::through(a, (b - a).perp().try_normalize()?))
            });
        let judged = |cut: Cut| (cut.share_left(sample(cell, 8 * tries), reach), cut);
        let cuts = axis_cuts.into_iter().chain(along_segments).map(judged);
        let (_, best) = cuts.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (best.share_left(cell.iter(), reach) <= USELESS_SHARE).then_some(best)
    })
}

/// Replaces the cell at `start` by its two halves, and returns where the second starts.
fn divide(
    stack: &mut Vec<Fragment>,
    start: usize,
    cut: Cut,
    reach: f64,
    above: &mut Vec<Fragment>,
) -> usize {
    let mut kept = start;
    for at in start..stack.len() {
        let fragment = stack[at];
        let [a, b] = cut.distances(&fragment);
        if let Some(part) = clip(fragment, a - reach, b - reach) {
            stack[kept] = part;
            kept += 1;
        }
        if let Some(part) = clip(fragment, -a - reach, -b - reach) {
            above.push(part);
        }
    }
    stack.truncate(kept);
    stack.append(above);
    kept
}

/// The part of `fragment` where a linear function, given at its ends, is not positive.
#[inline]
fn clip(mut fragment: Fragment, at_start: f64, at_end: f64) -> Option<Fragment> {
    match (at_start > 0.0, at_end > 0.0) {
        (true, true) => return None,
        (false, false) => {}
        (_, end_is_out) => {
            let [a, b] = fragment.ends;
            fragment.ends[usize::from(end_is_out)] = a + (b - a) * (at_start / (at_start - at_end));
        }
    }
    Some(fragment)
}

fn visit_cell<B>(
    cell: &[Fragment],
    reach: f64,
    boxes: &mut Vec<Bounds>,
    visit: &mut impl FnMut(u32, u32) -> ControlFlow<B>,
) -> ControlFlow<B> {
    boxes.clear();
    boxes.extend(cell.iter().map(|&Fragment { ends: [a, b], .. }| Bounds {
        min: a.min(b),
        max: a.max(b) + reach,
    }));
    for (index, (fragment, own)) in cell.iter().zip(boxes.iter()).enumerate() {
        for (other, theirs) in cell[..index].iter().zip(boxes.iter()) {
            let close = (own.min.x <= theirs.max.x)
                & (own.min.y <= theirs.max.y)
                & (theirs.min.x <= own.max.x)
                & (theirs.min.y <= own.max.y);
            if close && (fragment.fresh || other.fresh) {
                visit(other.segment, fragment.segment)?;
            }
        }
    }
    ControlFlow::Continue(())
}
