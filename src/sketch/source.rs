use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Result;
use crate::formats::Input;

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
}

/// 64-bit FNV-1a. It is in saved cases, so it must never change; it guards against accidents only.
fn content_hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0000_0100_0000_01b3)
    })
}
