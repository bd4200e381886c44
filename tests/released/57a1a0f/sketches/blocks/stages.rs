//! From settings to roads, blocks and insets. Each stage runs again only when its inputs change.

use skelbook::city::{Atlas, LiveInsets};
use skelbook::formats::RoadFile;
use skelbook::roads::{
    GraphOptions, Levels, NetworkGenerator, Pattern, Prune, StreetGraph, Widths,
};
use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::{reading, road_mesh};

const INSET: Param<&str> = Param::choice(
    "inset",
    &["roads", "even"],
    "Scrub a share of each road's own setback, or one distance in metres",
);
const PATTERN: Param<&str> = Param::choice(
    "pattern",
    Pattern::NAMES,
    "The layout of a generated network",
)
.regenerates();
const SEGMENTS: Param<usize> = Param::count(
    "segments",
    1200,
    20..=1_000_000,
    "About how many segments to generate",
)
.regenerates()
.logarithmic();
const HILLS: Param<f64> = Param::number(
    "hills",
    0.0,
    0.0..=200.0,
    "How far generated ground rises and falls, in metres",
)
.regenerates();
const LEVELS: Param<&str> = Param::choice(
    "levels",
    Levels::NAMES,
    "Leave bridges and tunnels out, or treat all roads alike",
);
const PRUNE: Param<&str> = Param::choice("prune", Prune::NAMES, "Which loose streets to remove");
const SNAP: Param<f64> = Param::number(
    "snap",
    0.0,
    0.0..=10.0,
    "Join roads that miss by less than this; 0 is a centimetre",
)
.blank_means("auto");

pub fn declare(about: About) -> About {
    let about = about.param(&PATTERN).param(&SEGMENTS).param(&HILLS);
    reading::declare(about.param(&INSET).section("Streets", |about| {
        (about.param(&road_mesh::WIDTHS).params(&[LEVELS, PRUNE])).param(&SNAP)
    }))
}

pub struct City {
    pub roads: Cached<RoadFile>,
    pub bounds: Bounds,
    pub segments: usize,
    pub atlas: std::sync::Arc<Atlas>,
}

fn roads(frame: &Frame) -> Result<Cached<RoadFile>> {
    if !frame.sources().is_empty() {
        return Ok(reading::files(frame)?.swap_remove(0));
    }
    let pattern = Pattern::from_name(frame.get(&PATTERN)).ok_or("no such pattern")?;
    let generator =
        NetworkGenerator::new(pattern, frame.get(&SEGMENTS)).with_hills(frame.get(&HILLS));
    frame.cached("growing roads", (generator, frame.seed()), || {
        Ok(generator.generate(frame.seed()).into())
    })
}

pub fn city(frame: &Frame) -> Result<Cached<City>> {
    let roads = roads(frame)?;
    let levels = Levels::from_name(frame.get(&LEVELS)).unwrap_or_default();
    let prune = Prune::from_name(frame.get(&PRUNE)).unwrap_or_default();
    let snap = Some(frame.get(&SNAP)).filter(|&snap| snap > 0.0);
    let options = GraphOptions::default()
        .with_levels(levels)
        .with_prune(prune)
        .with_snap(snap);
    frame.cached("finding blocks", (roads.clone(), options), || {
        let network = &roads.network;
        Ok(City {
            bounds: network.bounds().ok_or("there are no roads")?,
            segments: network.segment_count(),
            atlas: Atlas::new(&StreetGraph::new(network, &options)?).into(),
            roads: roads.clone(),
        })
    })
}

pub fn is_even(frame: &Frame) -> bool {
    frame.get(&INSET) == "even"
}

/// The setbacks that the scrub multiplies.
pub fn widths(frame: &Frame) -> Result<Widths> {
    Ok(if is_even(frame) {
        Widths::UNIT
    } else {
        road_mesh::widths(frame)?
    })
}

pub fn insets(frame: &Frame) -> Result<Cached<LiveInsets>> {
    let (city, widths) = (city(frame)?, widths(frame)?);
    frame.cached("insets", (city.clone(), widths.clone()), || {
        Ok(LiveInsets::new(city.atlas.clone(), widths))
    })
}
