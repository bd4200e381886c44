//! Asking a program at many distances, to see where it is wrong and after which event.

use super::{given, judge, judged, reference};
use crate::debug::judges::event_name;
use crate::debug::reference::Reference;
use crate::scene::palette;
use crate::skeleton::{Event, EventKind, Side, Skeleton};
use crate::sketch::hunt::{Failure, SIDES};
use crate::sketch::{Cached, Frame, Result, Stretch, rounded};

/// On each side, a program is asked at so many even steps, and between so many pairs of events.
const EVEN_STEPS: usize = 10;
const EVENT_STEPS: usize = 20;

/// How often the gap between a right and a wrong distance is halved, once no event lies in it.
const HALVINGS: usize = 7;

/// A fault must outgrow the tolerance to show, so it may begin this many tolerances before it does.
const LATE_TOLERANCES: f64 = 10.0;

/// Green where the program is right, and red where it is wrong.
pub(super) fn whole(frame: &Frame) -> Result<Vec<Stretch>> {
    if !judge(frame.settings()).is_offset() {
        return Ok(Vec::new());
    }
    let end = *frame.distance_scrub().range().end();
    let mut stretches = Vec::new();
    for (side, other_only) in [(Side::Inward, "inflate"), (Side::Outward, "shrink")] {
        if frame.get(&SIDES) != other_only {
            stretches.extend(survey(frame, side, |walk| walk.stops(end))?);
        }
    }
    Ok(stretches)
}

/// In words, the event from which the fault at the current distance stems.
pub(crate) fn onset(frame: &Frame) -> Result<Option<String>> {
    let distance = frame.distance();
    let stretches = survey(frame, Side::of(distance), |_| vec![distance.abs()])?;
    Ok(stretches
        .into_iter()
        .find_map(|stretch| Some(stretch.remark?.1)))
}

fn survey(frame: &Frame, side: Side, stops: impl Fn(&Walk) -> Vec<f64>) -> Result<Vec<Stretch>> {
    if !judge(frame.settings()).is_offset() || frame.guest.is_none() && given(frame)?.is_some() {
        return Ok(Vec::new());
    }
    let reference = reference(frame)?;
    let mut walk = Walk {
        frame,
        reference: &reference,
        skeleton: reference.mitred.skeleton(side)?,
        tolerance: 0.0,
        has_hung: false,
        is_sound: true,
    };
    walk.along(&stops(&walk))
}

/// One side's survey. Its distances count outwards from 0.
struct Walk<'a> {
    frame: &'a Frame<'a>,
    reference: &'a Cached<Reference>,
    skeleton: &'a Skeleton,
    /// That of the last answer that was judged.
    tolerance: f64,
    /// Each hang costs the time limit, so after one the program is asked as little as can be.
    has_hung: bool,
    /// Whether every answer that differed so far was another sound kind of offset.
    is_sound: bool,
}

impl<'a> Walk<'a> {
    fn events(&self, after: f64, before: f64) -> Vec<&'a Event> {
        let is_between = |event: &&Event| after < event.distance && event.distance < before;
        let mut events = Vec::from_iter(self.skeleton.events().iter().filter(is_between));
        events.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        events
    }

    fn stops(&self, end: f64) -> Vec<f64> {
        let events = self.events(0.0, end);
        let between = events
            .windows(2)
            .map(|pair| pair[0].distance.midpoint(pair[1].distance));
        let mut stops: Vec<f64> = between.step_by(events.len() / EVENT_STEPS + 1).collect();
        stops.extend((1..=EVEN_STEPS).map(|step| end * step as f64 / EVEN_STEPS as f64));
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        stops
    }

    fn is_right(&mut self, distance: f64) -> Result<bool> {
        let distance = self.skeleton.side().sign() * distance;
        let verdict = &judged(self.frame, self.reference, distance)?.verdict;
        self.tolerance = verdict.tolerance;
        self.has_hung |= (verdict.failure.as_ref()).is_some_and(|it| it.kind == Failure::HANG);
        self.is_sound &= verdict.failure.is_none() || verdict.is_only_different;
        Ok(verdict.failure.is_none())
    }

    fn along(&mut self, stops: &[f64]) -> Result<Vec<Stretch>> {
        let sign = self.skeleton.side().sign();
        let stretch = |from: f64, to: f64, is_right| {
            Stretch::new(
                sign * from,
                sign * to,
                if is_right {
                    palette::GREEN
                } else {
                    palette::RED
                },
            )
        };
        let mut stretches = Vec::new();
        let mut onset = None;
        let mut start = 0.0;
        let mut previous = 0.0;
        let mut was_right = true;
        for &stop in stops {
            if self.is_right(stop)? != was_right {
                let gap = self.narrowed([previous, stop], was_right)?;
                let (border, words) = self.border(gap);
                onset.get_or_insert((sign * gap[1], words));
                stretches.push(stretch(start, border, was_right));
                start = border;
                was_right = !was_right;
            }
            previous = stop;
            if self.has_hung {
                break;
            }
        }
        stretches.push(stretch(start, previous, was_right));
        let how = if self.is_sound { "different" } else { "wrong" };
        stretches[0].remark = onset.map(|(distance, words)| (distance, format!("{how} {words}")));
        Ok(stretches)
    }

    /// Closes in on where the verdict changes: first among the events, then by halves.
    fn narrowed(&mut self, mut gap: [f64; 2], starts_right: bool) -> Result<[f64; 2]> {
        let mut halvings = 0;
        while halvings < HALVINGS && !self.has_hung {
            let events = self.events(gap[0], gap[1]);
            let mut events: Vec<f64> = events.iter().map(|event| event.distance).collect();
            events.dedup_by(|a, b| *a - *b <= self.tolerance.max(1e-9 * *a));
            let middle = match events.len() / 2 {
                0 => gap[0].midpoint(gap[1]),
                half => events[half - 1].midpoint(events[half]),
            };
            halvings += usize::from(events.len() < 2);
            gap[usize::from(self.is_right(middle)? != starts_right)] = middle;
        }
        Ok(gap)
    }

    /// Where a change within `gap` begins, and the words for that if it is the first.
    fn border(&self, [before, after]: [f64; 2]) -> (f64, String) {
        let number = |distance: f64| rounded(self.skeleton.side().sign() * distance, 3);
        let earliest = before - LATE_TOLERANCES * self.tolerance;
        let events = self.events(0.0, after.next_up());
        let is_in_gap = |event: &&&Event| event.distance >= before;
        let nearest = events.iter().find(is_in_gap).or(events.last());
        // Of events at one moment, a split is the likeliest to have been missed.
        let at_once = events.iter().filter(|event| {
            nearest
                .is_some_and(|nearest| (event.distance - nearest.distance).abs() <= self.tolerance)
        });
        let rank = |kind| (kind != EventKind::Split, kind == EventKind::Vanish);
        let way = match self.skeleton.side() {
            Side::Inward => "shrinking",
            Side::Outward => "inflating",
        };
        match at_once.min_by_key(|event| rank(event.kind)) {
            None if earliest <= 0.0 => (0.0, format!("from the start, {way}")),
            None => (after, format!("from {}, before any event", number(after))),
            Some(event) => {
                let named = event_name(self.skeleton, event);
                match event.distance >= earliest {
                    true => (event.distance, format!("from {named}")),
                    false => (after, format!("from {}, after {named}", number(after))),
                }
            }
        }
    }
}
