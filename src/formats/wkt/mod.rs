//! Well-known text.

mod read;
mod write;

use memchr::memchr2_iter;

use super::FormatError;
use super::limits::{Budget, MAX_FEATURES, occurrences};
pub(crate) use read::{
    length, members, parse_geometry, parse_with_fault, read, srid, starts_geometry,
};
pub use write::shape_wkt;
pub(crate) use write::{
    geometry_wkt, line_wkt, lines_wkt, multipolygon_wkt, points_wkt, polygon_wkt, polygon_wkt_with,
};

/// Counts vertices by their commas, and geometries by their brackets or the lines that they start.
fn check_size(text: &str) -> Result<(), FormatError> {
    // Shorter text cannot be past any limit.
    if text.len() <= MAX_FEATURES {
        return Ok(());
    }
    let bytes = text.as_bytes();
    let (mut closed, mut depth) = (0, 0usize);
    for at in memchr2_iter(b'(', b')', bytes) {
        if bytes[at] == b'(' {
            depth += 1;
        } else {
            closed += usize::from(depth == 1);
            depth = depth.saturating_sub(1);
        }
    }
    let starts_word = |line: &&str| line.starts_with(|first: char| first.is_ascii_alphabetic());
    let started = text.split('\n').filter(starts_word).count();
    Budget::allows(occurrences(text, b','), closed.max(started))
}
