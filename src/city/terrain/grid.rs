//! Heights at the points of a square grid, and a smooth surface through them.

use glam::DVec2;

use crate::geometry::Bounds;
use crate::parallel;

/// Points are at least this many metres apart, as no street follows finer bumps.
const FINEST_STEP: f64 = 8.0;

/// A large map gets a coarser grid rather than many more points than this.
const MOST_POINTS: f64 = 1e6;

/// How often each gap is set to the mean of its neighbours, on each level of [`Grid::fill`].
const RELAXATIONS: usize = 24;

#[derive(Debug)]
pub(super) struct Grid {
    origin: DVec2,
    pub step: f64,
    size: [usize; 2],
    /// Row by row from the south. NaN is a gap.
    pub heights: Vec<f32>,
}

impl Grid {
    /// A grid that covers `bounds`, with the `height` of each point. It need show nothing under `grain` metres.
    pub fn new(bounds: Bounds, grain: f64, height: &(dyn Fn(DVec2) -> f64 + Sync)) -> Self {
        let step = FINEST_STEP
            .max(grain)
            .max((bounds.size().element_product() / MOST_POINTS).sqrt());
        let bounds = bounds.grown(step);
        let mut grid = Self {
            origin: bounds.min,
            step,
            size: ((bounds.size() / step).ceil() + 1.0).as_usizevec2().into(),
            heights: Vec::new(),
        };
        let [columns, rows] = grid.size;
        let row = |row: usize| {
            let points = row * columns..(row + 1) * columns;
            Vec::from_iter(points.map(|index| height(grid.place(index)) as f32))
        };
        grid.heights = parallel::map(0..rows, row).concat();
        grid
    }

    pub fn place(&self, index: usize) -> DVec2 {
        let [columns, _] = self.size;
        self.origin + DVec2::new((index % columns) as f64, (index / columns) as f64) * self.step
    }

    /// The column and row nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: DVec2) -> [usize; 2] {
        let steps = (point - self.origin) / self.step + 0.5;
        let along = |axis: usize| (steps[axis] as usize).min(self.size[axis] - 1);
        [along(0), along(1)]
    }

    #[inline]
    pub fn index(&self, [column, row]: [usize; 2]) -> usize {
        row * self.size[0] + column
    }

    /// A Catmull-Rom surface, which has no creases and keeps a plane flat.
    pub fn height(&self, point: DVec2) -> f64 {
        let steps = (point - self.origin) / self.step;
        let (whole, t) = (steps.floor(), steps - steps.floor());
        let weights = [
            ((2.0 - t) * t - 1.0) * t / 2.0,
            ((3.0 * t - 5.0) * t * t + 2.0) / 2.0,
            ((4.0 - 3.0 * t) * t + 1.0) * t / 2.0,
            (t - 1.0) * t * t / 2.0,
        ];
        let at = |axis: usize, shift: usize| {
            ((whole[axis] + shift as f64 - 1.0) as usize).min(self.size[axis] - 1)
        };
        let mut sum = 0.0;
        for row in 0..4 {
            for column in 0..4 {
                let height = self.heights[self.index([at(0, column), at(1, row)])];
                sum += f64::from(height) * weights[column].x * weights[row].y;
            }
        }
        sum
    }

    /// Fills the gaps as a soap film would. A grid of half the size is filled first, and gives the
    /// start from which a few relaxations are enough. With no height at all, every one becomes 0.
    pub fn fill(&mut self) {
        let gaps = Vec::from_iter((0..self.heights.len()).filter(|&at| self.heights[at].is_nan()));
        if gaps.is_empty() {
            return;
        } else if gaps.len() == self.heights.len() {
            return self.heights.fill(0.0);
        }
        let mut coarse = Self {
            origin: self.origin + self.step / 2.0,
            step: 2.0 * self.step,
            size: self.size.map(|count| count.div_ceil(2)),
            heights: Vec::new(),
        };
        let known = self.heights.iter().enumerate().filter(|(_, z)| !z.is_nan());
        coarse.set_means(known.map(|(at, &z)| self.place(at).extend(z.into())));
        coarse.fill();
        for &gap in &gaps {
            self.heights[gap] = coarse.height(self.place(gap)) as f32;
        }
        (0..RELAXATIONS).for_each(|_| self.relax(gaps.iter().copied()));
    }

    /// Gives each point the mean height of the `samples` nearest to it. One with none is a gap.
    pub fn set_means(&mut self, samples: impl Iterator<Item = glam::DVec3>) {
        let mut sums = vec![(0.0, 0.0); self.size[0] * self.size[1]];
        for sample in samples {
            let (sum, count) = &mut sums[self.index(self.nearest(sample.truncate()))];
            *sum += sample.z;
            *count += 1.0;
        }
        self.heights = Vec::from_iter(sums.into_iter().map(|(sum, count)| (sum / count) as f32));
    }

    /// Sets each of `points` to the mean of its four neighbours.
    pub fn relax(&mut self, points: impl Iterator<Item = usize>) {
        let [columns, rows] = self.size;
        for at in points {
            let (column, row) = (at % columns, at / columns);
            let around = [
                [column.saturating_sub(1), row],
                [(column + 1).min(columns - 1), row],
                [column, row.saturating_sub(1)],
                [column, (row + 1).min(rows - 1)],
            ];
            let around = around.map(|point| self.heights[self.index(point)]);
            self.heights[at] = around.iter().sum::<f32>() / 4.0;
        }
    }
}
