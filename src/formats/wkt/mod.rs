//! Well-known text.

mod read;
mod write;

pub(crate) use read::{parse_geometry, read, starts_geometry};
pub use write::shape_wkt;
pub(crate) use write::{line_wkt, lines_wkt, multipolygon_wkt, polygon_wkt, polygon_wkt_with};
