//! Where a command's result goes, and in which format.

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use glam::DVec2;
use same_file::Handle;

use crate::cli::{say, usage};
use crate::formats::{Contents, Projection, write_through_links};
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
    /// The format, whatever the extension. Only `skeleton` writes OBJ
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Write GeoJSON in the input's own coordinate system, and not in longitude and latitude
    #[arg(long)]
    keep_crs: bool,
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

    /// WKT and CSV of shapes are in the input's coordinates anyway.
    pub fn keeps_crs(&self) -> Result<bool> {
        match self.format()? {
            Format::Svg | Format::Obj if self.keep_crs => Err(usage("--keep-crs is for GeoJSON")),
            format => Ok(self.keep_crs && format == Format::GeoJson),
        }
    }

    /// The way from a road network's metres to the output. Only GeoJSON leaves those metres, so for any
    /// other format it says what they count from.
    pub fn placing(&self, projection: &Projection) -> Result<Projection> {
        if self.format()? != Format::GeoJson {
            if self.keep_crs {
                return Err(usage("--keep-crs is for GeoJSON"));
            } else if let Some(DVec2 { x, y }) = projection.local_origin() {
                say(format_args!(
                    "note: the output is in metres east and north of longitude {x:.7}, latitude {y:.7}; GeoJSON is on the map"
                ));
            }
        }
        Ok(projection.clone().keeping_crs(self.keep_crs))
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
    let is_same = || match input == Path::new("-") {
        true => Handle::stdin()
            .is_ok_and(|input| Handle::from_path(path).is_ok_and(|output| input == output)),
        false => path.canonicalize().ok() == input.canonicalize().ok(),
    };
    match path.is_file() && is_same() {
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
