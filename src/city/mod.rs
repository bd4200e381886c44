//! What is built on blocks: [`Lots`], then [`Buildings`], [`trees`] and the rest of a [`Model`].

mod atlas;
mod buildings;
mod finishes;
mod ground;
mod inset;
mod lots;
pub(crate) mod model;
mod noise;
pub mod road_mesh;
mod segment_grid;
mod streets;
mod trees;

pub use atlas::{Atlas, LiveInsets, Patch};
pub use buildings::{
    Building, BuildingKind, BuildingOptions, Buildings, MAX_BUILDINGS, Prefab, RoofKind,
};
pub use ground::{GroundOptions, MAX_CITY_SIDE, ground, pavements};
pub use inset::{Inset, InsetError, Insetter, inset_blocks};
pub use lots::{Front, LandUse, LotError, LotOptions, Lots, MAX_LOTS, Method, Parcel, Site};
pub use model::{Group, Model, Picture};
pub use streets::streets;
pub use trees::{MAX_TREES, trees};
