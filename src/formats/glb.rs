//! Writes binary glTF, for solids and cities.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

use glam::DVec2;
use serde_json::{Value, json};

use super::FormatError;

/// An accessor's `componentType`.
pub(super) const UNSIGNED_BYTE: u32 = 5121;
pub(super) const UNSIGNED_SHORT: u32 = 5123;
pub(super) const UNSIGNED_INT: u32 = 5125;
pub(super) const FLOAT: u32 = 5126;

/// A buffer view's `target`.
pub(super) const VERTEX_BUFFER: u32 = 34962;
pub(super) const INDEX_BUFFER: u32 = 34963;

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

/// The items of a JSON array, kept as text since a large city has millions of small values.
#[derive(Default)]
pub(super) struct List {
    pub text: String,
    pub count: usize,
}

impl List {
    /// Returns the index of `item`.
    pub fn push(&mut self, item: impl Display) -> usize {
        use std::fmt::Write;
        let separator = if self.count == 0 { "" } else { "," };
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{separator}{item}");
        self.count += 1;
        self.count - 1
    }
}

/// The member `asset`, which says what (0, 0) stands for.
pub(super) fn asset(version: u32, origin: DVec2, lon_lat: Option<DVec2>) -> Value {
    let mut extras = json!({ "skelbook": version, "origin": origin.to_array() });
    if let Some(place) = lon_lat {
        extras["origin_lon_lat"] = json!(place.to_array());
    }
    json!({ "version": "2.0", "generator": "skelbook", "extras": extras })
}

/// What brings `length` to a multiple of four.
pub(super) fn padding(length: usize) -> usize {
    length.next_multiple_of(4) - length
}

/// Knows the length of each chunk beforehand, so that neither need be in memory as a whole.
pub(super) struct GlbWriter {
    json_length: usize,
    binary_length: usize,
    pub file_length: usize,
}

impl GlbWriter {
    /// `binary_length` must be a multiple of four. `too_large` is the message for a file of 4 GiB.
    pub fn new(
        json_length: usize,
        binary_length: usize,
        too_large: &str,
    ) -> Result<Self, FormatError> {
        let mut file_length = HEADER_BYTES + CHUNK_HEADER_BYTES + json_length.next_multiple_of(4);
        if binary_length > 0 {
            file_length += CHUNK_HEADER_BYTES + binary_length;
        }
        u32::try_from(file_length).map_err(|_| FormatError::new(too_large))?;
        Ok(Self {
            json_length,
            binary_length,
            file_length,
        })
    }

    /// Writes all but the binary data, which the caller then adds.
    pub fn begin<'a>(
        &self,
        out: &mut dyn Write,
        json: impl IntoIterator<Item = Cow<'a, str>>,
    ) -> io::Result<()> {
        let word = |number: usize| (number as u32).to_le_bytes();
        let spaces = padding(self.json_length);
        out.write_all([*b"glTF", word(2), word(self.file_length)].as_flattened())?;
        out.write_all([word(self.json_length + spaces), *b"JSON"].as_flattened())?;
        for piece in json {
            out.write_all(piece.as_bytes())?;
        }
        out.write_all(&b"   "[..spaces])?;
        if self.binary_length > 0 {
            out.write_all([word(self.binary_length), *b"BIN\0"].as_flattened())?;
        }
        Ok(())
    }
}
