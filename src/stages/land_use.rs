//! From a street map to its water, parks, woods, railway land and buildings.

use std::sync::Arc;

use super::{generated, reading};
use crate::city::{Cover, Footprint};
use crate::formats::kind::FileKind;
use crate::formats::{Input, RoadFile, read_cover, read_footprints};
use crate::sketch::{Cached, Frame, Param, Result};

pub(super) const LAND_USE: Param<bool> = Param::flag(
    "land-use",
    true,
    "Keep lots out of a street map's water, parks, woods and railway land",
)
.in_older_cases("false");

pub(super) const FOOTPRINTS: Param<bool> = Param::flag(
    "footprints",
    false,
    "Use a street map's own buildings where it has them, with their heights and roofs",
);

/// Something that a file has beside its roads, and the warnings from reading it.
pub(crate) type Extra<T> = Cached<(T, Vec<String>)>;

/// What each open file sets aside. The list is empty if that is not wanted.
pub(crate) fn covers(frame: &Frame) -> Result<Vec<Extra<Arc<Cover>>>> {
    extras(frame, &LAND_USE, |input, roads| {
        let (cover, warnings) = read_cover(input, roads)?;
        Ok((cover.into(), warnings))
    })
}

/// The same for its buildings.
pub(crate) fn footprints(frame: &Frame) -> Result<Vec<Extra<Vec<Footprint>>>> {
    extras(frame, &FOOTPRINTS, |input, roads| {
        Ok(read_footprints(input, &roads.projection)?)
    })
}

#[track_caller]
fn extras<T: Default + Send + Sync + 'static>(
    frame: &Frame,
    switch: &Param<bool>,
    read: impl Fn(&Input, &RoadFile) -> Result<(T, Vec<String>)>,
) -> Result<Vec<Extra<T>>> {
    let has_files = reading::is_declared(frame) && generated::pattern(frame).is_none();
    let mut extras = Vec::new();
    if has_files && frame.get_if_declared(switch) == Some(true) {
        for (file, source) in reading::files(frame)?.into_iter().zip(frame.sources()) {
            let read = || match FileKind::is_street_map(source.input()) {
                true => read(source.input(), &file),
                false => Ok(Default::default()),
            };
            extras.push(frame.cached("reading the map", file.clone(), read)?);
        }
    }
    Ok(extras)
}
