//! CSV with one row for each vertex.

mod read;
mod write;

pub(super) use read::{X_NAMES, Y_NAMES, read, sheet_of_points};
pub(crate) use write::{VERSION, VERSION_COLUMN, numbered_vertices};
pub use write::{VERTEX_COLUMNS, shape_csv, vertex_csv, vertex_rows};
