//! The files in a zip archive, within limits on their number and on what they unpack to.

use std::cell::Cell;
use std::io::Read;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};

use crate::formats::error::quoted;
use crate::formats::limits::{MAX_FILE_BYTES, at_most, unpacks_within};
use crate::formats::{FormatError, Input};

pub(in crate::formats) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

const MAX_ENTRIES: usize = 100_000;

pub(super) type Zip<'a> = ZipSliceArchive<&'a [u8]>;

pub(super) struct Archive<'a> {
    zip: &'a Zip<'a>,
    /// Each with its path.
    entries: Vec<(String, ZipFileHeaderRecord<'a>)>,
    /// The bytes of all that has been opened.
    unpacked: Cell<u64>,
}

fn damaged() -> FormatError {
    FormatError::new("the zip archive is truncated or damaged")
}

pub(super) fn locate(bytes: &[u8]) -> Result<Zip<'_>, FormatError> {
    ZipArchive::from_slice(bytes).map_err(|_| damaged())
}

impl<'a> Archive<'a> {
    pub fn new(zip: &'a Zip<'a>) -> Result<Self, FormatError> {
        let mut entries = Vec::new();
        for entry in zip.entries() {
            let entry = entry.map_err(|_| damaged())?;
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            entries.push((name, entry));
            at_most(entries.len(), MAX_ENTRIES, "files in an archive")?;
        }
        // macOS adds a file of its own notes for each real one.
        entries.retain(|(name, _)| !format!("/{name}").contains("/._"));
        Ok(Self {
            zip,
            entries,
            unpacked: Cell::new(0),
        })
    }

    /// The paths of the files that have this extension, without it.
    pub fn stems_of(&self, extension: &str) -> Vec<&str> {
        let names = (self.entries.iter()).filter_map(|(name, _)| name.rsplit_once('.'));
        let chosen = names.filter(|(_, own)| own.eq_ignore_ascii_case(extension));
        chosen.map(|(stem, _)| stem).collect()
    }

    /// The file of this name in any case, if there is one.
    pub fn open(&self, name: &str) -> Result<Option<Input>, FormatError> {
        let mut entries = self.entries.iter();
        let Some((_, entry)) = entries.find(|(own, _)| own.eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        let usual = [CompressionMethod::STORE, CompressionMethod::DEFLATE];
        if entry.flags().is_encrypted() || !usual.contains(&entry.compression_method()) {
            bail!(
                "{} in the archive is encrypted or packed in an unusual way; unzip it first",
                quoted(name)
            );
        }
        let size = entry.uncompressed_size_hint();
        self.unpacked.update(|total| total.saturating_add(size));
        unpacks_within(self.unpacked.get(), MAX_FILE_BYTES)?;
        Input::from_bytes(name, self.unpack(entry).ok_or_else(damaged)?).map(Some)
    }

    /// Never unpacks more than the size that the entry states.
    fn unpack(&self, entry: &ZipFileHeaderRecord) -> Option<Vec<u8>> {
        let packed = self.zip.get_entry(entry.wayfinder()).ok()?.data();
        let size = entry.uncompressed_size_hint();
        let mut bytes = Vec::new();
        if entry.compression_method() == CompressionMethod::STORE {
            bytes.extend(packed);
        } else {
            let mut stream = DeflateDecoder::new(packed).take(size);
            stream.read_to_end(&mut bytes).ok()?;
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(&bytes);
        (bytes.len() as u64 == size && checksum.sum() == entry.crc32()).then_some(bytes)
    }
}
