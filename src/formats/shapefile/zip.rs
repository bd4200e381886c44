//! The files in a zip archive, as its central directory lists them.

use std::cell::Cell;
use std::io::Read;

use flate2::bufread::DeflateDecoder;

use super::number_at;
use crate::formats::error::quoted;
use crate::formats::limits::{MAX_FILE_BYTES, at_most};
use crate::formats::{FormatError, Input};

pub(in crate::formats) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const ENTRY_MAGIC: &[u8] = b"PK\x01\x02";
const END_MAGIC: &[u8] = b"PK\x05\x06";
const WIDE_END_MAGIC: &[u8] = b"PK\x06\x06";

/// A size or an offset of this value is given again in eight bytes, as Zip64 does.
const SEE_WIDE: usize = u32::MAX as usize;
const WIDE_FIELD: usize = 1;

const STORED: usize = 0;
const DEFLATED: usize = 8;

const MAX_ENTRIES: usize = 100_000;

struct Entry {
    name: String,
    is_encrypted: bool,
    method: usize,
    checksum: usize,
    size: usize,
    packed_size: usize,
    offset: usize,
}

pub(super) struct Archive<'a> {
    bytes: &'a [u8],
    entries: Vec<Entry>,
    /// The bytes of all that has been opened.
    unpacked: Cell<usize>,
}

fn damaged() -> FormatError {
    FormatError::new("the zip archive is truncated or damaged")
}

/// Where the central directory starts.
fn directory(bytes: &[u8]) -> Option<usize> {
    let last = |magic: &[u8]| bytes.windows(4).rposition(|window| window == magic);
    match number_at::<4>(bytes, last(END_MAGIC)? + 16)? {
        SEE_WIDE => number_at::<8>(bytes, last(WIDE_END_MAGIC)? + 48),
        offset => Some(offset),
    }
}

/// Takes one entry off the front of the directory.
fn entry(rest: &mut &[u8]) -> Option<Entry> {
    let header = rest.split_off(..46)?;
    let name = rest.split_off(..number_at::<2>(header, 28)?)?;
    let mut fields = rest.split_off(..number_at::<2>(header, 30)?)?;
    rest.split_off(..number_at::<2>(header, 32)?)?;
    while number_at::<2>(fields, 0).is_some_and(|kind| kind != WIDE_FIELD) {
        fields = (fields.get(4 + number_at::<2>(fields, 2)?..)).unwrap_or_default();
    }
    let mut wide = (4..).step_by(8).map_while(|at| number_at::<8>(fields, at));
    let mut number = |at| match number_at::<4>(header, at)? {
        SEE_WIDE => wide.next(),
        number => Some(number),
    };
    Some(Entry {
        name: String::from_utf8_lossy(name).into(),
        is_encrypted: header[8] & 1 == 1,
        method: number_at::<2>(header, 10)?,
        checksum: number_at::<4>(header, 16)?,
        size: number(24)?,
        packed_size: number(20)?,
        offset: number(42)?,
    })
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        let mut rest =
            (directory(bytes).and_then(|start| bytes.get(start..))).ok_or_else(damaged)?;
        let mut entries = Vec::new();
        while rest.starts_with(ENTRY_MAGIC) || entries.is_empty() {
            entries.push(entry(&mut rest).ok_or_else(damaged)?);
            at_most(entries.len(), MAX_ENTRIES, "files in an archive")?;
        }
        // macOS adds a file of its own notes for each real one.
        entries.retain(|entry| !format!("/{}", entry.name).contains("/._"));
        Ok(Self {
            bytes,
            entries,
            unpacked: Cell::new(0),
        })
    }

    /// The paths of the files that have this extension, without it.
    pub fn stems_of(&self, extension: &str) -> Vec<&str> {
        let names = (self.entries.iter()).filter_map(|entry| entry.name.rsplit_once('.'));
        let chosen = names.filter(|(_, own)| own.eq_ignore_ascii_case(extension));
        chosen.map(|(stem, _)| stem).collect()
    }

    /// The file of this name in any case, if there is one.
    pub fn open(&self, name: &str) -> Result<Option<Input>, FormatError> {
        let is_named = |entry: &&Entry| entry.name.eq_ignore_ascii_case(name);
        let Some(entry) = self.entries.iter().find(is_named) else {
            return Ok(None);
        };
        if entry.is_encrypted || ![STORED, DEFLATED].contains(&entry.method) {
            return Err(FormatError::new(format!(
                "{} in the archive is encrypted or packed in an unusual way; unzip it first",
                quoted(name)
            )));
        }
        self.unpacked
            .update(|total| total.saturating_add(entry.size));
        at_most(
            self.unpacked.get().div_ceil(1 << 20),
            (MAX_FILE_BYTES >> 20) as usize,
            "MiB when unpacked; split or crop it",
        )?;
        Input::from_bytes(name, self.unpack(entry).ok_or_else(damaged)?).map(Some)
    }

    fn unpack(&self, entry: &Entry) -> Option<Vec<u8>> {
        let local = self.bytes.get(entry.offset..)?;
        let start = 30 + number_at::<2>(local, 26)? + number_at::<2>(local, 28)?;
        let packed = local.get(start..)?.get(..entry.packed_size)?;
        let mut bytes = Vec::new();
        if entry.method == STORED {
            bytes.extend(packed);
        } else {
            let mut stream = DeflateDecoder::new(packed).take(entry.size as u64);
            stream.read_to_end(&mut bytes).ok()?;
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(&bytes);
        (bytes.len() == entry.size && checksum.sum() as usize == entry.checksum).then_some(bytes)
    }
}
