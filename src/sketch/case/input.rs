//! The files that a case was drawn from.

use std::path::Path;

use base64::Engine;
use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize, Serializer};

use super::Purpose;
use crate::formats::GZIP_MAGIC;
use crate::formats::limits::{MAX_FILE_BYTES, at_most};
use crate::sketch::{Book, Result, Source};

/// An input larger than this is named by its path and hash, not carried.
pub(crate) const MAX_CARRIED_BYTES: usize = 1_000_000;

/// A log is carried up to this size, as the next run of its program writes over it.
const MAX_CARRIED_LOG_BYTES: usize = 40_000_000;

pub(super) const MAX_INPUTS: usize = 256;

/// All inputs together.
const MAX_INPUT_MEBIBYTES: usize = 2 * (MAX_FILE_BYTES >> 20) as usize;

/// It has one of `sample`, `base64` and `path`.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct InputRecord {
    name: String,
    /// Without it, a file is taken as it is now.
    #[serde(skip_serializing_if = "Option::is_none")]
    hash: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    base64: Option<Carried>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
}

/// A file's contents, which are encoded only as they are written.
#[derive(Deserialize)]
#[serde(from = "String")]
enum Carried {
    Whole(Source),
    Encoded(String),
}

impl From<String> for Carried {
    fn from(text: String) -> Self {
        Self::Encoded(text)
    }
}

impl Serialize for Carried {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Whole(source) => {
                to.collect_str(&Base64Display::new(source.input().bytes(), &STANDARD))
            }
            Self::Encoded(text) => to.serialize_str(text),
        }
    }
}

impl InputRecord {
    pub fn new(source: &Source, may_be_log: bool, purpose: Purpose) -> Self {
        let is_log = may_be_log && source.as_given().is_ok_and(|file| file.is_log);
        let most = match (is_log, purpose) {
            (true, Purpose::Resuming) => 0,
            (true, _) => MAX_CARRIED_LOG_BYTES,
            (false, _) => MAX_CARRIED_BYTES,
        };
        let mut record = Self {
            name: source.name().into(),
            hash: (purpose != Purpose::Resuming).then(|| format!("{:016x}", source.hash)),
            ..Self::default()
        };
        let bytes = source.input().bytes();
        // A shapefile means something else without the files beside it.
        let stays = bytes.len() > most || source.input().extension() == "shp";
        match (&source.sample, &source.path) {
            (Some(sample), _) => record.sample = Some(sample.name().into()),
            (_, Some(path)) if stays => record.path = Some(path.to_string_lossy().into()),
            _ => record.base64 = Some(Carried::Whole(source.clone())),
        }
        record
    }

    fn source(&self, book: &Book, case: &Path) -> Result<Source> {
        let damaged = || format!("its input {} is damaged", self.name);
        let source = match (&self.sample, &self.base64, &self.path) {
            (Some(name), ..) => book.sample_source(name)?,
            (_, Some(Carried::Encoded(data)), _) => {
                // Inputs are carried unpacked, so gzip here could only be a trap.
                let bytes =
                    (STANDARD.decode(data).ok()).filter(|bytes| !bytes.starts_with(&GZIP_MAGIC));
                Source::from_bytes(&self.name, bytes.ok_or_else(damaged)?)?
            }
            (.., Some(path)) => {
                // The path may be that of another operating system.
                let beside =
                    case.with_file_name(path.rsplit(['/', '\\', ':']).next().unwrap_or(path));
                let own = Some(Path::new(path)).filter(|path| path.is_absolute());
                let mut places = own.into_iter().chain([&*beside]);
                let found = places.find(|path| path.is_file());
                let missing =
                    || format!("its input {path} is missing; a copy beside the picture would do");
                Source::open(std::path::absolute(found.ok_or_else(missing)?)?)?
            }
            _ => return Err(damaged().into()),
        };
        if (self.hash.as_ref()).is_some_and(|hash| *hash != format!("{:016x}", source.hash)) {
            return Err(format!("its input {} has changed since it was saved", self.name).into());
        }
        Ok(source)
    }
}

/// The `inputs` of the case at the path `case`.
pub(super) fn sources(inputs: &[InputRecord], book: &Book, case: &Path) -> Result<Vec<Source>> {
    let mut bytes = 0;
    let open = |input: &InputRecord| {
        let source = input.source(book, case)?;
        bytes += source.input().bytes().len();
        at_most(bytes >> 20, MAX_INPUT_MEBIBYTES, "MiB of inputs")?;
        Ok(source)
    };
    inputs.iter().map(open).collect()
}
