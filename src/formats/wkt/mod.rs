//! Well-known text.

mod read;
mod write;

pub(crate) use read::{parse_geometry, read, starts_geometry};
pub(crate) use write::{lines_wkt, multipolygon_wkt};
pub use write::{polygon_wkt, to_wkt};
