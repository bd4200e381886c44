//! Roads from OpenStreetMap's ways.

use std::borrow::Cow;
use std::cell::Cell;

use super::RoadSet;
use super::attributes::{class_named, describe};
use crate::formats::counts::several;
use crate::formats::format::Format;
use crate::formats::osm::{OsmFile, tag};
use crate::formats::{Crs, FormatError, Input};
use crate::roads::{ClassSet, RoadClass};

pub(crate) fn read_osm(
    input: &Input,
    format: Format,
    classes: ClassSet,
    progress: &dyn Fn(f64),
) -> Result<RoadSet, FormatError> {
    let mut found = RoadSet {
        crs: Crs::LonLat,
        has_classes: true,
        ..RoadSet::default()
    };
    let (file, unchosen) = (OsmFile::new(input, format), Cell::new(0));
    let ways = file.ways(progress, |_, tags| {
        let class = class_named(tag(tags, "highway")?).unwrap_or(RoadClass::Other);
        if !classes.contains(class) {
            unchosen.set(unchosen.get() + 1);
            return None;
        }
        Some(describe(class, true, |key| tag(tags, key).map(Cow::from)))
            .filter(|road| !road.is_area)
    })?;
    found.unchosen = unchosen.get();
    let mut broken = 0;
    for way in ways {
        broken += usize::from(way.points.contains(&None));
        let stretches = way.points.split(Option::is_none);
        for stretch in stretches.filter(|stretch| stretch.len() > 1) {
            let points = stretch.iter().flatten().map(|point| point.extend(0.0));
            found.roads.push(way.value.along(points.collect()));
        }
    }
    if let Some(remark) = file.remark() {
        if found.roads.is_empty() {
            bail!("expected roads, found none; {remark}");
        }
        found.warnings.push(remark);
    }
    if found.roads.is_empty() && broken > 0 {
        let ways = several(broken, "way");
        bail!("expected the nodes of {ways}, but the file lacks them");
    }
    found.warn("cut", broken, "way", " where the file lacks a node");
    found.warnings.extend(file.warning());
    Ok(found)
}
