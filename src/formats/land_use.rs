//! Water, parks, woods and railway land from OpenStreetMap.
//!
//! An extract lacks the nodes beyond its edge, so an outline may come in open pieces. Those of land
//! are closed by straight lines. A shore is carried on out of the map instead, which parts the map
//! in two, and the water is then the side without the roads.

use glam::DVec2;
use skelbook_core::internal::encloses;

use super::counts::several;
use super::format::Format;
use super::osm::{OsmFile, Tags, joined, tag};
use super::{FormatError, Input, RoadFile};
use crate::city::{Cover, LandUse, edges};
use crate::geometry::{Bounds, Polygon, Ring};
use crate::roads::Level;

/// Areas are kept for this many metres round the roads, which is more than any outskirts reach
/// unless lots are very deep.
const SURROUNDINGS: f64 = 1000.0;

/// An outline that breaks off within this share of the map from its side was cut by that side.
const EDGE_SHARE: f64 = 0.15;

/// How many places are asked which side of a shore they are on.
const WITNESSES: usize = 64;

/// Water that would drown more than this share of the roads has been closed wrongly.
const MOST_DROWNED: f64 = 0.25;

/// An outline in more pieces than this is too broken to be closed.
const MOST_PIECES: usize = 1000;

type Path = Vec<DVec2>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Area(LandUse),
    /// A stretch of coast, with the sea on its right.
    Coast,
}

fn kind(tags: &Tags) -> Option<Kind> {
    let is = |key, values: &[&str]| tag(tags, key).is_some_and(|value| values.contains(&value));
    let is_hidden = is("location", &["underground", "roof", "rooftop"])
        || is("covered", &["yes"])
        || is("tunnel", &["yes", "culvert"]);
    Some(Kind::Area(match () {
        () if is("natural", &["coastline"]) => return Some(Kind::Coast),
        () if is_hidden => return None,
        () if is("natural", &["water"])
            || is("waterway", &["riverbank", "dock"])
            || is("landuse", &["reservoir", "basin"]) =>
        {
            LandUse::Water
        }
        () if is("landuse", &["railway"]) => LandUse::Railway,
        () if is("natural", &["wood"]) || is("landuse", &["forest"]) => LandUse::Wood,
        () if is("leisure", &["park"])
            || is(
                "landuse",
                &["recreation_ground", "village_green", "cemetery"],
            ) =>
        {
            LandUse::Park
        }
        () => return None,
    }))
}

/// The areas of a street map round the `roads` that were read from it, and warnings.
pub(crate) fn read_cover(
    input: &Input,
    roads: &RoadFile,
) -> Result<(Cover, Vec<String>), FormatError> {
    let named = |error: FormatError| error.in_file(input.name());
    let found = OsmFile::new(input, Format::of(input)?)
        .areas(kind)
        .map_err(named)?;
    let Some(map) = Map::of(roads) else {
        return Ok(Default::default());
    };
    let (mut areas, mut coast, mut broken) = (Vec::new(), Vec::new(), 0);
    for area in found {
        let stretches = area.ways.iter().flat_map(|way| way.split(Option::is_none));
        let in_metres = |stretch: &[Option<DVec2>]| -> Path {
            let points = stretch.iter().flatten();
            points.map(|&at| roads.projection.to_metres(at)).collect()
        };
        let paths = stretches.map(in_metres);
        let paths = paths.filter(|path| path.len() > 1 && path.iter().all(|at| at.is_finite()));
        match area.value {
            Kind::Coast => coast.extend(paths),
            Kind::Area(land_use) => match map.closed(joined(paths.collect()), land_use) {
                Some(polygon) => areas.push((land_use, polygon)),
                None => broken += 1,
            },
        }
    }
    let mut warnings = Vec::new();
    if broken > 0 {
        let areas = several(broken, "area");
        warnings.push(format!(
            "left out {areas} of water or land whose outline is too broken to close"
        ));
    }
    if !coast.is_empty() {
        match map.sea(coast) {
            Some(sea) => areas.push((LandUse::Water, sea)),
            None => warnings
                .push("left out the sea, as its coastline is broken or runs backwards".into()),
        }
    }
    let cover = Cover::new(areas, map.bounds.grown(SURROUNDINGS));
    let cover = cover.map_err(|error| format_error!("its waters cannot be joined: {error}"));
    Ok((cover.map_err(named)?, warnings))
}

struct Map {
    /// The box round the roads.
    bounds: Bounds,
    /// Some points of roads on the ground.
    dry: Vec<DVec2>,
}

/// At most [`WITNESSES`] of `all`, evenly spread.
fn some_of(all: impl Iterator<Item = DVec2> + Clone) -> Vec<DVec2> {
    let step = all.clone().count() / WITNESSES + 1;
    all.step_by(step).collect()
}

fn share_within(polygon: &Polygon, points: &[DVec2]) -> f64 {
    let within = points.iter().filter(|&&at| encloses(edges(polygon), at));
    within.count() as f64 / points.len().max(1) as f64
}

fn is_open(path: &Path) -> bool {
    path.first() != path.last()
}

fn polygon_of(rings: Vec<Path>) -> Polygon {
    let rings = rings.into_iter().map(Ring::from_points).collect();
    Polygon { rings }
}

impl Map {
    fn of(roads: &RoadFile) -> Option<Self> {
        let on_ground = (roads.network.roads.iter()).filter(|road| road.level == Level::Ground);
        Some(Self {
            bounds: roads.network.bounds()?,
            dry: some_of(on_ground.flat_map(|road| road.plan())),
        })
    }

    /// How far within each side of the map a point is, anticlockwise from the south.
    fn depths(&self, point: DVec2) -> [f64; 4] {
        let [from_min, to_max] = [point - self.bounds.min, self.bounds.max - point];
        [from_min.y, to_max.x, to_max.y, from_min.x]
    }

    /// The side by which a shore that ends with this step leaves: one that is near, and ahead.
    fn exit(&self, [before, end]: [DVec2; 2]) -> usize {
        /// Sides within this many metres are all about as near.
        const NEAR: f64 = 50.0;
        let heading = (end - before).normalize_or_zero();
        let ahead = [-heading.y, heading.x, heading.y, -heading.x];
        let way =
            |side: usize| (self.depths(end)[side].max(0.0) + NEAR) / (0.5 + ahead[side].max(0.0));
        (1..4).fold(
            0,
            |best, side| if way(side) < way(best) { side } else { best },
        )
    }

    fn closed(&self, chains: Vec<Path>, land_use: LandUse) -> Option<Polygon> {
        let open = chains.iter().filter(|chain| is_open(chain));
        let ends = Vec::from_iter(open.flat_map(|chain| [chain[0], chain[chain.len() - 1]]));
        if ends.len() > 2 * MOST_PIECES {
            return None;
        }
        if ends.is_empty() || land_use != LandUse::Water {
            return Some(closed_by_chords(chains));
        }
        let edge = EDGE_SHARE * self.bounds.size().max_element();
        let water = match ends
            .iter()
            .all(|&end| self.depths(end).iter().any(|&depth| depth < edge))
        {
            true => self.parted(chains, |side| share_within(side, &self.dry) < 0.5),
            false => closed_by_chords(chains),
        };
        (share_within(&water, &self.dry) <= MOST_DROWNED).then_some(water)
    }

    fn sea(&self, coast: Vec<Path>) -> Option<Polygon> {
        let segments = coast.iter().flat_map(|path| path.array_windows());
        let offshore = some_of(segments.map(|&[a, b]| a.midpoint(b) - (b - a).perp() * 1e-3));
        let sea = self.parted(joined(coast), |side| share_within(side, &offshore) > 0.5);
        (share_within(&sea, &self.dry) <= MOST_DROWNED).then_some(sea)
    }

    /// Carries each open chain straight out to a frame round everything, and closes it along that.
    /// Gives what the chains then enclose if that `is_wanted`, and otherwise the rest.
    fn parted(&self, mut chains: Vec<Path>, is_wanted: impl Fn(&Polygon) -> bool) -> Polygon {
        let all = chains.iter().flatten().copied();
        let frame = all
            .fold(self.bounds, Bounds::including)
            .grown(2.0 * SURROUNDINGS);
        let corners = frame.corners();
        let way_out = |step @ [_, end]: [DVec2; 2]| {
            let side = self.exit(step);
            let axis = 1 - side % 2;
            let mut exit = end;
            exit[axis] = corners[side][axis];
            (side, exit)
        };
        for chain in chains.iter_mut().filter(|chain| is_open(chain)) {
            let (from, exit) = way_out([chain[chain.len() - 2], chain[chain.len() - 1]]);
            let (to, entry) = way_out([chain[1], chain[0]]);
            chain.push(exit);
            chain.extend((1..=(to + 4 - from) % 4).map(|step| corners[(from + step) % 4]));
            chain.push(entry);
        }
        let mut side = polygon_of(chains);
        if !is_wanted(&side) {
            side.rings.push(Ring::from_points(corners));
        }
        side
    }
}

/// Goes on from each open end to the nearest, until the ring's own start is that.
fn closed_by_chords(chains: Vec<Path>) -> Polygon {
    let (mut open, mut rings): (Vec<Path>, Vec<Path>) = chains.into_iter().partition(is_open);
    while let Some(mut ring) = open.pop() {
        loop {
            let end = ring[ring.len() - 1];
            let gaps = |path: &Path| [path[0], path[path.len() - 1]].map(|at| at.distance(end));
            let gap = |index: usize| gaps(&open[index]).into_iter().fold(f64::INFINITY, f64::min);
            let nearest = (0..open.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
            let Some(next) = nearest.filter(|&next| gap(next) < end.distance(ring[0])) else {
                break;
            };
            let mut path = open.swap_remove(next);
            if gaps(&path)[1] < gaps(&path)[0] {
                path.reverse();
            }
            ring.extend(path);
        }
        rings.push(ring);
    }
    polygon_of(rings)
}
