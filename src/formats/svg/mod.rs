//! SVG: filled paths as shapes, and exports that open again exactly.

mod embedded;
mod read;

pub use embedded::embed_shapes;
pub(super) use read::read;
