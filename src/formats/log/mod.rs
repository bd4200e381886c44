//! A program's output, read as geometry in steps.
//!
//! Geometry in a line adds to the drawing, in the current step, of the layer that is named before it.
//! A line `---` starts the next step. Any other text is a note on its step.

mod marks;
mod prefix;
mod scan;

use std::borrow::Cow;
use std::sync::Arc;

use super::counts::counted;
use super::feature::{Geometry, Numbers};
use super::limits::Budget;
use super::rings::is_usable;
use super::text::depth_change;
use super::wkt::{parse_geometry, starts_geometry};
use crate::geometry::Bounds;
pub(crate) use marks::{Features, Mark};
use prefix::MAX_NAME_BYTES;
pub(crate) use prefix::{without_prefix, without_time};
pub(crate) use scan::Joining;
use scan::scan;

/// Lines after this much text are only counted.
pub(crate) const MAX_LOG_BYTES: usize = 128 << 20;

/// Geometry under further names is only counted.
pub(crate) const MAX_LAYERS: usize = 200;

const NEXT_STEP: &str = "---";

pub(crate) type Drawing = Arc<Features>;

/// How a log's lines are understood.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Dialect {
    /// Only a line of `NAME: WKT` or of bare WKT is drawn, as in the cases of the first releases.
    pub is_classic: bool,
    pub joining: Joining,
}

#[derive(Clone, Debug)]
pub(crate) struct LogLayer {
    /// Empty for geometry that was given no name.
    pub name: String,
    /// Each with its step, in order.
    pub drawings: Vec<(usize, Drawing)>,
    /// The least and the greatest value that any step gives a feature.
    pub values: Option<[f64; 2]>,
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
    dialect: Dialect,
    pub layers: Vec<LogLayer>,
    /// Whether a logger has put its time or level before the names.
    pub has_prefixes: bool,
    /// Around all that any step draws.
    pub bounds: Option<Bounds>,
    /// The last step that holds anything.
    pub last_step: usize,
    /// Each with its step, in order.
    pub all_notes: Vec<(usize, Arc<str>)>,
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

/// The first line of `text`, with the indented lines that it needs to close its brackets, as in what
/// `dbg!` or numpy prints. Says whether more text could not change it.
fn first_record(text: &str) -> (&str, bool) {
    let mut depth = 0;
    let mut length = 0;
    for line in text.split_inclusive('\n') {
        if length > 0 && !line.starts_with([' ', '\t', ')', ']', '}']) {
            return (&text[..length], true);
        }
        length += line.len();
        depth += line.bytes().map(depth_change).sum::<isize>();
        if depth <= 0 {
            return (&text[..length], line.ends_with('\n'));
        }
    }
    (text, false)
}

/// `text` without the codes by which a logger colours a terminal.
fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((plain, coded)) = text.split_once("\u{1b}[") else {
        return text.into();
    };
    let pieces = coded
        .split("\u{1b}[")
        .map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest));
    String::from_iter([plain].into_iter().chain(pieces)).into()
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
            .for_each(|geometry| log.draw("", geometry, Mark::default()));
        log.all_notes = notes.into_iter().map(|note| (0, note.into())).collect();
        log
    }

    pub fn read(text: &str, dialect: Dialect) -> Self {
        let mut log = Self {
            dialect,
            ..Self::default()
        };
        log.read_on(text);
        log
    }

    /// Reads on in `text`, which begins with what has been read so far.
    pub fn read_on(&mut self, text: &str) {
        self.unfinished = None;
        let mut rest = &text[self.length..];
        while let Some(line) = rest.split_inclusive('\n').next() {
            let (record, is_whole) = match self.dialect.is_classic {
                true => (line, line.ends_with('\n')),
                false => first_record(rest),
            };
            rest = &rest[record.len()..];
            if self.length + record.len() > MAX_LOG_BYTES {
                self.dropped_lines += record.matches('\n').count();
            } else if !self.take(record.trim(), is_whole) {
                self.unfinished = Some(record.trim().into());
                return;
            }
            if is_whole || self.length + record.len() <= MAX_LOG_BYTES {
                self.length += record.len();
            }
        }
    }

    /// Takes a record, unless its end is missing and might change its meaning.
    fn take(&mut self, record: &str, is_whole: bool) -> bool {
        if self.dialect.is_classic {
            return self.take_classic(record, is_whole);
        }
        let record = without_colours(record);
        let scanned = scan(&record, self.dialect.joining);
        let is_closed = || record.bytes().map(depth_change).sum::<isize>() <= 0;
        if !is_whole && (scanned.found.is_empty() || !is_closed()) {
            return false;
        } else if record.ends_with(NEXT_STEP) && [NEXT_STEP, ""].contains(&without_prefix(&record))
        {
            self.step += 1;
        } else if let Some(error) = &scanned.error {
            self.note(&format!(
                "Not drawn ({error}): {}",
                record.lines().next().unwrap_or_default()
            ));
        } else if scanned.found.is_empty() || scanned.is_sentence {
            record.lines().for_each(|line| self.note(line.trim()));
        }
        self.has_prefixes |= scanned.has_prefix;
        for found in scanned.found {
            self.draw(found.layer, found.geometry, found.mark);
        }
        true
    }

    fn take_classic(&mut self, line: &str, is_whole: bool) -> bool {
        let parse = |wkt| parse_geometry(wkt, Numbers::Any, &mut Budget::default());
        match parts(line).map(|(name, wkt)| (name, parse(wkt))) {
            Some((name, Ok(geometry))) => self.draw(name, geometry, Mark::default()),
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
        self.all_notes.push((self.step, text.into()));
    }

    fn draw(&mut self, name: &str, geometry: Geometry, mark: Mark) {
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
                values: None,
            });
        }
        let places = geometry.positions().chain(geometry.points.iter().copied());
        let places = places.filter(|&at| is_usable(at)).map(|at| at.truncate());
        let so_far = self
            .bounds
            .into_iter()
            .flat_map(|bounds| [bounds.min, bounds.max]);
        self.bounds = Bounds::around(
            so_far
                .chain(places)
                .chain(mark.arcs.iter().flat_map(|arc| arc.outline())),
        );
        let LogLayer {
            drawings, values, ..
        } = &mut self.layers[index];
        if let Some(value) = mark.value.filter(|value| value.is_finite()) {
            let [least, most] = values.unwrap_or([value; 2]);
            *values = Some([least.min(value), most.max(value)]);
        }
        if drawings.last().is_none_or(|last| last.0 != self.step) {
            drawings.push((self.step, Drawing::default()));
        }
        if let Some((_, drawing)) = drawings.last_mut() {
            let Features { geometries, marks } = Arc::make_mut(drawing);
            if mark != Mark::default() {
                marks.push((geometries.len(), mark));
            }
            geometries.reserve_exact(usize::from(geometries.is_empty()));
            geometries.push(geometry);
        }
    }

    pub fn notes(&self, step: usize) -> impl Iterator<Item = &str> + Clone {
        let from = self.all_notes.partition_point(|note| note.0 < step);
        let own = self.all_notes[from..]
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
