//! Where an answer comes from: a solver, a file, or a saved case. And what it says, short of judging it.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

use super::solver::{Answer, Outcome, Question, Solver};
use crate::formats::error::quoted;
use crate::formats::feature::{Geometry, Numbers};
use crate::formats::limits::Budget;
use crate::formats::strands::merged;
use crate::formats::wkt::parse_geometry;
use crate::geometry::Shape;
use crate::platform::locked;
use crate::scene::Attachment;
use crate::sketch::hunt::{Failure, without_numbers};
use crate::sketch::{Cached, Figure, Frame, Guest, Param, Result, Source, State};

pub(super) const TIME_LIMIT: Param<f64> = Param::number(
    "time-limit",
    5.0,
    0.05..=600.0,
    "The seconds after which a program counts as hung",
)
.logarithmic();

/// The lines at the end of the program's standard error that go with a failure.
const ERROR_LINES: usize = 8;

pub(crate) fn guest_of(solver: impl Solver + 'static) -> Guest {
    Guest(Arc::new(Box::new(solver) as Box<dyn Solver>))
}

pub(crate) fn solver_of(guest: Option<&Guest>) -> Option<&dyn Solver> {
    Some(&**guest?.0.downcast_ref::<Box<dyn Solver>>()?)
}

/// An answer, and the same in the form that a case keeps.
pub(super) struct Kept {
    pub answer: Answer,
    pub attachment: Arc<Attachment>,
}

impl Kept {
    fn new(answer: Answer, distance: Option<f64>, source: Option<&Source>) -> Result<Self> {
        let attachment = Arc::new(Attachment {
            fields: serde_json::to_value(&answer)?,
            distance,
            path: source.and_then(|source| source.path.clone()),
        });
        Ok(Self { answer, attachment })
    }

    /// The geometry of `source`, as an answer for `figure` at any distance.
    fn read(source: &Source, figure: &Figure) -> Result<Self> {
        let file = source.as_given()?;
        let log = &file.log;
        if let Some(error) = file.errors.first() {
            return Err(error.clone().into());
        }
        if log.layers.is_empty()
            && let Some(note) = log.notes(log.last_step).next()
        {
            let name = source.name();
            return Err(format!("{name}: expected geometry, found `{note:.200}`").into());
        }
        let drawings = (log.layers.iter()).filter_map(|layer| layer.at(log.last_step));
        let mut all = merged(drawings.flat_map(|(_, drawing)| drawing.iter()));
        // A shape in degrees was laid flat, so its offset must go the same way.
        if let Some(units) = &figure.units {
            let rings = all.polygons.iter_mut().flatten();
            for point in rings.chain(&mut all.lines).flatten() {
                let (place, _) = units.reading.up.split(*point);
                *point = units.projection.to_metres(place).extend(0.0);
            }
        }
        Self::new(Answer::of(&all), None, Some(source))
    }
}

/// Takes the geometry of `source` for the answer, in place of any solver's.
pub(crate) fn set_result(state: &mut State, source: &Source) -> Result<()> {
    let figure = (state.figure.as_ref()).ok_or("a result needs a shape")?;
    state.figure = Some(Figure {
        attachment: Some(Kept::read(source, figure)?.attachment),
        units: figure.units.clone(),
        ..Figure::new((*figure.shape).clone(), figure.origin.clone())
    });
    state.guest = None;
    Ok(())
}

/// The answer that came with the shape. One from a file follows that file as it changes.
pub(super) fn given(frame: &Frame) -> Result<Option<Cached<Kept>>> {
    let Some((figure, attachment)) = frame
        .figure
        .and_then(|it| Some((it, it.attachment.as_ref()?)))
    else {
        return Ok(None);
    };
    let file = attachment.path.as_ref().map(|path| frame.watch(path));
    let kept = frame.cached("reading", (figure.key, file.clone()), || match file {
        Some((path, Some(_))) => Kept::read(&Source::open(path)?, figure),
        _ => Ok(Kept {
            answer: Answer::deserialize(&attachment.fields)
                .map_err(|error| format!("the saved answer is damaged ({error})"))?,
            attachment: attachment.clone(),
        }),
    });
    kept.map(Some)
}

/// The answer for `distance`: the solver's, the given one, or else the `example`'s. There is none if
/// the given one is for another distance. `key` stands for `shape` and `example`.
#[track_caller]
pub(super) fn answer(
    frame: &Frame,
    key: impl PartialEq + Send + Sync + 'static,
    (shape, distance): (&Shape, f64),
    example: &dyn Solver,
) -> Result<Option<Cached<Kept>>> {
    let solver = solver_of(frame.guest);
    if solver.is_none()
        && let Some(kept) = given(frame)?
    {
        let suits = kept.attachment.distance.is_none_or(|own| own == distance);
        return Ok(suits.then_some(kept));
    }
    let solver = solver.unwrap_or(example);
    let question = Question {
        distance,
        shape,
        time_limit: Duration::from_secs_f64(frame.get(&TIME_LIMIT)),
    };
    let version = solver.version();
    locked(&frame.job.files).extend(version.clone());
    let key = (
        key,
        distance,
        question.time_limit,
        frame.guest.cloned(),
        version,
    );
    let ask = || Kept::new(solver.solve(&question, frame.job)?, Some(distance), None);
    frame.cached("asking the program", key, ask).map(Some)
}

impl Answer {
    /// The geometry that was answered, or why there is none.
    pub(super) fn geometry(&self, frame: &Frame) -> Result<Geometry, Failure> {
        let Self { text, errors, .. } = self;
        let (kind, mut text) = match self.outcome {
            Outcome::Answered => {
                match parse_geometry(text, Numbers::Usable, &mut Budget::default()) {
                    Ok(geometry) => return Ok(geometry),
                    Err(error) => (
                        without_numbers(&error.to_string()),
                        format!("an answer that is not WKT ({error}): {}", quoted(text)),
                    ),
                }
            }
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
        let skipped = errors.lines().count().saturating_sub(ERROR_LINES);
        for line in errors.lines().skip(skipped) {
            text += &format!("\n  {:.200}", line.replace(char::is_control, " "));
        }
        Err(Failure { kind, text })
    }
}
