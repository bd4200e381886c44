//! Gives each body of water one level, and brings the land round it to that level.

use glam::DVec2;

use super::grid::Grid;
use crate::city::edges;
use crate::city::noise::smoothstep;
use crate::city::segment_grid::steps;
use crate::geometry::{Bounds, Polygon};

/// The shore stands this many metres above its water.
const BANK: f64 = 0.5;

/// Water lies as low as all but this share of its shore, so that one bad height cannot drain it.
const LOW_SHORE: f64 = 0.1;

/// Shapes the land for up to `reach` metres round `water`, less round a pond. Returns its level.
pub(super) fn settle(grid: &mut Grid, water: &Polygon, reach: f64) -> f64 {
    let shore = Vec::from_iter(edges(water).flat_map(|edge| steps(edge, grid.step / 2.0)));
    let mut heights = Vec::from_iter(shore.iter().map(|&at| grid.height(at)));
    heights.sort_by(f64::total_cmp);
    let level = heights[(LOW_SHORE * heights.len() as f64) as usize];

    let reach = reach.min(2.0 * water.area().sqrt()).max(2.0 * grid.step);
    let bounds = Bounds::around(shore.iter().copied()).expect("water has a shore");
    let mut window = Window::new(grid, bounds.grown(reach + grid.step));
    window.measure(&shore);
    window.flood(water);
    for (index, distance) in window.distances() {
        // The grid is level for a step beyond the shore, or the shore itself would not be.
        let kept = smoothstep((distance - grid.step) / reach);
        let (height, bank) = (&mut grid.heights[index], level + BANK);
        *height = (bank + (f64::from(*height) - bank) * kept) as f32;
    }
    level
}

/// Part of a grid.
struct Window {
    columns: usize,
    step: f64,
    points: Vec<Point>,
}

#[derive(Clone, Copy)]
struct Point {
    /// Its index in the grid.
    index: usize,
    place: DVec2,
    /// The nearest water that is known so far.
    water: DVec2,
}

impl Point {
    fn offer(&mut self, water: DVec2) {
        if self.place.distance_squared(water) < self.place.distance_squared(self.water) {
            self.water = water;
        }
    }
}

impl Window {
    fn new(grid: &Grid, bounds: Bounds) -> Self {
        let [first, last] = [bounds.min, bounds.max].map(|corner| grid.nearest(corner));
        let row = |row| (first[0]..=last[0]).map(move |column| grid.index([column, row]));
        let point = |index| Point {
            index,
            place: grid.place(index),
            water: DVec2::INFINITY,
        };
        Self {
            columns: last[0] - first[0] + 1,
            step: grid.step,
            points: (first[1]..=last[1]).flat_map(row).map(point).collect(),
        }
    }

    /// Hands the nearest point of the shore from neighbour to neighbour, in one pass each way.
    fn measure(&mut self, shore: &[DVec2]) {
        let (columns, count) = (self.columns, self.points.len());
        for &place in shore {
            let steps = ((place - self.points[0].place) / self.step)
                .round()
                .as_usizevec2();
            let at = steps.y * columns + steps.x.min(columns - 1);
            self.points[at.min(count - 1)].offer(place);
        }
        for _ in 0..2 {
            for at in 0..count {
                for back in [1, columns - 1, columns, columns + 1] {
                    let water = self.points[at.saturating_sub(back)].water;
                    self.points[at].offer(water);
                }
            }
            self.points.reverse();
        }
    }

    /// Marks the points within `water`, row by row.
    fn flood(&mut self, water: &Polygon) {
        let origin = self.points[0].place;
        let mut crossings = vec![Vec::new(); self.points.len() / self.columns];
        for ends in edges(water) {
            let [a, b] = ends.map(|end| (end - origin) / self.step);
            let last = (a.y.max(b.y).ceil() as usize).min(crossings.len());
            let rows = crossings[..last].iter_mut().enumerate();
            for (row, crossings) in rows.skip(a.y.min(b.y).ceil() as usize) {
                crossings.push(a.x + (b.x - a.x) * (row as f64 - a.y) / (b.y - a.y));
            }
        }
        for (row, mut crossings) in self.points.chunks_mut(self.columns).zip(crossings) {
            crossings.sort_by(f64::total_cmp);
            for span in crossings.as_chunks::<2>().0 {
                let [from, to] = span.map(|x| (x.ceil() as usize).min(row.len()));
                row[from..to]
                    .iter_mut()
                    .for_each(|point| point.water = point.place);
            }
        }
    }

    /// Each point's index in the grid, and its distance from the water.
    fn distances(self) -> impl Iterator<Item = (usize, f64)> {
        (self.points.into_iter()).map(|point| (point.index, point.place.distance(point.water)))
    }
}
