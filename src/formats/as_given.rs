//! A file's points, lines and rings exactly as it holds them: unrepaired and unprojected.

use super::feature::{Feature, Geometry, Numbers};
use super::feature_files::read_features;
use super::format::Format;
use super::log::Log;
use super::{Coordinates, FormatError, Input, RoadOptions, ShapeOptions};
use super::{lists, read_roads, read_shapes, wkt_column};

pub(crate) struct AsGiven {
    pub log: Log,
    /// Whether it was read line by line as a log, and so can be read on when it grows.
    pub is_log: bool,
    /// Whether the file only lists coordinates, and leaves open whether they are joined.
    pub is_bare: bool,
    /// What could not be read.
    pub errors: Vec<FormatError>,
}

/// Whether `input` is a program's log, and no file of another format.
pub(crate) fn is_log(input: &Input) -> bool {
    let is_text = match Format::of(input) {
        Ok(Format::Shapefile | Format::OsmPbf | Format::OsmText | Format::Svg) => false,
        Ok(_) => true,
        Err(_) => !input.text().contains('\0'),
    };
    is_text && (input.extension() == "log" || Log::is_evident(&input.text()))
}

/// Whether `input` holds points, or both lines and polygons, and is no street map.
pub(crate) fn is_miscellany(input: &Input) -> bool {
    let Ok(set) = Format::of(input).and_then(|format| read_features(input, format, Numbers::Any))
    else {
        return false;
    };
    let features = || set.features.iter().flatten();
    let has = |kind: fn(&Geometry) -> usize| features().any(|feature| kind(&feature.geometry) > 0);
    let is_street = |feature: &Feature| {
        !feature.geometry.lines.is_empty() && feature.properties.get("highway").is_some()
    };
    let is_mixed = has(|geometry| geometry.lines.len()) && has(|geometry| geometry.polygons.len());
    (is_mixed || has(|geometry| geometry.points.len())) && !features().any(is_street)
}

impl AsGiven {
    /// Reads `now`, which this log's file has become since it held `before`.
    #[cfg(feature = "app")]
    pub fn read_on(&self, before: &Input, now: &Input) -> Result<Self, FormatError> {
        let text = now.text();
        // Until something is drawn, it may yet turn out to be a file of another format.
        if self.log.layers.is_empty() || !text.starts_with(&before.text()[..self.log.length]) {
            return Self::read(now);
        }
        let mut log = self.log.clone();
        log.read_on(&text);
        Ok(Self::of_log(log))
    }

    pub fn of_log(log: Log) -> Self {
        Self {
            log,
            is_log: true,
            is_bare: false,
            errors: Vec::new(),
        }
    }

    /// Text that no other reader takes whole is a log, as any line can be a note, unless its
    /// extension names a format.
    pub fn read(input: &Input) -> Result<Self, FormatError> {
        let as_log = || {
            let mut log = Log::default();
            log.read_on(&input.text());
            Self::of_log(log)
        };
        if is_log(input) {
            return Ok(as_log());
        }
        let may_be_log = matches!(&*input.extension(), "" | "txt" | "out" | "err")
            && !input.text().contains('\0');
        let is_broken_list =
            |log: &Log| log.layers.is_empty() && Format::of(input) == Ok(Format::Lists);
        match Self::read_file(input) {
            Ok(file) if file.errors.is_empty() || !may_be_log => Ok(file),
            Err(error) if !may_be_log => Err(error),
            other => {
                let mut log = as_log();
                log.errors
                    .extend(other.err().filter(|_| is_broken_list(&log.log)));
                Ok(log)
            }
        }
    }

    fn read_file(input: &Input) -> Result<Self, FormatError> {
        let format = Format::of(input)?;
        let is_table = format == Format::Csv && !wkt_column::is_present(&input.text());
        let (found, warnings) = match format {
            Format::Svg | Format::OsmText | Format::OsmPbf => shapes_and_roads(input, format)?,
            Format::Csv if is_table => shapes_and_roads(input, format)?,
            _ => {
                let set = read_features(input, format, Numbers::Any)?;
                let geometries = set
                    .features
                    .into_iter()
                    .map(|feature| Ok(feature?.geometry));
                (geometries.collect(), set.warnings)
            }
        };
        let mut geometries = Vec::new();
        let mut errors = Vec::new();
        for result in found {
            match result {
                Ok(geometry) => geometries.push(geometry),
                Err(error) => errors.push(error),
            }
        }
        if let (true, Some(error)) = (geometries.is_empty(), errors.first()) {
            return Err(error.clone());
        }
        Ok(Self {
            log: Log::of(geometries, warnings),
            is_log: false,
            is_bare: is_table || matches!(format, Format::Lists | Format::SvgPath),
            errors,
        })
    }
}

/// Geometries, and warnings.
type Found = (Vec<Result<Geometry, FormatError>>, Vec<String>);

/// The formats that are read only as polygons or as roads. OpenStreetMap's may hold both.
fn shapes_and_roads(input: &Input, format: Format) -> Result<Found, FormatError> {
    let shapes = read_shapes(
        input,
        &ShapeOptions::default().with_coordinates(Coordinates::Planar),
    );
    let may_hold_roads = matches!(format, Format::OsmText | Format::OsmPbf)
        || shapes.as_ref().is_err_and(|error| error.is_wrong_kind());
    let options = RoadOptions {
        coordinates: Coordinates::Planar,
        ..RoadOptions::default()
    };
    let roads = may_hold_roads.then(|| read_roads(input, &options, &|_| {}));
    let mut found = Found::default();
    let has_roads = matches!(roads, Some(Ok(_)));
    if let Some(Ok(file)) = roads {
        found.0.push(Ok(Geometry {
            lines: file
                .network
                .roads
                .into_iter()
                .map(|road| road.points)
                .collect(),
            ..Geometry::default()
        }));
        found.1 = file.warnings;
    }
    match shapes {
        Ok(file) => {
            found.0.extend(
                file.records
                    .into_iter()
                    .map(|record| Ok(Geometry::from(&record?.shape))),
            );
            found.1.extend(file.warnings);
        }
        Err(_) if has_roads => {}
        // The table's reader refuses NaN, which rows of bare numbers may well hold.
        Err(error) if format == Format::Csv => {
            let text = input.text();
            let rows = text.trim_start().trim_start_matches(['x', 'y', 'z', ',']);
            let geometry = lists::read(rows)
                .ok()
                .filter(|found| found.positions().any(|at| !at.is_finite()));
            found.0.push(Ok(geometry.ok_or(error)?));
        }
        Err(error) => return Err(error),
    }
    Ok(found)
}
