//! Undo, earlier seeds, and where each sketch was left.

use std::time::{Duration, Instant};

use crate::sketch::{Book, Result, State, Subject};

const MAX_UNDO: usize = 500;

/// Changes of one kind that follow each other this closely are undone as one.
const ONE_GESTURE: Duration = Duration::from_millis(700);

#[derive(Default)]
pub(super) struct History {
    pub undo: Vec<State>,
    pub redo: Vec<State>,
    pub seeds: Vec<u64>,
    last_change: Option<(&'static str, Instant)>,
    /// The last state of each sketch visited, the latest last.
    visited: Vec<State>,
}

/// Gives `state` the shape of `other`, seen the same way.
fn take_shape(state: &mut State, other: &State) {
    if state.figure != other.figure {
        state.selection = None;
    }
    state.figure.clone_from(&other.figure);
    (state.seed, state.distance, state.camera) = (other.seed, other.distance, other.camera);
}

impl History {
    /// Call before the subject of `state` changes.
    pub fn remember(&mut self, state: &State) {
        if self.undo.len() == MAX_UNDO {
            self.undo.remove(0);
        }
        self.undo.push(state.clone());
        self.redo.clear();
        self.last_change = None;
    }

    /// The same, for changes that come in streams, as from a slider or the wheel.
    pub fn remember_once(&mut self, state: &State, kind: &'static str) {
        let continues = |(last, then): (_, Instant)| last == kind && then.elapsed() < ONE_GESTURE;
        if !self.last_change.is_some_and(continues) {
            self.remember(state);
        }
        self.last_change = Some((kind, Instant::now()));
    }

    /// The state that undoing, or redoing, leads to from `now`.
    pub fn travel(&mut self, now: &State, backwards: bool) -> Option<State> {
        let (from, to) = match backwards {
            true => (&mut self.undo, &mut self.redo),
            false => (&mut self.redo, &mut self.undo),
        };
        let then = from.pop()?;
        to.push(now.clone());
        self.last_change = None;
        if then.entry == now.entry || !(then.is_polygon() && now.is_polygon()) {
            return Some(then);
        }
        let mut state = now.clone();
        take_shape(&mut state, &then);
        Some(state)
    }

    pub fn leave(&mut self, state: &State) {
        self.visited.retain(|other| other.entry != state.entry);
        self.visited.push(state.clone());
    }

    pub fn has_visited(&self, name: &str) -> bool {
        self.visited.iter().any(|state| state.sketch() == name)
    }

    /// The polygon sketch that was in use last.
    pub fn last_polygon(&self) -> Option<&State> {
        self.visited.iter().rfind(|state| state.is_polygon())
    }

    /// The sketch called `name`, with its own settings, on the subject that was last in use.
    pub fn turn_to(&mut self, book: &Book, now: &State, name: &str) -> Result<State> {
        self.leave(now);
        let visited = self.visited.iter().find(|state| state.sketch() == name);
        let mut state = visited.cloned().map_or_else(|| book.state(name), Ok)?;
        match state.about().subject {
            Subject::Polygon => {
                if let Some(last) = self.last_polygon() {
                    take_shape(&mut state, last);
                }
            }
            Subject::Files { defaults } => {
                let were_opened = now.sources != book.state(now.sketch())?.sources;
                let suffice = now.sources.len() >= defaults.len();
                if were_opened && suffice && now.sources != state.sources {
                    state = book.open_in(&state, now.sources.clone())?.state;
                }
            }
            Subject::Generated => {}
        }
        Ok(state)
    }
}
