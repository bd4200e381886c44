//! An interactive debug sketchbook over a straight-skeleton core.

pub mod formats;
pub mod geometry;
pub mod skeleton;
pub mod roads;

pub use glam::{DVec2, DVec3};
