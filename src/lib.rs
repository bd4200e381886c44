//! An interactive debug sketchbook over a straight-skeleton core.

pub mod city;
pub mod formats;
pub mod geometry;
pub mod roads;
pub mod skeleton;

pub use glam::{DVec2, DVec3};
