//! Making a failing shape small: first few vertices, then few digits.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use glam::DVec2;
use rayon::prelude::*;
use skelbook_core::internal::{box_of, for_close_pairs, orient};

use super::{Hunt, failure, kind_of};
use crate::geometry::{Shape, repair, validate};
use crate::sketch::{Error, Figure, Origin, State};

/// Up to this many vertices, every subset is tried, so that the result is the very fewest.
const EXHAUSTIVE: usize = 12;
/// The same where each try may start a program.
const EXHAUSTIVE_WITH_PROGRAM: usize = 9;

/// Fewer vertices have their events at other distances. So from this many down, a comparison also
/// tries subsets at these multiples of the distance.
const MAX_STRETCHED: usize = 7;
const STRETCHES: [f64; 5] = [1.0, 1.4, 2.0, 0.7, 3.0];

/// With more vertices left, coordinates are rounded all at once but not one by one.
const MAX_ROUNDED_SINGLY: usize = 40;

/// No `f64` has more significant digits.
const MAX_DIGITS: i32 = 17;

/// A shape and a distance that fail.
struct Failing {
    shape: Shape,
    state: State,
    error: Error,
}

pub(super) struct Reducer<'a> {
    hunt: &'a Hunt,
    is_hasty: bool,
    /// A valid shape must stay so, or it might fail for a duller reason.
    keep_valid: bool,
    /// Nor may a small shape come to touch itself more than the first did.
    most_contacts: usize,
    kind: String,
    name: String,
    best: Failing,
}

/// The multiple of 10 to the `power` that is nearest to `value`, with no stray last digits.
fn to_power(value: f64, power: i32) -> f64 {
    let units = (value / 10_f64.powi(power)).round() + 0.0;
    format!("{units}e{power}").parse().unwrap_or(value)
}

fn magnitude(value: f64) -> i32 {
    value.abs().max(f64::MIN_POSITIVE).log10().floor() as i32
}

/// Ever closer approximations to `value`, from a multiple of 10 to the `power`, without itself.
fn rounder_than(value: f64, power: i32) -> Vec<f64> {
    let all = (0..MAX_DIGITS).map(|digits| to_power(value, power - digits));
    let mut rounder: Vec<f64> = all.take_while(|&other| other != value).collect();
    rounder.dedup();
    rounder
}

fn mapped(shape: &Shape, place: impl Fn(DVec2) -> DVec2) -> Shape {
    let mut shape = shape.clone();
    for vertex in shape.vertices_mut() {
        vertex.position = place(vertex.position);
    }
    shape
}

/// How often a vertex lies on an edge that it does not begin or end. Each makes a tie.
fn contacts(shape: &Shape) -> usize {
    let mut edges = Vec::new();
    for ring in shape.rings() {
        let [first, count] = [edges.len(), ring.vertices.len()].map(|number| number as u32);
        edges.extend((0..count).map(|index| [first + index, first + (index + 1) % count]));
    }
    let points: Vec<DVec2> = shape.vertices().map(|vertex| vertex.position).collect();
    let mut found = std::collections::BTreeSet::new();
    let collect = |a: u32, b: u32| {
        for (vertex, edge) in [(a, b), (b, a)] {
            let at = points[vertex as usize];
            let [from, to] = edges[edge as usize].map(|end| points[end as usize]);
            if !edges[edge as usize].contains(&vertex)
                && box_of([from, to]).contains(at)
                && orient(from, to, at) == 0.0
            {
                found.insert((vertex, edge));
            }
        }
        ControlFlow::<Infallible>::Continue(())
    };
    let ControlFlow::Continue(()) = for_close_pairs(&points, &edges, |_| true, 0.0, collect);
    found.len()
}

impl<'a> Reducer<'a> {
    /// The smallest state that fails in the same way as `state`, and its error.
    pub fn reduce(hunt: &'a Hunt, state: State, error: Error, is_hasty: bool) -> (State, Error) {
        let Some(shape) = state.shape().cloned() else {
            return (state, error);
        };
        let name = state.subject_name();
        let mut reducer = Self {
            hunt,
            is_hasty,
            keep_valid: validate(&shape).is_ok(),
            most_contacts: contacts(&shape),
            kind: kind_of(&error),
            name: format!("{}, reduced", name.trim_end_matches(", reduced")),
            best: Failing {
                shape,
                state,
                error,
            },
        };
        reducer.take_repair();
        loop {
            while reducer.drop_rings() | reducer.drop_runs() {}
            reducer.try_subsets();
            reducer.round();
            if !reducer.drop_runs() {
                return (reducer.best.state, reducer.best.error);
            }
        }
    }

    /// The vertices that are left.
    fn count(&self) -> usize {
        self.best.shape.vertex_count()
    }

    fn distance(&self) -> f64 {
        self.best.state.distance.unwrap_or(0.0)
    }

    fn trial(&self, shape: Shape, distance: f64) -> Option<Failing> {
        (self.hunt.reducing).store(self.count(), Relaxed);
        let degenerate = shape.polygons.is_empty()
            || shape.rings().any(|ring| ring.vertices.len() < 3)
            || shape.vertex_count() <= MAX_ROUNDED_SINGLY && contacts(&shape) > self.most_contacts;
        let is_spoilt = || self.keep_valid && validate(&shape).is_err();
        if self.hunt.stop.load(Relaxed) || degenerate || is_spoilt() {
            return None;
        }
        let mut state = self.best.state.clone();
        state.distance = Some(distance);
        state.figure = Some(Figure {
            maker: state.figure.as_ref().and_then(|figure| figure.maker),
            ..Figure::new(shape.clone(), Origin::Other(self.name.clone()))
        });
        let error =
            failure(&mut state, self.is_hasty).filter(|error| kind_of(error) == self.kind)?;
        Some(Failing {
            shape,
            state,
            error,
        })
    }

    /// Takes `shape` and `distance`, if they still fail.
    fn attempt(&mut self, shape: Shape, distance: f64) -> bool {
        self.trial(shape, distance)
            .map(|failing| self.best = failing)
            .is_some()
    }

    /// A fault that outlasts the repair has nothing to do with crossings, and is plainer without them.
    fn take_repair(&mut self) {
        if !self.keep_valid
            && let Ok(repaired) = repair(&self.best.shape)
        {
            self.keep_valid = self.attempt(repaired.outline.to_shape().0, self.distance());
        }
    }

    /// The shape with only the vertices that `keep` names.
    fn subset(&self, keep: impl Fn(usize) -> bool) -> Shape {
        let mut shape = self.best.shape.clone();
        let mut numbers = 0..;
        for ring in shape.rings_mut() {
            ring.vertices.retain(|_| numbers.next().is_some_and(&keep));
        }
        for polygon in &mut shape.polygons {
            polygon.rings.retain(|ring| !ring.vertices.is_empty());
        }
        shape.polygons.retain(|polygon| !polygon.rings.is_empty());
        shape
    }

    fn drop_vertices(&mut self, span: std::ops::Range<usize>) -> bool {
        let rest = self.subset(|vertex| !span.contains(&vertex));
        self.attempt(rest, self.distance())
    }

    /// Tries without each polygon, and without each ring. The last go first, so that the numbers of
    /// the others hold.
    fn drop_rings(&mut self) -> bool {
        let before = self.count();
        let mut end = before;
        for polygon in self.best.shape.polygons.clone().iter().rev() {
            let sizes = polygon.rings.iter().map(|ring| ring.vertices.len());
            let start = end - sizes.sum::<usize>();
            if !self.drop_vertices(start..end) && polygon.rings.len() > 1 {
                for ring in polygon.rings.iter().rev() {
                    self.drop_vertices(end - ring.vertices.len()..end);
                    end -= ring.vertices.len();
                }
            }
            end = start;
        }
        self.count() < before
    }

    /// Tries without runs of vertices: long ones first, single vertices last.
    fn drop_runs(&mut self) -> bool {
        let before = self.count();
        let mut length = before / 2;
        while length > 0 {
            let mut start = 0;
            while start < self.count() && !self.hunt.stop.load(Relaxed) {
                if !self.drop_vertices(start..start + length) {
                    start += length;
                }
            }
            length /= 2;
        }
        self.count() < before
    }

    fn try_subsets(&mut self) {
        let count = self.count();
        let most = match self.best.state.guest {
            Some(_) => EXHAUSTIVE_WITH_PROGRAM,
            None => EXHAUSTIVE,
        };
        if count > most {
            return;
        }
        let is_stretched = count <= MAX_STRETCHED && self.best.state.hunts_distances();
        let stretches: &[f64] = if is_stretched { &STRETCHES } else { &[1.0] };
        for size in 3..count as u32 {
            for stretch in stretches {
                let subsets = (0..1_u32 << count)
                    .into_par_iter()
                    .filter(|subset| subset.count_ones() == size);
                let trial = |subset: u32| {
                    let shape = self.subset(|vertex| subset >> vertex & 1 == 1);
                    self.trial(shape, stretch * self.distance())
                };
                if let Some(failing) = subsets.find_map_first(trial) {
                    self.best = failing;
                    return;
                }
            }
        }
    }

    /// Leaves as few digits as still fail.
    fn round(&mut self) {
        let Some(bounds) = self.best.shape.bounds() else {
            return;
        };
        let power = magnitude(bounds.size().max_element());
        let corner = bounds.min.map(|low| to_power(low, power));
        if corner != DVec2::ZERO {
            self.attempt(mapped(&self.best.shape, |at| at - corner), self.distance());
        }
        for power in (power - MAX_DIGITS..=power).rev() {
            let shape = mapped(&self.best.shape, |at| {
                at.map(|value| to_power(value, power))
            });
            if shape == self.best.shape || self.attempt(shape, self.distance()) {
                break;
            }
        }
        self.round_distance();
        if self.count() <= MAX_ROUNDED_SINGLY {
            // Rounding one coordinate may free another that came before it.
            while self.round_singly(power) | self.round_distance() {}
        }
        // Another sketch's parameters may be lengths too, which would not shrink along.
        while self.best.state.hunts_distances() && self.shed_zeros() {}
    }

    fn round_distance(&mut self) -> bool {
        let distance = self.distance();
        let power = magnitude(distance);
        let unit = 10_f64.powi(power);
        let mut rounder = rounder_than(distance, power);
        // A fault lasts over some stretch of distances, which may well lie on the other side.
        if let Some(&nearest) = rounder.first() {
            let other_side = nearest + unit.copysign(distance - nearest);
            rounder.insert(1, to_power(other_side, power));
        }
        rounder
            .into_iter()
            .any(|other| self.attempt(self.best.shape.clone(), other))
    }

    fn round_singly(&mut self, power: i32) -> bool {
        let mut has_changed = false;
        for (number, axis) in (0..self.count()).flat_map(|number| [(number, 0), (number, 1)]) {
            let shape = self.best.shape.clone();
            let Some(place) = shape.vertices().nth(number).map(|vertex| vertex.position) else {
                break;
            };
            // Vertices at one place move together, or a needle would open.
            has_changed |= rounder_than(place[axis], power).into_iter().any(|value| {
                let mut rounded = place;
                rounded[axis] = value;
                let moved = mapped(&shape, |at| if at == place { rounded } else { at });
                self.attempt(moved, self.distance())
            });
        }
        has_changed
    }

    /// Makes everything ten times smaller, if all the numbers end in a zero.
    fn shed_zeros(&mut self) -> bool {
        let vertices = self.best.shape.vertices();
        let coordinates = vertices.flat_map(|vertex| vertex.position.to_array());
        let numbers: Vec<f64> = coordinates.chain([self.distance()]).collect();
        let smaller = mapped(&self.best.shape, |at| at / 10.0);
        numbers.iter().all(|number| number % 10.0 == 0.0)
            && numbers.iter().any(|&number| number != 0.0)
            && self.attempt(smaller, self.distance() / 10.0)
    }
}
