//! OpenStreetMap's buildings as polygons, with their tags as properties.

use foldhash::HashSet;
use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, box_of, encloses};

use super::counts::several;
use super::feature::{Feature, FeatureSet, Geometry, Path};
use super::format::Format;
use super::osm::{OsmFile, Tags, joined, tag};
use super::rings::group_into_polygons;
use super::{Crs, FormatError, Input, Properties};
use crate::geometry::Bounds;

/// The tags of a building or of a part of one; `None` for anything else.
fn building(tags: &Tags) -> Option<Properties> {
    let is_set = |key: &&str| tag(tags, key).is_some_and(|kind| kind != "no");
    ["building", "building:part"].into_iter().find(is_set)?;
    let pairs = tags.iter().map(|(key, value)| (key, &**value));
    Some(Properties::of(pairs))
}

/// Closed ways first, then multipolygon relations. Those cut by the extract's edge are skipped.
pub(super) fn read(input: &Input, format: Format) -> Result<FeatureSet, FormatError> {
    let file = OsmFile::new(input, format);
    let mut layer = FeatureSet {
        crs: Crs::LonLat,
        ..FeatureSet::default()
    };
    let mut incomplete = 0;
    for area in file.areas(building)? {
        let Some(rings) = rings_of(area.ways) else {
            incomplete += 1;
            continue;
        };
        let geometry = Geometry {
            polygons: group_into_polygons(rings, |_| true),
            ..Geometry::default()
        };
        layer.features.push(Ok(Feature {
            properties: area.value,
            id: Some(format!("\"{}\"", area.place).replace(' ', "/")),
            ..Feature::new(geometry, area.place)
        }));
    }
    drop_enclosed_parts(&mut layer.features);

    let buildings = several(incomplete, "building");
    let skipped = format!("skipped {buildings} with missing nodes or an open outline");
    let skipped = (incomplete > 0).then_some(skipped);
    if layer.features.is_empty() {
        let cause = skipped.as_deref().unwrap_or("found none");
        let hint = (file.remark()).unwrap_or("`skelbook blocks` makes polygons from roads".into());
        let message = format!("expected buildings, but {cause}; {hint}");
        return Err(FormatError::wrong_kind(message));
    }
    layer.warnings.extend(skipped);
    layer.warnings.extend(file.remark());
    Ok(layer)
}

/// `None` unless every way is there with all its nodes, and they all close into rings.
fn rings_of(ways: Vec<Vec<Option<DVec2>>>) -> Option<Vec<Path>> {
    let whole = |way: Vec<Option<DVec2>>| way.first().and(way.iter().copied().collect());
    let mut rings = joined(ways.into_iter().map(whole).collect::<Option<_>>()?);
    let is_closed = rings.iter().all(|ring| ring.first() == ring.last());
    rings.retain(|ring| ring.len() > 3);
    let path = |ring: &Vec<DVec2>| ring.iter().map(|at| at.extend(0.0)).collect();
    (is_closed && !rings.is_empty()).then(|| rings.iter().map(path).collect())
}

fn edges(feature: &Feature) -> impl Iterator<Item = [DVec2; 2]> {
    let rings = feature.geometry.polygons.iter().flatten();
    rings.flat_map(|ring| ring.array_windows().map(|ends| ends.map(DVec3::truncate)))
}

/// A `building:part` only gives detail to the building round it, so it is a shape only if it has none.
fn drop_enclosed_parts(features: &mut Vec<Result<Feature, FormatError>>) {
    let is_whole =
        |feature: &Feature| (feature.properties.get("building")).is_some_and(|kind| kind != "no");
    let (wholes, parts): (Vec<_>, Vec<_>) =
        features.iter().flatten().partition(|&each| is_whole(each));
    if parts.is_empty() {
        return;
    }
    let bounds = |whole: &&Feature| {
        Bounds::around(edges(whole).flatten()).unwrap_or(box_of([DVec2::ZERO; 2]))
    };
    let index = BoxIndex::new(wholes.iter().map(bounds));
    let is_built_on =
        |point| (index.touching(box_of([point; 2]))).any(|at| encloses(edges(wholes[at]), point));
    let enclosed = (parts.into_iter()).filter(|part| point_within(part).is_some_and(is_built_on));
    let enclosed: HashSet<_> = enclosed.map(|part| part.id.clone()).collect();
    features.retain(|feature| !feature.as_ref().is_ok_and(|own| enclosed.contains(&own.id)));
}

/// A point just inside the longest wall. A corner would not do, as a part shares those with its building.
fn point_within(feature: &Feature) -> Option<DVec2> {
    /// The step inwards, as a share of the wall's length.
    const STEP: f64 = 0.01;
    let length = |[a, b]: &[DVec2; 2]| a.distance_squared(*b);
    let [a, b] = edges(feature).max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let sides = [STEP, -STEP].map(|step| a.midpoint(b) + (b - a).perp() * step);
    (sides.into_iter()).find(|&point| encloses(edges(feature), point))
}
