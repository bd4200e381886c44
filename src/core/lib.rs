#![doc = include_str!("README.md")]
#![warn(missing_docs, missing_debug_implementations, unnameable_types)]

pub mod geometry;
pub mod skeleton;

pub use geo_types;
pub use glam::{DVec2, DVec3};

/// What the `skelbook` package shares with this one. It is no part of the API and may change in
/// any release, which is why `skelbook` asks for one exact version.
#[doc(hidden)]
pub mod internal {
    pub use crate::geometry::internal::*;
    pub use crate::skeleton::internal::*;
}
