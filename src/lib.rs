//! An interactive debug sketchbook over a straight-skeleton core.

#[cfg(feature = "app")]
mod app;
pub mod city;
pub mod cli;
pub mod formats;
pub mod geometry;
pub mod roads;
pub mod scene;
pub mod skeleton;
pub mod sketch;

pub use glam::{DVec2, DVec3};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
