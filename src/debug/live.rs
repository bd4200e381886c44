//! The sketch `live`.

use std::sync::Arc;

use super::answers::{Kept, TIME_LIMIT, answer, given, trace};
use super::generators::{self, GENERATOR, Stock};
use super::reference::{REPAIR, Reference};
use super::regions::polygons;
use super::solver::{Answer, Question};
use super::viewer::{self, LISTS, Viewer};
use crate::formats::feature::Geometry;
use crate::formats::log::{Dialect, Drawing, Log, without_prefix};
use crate::formats::wkt::geometry_wkt;
use crate::geometry::corners::offset_parallel;
use crate::scene::{Finding, Slider};
use crate::skeleton::Offset;
use crate::sketch::form::operands;
use crate::sketch::hunt::{Failure, Inconclusive, SIDES, without_numbers};
use crate::sketch::prelude::*;
use crate::sketch::{Form, STEP, guarded};

const ASK: Param<Form> = Param::one_of("ask", "What the program is given").regenerates();

/// The most lines that start with `FAIL` that are listed for one answer.
const MAX_FAILURES: usize = 100;

/// Asks a program whenever the shape or the distance changes, and draws what it prints.
///
/// The command line gives it the program with `--program`. Its output is a [log](super::log), and
/// a line of that which starts with `FAIL` is a finding for the hunt.
#[derive(Clone, Copy, Debug)]
pub struct Live;

impl Sketch for Live {
    fn about(&self) -> About {
        let summary = "Your program in any language: what it prints is drawn as you drag";
        let about = About::new("live", summary)
            .seed(17)
            .param(&ASK)
            .param(&GENERATOR)
            .param(&STEP);
        let mut about = viewer::declare(about)
            .section("Program", |about| {
                about.param(&TIME_LIMIT).param(&SIDES).param(&REPAIR)
            })
            .preset("show.numbers", "false")
            .preset("show.direction", "false")
            .preset("show.winding-and-area", "false")
            .preset("show.close-vertices", "false");
        about.form = |settings| settings.get(&ASK);
        about.has_sliders = true;
        about
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        generators::generate(settings, seed, settings.get(&ASK), Stock::Awkward)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let kept = asked(frame)?;
        let own = if frame.guest.is_some() {
            kept.clone()
        } else {
            given(frame)?
        };
        scene.attachment = own.as_ref().map(|kept| kept.attachment.clone());
        let sliders = own
            .iter()
            .flat_map(|kept| &kept.answer.sliders)
            .map(|(slider, _)| slider.clone());
        let is_free = |slider: &Slider| frame.settings().can_have_slider(&slider.name);
        let taken: Vec<Slider>;
        (scene.sliders, taken) = sliders.partition(is_free);
        scene.notes(taken.iter().map(|slider| {
            format!(
                "No slider can be called `{}`, as a setting is.",
                slider.name
            )
        }));

        let failures = kept
            .as_ref()
            .map_or(Vec::new(), |kept| failures(frame, &kept.answer));
        let said = failures.first().map_or("", |failure| &failure.text);
        scene.note(said);
        if let (None, Some(own)) = (&kept, &own) {
            let distance = own.attachment.distance.unwrap_or_default();
            scene.note(format!("The saved log is for the distance {distance} and the saved sliders. Give the program to ask again."));
        }
        let answer = kept
            .and_then(|kept| kept.answer.geometry(frame).ok())
            .unwrap_or_default();
        scene.stat("area", rounded(polygons(&answer).area(), 6));
        let viewer = viewer(frame)?;
        viewer.caption(scene, said, |note| note.contains("FAIL"));
        for failure in &failures {
            let place = Log::read(&failure.text, Dialect::default()).bounds;
            let place = place.map(|bounds| (bounds.centre(), bounds.diagonal()));
            scene.finding(Finding {
                place,
                ..Finding::new(failure)
            });
        }
        viewer.draw(frame, scene)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        viewer(frame)?.table(frame)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        Ok(match frame.form() {
            Form::Polygon => frame.distance_scrub(),
            _ => frame.scrub_to(0.0),
        })
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let viewer = viewer(frame)?;
        let drawn = viewer
            .bounds()
            .into_iter()
            .flat_map(|bounds| [bounds.min, bounds.max]);
        Ok(Extent::flat(
            drawn.fold(frame.roomy_bounds(), Bounds::including),
        ))
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        Ok(viewer(frame)?.pointed(frame, at).map(|(_, hover)| hover))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let selection = viewer(frame)?
            .pointed(frame, at)
            .map(|(selection, _)| selection);
        Ok(Some(Action::Select(selection)))
    }

    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
        let mut offset = Offset::default();
        offset.shape = polygons(
            &asked(frame)?
                .ok_or("there is no answer")?
                .answer
                .geometry(frame)?,
        );
        Ok(offset)
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        // Whatever goes wrong here is no fault of the program.
        let kept = guarded(|| asked(frame)).map_err(|error| Inconclusive(error.to_string()))?;
        let first = kept.and_then(|kept| failures(frame, &kept.answer).into_iter().next());
        first.map_or(Ok(()), |failure| Err(failure.into()))
    }
}

fn asked(frame: &Frame) -> Result<Option<Cached<Kept>>> {
    let reference = Reference::of(frame, None)?;
    let example = |question: &Question| example(reference.shape(), question.distance);
    answer(frame, (), (&reference, frame.distance()), &example)
}

/// A crash, a hang or an answer that cannot be used, and then the lines that start with `FAIL`.
fn failures(frame: &Frame, answer: &Answer) -> Vec<Failure> {
    let messages = answer
        .log
        .lines()
        .filter(|line| line.contains("FAIL"))
        .map(without_prefix);
    let asserted = messages
        .filter(|message| message.starts_with("FAIL"))
        .map(|message| Failure {
            kind: without_numbers(message.split(['(', '[', '{']).next().unwrap_or(message)),
            text: format!("{message:.1000}").replace(char::is_control, " "),
        });
    answer
        .geometry(frame)
        .err()
        .into_iter()
        .chain(asserted)
        .take(MAX_FAILURES)
        .collect()
}

/// The question, the answer and the log, as layers.
fn viewer(frame: &Frame) -> Result<Viewer> {
    let kept = asked(frame)?;
    let reference = Reference::of(frame, None)?;
    let fixed = frame.cached("drawing", (reference.clone(), kept.clone()), || {
        let drawing = |geometry: Geometry| Arc::new(geometry.into());
        let mut layers = match frame.form() {
            Form::Pair => {
                let [a, b] = operands(reference.shape()).map(|operand| drawing((&operand).into()));
                vec![("A", palette::WHITE, a), ("B", palette::GREY, b)]
            }
            form => vec![(
                "input",
                palette::WHITE,
                drawing(form.geometry(reference.shape())),
            )],
        };
        // An answer that cannot be read is among the findings.
        let answer = kept
            .as_ref()
            .and_then(|kept| kept.answer.geometry(frame).ok());
        let answer = answer.filter(|answer| *answer != Geometry::default());
        layers.push((
            "answer",
            palette::CYAN,
            answer.map_or_else(Drawing::default, drawing),
        ));
        Ok(layers)
    })?;
    let mut viewer = trace(frame, kept.as_ref(), frame.get(&LISTS))?;
    viewer.fixed.clone_from(&fixed);
    viewer.first_colour = 1;
    Ok(viewer)
}

/// What stands in for a program: it moves the vertices one by one, and says so.
fn example(shape: &Shape, distance: f64) -> Answer {
    const MAX_STEPS: usize = 100;
    let moved = offset_parallel(shape, distance).shape;
    let mut answer = Answer::of(&(&moved).into());
    for (from, to) in shape.vertices().zip(moved.vertices()).take(MAX_STEPS) {
        let (from, to) = (from.position, to.position);
        let path = Geometry {
            lines: vec![vec![from.extend(0.0), to.extend(0.0)]],
            ..Geometry::default()
        };
        answer.log += if answer.log.is_empty() { "" } else { "---\n" };
        answer.log += &format!(
            "path: {}\nreach: CIRCLE ({} {}, {})\n",
            geometry_wkt(&path),
            to.x,
            to.y,
            distance.abs()
        );
        answer.log += "This is a built-in example; comma and full stop go through its steps.\n";
        answer.log += "For your own: skelbook live --program 'python3 mine.py'\n";
    }
    answer
}
