//! Which features are roads, and what their properties say of them.

use std::borrow::Cow;

use super::overture::{self, Rules};
use crate::formats::counts::several;
use crate::formats::feature::{Feature, FeatureSet};
use crate::formats::road_stream::RoadSet;
use crate::formats::road_stream::attributes::{CLASS_KEYS, class_named, class_or_other, describe};
use crate::formats::tags::Tags;
use crate::formats::{Crs, FormatError};

/// The first of [`CLASS_KEYS`] under which some line has a class that is known. A polygon counts
/// only under `highway`, as land too has classes such as `residential`.
fn class_key(set: &FeatureSet) -> Option<&'static str> {
    let (mut best, mut better) = (None, &CLASS_KEYS[..]);
    for feature in set.usable() {
        if better.is_empty() {
            break;
        }
        let tags = Tags::of(&feature.properties);
        let gives_class = |key: &&str| {
            (*key == "highway" && is_closed_street(feature, &tags))
                || !feature.geometry.lines.is_empty() && names_class(&tags, key)
        };
        if let Some(rank) = better.iter().position(gives_class) {
            (best, better) = (Some(better[rank]), &better[..rank]);
        }
    }
    best
}

/// Converters make a polygon of any closed way, though it be a roundabout or a loop of street.
fn is_closed_street(feature: &Feature, tags: &Tags) -> bool {
    let is_area = tags.get("area").as_deref() == Some("yes")
        || tags.get("type").as_deref() == Some("multipolygon");
    !feature.geometry.polygons.is_empty() && names_class(tags, "highway") && !is_area
}

fn names_class(tags: &Tags, key: &str) -> bool {
    (tags.get(key)).is_some_and(|value| class_named(&value).is_some())
}

/// What a file of features holds beside its roads.
#[derive(Default)]
struct Skipped {
    polygons: usize,
    points: usize,
    lines: usize,
}

impl RoadSet {
    fn add_feature(
        &mut self,
        feature: Feature,
        class_key: Option<&str>,
        skipped: &mut Skipped,
    ) -> Result<(), FormatError> {
        let feature = feature.usable()?;
        let tags = Tags::of(&feature.properties);
        let is_closed = is_closed_street(&feature, &tags);
        let mut lines = feature.geometry.lines;
        skipped.points += feature.geometry.points.len();
        if is_closed {
            for mut ring in feature.geometry.polygons.into_iter().flatten() {
                if ring.first() != ring.last() {
                    ring.push(ring[0]);
                }
                lines.push(ring);
            }
        } else {
            skipped.polygons += feature.geometry.polygons.len();
        }
        let is_osm = class_key == Some("highway");
        let mut word = class_key.and_then(|key| tags.get(key)).unwrap_or_default();
        // Among OpenStreetMap's lines, those with no `highway` are rivers, fences and railways.
        if lines.is_empty() || (is_osm && word.is_empty()) || overture::is_other_transport(&tags) {
            skipped.lines += lines.len();
            return Ok(());
        }
        if word == "unknown" && tags.get("subtype").as_deref() == Some("road") {
            word = "road".into();
        }
        self.note_class(&word, feature.place);
        let rules = Rules::of(&tags).map_err(|error| error.at(feature.place))?;
        let in_degrees = matches!(self.crs, Crs::LonLat);
        let stretches = |line| rules.stretches(line, in_degrees);
        for (share, points) in lines.into_iter().flat_map(stretches) {
            let get = |key: &str| (rules.at(share, key).map(Cow::from)).or_else(|| tags.get(key));
            let is_link =
                rules.at(share, "link").is_some() || get("subclass").as_deref() == Some("link");
            let link = (is_link.then(|| class_named(&format!("{word}_link")))).flatten();
            let description = describe(link.unwrap_or(class_or_other(&word)), is_osm, get);
            match description.is_area {
                true => skipped.lines += 1,
                false => self.roads.push(description.along(points)),
            }
        }
        Ok(())
    }
}

pub(super) fn roads_among(set: FeatureSet) -> Result<RoadSet, FormatError> {
    let class_key = class_key(&set);
    let mut found = RoadSet {
        crs: set.crs,
        warnings: [set.warnings, set.advice].concat(),
        has_classes: class_key.is_some(),
        ..RoadSet::default()
    };
    let mut skipped = Skipped::default();
    for feature in set.features {
        let added = feature.and_then(|feature| found.add_feature(feature, class_key, &mut skipped));
        found.errors.extend(added.err());
    }
    if found.roads.is_empty() && skipped.polygons + skipped.points > 0 {
        let others = match skipped.polygons {
            0 => several(skipped.points, "point"),
            polygons => several(polygons, "polygon"),
        };
        let message = format!("expected roads as lines, found only {others}");
        return Err(FormatError::wrong_kind(message));
    }
    found.warn("skipped", skipped.polygons, "polygon", "");
    found.warn("skipped", skipped.points, "point", "");
    found.warn("skipped", skipped.lines, "line", " not tagged as a road");
    Ok(found)
}
