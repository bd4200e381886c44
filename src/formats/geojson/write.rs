use serde_json::{Value, json};

use super::VERSION;
use super::antimeridian::cut_geometry;
use crate::formats::feature::Path;
use crate::formats::rings::{closed_paths, has_heights};
use crate::formats::{Crs, Properties};
use crate::geometry::{Shape, UpAxis};

/// Builds a FeatureCollection with one feature a line.
pub(crate) struct GeoJsonWriter {
    text: String,
    separator: &'static str,
    crs: Crs,
}

impl GeoJsonWriter {
    /// `crs` is that of the coordinates to be written. It is recorded, as small planar
    /// coordinates would otherwise open again as degrees.
    pub fn new(crs: &Crs) -> Self {
        let coordinates = if matches!(crs, Crs::LonLat) {
            "lonlat"
        } else {
            "planar"
        };
        let mark = json!({ "version": VERSION, "coordinates": coordinates });
        let mut text = format!(r#"{{"type":"FeatureCollection","skelbook":{mark},"#);
        if let Crs::Projected(grid) = crs {
            text += &format!(
                r#""crs":{},"#,
                json!({ "type": "name", "properties": { "name": grid.name } })
            );
        }
        Self {
            text: text + r#""features":["#,
            separator: "\n",
            crs: crs.clone(),
        }
    }

    /// Adds a feature whose geometry comes from [`shape_json`] or [`lines_json`].
    pub fn add(&mut self, geometry: Value, properties: &Properties) {
        self.push(&Self::feature(&self.crs, geometry, properties, None));
    }

    /// A feature as text, which any thread can make. `id` is JSON.
    pub fn feature(
        crs: &Crs,
        mut geometry: Value,
        properties: &Properties,
        id: Option<&str>,
    ) -> String {
        if matches!(crs, Crs::LonLat) {
            geometry = cut_geometry(geometry);
        }
        let id = id.map_or(String::new(), |id| format!(r#""id":{id},"#));
        let properties = properties.as_json();
        format!(r#"{{"type":"Feature",{id}"properties":{properties},"geometry":{geometry}}}"#)
    }

    /// Adds the text from [`GeoJsonWriter::feature`].
    pub fn push(&mut self, feature: &str) {
        self.text += std::mem::replace(&mut self.separator, ",\n");
        self.text += feature;
    }

    pub fn finish(self) -> String {
        self.text + "\n]}\n"
    }
}

/// `shape` as a MultiPolygon.
pub(crate) fn shape_json(shape: &Shape, up: UpAxis) -> Value {
    let polygons: Vec<_> = shape.polygons.iter().map(|p| closed_paths(p, up)).collect();
    let with_z = has_heights(polygons.iter().flatten());
    geometry(
        "MultiPolygon",
        polygons.iter().map(|rings| paths(rings, with_z)).collect(),
    )
}

/// One line as a LineString, and any other number as a MultiLineString.
pub(crate) fn lines_json(lines: &[Path]) -> Value {
    let mut coordinates = paths(lines, has_heights(lines));
    match lines {
        [_] => geometry("LineString", coordinates[0].take()),
        _ => geometry("MultiLineString", coordinates),
    }
}

fn geometry(kind: &str, coordinates: Value) -> Value {
    Value::from_iter([("type", kind.into()), ("coordinates", coordinates)])
}

fn paths(paths: &[Path], with_z: bool) -> Value {
    let width = if with_z { 3 } else { 2 };
    let path =
        |path: &Path| Value::from_iter(path.iter().map(|at| Value::from(&at.to_array()[..width])));
    paths.iter().map(path).collect()
}
