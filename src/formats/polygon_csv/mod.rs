//! CSV with one row for each vertex.

mod groups;
mod read;
mod write;

pub(super) use read::{X_NAMES, Y_NAMES, check_version, read, table_of_points};
pub use write::shape_csv;
pub(crate) use write::{VERSION, VERSION_COLUMN, VERTEX_COLUMNS, numbered_vertices, vertex_rows};
