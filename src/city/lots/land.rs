//! From a block to the land in it that is free to build on.

use std::borrow::Cow;

use foldhash::HashMap;
use glam::DVec2;
use skelbook_core::internal::{NONE, by_x_then_y, precedes, subtract};

use super::cell::Cell;
use crate::city::Inset;
use crate::city::error::Fault;
use crate::city::segment_grid::{Segment, SegmentGrid, within};
use crate::geometry::{Bounds, Polygon, Ring, Shape};
use crate::roads::{Block, BlockSide, Level, Network, RoadClass, StreetGraph, Widths};
use crate::sort;

/// A node this many metres off the line of its neighbours only marks a junction on the far side.
const STRAIGHT: f64 = 1e-6;

/// Snapping moves a street by a centimetre or two, so its own blocks may be this much too near.
const SETBACK_SLACK: f64 = 0.05;

/// The squares of the index of roads, in metres: about one segment and its setback.
const SQUARE: f64 = 48.0;

/// Makes a block's walks depend on its own shape alone: not on the order of the roads, nor on the
/// streets that meet its sides from other blocks.
pub(super) fn standardise(block: &mut Block) {
    // Where the block touches itself, both passes must keep the node, or they might cross.
    let key = |side: &BlockSide| side.start.to_array().map(f64::to_bits);
    let mut visits: HashMap<[u64; 2], u32> = HashMap::default();
    for side in block.sides() {
        *visits.entry(key(side)).or_default() += 1;
    }
    for walk in &mut block.walks {
        let count = walk.len();
        let is_corner = |&index: &usize| {
            let [before, here, after] = [count - 1, 0, 1].map(|step| walk[(index + step) % count]);
            let (to, from) = (here.start - before.start, after.start - here.start);
            before.road != here.road
                || visits[&key(&here)] > 1
                || to.dot(from) <= 0.0
                || to.perp_dot(from).abs() > STRAIGHT * (to + from).length()
        };
        let corners: Vec<BlockSide> = (0..count).filter(is_corner).map(|at| walk[at]).collect();
        if corners.len() >= 2 {
            *walk = corners;
        }
        let ends = |at: usize| [walk[at].start, walk[(at + 1) % walk.len()].start];
        let first = (0..walk.len()).min_by(|&a, &b| by_ends(ends(a), ends(b)));
        walk.rotate_left(first.unwrap_or(0));
    }
    sort::by(&mut block.walks[1..], |a, b| {
        by_x_then_y(a[0].start, b[0].start)
    });
}

/// The main roads that have `block` on both sides.
pub(super) fn inner_highways(block: &Block) -> Vec<Segment> {
    let walks = block.walks.iter();
    let steps = walks.flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1)));
    let main = steps.filter(|(side, _)| side.class <= RoadClass::TertiaryLink);
    let in_order = |a: DVec2, b: DVec2| if precedes(a, b) { [a, b] } else { [b, a] };
    let mut sides = Vec::from_iter(main.map(|(side, next)| in_order(side.start, next.start)));
    sort::by(&mut sides, |&a, &b| by_ends(a, b));
    let twins = sides.array_windows().filter(|[a, b]| a == b);
    twins.map(|&[side, _]| side).collect()
}

fn by_ends(a: Segment, b: Segment) -> std::cmp::Ordering {
    by_x_then_y(a[0], b[0]).then(by_x_then_y(a[1], b[1]))
}

/// All that is within `bounds` but in no block, as a block whose border is no road.
pub(super) fn outskirts(graph: &StreetGraph, bounds: Bounds, widths: &Widths) -> Option<Block> {
    let side = |half_edge| {
        let street = graph.streets()[crate::roads::HalfEdge::street(half_edge)];
        let start = graph.nodes()[graph.ends(half_edge)[0] as usize];
        BlockSide {
            start,
            height: 0.0,
            half_edge,
            road: street.road,
            class: street.class,
            width: street.width,
        }
    };
    let is_outer = |half| graph.block_of(half).is_none();
    let cycles = (graph.cycles()).filter(|cycle| cycle.clone().take(1).all(is_outer));
    let mut walks: Vec<Vec<BlockSide>> = cycles.map(|cycle| cycle.map(side).collect()).collect();
    // The border moves in with the narrowest road, and so ends up on `bounds`.
    let setback = |side: &BlockSide| side.setback(widths);
    let narrowest = *(walks.iter().flatten()).min_by(|a, b| setback(a).total_cmp(&setback(b)))?;
    let border = bounds.grown(setback(&narrowest)).corners();
    let border = border.map(|start| BlockSide {
        start,
        road: NONE,
        ..narrowest
    });
    walks.insert(0, border.into());
    let mut rings = vec![Ring::from_points(bounds.corners())];
    rings.extend(graph.outer_face().rings().cloned());
    let polygon = Polygon { rings };
    Some(Block {
        area: polygon.area(),
        polygon,
        walks,
        centre: bounds.centre(),
        bounds,
    })
}

/// Every road that is not in a tunnel. A block is inset from its own streets, but a bridge may
/// cross it, and a wide road may reach it from beyond a narrow one.
pub(super) struct Obstacles {
    grid: SegmentGrid,
    setbacks: Vec<f64>,
    widest: f64,
    /// The start and index of each segment of a bridge, by x, to find those that cross no border.
    bridges: Vec<(DVec2, usize)>,
}

impl Obstacles {
    pub fn new(network: &Network, widths: &Widths) -> Self {
        let (mut segments, mut setbacks, mut bridges) = (Vec::new(), Vec::new(), Vec::new());
        let roads = network.roads.iter();
        for road in roads.filter(|road| road.level != Level::Tunnel) {
            let first = segments.len();
            segments.extend(road.segments());
            setbacks.resize(segments.len(), widths.of_road(road).setback());
            if road.level == Level::Bridge {
                bridges.extend((first..segments.len()).map(|at| (segments[at][0], at)));
            }
        }
        sort::by(&mut bridges, |a, b| by_x_then_y(a.0, b.0));
        let widest = setbacks.iter().copied().fold(0.0, f64::max);
        Self {
            grid: SegmentGrid::new(SQUARE.max(widest), segments),
            setbacks,
            widest,
            bridges,
        }
    }

    /// A polygon round each segment that may reach into `shape`.
    pub fn over(&self, shape: &Shape) -> Vec<Polygon> {
        let (segments, mut found) = (self.grid.segments(), Vec::new());
        for edge in shape.edges().map(|(a, b)| [a.position, b.position]) {
            let reach = |index: usize| (self.setbacks[index] - SETBACK_SLACK).max(0.0);
            let near = self.grid.near(edge, self.widest);
            found.extend(near.filter(|&index| within(edge, segments[index], reach(index))));
        }
        if let Some(bounds) = shape.bounds() {
            let first = self.bridges.partition_point(|(at, _)| at.x < bounds.min.x);
            let level = self.bridges[first..].iter();
            let level = level.take_while(|(at, _)| at.x <= bounds.max.x);
            found.extend(level.filter_map(|&(at, index)| bounds.contains(at).then_some(index)));
        }
        sort::by(&mut found, |&a, &b| {
            by_ends(segments[a], segments[b]).then(a.cmp(&b))
        });
        found.dedup();
        let cover = |index: usize| {
            let [a, b] = segments[index];
            let along = (b - a).normalize_or(DVec2::X) * self.setbacks[index].max(SETBACK_SLACK);
            // Half an octagon round each end holds the round end of the road.
            let facet = std::f64::consts::SQRT_2 - 1.0;
            let half = [(facet, -1.0), (1.0, -facet), (1.0, facet), (facet, 1.0)];
            let end = |at: DVec2, out: DVec2| half.map(|corner| at + out.rotate(corner.into()));
            let rings = vec![Ring::from_points([end(b, along), end(a, -along)].concat())];
            Polygon { rings }
        };
        found.into_iter().map(cover).collect()
    }
}

/// What is left of an inset.
pub(super) struct FreeLand<'a> {
    pub shape: Cow<'a, Shape>,
    /// For each edge, the road that lots may front there, or [`NONE`].
    roads: Vec<u32>,
}

impl<'a> FreeLand<'a> {
    pub fn new(inset: &'a Inset, may_front: impl Fn(&BlockSide) -> bool) -> Self {
        let road = |side: &BlockSide| if may_front(side) { side.road } else { NONE };
        Self {
            shape: Cow::Borrowed(&inset.shape),
            roads: inset.frontages.iter().map(road).collect(),
        }
    }

    /// Takes away what lies under `cutters`, and returns that.
    pub fn take(&mut self, cutters: Vec<Polygon>) -> Result<Vec<Cell>, Fault> {
        if cutters.is_empty() {
            return Ok(Vec::new());
        }
        let (free, edges) = without(&self.shape, cutters)?;
        let (taken, _) = without(&self.shape, free.polygons.clone())?;
        let road = |edge: u32| self.roads.get(edge as usize).copied().unwrap_or(NONE);
        self.roads = edges.into_iter().map(road).collect();
        self.shape = Cow::Owned(free);
        Ok(cells(&taken, std::iter::repeat(NONE)))
    }

    pub fn cells(&self) -> Vec<Cell> {
        cells(&self.shape, self.roads.iter().copied())
    }
}

/// `shape` less `cutters`, and for each edge the edge of the two together that it lies on.
pub(in crate::city) fn without(
    shape: &Shape,
    cutters: Vec<Polygon>,
) -> Result<(Shape, Vec<u32>), Fault> {
    let mut all = shape.clone();
    all.polygons.extend(cutters);
    Ok(subtract(&all, shape.polygons.len())?)
}

fn cells(shape: &Shape, mut roads: impl Iterator<Item = u32>) -> Vec<Cell> {
    let cell = |polygon| Cell::new(polygon, &mut roads);
    shape.polygons.iter().map(cell).collect()
}
