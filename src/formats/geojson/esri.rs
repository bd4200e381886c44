//! Esri JSON, as ArcGIS servers give it. It is laid out as GeoJSON is, under other names.

use glam::DVec3;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::value::RawValue;

use super::position::{Position, path, paths};
use crate::formats::FormatError;
use crate::formats::feature::Geometry;
use crate::formats::json::parse;
use crate::formats::rings::polygons_by_winding;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Members {
    rings: Option<Vec<Vec<Position>>>,
    paths: Option<Vec<Vec<Position>>>,
    points: Option<Vec<Position>>,
    x: Option<f64>,
    y: Option<f64>,
    #[serde(alias = "curvePaths")]
    curve_rings: Option<IgnoredAny>,
}

/// Adds a geometry that has no `type`.
pub(super) fn add_geometry(raw: &RawValue, into: &mut Geometry) -> Result<(), FormatError> {
    let members: Members = parse(raw)?;
    if members.curve_rings.is_some() {
        bail!(
            "expected straight edges, found curves; ask the server with `returnTrueCurves=false`"
        );
    } else if let Some(rings) = members.rings {
        into.polygons.extend(polygons_by_winding(paths(rings)));
    } else if let Some(lines) = members.paths {
        into.lines.extend(paths(lines));
    } else if let Some(points) = members.points {
        into.points.extend(path(points));
    } else if let Some((x, y)) = members.x.zip(members.y) {
        into.points.push(DVec3::new(x, y, 0.0));
    } else {
        bail!("expected GeoJSON, found JSON with no `type`");
    }
    Ok(())
}

/// The name of the system in a `spatialReference`.
pub(super) fn system_name(reference: &Value) -> Option<String> {
    /// EPSG's codes end here, and Esri's own begin.
    const LAST_EPSG_CODE: u64 = 32_767;
    match (reference["latestWkid"].as_u64()).or(reference["wkid"].as_u64()) {
        Some(code @ ..=LAST_EPSG_CODE) => Some(format!("EPSG:{code}")),
        Some(code) => Some(format!("ESRI:{code}")),
        None => (reference["wkt"].as_str().or(reference["wkt2"].as_str())).map(Into::into),
    }
}
