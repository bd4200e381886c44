//! What is built on blocks: [`Lots`], then [`Buildings`], [`trees`] and the rest of a [`Model`].
//!
//! ```
//! use skelbook::city::{BuildingOptions, Buildings, LotOptions, Lots, Model};
//! use skelbook::roads::{NetworkGenerator, Pattern, Widths};
//!
//! let network = NetworkGenerator::new(Pattern::Grid, 60).generate(1);
//! let lots = Lots::new(&network, &Widths::default(), &LotOptions::default(), &|_| {})?;
//! let buildings = Buildings::new(&lots, &network, &[], &BuildingOptions::default())?;
//! assert!((1..=lots.count()).contains(&buildings.list.len()));
//!
//! let model = Model::new(lots.bounds.centre(), vec![buildings.group]);
//! assert!(model.groups[0].triangle_count() > 0);
//! # Ok::<(), skelbook::city::CityError>(())
//! ```

mod atlas;
mod buildings;
mod clip;
mod error;
mod ground;
mod inset;
mod lots;
mod materials;
pub(crate) mod model;
mod noise;
pub(crate) mod progress;
mod relief;
pub mod road_mesh;
mod segment_grid;
mod streets;
mod terrain;
mod trees;

pub use atlas::{Atlas, LiveInsets, Patch};
pub use buildings::{Building, BuildingKind, BuildingOptions, Buildings, Prefab, RoofKind};
pub(crate) use buildings::{Footprint, Setting};
pub use error::{CityError, InsetError};
pub use ground::{GroundOptions, MAX_CITY_SIDE, ground, pavements};
pub(crate) use ground::{check_size, flat_ground, pavements_with_progress};
pub use inset::{Inset, Insetter, inset_blocks};
pub(crate) use lots::{Cover, LiveLots, edges};
pub use lots::{Front, LandUse, LotOptions, Lots, Method, Parcel, Site};
pub use model::{Group, Model, Picture};
pub(crate) use relief::Relief;
pub use streets::streets;
pub(crate) use streets::streets_with_progress;
pub(crate) use terrain::Terrain;
pub(crate) use trees::trees_with_progress;
pub use trees::{MAX_TREES, trees};

/// The most lots that the roads may have room for, at the least width.
pub const MAX_LOTS: usize = 10_000_000;

/// The most lots that a city in 3D may have.
pub const MAX_BUILDINGS: usize = 1_000_000;
