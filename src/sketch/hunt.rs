//! The hunt: try seeds until a check fails, then take vertices away for as long as it still does.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::figure::Figure;
use super::guard::{Panic, guarded};
use super::{Cache, Error, Frame, Origin, Result, State, counted};
use crate::geometry::{Shape, validate};

/// Seeds tried in parallel. The lowest that fails wins, whatever the number of threads.
const BATCH: u64 = 64;

/// Batches take these multiples of the distance in turn, as many faults need an event to be passed.
const STRETCHES: [f64; 8] = [1.0, 2.0, 1.0, 4.0, 1.0, 0.5, 1.0, 8.0];

/// Up to this many vertices, every subset is tried, so that the result is the very fewest.
const EXHAUSTIVE: usize = 12;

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
    tried: usize,
    vertices: Option<[usize; 2]>,
}

impl std::fmt::Display for Find {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (seed, tries) = (self.state.seed, counted(self.tried, "try", "tries"));
        let distance = self.state.distance.filter(|_| self.vertices.is_some());
        let place =
            distance.map_or_else(String::new, |distance| format!(" at distance {distance}"));
        write!(
            formatter,
            "Seed {seed} fails{place}, after {tries}: {}",
            self.error
        )?;
        match self.vertices {
            Some([from, to]) if to < from => {
                write!(formatter, "\nReduced from {from} to {to} vertices.")
            }
            _ => Ok(()),
        }
    }
}

fn failure(state: &mut State) -> Option<Error> {
    let cache = Cache::new();
    let checked = guarded(|| {
        // A polygon's scrub builds both skeletons, which the check may have no use for.
        if state.is_polygon() {
            state.settle_shape(&cache)?;
            let extent = Frame::new(state, &cache).shape_extent();
            state.camera = Some(crate::scene::Camera::fitting(extent, state.picture_size()));
        } else {
            state.settle(&cache)?;
        }
        state.entry.sketch().check(&Frame::new(state, &cache))
    });
    state.camera = None;
    checked.err()
}

impl State {
    /// Runs the sketch's check on up to `tries` seeds, from this state's upwards, and reduces the
    /// first shape that fails to as few vertices as still do.
    pub fn hunt(&self, tries: u64) -> Result<Option<Find>> {
        Hunt::default().run(self, tries)
    }
}

impl Hunt {
    /// Tries up to `tries` seeds from that of `state`, with its settings, at and around its distance.
    pub fn run(&self, state: &State, tries: u64) -> Result<Option<Find>> {
        let mut start = state.clone();
        start.set_seed(state.seed);
        // At zero nothing moves, so a polygon takes the sketch's opening distance instead.
        let is_polygon = start.is_polygon();
        start.distance = start
            .distance
            .filter(|&distance| distance != 0.0 || !is_polygon);
        if start.distance.is_none() {
            start.distance = start.shoot(&Cache::new()).state.distance;
        }
        // The shared pool stays free for drawing.
        let pool = rayon::ThreadPoolBuilder::new().build()?;
        let mut done = 0;
        while done < tries && !self.stop.load(Relaxed) {
            let batch = done..tries.min(done.saturating_add(BATCH));
            done = batch.end;
            let attempt = |number| {
                if self.stop.load(Relaxed) {
                    return None;
                }
                let mut state = start.clone();
                state.set_seed(start.seed.wrapping_add(number));
                if is_polygon {
                    let stretch = STRETCHES[(number / BATCH) as usize % STRETCHES.len()];
                    state.distance = start.distance.map(|distance| distance * stretch);
                }
                self.tried.fetch_add(1, Relaxed);
                failure(&mut state).map(|error| (number, state, error))
            };
            if let Some((number, state, error)) =
                pool.install(|| batch.into_par_iter().find_map_first(attempt))
            {
                return Ok(Some(self.reduce(state, error, number as usize + 1)));
            }
        }
        Ok(None)
    }

    fn reduce(&self, state: State, error: Error, tried: usize) -> Find {
        let original = state.figure.as_ref().map(|figure| figure.shape.clone());
        let mut reducer = Reducer {
            hunt: self,
            keep_valid: original.as_ref().is_some_and(|s| validate(s).is_ok()),
            shape: original.as_deref().cloned().unwrap_or_default(),
            state,
            error,
        };
        while reducer.drop_rings() | reducer.drop_runs() {}
        reducer.try_subsets();
        Find {
            vertices: original.map(|shape| [shape.vertex_count(), reducer.shape.vertex_count()]),
            error: reducer.error.to_string(),
            state: reducer.state,
            tried,
        }
    }
}

struct Reducer<'a> {
    hunt: &'a Hunt,
    /// A valid shape must stay so, or it might fail for a duller reason.
    keep_valid: bool,
    shape: Shape,
    state: State,
    error: Error,
}

impl Reducer<'_> {
    /// Keeps only the vertices that `keep` names, if the check still fails without the rest.
    fn attempt(&mut self, keep: impl Fn(usize) -> bool) -> bool {
        self.hunt.reducing.store(self.shape.vertex_count(), Relaxed);
        if self.hunt.stop.load(Relaxed) {
            return false;
        }
        let mut shape = self.shape.clone();
        let mut numbers = 0..;
        for ring in shape.rings_mut() {
            ring.vertices.retain(|_| numbers.next().is_some_and(&keep));
        }
        for polygon in &mut shape.polygons {
            polygon.rings.retain(|ring| !ring.vertices.is_empty());
        }
        shape.polygons.retain(|polygon| !polygon.rings.is_empty());
        let degenerate = shape.polygons.is_empty() || shape.rings().any(|r| r.vertices.len() < 3);
        if degenerate || self.keep_valid && validate(&shape).is_err() {
            return false;
        }
        let mut state = self.state.clone();
        let origin = Origin::Other(format!("seed {}, reduced", state.seed));
        state.figure = Some(Figure::new(shape.clone(), origin));
        let alike = |error: &Error| error.is::<Panic>() == self.error.is::<Panic>();
        let Some(error) = failure(&mut state).filter(alike) else {
            return false;
        };
        (self.shape, self.state, self.error) = (shape, state, error);
        true
    }

    /// Tries without each polygon, and without each ring.
    fn drop_rings(&mut self) -> bool {
        let mut spans = Vec::new();
        let mut end = 0;
        for polygon in &self.shape.polygons {
            let start = end;
            for ring in &polygon.rings {
                spans.push(end..end + ring.vertices.len());
                end += ring.vertices.len();
            }
            spans.push(start..end);
        }
        (spans.into_iter().rev()).any(|span| self.attempt(|vertex| !span.contains(&vertex)))
    }

    /// Tries without runs of vertices: long ones first, single vertices last.
    fn drop_runs(&mut self) -> bool {
        let before = self.shape.vertex_count();
        let mut length = before / 2;
        while length > 0 {
            let mut start = 0;
            while start < self.shape.vertex_count() {
                if !self.attempt(|vertex| !(start..start + length).contains(&vertex)) {
                    start += length;
                }
            }
            length /= 2;
        }
        self.shape.vertex_count() < before
    }

    fn try_subsets(&mut self) {
        let count = self.shape.vertex_count();
        if count <= EXHAUSTIVE {
            let mut subsets: Vec<u32> = (0..(1 << count) - 1).collect();
            subsets.sort_by_key(|subset| subset.count_ones());
            (subsets.into_iter()).any(|subset| self.attempt(|vertex| subset >> vertex & 1 == 1));
        }
    }
}
