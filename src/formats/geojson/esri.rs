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

/// Whether `compact`, which is JSON without its white space, has members that only Esri's has.
pub(in crate::formats) fn is_evident(compact: &str) -> bool {
    let marks = [
        "\"paths\":[[[",
        "\"hasM\":",
        "\"curveRings\":",
        "\"curvePaths\":",
        "\"originPosition\":",
    ];
    compact.starts_with("{\"error\":{") || marks.iter().any(|mark| compact.contains(mark))
}

/// Refuses a server's reply that has either of these members.
pub(super) fn check_reply(
    transform: Option<&RawValue>,
    error: Option<&RawValue>,
) -> Result<(), FormatError> {
    #[derive(Deserialize)]
    struct Complaint {
        message: String,
        details: Option<Vec<String>>,
    }
    if let Some(error) = error {
        let words = |it: Complaint| {
            [vec![it.message], it.details.unwrap_or_default()]
                .concat()
                .join(" ")
        };
        let said = parse(error)
            .map_or_else(|_| error.get().into(), words)
            .replace(char::is_control, " ");
        return Err(FormatError::new(format!(
            "the server replied with an error: {said:.300}"
        )));
    }
    match transform.filter(|raw| raw.get().contains("\"scale\"")) {
        Some(_) => Err(FormatError::new(
            "expected coordinates, found the steps of a quantized reply; ask the server without `quantizationParameters`",
        )),
        None => Ok(()),
    }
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
    let code = |latest: &str, first: &str| reference[latest].as_u64().or(reference[first].as_u64());
    let vertical =
        code("latestVcsWkid", "vcsWkid").map_or(String::new(), |code| format!("+{code}"));
    match code("latestWkid", "wkid") {
        Some(code @ ..=LAST_EPSG_CODE) => Some(format!("EPSG:{code}{vertical}")),
        Some(code) => Some(format!("ESRI:{code}{vertical}")),
        None => (reference["wkt"].as_str().or(reference["wkt2"].as_str())).map(Into::into),
    }
}
