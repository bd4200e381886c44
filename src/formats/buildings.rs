//! OpenStreetMap's buildings as polygons, with their tags as properties.

use foldhash::{HashMap, HashSet};
use glam::DVec3;

use super::counts::several;
use super::feature::{Feature, FeatureSet, Geometry, Path};
use super::format::Format;
use super::limits::Budget;
use super::osm::{OsmFile, Tags, tag};
use super::rings::group_into_polygons;
use super::{Crs, FormatError, Input, Place, Properties};

/// The tags of a building; `None` for anything else.
fn building(tags: &Tags) -> Option<Properties> {
    tag(tags, "building").filter(|&kind| kind != "no")?;
    Some(Properties::of(
        tags.iter().map(|(key, value)| (key, &**value)),
    ))
}

/// Closed ways first, then multipolygon relations. Those cut by the extract's edge are skipped.
pub(super) fn read(input: &Input, format: Format) -> Result<FeatureSet, FormatError> {
    let file = OsmFile::new(input, format);
    let relations = file.relations(|id, tags| {
        tag(tags, "type").filter(|&kind| kind == "multipolygon")?;
        Some((id, building(tags)?))
    })?;
    let members: HashSet<i64> = relations
        .iter()
        .flat_map(|(_, ways)| ways)
        .copied()
        .collect();
    let ways = file.ways(&|_| {}, |id, tags| {
        let properties = building(tags);
        (properties.is_some() || members.contains(&id)).then_some((id, properties))
    })?;

    // Many relations may share one long way, and each gets a copy.
    let lengths: HashMap<i64, usize> = (ways.iter())
        .map(|way| (way.value.0, way.points.len()))
        .collect();
    let copies = (relations.iter().flat_map(|(_, ways)| ways)).filter_map(|way| lengths.get(way));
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
            geometry,
            properties,
            id,
            place,
        }));
    };
    let mut member_paths = HashMap::default();
    for way in ways {
        let (id, properties) = way.value;
        let path: Option<Path> = way
            .points
            .iter()
            .map(|point| Some(point.as_ref()?.extend(0.0)))
            .collect();
        if members.contains(&id) {
            member_paths.insert(id, path.clone());
        }
        if let Some(properties) = properties {
            add(
                Place::Way(id),
                properties,
                path.and_then(|path| join_into_rings(vec![path])),
            );
        }
    }
    for ((id, properties), mut ways) in relations {
        let mut seen = HashSet::default();
        ways.retain(|&way| seen.insert(way));
        let paths: Option<Vec<Path>> = ways
            .iter()
            .map(|way| member_paths.get(way)?.clone())
            .collect();
        add(
            Place::Relation(id),
            properties,
            paths.and_then(join_into_rings),
        );
    }

    let skipped = format!(
        "skipped {} with missing nodes or an open outline",
        several(incomplete, "building")
    );
    if layer.features.is_empty() {
        let cause = if incomplete > 0 {
            &skipped
        } else {
            "found none"
        };
        let message =
            format!("expected buildings, but {cause}; `skelbook blocks` makes polygons from roads");
        return Err(FormatError::wrong_kind(message));
    }
    layer.warnings.extend((incomplete > 0).then_some(skipped));
    Ok(layer)
}

/// Joins paths end to end, in either direction. `None` unless all of them close into rings.
fn join_into_rings(mut paths: Vec<Path>) -> Option<Vec<Path>> {
    let key = |point: &DVec3| point.to_array().map(f64::to_bits);
    let mut ending_at: HashMap<_, Vec<usize>> = HashMap::default();
    for (index, path) in paths
        .iter()
        .enumerate()
        .filter(|(_, path)| path.first() != path.last())
    {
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
