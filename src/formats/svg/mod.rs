//! SVG: filled paths as shapes, and exports that open again exactly.

mod census;
mod embedded;
mod flatten;
mod numbers;
mod plain;
mod read;
mod write;

pub(crate) use embedded::embed_shapes;
pub(super) use read::read;
pub(crate) use write::{SvgStyle, SvgWriter};

/// Marks a sketch as SVG, whose units are pixels and not those of the world.
pub(crate) const PICTURE_CLASS: &str = "skelbook-picture";
