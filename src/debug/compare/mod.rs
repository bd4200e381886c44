//! The sketch `compare`.

mod paint;
mod survey;

use super::answers::{Kept, TIME_LIMIT, answer, given, trace};
use super::generators::{self, GENERATOR, Stock};
use super::judges::{JUDGES, Judge, Trial, Verdict, likely_distance};
use super::reference::{REPAIR, Reference};
use super::regions::polygons;
use super::solver::{Answer, Question};
use crate::formats::feature::Geometry;
use crate::formats::log::Joining;
use crate::formats::strands::is_closed;
use crate::formats::wkt::geometry_wkt;
use crate::scene::Finding;
use crate::skeleton::Offset;
use crate::sketch::hunt::{Inconclusive, SIDES};
use crate::sketch::prelude::*;
use crate::sketch::{STEP, Stretch, guarded};
use paint::{LAYERS, TRACE};
pub(crate) use survey::onset;

const JUDGE_NAMES: [&str; JUDGES.len()] = {
    let mut names = [""; JUDGES.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = JUDGES[index].0;
        index += 1;
    }
    names
};
const JUDGE: Param<&str> = Param::choice(
    "judge",
    &JUDGE_NAMES,
    "What to ask for. An offset: the straight skeleton's, the round one, or any valid one between \
     round and mitred. Or a skeleton's arcs, triangles, a convex hull, or a boolean operation",
);
const TOLERANCE: Param<f64> = Param::number(
    "tolerance",
    0.0,
    0.0..=1000.0,
    "How far an answer's outline may be off; auto allows for rounding, and for arcs drawn as chords",
)
.logarithmic()
.blank_means("auto");

/// Lays another program's answer over the right one, and judges it.
///
/// The command line gives it a program with `--program`, or a file with `--result`.
#[derive(Clone, Copy, Debug)]
pub struct Compare;

impl Sketch for Compare {
    fn about(&self) -> About {
        let summary = "Your program's answer over the right one, and where they differ";
        let mut about = About::new("compare", summary)
            .seed(57)
            .param(&GENERATOR)
            .param(&JUDGE)
            .param(&TOLERANCE)
            .param(&STEP)
            .section("Program", |about| {
                let about = about.param(&TIME_LIMIT).param(&SIDES);
                about.param(&REPAIR).param(&MITRE_LIMIT)
            })
            .layers(&LAYERS);
        about.form = |settings| judge(settings).form();
        about
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        let judge = judge(settings);
        let stock = if judge.is_offset() {
            Stock::Usual
        } else {
            Stock::Awkward
        };
        generators::generate(settings, seed, judge.form(), stock)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let reference = reference(frame)?;
        let kept = asked(frame, &reference, distance(frame))?;
        // The answer is kept first, so that a case holds it even if it cannot be judged.
        let own = if frame.guest.is_some() {
            kept.clone()
        } else {
            given(frame)?
        };
        scene.attachment = own.as_ref().map(|kept| kept.attachment.clone());
        let judged = judged(frame, &reference, distance(frame))?;
        let verdict = &judged.verdict;
        let is_offset = judge(frame.settings()).is_offset();
        paint::answers(
            frame,
            scene,
            [&judged.ours, &judged.theirs],
            verdict,
            is_offset,
        );
        paint::numbers(frame, scene, reference.shape());
        paint::caption(
            frame,
            scene,
            &reference,
            kept.is_some().then_some(verdict),
            is_offset,
        );
        let failure = verdict.failure.as_ref();
        if let Some(failure) = failure {
            scene.finding(Finding {
                place: verdict.worst,
                ..Finding::new(failure)
            });
        }
        if frame.shows(&TRACE) {
            let mut trace = trace(frame, kept.as_ref(), Joining::Rings)?;
            trace.first_colour = 1;
            trace.caption(scene, failure.map_or("", |failure| &failure.text), |_| {
                false
            });
            trace.draw_plainly(frame, scene)?;
        }
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let reference = reference(frame)?;
        let judged = judged(frame, &reference, distance(frame))?;
        let mut table = Table::new(&["layer", "distance", "area", "fault", "wkt"]);
        table.has_offset = true;
        let area = polygons(&frame.form().geometry(reference.shape())).area();
        table.push(&[&"shape", &0, &area, &"", &reference.wkt]);
        let fault = judged
            .verdict
            .failure
            .as_ref()
            .map_or("", |failure| &failure.kind);
        for (name, answer, fault) in [
            ("ours", &judged.ours, ""),
            ("theirs", &judged.theirs, fault),
        ] {
            table.push(&[
                &name,
                &distance(frame),
                &polygons(answer).area(),
                &fault,
                &geometry_wkt(answer),
            ]);
        }
        Ok(table)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        if !judge(frame.settings()).is_offset() {
            return Ok(Scrub::new("distance", 0.0..=0.0));
        }
        let scrub = frame.distance_scrub();
        let Some(kept) = given(frame)? else {
            return Ok(scrub);
        };
        // An answer that cannot be read is reported when it is drawn.
        let likely = || likely_distance(frame.shape(), &kept.answer.geometry(frame).ok()?);
        let start = frame.cached("judging", kept.clone(), || {
            Ok(kept.attachment.distance.or_else(likely))
        })?;
        let start = start.unwrap_or(scrub.start);
        Ok(scrub.starting_at(start))
    }

    fn stretches(&self, frame: &Frame) -> Result<Vec<Stretch>> {
        survey::whole(frame)
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(match frame.shape().bounds() {
            Some(bounds) if !judge(frame.settings()).is_offset() => Extent::flat(bounds),
            _ => frame.shape_extent(),
        })
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let kept = asked(frame, &reference(frame)?, distance(frame))?;
        let of_shape = match judge(frame.settings()).is_offset() {
            true => frame.describe_shape(at),
            false => paint::vertex_hover(frame, at),
        };
        let trace = trace(frame, kept.as_ref(), Joining::Rings)?;
        Ok(of_shape.or_else(|| Some(trace.pointed(frame, at).filter(|_| frame.shows(&TRACE))?.1)))
    }

    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
        if !judge(frame.settings()).is_offset() {
            return Err("This judge asks for no offset. S saves both answers.".into());
        }
        let reference = reference(frame)?;
        let mut offset = Offset::default();
        match frame.get(&JUDGE) {
            "skeleton" => {
                // Its arcs are those of another skeleton than the frame's, so they are left out.
                let mitred = reference.mitred.offset(frame.distance())?;
                (offset.shape, offset.edges) = (mitred.shape, mitred.edges);
            }
            _ => offset.shape = reference.round.offset(frame.distance())?.shape,
        }
        Ok(offset)
    }

    /// The example has a point to make only on a shape where it fails.
    fn suits_shape(&self, frame: &Frame) -> Result<bool> {
        Ok(frame.guest.is_some() || self.check(frame).is_err())
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        // Whatever goes wrong here is no fault of the program.
        let judged = guarded(|| judged(frame, &reference(frame)?, distance(frame)))
            .map_err(|error| Inconclusive(error.to_string()))?;
        let failure = judged.verdict.failure.clone();
        failure.map_or(Ok(()), |failure| Err(failure.into()))
    }
}

fn judge(settings: &Settings) -> &'static dyn Judge {
    let name = settings.get(&JUDGE);
    let chosen = JUDGES.iter().find(|judge| judge.0 == name);
    chosen.expect("the parameter offers only these names").1
}

fn distance(frame: &Frame) -> f64 {
    if judge(frame.settings()).is_offset() {
        frame.distance()
    } else {
        0.0
    }
}

fn reference(frame: &Frame) -> Result<Cached<Reference>> {
    Reference::of(
        frame,
        Some(frame.get(&MITRE_LIMIT)).filter(|&limit| limit >= 1.0),
    )
}

fn trial<'a>(frame: &Frame, reference: &'a Reference, distance: f64) -> Trial<'a> {
    let tolerance = Some(frame.get(&TOLERANCE)).filter(|&set| set > 0.0);
    Trial {
        reference,
        distance,
        tolerance,
    }
}

fn asked(
    frame: &Frame,
    reference: &Cached<Reference>,
    distance: f64,
) -> Result<Option<Cached<Kept>>> {
    let (judge, trial) = (judge(frame.settings()), trial(frame, reference, distance));
    let example = |_: &Question| Answer::of(&judge.example(&trial));
    answer(frame, frame.get(&JUDGE), (reference, distance), &example)
}

struct Judged {
    ours: Geometry,
    theirs: Geometry,
    verdict: Verdict,
}

fn judged(frame: &Frame, reference: &Cached<Reference>, distance: f64) -> Result<Cached<Judged>> {
    let kept = asked(frame, reference, distance)?;
    let (judge, trial) = (judge(frame.settings()), trial(frame, reference, distance));
    let key = (
        reference.clone(),
        distance,
        kept.clone(),
        frame.get(&JUDGE),
        trial.tolerance,
    );
    frame.cached("judging", key, || {
        let mut judged = Judged {
            ours: judge.ours(&trial)?,
            theirs: Geometry::default(),
            verdict: Verdict::default(),
        };
        match kept.map(|kept| kept.answer.geometry(frame)) {
            Some(Ok(theirs)) => {
                judged.verdict = judge.judge(&trial, &judged.ours, &theirs)?;
                judged.theirs = if judge.is_offset() {
                    with_closed_lines_filled(&theirs)
                } else {
                    theirs
                };
            }
            Some(Err(failure)) => judged.verdict.failure = Some(failure),
            None => {}
        }
        Ok(judged)
    })
}

/// An offset as it was taken: its area, and the open lines that have no part in that.
fn with_closed_lines_filled(answer: &Geometry) -> Geometry {
    let lines = answer
        .lines
        .iter()
        .filter(|line| !is_closed(line))
        .cloned()
        .collect();
    Geometry {
        lines,
        ..Geometry::from(&polygons(answer))
    }
}
