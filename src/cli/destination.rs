//! Where a command's result goes, and in which format.

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use glam::DVec2;
use same_file::Handle;

use crate::cli::{say, usage};
use crate::formats::{Contents, Projection, extension, write_through_links};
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
        self.output.as_deref().filter(|path| *path != "-")
    }

    /// Whether a file is named that is meant for geometry, and not for a summary.
    pub fn is_geometry_file(&self) -> bool {
        let for_text = |path| matches!(&*extension(path), "" | "json" | "jsonl" | "txt");
        (self.file()).is_some_and(|path| self.format.is_some() || !for_text(path))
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
        let expected = ".wkt, .geojson, .svg, .csv or .obj";
        Ok(format_of(self.file(), self.format, expected)?.unwrap_or(Format::Wkt))
    }

    /// Refuses, before any work is done, what would lose the input or could not be written.
    pub fn check(&self, input: &Path) -> Result<()> {
        self.file().map_or(Ok(()), |path| check_output(path, input))
    }

    pub fn write(&self, contents: &(impl Contents + ?Sized)) -> Result<()> {
        write(self.file(), contents)
    }
}

/// The format that is `given`, or else the one that the extension of `path` names, if it has one.
pub(super) fn format_of<F: ValueEnum>(
    path: Option<&Path>,
    given: Option<F>,
    expected: &str,
) -> Result<Option<F>> {
    let (None, Some(extension)) = (&given, path.and_then(Path::extension)) else {
        return Ok(given);
    };
    let extension = extension.to_string_lossy();
    let unknown = format!("cannot write .{extension}; expected {expected}, or a --format");
    Ok(Some(
        F::from_str(&extension, true).map_err(|_| usage(unknown))?,
    ))
}

/// With no path, to standard output.
pub(super) fn write(path: Option<&Path>, contents: &(impl Contents + ?Sized)) -> Result<()> {
    match path {
        Some(path) => Ok(write_through_links(&[(path, contents)])?),
        None => Ok(contents.write_buffered(&mut io::stdout().lock())?),
    }
}

/// Refuses to write to `path` if that is `input`.
pub(super) fn spare_input(path: &Path, input: &Path) -> Result<()> {
    let is_same = || match input == Path::new("-") {
        true => Handle::stdin()
            .is_ok_and(|input| Handle::from_path(path).is_ok_and(|output| input == output)),
        false => path.canonicalize().ok() == input.canonicalize().ok(),
    };
    if path.is_file() && is_same() {
        let path = path.display();
        return Err(usage(format!("{path} is the input; write to another file")));
    }
    Ok(())
}

/// See [`Destination::check`].
pub(super) fn check_output(path: &Path, input: &Path) -> Result<()> {
    spare_input(path, input)?;
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        let [path, folder] = [path, folder].map(Path::display);
        return Err(format!("could not write {path}: there is no folder {folder}").into());
    }
    Ok(())
}
