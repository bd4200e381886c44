//! What a file holds, which decides the sketch that it opens in.

use super::Input;
use super::as_given::is_log;
use super::feature::{Feature, FeatureSet};
use super::format::Format;
use super::parse::{Wanted, features};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FileKind {
    /// A program's output.
    Log,
    /// Points, or both lines and polygons, and no streets.
    Mixed,
    /// OpenStreetMap's, which may hold both roads and buildings.
    StreetMap,
    Polygons,
    /// Lines, or a table of roads.
    Lines,
    /// Nothing that can be used: it is empty, damaged or of an unknown format.
    Unusable,
}

impl FileKind {
    /// Parses `input`, and leaves the features with it for the reader that comes next. Logs, street
    /// maps and tables of roads are told without parsing, as they are streamed.
    pub fn of(input: &Input) -> Self {
        if is_log(input) {
            return Self::Log;
        }
        if Self::is_street_map(input) {
            return Self::StreetMap;
        }
        let parsed = features(input, Wanted::Polygons);
        let kind = match &parsed {
            Ok(set) => Self::of_features(set),
            Err(error) if error.is_wrong_kind() => return Self::Lines,
            Err(_) => Self::Unusable,
        };
        input.replace_parsed(Some(parsed));
        kind
    }

    pub fn is_street_map(input: &Input) -> bool {
        matches!(Format::of(input), Ok(Format::OsmText | Format::OsmPbf))
    }

    fn of_features(set: &FeatureSet) -> Self {
        let has_polygons = |feature: &Feature| !feature.geometry.polygons.is_empty();
        let has_lines = |feature: &Feature| !feature.geometry.lines.is_empty();
        let has_points = |feature: &Feature| !feature.geometry.points.is_empty();
        let is_street =
            |feature: &Feature| has_lines(feature) && feature.properties.get("highway").is_some();
        let all = || set.features.iter().flatten();
        let is_mixed = all().any(has_points) || all().any(has_lines) && all().any(has_polygons);
        let polygons = set.usable().any(has_polygons);
        let others = set.usable().any(has_lines) || set.usable().any(has_points);
        match (polygons, others) {
            (true, false) => Self::Polygons,
            _ if is_mixed && !all().any(is_street) => Self::Mixed,
            (true, true) => Self::Polygons,
            (false, true) => Self::Lines,
            (false, false) => Self::Unusable,
        }
    }
}
