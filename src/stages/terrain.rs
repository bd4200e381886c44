//! The natural ground that the parameters ask for.

use std::ops::RangeInclusive;
use std::path::Path;

use super::stitch::{self, Roads};
use super::{lots, road_mesh};
use crate::city::{Lots, Terrain, check_size};
use crate::formats::{HeightMap, Input, Underlay};
use crate::geometry::Bounds;
use crate::sketch::{About, Cached, Frame, Param, Result};

const TERRAIN: Param<String> = Param::text(
    "terrain",
    "flat",
    "flat, roads (through their own heights), hills (from the seed), or a 16-bit PNG or a GeoTIFF",
)
.in_older_cases("flat")
.refits();
const HEIGHT: Param<f64> = Param::number(
    "terrain-height",
    130.0,
    0.0..=3000.0,
    "The most that hills rise, and the height of white in a PNG, in metres",
)
.logarithmic();
const SCALE: Param<f64> = Param::number(
    "terrain-scale",
    500.0,
    50.0..=50_000.0,
    "About how far it is from a hill to its valley, in metres",
)
.logarithmic();

pub(super) fn declare(about: About) -> About {
    about.param(&TERRAIN).params(&[HEIGHT, SCALE])
}

enum Choice {
    Flat,
    Roads,
    Hills,
    File(String),
}

fn choice(frame: &Frame) -> Choice {
    let text = frame.get_if_declared(&TERRAIN).unwrap_or_default();
    match text.trim().to_lowercase().as_str() {
        "flat" | "" => Choice::Flat,
        "roads" => Choice::Roads,
        "hills" => Choice::Hills,
        _ => Choice::File(text),
    }
}

/// The height map's file, if there is to be one.
pub(crate) fn file(frame: &Frame) -> Result<Option<String>> {
    match choice(frame) {
        Choice::File(path) if !Path::new(&path).exists() => Err(format!(
            "`terrain` must be flat, roads, hills or a file, and there is no file `{path}`"
        )
        .into()),
        Choice::File(path) => Ok(Some(path)),
        _ => Ok(None),
    }
}

/// `None` if the ground is flat.
pub(super) fn terrain(frame: &Frame) -> Result<Option<Cached<Terrain>>> {
    let choice = choice(frame);
    let map = match &choice {
        Choice::Flat => return Ok(None),
        Choice::File(path) => {
            Some(
                frame.cached("reading heights", frame.watch(path.as_ref()), || {
                    file(frame)?;
                    Ok(HeightMap::read(&Input::open(path)?)?)
                })?,
            )
        }
        _ => None,
    };
    let (roads, cover) = (stitch::roads(frame)?, stitch::cover(frame)?);
    let (widths, depth) = (road_mesh::widths(frame)?, lots::options(frame)?.depth);
    let bounds = *frame.cached(
        "measuring roads",
        (roads.clone(), widths.clone(), depth),
        || {
            let bounds = Lots::reach(roads.network(), &widths, depth);
            Ok(check_size(bounds).map(|()| bounds)?)
        },
    )?;
    let (height, scale, seed) = (frame.get(&HEIGHT), frame.get(&SCALE), frame.seed());
    let shape = (frame.get(&TERRAIN), map.clone(), height, scale, seed);
    let key = (roads.clone(), cover.clone(), bounds, shape);
    let terrain = frame.cached("shaping the land", key, || {
        let (network, cover) = (roads.network(), (*cover).clone());
        Ok(match (choice, map) {
            (_, Some(map)) => map.terrain(Underlay {
                network,
                projection: &roads.projection(),
                bounds,
                cover,
                white: height,
            })?,
            (Choice::Roads, _) => Terrain::through_roads(bounds, cover, network),
            _ => Terrain::hills(bounds, cover, height, scale, seed),
        })
    });
    terrain.map(Some)
}

/// Says so if the ground is to follow roads that have no heights.
pub(super) fn warning(frame: &Frame, roads: &Roads) -> Option<String> {
    let mut points = roads.network().roads.iter().flat_map(|road| &road.points);
    (matches!(choice(frame), Choice::Roads) && points.all(|point| point.z == 0.0)).then(|| {
        "the roads have no heights, so `terrain=roads` is flat; `terrain=hills` makes some up"
            .into()
    })
}

/// The lowest and the highest ground within `bounds`.
pub fn heights(frame: &Frame, bounds: Bounds) -> Result<RangeInclusive<f64>> {
    let Some(terrain) = terrain(frame)? else {
        return Ok(0.0..=0.0);
    };
    let [low, high] = *frame.cached("shaping the land", (terrain.clone(), bounds), || {
        Ok(terrain.range(bounds))
    })?;
    Ok(low..=high)
}
