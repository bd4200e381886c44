//! Getting an answer for one distance, and saying what is wrong with it.

use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;

use super::judge::{Difference, Judge, Trial, usual_tolerance, worst};
use super::reference::{Reference, moved};
use super::{JUDGE, TIME_LIMIT, TOLERANCE};
use crate::formats::error::quoted;
use crate::formats::feature::Numbers;
use crate::formats::limits::Budget;
use crate::formats::rings::shape_of;
use crate::formats::wkt::{geometry_wkt, parse_geometry};
use crate::formats::{FormatError, number_text};
use crate::geometry::Shape;
use crate::geometry::corners::offset_parallel;
use crate::sketch::answer::{Answer, Kept, Outcome};
use crate::sketch::exhibits::areas;
use crate::sketch::hunt::{Failure, without_numbers};
use crate::sketch::{Frame, Result, rounded};

/// The lines at the end of the program's standard error that go with a failure.
const ERROR_LINES: usize = 8;

/// The answer for `distance`: the program's, the one that is kept, or else the example's. There is
/// none if the kept one is for another distance.
pub(super) fn answer(
    frame: &Frame,
    reference: &Reference,
    distance: f64,
) -> Result<Option<Arc<Kept>>> {
    let answer = match (frame.program, frame.kept_answer()) {
        (Some(program), _) => {
            let wkt = geometry_wkt(&reference.shape().into());
            let question = format!("{} {wkt}", number_text(distance));
            let limit = Duration::from_secs_f64(frame.get(&TIME_LIMIT));
            program.ask(&question, limit, &|| frame.stop_if_abandoned())?
        }
        (None, Some(kept)) => {
            let suits = kept.distance.is_none_or(|own| own == distance);
            return Ok(suits.then(|| kept.clone()));
        }
        (None, None) => Answer::of(&(&offset_parallel(reference.shape(), distance).shape).into()),
    };
    Ok(Some(Arc::new(Kept {
        answer,
        distance: Some(distance),
        path: None,
    })))
}

/// The polygons of an answer. A closed line counts as one, and other lines and points as nothing.
pub(super) fn polygons(text: &str) -> Result<Shape, FormatError> {
    let geometry = parse_geometry(text, Numbers::Usable, &mut Budget::default())?;
    Ok(moved(&shape_of(&areas(&geometry)), |at| at))
}

#[derive(Default)]
pub(super) struct Verdict {
    pub ours: Shape,
    pub theirs: Shape,
    pub tolerance: f64,
    pub difference: Difference,
    /// The worst point, and its size.
    pub worst: Option<(DVec2, f64)>,
    pub failure: Option<Failure>,
    /// Whether it fails only by being another sound kind of offset, with no piece lost.
    pub is_other_offset: bool,
}

impl Verdict {
    pub fn new(
        frame: &Frame,
        reference: &Reference,
        distance: f64,
        answer: Option<&Answer>,
    ) -> Result<Self> {
        let judge = frame.get(&JUDGE);
        let mut trial = Trial {
            reference,
            judge,
            distance,
            tolerance: 0.0,
        };
        let mut verdict = Self {
            ours: trial.ours(0.0)?,
            ..Self::default()
        };
        let Some(answer) = answer else {
            return Ok(verdict);
        };
        match read(frame, answer) {
            Ok(theirs) => verdict.theirs = theirs,
            Err(failure) => {
                verdict.failure = Some(with_errors(failure, answer));
                return Ok(verdict);
            }
        }
        let tolerance = |judge| match frame.get(&TOLERANCE) {
            set if set > 0.0 => set,
            _ => usual_tolerance(Trial { judge, ..trial }, &verdict.ours, &verdict.theirs),
        };
        let [strict, loose] = [judge, Judge::Valid].map(tolerance);
        trial.tolerance = strict;
        let lenient = Trial {
            judge: Judge::Valid,
            tolerance: loose,
            ..trial
        };
        verdict.tolerance = trial.tolerance;
        verdict.difference = trial.difference(&verdict.theirs)?;
        verdict.describe(trial, lenient)?;
        Ok(verdict)
    }

    /// Finds the worst point of the difference, and the words for it.
    fn describe(&mut self, trial: Trial, lenient: Trial) -> Result<()> {
        let difference = &self.difference;
        let outlines = [&self.ours, &self.theirs];
        let is_valid_judge = trial.judge == Judge::Valid;
        let kinds = match is_valid_judge {
            true => ["too near the outline, or on its wrong side"; 2],
            false => ["an extra part", "a missing part"],
        };
        let found = ([&difference.extra, &difference.missing]
            .into_iter()
            .zip(kinds))
        .filter_map(|(pieces, kind)| Some((worst(pieces, outlines)?, kind)));
        let found = found.max_by(|a, b| a.0.1.total_cmp(&b.0.1));
        let tangled = difference.tangle.as_ref().map(|(pieces, fault)| {
            let size = worst(pieces, [&Shape::default(); 2]).map_or(0.0, |(_, size)| size);
            let worst = found.map_or((fault.position, size), |(worst, _)| worst);
            (worst, format!("not a valid polygon, as {}", fault.kind))
        });
        let Some(((at, size), kind)) = tangled.or(found.map(|(worst, kind)| (worst, kind.into())))
        else {
            return Ok(());
        };
        let place = format!("({}, {})", rounded(at.x, 6), rounded(at.y, 6));
        let (off, allowed) = (rounded(size, 3), rounded(trial.tolerance, 2));
        let mut text = format!("{kind}: off by {off} at {place}, where {allowed} is allowed");
        // Only a skeleton's offset can be held to the skeleton, so another sound one is not called wrong.
        if !is_valid_judge
            && difference.tangle.is_none()
            && !self.theirs.polygons.is_empty()
            && lenient.difference(&self.theirs)?.is_empty()
        {
            self.is_other_offset = self.theirs.polygons.len() >= self.ours.polygons.len();
            text += "\nIt is still a valid offset. If it is not meant to have this judge's shape, as GEOS's \
                     and Clipper's mitres are not, use judge=valid.";
        }
        self.worst = Some((at, size));
        self.failure = Some(Failure { kind, text });
        Ok(())
    }
}

/// The shape that was answered, or why there is none.
fn read(frame: &Frame, answer: &Answer) -> Result<Shape, Failure> {
    let Answer { text, errors, .. } = answer;
    let (kind, text) = match answer.outcome {
        Outcome::Answered => match polygons(text) {
            Ok(shape) => return Ok(shape),
            Err(error) => (
                without_numbers(&error.to_string()),
                format!("an answer that is not WKT ({error}): {}", quoted(text)),
            ),
        },
        Outcome::Hung => (
            Failure::HANG.into(),
            format!("a hang: no answer within {} s", frame.get(&TIME_LIMIT)),
        ),
        Outcome::Crashed => {
            // Most languages end with the error's name, and then its particulars.
            let last = errors.lines().last().unwrap_or_default();
            let name = without_numbers(last.split([':', '(', '[']).next().unwrap_or_default());
            (
                format!("{text} {name}"),
                format!("a crash: the program ended with no answer ({text})"),
            )
        }
    };
    Err(Failure { kind, text })
}

fn with_errors(mut failure: Failure, answer: &Answer) -> Failure {
    let skipped = answer.errors.lines().count().saturating_sub(ERROR_LINES);
    for line in answer.errors.lines().skip(skipped) {
        failure.text += &format!("\n  {:.200}", line.replace(char::is_control, " "));
    }
    failure
}
