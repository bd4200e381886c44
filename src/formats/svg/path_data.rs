//! A path's `d` on its own, as copied out of a drawing or printed by a program. Its numbers are
//! kept as they are: unlike in an SVG file, y is not turned over.

use glam::DVec2;
use svgtypes::{SimplePathSegment, SimplifyingPathParser};

use super::flatten::{cubic, quadratic};
use crate::formats::FormatError;
use crate::formats::feature::{Geometry, Path};
use crate::formats::limits::{Budget, coordinate};
use crate::formats::rings::polygons_of_loose;

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    (text.strip_prefix("d=").unwrap_or(text)).trim_matches(['"', '\''])
}

/// Whether `line` is a move to a point, and then path commands and numbers only.
pub(in crate::formats) fn starts_path_data(line: &str) -> bool {
    let belongs =
        |c: char| c.is_ascii_digit() || "mlhvcsqtaze+-., \t".contains(c.to_ascii_lowercase());
    let line = unquoted(line);
    let first = SimplifyingPathParser::from(line).next();
    line.chars().all(belongs) && matches!(first, Some(Ok(SimplePathSegment::MoveTo { .. })))
}

/// Each subpath is a ring, closed or not, as when it is filled.
pub(in crate::formats) fn read_path_data(text: &str) -> Result<Geometry, FormatError> {
    let mut rings: Vec<Path> = Vec::new();
    let mut pen = DVec2::ZERO;
    let mut budget = Budget::default();
    let at = |x, y| Ok::<_, FormatError>(DVec2::new(coordinate(x)?, coordinate(y)?));
    for segment in SimplifyingPathParser::from(unquoted(text)) {
        let damaged = |error| format_error!("the path data is damaged: {error}");
        let points = match segment.map_err(damaged)? {
            SimplePathSegment::MoveTo { x, y } => {
                rings.push(Path::new());
                vec![at(x, y)?]
            }
            SimplePathSegment::LineTo { x, y } => vec![at(x, y)?],
            SimplePathSegment::Quadratic { x1, y1, x, y } => {
                quadratic([pen, at(x1, y1)?, at(x, y)?])
            }
            SimplePathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
            } => cubic([pen, at(x1, y1)?, at(x2, y2)?, at(x, y)?]),
            SimplePathSegment::ClosePath => continue,
        };
        budget.take_vertices(points.len())?;
        pen = points.last().copied().unwrap_or(pen);
        if let Some(ring) = rings.last_mut() {
            ring.extend(points.iter().map(|point| point.extend(0.0)));
        }
    }
    Ok(Geometry {
        polygons: polygons_of_loose(rings),
        ..Geometry::default()
    })
}
