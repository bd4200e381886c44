//! Features as nearly all programs write them. A collection of only these is parsed in one pass.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::position::{Position, path, paths};
use crate::formats::feature::Geometry;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PlainFeature<'a> {
    #[serde(rename = "type")]
    _kind: Kind,
    #[serde(rename = "bbox")]
    _bounds: Option<IgnoredAny>,
    pub geometry: PlainGeometry,
    #[serde(borrow)]
    pub properties: Option<&'a RawValue>,
    pub id: Option<&'a RawValue>,
}

#[derive(Deserialize)]
enum Kind {
    Feature,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates", deny_unknown_fields)]
pub(super) enum PlainGeometry {
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
    Polygon(Vec<Vec<Position>>),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

impl From<PlainGeometry> for Geometry {
    fn from(plain: PlainGeometry) -> Self {
        let mut geometry = Self::default();
        match plain {
            PlainGeometry::LineString(line) => geometry.lines = vec![path(line)],
            PlainGeometry::MultiLineString(lines) => geometry.lines = paths(lines),
            PlainGeometry::Polygon(rings) => geometry.polygons = vec![paths(rings)],
            PlainGeometry::MultiPolygon(polygons) => {
                geometry.polygons = polygons.into_iter().map(paths).collect();
            }
        }
        geometry
    }
}
