//! Pictures, cases and the hunt.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::prelude::*;

use super::book::book;
use super::work::{interruptibly, value_error};
use crate::debug::solver::{Answer, Outcome, Program, Question, Solver};
use crate::debug::{guest_of, snapshot};
use crate::formats::limits::Budget;
use crate::formats::wkb::parse_bytes;
use crate::formats::wkt::geometry_wkt;
use crate::sketch::hunt::{Hunt, Quarry};
use crate::sketch::{Cache, Job, Result, Shot, Source};

type Bytes = Cow<'static, [u8]>;

/// WKT with every digit, which shapely does not write.
#[pyfunction]
pub(super) fn wkt(wkb: &[u8]) -> PyResult<String> {
    let (geometry, _) = parse_bytes(wkb, &mut Budget::default()).map_err(value_error)?;
    Ok(geometry_wkt(&geometry))
}

/// The PNG of the case, and then its CSV.
fn case(shot: &Shot, cache: &Cache) -> Result<Vec<Bytes>> {
    let parts = shot.case_parts(&Job::new(cache))?.into_iter();
    Ok(parts.map(|(_, bytes)| bytes.into()).collect())
}

#[pyfunction]
pub(super) fn picture(py: Python, log: String) -> PyResult<Bytes> {
    let draw = move || {
        let mut state = book().state("inspect")?;
        state.set_sources(vec![Source::from_bytes("shown.log", log.into_bytes())?]);
        state.set_size(720, 540)?;
        let cache = Cache::new();
        Ok(case(&state.shoot(&cache).ok()?, &cache)?.remove(0))
    };
    interruptibly(py, draw, || {})
}

/// How the picture of `log` differs from the case, if it does.
#[pyfunction]
pub(super) fn hold_to_case(py: Python, case: PathBuf, log: String) -> PyResult<Option<String>> {
    interruptibly(
        py,
        move || Ok(snapshot::hold_to_case(&case, log).err()),
        || {},
    )
}

/// The package's own program, which calls a function. Starting Python again for each exception
/// would make a reduction slow, so it prints a line of `FAIL` and goes on. To a judge that is a crash.
struct Function(Program);

impl Solver for Function {
    fn solve(&self, question: &Question, job: &Job) -> Result<Answer> {
        let mut answer = self.0.solve(question, job)?;
        let (traceback, last) = answer.errors.rsplit_once('\n').unwrap_or_default();
        if let Some(exception) = last
            .strip_prefix("FAIL: ")
            .filter(|_| !question.logs_output)
        {
            answer.outcome = Outcome::Crashed;
            answer.text = exception.split(" (").next().unwrap_or(exception).into();
            answer.errors = traceback.into();
        }
        Ok(answer)
    }
}

#[derive(FromPyObject)]
pub(super) struct Plan {
    command: String,
    sketch: String,
    settings: Vec<(String, String)>,
    tries: u64,
    seed: Option<u64>,
    wkt: Option<String>,
    distance: Option<f64>,
}

/// The account of a find, its shape as WKT, its distance, and the files of its case.
type Found = (String, String, f64, Vec<Bytes>);

#[pyfunction]
pub(super) fn hunt(py: Python, plan: Plan) -> PyResult<Option<Found>> {
    let hunt = Arc::new(Hunt::default());
    let running = hunt.clone();
    interruptibly(
        py,
        move || plan.run(&running),
        || hunt.stop.store(true, Relaxed),
    )
}

impl Plan {
    fn run(self, hunt: &Hunt) -> Result<Option<Found>> {
        let book = book();
        let mut state = book.state(&self.sketch)?;
        if let Some(seed) = self.seed {
            state.set_seed(seed);
        }
        for (key, value) in &self.settings {
            state.set(key, value)?;
        }
        // `live` would take a misspelt setting for one of the program's sliders.
        if let Some((name, _)) = state.settings.sliders.iter().flatten().next() {
            return Err(
                format!("there is no setting `{name}`; `skelbook list live` shows them").into(),
            );
        }
        let mut quarry = Quarry::Seeds;
        if let Some(wkt) = self.wkt {
            let source = Source::from_bytes("the shape", wkt.into_bytes())?;
            state = book.open_in(&state, vec![source])?.state;
            quarry = Quarry::Shape;
        }
        if let Some(distance) = self.distance {
            state.set_distance(distance)?;
        }
        state.guest = Some(guest_of(Function(Program::new(&self.command, &[])?)));

        let Some(find) = hunt.run(&state, quarry, self.tries)? else {
            return Ok(None);
        };
        let cache = Cache::new();
        let shot = find.state.shoot(&cache);
        let shape = find.state.shape().ok_or("the find has no shape")?;
        let wkt = find.state.form().wkt(shape);
        let distance = find.state.distance.unwrap_or_default();
        Ok(Some((
            find.to_string(),
            wkt,
            distance,
            case(&shot, &cache)?,
        )))
    }
}
