//! A program's output, read as geometry in steps.
//!
//! Geometry in a line adds to the drawing, in the current step, of the layer that is named before it.
//! A line `---` starts the next step. Any other text is a note on its step.
//!
//! Geometry takes many times the room of its text. So only the latest drawing of each layer is kept, and
//! an earlier step is read again when it is wanted.

mod marks;
mod past;
mod prefix;
mod scan;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use super::counts::counted;
use super::feature::{Geometry, Numbers};
use super::limits::Budget;
use super::rings::is_usable;
use super::text::depth_change;
use super::wkt::{parse_geometry, starts_geometry};
use crate::geometry::Bounds;
pub(crate) use marks::{Features, Mark};
use past::Past;
use prefix::MAX_NAME_BYTES;
pub(crate) use prefix::{without_prefix, without_time};
pub(crate) use scan::Joining;
use scan::scan;

/// Lines after this much text are only counted.
pub(crate) const MAX_LOG_BYTES: usize = 128 << 20;

/// Geometry under further names is only counted.
pub(crate) const MAX_LAYERS: usize = 200;

/// After so many features of a layer in one step, plain points are gathered into one, to save room.
const MAX_LONE_POINTS: usize = 100_000;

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
    /// The steps that draw it, in order.
    steps: Vec<u32>,
    /// What the last of them draws.
    latest: Drawing,
    /// The least and the greatest value that any step gives a feature.
    pub values: Option<[f64; 2]>,
}

impl LogLayer {
    /// The steps up to `step` that draw it.
    pub fn steps_to(&self, step: usize) -> impl DoubleEndedIterator<Item = usize> {
        let count = self.steps.partition_point(|&own| own as usize <= step);
        self.steps[..count].iter().map(|&own| own as usize)
    }
}

/// Cheap to clone for its size, as the text and the geometry are shared.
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
    /// Those of the last step, a line each.
    latest_notes: Arc<String>,
    past: Past<Self>,
    /// A last line with no end yet, which more text may turn into something else.
    unfinished: Option<Arc<str>>,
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
        notes.into_iter().for_each(|note| log.note(&note));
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
                break;
            }
            if is_whole || self.length + record.len() <= MAX_LOG_BYTES {
                self.length += record.len();
            }
        }
        self.past.keep(text);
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
            self.past.end_step(self.length);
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
            _ if line == NEXT_STEP => self.past.end_step(self.length),
            _ if line.is_empty() => {}
            Some((_, Err(error))) => self.note(&format!("Not drawn ({error}): {line}")),
            None => self.note(line),
        }
        true
    }

    fn note(&mut self, text: &str) {
        self.enter_step();
        Arc::make_mut(&mut self.latest_notes).extend([text, "\n"]);
    }

    /// A step counts from when it holds anything.
    fn enter_step(&mut self) {
        if self.last_step != self.past.steps() {
            self.last_step = self.past.steps();
            self.latest_notes = Arc::default();
        }
    }

    fn draw(&mut self, name: &str, geometry: Geometry, mark: Mark) {
        self.enter_step();
        let known = self.layers.iter().position(|layer| layer.name == name);
        let index = known.unwrap_or(self.layers.len());
        if index == MAX_LAYERS {
            self.dropped_geometries += 1;
            return;
        } else if known.is_none() {
            self.layers.push(LogLayer {
                name: name.into(),
                steps: Vec::new(),
                latest: Drawing::default(),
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
            steps,
            latest,
            values,
            ..
        } = &mut self.layers[index];
        if let Some(value) = mark.value.filter(|value| value.is_finite()) {
            let [least, most] = values.unwrap_or([value; 2]);
            *values = Some([least.min(value), most.max(value)]);
        }
        if steps.last() != Some(&(self.last_step as u32)) {
            steps.push(self.last_step as u32);
            *latest = Drawing::default();
        }
        let Features { geometries, marks } = Arc::make_mut(latest);
        let is_points = |it: &Geometry| it.polygons.is_empty() && it.lines.is_empty();
        let count = geometries.len();
        if mark != Mark::default() {
            marks.push((count, mark));
        } else if count > MAX_LONE_POINTS
            && !self.dialect.is_classic
            && marks.last().is_none_or(|last| last.0 + 1 < count)
            && is_points(&geometry)
            && is_points(&geometries[count - 1])
        {
            return geometries[count - 1].points.extend(geometry.points);
        }
        geometries.reserve_exact(usize::from(count == 0));
        geometries.push(geometry);
    }

    /// A past step, as a log of its own.
    fn earlier(&self, step: usize) -> Arc<Self> {
        // Each layer may be from another step, and so may its ghost.
        let room = 2 * self.layers.len() + 2;
        self.past
            .read(step, room, |text| Self::read(text, self.dialect))
    }

    /// What one of this log's layers shows in `step`.
    pub fn drawing(&self, layer: &LogLayer, step: usize) -> Drawing {
        match layer.steps_to(step).next_back() {
            None => Drawing::default(),
            Some(drawn) if layer.steps.last() == Some(&(drawn as u32)) => layer.latest.clone(),
            Some(drawn) => {
                let earlier = self.earlier(drawn);
                let own = earlier.layers.iter().find(|other| other.name == layer.name);
                own.map(|own| own.latest.clone()).unwrap_or_default()
            }
        }
    }

    /// The notes of a step, a line each.
    pub fn notes(&self, step: usize) -> Arc<String> {
        match (step.cmp(&self.last_step), self.unfinished.as_deref()) {
            (Ordering::Less, _) => self.earlier(step).latest_notes.clone(),
            (Ordering::Equal, None | Some(NEXT_STEP)) => self.latest_notes.clone(),
            (Ordering::Equal, Some(line)) => format!("{}{line}", self.latest_notes).into(),
            (Ordering::Greater, _) => Arc::default(),
        }
    }

    /// Each step with a note that holds `wanted`, which is in lower case, and the first such note.
    pub fn search(&self, wanted: &str) -> impl Iterator<Item = (usize, String)> {
        let holds = move |text: &str| text.to_lowercase().contains(wanted);
        let may_hold = move |&step: &usize| {
            step == self.last_step || holds(&without_colours(self.past.text(step)))
        };
        let first = move |step| {
            Some((
                step,
                self.notes(step).lines().find(|note| holds(note))?.into(),
            ))
        };
        (0..=self.last_step).filter(may_hold).filter_map(first)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_is_the_same_wherever_the_text_was_cut_as_it_came() {
        let text = "a: POINT (1 2)\nfirst\n---\n---\nb: [(0, 0),\n (4, 0), (0, 3)]\n12:00:01 INFO ---\nlast\na: POINT (3 4)\nb: POINT EMPTY\n";
        let summary = |log: &Log, step| {
            let sizes = log.layers.iter().map(|layer| {
                let drawing = log.drawing(layer, step);
                let places = drawing
                    .iter()
                    .flat_map(|it| it.positions().chain(it.points.clone()));
                places.map(|at| at.x + at.y).sum::<f64>()
            });
            (Vec::from_iter(sizes), log.notes(step).to_string())
        };
        for cut in 0..text.len() {
            let mut log = Log::read(&text[..cut], Dialect::default());
            log.read_on(text);
            let expected = [
                ([3.0, 0.0], "first\n"),
                ([3.0, 0.0], ""),
                ([3.0, 7.0], ""),
                ([7.0, 0.0], "last\n"),
            ];
            for (step, (sizes, notes)) in expected.into_iter().enumerate() {
                assert_eq!(summary(&log, step), (sizes.into(), notes.into()), "{cut}");
            }
            assert_eq!(
                Vec::from_iter(log.search("st").map(|found| found.0)),
                [0, 3]
            );
        }
    }
}
