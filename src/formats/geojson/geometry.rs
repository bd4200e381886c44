//! A geometry on its way into GeoJSON.

use glam::DVec3;

use crate::formats::feature::Path;
use crate::formats::rings::closed_paths;
use crate::geometry::{Shape, UpAxis};

/// Positions have a third number only if some height is not 0.
pub(crate) enum JsonGeometry {
    Point(DVec3),
    /// One is a LineString, and any other number a MultiLineString.
    Lines(Vec<Path>),
    Polygon(Vec<Path>),
    MultiPolygon(Vec<Vec<Path>>),
}

/// `shape` as a MultiPolygon.
pub(crate) fn shape_json(shape: &Shape, up: UpAxis) -> JsonGeometry {
    JsonGeometry::MultiPolygon(shape.polygons.iter().map(|p| closed_paths(p, up)).collect())
}

impl JsonGeometry {
    pub(super) fn any_position(&self, test: impl Fn(&DVec3) -> bool) -> bool {
        match self {
            Self::Point(point) => test(point),
            Self::Lines(paths) | Self::Polygon(paths) => paths.iter().flatten().any(test),
            Self::MultiPolygon(polygons) => polygons.iter().flatten().flatten().any(test),
        }
    }

    pub(super) fn push_to(&self, text: &mut String) {
        let width = 2 + usize::from(self.any_position(|at| at.z != 0.0));
        let position = |text: &mut String, at: &DVec3| array(text, &at.to_array()[..width], number);
        let path = |text: &mut String, path: &Path| array(text, path, position);
        let paths = |text: &mut String, paths: &Vec<Path>| array(text, paths, path);
        match self {
            Self::Point(point) => position(begin(text, "Point"), point),
            Self::Lines(lines) if lines.len() == 1 => path(begin(text, "LineString"), &lines[0]),
            Self::Lines(lines) => paths(begin(text, "MultiLineString"), lines),
            Self::Polygon(rings) => paths(begin(text, "Polygon"), rings),
            Self::MultiPolygon(polygons) => array(begin(text, "MultiPolygon"), polygons, paths),
        }
        text.push('}');
    }
}

fn begin<'a>(text: &'a mut String, kind: &str) -> &'a mut String {
    text.extend([r#"{"type":""#, kind, r#"","coordinates":"#]);
    text
}

fn array<T>(text: &mut String, items: &[T], push: impl Fn(&mut String, &T)) {
    text.push('[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            text.push(',');
        }
        push(text, item);
    }
    text.push(']');
}

fn number(text: &mut String, &value: &f64) {
    match value.is_finite() {
        true => text.push_str(zmij::Buffer::new().format_finite(value)),
        false => text.push_str("null"),
    }
}
