//! SVG: filled paths as shapes, and exports that open again exactly.

mod cost;
mod css;
mod embedded;
mod flatten;
mod numbers;
mod path_data;
mod plain;
mod read;
mod write;

pub(crate) use embedded::embed_shapes;
pub(super) use read::read;
pub(crate) use write::{SvgStyle, SvgWriter};

/// Marks a sketch as SVG, whose units are pixels and not those of the world.
pub(crate) const PICTURE_CLASS: &str = "skelbook-picture";
pub(super) use path_data::{read_path_data, starts_path_data};
