//! What is built on blocks.

mod atlas;
mod inset;
pub mod road_mesh;

pub use atlas::{Atlas, LiveInsets, Patch};
pub use inset::{Inset, InsetError, Insetter, inset_blocks};
