//! A cell of the partition in which close pairs are sought, and how best to cut it.

use glam::DVec2;

use crate::geometry::predicates::share_along;

/// Cells with no more fragments than this have all their pairs tried.
pub(super) const LEAF_SIZE: usize = 32;

/// This few fragments are tried against any number of spokes.
const FEW_LOOSE: usize = 4;

/// A first cut that leaves this share of a cell's pairs is taken without looking for a better one.
const GOOD_SHARE: f64 = 0.65;

/// A cut that leaves more than this share of the pairs is not worth making.
const USELESS_SHARE: f64 = 0.97;

/// The part of a segment that lies in a cell.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    pub ends: [DVec2; 2],
    pub segment: u32,
    /// The point of high degree that the segment leaves, or [`NONE`](crate::geometry::NONE).
    pub hub: u32,
    pub fresh: bool,
}

impl Fragment {
    /// The part where a linear function, given at the ends, is not positive.
    #[inline]
    pub fn clipped(mut self, at_start: f64, at_end: f64) -> Option<Self> {
        match (at_start > 0.0, at_end > 0.0) {
            (true, true) => return None,
            (false, false) => {}
            (_, end_is_out) => {
                let [a, b] = self.ends;
                self.ends[usize::from(end_is_out)] = a + (b - a) * (at_start / (at_start - at_end));
            }
        }
        Some(self)
    }

    pub fn distance_to(&self, point: DVec2) -> f64 {
        let [a, b] = self.ends;
        point.distance(a + (b - a) * share_along(point, self.ends))
    }
}

/// The line of the points whose dot product with the unit `normal` is `offset`.
#[derive(Clone, Copy)]
pub(super) struct Cut {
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
    pub fn distances(self, fragment: &Fragment) -> [f64; 2] {
        let [a, b] = fragment.ends;
        [
            self.normal.dot(a) - self.offset,
            self.normal.dot(b) - self.offset,
        ]
    }

    /// The shares of `fragments` that would be on each side.
    fn shares<'a>(self, fragments: impl Iterator<Item = &'a Fragment>, reach: f64) -> DVec2 {
        let (mut below, mut above, mut all) = (0u32, 0u32, 0u32);
        for fragment in fragments {
            let [a, b] = self.distances(fragment);
            below += u32::from((a <= reach) | (b <= reach));
            above += u32::from((a >= -reach) | (b >= -reach));
            all += 1;
        }
        DVec2::new(below.into(), above.into()) / f64::from(all.max(1))
    }
}

/// Fragments whose pairs are wanted, but for those of two spokes.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub loose: &'a [Fragment],
    /// They all leave one hub.
    pub spokes: &'a [Fragment],
}

impl Cell<'_> {
    /// `None` if it is quicker to try all the pairs.
    pub fn choose_cut(self, reach: f64) -> Option<Cut> {
        let size = self.loose.len() + self.spokes.len();
        if size <= LEAF_SIZE || self.loose.len() <= FEW_LOOSE {
            return None;
        }
        let axis_cuts = self.axis_cuts();
        if self.share_left(axis_cuts[0], reach) <= GOOD_SHARE {
            return Some(axis_cuts[0]);
        }
        // A cell that is not cut has all its pairs compared, so a larger one is worth more effort.
        [4, size.isqrt()].into_iter().find_map(|tries| {
            let guides = sample(self.loose, tries).chain(sample(self.spokes, tries));
            let along_segments = guides.filter_map(|&Fragment { ends: [a, b], .. }| {
                Some(Cut::through(a, (b - a).perp().try_normalize()?))
            });
            let judged = |cut: Cut| {
                let shares = |fragments| cut.shares(sample(fragments, 8 * tries), reach);
                (self.weigh(shares(self.loose), shares(self.spokes)), cut)
            };
            let cuts = axis_cuts.into_iter().chain(along_segments).map(judged);
            let (_, best) = cuts.min_by(|a, b| a.0.total_cmp(&b.0))?;
            (self.share_left(best, reach) <= USELESS_SHARE).then_some(best)
        })
    }

    /// Cuts through the middle of the loose fragments, the first across their greater spread.
    fn axis_cuts(self) -> [Cut; 2] {
        let middles = sample(self.loose, (self.loose.len() / 8).clamp(12, 128))
            .map(|fragment| fragment.ends[0].midpoint(fragment.ends[1]));
        let mean = middles.clone().sum::<DVec2>() / middles.len() as f64;
        let spread: DVec2 = middles.map(|middle| (middle - mean).abs()).sum();
        let axes = if spread.x > spread.y {
            [DVec2::X, DVec2::Y]
        } else {
            [DVec2::Y, DVec2::X]
        };
        axes.map(|axis| Cut::through(mean, axis))
    }

    /// The share of the pairs that would still share a cell.
    fn share_left(self, cut: Cut, reach: f64) -> f64 {
        let shares = |fragments: &[Fragment]| cut.shares(fragments.iter(), reach);
        self.weigh(shares(self.loose), shares(self.spokes))
    }

    /// The same, from the shares of the loose fragments and of the spokes on each side.
    fn weigh(self, loose: DVec2, spokes: DVec2) -> f64 {
        let mixed_per_loose_pair = 2.0 * self.spokes.len() as f64 / self.loose.len() as f64;
        loose.dot(loose + spokes * mixed_per_loose_pair) / (1.0 + mixed_per_loose_pair)
    }
}

/// Up to `count` of `fragments`, spread through them.
fn sample(
    fragments: &[Fragment],
    count: usize,
) -> impl ExactSizeIterator<Item = &Fragment> + Clone {
    (0..count.min(fragments.len())).map(|step| &fragments[scattered(step + 1, fragments.len())])
}

/// An index below `count`. They come by golden-ratio steps, which no pattern follows.
pub(super) fn scattered(step: usize, count: usize) -> usize {
    let share = u64::from((step as u32).wrapping_mul(0x9E37_79B9));
    ((share * count as u64) >> 32) as usize
}
