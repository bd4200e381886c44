use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::Result;
use crate::formats::as_given::AsGiven;
use crate::formats::feature::Geometry;
use crate::formats::kind::FileKind;
use crate::formats::{FormatError, Input};

/// A file built into the program, offered in the menu and by its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub(crate) file_name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) credit: &'static str,
    pub(crate) bytes: &'static [u8],
}

impl Sample {
    /// A sample whose name is `file_name` without its extension.
    pub const fn new(
        file_name: &'static str,
        title: &'static str,
        credit: &'static str,
        bytes: &'static [u8],
    ) -> Self {
        Self {
            file_name,
            title,
            credit,
            bytes,
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        let parts = self.file_name.split_once('.');
        parts.map_or(self.file_name, |(stem, _)| stem)
    }
}

/// An opened file or sample. Cheap to clone, and equal to another of the same name and content.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    input: Arc<Input>,
    pub(crate) hash: u64,
    pub(crate) path: Option<PathBuf>,
    pub(crate) sample: Option<Sample>,
    /// Whether it is standard input so far, and the window is still to read the rest.
    pub(crate) is_piped: bool,
    kind: Arc<OnceLock<FileKind>>,
    as_given: Arc<OnceLock<Result<Arc<AsGiven>, FormatError>>>,
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Source({})", self.name)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.name == other.name
    }
}

impl Source {
    fn new(name: &str, input: Input) -> Self {
        Self {
            name: name.into(),
            hash: content_hash(input.bytes()),
            input: Arc::new(input),
            path: None,
            sample: None,
            is_piped: false,
            kind: Arc::default(),
            as_given: Arc::default(),
        }
    }

    /// Reads a file; `-` is standard input.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let source = Self::new(&name, Input::open(path)?);
        Ok(Self {
            path: std::path::absolute(path).ok().filter(|_| path.is_file()),
            ..source
        })
    }

    /// Takes content that is already in memory, under a file name that tells its format.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Ok(Self::new(name, Input::from_bytes(name, bytes)?))
    }

    pub(crate) fn from_sample(sample: Sample) -> Result<Self> {
        Ok(Self {
            sample: Some(sample),
            ..Self::from_bytes(sample.file_name, sample.bytes.into())?
        })
    }

    /// The file's name, without its folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The content, for the readers in [`formats`](crate::formats).
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// What it holds. Finding out parses it, which the next reader of its input then need not do.
    pub(crate) fn kind(&self) -> FileKind {
        *self.kind.get_or_init(|| FileKind::of(&self.input))
    }

    /// Its geometry as it stands, which is read once.
    pub(crate) fn as_given(&self) -> Result<Arc<AsGiven>, FormatError> {
        let read = || AsGiven::read(&self.input, Default::default()).map(Arc::new);
        self.as_given.get_or_init(read).clone()
    }

    /// All its geometry as it stands, or what a log ends with. Any part that cannot be read is an error.
    pub(crate) fn features(&self) -> Result<Vec<Geometry>> {
        let file = self.as_given()?;
        let log = &file.log;
        if let Some(error) = file.errors.first() {
            return Err(error.clone().into());
        }
        if log.layers.is_empty()
            && let Some(note) = log.notes(log.last_step).lines().next()
        {
            return Err(format!("{}: expected geometry, found `{note:.200}`", self.name).into());
        }
        let drawings = (log.layers.iter()).map(|layer| log.drawing(layer, log.last_step));
        Ok(drawings.flat_map(|drawing| drawing.to_vec()).collect())
    }

    /// Standard input, of which nothing has come yet.
    pub(crate) fn piped() -> Result<Self> {
        Ok(Self {
            is_piped: true,
            ..Self::from_bytes("standard input", Vec::new())?
        })
    }

    /// The same file with new content, already read. If it is a log that has only grown, only the
    /// new lines are. `lost_lines` more were not kept.
    #[cfg(feature = "app")]
    pub(crate) fn renewed(&self, input: Input, lost_lines: usize) -> Result<Self> {
        let known = self.as_given().ok().filter(|known| known.is_log);
        let added = input.bytes().strip_prefix(self.input.bytes());
        let whole = || content_hash(input.bytes());
        let mut file = match known {
            Some(known) => known.read_on(&self.input, &input)?,
            None => AsGiven::read(&input, Default::default())?,
        };
        file.log.dropped_lines = file.log.dropped_lines.max(lost_lines);
        Ok(Self {
            hash: added.map_or_else(whole, |added| hashed_on(self.hash, added)),
            kind: Arc::default(),
            as_given: Arc::new(Ok(Arc::new(file)).into()),
            input: Arc::new(input),
            ..self.clone()
        })
    }
}

const EMPTY_HASH: u64 = 0xcbf2_9ce4_8422_2325;

pub(crate) fn content_hash(bytes: &[u8]) -> u64 {
    hashed_on(EMPTY_HASH, bytes)
}

/// 64-bit FNV-1a. It is in saved cases, so it must never change; it guards against accidents only.
fn hashed_on(hash: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(hash, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0000_0100_0000_01b3)
    })
}
