//! What the readers refuse. Each limit is far above real use, and is checked before memory is taken.

use super::FormatError;
use crate::geometry::MAX_COORDINATE;

/// The size of a file in bytes, and of what a gzipped one unpacks to.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

/// The vertices in one file.
pub(crate) const MAX_VERTICES: usize = 20_000_000;

/// The shapes, features or rows of geometry in one file.
pub(crate) const MAX_FEATURES: usize = 5_000_000;

/// The columns of a CSV file.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// The cells in one row of CSV, and the values in a GeoJSON file.
pub(crate) const MAX_VALUES: usize = 4 * MAX_VERTICES;

/// Collections within collections in WKT and GeoJSON.
pub(crate) const MAX_NESTING: usize = 32;

/// Elements within elements in SVG.
pub(crate) const MAX_XML_NESTING: usize = 200;

/// The pixels along either side of a texture.
pub(crate) const MAX_TEXTURE_SIDE: usize = 8192;

/// The vertices of one model of a building.
pub(crate) const MAX_MODEL_VERTICES: usize = 2_000_000;

/// Counts what a reader has taken from one file.
#[derive(Default)]
pub(crate) struct Budget {
    vertices: usize,
    features: usize,
}

impl Budget {
    pub fn take_vertices(&mut self, count: usize) -> Result<(), FormatError> {
        self.vertices = self.vertices.saturating_add(count);
        self.check()
    }

    pub fn take_feature(&mut self) -> Result<(), FormatError> {
        self.features += 1;
        self.check()
    }

    pub fn check(&self) -> Result<(), FormatError> {
        let over = |limit: usize, what: &str| {
            let message = format!("more than the limit of {limit} {what}; split the file");
            Err(FormatError::new(message))
        };
        if self.vertices > MAX_VERTICES {
            over(MAX_VERTICES, "vertices")
        } else if self.features > MAX_FEATURES {
            over(MAX_FEATURES, "features")
        } else {
            Ok(())
        }
    }
}

/// Parsers take several bytes for each value however short, so values are counted beforehand, by
/// their separators. With `by_row`, the count starts again at each line end outside quotes.
pub(crate) fn check_values(bytes: &[u8], separators: &[u8], by_row: bool) -> Result<(), String> {
    let (mut count, mut in_quotes) = (0, false);
    for &byte in bytes.iter().take_while(|_| bytes.len() > MAX_VALUES) {
        in_quotes ^= byte == b'"';
        count = if by_row && !in_quotes && matches!(byte, b'\n' | b'\r') {
            0
        } else {
            count + usize::from(separators.contains(&byte))
        };
        if count > MAX_VALUES {
            return Err(format!(
                "more than the limit of {MAX_VALUES} values; split the file"
            ));
        }
    }
    Ok(())
}

/// `value`, if geometry can be done with it.
pub(crate) fn coordinate(value: f64) -> Result<f64, FormatError> {
    if value.abs() <= MAX_COORDINATE {
        Ok(value)
    } else if value.is_finite() {
        let message = format!("{value:e} is beyond the limit of ±{MAX_COORDINATE:e}");
        Err(FormatError::new(message))
    } else {
        Err(FormatError::new(format!(
            "expected a finite number, found {value}"
        )))
    }
}
