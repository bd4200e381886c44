//! From roads to lots.

use super::land_use::LAND_USE;
use super::stitch::{self, Roads};
use super::{generated, road_mesh};
use crate::city::{LiveLots, LotOptions, Lots, Method};
use crate::sketch::{About, Cached, Frame, Param, Result};

/// A city of more lots than this takes too long to draw again for every few blocks.
const MOST_LIVE_LOTS: usize = 25_000;

const USUAL: LotOptions = LotOptions::USUAL;

const METHOD: Param<Method> = Param::one_of(
    "method",
    "Strips from the skeleton, a ring round a courtyard, or halving by the smallest box",
);
const MIN_AREA: Param<f64> = Param::number(
    "min-area",
    USUAL.min_area,
    1.0..=100_000.0,
    "The least area of a lot, in m²",
)
.logarithmic();
const MAX_AREA: Param<f64> = Param::number(
    "max-area",
    USUAL.max_area,
    10.0..=1e6,
    "The greatest area of a lot, in m²",
)
.logarithmic();
const MIN_WIDTH: Param<f64> = Param::number(
    "min-width",
    USUAL.min_width,
    1.0..=500.0,
    "The narrowest front, in metres",
)
.logarithmic();
const MAX_WIDTH: Param<f64> = Param::number(
    "max-width",
    USUAL.max_width,
    1.0..=1000.0,
    "A wider front is split, in metres",
)
.logarithmic();
const DEPTH: Param<f64> = Param::number(
    "depth",
    USUAL.depth,
    1.0..=500.0,
    "The depth of offset's ring and of roadside plots, in metres",
)
.logarithmic();
const IRREGULARITY: Param<f64> = Param::number(
    "irregularity",
    USUAL.irregularity,
    0.0..=1.0,
    "From even lots to as uneven as the limits allow",
);
const BUILD_ON: Param<String> = Param::text(
    "build-on",
    LotOptions::USUAL_CLASSES,
    "The classes that lots may front: names, default or all; -name takes one away",
);
const LARGE_BLOCK: Param<f64> = Param::number(
    "large-block",
    USUAL.large_block,
    1.0..=1e9,
    "A block of more m² than this is built on only along its roads",
)
.logarithmic();
const ROADSIDE: Param<bool> = Param::flag(
    "roadside",
    USUAL.roadside,
    "Plots along the roads outside all blocks",
);
const GREEN_ISLANDS: Param<bool> = Param::flag(
    "green-islands",
    USUAL.green_islands,
    "No lots on medians, traffic islands, roundabouts and interchanges",
)
.in_older_cases("false");

const SHUN_EXPRESSWAYS: Param<bool> = Param::flag(
    "shun-expressways",
    USUAL.shun_expressways,
    "No lots on a road that its tags show to be for fast traffic alone",
)
.in_older_cases("false");

/// Adds the parameters of lots. [`lots`] also needs the widths of [`road_mesh`].
pub fn declare(about: About) -> About {
    generated::declare(about).section("Lots", |about| {
        (about.param(&METHOD))
            .params(&[MIN_AREA, MAX_AREA, MIN_WIDTH, MAX_WIDTH])
            .params(&[DEPTH, IRREGULARITY, LARGE_BLOCK])
            .param(&BUILD_ON)
            .params(&[ROADSIDE, GREEN_ISLANDS, SHUN_EXPRESSWAYS, LAND_USE])
    })
}

/// The rules that the parameters ask for.
pub fn options(frame: &Frame) -> Result<LotOptions> {
    let options = LotOptions {
        method: frame.get(&METHOD),
        min_area: frame.get(&MIN_AREA),
        max_area: frame.get(&MAX_AREA),
        min_width: frame.get(&MIN_WIDTH),
        max_width: frame.get(&MAX_WIDTH),
        depth: frame.get(&DEPTH),
        irregularity: frame.get(&IRREGULARITY),
        build_on: frame.get(&BUILD_ON).parse()?,
        large_block: frame.get(&LARGE_BLOCK),
        roadside: frame.get(&ROADSIDE),
        green_islands: frame.get(&GREEN_ISLANDS),
        shun_expressways: frame.get(&SHUN_EXPRESSWAYS),
        seed: frame.seed(),
    };
    options.check()?;
    Ok(options)
}

/// The lots along `roads`.
pub fn lots(frame: &Frame, roads: &Roads, options: &LotOptions) -> Result<Cached<Lots>> {
    let widths = road_mesh::widths(frame)?;
    let cover = stitch::cover(frame)?;
    let key = (roads.clone(), cover.clone(), widths.clone(), *options);
    frame.cached("dividing blocks", key, || {
        let progress = |share| frame.progress("dividing blocks", share);
        Ok(Lots::beside(
            &cover,
            roads.network(),
            &widths,
            options,
            &progress,
        )?)
    })
}

/// The same for drawing. In the window, a change of `options` shows block by block over the next
/// few pictures, so that none has to wait for it.
pub fn lots_so_far(frame: &Frame, roads: &Roads, options: &LotOptions) -> Result<Cached<Lots>> {
    if !frame.is_for_gpu() || rayon::current_num_threads() < 2 {
        return lots(frame, roads, options);
    }
    let (widths, cover) = (road_mesh::widths(frame)?, stitch::cover(frame)?);
    let key = (roads.clone(), cover.clone(), widths.clone());
    // The first division is whole. Its failure is not kept, as other options may do.
    let live = frame.cached("dividing blocks", key, || Ok(std::sync::OnceLock::new()))?;
    if live.get().is_none() {
        let first = lots(frame, roads, options)?;
        let start = || {
            LiveLots::new(
                (*first).clone(),
                *options,
                roads.network(),
                widths,
                (*cover).clone(),
            )
        };
        let started = (first.count() <= MOST_LIVE_LOTS).then(start).transpose()?;
        live.get_or_init(|| started);
    }
    if let Some(Some(own)) = live.get()
        && let Some((version, is_done)) = own.ask(options, frame.view().visible())
    {
        if !is_done {
            frame.ask_for_another_picture();
        }
        return frame.cached(
            "dividing blocks",
            (live.clone(), version),
            || Ok(own.lots()),
        );
    }
    lots(frame, roads, options)
}
