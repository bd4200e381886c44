//! From a file of any format to its features. Shapes, roads and the drawing of `inspect` are views
//! of those, and each view uses them up, so that a large file is never in memory twice.

use super::feature::{Feature, FeatureSet, Geometry};
use super::format::Format;
use super::road_stream::{self, RoadSet};
use super::{FormatError, Input, Place};
use super::{
    buildings, geojson, lists, polygon_csv, printed, shapefile, svg, wkb, wkt, wkt_column,
};
use crate::roads::ClassSet;

/// What to look for in the formats that leave it open: SVG, tables of vertices and OpenStreetMap's.
/// The others give all that they hold, whatever is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Outlines and buildings.
    Polygons,
    /// Unfilled paths, rows as open lines, and roads.
    Lines,
    /// Outlines and buildings, and roads too.
    Everything,
}

/// The features of `input`. An error of the whole file names it; that of one feature does not.
pub(super) fn features(input: &Input, wanted: Wanted) -> Result<FeatureSet, FormatError> {
    let earlier = input.replace_parsed(None);
    if let Some(parsed) = earlier.filter(|_| wanted != Wanted::Lines) {
        return parsed;
    }
    let format = Format::of(input)?;
    let parsed = parse(input, format, wanted);
    let has_failed = match &parsed {
        Ok(set) => set.features.iter().all(Result::is_err),
        Err(error) => !error.is_wrong_kind(),
    };
    let may_be_printed =
        has_failed && matches!(format, Format::Csv | Format::Lists | Format::GeoJson);
    let printed =
        may_be_printed.then(|| printed::read(&input.text(), format, wanted == Wanted::Lines));
    (printed.flatten().unwrap_or(parsed)).map_err(|error| error.in_file(input.name()))
}

fn parse(input: &Input, format: Format, wanted: Wanted) -> Result<FeatureSet, FormatError> {
    #[cfg(test)]
    COUNT.set(COUNT.get() + 1);
    match format {
        Format::Wkt => wkt::read(&input.text()),
        Format::GeoJson => geojson::read(&input.text()),
        Format::Shapefile => shapefile::read(input),
        Format::HexWkb => wkb::read(&input.text()),
        Format::Svg => svg::read(&input.text(), wanted == Wanted::Lines),
        Format::Csv => csv(input, wanted),
        Format::OsmText | Format::OsmPbf => street_map(input, format, wanted),
        Format::Lists | Format::SvgPath if wanted == Wanted::Lines => Err(FormatError::new(
            "bare coordinates are read as rings; write a line as a LINESTRING, or as CSV with columns `x` and `y`",
        )),
        Format::Lists => {
            let (geometry, dropped) = lists::read_with_fields(&input.text())?;
            let mut set = alone(geometry);
            printed::note_dropped(&mut set, dropped);
            Ok(set)
        }
        Format::SvgPath => svg::read_path_data(&input.text()).map(alone),
    }
}

#[cfg(test)]
thread_local! {
    /// How many files this thread has parsed.
    pub(crate) static COUNT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

fn alone(geometry: Geometry) -> FeatureSet {
    let fault = geometry.fault();
    FeatureSet {
        features: vec![Ok(Feature::new(geometry, Place::Line(1)).with_fault(fault))],
        ..FeatureSet::default()
    }
}

fn csv(input: &Input, wanted: Wanted) -> Result<FeatureSet, FormatError> {
    let text = input.text();
    if let Some((table, column)) = wkt_column::find(&text) {
        return wkt_column::read(&table, column);
    }
    match polygon_csv::read(&text, wanted == Wanted::Lines) {
        // The header alone has shown that it holds roads.
        Err(error) if error.is_wrong_kind() && wanted == Wanted::Everything => {
            road_lines(road_stream::read_table(&text, &|_| {})?, input, Format::Csv)
        }
        outlines => outlines,
    }
}

fn street_map(input: &Input, format: Format, wanted: Wanted) -> Result<FeatureSet, FormatError> {
    let roads = || {
        let roads = road_stream::read_osm(input, format, ClassSet::default(), &|_| {})?;
        road_lines(roads, input, format)
    };
    match wanted {
        Wanted::Polygons => buildings::read(input, format),
        Wanted::Lines => roads(),
        Wanted::Everything => match (roads(), buildings::read(input, format)) {
            (Ok(mut all), Ok(buildings)) => {
                all.features.extend(buildings.features);
                all.warnings.extend(buildings.warnings);
                Ok(all)
            }
            (Ok(roads), Err(_)) => Ok(roads),
            (Err(_), buildings) => buildings,
        },
    }
}

/// The roads of the default classes, as the lines of one feature.
fn road_lines(roads: RoadSet, input: &Input, format: Format) -> Result<FeatureSet, FormatError> {
    let set = roads.select(ClassSet::default(), input, format)?;
    let geometry = Geometry {
        lines: set.roads.into_iter().map(|road| road.points).collect(),
        ..Geometry::default()
    };
    Ok(FeatureSet {
        features: vec![Ok(Feature::new(geometry, Place::Feature(1)))],
        crs: set.crs,
        warnings: set.warnings,
        ..FeatureSet::default()
    })
}
