//! SVG: filled paths as shapes, and exports that open again exactly.

mod embedded;
mod flatten;
mod read;
mod write;

pub(crate) use embedded::embed_shapes;
pub(super) use read::read;
pub(crate) use write::{SvgStyle, SvgWriter};
