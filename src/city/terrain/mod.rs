//! The natural ground under a city, before its roads are cut into it.

mod grid;
mod valleys;

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::Cover;
use super::noise::{NO_PERIOD, value_noise};
use super::segment_grid::steps;
use crate::geometry::Bounds;
use crate::roads::{Level, Network, Road};
use crate::{parallel, sort};
use grid::Grid;

/// Each layer of hills: its width as a share of the scale, and its share of the height.
const OCTAVES: [(f64, f64); 3] = [(1.0, 0.74), (0.47, 0.21), (0.21, 0.05)];

/// Each layer is turned by this, so that no valleys line up with the axes or with each other.
const TWIST: DVec2 = DVec2::new(0.8, 0.6);

/// Made-up hills are smooth, so their grid may be this many metres coarse, which still shows a pond.
const HILL_GRAIN: f64 = 20.0;

/// Made-up hills fall towards water over this share of their scale.
const VALLEY: f64 = 0.7;

/// A road gets a point wherever it would otherwise miss the ground by this many metres.
const MOST_MISS: f64 = 0.08;

/// But its points stay between these many metres apart.
const SHORTEST_RUN: f64 = 8.0;
const LONGEST_RUN: f64 = 48.0;

#[derive(Debug)]
pub(crate) struct Terrain {
    grid: Grid,
    cover: Arc<Cover>,
    /// That of each of the cover's waters.
    levels: Vec<f64>,
    /// Whether the roads made the ground, and so need not be moved onto it.
    pub(super) is_from_roads: bool,
}

impl Terrain {
    /// Hills of up to `height` that are about `scale` across.
    pub fn hills(bounds: Bounds, cover: Arc<Cover>, height: f64, scale: f64, seed: u64) -> Self {
        let grid = Grid::new(bounds, HILL_GRAIN.min(scale / 25.0), &|place| {
            let (mut sum, mut at) = (0.0, (place - bounds.centre()) / scale);
            for (layer, (width, share)) in (0..).zip(OCTAVES) {
                at = TWIST.rotate(at) + 0.37;
                sum += share
                    * value_noise(
                        at / width,
                        NO_PERIOD,
                        seed.wrapping_mul(3).wrapping_add(layer),
                    );
            }
            height * sum
        });
        Self::new(grid, cover, VALLEY * scale)
    }

    /// A smooth surface through the roads that are on the ground.
    pub fn through_roads(bounds: Bounds, cover: Arc<Cover>, network: &Network) -> Self {
        let mut grid = Grid::new(bounds, 0.0, &|_| 0.0);
        let step = grid.step / 2.0;
        let on_ground = network
            .roads
            .iter()
            .filter(|road| road.level == Level::Ground);
        let segments = on_ground.flat_map(|road| road.points.array_windows());
        grid.set_means(segments.flat_map(|&ends| along(ends, step)));
        grid.fill();
        // The film is creased along each road.
        (0..2).for_each(|_| grid.relax(0..grid.heights.len()));
        Self {
            is_from_roads: true,
            ..Self::new(grid, cover, 0.0)
        }
    }

    /// The ground that `height` gives. Where that is NaN it is made up, but only under water or
    /// where it is not `needed`. The error is a place where it is.
    pub fn surveyed(
        bounds: Bounds,
        cover: Arc<Cover>,
        height: &(dyn Fn(DVec2) -> f64 + Sync),
        needed: &dyn Fn(DVec2) -> bool,
    ) -> Result<Self, DVec2> {
        let mut grid = Grid::new(bounds, 0.0, height);
        let gaps = (0..grid.heights.len()).filter(|&at| grid.heights[at].is_nan());
        let is_wet = |place| cover.is_near_water(place, 2.0 * grid.step);
        if let Some(hole) = (gaps.map(|at| grid.place(at))).find(|&at| needed(at) && !is_wet(at)) {
            return Err(hole);
        }
        grid.fill();
        Ok(Self::new(grid, cover, 0.0))
    }

    fn new(mut grid: Grid, cover: Arc<Cover>, valley: f64) -> Self {
        // A pond takes its level from the valley that its river has made.
        let mut waters = Vec::from_iter(
            cover
                .waters()
                .map(|water| (water, water.area()))
                .enumerate(),
        );
        sort::by_number(&mut waters, |(_, (_, area))| -area);
        let mut levels = vec![0.0; waters.len()];
        for (index, (water, _)) in waters {
            levels[index] = valleys::settle(&mut grid, water, valley);
        }
        Self {
            grid,
            cover,
            levels,
            is_from_roads: false,
        }
    }

    pub fn height(&self, point: DVec2) -> f64 {
        self.grid.height(point)
    }

    /// About how much the ground rises for each metre at `point`.
    pub fn slope(&self, point: DVec2) -> f64 {
        let Grid { heights, step, .. } = &self.grid;
        let at = |shift: DVec2| {
            f64::from(heights[self.grid.index(self.grid.nearest(point + shift * *step))])
        };
        DVec2::new(
            at(DVec2::X) - at(DVec2::NEG_X),
            at(DVec2::Y) - at(DVec2::NEG_Y),
        )
        .length()
            / (2.0 * step)
    }

    /// The lowest and the highest ground in `window`.
    pub fn range(&self, window: Bounds) -> [f64; 2] {
        let [first, last] = [window.min, window.max].map(|corner| self.grid.nearest(corner));
        let row = |row| {
            &self.grid.heights[self.grid.index([first[0], row])..=self.grid.index([last[0], row])]
        };
        let heights = (first[1]..=last[1]).flat_map(row).map(|&z| f64::from(z));
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], z| {
            [low.min(z), high.max(z)]
        })
    }

    /// The level of the water that `point` is in, if it is in any.
    pub fn water_level(&self, point: DVec2) -> Option<f64> {
        Some(self.levels[self.cover.water_at(point)?])
    }

    /// `network` with its points on the ground, and enough of them to follow it.
    pub(super) fn draped(&self, network: &Network) -> Network {
        let drape = |road: &Road| {
            let keeps_heights = self.is_from_roads && road.level == Level::Ground;
            let lay = |point: DVec3| match keeps_heights {
                true => point,
                false => point.with_z(self.height(point.truncate())),
            };
            if road.level != Level::Ground {
                return road.along(road.points.iter().copied().map(lay).collect());
            }
            let runs = (road.points.array_windows()).flat_map(|&ends| along(ends, LONGEST_RUN));
            let mut points = Vec::new();
            for point in runs.chain(road.points.last().copied()) {
                go_to(lay(point), &mut points, &lay);
            }
            road.along(points)
        };
        Network {
            roads: parallel::map(&network.roads, drape),
        }
    }
}

/// Points from the first end up to the second, at most `step` apart in plan.
fn along([from, to]: [DVec3; 2], step: f64) -> impl Iterator<Item = DVec3> {
    let ends = [from, to].map(DVec3::truncate);
    let rise = (to.z - from.z) / ends[0].distance(ends[1]).max(f64::MIN_POSITIVE);
    steps(ends, step).map(move |at| at.extend(from.z + rise * at.distance(ends[0])))
}

/// Adds `end` to `points`, halving the way there for as long as it strays from where `lay` puts it.
fn go_to(end: DVec3, points: &mut Vec<DVec3>, lay: &dyn Fn(DVec3) -> DVec3) {
    if let Some(&start) = points.last()
        && start.truncate().distance(end.truncate()) > SHORTEST_RUN
        && let (straight, middle) = (start.midpoint(end), lay(start.midpoint(end)))
        && (middle.z - straight.z).abs() > MOST_MISS
    {
        go_to(middle, points, lay);
        return go_to(end, points, lay);
    }
    points.push(end);
}
