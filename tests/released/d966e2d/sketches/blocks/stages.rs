//! From settings to roads, blocks and insets. Each stage runs again only when its inputs change.

use skelbook::city::{Atlas, LiveInsets};
use skelbook::formats::RoadFile;
use skelbook::roads::{
    GraphOptions, Levels, NetworkGenerator, Pattern, Prune, StreetGraph, Widths,
};
use skelbook::sketch::prelude::*;
use skelbook::stages::{reading, road_mesh};

choice! {
    enum Inset { Roads = "roads", Even = "even" }
}
const INSET: Param<Inset> = Param::one_of(
    "inset",
    "Scrub a share of each road's own setback, or one distance in metres",
);
const PATTERN: Param<Pattern> =
    Param::one_of("pattern", "The layout of a generated network").regenerates();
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
const LEVELS: Param<Levels> = Param::one_of(
    "levels",
    "Leave bridges and tunnels out, or treat all roads alike",
);
const PRUNE: Param<Prune> = Param::one_of("prune", "Which loose streets to remove");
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
        let about = about.param(&road_mesh::WIDTHS);
        about.param(&LEVELS).param(&PRUNE).param(&SNAP)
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
    let generator = NetworkGenerator::new(frame.get(&PATTERN), frame.get(&SEGMENTS));
    let generator = generator.with_hills(frame.get(&HILLS));
    frame.cached("growing roads", (generator, frame.seed()), || {
        Ok(generator.generate(frame.seed()).into())
    })
}

pub fn city(frame: &Frame) -> Result<Cached<City>> {
    let roads = roads(frame)?;
    let snap = frame.get(&SNAP);
    let options = GraphOptions::default()
        .with_levels(frame.get(&LEVELS))
        .with_prune(frame.get(&PRUNE))
        .with_snap((snap > 0.0).then_some(snap));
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
    frame.get(&INSET) == Inset::Even
}

/// The setbacks that the scrub multiplies.
pub fn widths(frame: &Frame) -> Result<Widths> {
    match frame.get(&INSET) {
        Inset::Even => Ok(Widths::UNIT),
        Inset::Roads => road_mesh::widths(frame),
    }
}

pub fn insets(frame: &Frame) -> Result<Cached<LiveInsets>> {
    let city = city(frame)?;
    let widths = widths(frame)?;
    frame.cached("insets", (city.clone(), widths.clone()), || {
        Ok(LiveInsets::new(city.atlas.clone(), widths))
    })
}
