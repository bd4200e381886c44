//! From road files to a stitched city.

use std::collections::BTreeMap;

use std::sync::Arc;

use glam::DVec2;

use super::reading::{self, files};
use super::{generated, land_use};
use crate::city::{Cover, Footprint};
use crate::formats::{Projection, RoadFile};
use crate::geometry::{Bounds, Polygon};
use crate::roads::Network;
use crate::roads::stitch::{
    LinkOptions, Mosaic, Placement, SourceCity, Stitched, Tile, TileOptions,
};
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

fn cities(frame: &Frame) -> Result<Vec<Cached<SourceCity>>> {
    let index = |(file, source): (Cached<RoadFile>, &Source)| {
        frame.cached("indexing roads", file.clone(), || {
            Ok(SourceCity::new(source.name(), &file.network)?)
        })
    };
    let cities = files(frame)?.into_iter().zip(frame.sources()).map(index);
    cities.collect()
}

/// The open files as tiles.
pub fn mosaic(frame: &Frame, options: &TileOptions) -> Result<Cached<Mosaic>> {
    let cities = cities(frame)?;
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

    /// The way back to the globe, on which a stitched city is nowhere.
    pub(crate) fn projection(&self) -> Projection {
        match self {
            Self::File(file) => file.projection.clone(),
            Self::Stitched(_) => Projection::default(),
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

/// The one open file as it is, several stitched, or generated streets. In a sketch of
/// [lots](super::lots), those that cross water are bridges.
pub fn roads(frame: &Frame) -> Result<Roads> {
    if let Some(pattern) = generated::pattern(frame) {
        return generated::streets(frame, pattern).map(Roads::File);
    }
    let roads = match files(frame)?.as_slice() {
        [file] => Roads::File(file.clone()),
        _ => Roads::Stitched(linked(
            frame,
            &mosaic(frame, &tile_options(frame)?)?,
            &link_options(frame)?,
        )?),
    };
    let cover = cover(frame)?;
    if cover.waters().next().is_none() {
        return Ok(roads);
    }
    let key = (roads.clone(), cover.clone());
    let network = || cover.bridged(roads.network());
    Ok(match &roads {
        Roads::File(file) => Roads::File(frame.cached("bridging", key, || {
            let mut file = (**file).clone();
            file.network = network();
            Ok(file)
        })?),
        Roads::Stitched(city) => Roads::Stitched(frame.cached("bridging", key, || {
            let mut city = (**city).clone();
            city.network = network();
            Ok(city)
        })?),
    })
}

/// What a tile takes from its source.
struct Cutting {
    source: usize,
    /// In the source's own metres.
    window: Bounds,
    /// From there to the new city.
    shift: DVec2,
}

impl Cutting {
    fn moved(&self, mut polygon: Polygon) -> Polygon {
        let vertices = polygon.rings.iter_mut().flat_map(|ring| &mut ring.vertices);
        vertices.for_each(|vertex| vertex.position += self.shift);
        polygon
    }
}

/// The mosaic, if so many `files` make one.
fn mosaic_of(frame: &Frame, files: usize) -> Result<Option<Cached<Mosaic>>> {
    (files > 1)
        .then(|| mosaic(frame, &tile_options(frame)?))
        .transpose()
}

/// The tiles along the city's edge reach `overhang` metres beyond it.
fn cuttings(frame: &Frame, mosaic: &Mosaic, overhang: f64) -> Result<Vec<Cutting>> {
    let (cities, inner) = (cities(frame)?, mosaic.bounds().grown(-1.0));
    let cutting = |tile: &Tile| {
        let shift = tile.bounds.min - tile.window.min - cities[tile.source].middle();
        let (own, grown) = (tile.bounds, tile.bounds.grown(overhang));
        let min = DVec2::select(own.min.cmplt(inner.min), grown.min, own.min) - shift;
        let max = DVec2::select(own.max.cmpgt(inner.max), grown.max, own.max) - shift;
        Cutting {
            source: tile.source,
            window: Bounds { min, max },
            shift,
        }
    };
    Ok(mosaic.tiles().iter().map(cutting).collect())
}

/// The water, parks, woods and railway land among [`roads`].
pub(super) fn cover(frame: &Frame) -> Result<Cached<Arc<Cover>>> {
    /// The outskirts reach less than this many metres, unless lots are very deep.
    const OUTSKIRTS: f64 = 300.0;
    let covers = land_use::covers(frame)?;
    let mosaic = mosaic_of(frame, covers.len())?;
    frame.cached("placing land", (covers.clone(), mosaic.clone()), || {
        let Some(mosaic) = mosaic else {
            return Ok(covers
                .first()
                .map(|only| only.0.clone())
                .unwrap_or_default());
        };
        let mut areas = Vec::new();
        for cutting in cuttings(frame, &mosaic, OUTSKIRTS)? {
            let own = covers[cutting.source].0.within(cutting.window).into_iter();
            areas.extend(own.map(|(land_use, area)| (land_use, cutting.moved(area))));
        }
        Ok(Cover::new(areas, mosaic.bounds().grown(OUTSKIRTS))?.into())
    })
}

/// The real buildings among [`roads`]. Those at a seam are left out, as links may run there.
pub(super) fn footprints(frame: &Frame) -> Result<Cached<Vec<Footprint>>> {
    let files = land_use::footprints(frame)?;
    let mosaic = mosaic_of(frame, files.len())?;
    frame.cached("placing buildings", (files.clone(), mosaic.clone()), || {
        let Some(mosaic) = mosaic else {
            return Ok(files.first().map(|only| only.0.clone()).unwrap_or_default());
        };
        let mut footprints = Vec::new();
        for cutting in cuttings(frame, &mosaic, 0.0)? {
            let kept = cutting.window.grown(-frame.get(&GAP) / 2.0);
            let is_kept =
                |real: &&Footprint| real.polygon.rings[0].points().all(|at| kept.contains(at));
            for mut real in files[cutting.source].0.iter().filter(is_kept).cloned() {
                real.polygon = cutting.moved(real.polygon);
                footprints.push(real);
            }
        }
        Ok(footprints)
    })
}
