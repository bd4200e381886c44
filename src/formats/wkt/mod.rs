//! Well-known text.

mod read;
mod write;

use super::FormatError;
use super::limits::{Budget, MAX_FEATURES};
pub(crate) use read::{
    length, members, parse_geometry, parse_with_fault, read, srid, starts_geometry,
};
pub use write::shape_wkt;
pub(crate) use write::{
    geometry_wkt, line_wkt, lines_wkt, multipolygon_wkt, points_wkt, polygon_wkt, polygon_wkt_with,
};

/// Counts vertices by their commas, and geometries by their brackets or the lines that they start.
fn check_size(text: &str) -> Result<(), FormatError> {
    let (mut commas, mut closed, mut started, mut depth) = (0, 0, 0, 0usize);
    let mut previous = b'\n';
    // Shorter text cannot be past any limit.
    for byte in text.bytes().take_while(|_| text.len() > MAX_FEATURES) {
        match (std::mem::replace(&mut previous, byte), byte) {
            (_, b',') => commas += 1,
            (_, b'(') => depth += 1,
            (_, b')') => {
                closed += usize::from(depth == 1);
                depth = depth.saturating_sub(1);
            }
            (b'\n', first) => started += usize::from(first.is_ascii_alphabetic()),
            _ => {}
        }
    }
    Budget::allows(commas, usize::max(closed, started))
}
