//! Geometry of any kind with its properties, as the GIS formats hold it.

use glam::DVec3;

use super::format::Format;
use super::{Crs, FormatError, Input, Place, Properties, geojson, shp, wkt, wkt_column};

/// A line, or a ring with its closing point if the file has one. A missing z is 0.
pub(crate) type Path = Vec<DVec3>;

/// The members of a geometry, with collections flattened.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Geometry {
    pub polygons: Vec<Vec<Path>>,
    pub lines: Vec<Path>,
    /// Points are only ever skipped, so they are only counted.
    pub points: usize,
}

impl Geometry {
    /// Every position of every polygon and line.
    pub fn positions(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        self.polygons
            .iter()
            .flatten()
            .chain(&self.lines)
            .flatten()
            .copied()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub geometry: Geometry,
    pub properties: Properties,
    /// GeoJSON's `id` member, as JSON.
    pub id: Option<String>,
    pub place: Place,
}

impl Feature {
    pub fn new(geometry: Geometry, place: Place) -> Self {
        Self {
            geometry,
            properties: Properties::default(),
            id: None,
            place,
        }
    }
}

/// The features of one file. A bad one does not spoil the others.
#[derive(Debug, Default)]
pub(crate) struct Layer {
    pub features: Vec<Result<Feature, FormatError>>,
    pub crs: Crs,
    pub warnings: Vec<String>,
}

/// Reads WKT, GeoJSON, a shapefile, or a CSV with a WKT column. Errors name the file.
pub(crate) fn read_features(input: &Input, format: Format) -> Result<Layer, FormatError> {
    let layer = match format {
        Format::Wkt => wkt::read(&input.text()),
        Format::GeoJson => geojson::read(&input.text()),
        Format::Shapefile => shp::read(input),
        Format::Csv => wkt_column::read(&input.text()),
        Format::Svg | Format::OsmXml | Format::OsmPbf => Err(FormatError::wrong_kind(
            "expected WKT, GeoJSON, a shapefile or CSV",
        )),
    };
    let named = |error: FormatError| error.in_file(input.name());
    let mut layer = layer.map_err(named)?;
    layer.features = (layer.features.into_iter())
        .map(|feature| feature.map_err(named))
        .collect();
    Ok(layer)
}
