//! From road files to a stitched city.

use std::collections::BTreeMap;

use glam::DVec2;

use super::reading::{self, files};
use crate::formats::RoadFile;
use crate::geometry::Bounds;
use crate::roads::Network;
use crate::roads::stitch::{LinkOptions, Mosaic, Placement, SourceCity, Stitched, TileOptions};
use crate::roads::stitch::{MAX_TILES_A_SIDE, MAX_TRIES};
use crate::sketch::{About, Cached, Frame, Param, Result, Source, Subject};

/// Road files, or with none the book's first two samples whose names end in `-roads`.
pub const SUBJECT: Subject = Subject::Files {
    defaults: &["*-roads", "*-roads"],
};

const WIDTH: Param<f64> = Param::number(
    "city-width",
    1400.0,
    100.0..=100_000.0,
    "The new city's size from west to east, in metres",
)
.logarithmic()
.refits();
const HEIGHT: Param<f64> = Param::number(
    "city-height",
    1400.0,
    100.0..=100_000.0,
    "Its size from south to north, in metres",
)
.logarithmic()
.refits();
const COLUMNS: Param<usize> = Param::count(
    "columns",
    4,
    1..=MAX_TILES_A_SIDE,
    "Tiles from west to east",
)
.logarithmic();
const ROWS: Param<usize> =
    Param::count("rows", 4, 1..=MAX_TILES_A_SIDE, "Tiles from south to north").logarithmic();
const COUNTS: Param<String> = Param::text(
    "counts",
    "",
    "Each source's tiles, as counts (10,6) or a ratio (2:1); blank is even",
)
.blank_means("even");
const PLACEMENT: Param<Placement> = Param::one_of(
    "placement",
    "A window for each tile, or one unbroken region for each source",
);
const RANGE: Param<f64> = Param::number(
    "range",
    2500.0,
    0.0..=100_000.0,
    "How far from a source's middle to draw, in metres; 0 is anywhere",
)
.blank_means("any")
.logarithmic();
const MIN_NODES: Param<usize> = Param::count(
    "min-nodes",
    20,
    0..=100_000,
    "The fewest road points that a tile may have",
)
.logarithmic();
const TRIES: Param<usize> = Param::count(
    "tries",
    48,
    1..=MAX_TRIES,
    "Windows to try for each tile, keeping the best seams; 1 is blind choice",
)
.logarithmic();
const GAP: Param<f64> = Param::number(
    "seam-gap",
    30.0,
    2.0..=200.0,
    "The width cleared along a seam for the links, in metres",
);
const REACH: Param<f64> = Param::number(
    "seam-reach",
    40.0,
    1.0..=200.0,
    "The greatest distance of a loose end from its seam, in metres",
);
const LINK_LENGTH: Param<f64> = Param::number(
    "link-length",
    80.0,
    0.0..=500.0,
    "The longest link, in metres",
);
const LINKS_PER_END: Param<usize> =
    Param::count("links-per-end", 2, 1..=8, "The most links to one end");
const JOINS: Param<String> = Param::text(
    "joins",
    "usual",
    "Which classes may join: usual, same, all, or rules such as same; primary: secondary,tertiary",
);
const SMOOTH_LINKS: Param<bool> =
    Param::flag("smooth-links", true, "Bend links into their roads").in_older_cases("false");

/// Adds the parameters of reading, tiling and linking.
pub fn declare(about: About) -> About {
    let about = about.section("Tiles", |about| {
        (about.params(&[WIDTH, HEIGHT]).params(&[COLUMNS, ROWS]))
            .param(&COUNTS)
            .param(&PLACEMENT)
            .param(&RANGE)
            .params(&[MIN_NODES, TRIES])
    });
    reading::declare(about.section("Seams", |about| {
        (about.params(&[GAP, REACH, LINK_LENGTH]))
            .param(&LINKS_PER_END)
            .param(&JOINS)
            .param(&SMOOTH_LINKS)
    }))
}

/// The box of a stitched city, which is known even if another parameter is wrong.
pub fn bounds(frame: &Frame) -> Bounds {
    let max = DVec2::new(frame.get(&WIDTH), frame.get(&HEIGHT)) / 2.0;
    Bounds { min: -max, max }
}

/// The tiling that the parameters ask for.
pub fn tile_options(frame: &Frame) -> Result<TileOptions> {
    Ok(TileOptions {
        size: bounds(frame).size(),
        columns: frame.get(&COLUMNS),
        rows: frame.get(&ROWS),
        shares: frame.get(&COUNTS).parse()?,
        placement: frame.get(&PLACEMENT),
        range: Some(frame.get(&RANGE)).filter(|&range| range > 0.0),
        min_nodes: frame.get(&MIN_NODES),
        gap: frame.get(&GAP),
        tries: frame.get(&TRIES),
    })
}

/// The linking that the parameters ask for.
pub fn link_options(frame: &Frame) -> Result<LinkOptions> {
    Ok(LinkOptions {
        reach: frame.get(&REACH),
        max_length: frame.get(&LINK_LENGTH),
        per_end: frame.get(&LINKS_PER_END),
        joins: frame.get(&JOINS).parse()?,
        smooth: frame.get(&SMOOTH_LINKS),
    })
}

/// The open files as tiles.
pub fn mosaic(frame: &Frame, options: &TileOptions) -> Result<Cached<Mosaic>> {
    let index = |(file, source): (Cached<RoadFile>, &Source)| {
        frame.cached("indexing roads", file.clone(), || {
            Ok(SourceCity::new(source.name(), &file.network)?)
        })
    };
    let cities = files(frame)?.into_iter().zip(frame.sources()).map(index);
    let cities: Vec<Cached<SourceCity>> = cities.collect::<Result<_>>()?;
    let (joins, seed) = (link_options(frame)?.joins, frame.seed());
    let key = (cities.clone(), options.clone(), joins.clone(), seed);
    frame.cached("choosing tiles", key, || {
        let cities: Vec<&SourceCity> = cities.iter().map(|city| &**city).collect();
        Ok(Mosaic::new(&cities, options, &joins, seed)?)
    })
}

/// A mosaic with its loose ends joined.
pub fn linked(
    frame: &Frame,
    mosaic: &Cached<Mosaic>,
    options: &LinkOptions,
) -> Result<Cached<Stitched>> {
    frame.cached("joining ends", (mosaic.clone(), options.clone()), || {
        Ok(mosaic.link(options)?)
    })
}

/// The roads that later stages build on. Cheap to clone, and fit for a stage's key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Roads {
    /// One file, as it is.
    File(Cached<RoadFile>),
    /// Several, stitched.
    Stitched(Cached<Stitched>),
}

impl PartialEq for Roads {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.network(), other.network())
    }
}

impl Roads {
    /// The roads themselves.
    pub fn network(&self) -> &Network {
        match self {
            Self::File(file) => &file.network,
            Self::Stitched(city) => &city.network,
        }
    }

    /// The box around the city. For a file this looks at every point.
    pub fn bounds(&self) -> Result<Bounds> {
        match self {
            Self::File(file) => Ok(file.network.bounds().ok_or("there are no roads")?),
            Self::Stitched(city) => Ok(city.bounds),
        }
    }

    /// Where to look first. The middle of a real map may be at sea, so for a file this is the
    /// place where most roads end. It looks at every road.
    pub fn heart(&self) -> Result<DVec2> {
        const SQUARE_SIDE: f64 = 300.0;
        let Self::File(file) = self else {
            return Ok(self.bounds()?.centre());
        };
        let mut squares: BTreeMap<[i64; 2], (u32, DVec2)> = BTreeMap::new();
        for road in &file.network.roads {
            let ends = [road.plan().next(), road.plan().next_back()];
            for end in ends.into_iter().flatten() {
                let square = (end / SQUARE_SIDE).floor().as_i64vec2().into();
                let (count, sum) = squares.entry(square).or_default();
                *count += 1;
                *sum += end;
            }
        }
        let busiest = squares.into_values().max_by_key(|&(count, _)| count);
        let (count, sum) = busiest.ok_or("there are no roads")?;
        Ok(sum / f64::from(count))
    }
}

/// The one open file as it is, or several stitched.
pub fn roads(frame: &Frame) -> Result<Roads> {
    if let [file] = files(frame)?.as_slice() {
        return Ok(Roads::File(file.clone()));
    }
    let mosaic = mosaic(frame, &tile_options(frame)?)?;
    linked(frame, &mosaic, &link_options(frame)?).map(Roads::Stitched)
}
