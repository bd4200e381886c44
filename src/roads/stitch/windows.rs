//! Draws the windows that a region may be cut from.

use glam::DVec2;
use skelbook_core::internal::Dice;

use super::grid::{Grid, moved};
use super::{SourceCity, StitchError, TileOptions};
use crate::geometry::Bounds;

/// Random windows that may be thrown away for each one wanted.
const MISSES_PER_TRY: usize = 24;

/// When chance finds no window, a lattice of this many steps each way is searched before giving up.
const LATTICE_STEPS: usize = 96;

/// From one to `options.tries` shifts, each of which takes the region to a window of `source` that
/// has enough nodes. The first does not depend on how many are tried.
pub(super) fn draw(
    source: &SourceCity,
    grid: &Grid,
    region: usize,
    options: &TileOptions,
    seed: u64,
) -> Result<Vec<DVec2>, StitchError> {
    let tiles = &grid.regions[region].tiles;
    let corners = tiles.iter().map(|&tile| grid.tile_bounds(tile));
    let needed = Bounds::around(corners.flat_map(|tile| [tile.min, tile.max]));
    let (needed, offered) = (needed.unwrap_or(grid.bounds), source.within(options.range));
    let play = offered.size() - needed.size();
    if play.min_element() < 0.0 {
        return Err(StitchError::TooSmall {
            city: source.name().into(),
            offered: offered.size().max(DVec2::ZERO),
            needed: needed.size(),
        });
    }
    let shift_at = |share: DVec2| offered.min - needed.min + play * share;
    let kept: Vec<Bounds> = tiles.iter().map(|&tile| grid.kept(tile)).collect();
    let wanted = options.min_nodes;
    // The nodes in the emptiest tile, or `None` if they are under `floor`.
    let fewest = |shift: DVec2, floor: usize| {
        kept.iter().try_fold(wanted, |least, &tile| {
            Some(source.nodes_in(moved(tile, shift), least)).filter(|&nodes| nodes >= floor)
        })
    };

    let mut dice = Dice::new(&format!("stitch window {region}"), seed);
    let mut by_chance = |count: usize| -> Vec<DVec2> {
        (0..count * MISSES_PER_TRY)
            .map(|_| shift_at(DVec2::new(dice.unit(), dice.unit())))
            .filter(|&shift| fewest(shift, wanted).is_some())
            .take(count)
            .collect()
    };
    let mut shifts = by_chance(1);
    if shifts.is_empty() {
        let (side, mut best) = (LATTICE_STEPS + 1, 0);
        // A stride that shares no factor with the lattice visits all of it, in a scattered order.
        let start = Dice::new(&format!("stitch lattice {region}"), seed).below(side * side);
        let mut lattice = (0..side * side).map(|step| {
            let at = (start + step * 5815) % (side * side);
            shift_at(DVec2::new((at % side) as f64, (at / side) as f64) / LATTICE_STEPS as f64)
        });
        let found = lattice.find(|&shift| {
            best = fewest(shift, best).unwrap_or(best);
            best == wanted
        });
        shifts.push(found.ok_or_else(|| StitchError::TooSparse {
            city: source.name().into(),
            wanted,
            best,
        })?);
    }
    shifts.extend(by_chance(options.tries - 1));
    Ok(shifts)
}
