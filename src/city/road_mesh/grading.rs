//! How far roads, and the land beside them, are raised from the flat onto a terrain.
//!
//! Roads are meshed as if the ground were flat, and every vertex is then raised by one continuous
//! function of its place. So whatever met on the flat still meets. That function is a mean of the
//! heights of the middle lines nearby, in which the nearest counts for nearly everything. A road is
//! therefore level across, and two that meet blend into each other.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use skelbook_core::internal::{HashGrid, box_of};

use super::RoadLayout;
use crate::city::noise::smoothstep;
use crate::city::terrain::Terrain;
use crate::roads::{Level, Network, Widths};

/// Cuttings and embankments meet the natural ground this many metres beyond the pavement.
const VERGE: f64 = 14.0;

/// The squares of the index, in metres.
const SQUARE: f64 = 32.0;

/// A piece's slope is carried on for this many metres past its ends, so that the pieces of an even
/// climb agree with each other.
const OVERRUN: f64 = 6.0;

/// A straight piece of a road's middle line.
#[derive(Debug)]
struct Span {
    start: DVec2,
    heading: DVec2,
    length: f32,
    /// How high its ends are on the flat.
    lifts: [f32; 2],
    /// How far they are raised.
    bases: [f32; 2],
    half_width: f32,
    setback: f32,
    road: u32,
    /// Whether the land follows it, as it does not a bridge.
    shapes_land: bool,
}

/// What a [`Span`] says of a place.
struct Vote {
    base: f64,
    lift: f64,
    weight: f64,
    /// From 0 on its pavement to 1 where it has no more say.
    remoteness: f64,
}

/// `x` to the power −8, by arithmetic that is the same everywhere.
fn falloff(x: f64) -> f64 {
    let square = x * x;
    (square * square * (square * square)).recip()
}

impl Span {
    fn vote(&self, point: DVec2) -> Option<Vote> {
        let (length, from_start) = (f64::from(self.length), point - self.start);
        let along = from_start.dot(self.heading);
        let distance = from_start.distance(self.heading * along.clamp(0.0, length));
        let remoteness = ((distance - f64::from(self.setback)) / VERGE).max(0.0);
        if remoteness >= 1.0 {
            return None;
        }
        let at = |[from, to]: [f32; 2], overrun: f64| {
            f64::from(from)
                + f64::from(to - from) * along.clamp(-overrun, length + overrun) / length
        };
        let closeness = falloff(1.0 + distance / f64::from(self.half_width)) * (1.0 - remoteness);
        Some(Vote {
            // The slope of a very short piece tells little.
            base: at(self.bases, OVERRUN.min(2.0 * length)),
            lift: at(self.lifts, 0.0),
            weight: closeness * closeness,
            remoteness,
        })
    }
}

#[derive(Debug)]
pub(crate) struct Grading {
    pub terrain: Arc<Terrain>,
    spans: Vec<Span>,
    squares: HashGrid<u32>,
}

impl Grading {
    /// `layout` must be that of `network` [on](RoadLayout::on) `terrain`.
    pub fn new(
        layout: &RoadLayout,
        network: &Network,
        widths: &Widths,
        terrain: Arc<Terrain>,
    ) -> Self {
        let count = layout.chains.iter().map(|chain| chain.roads.len()).sum();
        let mut spans = Vec::with_capacity(count);
        for chain in &layout.chains {
            let profile = widths.with_own(chain.class, chain.width);
            for (at, &(road, _)) in chain.roads.iter().enumerate() {
                spans.push(Span {
                    start: chain.points[at].truncate(),
                    heading: chain.heading(at),
                    length: ((chain.along[at + 1] - chain.along[at]) as f32).max(1e-6),
                    lifts: [at, at + 1].map(|end| chain.lifts[end] as f32),
                    bases: [at, at + 1].map(|end| chain.bases[end] as f32),
                    half_width: (profile.width as f32 / 2.0).max(0.5),
                    setback: profile.setback() as f32,
                    road,
                    shapes_land: network.roads[road as usize].level == Level::Ground,
                });
            }
        }
        let widest = spans.iter().map(|span| span.setback).fold(0.0, f32::max);
        let mut squares = HashGrid::new(SQUARE.max(widest.into()));
        for (span, index) in spans.iter().zip(0..) {
            let ends = [
                span.start,
                span.start + span.heading * f64::from(span.length),
            ];
            squares.insert(box_of(ends).grown(f64::from(span.setback) + VERGE), index);
        }
        Self {
            terrain,
            spans,
            squares,
        }
    }

    fn near(&self, point: DVec2) -> impl Iterator<Item = &Span> {
        (self.squares.near(box_of([point; 2]))).map(|index| &self.spans[index as usize])
    }

    /// Where a point of a road on the flat goes. It heeds only the roads of its own storey.
    pub(super) fn raised(&self, point: DVec3) -> DVec3 {
        let place = point.truncate();
        let mut sum = DVec2::ZERO;
        for vote in self.near(place).filter_map(|span| span.vote(place)) {
            let apart = point.z - vote.lift;
            sum += DVec2::new(vote.base, 1.0) * vote.weight * falloff(1.0 + apart * apart);
        }
        let base = if sum.y > 0.0 {
            sum.x / sum.y
        } else {
            self.terrain.height(place)
        };
        point.with_z(point.z + base)
    }

    /// The height of the land: that of a road beside it, and the terrain's further off.
    pub fn land(&self, point: DVec2) -> f64 {
        let (mut sum, mut remoteness) = (DVec2::ZERO, 1.0_f64);
        let roads = self.near(point).filter(|span| span.shapes_land);
        for vote in roads.filter_map(|span| span.vote(point)) {
            sum += DVec2::new(vote.base, 1.0) * vote.weight;
            remoteness = remoteness.min(vote.remoteness);
        }
        match remoteness {
            0.0 => sum.x / sum.y,
            _ if sum.y == 0.0 => self.terrain.height(point),
            _ => {
                let road = sum.x / sum.y;
                road + (self.terrain.height(point) - road) * smoothstep(remoteness)
            }
        }
    }

    /// The height of the middle of `road` at `point`. A tunnel has that of the land over it.
    pub fn road(&self, road: usize, point: DVec2) -> f64 {
        let own = self.near(point).filter(|span| span.road as usize == road);
        let votes = own.filter_map(|span| span.vote(point));
        match votes.max_by(|a, b| a.weight.total_cmp(&b.weight)) {
            Some(vote) => self.raised(point.extend(vote.lift)).z,
            None => self.land(point),
        }
    }
}
