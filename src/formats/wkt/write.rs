//! Writes geometry at full precision, with Z only if there are heights.

use glam::DVec3;

use crate::formats::feature::{Geometry, Path};
use crate::formats::rings::{closed_paths, has_heights};
use crate::formats::text::Number;
use crate::geometry::{Polygon, Shape, UpAxis};

/// About the most that a point in the plane takes.
const POINT_BYTES: usize = 40;

/// `shape` as one MULTIPOLYGON. WKT has no place for weights.
///
/// ```
/// use skelbook::{formats::shape_wkt, geometry::Shape};
///
/// let triangle = Shape::from_points([(0.0, 0.0), (4.0, 0.0), (0.0, 2.5)]);
/// assert_eq!(shape_wkt(&triangle), "MULTIPOLYGON (((0 0, 4 0, 0 2.5, 0 0)))");
/// ```
pub fn shape_wkt(shape: &Shape) -> String {
    multipolygon_wkt(shape, UpAxis::Z)
}

/// `polygon` as one POLYGON.
pub(crate) fn polygon_wkt(polygon: &Polygon) -> String {
    polygon_wkt_with(polygon, UpAxis::Z)
}

pub(crate) fn polygon_wkt_with(polygon: &Polygon, up: UpAxis) -> String {
    lines_as("POLYGON", &closed_paths(polygon, up))
}

/// `line` as one LINESTRING.
pub(crate) fn line_wkt(line: &Path) -> String {
    line_as("LINESTRING", line)
}

fn line_as(keyword: &str, line: &Path) -> String {
    let with_z = has_heights([line]);
    let mut text = tag(keyword, with_z, [line]);
    path(&mut text, line, with_z);
    text
}

pub(crate) fn multipolygon_wkt(shape: &Shape, up: UpAxis) -> String {
    let polygons: Vec<_> = shape.polygons.iter().map(|p| closed_paths(p, up)).collect();
    polygons_wkt(&polygons)
}

fn polygons_wkt(polygons: &[Vec<Path>]) -> String {
    let with_z = has_heights(polygons.iter().flatten());
    let mut text = tag("MULTIPOLYGON", with_z, polygons.iter().flatten());
    list(&mut text, polygons, |text, rings| {
        paths(text, rings, with_z)
    });
    text
}

/// `geometry` exactly as it is, as the simplest type that holds it.
pub(crate) fn geometry_wkt(geometry: &Geometry) -> String {
    let polygons = match &geometry.polygons[..] {
        [] => None,
        [polygon] => Some(lines_as("POLYGON", polygon)),
        polygons => Some(polygons_wkt(polygons)),
    };
    let lines = match &geometry.lines[..] {
        [] => None,
        [line] => Some(line_wkt(line)),
        lines => Some(lines_wkt(lines)),
    };
    let points = match &geometry.points[..] {
        [] => None,
        [point] => Some(line_as("POINT", &vec![*point])),
        points => Some(points_wkt(points)),
    };
    let mut members: Vec<String> = [polygons, lines, points].into_iter().flatten().collect();
    match members.len() {
        0 => "POLYGON EMPTY".into(),
        1 => members.remove(0),
        _ => format!("GEOMETRYCOLLECTION ({})", members.join(", ")),
    }
}

/// `points` as one MULTIPOINT.
pub(crate) fn points_wkt(points: &[DVec3]) -> String {
    lines_as(
        "MULTIPOINT",
        &Vec::from_iter(points.iter().map(|&point| vec![point])),
    )
}

/// `lines` as one MULTILINESTRING.
pub(crate) fn lines_wkt(lines: &[Path]) -> String {
    lines_as("MULTILINESTRING", lines)
}

fn lines_as(keyword: &str, lines: &[Path]) -> String {
    let with_z = has_heights(lines);
    let mut text = tag(keyword, with_z, lines);
    paths(&mut text, lines, with_z);
    text
}

/// The start of a geometry, with room for its `paths`.
fn tag<'a>(keyword: &str, with_z: bool, paths: impl IntoIterator<Item = &'a Path>) -> String {
    let points: usize = paths.into_iter().map(Vec::len).sum();
    let mut text = String::with_capacity((points + 1) * POINT_BYTES);
    text.extend([keyword, if with_z { " Z " } else { " " }]);
    text
}

fn paths(text: &mut String, paths: &[Path], with_z: bool) {
    list(text, paths, |text, points| path(text, points, with_z));
}

fn path(text: &mut String, points: &Path, with_z: bool) {
    let point = |text: &mut String, at: &DVec3| {
        Number(at.x).push_to(text);
        text.push(' ');
        Number(at.y).push_to(text);
        if with_z {
            text.push(' ');
            Number(at.z).push_to(text);
        }
    };
    list(text, points, point);
}

fn list<T>(text: &mut String, items: &[T], write: impl Fn(&mut String, &T)) {
    for (index, item) in items.iter().enumerate() {
        match index {
            0 => text.push('('),
            _ => text.push_str(", "),
        }
        write(text, item);
    }
    text.push_str(if items.is_empty() { "EMPTY" } else { ")" });
}
