//! The polygons among a file's features, as shapes.

use std::borrow::Cow;

use glam::DVec2;

use super::counts::several;
use super::crs::advice_on_degrees;
use super::feature::{Feature, FeatureSet};
use super::format::Format;
use super::nest::nest;
use super::page::{Page, PaperUnit};
use super::parse::{Wanted, features};
use super::rings::{shape_of, vertices_along};
use super::{Coordinates, Crs, FormatError, Input, Place, Projection, Properties, json};
use crate::geometry::{Shape, UpAxis, Vertex};

/// The extensions of the files that [`read_shapes`] reads, for a file dialog.
#[cfg(feature = "app")]
pub(crate) const SHAPE_EXTENSIONS: &[&str] = &[
    "wkt", "csv", "tsv", "txt", "geojson", "geojsonl", "json", "shp", "svg", "svgz", "osm", "pbf",
    "gz", "zip", "osh", "wkb", "hex", "log",
];

/// How to read polygons: the choices that a file cannot make for itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ShapeOptions {
    /// Whether coordinates are degrees.
    pub coordinates: Coordinates,
    /// Which of the file's three axes is the height. A file with only x and y is a ground plan either way.
    pub up: UpAxis,
    /// Whether lines and points are read too, as needles.
    pub(crate) lines: bool,
    /// Whether lines are joined into outlines, and an outline inside another is a hole.
    pub(crate) nests: bool,
    /// What a drawing's coordinates are converted to.
    pub(crate) unit: Option<PaperUnit>,
}

impl ShapeOptions {
    /// These options with other `coordinates`.
    pub fn with_coordinates(mut self, coordinates: Coordinates) -> Self {
        self.coordinates = coordinates;
        self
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
    /// The page of a drawing that has a size on paper.
    pub(crate) page: Option<Page>,
    /// What the file calls its coordinate system.
    pub(crate) crs_name: Option<String>,
}

impl ShapeFile {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.records.iter().flatten().map(|record| &record.shape)
    }

    fn vertices(&self) -> impl Iterator<Item = &Vertex> {
        self.shapes().flat_map(Shape::vertices)
    }

    /// Readers take z for the height; this takes `up` instead.
    fn turn_up(&mut self, up: UpAxis) {
        if up == UpAxis::Z || self.vertices().all(|vertex| vertex.height == 0.0) {
            return;
        }
        self.up = up;
        let records = self.records.iter_mut().flatten();
        for vertex in records.flat_map(|record| record.shape.vertices_mut()) {
            (vertex.position, vertex.height) = up.split(vertex.position.extend(vertex.height));
        }
    }

    /// The one plane that suits all its shapes.
    pub(crate) fn projection(&self) -> Projection {
        self.crs.projection(self.vertices().map(|at| at.position))
    }

    /// The shapes that could not be read.
    pub fn errors(&self) -> impl Iterator<Item = &FormatError> {
        self.records.iter().filter_map(|it| it.as_ref().err())
    }

    /// All good shapes as the parts of one, in metres if the file has a coordinate system.
    pub fn merged(&self) -> Shape {
        let parts = self.shapes().flat_map(|shape| &shape.polygons);
        let polygons = parts.cloned().collect();
        self.in_metres(&Shape { polygons }).0
    }

    /// One of this file's shapes on the plane that suits it best, and the way back.
    pub fn in_metres(&self, shape: &Shape) -> (Shape, Projection) {
        let projection = self
            .crs
            .projection(shape.vertices().map(|vertex| vertex.position));
        let mut shape = shape.clone();
        for vertex in shape.vertices_mut() {
            vertex.position = projection.to_metres(vertex.position);
            vertex.height *= projection.metres_per_height();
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
    let wanted = match options.lines || options.nests && format == Format::Svg {
        true => Wanted::Lines,
        false => Wanted::Polygons,
    };
    let mut set = features(input, wanted)?;
    if let Some((unit, scale)) = options.unit.zip(set.paper_scale) {
        scale_by(&mut set, scale / unit.1);
    }
    if options.nests {
        nest(&mut set).map_err(named)?;
    }
    let mut file = shapes_of(set, options.lines).map_err(named)?;
    let has_accents = |record: &ShapeRecord| !record.properties.as_json().is_ascii();
    if format.is_text() && file.records.iter().flatten().any(has_accents) {
        file.warnings.extend(input.encoding_warning());
    }
    file.turn_up(options.up);
    let vertices = (file.records.iter().flatten()).flat_map(|record| record.shape.vertices());
    let points = vertices.map(|vertex| vertex.position);
    file.crs = (file.crs).settled(options.coordinates, points, &mut file.warnings);
    if options.unit.is_some() && !matches!(file.crs, Crs::Unknown) {
        let message = "`--units` is for drawings, and this is a map; with `--coordinates planar` it is taken for one";
        return Err(named(FormatError::new(message)));
    }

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
    let input = Input::from_bytes("the text", text)?;
    let file = read_shapes(&input, &ShapeOptions::default())?;
    let error = file.errors().next().cloned();
    error.map_or_else(|| Ok(file.merged()), Err)
}

fn scale_by(set: &mut FeatureSet, factor: DVec2) {
    set.page = set.page.map(|page| page.for_scaled(factor));
    for Feature { geometry, .. } in set.features.iter_mut().flatten() {
        let paths = geometry
            .polygons
            .iter_mut()
            .flatten()
            .chain(&mut geometry.lines);
        paths
            .flatten()
            .for_each(|at| *at *= factor.extend(factor.x));
    }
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

/// A feature's polygons, and with `takes_lines` its lines and points as needles.
fn shape_of_feature(feature: &Feature, takes_lines: bool) -> Shape {
    let mut shape = shape_of(&feature.geometry.polygons);
    let lines = (feature.geometry.lines.iter()).filter(|line| takes_lines && !line.is_empty());
    let mut lines: Vec<_> = lines.map(|line| vertices_along(line)).collect();
    let points = (feature.geometry.points.iter()).filter(|point| takes_lines && point.is_finite());
    lines.extend(points.map(|&point| vertices_along(&[point])));
    let rings = shape.rings_mut().map(|ring| &mut ring.vertices);
    for (weights, vertices) in feature.weights.iter().zip(rings.chain(&mut lines)) {
        for (&weight, vertex) in weights.iter().zip(vertices) {
            vertex.weight = weight;
        }
    }
    shape.polygons.extend(Shape::from_lines(lines).polygons);
    shape
}

fn shapes_of(set: FeatureSet, takes_lines: bool) -> Result<ShapeFile, FormatError> {
    let (mut lines, mut points) = (0, 0);
    let mut record = |feature: Feature| {
        let geometry = &feature.geometry;
        let skipped_lines = if takes_lines { 0 } else { geometry.lines.len() };
        lines += skipped_lines;
        let is_skipped = |point: &&glam::DVec3| !takes_lines || !point.is_finite();
        let skipped_points = geometry.points.iter().filter(is_skipped).count();
        points += skipped_points;
        let shape = shape_of_feature(&feature, takes_lines);
        let is_all_skipped = skipped_lines + skipped_points > 0
            && geometry.polygons.is_empty()
            && shape.polygons.is_empty();
        (!is_all_skipped).then_some(ShapeRecord {
            shape,
            properties: feature.properties,
            id: feature.id,
            place: feature.place,
        })
    };
    let features = set.features.into_iter().map(|read| read?.usable());
    let records = features.filter_map(|feature| feature.map(&mut record).transpose());
    let mut file = ShapeFile {
        records: records.collect(),
        crs: set.crs,
        up: UpAxis::default(),
        warnings: [set.advice, set.warnings].concat(),
        page: set.page,
        crs_name: set.crs_name,
    };
    file.records.shrink_to_fit();
    let name = |&(count, noun)| (count > 0).then(|| several(count, noun));
    let others = [(lines, "line"), (points, "point")];
    let others = Vec::from_iter(others.iter().filter_map(name)).join(" and ");
    if !others.is_empty() {
        if file.shapes().all(|shape| shape.polygons.is_empty()) {
            let hint = if lines > 0 {
                "; if they are roads, `skelbook blocks` makes polygons from them, and `skelbook offset --lines` thickens them; if they are outlines, `--nest` joins them"
            } else if takes_lines {
                ""
            } else {
                "; `skelbook offset --lines` thickens them"
            };
            return Err(FormatError::wrong_kind(format!(
                "expected polygons, found only {others}{hint}"
            )));
        }
        file.warnings.push(format!("skipped {others}"));
    }
    Ok(file)
}
