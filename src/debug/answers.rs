//! Where an answer comes from: a solver, a file, or a saved case. And what it says, short of judging it.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

use super::reference::Reference;
use super::solver::{Answer, Outcome, Question, Solver};
use super::viewer::Viewer;
use crate::formats::as_given::AsGiven;
use crate::formats::error::quoted;
use crate::formats::feature::{Geometry, Numbers};
use crate::formats::limits::{Budget, coordinate};
use crate::formats::log::{Dialect, Joining, Log, without_time};
use crate::formats::strands::merged;
use crate::formats::wkt::parse_geometry;
use crate::formats::{FormatError, lists};

use crate::platform::locked;
use crate::scene::{Attachment, Scene};
use crate::sketch::hunt::{Failure, without_numbers};
use crate::sketch::{Cached, Figure, Frame, Guest, Param, Result, STEP, Source, State};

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
        let mut all = merged(source.features()?.iter());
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

/// Whether the picture shows a program that crashed or hung.
pub(crate) fn has_crashed(scene: &Scene) -> bool {
    let answer = scene
        .attachment
        .as_ref()
        .map(|kept| Answer::deserialize(&kept.fields));
    matches!(answer, Some(Ok(answer)) if answer.outcome != Outcome::Answered)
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
/// the given one is for another distance or other sliders. `key` stands for `example`.
#[track_caller]
pub(super) fn answer(
    frame: &Frame,
    key: impl PartialEq + Send + Sync + 'static,
    (reference, distance): (&Cached<Reference>, f64),
    example: &dyn Solver,
) -> Result<Option<Cached<Kept>>> {
    let solver = solver_of(frame.guest);
    if solver.is_none()
        && let Some(kept) = given(frame)?
    {
        let is_as_set = |(slider, value): &(_, f64)| frame.settings().slider(slider) == *value;
        let suits = kept.attachment.distance.is_none_or(|own| own == distance)
            && kept.answer.sliders.iter().all(is_as_set);
        return Ok(suits.then_some(kept));
    }
    let solver = solver.unwrap_or(example);
    let sliders = frame.settings().sliders.as_ref();
    let question = Question {
        distance,
        wkt: &reference.wkt,
        values: Vec::from_iter(sliders.cloned().unwrap_or_default()),
        logs_output: sliders.is_some(),
        time_limit: Duration::from_secs_f64(frame.get(&TIME_LIMIT)),
    };
    let version = solver.version();
    locked(&frame.job.files).extend(version.iter().cloned());
    let key = (
        key,
        reference.clone(),
        question.values.clone(),
        distance,
        question.time_limit,
        frame.guest.cloned(),
        version,
    );
    let ask = || Kept::new(solver.solve(&question, frame.job)?, Some(distance), None);
    frame.cached("asking the program", key, ask).map(Some)
}

/// The log of an answer, at the step that is asked for.
pub(super) fn trace(
    frame: &Frame,
    kept: Option<&Cached<Kept>>,
    joining: Joining,
) -> Result<Viewer> {
    let log = frame.cached("reading the log", (kept.cloned(), joining), || {
        let text = kept.map_or("", |kept| &kept.answer.log);
        // A case must look the same whenever it is drawn.
        let text = String::from_iter(text.lines().flat_map(|line| [without_time(line), "\n"]));
        let mut log = Log::read(
            &text,
            Dialect {
                is_classic: false,
                joining,
            },
        );
        log.has_prefixes = false;
        Ok(AsGiven::of_log(log))
    })?;
    Ok(Viewer::new(
        vec![("log".into(), log.shared())],
        frame.get(&STEP),
    ))
}

/// WKT, or a list of rings. In such a list, one of two points is a line.
fn parse_answer(text: &str) -> Result<Geometry, FormatError> {
    if !text.starts_with('[') {
        return parse_geometry(text, Numbers::Usable, &mut Budget::default());
    } else if text.trim_matches(['[', ']', ' ']).is_empty() {
        return Ok(Geometry::default());
    }
    let mut geometry = lists::read(text)?;
    for rings in std::mem::take(&mut geometry.polygons) {
        match &rings[..] {
            [ring] if ring.len() <= 3 => geometry.lines.push(ring[..ring.len().min(2)].into()),
            _ => geometry.polygons.push(rings),
        }
    }
    for number in geometry.positions().flat_map(|at| at.to_array()) {
        coordinate(number)?;
    }
    Ok(geometry)
}

impl Answer {
    /// The geometry that was answered, or why there is none.
    pub(super) fn geometry(&self, frame: &Frame) -> Result<Geometry, Failure> {
        let Self { text, errors, .. } = self;
        let (kind, mut text) = match self.outcome {
            Outcome::Answered => match parse_answer(text) {
                Ok(geometry) => return Ok(geometry),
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
                // Most languages give the error's name, and then its particulars.
                let last = self
                    .error_line()
                    .or(errors.lines().last())
                    .unwrap_or_default();
                let name = without_numbers(last.split([':', '(', '[']).next().unwrap_or_default());
                (
                    format!("{text} {name}"),
                    format!("a crash: the program ended with no answer ({text})"),
                )
            }
        };
        if self.outcome != Outcome::Answered && errors.is_empty() && !self.log.is_empty() {
            text += "\nAn answer is a line of bare WKT. A program that only draws ends with GEOMETRYCOLLECTION EMPTY.";
        }
        for line in self.last_words() {
            text += &format!("\n  {:.200}", line.replace(char::is_control, " "));
        }
        Err(Failure { kind, text })
    }

    /// The line that names the error. Node, Java and Rust follow it with more than a failure shows.
    /// A case from before answers had logs is drawn without it.
    fn error_line(&self) -> Option<&str> {
        let names_error = |line: &&str| {
            let heading = line.split(": ").next().unwrap_or_default();
            let words = ["Error", "Exception", "panicked at"];
            !self.log.is_empty()
                && !line.starts_with([' ', '\t'])
                && words.iter().any(|word| heading.contains(word))
        };
        self.errors.lines().rfind(names_error)
    }

    /// The end of its standard error, or the part from the line that names the error.
    fn last_words(&self) -> Vec<&str> {
        let lines = Vec::from_iter(self.errors.lines());
        let named = self
            .error_line()
            .and_then(|named| lines.iter().rposition(|&line| line == named));
        let start = lines
            .len()
            .saturating_sub(ERROR_LINES)
            .min(named.unwrap_or(usize::MAX));
        let has_log = !self.log.is_empty();
        Vec::from_iter(
            lines[start..]
                .iter()
                .take(ERROR_LINES)
                .map(|line| if has_log { without_time(line) } else { line }),
        )
    }
}
