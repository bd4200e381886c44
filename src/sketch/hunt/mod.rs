//! The hunt: try seeds or distances until a check fails, then make the shape as small as still does.

mod reduce;
mod shapes;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::guard::{Panic, guarded};
use super::param::Value;
use super::{Cache, Error, Frame, Job, Origin, Param, Result, State, counted, round_to_digits};
use crate::platform::IS_BROWSER;
use crate::platform::browser::tell_progress;
use reduce::Reducer;

/// Seeds tried in parallel. The lowest that fails wins, whatever the number of threads.
const BATCH: u64 = 64;

/// Batches take these multiples of the distance in turn, as many faults need an event to be passed.
const STRETCHES: [f64; 8] = [1.0, 2.0, 1.0, 4.0, 1.0, 0.5, 1.0, 8.0];

/// The most distances at which one given shape is tried.
const MAX_DISTANCES: u64 = 256;

/// Of the distances that a hunt chooses, the share that inflate, and the share that are exactly
/// an event's.
const INFLATING_SHARE: f64 = 0.3;
const ON_EVENT_SHARE: f64 = 0.1;

/// Declare this parameter, and the hunt chooses distances to suit each shape.
pub(crate) const SIDES: Param<&str> = Param::choice(
    "sides",
    &["both", "shrink", "inflate"],
    "Which offsets the hunt and the timeline ask the program for",
);

/// A check that could not be carried out. That is no find, and ends the hunt.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Inconclusive(pub String);

/// A failed check that says which failures count as the same.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
pub(crate) struct Failure {
    /// What a reduced shape must keep.
    pub kind: String,
    pub text: String,
}

impl Failure {
    pub const HANG: &str = "a hang";
}

/// A message's first line with no numbers, which is the same wherever a fault strikes.
pub(crate) fn without_numbers(message: &str) -> String {
    let words = message.lines().next().unwrap_or_default().split(' ');
    let has_no_digit = |word: &&str| !word.contains(|letter: char| letter.is_ascii_digit());
    Vec::from_iter(words.filter(has_no_digit)).join(" ")
}

fn kind_of(error: &Error) -> String {
    match (error.downcast_ref(), error.downcast_ref()) {
        (Some(Failure { kind, .. }), _) => kind.clone(),
        (_, Some(Panic { place, .. })) => place.clone(),
        _ => without_numbers(&error.to_string()),
    }
}

/// Where the shapes of a hunt come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quarry {
    Seeds,
    /// The state's own, at one distance after another.
    Shape,
}

/// A hunt's progress, and the means to stop it.
#[derive(Default)]
pub(crate) struct Hunt {
    pub tried: AtomicUsize,
    /// The vertices left, once a failure is being reduced.
    pub reducing: AtomicUsize,
    pub stop: AtomicBool,
}

/// A state that fails its sketch's check. It displays as an account of the hunt.
#[derive(Clone, Debug)]
pub struct Find {
    /// The state, with its shape reduced.
    pub state: State,
    /// What the check said.
    pub error: String,
    /// The seed or the file that it came from.
    subject: String,
    tried: usize,
    vertices: Option<[usize; 2]>,
}

impl std::fmt::Display for Find {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { subject, error, .. } = self;
        let tries = counted(self.tried, "try", "tries");
        write!(formatter, "{subject} fails")?;
        if let Some(distance) = self
            .state
            .distance
            .filter(|&it| it != 0.0 && self.vertices.is_some())
        {
            write!(formatter, " at distance {distance}")?;
        }
        write!(formatter, ", after {tries}: {error}")?;
        match self.vertices {
            Some([from, to]) if to < from => {
                write!(formatter, "\nReduced from {from} to {to} vertices.")
            }
            _ => Ok(()),
        }
    }
}

fn failure(state: &mut State, is_hasty: bool) -> Option<Error> {
    let mut job = Job::new(&Cache::new());
    job.is_hasty = is_hasty;
    let checked = guarded(|| {
        // A polygon's scrub builds both skeletons, which the check may have no use for.
        if state.is_polygon() {
            state.settle_shape(&job)?;
            state.fit_shape(&job);
        } else {
            state.settle(&job)?;
        }
        state.entry.sketch().check(&Frame::new(state, &job))
    });
    state.camera = None;
    checked.err()
}

impl State {
    /// Runs the sketch's check on up to `tries` seeds, from this state's upwards, and reduces the
    /// first shape that fails to as few vertices and digits as still do.
    pub fn hunt(&self, tries: u64) -> Result<Option<Find>> {
        Hunt::default().run(self, Quarry::Seeds, tries)
    }

    /// Whether the shape is the user's own, and did not come from a seed.
    pub(crate) fn has_own_shape(&self) -> bool {
        (self.figure.as_ref())
            .is_some_and(|figure| figure.origin != Origin::Generated && figure.maker.is_none())
    }

    pub(crate) fn hunts_distances(&self) -> bool {
        (self.settings.entries.iter()).any(|setting| setting.spec == SIDES.spec)
    }

    /// The `number`th of a series of distances that covers the shape's timeline ever more evenly.
    fn spread_distance(&mut self, number: u64) -> Result<f64> {
        // Steps of unrelated irrational sizes fall into no pattern, with each other or with seeds.
        let [share, side, exactness] =
            [5.0, 2.0, 3.0].map(|square: f64| ((number + 1) as f64 * square.sqrt()).fract());
        let inflates = match self.settings.value(SIDES.spec.name) {
            Some(Value::Choice("shrink")) => false,
            Some(Value::Choice("inflate")) => true,
            _ => 1.0 - side < INFLATING_SHARE,
        };
        let job = Job::new(&Cache::new());
        self.settle_shape(&job)?;
        let frame = Frame::new(self, &job);
        let scrub = match self.hunts_distances() {
            true => self.entry.sketch().scrub(&frame)?,
            false => frame.distance_scrub(),
        };
        let distance = share * scrub.range[usize::from(!inflates)];
        let event = scrub
            .next(distance, inflates)
            .filter(|event| event * distance > 0.0 && exactness < ON_EVENT_SHARE);
        Ok(event.unwrap_or(round_to_digits(distance, 3)))
    }
}

impl Hunt {
    /// Tries up to `tries` states like `state`, and reduces the first that fails.
    pub fn run(&self, state: &State, quarry: Quarry, tries: u64) -> Result<Option<Find>> {
        if state.guest.is_none() && state.attachment().is_some() {
            let lack = "a hunt must ask about other shapes, so it needs the program";
            return Err(format!("{lack}: give --program").into());
        }
        let mut start = state.clone();
        let mut tries = tries;
        match quarry {
            Quarry::Seeds => start.set_seed(state.seed),
            // Where the distance has no say, one try tells all.
            Quarry::Shape if start.spread_distance(0)? == 0.0 && start.hunts_distances() => {
                tries = 1
            }
            Quarry::Shape => tries = tries.min(MAX_DISTANCES),
        }
        // At zero nothing moves, so a generated polygon takes the sketch's opening distance instead.
        if start.distance == Some(0.0) && start.is_polygon() && quarry == Quarry::Seeds {
            start.distance = None;
        }
        if start.distance.is_none() && !start.hunts_distances() {
            start.distance = start.shoot(&Cache::new()).state.distance;
        }
        // The shared pool stays free for drawing.
        match IS_BROWSER {
            true => self.search(&start, quarry, tries),
            false => (rayon::ThreadPoolBuilder::new().build()?)
                .install(|| self.search(&start, quarry, tries)),
        }
    }

    fn search(&self, start: &State, quarry: Quarry, tries: u64) -> Result<Option<Find>> {
        let mut done = 0;
        while done < tries && !self.stop.load(Relaxed) {
            let batch = done..tries.min(done.saturating_add(BATCH));
            done = batch.end;
            let attempt = |number| self.attempt(start, quarry, number).transpose();
            if let Some(found) = batch.into_par_iter().find_map_first(attempt) {
                return found.map(|(number, state, error)| {
                    Some(self.reduce(state, error, number as usize + 1))
                });
            }
        }
        Ok(None)
    }

    fn attempt(
        &self,
        start: &State,
        quarry: Quarry,
        number: u64,
    ) -> Result<Option<(u64, State, Error)>> {
        if self.stop.load(Relaxed) {
            return Ok(None);
        }
        let mut state = start.clone();
        if quarry == Quarry::Seeds {
            state.set_seed(start.seed.wrapping_add(number));
        }
        let stretch = STRETCHES[(number / BATCH) as usize % STRETCHES.len()];
        state.distance = match (quarry, start.distance) {
            _ if !start.is_polygon() => state.distance,
            (Quarry::Seeds, Some(distance)) => Some(distance * stretch),
            (Quarry::Shape, Some(distance)) if number == 0 => Some(distance),
            _ => Some(state.spread_distance(number)?),
        };
        self.tried.fetch_add(1, Relaxed);
        tell_progress("hunt", || format!("hunting, at try {}", number + 1));
        match failure(&mut state, false) {
            Some(error) if error.is::<Inconclusive>() => {
                let distance = state.distance.unwrap_or_default();
                let fault = format!("could not be judged at the distance {distance}: {error}");
                Err(format!("{} {fault}", state.subject_name()).into())
            }
            error => Ok(error.map(|error| (number, state, error))),
        }
    }

    fn reduce(&self, state: State, error: Error, tried: usize) -> Find {
        tell_progress("hunt", || "reducing what the hunt has found".into());
        let before = state.shape().map(|shape| shape.vertex_count());
        let subject = match state.has_own_shape() {
            true => state.subject_name(),
            false => format!("Seed {}", state.seed),
        };
        let (state, error) = match kind_of(&error) == Failure::HANG {
            true => self.reduce_hang(state, error),
            false => Reducer::reduce(self, state, error, false),
        };
        let after = state.shape().map(|shape| shape.vertex_count());
        Find {
            vertices: before.zip(after).map(Into::into),
            error: error.to_string(),
            subject,
            state,
            tried,
        }
    }

    /// Waiting out the time limit at every step would take minutes. So a short limit does for
    /// the steps, and the result must then hang for the whole.
    fn reduce_hang(&self, state: State, error: Error) -> (State, Error) {
        let hang = Failure {
            kind: Failure::HANG.into(),
            text: String::new(),
        };
        let (mut reduced, _) = Reducer::reduce(self, state.clone(), hang.into(), true);
        match failure(&mut reduced, false).filter(|again| kind_of(again) == Failure::HANG) {
            Some(again) => (reduced, again),
            None => Reducer::reduce(self, state, error, false),
        }
    }
}
