//! Polygons from a file of any format.

use std::borrow::Cow;

use skelbook_core::internal::name_variants;

use super::counts::several;
use super::crs::advice_on_degrees;
use super::feature::{Feature, FeatureSet, Numbers};
use super::feature_files::read_features;
use super::format::Format;
use super::rings::{shape_of, vertices_along};
use super::{Crs, FormatError, Input, Place, Projection, Properties, RoadOptions, read_roads};
use super::{buildings, json, polygon_csv, svg, wkt_column};
use crate::geometry::{Shape, UpAxis};

/// The extensions of the files that [`read_shapes`] reads, for a file dialog.
#[cfg(feature = "app")]
pub(crate) const SHAPE_EXTENSIONS: &[&str] = &[
    "wkt", "csv", "tsv", "txt", "geojson", "geojsonl", "json", "shp", "svg", "svgz", "osm", "pbf",
    "gz", "zip", "osh", "wkb", "hex", "log",
];

/// How to take a file's coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// As the file says: GeoJSON that fits the range, a .prj and OpenStreetMap mean degrees.
    #[default]
    Auto,
    /// As plain numbers, whatever the file says.
    Planar,
    /// As longitude and latitude, whatever the file says.
    LonLat,
}

name_variants!(Coordinates {
    Auto: "auto",
    Planar: "planar",
    LonLat: "lonlat"
});

/// How to read polygons: the choices that a file cannot make for itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ShapeOptions {
    /// Whether coordinates are degrees.
    pub coordinates: Coordinates,
    /// Which of the file's three axes is the height. A file with only x and y is a ground plan either way.
    pub up: UpAxis,
    /// Whether lines are read too, as needles.
    pub(crate) lines: bool,
}

impl ShapeOptions {
    /// These options with other `coordinates`.
    pub fn with_coordinates(self, coordinates: Coordinates) -> Self {
        Self {
            coordinates,
            ..self
        }
    }

    /// These options with another axis for the height.
    pub fn with_up(self, up: UpAxis) -> Self {
        Self { up, ..self }
    }
}

/// One shape of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShapeRecord {
    /// The shape, in the file's coordinates.
    pub shape: Shape,
    /// Its properties, tags or other columns.
    pub properties: Properties,
    /// As JSON.
    pub(crate) id: Option<String>,
    /// Where in the file it stands.
    pub place: Place,
}

impl ShapeRecord {
    /// Its GeoJSON `id` as text, or an OpenStreetMap one such as `way/42`.
    pub fn id(&self) -> Option<Cow<'_, str>> {
        json::text_of(self.id.as_deref()?)
    }

    pub(super) fn new(shape: Shape, place: Place) -> Self {
        Self {
            shape,
            properties: Properties::default(),
            id: None,
            place,
        }
    }
}

/// The shapes of one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ShapeFile {
    /// Each shape in order, or why it could not be read.
    pub records: Vec<Result<ShapeRecord, FormatError>>,
    /// What the coordinates mean.
    pub crs: Crs,
    /// The axis of the file that became the height.
    pub up: UpAxis,
    /// What was skipped or assumed.
    pub warnings: Vec<String>,
    /// Whether there are lines or points among the polygons.
    pub(crate) is_mixed: bool,
    /// The page of a drawing that has a size on paper.
    pub(crate) page: Option<svg::Page>,
}

impl ShapeFile {
    /// Readers take z for the height; this takes `up` instead.
    fn turn_up(&mut self, up: UpAxis) {
        let mut vertices = self
            .records
            .iter()
            .flatten()
            .flat_map(|record| record.shape.vertices());
        if up == UpAxis::Z || vertices.all(|vertex| vertex.height == 0.0) {
            return;
        }
        drop(vertices);
        self.up = up;
        for vertex in self
            .records
            .iter_mut()
            .flatten()
            .flat_map(|record| record.shape.vertices_mut())
        {
            (vertex.position, vertex.height) = up.split(vertex.position.extend(vertex.height));
        }
    }

    /// The shapes that could not be read.
    pub fn errors(&self) -> impl Iterator<Item = &FormatError> {
        self.records
            .iter()
            .filter_map(|record| record.as_ref().err())
    }

    /// All good shapes as the parts of one, in metres if the file has a coordinate system.
    pub fn merged(&self) -> Shape {
        let parts = self
            .records
            .iter()
            .flatten()
            .flat_map(|record| &record.shape.polygons);
        self.in_metres(&Shape {
            polygons: parts.cloned().collect(),
        })
        .0
    }

    /// One of this file's shapes on the plane that suits it best, and the way back.
    pub fn in_metres(&self, shape: &Shape) -> (Shape, Projection) {
        let projection = self
            .crs
            .projection(shape.vertices().map(|vertex| vertex.position));
        let mut shape = shape.clone();
        for vertex in shape.vertices_mut() {
            vertex.position = projection.to_metres(vertex.position);
        }
        (shape, projection)
    }
}

/// Reads the polygons of a file in any format, which is told from its contents.
///
/// A bad shape among good ones is an error in [`ShapeFile::records`]; if no shape is good, the
/// first error is returned.
///
/// ```
/// use skelbook::formats::{Input, ShapeOptions, read_shapes};
///
/// let input = Input::from_bytes("plot.csv", "X;Y\r\n0;0\r\n2,5;0\r\n0;4\r\n")?;
/// assert_eq!(read_shapes(&input, &ShapeOptions::default())?.merged().area(), 5.0);
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
pub fn read_shapes(input: &Input, options: &ShapeOptions) -> Result<ShapeFile, FormatError> {
    let named = |error: FormatError| error.in_file(input.name());
    let format = Format::of(input)?;
    let mut file = read_any(input, format, options.lines).map_err(named)?;
    let has_accents = |record: &ShapeRecord| !record.properties.as_json().is_ascii();
    if format.is_text() && file.records.iter().flatten().any(has_accents) {
        file.warnings.extend(input.encoding_warning());
    }
    file.turn_up(options.up);
    let vertices = (file.records.iter().flatten()).flat_map(|record| record.shape.vertices());
    let points = vertices.map(|vertex| vertex.position);
    file.crs = (file.crs).settled(options.coordinates, points, &mut file.warnings);
    let check = |record: ShapeRecord| match fault(&record.shape, &file.crs, options.coordinates) {
        Some(cause) => Err(FormatError::new(cause).at(record.place)),
        None => Ok(record),
    };
    file.records = (file.records.into_iter())
        .map(|record| record.and_then(check).map_err(named))
        .collect();
    if file.records.iter().all(Result::is_err) {
        let nothing = || named(FormatError::new("expected polygons, found no geometry"));
        return Err(file.errors().next().cloned().unwrap_or_else(nothing));
    }
    Ok(file)
}

/// Reads pasted or embedded text as one shape. Any bad part is an error.
///
/// ```
/// let shape = skelbook::formats::parse_shape("polygon ((0 0, 4 0, 0 3))")?;
/// assert_eq!(shape.area(), 6.0);
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
pub fn parse_shape(text: &str) -> Result<Shape, FormatError> {
    let file = read_shapes(
        &Input::from_bytes("the text", text)?,
        &ShapeOptions::default(),
    )?;
    let error = file.errors().next().cloned();
    error.map_or_else(|| Ok(file.merged()), Err)
}

fn read_any(input: &Input, format: Format, lines: bool) -> Result<ShapeFile, FormatError> {
    match format {
        Format::Csv if let Some(text) = wkt_column::text_without(input) => {
            polygon_csv::read(&text, lines)
        }
        Format::Svg => svg::read(&input.text(), lines),
        Format::OsmText | Format::OsmPbf if lines => street_network(input),
        Format::OsmText | Format::OsmPbf => shapes_of(buildings::read(input, format)?, false),
        Format::Lists | Format::SvgPath if lines => Err(FormatError::new(
            "bare coordinates are read as rings; write a line as a LINESTRING, or as CSV with columns `x` and `y`",
        )),
        _ => shapes_of(read_features(input, format, Numbers::Usable)?, lines),
    }
}

/// All the roads of an OpenStreetMap file, as one shape.
fn street_network(input: &Input) -> Result<ShapeFile, FormatError> {
    let as_given = RoadOptions::default().with_coordinates(Coordinates::Planar);
    let file = read_roads(input, &as_given, &|_| {})?;
    let lines = file
        .network
        .roads
        .iter()
        .map(|road| vertices_along(&road.points));
    let network = ShapeRecord::new(Shape::from_lines(lines), Place::Feature(1));
    Ok(ShapeFile {
        records: [Ok(network)]
            .into_iter()
            .chain(file.errors.into_iter().map(Err))
            .collect(),
        crs: Crs::LonLat,
        warnings: file.warnings,
        ..ShapeFile::default()
    })
}

/// Why a shape cannot be what the file or the options say that it is.
fn fault(shape: &Shape, crs: &Crs, choice: Coordinates) -> Option<String> {
    if !matches!(crs, Crs::LonLat) {
        return None;
    }
    shape.vertices().find_map(|vertex| {
        let advice = advice_on_degrees(vertex.position, choice)?;
        let [x, y] = vertex.position.to_array();
        Some(format!(
            "expected longitude and latitude, found {x} {y}; {advice}"
        ))
    })
}

fn shapes_of(set: FeatureSet, takes_lines: bool) -> Result<ShapeFile, FormatError> {
    let mut file = ShapeFile {
        crs: set.crs,
        warnings: set.warnings,
        ..ShapeFile::default()
    };
    let (mut lines, mut points) = (0, 0);
    for feature in set.features {
        let record = feature.map(
            |Feature {
                 geometry,
                 properties,
                 id,
                 place,
             }| {
                let mut shape = shape_of(&geometry.polygons);
                let mut skipped = geometry.points.len();
                points += geometry.points.len();
                if takes_lines {
                    let drawn = geometry.lines.iter().filter(|line| !line.is_empty());
                    shape
                        .polygons
                        .extend(Shape::from_lines(drawn.map(|line| vertices_along(line))).polygons);
                } else {
                    lines += geometry.lines.len();
                    skipped += geometry.lines.len();
                }
                let is_kept =
                    skipped == 0 || !geometry.polygons.is_empty() || !shape.polygons.is_empty();
                is_kept.then_some(ShapeRecord {
                    shape,
                    properties,
                    id,
                    place,
                })
            },
        );
        file.records.extend(record.transpose());
    }
    let others = [(lines, "line"), (points, "point")]
        .into_iter()
        .filter(|&(count, _)| count > 0);
    let others = others
        .map(|(count, noun)| several(count, noun))
        .collect::<Vec<_>>()
        .join(" and ");
    if !others.is_empty() {
        if file
            .records
            .iter()
            .flatten()
            .all(|record| record.shape.polygons.is_empty())
        {
            let hint = if lines > 0 {
                "; if they are roads, `skelbook blocks` makes polygons from them, and `skelbook offset --lines` thickens them"
            } else {
                ""
            };
            return Err(FormatError::wrong_kind(format!(
                "expected polygons, found only {others}{hint}"
            )));
        }
        file.warnings.push(format!("skipped {others}"));
        file.is_mixed = true;
    }
    Ok(file)
}
