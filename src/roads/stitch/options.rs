use glam::DVec2;

use super::error::require;
use super::{JoinRules, Shares, StitchError};

/// The most columns, and the most rows.
pub const MAX_TILES_A_SIDE: usize = 64;

/// The most windows that may be tried for one tile or region.
pub const MAX_TRIES: usize = 256;

/// Every tried window's seams are kept while the best are chosen, so their number is limited.
const MAX_WINDOWS: usize = 1 << 18;

/// No city is wider than this many metres; a larger number is a slip.
const MAX_SIZE: f64 = 100_000.0;

/// Under this many metres, links would run along the seam and through each other's ends.
const MIN_GAP: f64 = 2.0;

/// No link is longer, and no end further from its seam, than this many metres.
const MAX_LINK: f64 = 2_000.0;

/// How a source's tiles are placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Scattered, each from a window of its own.
    #[default]
    Random,
    /// Side by side and from one window, so that its streets run on unbroken.
    Grouped,
}

skelbook_core::name_variants!(Placement {
    Random: "random",
    Grouped: "grouped",
});

/// How the new city is cut into tiles, and where they come from. Lengths are in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TileOptions {
    /// The city's width and height. It is centred on the origin.
    pub size: DVec2,
    /// Tiles from west to east.
    pub columns: usize,
    /// Tiles from south to north.
    pub rows: usize,
    /// How many tiles each source gives.
    pub shares: Shares,
    /// Where they go.
    pub placement: Placement,
    /// How far from a source's middle a window may reach, along each axis. `None` is anywhere.
    pub range: Option<f64>,
    /// The fewest distinct road points that a tile may have.
    pub min_nodes: usize,
    /// The width of the strip that is cleared along a seam, to give the links room.
    pub gap: f64,
    /// How many windows to try for each tile or region. 1 is blind choice.
    pub tries: usize,
}

impl Default for TileOptions {
    fn default() -> Self {
        Self {
            size: DVec2::splat(1400.0),
            columns: 4,
            rows: 4,
            shares: Shares::Even,
            placement: Placement::Random,
            range: Some(2500.0),
            min_nodes: 20,
            gap: 30.0,
            tries: 48,
        }
    }
}

impl TileOptions {
    pub(super) fn tile_size(&self) -> DVec2 {
        self.size / DVec2::new(self.columns as f64, self.rows as f64)
    }

    pub(super) fn check(&self) -> Result<(), StitchError> {
        let (DVec2 { x, y }, gap, tries) = (self.size, self.gap, self.tries);
        let (columns, rows, sides) = (self.columns, self.rows, 1..=MAX_TILES_A_SIDE);
        require([x, y].iter().all(|&s| s > 0.0 && s <= MAX_SIZE), || {
            format!("expected a city over 0 and up to {MAX_SIZE} m a side, found {x} × {y}")
        })?;
        require(sides.contains(&columns) && sides.contains(&rows), || {
            format!("expected 1 to {MAX_TILES_A_SIDE} columns and rows, found {columns} × {rows}")
        })?;
        require(gap >= MIN_GAP, || {
            format!("expected a gap at the seams of {MIN_GAP} m or more, found {gap}")
        })?;
        let side = self.tile_size().min_element();
        require(side >= 2.0 * gap, || {
            format!(
                "a tile {side:.1} m across must be at least twice the gap of {gap} m at its seams; \
                 use fewer tiles, a larger city or a narrower gap"
            )
        })?;
        require(self.range.is_none_or(|range| range > 0.0), || {
            "expected a range of more than 0 m".into()
        })?;
        let most = MAX_TRIES.min(MAX_WINDOWS / (columns * rows));
        require((1..=most).contains(&tries), || {
            format!("expected 1 to {most} tries for {columns} × {rows} tiles, found {tries}")
        })
    }
}

/// Which loose ends are joined. Lengths are in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkOptions {
    /// The greatest distance of an end from its seam.
    pub reach: f64,
    /// The longest link.
    pub max_length: f64,
    /// The most links to one end.
    pub per_end: usize,
    /// Which classes may join which.
    pub joins: JoinRules,
    /// Whether links bend into their roads where there is room, or are all straight.
    pub smooth: bool,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self {
            reach: 40.0,
            max_length: 80.0,
            per_end: 2,
            joins: JoinRules::default(),
            smooth: true,
        }
    }
}

impl LinkOptions {
    pub(super) fn check(&self, gap: f64) -> Result<(), StitchError> {
        let (reach, length, cut) = (self.reach, self.max_length, gap / 2.0);
        require((cut..=MAX_LINK).contains(&reach), || {
            format!(
                "roads are cut {cut} m from a seam, so expected a reach from {cut} to {MAX_LINK} m, \
                 found {reach}"
            )
        })?;
        require((0.0..=MAX_LINK).contains(&length), || {
            format!("expected a longest link from 0 to {MAX_LINK} m, found {length}")
        })?;
        require(self.per_end > 0, || {
            "expected at least 1 link to an end, found 0".into()
        })
    }
}
