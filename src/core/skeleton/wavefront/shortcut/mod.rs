//! One offset with no mesh and no skeleton, for a distance at which each wall meets few others.
//!
//! The front is a set of linked loops of walls. A wall's two ends tell when it collapses, and the
//! splits that may happen are listed at the start, from the walls whose swept boxes meet. That list
//! is only a guess, so the result has a certificate of its own:
//!
//! 1. Each vertex lies on the lines of both its walls when it starts and when it stops.
//! 2. No wall has negative width when one of its ends starts or stops, and so at no time between.
//! 3. The last loops are simple and apart, and each has the material on its left.
//!
//! By 1 and 2, the front's winding number round a point changes only one way, by one each time that
//! the point is swept. It starts as 0 or 1, and by 3 it ends so. Thus no point is swept twice.
//! That says nothing of a wall that stands still and sweeps no point, so there must be none.
//!
//! `None` always means that the shortcut gives up, and that the full sweep must answer.

mod events;
mod order;
mod start;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec2;

use order::Member;

use super::inspect::COINCIDENT;
use super::joints::Rules;
use super::{Line, fetch};
use crate::geometry::Vertex;
use crate::geometry::clearance::are_valid;
use crate::geometry::ids::{Id, IdVec, id_type};
use crate::skeleton::front::{FETCHED_AHEAD, FrontRing, into_polygons};
use crate::skeleton::source::Source;
use crate::skeleton::{Offset, Side};

id_type! {
    /// A [`Wall`]. The first are the sides of the outline's edges.
    WallId
}

/// An edge of the front, and the vertex at its tail. It is in working units.
#[derive(Clone, Copy)]
struct Wall {
    line: Line<f64>,
    /// How far the line starts to the left of the origin.
    level: f64,
    origin: DVec2,
    velocity: DVec2,
    born: f64,
    /// Where the tail was born. The outline's points are the first stops, and the events follow.
    stop: u32,
    /// The input edge.
    edge: u32,
    previous: WallId,
    /// `NONE` once the wall is gone.
    next: WallId,
    /// Another of the pieces into which splits have cut one wall.
    next_piece: WallId,
    is_facet: bool,
    /// The tail has stopped in the current event.
    is_stopped: bool,
}

impl Wall {
    fn along(&self) -> DVec2 {
        self.line.along.rounded()
    }

    fn tail_at(&self, time: f64) -> DVec2 {
        self.origin + self.velocity * (time - self.born)
    }

    /// How far `place` is ahead of the wall's line at `time`.
    fn clearance(&self, place: DVec2, time: f64) -> f64 {
        self.along().perp_dot(place) - self.level - self.line.weight * time
    }

    fn is_gone(&self) -> bool {
        self.next == WallId::NONE
    }
}

/// Something that is due unless an earlier event prevents it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Forecast {
    /// The bits of a positive number, which are in the same order.
    time: Reverse<u64>,
    wall: WallId,
    /// The wall that the tail of `wall` splits, or `NONE` if `wall` collapses.
    target: WallId,
}

impl Forecast {
    fn new(time: f64, wall: WallId, target: WallId) -> Self {
        let time = Reverse(time.to_bits());
        Self { time, wall, target }
    }
}

struct Loops<'a> {
    source: &'a Source,
    side: Side,
    rules: Rules<'a>,
    walls: IdVec<WallId, Wall>,
    /// The outline's points, and the two at the ends of each of its walls.
    points: Vec<DVec2>,
    ends: Vec<[u32; 2]>,
    /// The first filler at the tail of each of those walls, and then the end of the last.
    first_fillers: Vec<WallId>,
    /// An event has joined walls of different weights, so a split may have been missed.
    has_mixed_weights: bool,
    event_times: Vec<f64>,
    forecasts: BinaryHeap<Forecast>,
    now: f64,
    /// The time of the offset.
    end: f64,
    /// An event within this time of the end may or may not count as passed.
    blur: f64,
    /// A vertex this close to a line is on it.
    tolerance: f64,
    /// What the certificate allows.
    allowance: f64,
    /// How often a vertex may still be tried against a wall.
    tries_left: usize,
}

/// The offset at a positive `distance`, with no arcs. With `is_ordered`, its rings and their vertices come
/// in the full sweep's order.
pub fn shortcut_offset(
    source: &Source,
    side: Side,
    distance: f64,
    is_ordered: bool,
) -> Option<Offset> {
    let tolerances = &source.tolerances;
    let is_suited = source.is_level
        && distance > 0.0
        && distance
            <= source
                .reach(side)
                .min(tolerances.time_for(tolerances.diagonal))
        && source.dots.is_empty()
        && !source.has_stroked_needles(side);
    if !is_suited {
        return None;
    }
    let mut loops = Loops::start(source, side, distance)?;
    loops.advance()?;

    let shortest = tolerances.merge() * tolerances.growth_after(side, distance);
    let ring = |members: &Vec<Member>| loops.ring(members, distance, shortest);
    let last = if is_ordered {
        loops.ordered_loops()?
    } else {
        loops.loops_in_any_order()
    };
    let rings: Vec<FrontRing> = last.iter().map(ring).collect::<Option<_>>()?;
    if !are_valid(&rings, loops.least_gap()) {
        return None;
    }
    let (polygons, strays) = into_polygons(rings, shortest);
    strays.is_empty().then(|| Offset::of_polygons(polygons))
}

impl Loops<'_> {
    /// Where the tail of `wall` is now, if that is on both its lines.
    #[inline]
    fn checked_tail(&self, wall: WallId) -> Option<DVec2> {
        let after = &self.walls[wall];
        let place = after.tail_at(self.now);
        let is_on = |wall: &Wall| wall.clearance(place, self.now).abs() <= self.allowance;
        (is_on(&self.walls[after.previous]) & is_on(after)).then_some(place)
    }

    /// The walls that were added at the tail of a wall of the outline.
    fn fillers(&self, wall: usize) -> impl ExactSizeIterator<Item = WallId> + Clone + use<> {
        let [first, end] = [wall, wall + 1].map(|wall| self.first_fillers[wall].index());
        (first..end).map(WallId::from_index)
    }

    /// In world units, how far apart the last walls must be to show that no split is about to happen.
    fn least_gap(&self) -> f64 {
        if !self.has_mixed_weights {
            return 0.0;
        }
        let live = self.walls.iter().filter(|wall| !wall.is_gone());
        let fastest = live.map(|wall| wall.velocity.length()).fold(0.0, f64::max);
        2.0 * fastest * self.blur * self.source.units.length
    }

    /// A loop at the end, in world units.
    fn ring(&self, members: &[Member], distance: f64, shortest: f64) -> Option<FrontRing> {
        let units = self.source.units;
        let mut ring = FrontRing::with_capacity(members.len());
        for (index, &Member { wall: id, .. }) in members.iter().enumerate() {
            if let Some(later) = members.get(index + FETCHED_AHEAD) {
                fetch(&self.walls[later.wall].line);
                fetch(&self.walls[later.wall].born);
            }
            let wall = &self.walls[id];
            let before = &self.walls[wall.previous];
            let width = (self.checked_tail(id)? - before.tail_at(self.end)).dot(before.along());
            // The time of an event is only good to a tie, in which a needle's tip can go far.
            let doubt = COINCIDENT * self.tolerance * wall.velocity.abs().element_sum();
            if width < -self.allowance || (wall.born > 0.0 && doubt > self.allowance) {
                return None;
            }
            let leaving = match self.side {
                Side::Inward => wall,
                Side::Outward => before,
            };
            let travelled = wall.velocity * units.speed * (distance - wall.born * units.duration());
            let vertex = Vertex {
                position: units.to_world(wall.origin) + travelled,
                height: self.source.outline.points[0].height,
                weight: leaving.line.weight * units.speed,
            };
            ring.push(vertex, leaving.edge, None, shortest);
        }
        ring.close(shortest);
        Some(ring)
    }
}
