//! The tiles of the new city, and the regions that they form.

use glam::DVec2;
use skelbook_core::internal::{Dice, box_of};

use super::TileOptions;
use crate::geometry::Bounds;

/// West, east, south and north. A side's axis is `side / 2`, and `side ^ 1` faces it.
pub(super) const SIDES: std::ops::Range<usize> = 0..4;

/// Tiles that are cut from one window, and so have no seams between them.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub source: usize,
    pub tiles: Vec<usize>,
}

/// Tiles are numbered row by row from the south-west.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    counts: [usize; 2],
    pub tile_size: DVec2,
    pub bounds: Bounds,
    pub gap: f64,
    pub regions: Vec<Region>,
    pub region_of: Vec<usize>,
}

impl Grid {
    fn new(options: &TileOptions, regions: Vec<Region>) -> Self {
        let mut region_of = vec![0; options.columns * options.rows];
        for (index, region) in regions.iter().enumerate() {
            (region.tiles.iter()).for_each(|&tile| region_of[tile] = index);
        }
        Self {
            counts: [options.columns, options.rows],
            tile_size: options.tile_size(),
            bounds: box_of([options.size / -2.0, options.size / 2.0]),
            gap: options.gap,
            regions,
            region_of,
        }
    }

    /// A region for each tile, with the sources shuffled.
    pub fn scattered(options: &TileOptions, counts: &[usize], seed: u64) -> Self {
        let mut sources: Vec<usize> = (counts.iter().enumerate())
            .flat_map(|(source, &count)| std::iter::repeat_n(source, count))
            .collect();
        let mut dice = Dice::new("stitch tiles", seed);
        for last in (1..sources.len()).rev() {
            sources.swap(last, dice.below(last + 1));
        }
        let regions = (0..).zip(sources).map(|(tile, source)| Region {
            source,
            tiles: vec![tile],
        });
        Self::new(options, regions.collect())
    }

    /// A region for each source. They are dealt along a path that ploughs to and fro through the
    /// columns or the rows, so each is in one piece.
    pub fn grouped(options: &TileOptions, counts: &[usize], by_columns: bool) -> Self {
        let (columns, rows) = (options.columns, options.rows);
        let furrow = if by_columns { rows } else { columns };
        let mut path = (0..columns * rows).map(|step| {
            let (lane, along) = (step / furrow, step % furrow);
            let along = [along, furrow - 1 - along][lane % 2];
            match by_columns {
                true => along * columns + lane,
                false => lane * columns + along,
            }
        });
        let regions = counts.iter().enumerate().map(|(source, &count)| Region {
            source,
            tiles: path.by_ref().take(count).collect(),
        });
        let regions = regions.filter(|region| !region.tiles.is_empty());
        Self::new(options, regions.collect())
    }

    fn cell(&self, tile: usize) -> [usize; 2] {
        [tile % self.counts[0], tile / self.counts[0]]
    }

    fn cell_at(&self, point: DVec2) -> [usize; 2] {
        let cell = (point - self.bounds.min) / self.tile_size;
        [0, 1].map(|axis| (cell[axis] as usize).min(self.counts[axis] - 1))
    }

    /// The tile that holds `point`, or the nearest.
    pub fn tile_at(&self, point: DVec2) -> usize {
        let [column, row] = self.cell_at(point);
        row * self.counts[0] + column
    }

    /// The tiles that `window` reaches into.
    pub fn tiles_in(&self, window: Bounds) -> impl Iterator<Item = usize> + '_ {
        let ([west, south], [east, north]) = (self.cell_at(window.min), self.cell_at(window.max));
        (south..=north).flat_map(move |row| (west..=east).map(move |at| row * self.counts[0] + at))
    }

    /// Neighbours share their borders to the last bit.
    pub fn tile_bounds(&self, tile: usize) -> Bounds {
        let cell = DVec2::from(self.cell(tile).map(|at| at as f64));
        let counts = DVec2::from(self.counts.map(|count| count as f64));
        let corner = |cell: DVec2| self.bounds.min + self.bounds.size() * cell / counts;
        box_of([corner(cell), corner(cell + 1.0)])
    }

    /// The tile beyond `side`, if that side is a seam.
    pub fn across_seam(&self, tile: usize, side: usize) -> Option<usize> {
        let (mut cell, axis) = (self.cell(tile), side / 2);
        cell[axis] = (cell[axis].checked_add_signed([-1, 1][side % 2]))
            .filter(|&at| at < self.counts[axis])?;
        let other = cell[1] * self.counts[0] + cell[0];
        (self.region_of[other] != self.region_of[tile]).then_some(other)
    }

    /// The part of a tile that keeps its roads: all but half the gap along each seam.
    pub fn kept(&self, tile: usize) -> Bounds {
        let Bounds { mut min, mut max } = self.tile_bounds(tile);
        for side in SIDES.filter(|&side| self.across_seam(tile, side).is_some()) {
            match side % 2 {
                0 => min[side / 2] += self.gap / 2.0,
                _ => max[side / 2] -= self.gap / 2.0,
            }
        }
        Bounds { min, max }
    }

    /// Whether a tile of another region is within `reach` of `point`.
    pub fn is_near_seam(&self, point: DVec2, reach: f64) -> bool {
        let own = self.region_of[self.tile_at(point)];
        let around = box_of([point; 2]).grown(reach);
        self.tiles_in(around).any(|tile| {
            let Bounds { min, max } = self.tile_bounds(tile);
            self.region_of[tile] != own && point.clamp(min, max).distance(point) <= reach
        })
    }
}

/// `bounds` moved by `shift`.
pub(super) fn moved(bounds: Bounds, shift: DVec2) -> Bounds {
    let [min, max] = [bounds.min + shift, bounds.max + shift];
    Bounds { min, max }
}
