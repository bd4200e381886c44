//! The one way in: every reader starts from an [`Input`].

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use flate2::read::MultiGzDecoder;

use super::feature::FeatureSet;
use super::limits::MAX_FILE_BYTES;
use super::{FormatError, text, unsupported};
use crate::platform::{browser, is_file, locked};

pub(crate) const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Deflate packs no tighter than this, so a small file needs no trial run.
const BEST_GZIP_RATIO: u64 = 1032;

/// The contents of a file, unpacked if it was gzipped.
///
/// ```
/// let input = skelbook::formats::Input::from_bytes("Names.TXT", *b"Caf\xe9\r\n")?;
/// assert_eq!((&*input.text(), &*input.extension()), ("Café\n", "txt"));
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
#[derive(Clone)]
pub struct Input {
    name: String,
    path: Option<PathBuf>,
    bytes: Vec<u8>,
    /// A parse that was made to choose a sketch, until that sketch's reader takes it.
    parsed: Arc<Mutex<Option<Parsed>>>,
}

type Parsed = Result<FeatureSet, FormatError>;

impl std::fmt::Debug for Input {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { name, bytes, .. } = self;
        write!(formatter, "Input({name}, {} bytes)", bytes.len())
    }
}

impl Input {
    /// Reads the file at `path`, or standard input if that is `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        if path == Path::new("-") {
            let name = "standard input";
            let bytes = read_within_limit(io::stdin().lock(), 0).map_err(|e| e.in_file(name))?;
            return Self::from_bytes(name, bytes);
        }
        Self::read(path)
    }

    /// Reads a file that a file or a setting names. That may be a stranger's, and standard input,
    /// a pipe or a device might never end, so only a plain file will do.
    pub(crate) fn open_plain(path: &Path) -> Result<Self, FormatError> {
        match path.metadata() {
            Ok(found) if !found.is_file() && !found.is_dir() => {
                let error = FormatError::new("expected a plain file, found a pipe or a device");
                Err(error.in_file(&path.display().to_string()))
            }
            _ => Self::read(path),
        }
    }

    fn read(path: &Path) -> Result<Self, FormatError> {
        let name = path.display().to_string();
        let bytes = read_file(path).map_err(|error| error.in_file(&name))?;
        Ok(Self {
            path: Some(path.to_owned()),
            ..Self::from_bytes(&name, bytes)?
        })
    }

    /// Takes contents that are in memory. `name` stands for them in messages.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, FormatError> {
        let name = name.replace(char::is_control, " ");
        let mut bytes = bytes.into();
        if bytes.starts_with(&GZIP_MAGIC) {
            bytes = unpack(&bytes, MAX_FILE_BYTES).map_err(|error| error.in_file(&name))?;
        }
        Ok(Self {
            name,
            path: None,
            bytes,
            parsed: Arc::default(),
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The unpacked contents.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The contents decoded from UTF-8, UTF-16 or Windows-1252, with every line end as `\n`.
    pub fn text(&self) -> Cow<'_, str> {
        text::decode(&self.bytes)
    }

    /// The name's extension in lower case, looking past `.gz`; empty if it has none.
    pub fn extension(&self) -> String {
        let name = self.name.to_lowercase();
        extension(name.strip_suffix(".gz").unwrap_or(&name))
    }

    /// Leaves `parsed` here for the next reader, and returns what was left before.
    pub(super) fn replace_parsed(&self, parsed: Option<Parsed>) -> Option<Parsed> {
        std::mem::replace(&mut locked(&self.parsed), parsed)
    }

    /// A warning, if some of the text had to be taken for Windows-1252.
    pub(super) fn encoding_warning(&self) -> Option<String> {
        text::is_guessed(&self.bytes).then(|| {
            "the text is not UTF-8, and is taken for Windows-1252; if names look wrong, save it as UTF-8".into()
        })
    }

    /// The file beside this one with another extension, in lower or upper case, if there is one.
    pub(crate) fn sidecar(&self, extension: &str) -> Result<Option<Self>, FormatError> {
        let Some(path) = &self.path else {
            return Ok(None);
        };
        let path = match self::extension(path) == "gz" {
            true => path.with_extension(""),
            false => path.clone(),
        };
        let [upper, packed] = [extension.to_uppercase(), format!("{extension}.gz")];
        let paths = [extension, &upper, &packed].map(|ending| path.with_extension(ending));
        let found = paths.into_iter().find(|path| is_file(path));
        found.map(Self::open).transpose()
    }
}

/// In lower case; empty if there is none.
pub(crate) fn extension(path: impl AsRef<Path>) -> String {
    let extension = path.as_ref().extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

fn unreadable(error: io::Error) -> FormatError {
    FormatError::new(match error.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        _ => format!("cannot be read: {error}"),
    })
}

fn too_large(verb: &str, limit: u64) -> FormatError {
    let limit = limit >> 20;
    format_error!("{verb} more than the limit of {limit} MiB; split or crop it")
}

fn read_file(path: &Path) -> Result<Vec<u8>, FormatError> {
    if let Some(bytes) = browser::file(path) {
        return read_within_limit(&*bytes, 0);
    }
    let metadata = path.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(FormatError::new(unsupported::folder_refusal(path)));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(too_large("holds", MAX_FILE_BYTES));
    }
    read_within_limit(File::open(path).map_err(unreadable)?, metadata.len())
}

fn read_within_limit(source: impl Read, expected: u64) -> Result<Vec<u8>, FormatError> {
    let mut bytes = Vec::with_capacity(expected as usize);
    let count = source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
    if count.map_err(unreadable)? as u64 > MAX_FILE_BYTES {
        return Err(too_large("holds", MAX_FILE_BYTES));
    }
    Ok(bytes)
}

fn unpack(packed: &[u8], limit: u64) -> Result<Vec<u8>, FormatError> {
    let damaged = |e: io::Error| format_error!("the gzip data is truncated or damaged: {e}");
    if packed.len() as u64 * BEST_GZIP_RATIO > limit {
        let mut trial = MultiGzDecoder::new(packed).take(limit + 1);
        if io::copy(&mut trial, &mut io::sink()).map_err(damaged)? > limit {
            return Err(too_large("unpacks to", limit));
        }
    }
    let (mut stream, mut bytes) = (MultiGzDecoder::new(packed), Vec::new());
    stream.read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpacking_stops_at_the_limit() {
        let mut packed = Vec::new();
        let zeros = io::repeat(0).take(2 << 20);
        let mut encoder = flate2::read::GzEncoder::new(zeros, flate2::Compression::best());
        encoder.read_to_end(&mut packed).unwrap();
        assert_eq!(unpack(&packed, 2 << 20).unwrap().len(), 2 << 20);
        let refusal = unpack(&packed, 1 << 20).unwrap_err().to_string();
        assert!(
            refusal.contains("unpacks to more than the limit of 1 MiB"),
            "{refusal}"
        );
    }
}
