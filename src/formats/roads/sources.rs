//! Roads from OpenStreetMap's ways and from GIS features.

use std::borrow::Cow;
use std::cell::Cell;

use serde_json::value::RawValue;

use super::Found;
use super::attributes::{CLASS_KEYS, class_named, class_or_other, describe};
use crate::formats::counts::several;
use crate::formats::feature::{Feature, FeatureSet};
use crate::formats::format::Format;
use crate::formats::osm::{OsmFile, tag};
use crate::formats::properties::{Member, members};
use crate::formats::{Crs, FormatError, Input, json};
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
    let (file, unchosen) = (OsmFile::new(input, format), Cell::new(0));
    let ways = file.ways(progress, |_, tags| {
        let class = class_named(tag(tags, "highway")?).unwrap_or(RoadClass::Other);
        if !classes.contains(class) {
            unchosen.set(unchosen.get() + 1);
            return None;
        }
        Some(describe(class, |key| tag(tags, key).map(Cow::from))).filter(|road| !road.is_area)
    })?;
    found.unchosen = unchosen.get();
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
            several(broken, "way")
        )));
    }
    found.warn("cut", broken, "way", " where the file lacks a node");
    found.warnings.extend(file.warning());
    Ok(found)
}

/// A feature's properties, with those that Overpass nests under `tags`.
fn tags_of(feature: &Feature) -> Vec<Member<'_>> {
    let mut tags = members(feature.properties.as_json());
    let nested = tags.iter().find(|(name, _)| name == "tags");
    tags.extend(
        nested
            .map(|(_, object)| members(object))
            .unwrap_or_default(),
    );
    tags
}

/// A property as text, whatever the case of its key; of a list, the first.
fn property<'a>(tags: &[Member<'a>], key: &str) -> Option<Cow<'a, str>> {
    let &(_, value) = (tags.iter()).find(|(name, _)| name.eq_ignore_ascii_case(key))?;
    let Some(items) = value.strip_prefix('[') else {
        return json::text_of(value);
    };
    let mut parser = serde_json::Deserializer::from_str(items);
    json::text_of(
        <&RawValue as serde::Deserialize>::deserialize(&mut parser)
            .ok()?
            .get(),
    )
}

/// The first of [`CLASS_KEYS`] under which some line has a class that is known.
fn class_key(features: &[Result<Feature, FormatError>]) -> Option<&'static str> {
    let (mut best, mut better) = (None, &CLASS_KEYS[..]);
    for feature in features.iter().flatten() {
        if better.is_empty() || feature.geometry.lines.is_empty() {
            continue;
        }
        let tags = tags_of(feature);
        let gives_class =
            |key: &&str| property(&tags, key).is_some_and(|value| class_named(&value).is_some());
        if let Some(rank) = better.iter().position(gives_class) {
            (best, better) = (Some(better[rank]), &better[..rank]);
        }
    }
    best
}

pub(super) fn from_features(layer: FeatureSet) -> Result<Found, FormatError> {
    let mut found = Found {
        crs: layer.crs,
        warnings: layer.warnings,
        ..Found::default()
    };
    let class_key = class_key(&layer.features);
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
        points += feature.geometry.points.len();
        let tags = tags_of(&feature);
        let class = class_key
            .and_then(|key| property(&tags, key))
            .unwrap_or_default();
        found.note_class(&class, feature.place);
        let description = describe(class_or_other(&class), |key| property(&tags, key));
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
            several(count, noun)
        )));
    }
    found.warn("skipped", polygons, "polygon", "");
    found.warn("skipped", points, "point", "");
    found.warn("skipped", other_lines, "line", " not tagged as a road");
    Ok(found)
}
