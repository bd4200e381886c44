//! Roads from OpenStreetMap's ways and from GIS features.

use std::borrow::Cow;

use serde_json::Value;

use super::Found;
use super::attributes::{CLASS_KEYS, class_named, class_or_other, describe};
use crate::formats::error::counted;
use crate::formats::feature::{Feature, Layer};
use crate::formats::format::Format;
use crate::formats::osm::{OsmFile, tag};
use crate::formats::{Crs, FormatError, Input};
use crate::roads::{ClassSet, RoadClass};

pub(super) fn from_osm(
    input: &Input,
    format: Format,
    classes: ClassSet,
    progress: &dyn Fn(f64),
) -> Result<Found, FormatError> {
    let mut found = Found {
        crs: Crs::LonLat,
        has_classes: true,
        ..Found::default()
    };
    let mut file = OsmFile::new(input, format);
    let ways = file.ways(progress, |_, tags| {
        let class = class_named(tag(tags, "highway")?).unwrap_or(RoadClass::Other);
        if !classes.contains(class) {
            found.unchosen += 1;
            return None;
        }
        Some(describe(class, |key| tag(tags, key).map(Cow::from))).filter(|road| !road.is_area)
    })?;
    let mut broken = 0;
    for way in ways {
        broken += usize::from(way.points.contains(&None));
        for stretch in way
            .points
            .split(Option::is_none)
            .filter(|stretch| stretch.len() > 1)
        {
            found.roads.push(
                way.value.along(
                    stretch
                        .iter()
                        .flatten()
                        .map(|point| point.extend(0.0))
                        .collect(),
                ),
            );
        }
    }
    if found.roads.is_empty() && broken > 0 {
        return Err(FormatError::new(format!(
            "expected the nodes of {}, but the file lacks them",
            counted(broken, "way")
        )));
    }
    found.warn("cut", broken, "way", " where the file lacks a node");
    found.warnings.extend(file.warning());
    Ok(found)
}

/// A property as text, whatever the case of its key. Overpass nests them under `tags`.
fn property<'a>(feature: &'a Feature, key: &str) -> Option<Cow<'a, str>> {
    let nested = feature.properties.get("tags").and_then(Value::as_object);
    let mut all = feature
        .properties
        .iter()
        .chain(nested.into_iter().flatten());
    let (_, value) = all.find(|(name, _)| name.eq_ignore_ascii_case(key))?;
    match value
        .as_array()
        .and_then(|list| list.first())
        .unwrap_or(value)
    {
        Value::Null => None,
        Value::String(text) => Some(text.into()),
        other => Some(other.to_string().into()),
    }
}

pub(super) fn from_features(layer: Layer) -> Result<Found, FormatError> {
    let mut found = Found {
        crs: layer.crs,
        warnings: layer.warnings,
        ..Found::default()
    };
    let gives_classes = |key: &&str| {
        let mut lines = layer
            .features
            .iter()
            .flatten()
            .filter(|feature| !feature.geometry.lines.is_empty());
        lines.any(|feature| {
            property(feature, key).is_some_and(|value| class_named(&value).is_some())
        })
    };
    let class_key = CLASS_KEYS.into_iter().find(gives_classes);
    found.has_classes = class_key.is_some();
    let (mut polygons, mut points, mut other_lines) = (0, 0, 0);
    for feature in layer.features {
        let feature = match feature {
            Ok(feature) => feature,
            Err(error) => {
                found.errors.push(error);
                continue;
            }
        };
        polygons += feature.geometry.polygons.len();
        points += feature.geometry.points;
        let class = class_key
            .and_then(|key| property(&feature, key))
            .unwrap_or_default();
        let description = describe(class_or_other(&class), |key| property(&feature, key));
        // Among OpenStreetMap's lines, those with no `highway` are rivers, fences and railways.
        if description.is_area || (class_key == Some("highway") && class.is_empty()) {
            other_lines += feature.geometry.lines.len();
        } else {
            found.roads.extend(
                feature
                    .geometry
                    .lines
                    .into_iter()
                    .map(|line| description.along(line)),
            );
        }
    }
    if found.roads.is_empty() && polygons + points > 0 {
        let (count, noun) = if polygons > 0 {
            (polygons, "polygon")
        } else {
            (points, "point")
        };
        return Err(FormatError::wrong_kind(format!(
            "expected roads as lines, found only {}",
            counted(count, noun)
        )));
    }
    found.warn("skipped", polygons, "polygon", "");
    found.warn("skipped", points, "point", "");
    found.warn("skipped", other_lines, "line", " not tagged as a road");
    Ok(found)
}
