//! The sketch `compare`.

mod judge;
mod reference;
mod survey;
mod verdict;

use std::sync::Arc;

use crate::formats::wkt::geometry_wkt;
use crate::geometry::corners::corners;
use crate::geometry::generators::Generator;
use crate::skeleton::Offset;
use crate::sketch::answer::Kept;
use crate::sketch::exhibits::{Exhibits, Finding, Role, SIDES};
use crate::sketch::pointer::fills;
use crate::sketch::prelude::*;
use judge::{Judge, gap, probes};
use reference::{Reference, made_valid};
use verdict::{Verdict, answer, polygons};

const JUDGE: Param<Judge> = Param::one_of(
    "judge",
    "skeleton wants the straight skeleton's offset; round wants the true-distance one; \
     valid takes any valid polygon that is on the right side and nowhere too near",
);
const TOLERANCE: Param<f64> = Param::number(
    "tolerance",
    0.0,
    0.0..=1000.0,
    "How far an answer's outline may be off; auto allows for rounding, and for arcs drawn as chords",
)
.logarithmic()
.blank_means("auto");
const TIME_LIMIT: Param<f64> = Param::number(
    "time-limit",
    5.0,
    0.05..=600.0,
    "The seconds after which a program counts as hung",
)
.logarithmic();
const REPAIR: Param<bool> = Param::flag(
    "repair",
    true,
    "Give the program only valid polygons, as others have no agreed offset",
);

/// `all`, then every generator.
const GENERATORS: [&str; Generator::NAMES.len() + 1] = {
    let mut names = ["all"; Generator::NAMES.len() + 1];
    names.split_at_mut(1).1.copy_from_slice(Generator::NAMES);
    names
};
const ANY_GENERATOR: Param<&str> = Param::choice(
    "generator",
    &GENERATORS,
    "The kind of shape to make; all takes each in turn",
)
.regenerates();

const OUTLINE: Layer = Layer::new("outline", palette::WHITE);
const OURS: Layer = Layer::new("ours", palette::CYAN);
const THEIRS: Layer = Layer::new("theirs", palette::ORANGE);
const EXTRA: Layer = Layer::new("extra", palette::RED);
const MISSING: Layer = Layer::new("missing", palette::VIOLET);
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();

/// A shape with more vertices in view gets no numbers.
const MAX_NUMBERS: usize = 300;

/// Lays another program's offset over the right one, and judges it.
///
/// The command line gives it a program with `--program`, or a file with `--result`.
#[derive(Clone, Copy, Debug)]
pub struct Compare;

impl Sketch for Compare {
    fn about(&self) -> About {
        let summary = "Your program's offset over the right one, and where they differ";
        let mut about = About::new("compare", summary)
            .seed(57)
            .param(&ANY_GENERATOR)
            .param(&JUDGE)
            .param(&TOLERANCE)
            .section("Program", |about| {
                let about = about.param(&TIME_LIMIT).param(&SIDES);
                about.param(&REPAIR).param(&MITRE_LIMIT)
            })
            .layers(&[OUTLINE, OURS, THEIRS, EXTRA, MISSING, NUMBERS]);
        about.role = Role::Compares(survey::survey);
        about
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        let points = settings.get(&POINTS);
        let kinds = Generator::ALL.len() as u64;
        let shape = match Generator::from_name(settings.get(&ANY_GENERATOR)) {
            Some(generator) => generator.generate(points, seed),
            // Holes, parts and ties need more vertices than a first look does, so the size varies too.
            None => Generator::ALL[(seed % kinds) as usize]
                .generate(points * (1 + seed / kinds % 3) as usize, seed),
        };
        if settings.get(&REPAIR) {
            made_valid(&shape)
        } else {
            Ok(shape)
        }
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let reference = reference(frame)?;
        let kept = asked(frame, &reference)?;
        // The answer is kept first, so that a case holds it even if it cannot be judged.
        let own = (*kept).clone().filter(|_| frame.program.is_some());
        let answer = own.or(frame.kept_answer().cloned());
        frame.exhibit(Exhibits {
            answer: answer.clone(),
            ..Exhibits::default()
        });
        let verdict = judged(frame, &reference, &kept)?;
        draw_shapes(frame, scene, &verdict);
        draw_numbers(frame, scene, reference.shape());
        caption(frame, scene, &reference, kept.is_some().then_some(&verdict));
        let finding = verdict.failure.as_ref().map(|failure| Finding {
            place: verdict.worst,
            ..Finding::new(failure)
        });
        frame.exhibit(Exhibits {
            findings: finding.into_iter().collect(),

            answer,
            ..Exhibits::default()
        });
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let reference = reference(frame)?;
        let verdict = judged(frame, &reference, &asked(frame, &reference)?)?;
        let mut table = Table::new(&["layer", "distance", "area", "fault", "wkt"]);
        let fault = verdict.failure.as_ref().map_or("", |failure| &failure.kind);
        for (name, distance, shape, fault) in [
            ("shape", 0.0, reference.shape(), ""),
            ("ours", frame.distance(), &verdict.ours, ""),
            ("theirs", frame.distance(), &verdict.theirs, fault),
        ] {
            let wkt = geometry_wkt(&shape.into());
            table.push(&[&name, &distance, &shape.area(), &fault, &wkt]);
        }
        Ok(table)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let scrub = frame.distance_scrub();
        let start = frame.cached("judging", frame.shape_key(), || {
            let likely =
                |kept: &Kept| likely_distance(frame.shape(), &polygons(&kept.answer.text).ok()?);
            Ok(frame
                .kept_answer()
                .and_then(|kept| kept.distance.or_else(|| likely(kept))))
        })?;
        let start = start.unwrap_or(scrub.start);
        Ok(scrub.starting_at(start))
    }

    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
        let reference = reference(frame)?;
        let mut offset = Offset::default();
        match frame.get(&JUDGE) {
            Judge::Skeleton => {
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
        Ok(frame.program.is_some() || self.check(frame).is_err())
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        let reference = reference(frame)?;
        let verdict = judged(frame, &reference, &asked(frame, &reference)?)?;
        verdict
            .failure
            .clone()
            .map_or(Ok(()), |failure| Err(failure.into()))
    }
}

fn reference(frame: &Frame) -> Result<Cached<Reference>> {
    let limit = Some(frame.get(&MITRE_LIMIT)).filter(|&limit| limit >= 1.0);
    let repairs = frame.get(&REPAIR);
    frame.cached("skeleton", (frame.shape_key(), repairs, limit), || {
        Reference::new(frame.shape(), repairs, limit)
    })
}

fn asked(frame: &Frame, reference: &Cached<Reference>) -> Result<Cached<Option<Arc<Kept>>>> {
    let program = (frame.program).map(|program| (program.version(), program.clone()));
    let limit = frame.get(&TIME_LIMIT);
    let key = (reference.clone(), frame.distance(), program, limit);
    frame.cached("asking the program", key, || {
        answer(frame, reference, frame.distance())
    })
}

fn judged(
    frame: &Frame,
    reference: &Reference,
    kept: &Cached<Option<Arc<Kept>>>,
) -> Result<Cached<Verdict>> {
    let key = (kept.clone(), frame.get(&JUDGE), frame.get(&TOLERANCE));
    let answer = kept.as_ref().map(|kept| &kept.answer);
    frame.cached("judging", key, || {
        Verdict::new(frame, reference, frame.distance(), answer)
    })
}

/// The distance that a result was most likely made for: the one that most of its outline keeps.
fn likely_distance(shape: &Shape, result: &Shape) -> Option<f64> {
    let is_inside = |at| shape.polygons.iter().any(|part| fills(part, at));
    let signed = |at| gap(at, shape) * if is_inside(at) { 1.0 } else { -1.0 };
    let mut gaps: Vec<f64> = probes(result.rings()).map(signed).collect();
    gaps.sort_by(f64::total_cmp);
    let company = |index: &usize| {
        gaps[*index..].partition_point(|&other| other <= gaps[*index] + 1e-4 * other.abs())
    };
    let first = (0..gaps.len()).max_by_key(company)?;
    Some(round_to_digits(gaps[first + company(&first) / 2], 6))
}

fn draw_shapes(frame: &Frame, scene: &mut Scene, verdict: &Verdict) {
    let difference = &verdict.difference;
    // A tangle is filled only where it is all that is wrong, as a ring's inside is then uncertain.
    let is_all = difference.extra.polygons.is_empty() && difference.missing.polygons.is_empty();
    let mut fills = vec![(MISSING, &difference.missing), (EXTRA, &difference.extra)];
    if is_all && let Some((pieces, _)) = &difference.tangle {
        fills.push((EXTRA, pieces));
    }
    for (layer, pieces) in fills {
        scene.on(&layer).fill(pieces, layer.colour.alpha(0.45));
    }
    let stroke = OUTLINE.stroke(1.5);
    scene.on(&OUTLINE).outline(frame.shape(), stroke);
    scene.on(&OURS).fill(&verdict.ours, OURS.colour.alpha(0.07));
    scene.on(&OURS).outline(&verdict.ours, OURS.stroke(1.75));
    // Through the dashes both show where they agree.
    let dashes = THEIRS.stroke(2.0).dashed();
    scene.on(&THEIRS).outline(&verdict.theirs, dashes);
    if let Some((at, size)) = verdict.worst {
        scene.marker(at, Marker::Circle, 8.0, palette::YELLOW);
        let beside = at + DVec2::splat(4.0 * frame.view().pixel());
        let text = format!("off by {}", rounded(size, 3));
        scene.label_towards(beside, DVec2::ONE, text, palette::YELLOW);
    }
    scene.stat("area", rounded(verdict.ours.area(), 6));
    scene.stat("theirs", rounded(verdict.theirs.area(), 6));
}

fn draw_numbers(frame: &Frame, scene: &mut Scene, shape: &Shape) {
    let visible = frame.view().visible();
    let in_view = shape.vertices().filter(|at| visible.contains(at.position));
    if frame.shows(&NUMBERS) && in_view.count() <= MAX_NUMBERS {
        for (number, corner) in corners(shape).iter().enumerate() {
            if visible.contains(corner.position) {
                scene.label_towards(corner.position, -corner.normal, number, NUMBERS.colour);
            }
        }
    }
}

/// It names no command, so that a case looks the same wherever it is opened.
fn caption(frame: &Frame, scene: &mut Scene, reference: &Reference, verdict: Option<&Verdict>) {
    let distance = rounded(frame.distance(), 6);
    let own = frame.kept_answer().and_then(|kept| kept.distance);
    scene.note(match verdict.map(|verdict| (verdict, &verdict.failure)) {
        Some((_, Some(failure))) => format!("At {distance}, {failure}"),
        Some((verdict, None)) if verdict.difference.is_excused => {
            format!("Right at {distance}: it differs only where the skeleton is not unique")
        }
        Some((verdict, None)) => {
            let tolerance = rounded(verdict.tolerance, 2);
            format!("Right at {distance}, to within {tolerance}")
        }
        None => format!(
            "The saved answer is for the distance {}. Give the program to ask at others.",
            own.unwrap_or_default()
        ),
    });
    if frame.program.is_none() && frame.kept_answer().is_none() {
        scene.note("This is a built-in naive offset. Give your own with --program or --result.");
    }
    if reference.is_repaired {
        scene.note("The shape is not valid, so the polygons that it fills stand for it.");
    }
    if frame.shape().vertices().any(|vertex| vertex.weight != 1.0) {
        scene.note("The weights are left out, as WKT has no place for them.");
    }
}
