//! OpenStreetMap's buildings as polygons, with their tags as properties.

use foldhash::{HashMap, HashSet};
use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, box_of, encloses};

use super::counts::several;
use super::feature::{Feature, FeatureSet, Geometry, Path};
use super::format::Format;
use super::limits::Budget;
use super::osm::{OsmFile, Tags, tag};
use super::rings::group_into_polygons;
use super::{Crs, FormatError, Input, Place, Properties};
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
    let relations = file.relations(|id, tags| {
        tag(tags, "type").filter(|&kind| kind == "multipolygon")?;
        Some((id, building(tags)?))
    })?;
    let member_ids = (relations.iter().flat_map(|(_, ways)| ways)).map(|way| way.value);
    let members: HashSet<i64> = member_ids.clone().collect();
    let ways = file.ways(&|_| {}, |id, tags| {
        let properties = building(tags);
        (properties.is_some() || members.contains(&id)).then_some((id, properties))
    })?;

    // Many relations may share one long way, and each gets a copy.
    let lengths = ways.iter().map(|way| (way.value.0, way.points.len()));
    let lengths: HashMap<i64, usize> = lengths.collect();
    let copies = member_ids.filter_map(|id| lengths.get(&id));
    Budget::allows(copies.sum(), relations.len() + ways.len())?;

    let mut layer = FeatureSet {
        crs: Crs::LonLat,
        ..FeatureSet::default()
    };
    let mut incomplete = 0;
    let mut add = |place: Place, properties, rings: Option<Vec<Path>>| {
        let Some(rings) = rings else {
            return incomplete += 1;
        };
        let geometry = Geometry {
            polygons: group_into_polygons(rings, |_| true),
            ..Geometry::default()
        };
        let id = Some(format!("\"{place}\"").replace(' ', "/"));
        layer.features.push(Ok(Feature {
            properties,
            id,
            ..Feature::new(geometry, place)
        }));
    };
    let mut member_paths = HashMap::default();
    for way in ways {
        let (id, properties) = way.value;
        let path = path_along(&way.points);
        if members.contains(&id) {
            member_paths.insert(id, path.clone());
        }
        if let Some(properties) = properties {
            let rings = path.and_then(|path| join_into_rings(vec![path]));
            add(Place::Way(id), properties, rings);
        }
    }
    for ((id, properties), mut ways) in relations {
        let mut seen = HashSet::default();
        ways.retain(|way| seen.insert(way.value));
        let scanned = |id: i64| member_paths.get(&id)?.clone();
        let paths = (ways.iter()).map(|way| path_along(&way.points).or_else(|| scanned(way.value)));
        let rings = paths.collect::<Option<_>>().and_then(join_into_rings);
        add(Place::Relation(id), properties, rings);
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

/// `None` if there are no points, or one is missing.
fn path_along(points: &[Option<DVec2>]) -> Option<Path> {
    points.first()?;
    points.iter().map(|&at| Some(at?.extend(0.0))).collect()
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

/// Joins paths end to end, in either direction. `None` unless all of them close into rings.
fn join_into_rings(mut paths: Vec<Path>) -> Option<Vec<Path>> {
    let key = |point: &DVec3| point.to_array().map(f64::to_bits);
    let mut ending_at: HashMap<_, Vec<usize>> = HashMap::default();
    let is_open = |(_, path): &(usize, &Path)| path.first() != path.last();
    for (index, path) in paths.iter().enumerate().filter(is_open) {
        for end in [path.first()?, path.last()?] {
            ending_at.entry(key(end)).or_default().push(index);
        }
    }
    let mut rings = Vec::new();
    for first in 0..paths.len() {
        let mut ring = std::mem::take(&mut paths[first]);
        while ring.first() != ring.last() {
            let waiting = ending_at.get_mut(&key(ring.last()?))?;
            let next =
                std::iter::from_fn(|| waiting.pop()).find(|&next| !paths[next].is_empty())?;
            let mut path = std::mem::take(&mut paths[next]);
            if path.first() != ring.last() {
                path.reverse();
            }
            ring.extend(&path[1..]);
        }
        rings.extend((ring.len() > 3).then_some(ring));
    }
    (!rings.is_empty()).then_some(rings)
}
