//! Outlines that fit in a lot and face its street.

use std::fmt::Display;
use std::ops::Range;

use glam::DVec2;
use skelbook_core::internal::{Dice, NONE};

use super::failures::{FailedPart, Failures};

use crate::city::lots::{Cell, CellVertex};
use crate::city::{Front, Parcel};
use crate::geometry::Bounds;
use crate::sort;

/// No generated building is narrower or shallower than this many metres.
const LEAST_SIDE: f64 = 4.5;

/// A building stands this many metres further in than it must, to be clear of rounding.
const CLEARANCE: f64 = 0.01;

/// A terrace's wall cuts across a bulge of its lot that is less than this many metres.
const BULGE: f64 = 0.25;

/// A corner this many metres inside the line of its neighbours is only rounding.
const DENT: f64 = 1e-3;

/// A lot seen from its street: x runs along the front from its middle, and y into the lot.
#[derive(Clone, Copy)]
pub(super) struct Plot<'a> {
    /// Its number among all parcels.
    pub parcel: usize,
    pub cell: &'a Cell,
    pub front: Front,
    pub failures: &'a Failures,
}

/// A rectangle in a [`Plot`]'s coordinates.
#[derive(Clone)]
pub(super) struct Pad {
    pub x: Range<f64>,
    pub y: Range<f64>,
}

impl Pad {
    pub fn size(&self) -> DVec2 {
        DVec2::new(self.x.end - self.x.start, self.y.end - self.y.start)
    }

    /// No wider than `width`, with `share` of the spare room on its left.
    pub fn narrowed(&self, width: f64, share: f64) -> Self {
        let start = self.x.start + (self.size().x - width).max(0.0) * share;
        Self {
            x: start..(start + width).min(self.x.end),
            y: self.y.clone(),
        }
    }

    /// Anticlockwise from the front left.
    fn corners(&self) -> [DVec2; 4] {
        let min = DVec2::new(self.x.start, self.y.start);
        let max = DVec2::new(self.x.end, self.y.end);
        Bounds { min, max }.corners()
    }
}

impl<'a> Plot<'a> {
    pub fn of(parcel: usize, lot: &'a Parcel, failures: &'a Failures) -> Option<Self> {
        Some(Self {
            parcel,
            cell: &lot.cell,
            front: lot.front?,
            failures,
        })
    }

    pub fn local(&self, point: DVec2) -> DVec2 {
        let from = point - self.front.middle();
        DVec2::new(from.dot(self.front.along), self.front.along.perp_dot(from))
    }

    pub fn world(&self, local: impl Into<DVec2>) -> DVec2 {
        self.front.middle() + self.front.along.rotate(local.into())
    }

    pub fn outline(&self, pad: &Pad) -> Vec<DVec2> {
        pad.corners().map(|corner| self.world(corner)).into()
    }

    /// The y behind which none of the front lies.
    fn building_line(&self) -> f64 {
        self.local(self.front.ends[0]).y.abs()
    }

    /// The widest rectangle of this depth that is `setback` behind the front, and has `gap` round it.
    pub fn pad(&self, setback: f64, depth: f64, gap: f64) -> Option<Pad> {
        let start = self.building_line() + setback + 2.0 * CLEARANCE;
        let gap = gap + CLEARANCE;
        let band = [start - gap.min(setback + CLEARANCE), start + depth + gap];
        let mut blocked: Vec<[f64; 2]> = Vec::new();
        for ends in self.cell.segments() {
            let [a, b] = ends.map(|end| self.local(end));
            if a.y.max(b.y) > band[0] && a.y.min(b.y) < band[1] {
                let clipped = |end: DVec2| match end.y.clamp(band[0], band[1]) {
                    y if y == end.y => end.x,
                    y => a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y),
                };
                blocked.push([clipped(a).min(clipped(b)), clipped(a).max(clipped(b))]);
            }
        }
        sort::by_number(&mut blocked, |span| span[0]);
        let (mut reached, mut best) = (blocked.first()?[1], 0.0..0.0);
        for [from, to] in blocked {
            let middle = (reached.midpoint(from), start + depth / 2.0);
            if from - reached - 2.0 * gap > best.end - best.start
                && self.cell.contains(self.world(middle))
            {
                best = reached + gap..from - gap;
            }
            reached = reached.max(to);
        }
        (!best.is_empty()).then_some(Pad {
            x: best,
            y: start..start + depth,
        })
    }

    /// The first pad that is wide enough, from `depth` down, and further back if the front is narrow.
    pub fn roomy_pad(&self, setback: f64, depth: f64, gap: f64, width: f64) -> Option<Pad> {
        let tries = [(0.0, 1.0), (0.0, 0.8), (3.0, 0.9), (0.0, 0.6), (7.0, 0.8)];
        (tries.into_iter())
            .filter_map(|(back, share)| self.pad(setback + back, (depth * share).max(width), gap))
            .find(|pad| pad.size().x >= width)
    }

    /// A rectangle, or one with a corner taken out to leave a wing. The first edge faces the street.
    pub fn house(&self, setback: f64, gap: f64, dice: &mut Dice) -> Option<Vec<DVec2>> {
        let depth = dice.between(8.0, 13.0);
        let pad = (self.roomy_pad(setback, depth, gap, 1.5 * LEAST_SIDE))
            .or_else(|| self.roomy_pad(setback, depth, gap, LEAST_SIDE))?
            .narrowed(dice.between(10.0, 16.0), dice.between(0.25, 0.75));
        let notch = pad.size() * DVec2::new(dice.between(0.42, 0.55), dice.between(0.25, 0.38));
        if (pad.size() - notch).min_element() < 1.1 * LEAST_SIDE || dice.unit() < 0.35 {
            return Some(self.outline(&pad));
        }
        // Anticlockwise from the near left.
        let [a, b, c, d] = pad.corners();
        let (across, back) = (notch.with_y(0.0), notch.with_x(0.0));
        let corners = match dice.below(3) {
            0 => [a + back, a + notch, a + across, b, c, d],
            1 => [b - across + back, b + back, c, d, a, b - across],
            _ => [a, b, c - back, c - notch, c - across, d],
        };
        Some(corners.map(|corner| self.world(corner)).into())
    }

    /// The whole width of the lot, from `setback` to `depth` further in. On a corner it goes on
    /// along the side street.
    pub fn terrace(&self, setback: f64, depth: f64) -> Option<Cell> {
        let start = self.building_line() + setback;
        let on_street = self.cell.edges().filter(|(vertex, _)| vertex.road != NONE);
        let beside_street = (on_street
            .map(|(vertex, next)| [vertex.at, next].map(|at| self.local(at).y)))
        .filter(|[from, to]| from.min(*to) < start + depth)
        .fold(0.0, |most: f64, [from, to]| most.max(from).max(to));
        let mut end = (start + depth).max(beside_street.min(start + 2.2 * depth));
        // A yard too small to use is built over.
        let mut vertices = self.cell.edges().map(|(vertex, _)| self.local(vertex.at));
        if vertices.all(|at| at.y < end + LEAST_SIDE / 2.0) {
            end += LEAST_SIDE;
        }
        let mut cell = self.keep(self.cell, end, -1.0)?;
        if setback > 0.0 {
            cell = self.keep(&cell, start, 1.0)?;
        }
        let [ring] = &mut cell.rings[..] else {
            return None;
        };
        straighten(ring);
        let is_roomy = ring.len() >= 3 && 4.0 * cell.area() / cell.perimeter() > LEAST_SIDE;
        is_roomy.then_some(cell)
    }

    /// The value, if there is one. An error is counted against this lot, for a warning.
    pub fn note<T>(&self, part: FailedPart, outcome: Result<T, impl Display>) -> Option<T> {
        self.failures.note(part, self.front.middle(), outcome)
    }

    /// The largest piece of `cell` on one `side` of the line at `y`.
    fn keep(&self, cell: &Cell, y: f64, side: f64) -> Option<Cell> {
        let is_kept = |piece: &Cell| {
            (piece.edges()).all(|(vertex, _)| (self.local(vertex.at).y - y) * side > -CLEARANCE)
        };
        if is_kept(cell) {
            return Some(cell.clone());
        }
        let cut = cell.cut(self.world((0.0, y)), self.front.along);
        let (_, pieces) = self.note(FailedPart::Footprint, cut)?;
        (pieces.into_iter().filter(is_kept)).max_by(|a, b| a.area().total_cmp(&b.area()))
    }
}

/// Drops the corners that hardly are any, but never so that the ring grows.
fn straighten(ring: &mut Vec<CellVertex>) {
    let mut index = 0;
    while index < ring.len() && ring.len() > 3 {
        let count = ring.len();
        let [before, here, after] = [count - 1, 0, 1].map(|step| ring[(index + step) % count]);
        let chord = (after.at - before.at).normalize_or_zero();
        if (-DENT..BULGE).contains(&(here.at - before.at).perp_dot(chord)) {
            if here.at.distance(after.at) > here.at.distance(before.at) {
                ring[(index + count - 1) % count].road = here.road;
            }
            ring.remove(index);
        } else {
            index += 1;
        }
    }
}
