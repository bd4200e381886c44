//! Making a failing shape small: first few vertices, then few digits.

use std::sync::atomic::Ordering::Relaxed;

use glam::DVec2;
use rayon::prelude::*;
use skelbook_core::internal::Dice;

use super::shapes::{
    MAX_DIGITS, contacts, magnitude, mapped, rounder_than, subset, to_power, varied,
};
use super::{Hunt, failure, kind_of};
use crate::geometry::{Shape, repair};
use crate::sketch::{Error, Figure, Form, Origin, State};

/// Up to this many vertices, every subset is tried, so that the result is the very fewest.
const EXHAUSTIVE: usize = 12;
/// The same where each try may start a program.
const EXHAUSTIVE_WITH_PROGRAM: usize = 9;

/// A shape that fails no longer without any one vertex is seldom the least that does. So from this
/// many vertices down, it is also tried with the others moved and at other distances…
const MAX_VARIED: usize = 24;
/// …in so many ways for each vertex to be lost.
const VARIATIONS: u64 = 800;

const BATCH: usize = 32;

/// With more vertices left, coordinates are rounded all at once but not one by one.
const MAX_ROUNDED_SINGLY: usize = 40;

/// A shape and a distance that fail.
struct Failing {
    shape: Shape,
    state: State,
    error: Error,
}

pub(super) struct Reducer<'a> {
    hunt: &'a Hunt,
    is_hasty: bool,
    form: Form,
    /// A valid shape must stay so, or it might fail for a duller reason.
    keep_valid: bool,
    /// Nor may a small shape come to touch itself more than the first did.
    most_contacts: usize,
    kind: String,
    name: String,
    best: Failing,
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
            form: state.form(),
            keep_valid: state.form().is_valid(&shape),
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
            while reducer.vary() {
                reducer.drop_runs();
            }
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

    /// A hole of a pair that strays outside would become a part, which a program may not expect.
    fn parts(&self, shape: &Shape) -> usize {
        self.form.geometry(shape).polygons.len()
    }

    fn distance(&self) -> f64 {
        self.best.state.distance.unwrap_or(0.0)
    }

    fn trial(&self, shape: Shape, distance: f64) -> Option<Failing> {
        (self.hunt.reducing).store(self.count(), Relaxed);
        let touches_more = || {
            self.form.is_area()
                && shape.vertex_count() <= MAX_ROUNDED_SINGLY
                && contacts(&shape) > self.most_contacts
        };
        let is_spoilt = || {
            touches_more()
                || self.form == Form::Pair && self.parts(&shape) > self.parts(&self.best.shape)
                || self.keep_valid && !self.form.is_valid(&shape)
        };
        if self.hunt.stop.load(Relaxed) || !self.form.is_whole(&shape) || is_spoilt() {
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
            && self.form == Form::Polygon
            && let Ok(repaired) = repair(&self.best.shape)
        {
            self.keep_valid = self.attempt(repaired.outline.to_shape().0, self.distance());
        }
    }

    fn drop_vertices(&mut self, span: std::ops::Range<usize>) -> bool {
        let rest = subset(&self.best.shape, |vertex| !span.contains(&vertex));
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
        for size in 1..count as u32 {
            let choices = (0..1_u32 << count).filter(|choice| choice.count_ones() == size);
            let choices = Vec::from_iter(choices.map(u64::from));
            let chosen = |shape: &Shape, choice: u64| {
                Some((subset(shape, |vertex| choice >> vertex & 1 == 1), 1.0))
            };
            if self.take_first(choices, chosen) {
                return;
            }
        }
    }

    /// Looks for a shape near this one that fails with fewer vertices. Says whether there was one.
    fn vary(&mut self) -> bool {
        let form = self.form;
        // A sketch whose hunt keeps to one distance may have other lengths that go with it.
        let may_stretch = self.best.state.hunts_distances();
        let variation = |shape: &Shape, number: u64| {
            let mut dice = Dice::new("reduce", number);
            let shape = varied(shape, form, number as f64 / VARIATIONS as f64, &mut dice)?;
            let stretch = libm::exp2(dice.between(-2.0, 2.5));
            Some((
                shape,
                if may_stretch && !number.is_multiple_of(4) {
                    stretch
                } else {
                    1.0
                },
            ))
        };
        self.count() <= MAX_VARIED && self.take_first(Vec::from_iter(0..VARIATIONS), variation)
    }

    /// Takes the first that fails of the shapes, and multiples of the distance, that `make` gives for
    /// `numbers`. They are tried on all cores.
    fn take_first(
        &mut self,
        numbers: Vec<u64>,
        make: impl Fn(&Shape, u64) -> Option<(Shape, f64)> + Sync,
    ) -> bool {
        let trial = |number: u64| {
            let (shape, stretch) = make(&self.best.shape, number)?;
            self.trial(shape, stretch * self.distance())
        };
        // In small batches, or a core would start halfway through, where the shapes are wilder.
        let found = numbers
            .chunks(BATCH)
            .find_map(|batch| batch.par_iter().find_map_first(|&number| trial(number)));
        found.map(|failing| self.best = failing).is_some()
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
