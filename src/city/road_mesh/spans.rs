//! The straight pieces of roads' middle lines, and the say that each has in the height of a place.

use glam::{DVec2, DVec3};
use skelbook_core::internal::{HashGrid, box_of};

use crate::city::noise::smoothstep;
use crate::parallel;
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
pub(super) struct Span {
    start: DVec2,
    heading: DVec2,
    length: f32,
    /// How high its ends are on the flat.
    lifts: [f32; 2],
    /// How far they are raised.
    bases: [f32; 2],
    half_width: f32,
    setback: f32,
    pub road: u32,
    /// Whether the land follows it, as it does not a bridge.
    pub shapes_land: bool,
}

/// What a [`Span`] says of a place.
pub(super) struct Vote {
    pub base: f64,
    pub lift: f64,
    pub weight: f64,
    /// From 0 on its pavement to 1 where it has no more say.
    pub remoteness: f64,
}

/// `x` to the power −8, by arithmetic that is the same everywhere.
#[inline]
pub(super) fn falloff(x: f64) -> f64 {
    let square = x * x;
    (square * square * (square * square)).recip()
}

impl Span {
    /// A piece of the road with this `index`, between ends at their bases.
    pub fn new(
        [from, to]: [DVec3; 2],
        lifts: [f64; 2],
        index: u32,
        network: &Network,
        widths: &Widths,
    ) -> Self {
        let road = &network.roads[index as usize];
        let (profile, run) = (widths.of_road(road), (to - from).truncate());
        Self {
            start: from.truncate(),
            heading: run.normalize_or(DVec2::X),
            length: (run.length() as f32).max(1e-6),
            lifts: [lifts[0] as f32, lifts[1] as f32],
            bases: [from.z as f32, to.z as f32],
            half_width: (profile.width as f32 / 2.0).max(0.5),
            setback: profile.setback() as f32,
            road: index,
            shapes_land: road.level == Level::Ground,
        }
    }

    #[inline]
    pub fn vote(&self, point: DVec2) -> Option<Vote> {
        let (length, from_start) = (f64::from(self.length), point - self.start);
        let along = from_start.dot(self.heading);
        let square = from_start.distance_squared(self.heading * along.max(0.0).min(length));
        let reach = f64::from(self.setback) + VERGE;
        if square >= reach * reach {
            return None;
        }
        let distance = square.sqrt();
        let remoteness = ((distance - f64::from(self.setback)) * VERGE.recip()).max(0.0);
        let at = |[from, to]: [f32; 2], overrun: f64| {
            f64::from(from)
                + f64::from(to - from) * along.max(-overrun).min(length + overrun) / length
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

/// Each span under the squares that it has a say in.
pub(super) fn index(spans: &[Span]) -> HashGrid<u32> {
    let widest = spans.iter().map(|span| span.setback).fold(0.0, f32::max);
    let mut squares = HashGrid::new(SQUARE.max(widest.into()));
    for (span, index) in spans.iter().zip(0..) {
        let ends = [
            span.start,
            span.start + span.heading * f64::from(span.length),
        ];
        squares.insert(box_of(ends).grown(f64::from(span.setback) + VERGE), index);
    }
    squares
}

/// Brings roads on the ground that run close together to one height. Across a slope, the two halves
/// of a dual carriageway would otherwise have a cliff between them.
pub(super) fn even_out(network: &mut Network, widths: &Widths) {
    const ROUNDS: usize = 3;
    let mut squares = None;
    for _ in 0..ROUNDS {
        let mut spans = Vec::new();
        for (road, at) in
            (network.roads.iter().zip(0..)).filter(|(road, _)| road.level == Level::Ground)
        {
            spans.extend(
                (road.points.array_windows())
                    .map(|&ends| Span::new(ends, [0.0; 2], at, network, widths)),
            );
        }
        let squares = squares.get_or_insert_with(|| index(&spans));
        let mean = |point: DVec2| {
            let mut sum = DVec2::ZERO;
            for at in squares.near(box_of([point; 2])) {
                let span = &spans[at as usize];
                if let Some(vote) = span.vote(point) {
                    // A road counts for its length, however many pieces it is in.
                    let weight =
                        smoothstep(1.0 - 1.4 * vote.remoteness) * f64::from(span.length).min(VERGE);
                    sum += DVec2::new(vote.base, 1.0) * weight;
                }
            }
            (sum.y > 0.0).then(|| sum.x / sum.y)
        };
        let on_ground = network
            .roads
            .iter_mut()
            .filter(|road| road.level == Level::Ground);
        parallel::map(on_ground, |road| {
            for point in &mut road.points {
                point.z = mean(point.truncate()).unwrap_or(point.z);
            }
        });
    }
}
