use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec2;

use crate::scene::Colour;
use crate::sort;

/// A moment worth stopping at: a tick on the timeline and a row in the table of events.
#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    /// The value of the scrub at which it happens.
    pub at: f64,
    /// What happens, in a word or two.
    pub kind: &'static str,
    /// Its colour on the timeline.
    pub colour: Colour,
    /// Where it happens.
    pub position: DVec2,
    /// The input edge that it concerns.
    pub(crate) edge: Option<u32>,
    /// What it says, if it is a line of text that happens at no place.
    pub(crate) text: Option<String>,
}

impl Tick {
    /// Something of a `kind` that happens at `position` when the scrub reaches `at`.
    pub fn new(at: f64, kind: &'static str, colour: Colour, position: DVec2) -> Self {
        Self {
            at,
            kind,
            colour,
            position,
            edge: None,
            text: None,
        }
    }
}

/// A coloured part of the timeline. [`Sketch::stretches`](super::Sketch::stretches) gives them.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub(crate) ends: [f64; 2],
    pub(crate) colour: Colour,
    pub(crate) remark: Option<(f64, String)>,
}

impl Stretch {
    /// Between two values of the scrub, in either order.
    pub fn new(from: f64, to: f64, colour: Colour) -> Self {
        Self {
            ends: [from, to],
            colour,
            remark: None,
        }
    }

    /// Writes `text` on the timeline and among the findings, where a click scrubs to `at`.
    pub fn remark(mut self, at: f64, text: impl Into<String>) -> Self {
        self.remark = Some((at, text.into()));
        self
    }
}

/// What dragging changes: its name, its range and the moments along it.
#[derive(Clone, Debug, PartialEq)]
pub struct Scrub {
    pub(crate) label: &'static str,
    pub(crate) range: [f64; 2],
    pub(crate) start: f64,
    pub(crate) step: Option<f64>,
    /// Whether it is the distance of an offset. Dragging then goes on below the range, as inflating
    /// has no end.
    pub(crate) is_offset: bool,
    /// In ascending order.
    pub(crate) ticks: Arc<[Tick]>,
}

impl Scrub {
    /// A quantity that starts at the low end of `range`.
    pub fn new(label: &'static str, range: RangeInclusive<f64>) -> Self {
        let finite = |end: f64| if end.is_finite() { end } else { 0.0 };
        let (low, high) = (finite(*range.start()), finite(*range.end()));
        Self {
            label,
            range: [low, high.max(low)],
            start: low,
            step: None,
            is_offset: false,
            ticks: Arc::new([]),
        }
    }

    /// The value to open on.
    pub fn starting_at(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// Makes dragging and the arrow keys move by whole multiples of `step`.
    pub fn in_steps(mut self, step: f64) -> Self {
        self.step = (step > 0.0).then_some(step);
        self
    }

    /// Puts `ticks` on the timeline.
    pub fn with_ticks(mut self, ticks: impl IntoIterator<Item = Tick>) -> Self {
        let mut ticks: Vec<Tick> = ticks.into_iter().filter(|t| t.at.is_finite()).collect();
        sort::by_number(&mut ticks, |tick| tick.at);
        self.ticks = ticks.into();
        self
    }

    /// The values that the timeline spans.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.range[0]..=self.range[1]
    }

    /// The moments on the timeline, in ascending order.
    pub fn ticks(&self) -> &[Tick] {
        &self.ticks
    }

    /// The value that an arrow key leads to from `value`: exactly the next tick in that direction,
    /// or a step where there are no ticks. `None` at the end.
    pub fn next(&self, value: f64, forwards: bool) -> Option<f64> {
        if self.ticks.is_empty() {
            let step = self.step.unwrap_or((self.range[1] - self.range[0]) / 50.0);
            let next = self.snapped(value + if forwards { step } else { -step });
            return (next != value).then_some(next);
        }
        let index = match forwards {
            true => self.ticks.partition_point(|tick| tick.at <= value),
            false => (self.ticks.partition_point(|tick| tick.at < value)).checked_sub(1)?,
        };
        self.ticks.get(index).map(|tick| tick.at)
    }

    /// The ticks at exactly `value`.
    pub(crate) fn ticks_at(&self, value: f64) -> &[Tick] {
        let later = &self.ticks[self.ticks.partition_point(|tick| tick.at < value)..];
        &later[..later.partition_point(|tick| tick.at == value)]
    }

    pub(crate) fn limited(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        value.clamp(if self.is_offset { f64::MIN } else { low }, high)
    }

    /// The value for a pointer that moves it by `per_pixel`: a number with no more digits than the
    /// hand can choose, so that it can be read off and typed again.
    pub(crate) fn dragged(&self, value: f64, per_pixel: f64) -> f64 {
        self.snapped(super::wording::no_finer_than(value, per_pixel))
    }

    /// The nearest value that dragging can give.
    pub(crate) fn snapped(&self, value: f64) -> f64 {
        let on_step = self.step.map(|step| (value / step).round() * step);
        self.limited(on_step.unwrap_or(value))
    }
}
