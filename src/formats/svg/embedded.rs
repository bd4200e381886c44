//! An exported drawing has labels, layers and rounded pixels, so it carries its exact shapes too.
//! A checksum of the drawing tells when someone has edited it and the shapes are out of date.

use crate::formats::feature::{Feature, FeatureSet, Geometry};
use crate::formats::limits::{Budget, occurrences};
use crate::formats::{FormatError, Place, polygon_csv, shape_csv};
use crate::geometry::Shape;

const OPENING: &str = r#"<metadata id="skelbook-shapes" data-drawing=""#;
const CLOSING: &str = "</metadata>";

/// `svg` with `shapes` in its metadata, which is what opening it gives until it is edited.
pub(crate) fn embed_shapes(svg: &str, shapes: &[&Shape]) -> String {
    let (drawing, end) = svg.split_at(svg.rfind("</svg>").unwrap_or(svg.len()));
    let mut text = format!("{drawing}{OPENING}{}\">\n", checksum([drawing, end]));
    for (index, shape) in shapes.iter().enumerate() {
        text.push_str(if index == 0 { "" } else { "/\n" });
        text.push_str(&shape_csv(shape));
    }
    text + CLOSING + "\n" + end
}

/// Only the tags count, without their white space: line ends and encodings change in transit.
fn checksum(parts: [&str; 2]) -> String {
    let mut crc = flate2::Crc::new();
    let pieces = parts.iter().flat_map(|part| part.split('<'));
    let tags = pieces.filter_map(|rest| Some(rest.split_once('>')?.0));
    let elements = tags.filter(|tag| !tag.starts_with(['?', '!']));
    for word in elements.flat_map(str::split_whitespace) {
        crc.update(word.as_bytes());
    }
    format!("{:08x}", crc.sum())
}

pub(super) fn is_present(svg: &str) -> bool {
    svg.contains("skelbook-shapes")
}

/// The shapes that `svg` carries, unless it has none or has been edited since.
pub(super) fn read(svg: &str) -> Option<Result<FeatureSet, FormatError>> {
    let (drawing, rest) = svg.split_once(OPENING)?;
    let (stated, rest) = rest.split_once("\">")?;
    let (tables, end) = rest.split_once(CLOSING)?;
    (stated == checksum([drawing, end])).then(|| {
        Budget::allows(occurrences(tables, b'\n'), occurrences(tables, b'/'))?;
        let mut set = FeatureSet::default();
        for (table, number) in tables.split('/').zip(1..) {
            let has_rows = table.trim().contains('\n');
            let parts = match has_rows {
                true => polygon_csv::read(table, false)?.features,
                false => Vec::new(),
            };
            set.features.push(merged(parts, Place::Feature(number)));
        }
        Ok(set)
    })
}

fn merged(parts: Vec<Result<Feature, FormatError>>, place: Place) -> Result<Feature, FormatError> {
    let mut geometry = Geometry::default();
    let mut weights = Vec::new();
    for part in parts {
        let part = part?;
        geometry.polygons.extend(part.geometry.polygons);
        weights.extend(part.weights);
        weights.resize(geometry.polygons.iter().map(Vec::len).sum(), Vec::new());
    }
    Ok(Feature {
        weights: weights.into(),
        ..Feature::new(geometry, place)
    })
}
