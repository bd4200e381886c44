//! Where a command's result goes, and in which format.

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::cli::usage;
use crate::formats::{Contents, write_through_links};
use crate::sketch::Result;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
#[value(rename_all = "lower")]
pub(super) enum Format {
    #[value(alias = "txt")]
    Wkt,
    #[value(alias = "json")]
    GeoJson,
    Svg,
    Csv,
    Obj,
}

#[derive(clap::Args)]
pub(super) struct Destination {
    /// Where to write; the extension chooses the format [default: WKT to standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format, whatever the extension. OBJ is a skeleton's roof
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
}

impl Destination {
    fn file(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| *path != Path::new("-"))
    }

    /// Whether a file is named that is meant for geometry, and not for a summary.
    pub fn is_geometry_file(&self) -> bool {
        let for_text = |path: &Path| {
            let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
            ["", "json", "jsonl", "txt"]
                .iter()
                .any(|&text| extension == text)
        };
        self.file()
            .is_some_and(|path| self.format.is_some() || !for_text(path))
    }

    pub fn format(&self) -> Result<Format> {
        let Some(extension) = self
            .file()
            .and_then(Path::extension)
            .filter(|_| self.format.is_none())
        else {
            return Ok(self.format.unwrap_or(Format::Wkt));
        };
        let extension = extension.to_string_lossy();
        Format::from_str(&extension, true).map_err(|_| {
            usage(format!("cannot write .{extension}; expected .wkt, .geojson, .svg, .csv or .obj, or a --format"))
        })
    }

    /// Refuses, before any work is done, what would lose the input or could not be written.
    pub fn check(&self, input: &Path) -> Result<()> {
        self.file().map_or(Ok(()), |path| check_output(path, input))
    }

    pub fn write(&self, contents: &(impl Contents + ?Sized)) -> Result<()> {
        match self.file() {
            Some(path) => Ok(write_through_links(&[(path, contents)])?),
            None => Ok(contents.write_buffered(io::stdout().lock())?),
        }
    }
}

pub(super) fn print(text: &str) -> Result<()> {
    Ok(text.write_buffered(io::stdout().lock())?)
}

/// Refuses to write to `path` if that is `input`.
pub(super) fn spare_input(path: &Path, input: &Path) -> Result<()> {
    match path.is_file() && path.canonicalize().ok() == input.canonicalize().ok() {
        true => Err(usage(format!(
            "{} is the input; write to another file",
            path.display()
        ))),
        false => Ok(()),
    }
}

/// See [`Destination::check`].
pub(super) fn check_output(path: &Path, input: &Path) -> Result<()> {
    spare_input(path, input)?;
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    match folder.filter(|folder| !folder.is_dir()) {
        Some(folder) => Err(format!(
            "could not write {}: there is no folder {}",
            path.display(),
            folder.display()
        )
        .into()),
        None => Ok(()),
    }
}
