//! What the readers refuse. Each limit is far above real use. Readers count before they build, so
//! that a refusal takes little more memory than the file; a [`Budget`] catches what that misses.

use super::FormatError;
use crate::geometry::MAX_COORDINATE;

/// The size of a file in bytes, and of what a gzipped one unpacks to.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

/// The vertices in one file.
pub(crate) const MAX_VERTICES: usize = 20_000_000;

/// The shapes, features or rows of geometry in one file.
pub(crate) const MAX_FEATURES: usize = 5_000_000;

/// The columns of a CSV file, and the tags or attributes of one element.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// The cells in one row of CSV, and the values in a GeoJSON file.
pub(crate) const MAX_VALUES: usize = 4 * MAX_VERTICES;

/// The properties of all features, with each name counted as often as it is used.
pub(crate) const MAX_PROPERTY_BYTES: usize = 2 << 30;

/// What all blocks of a PBF unpack to. They are unpacked one at a time.
pub(crate) const MAX_PBF_BYTES: u64 = 4 << 30;

/// One tag in a PBF, or one name in a model. Such text is stored once and copied for each use.
pub(crate) const MAX_NAME_BYTES: usize = 4096;

/// The elements of an SVG, with each `use` counted as what it copies.
pub(crate) const MAX_SVG_ELEMENTS: usize = 1_000_000;

/// Collections within collections in WKT and GeoJSON.
pub(crate) const MAX_NESTING: usize = 32;

/// Elements within elements in SVG.
pub(crate) const MAX_XML_NESTING: usize = 200;

/// The pixels along either side of a texture.
pub(crate) const MAX_TEXTURE_SIDE: usize = 8192;

/// The pixels of a height map.
pub(crate) const MAX_HEIGHT_PIXELS: usize = 1 << 27;

/// The pixels in all textures of one model.
pub(crate) const MAX_MODEL_PIXELS: usize = 4 * MAX_TEXTURE_SIDE * MAX_TEXTURE_SIDE;

/// The vertices of one model of a building. It may have twice as many triangles.
pub(crate) const MAX_MODEL_VERTICES: usize = 2_000_000;

/// The objects, groups and materials of an OBJ, and the objects in the JSON of a glTF.
pub(crate) const MAX_MODEL_PARTS: usize = 500_000;

/// A settings file, or the settings in a case. Once parsed they take a hundred times as much.
pub(crate) const MAX_SETTINGS_BYTES: usize = 1 << 20;

/// The models of one city.
pub(crate) const MAX_MODELS: usize = 1000;

#[cold]
fn past(limit: usize, what: &str) -> FormatError {
    format_error!("more than the limit of {limit} {what}")
}

/// Fails if there are more than `limit` of `what`.
#[inline]
pub(crate) fn at_most(count: usize, limit: usize, what: &str) -> Result<(), FormatError> {
    match count <= limit {
        true => Ok(()),
        false => Err(past(limit, what)),
    }
}

/// Fails if an archive or a PBF unpacks to more than `limit` bytes.
pub(crate) fn unpacks_within(bytes: u64, limit: u64) -> Result<(), FormatError> {
    let [count, limit] = [bytes, limit].map(|bytes| bytes.div_ceil(1 << 20) as usize);
    at_most(count, limit, "MiB when unpacked; split or crop it")
}

/// Counts what a reader has taken from one file, or would take.
#[derive(Default)]
pub(crate) struct Budget {
    pub vertices: usize,
    pub features: usize,
    pub property_bytes: usize,
}

impl Budget {
    /// Checks counts that were made beforehand.
    pub fn allows(vertices: usize, features: usize) -> Result<(), FormatError> {
        at_most(vertices, MAX_VERTICES, "vertices; split the file")?;
        at_most(features, MAX_FEATURES, "features; split the file")
    }

    pub fn take_vertices(&mut self, count: usize) -> Result<(), FormatError> {
        self.vertices = self.vertices.saturating_add(count);
        self.check()
    }

    pub fn take_feature(&mut self) -> Result<(), FormatError> {
        self.features += 1;
        self.check()
    }

    pub fn take_properties(&mut self, bytes: usize) -> Result<(), FormatError> {
        self.property_bytes = self.property_bytes.saturating_add(bytes);
        self.check()
    }

    fn check(&self) -> Result<(), FormatError> {
        Self::allows(self.vertices, self.features)?;
        let what = "bytes of properties; split the file";
        at_most(self.property_bytes, MAX_PROPERTY_BYTES, what)
    }
}

/// A row takes several bytes for each cell however short, so cells are counted beforehand.
pub(crate) fn check_rows(bytes: &[u8], delimiters: &[u8]) -> Result<(), FormatError> {
    let (mut count, mut in_quotes) = (0, false);
    for &byte in bytes.iter().take_while(|_| bytes.len() > MAX_VALUES) {
        in_quotes ^= byte == b'"';
        count = match byte {
            b'\n' | b'\r' if !in_quotes => 0,
            _ => count + usize::from(delimiters.contains(&byte)),
        };
        at_most(count, MAX_VALUES, "values in a row")?;
    }
    Ok(())
}

/// How often `byte` occurs in `text`.
pub(crate) fn occurrences(text: &str, byte: u8) -> usize {
    memchr::memchr_iter(byte, text.as_bytes()).count()
}

/// `value`, if geometry can be done with it.
#[inline]
pub(crate) fn coordinate(value: f64) -> Result<f64, FormatError> {
    match value.abs() <= MAX_COORDINATE {
        true => Ok(value),
        false => Err(unusable(value)),
    }
}

#[cold]
fn unusable(value: f64) -> FormatError {
    FormatError::new(match value.is_finite() {
        true => format!("{value:e} is beyond the limit of ±{MAX_COORDINATE:e}"),
        false => format!("expected a finite number, found {value}"),
    })
}
