use serde_json::json;

use super::antimeridian::cut_geometry;
use super::{JsonGeometry, VERSION};
use crate::formats::{Crs, Properties};

/// Room for the geometry of a small feature, so that its text seldom has to move.
const GEOMETRY_BYTES: usize = 512;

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
        let coordinates = match crs {
            Crs::LonLat => "lonlat",
            _ => "planar",
        };
        let mark = json!({ "version": VERSION, "coordinates": coordinates });
        let mut text = format!(r#"{{"type":"FeatureCollection","skelbook":{mark},"#);
        if let Crs::Projected(grid) = crs {
            let system = json!({ "type": "name", "properties": { "name": grid.name } });
            text += &format!(r#""crs":{system},"#);
        }
        Self {
            text: text + r#""features":["#,
            separator: "\n",
            crs: crs.clone(),
        }
    }

    pub fn add(&mut self, geometry: JsonGeometry, properties: &Properties) {
        self.push(&Self::feature(&self.crs, geometry, properties, None));
    }

    /// A feature as text, which any thread can make. `id` is JSON.
    pub fn feature(
        crs: &Crs,
        mut geometry: JsonGeometry,
        properties: &Properties,
        id: Option<&str>,
    ) -> String {
        if matches!(crs, Crs::LonLat) {
            geometry = cut_geometry(geometry);
        }
        let mut text = String::with_capacity(properties.as_json().len() + GEOMETRY_BYTES);
        text += r#"{"type":"Feature","#;
        if let Some(id) = id {
            text.extend([r#""id":"#, id, ","]);
        }
        text.extend([r#""properties":"#, properties.as_json(), r#","geometry":"#]);
        geometry.push_to(&mut text);
        text + "}"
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
