//! A program's output, read as geometry in steps.
//!
//! A line `NAME: WKT`, or bare WKT, adds to that layer's drawing in the current step. A line `---`
//! starts the next step. Any other line is a note on its step.

use std::sync::Arc;

use super::counts::counted;
use super::feature::{Geometry, Numbers};
use super::limits::Budget;
use super::rings::is_usable;
use super::wkt::{parse_geometry, starts_geometry};
use crate::geometry::Bounds;

/// Lines after this much text are only counted.
pub(crate) const MAX_LOG_BYTES: usize = 128 << 20;

/// Geometry under further names is only counted.
pub(crate) const MAX_LAYERS: usize = 200;

/// Longer text before a colon is no name.
const MAX_NAME_BYTES: usize = 80;

const NEXT_STEP: &str = "---";

/// What one layer shows in one step.
pub(crate) type Drawing = Arc<Vec<Geometry>>;

#[derive(Clone, Debug)]
pub(crate) struct LogLayer {
    /// Empty for geometry that was given no name.
    pub name: String,
    /// Each with its step, in order.
    drawings: Vec<(usize, Drawing)>,
}

impl LogLayer {
    /// What is on show in `step`, and the step that drew it.
    pub fn at(&self, step: usize) -> Option<&(usize, Drawing)> {
        self.drawings[..self.drawings.partition_point(|drawing| drawing.0 <= step)].last()
    }
}

/// Cheap to clone for its size, as the geometry is shared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub layers: Vec<LogLayer>,
    /// Around all that any step draws.
    pub bounds: Option<Bounds>,
    /// The last step that holds anything.
    pub last_step: usize,
    /// Each with its step, in order.
    notes: Vec<(usize, Arc<str>)>,
    /// A last line with no end yet, which more text may turn into something else.
    unfinished: Option<Arc<str>>,
    step: usize,
    /// How much of the text has been read.
    pub length: usize,
    pub dropped_lines: usize,
    dropped_geometries: usize,
}

/// The name and the WKT of a line that begins like a drawing.
fn parts(line: &str) -> Option<(&str, &str)> {
    if starts_geometry(line) && line.contains(['(', ' ']) {
        return Some(("", line));
    }
    let (name, wkt) = line.rsplit_once(':')?;
    let wkt = wkt.trim_start();
    (name.len() <= MAX_NAME_BYTES && starts_geometry(wkt)).then_some((name.trim(), wkt))
}

impl Log {
    /// Whether `text` has steps or named geometry, as no other format has.
    pub fn is_evident(text: &str) -> bool {
        let mut lines = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.starts_with('#'));
        lines.any(|line| {
            line == NEXT_STEP
                || line.contains(':') && parts(line).is_some_and(|(name, _)| !name.is_empty())
        })
    }

    /// A log of one step and one nameless layer.
    pub fn of(geometries: Vec<Geometry>, notes: impl IntoIterator<Item = String>) -> Self {
        let mut log = Self::default();
        geometries
            .into_iter()
            .for_each(|geometry| log.draw("", geometry));
        log.notes = notes.into_iter().map(|note| (0, note.into())).collect();
        log
    }

    /// Reads on in `text`, which begins with what has been read so far.
    pub fn read_on(&mut self, text: &str) {
        self.unfinished = None;
        for line in text[self.length..].split_inclusive('\n') {
            let is_whole = line.ends_with('\n');
            if self.length + line.len() > MAX_LOG_BYTES {
                self.dropped_lines += usize::from(is_whole);
            } else if !self.take(line.trim(), is_whole) {
                self.unfinished = Some(line.trim().into());
                return;
            }
            if is_whole || self.length + line.len() <= MAX_LOG_BYTES {
                self.length += line.len();
            }
        }
    }

    /// Takes a line, unless its end is missing and might change its meaning.
    fn take(&mut self, line: &str, is_whole: bool) -> bool {
        let parsed = parts(line).map(|(name, wkt)| {
            (
                name,
                parse_geometry(wkt, Numbers::Any, &mut Budget::default()),
            )
        });
        match parsed {
            Some((name, Ok(geometry))) => self.draw(name, geometry),
            _ if !is_whole => return false,
            _ if line == NEXT_STEP => self.step += 1,
            _ if line.is_empty() => {}
            Some((_, Err(error))) => self.note(&format!("Not drawn ({error}): {line}")),
            None => self.note(line),
        }
        true
    }

    fn note(&mut self, text: &str) {
        self.last_step = self.step;
        self.notes.push((self.step, text.into()));
    }

    fn draw(&mut self, name: &str, geometry: Geometry) {
        self.last_step = self.step;
        let known = self.layers.iter().position(|layer| layer.name == name);
        let index = known.unwrap_or(self.layers.len());
        if index == MAX_LAYERS {
            self.dropped_geometries += 1;
            return;
        } else if known.is_none() {
            self.layers.push(LogLayer {
                name: name.into(),
                drawings: Vec::new(),
            });
        }
        let places = geometry.positions().chain(geometry.points.iter().copied());
        let places = places.filter(|&at| is_usable(at)).map(|at| at.truncate());
        let so_far = self
            .bounds
            .into_iter()
            .flat_map(|bounds| [bounds.min, bounds.max]);
        self.bounds = Bounds::around(so_far.chain(places));
        let drawings = &mut self.layers[index].drawings;
        match drawings.last_mut().filter(|last| last.0 == self.step) {
            Some((_, drawing)) => Arc::make_mut(drawing).push(geometry),
            None => drawings.push((self.step, Arc::new(vec![geometry]))),
        }
    }

    pub fn notes(&self, step: usize) -> impl Iterator<Item = &str> + Clone {
        let from = self.notes.partition_point(|note| note.0 < step);
        let own = self.notes[from..]
            .iter()
            .take_while(move |note| note.0 == step);
        let unfinished = (self.unfinished.as_deref())
            .filter(|&line| step == self.last_step && line != NEXT_STEP);
        own.map(|note| &*note.1).chain(unfinished)
    }

    /// What was past a limit, in words.
    pub fn losses(&self) -> impl Iterator<Item = String> {
        let lines = counted(self.dropped_lines, "line", "lines");
        let geometries = counted(self.dropped_geometries, "geometry", "geometries");
        let losses = [
            (
                self.dropped_lines,
                format!(
                    "Dropped {lines} after the first {} MiB",
                    MAX_LOG_BYTES >> 20
                ),
            ),
            (
                self.dropped_geometries,
                format!("Dropped {geometries} of layers after the first {MAX_LAYERS}"),
            ),
        ];
        losses
            .into_iter()
            .filter(|loss| loss.0 > 0)
            .map(|loss| loss.1)
    }
}
