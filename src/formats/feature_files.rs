//! Hands a file of features to the reader of its format.

use super::feature::{Feature, FeatureSet, Geometry, Numbers};
use super::format::Format;
use super::{FormatError, Input, Place, geojson, lists, shapefile, svg, wkb, wkt, wkt_column};

/// Reads any format but SVG, OpenStreetMap's and tables of vertices. Errors name the file.
pub(crate) fn read_features(
    input: &Input,
    format: Format,
    numbers: Numbers,
) -> Result<FeatureSet, FormatError> {
    let alone = |geometry: Geometry| {
        let feature = Feature::new(numbers.check_all(geometry)?, Place::Line(1));
        Ok(FeatureSet {
            features: vec![Ok(feature)],
            ..FeatureSet::default()
        })
    };
    let set = match format {
        Format::Wkt => wkt::read(&input.text(), numbers),
        Format::GeoJson => geojson::read(&input.text(), numbers),
        Format::Shapefile => shapefile::read(input),
        Format::Csv => wkt_column::read(&input.text(), numbers),
        Format::HexWkb => wkb::read(&input.text(), numbers),
        Format::Lists => lists::read(&input.text()).and_then(alone),
        Format::SvgPath => svg::read_path_data(&input.text()).and_then(alone),
        Format::Svg | Format::OsmText | Format::OsmPbf => Err(FormatError::wrong_kind(
            "expected WKT, GeoJSON, a shapefile or CSV",
        )),
    };
    let named = |error: FormatError| error.in_file(input.name());
    let mut set = set.map_err(named)?;
    set.features = (set.features.into_iter())
        .map(|feature| feature.map_err(named))
        .collect();
    Ok(set)
}
