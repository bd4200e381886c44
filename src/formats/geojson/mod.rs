//! GeoJSON, as one document or as a sequence of them.

mod antimeridian;
pub(super) mod esri;
mod geometry;
mod plain;
mod position;
mod read;
mod write;

pub(crate) use antimeridian::{cut_at_antimeridian, cut_lines};
pub(crate) use geometry::{JsonGeometry, shape_json};
pub(super) use read::read;
pub(crate) use write::GeoJsonWriter;

/// The version in the `skelbook` member of what is written here.
const VERSION: u64 = 1;
