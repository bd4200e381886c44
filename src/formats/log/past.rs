//! The text of a log's finished steps, and what the few that were wanted last were read as.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::platform::locked;

/// Steps, the one that was wanted last at the back.
type Recent<T> = VecDeque<(usize, Arc<T>)>;

#[derive(Clone, Debug, Default)]
pub(super) struct Past<T> {
    /// Where each step ends in the log's text.
    ends: Vec<u32>,
    /// The text in pieces of whole steps, each with the place of its start.
    pieces: Vec<(usize, Arc<str>)>,
    /// A finished step never changes, so a log shares these with what it grows into.
    recent: Arc<Mutex<Recent<T>>>,
}

impl<T> Past<T> {
    pub fn steps(&self) -> usize {
        self.ends.len()
    }

    pub fn end_step(&mut self, at: usize) {
        self.ends.push(at as u32);
    }

    /// Copies the steps that have ended since the last call, from the log's whole `text`.
    pub fn keep(&mut self, text: &str) {
        let kept = self
            .pieces
            .last()
            .map_or(0, |(start, piece)| start + piece.len());
        if let Some(&end) = self.ends.last().filter(|&&end| end as usize > kept) {
            self.pieces.push((kept, text[kept..end as usize].into()));
        }
    }

    /// The text of a finished step, without the line that began it.
    pub fn text(&self, step: usize) -> &str {
        let [from, to] =
            [step.checked_sub(1), Some(step)].map(|at| at.map_or(0, |at| self.ends[at] as usize));
        let before = &self.pieces[..self.pieces.partition_point(|piece| piece.0 <= from)];
        let text = before
            .last()
            .map_or("", |(start, piece)| &piece[from - start..to - start]);
        match step {
            0 => text,
            _ => text.split_once('\n').map_or("", |(_, rest)| rest),
        }
    }

    /// What `parse` makes of a finished step. So many are remembered as there is `room` for.
    pub fn read(&self, step: usize, room: usize, parse: impl FnOnce(&str) -> T) -> Arc<T> {
        let mut recent = locked(&self.recent);
        let place = recent.iter().position(|known| known.0 == step);
        let known = place.and_then(|place| recent.remove(place));
        let read = known.map_or_else(|| Arc::new(parse(self.text(step))), |known| known.1);
        recent.push_back((step, read.clone()));
        if recent.len() > room {
            recent.pop_front();
        }
        read
    }
}
