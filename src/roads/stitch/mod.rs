//! A new city made of tiles cut from real ones.
//!
//! A [`Mosaic`] chooses a window of a [`SourceCity`] for each tile and cuts the roads at the seams.
//! [`Mosaic::link`] then joins the loose ends. [`stitch`] does both.
//!
//! ```
//! use skelbook::roads::stitch::{LinkOptions, SourceCity, TileOptions, stitch};
//! use skelbook::roads::{NetworkGenerator, Pattern};
//!
//! let town = |pattern| NetworkGenerator::new(pattern, 3000).generate(1);
//! let grid = SourceCity::new("grid", &town(Pattern::Grid))?;
//! let organic = SourceCity::new("organic", &town(Pattern::Organic))?;
//! let city = stitch(&[&grid, &organic], &TileOptions::default(), &LinkOptions::default(), 7)?;
//! assert!(city.joined_share() > 0.5 && city.connected_share > 0.5);
//! # Ok::<(), skelbook::roads::stitch::StitchError>(())
//! ```

mod curve;
mod cut;
mod error;
mod grid;
mod joins;
mod links;
mod matching;
mod mosaic;
mod options;
mod shares;
mod source;
mod windows;

pub use error::StitchError;
pub use joins::JoinRules;
pub use links::{Link, LooseEnd, Stitched};
pub use mosaic::{Mosaic, Tile};
pub use options::{LinkOptions, MAX_TILES_A_SIDE, MAX_TRIES, Placement, TileOptions};
pub use shares::Shares;
pub use source::SourceCity;

/// Lays tiles from `sources` and joins them. The result depends on nothing but the arguments.
pub fn stitch(
    sources: &[&SourceCity],
    tiles: &TileOptions,
    links: &LinkOptions,
    seed: u64,
) -> Result<Stitched, StitchError> {
    Mosaic::new(sources, tiles, &links.joins, seed)?.link(links)
}
