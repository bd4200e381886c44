//! The sketch `compare`.

mod survey;

use super::answers::{Kept, TIME_LIMIT, answer, given};
use super::judges::{JUDGES, Judge, Reference, Trial, Verdict};
use super::judges::{likely_distance, made_valid, polygons};
use super::solver::Question;
use crate::formats::wkt::geometry_wkt;
use crate::geometry::corners::corners;
use crate::geometry::generators::Generator;
use crate::scene::Finding;
use crate::skeleton::Offset;
use crate::sketch::hunt::{Inconclusive, SIDES};
use crate::sketch::prelude::*;
use crate::sketch::{Stretch, guarded};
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
        About::new("compare", summary)
            .seed(57)
            .param(&ANY_GENERATOR)
            .param(&JUDGE)
            .param(&TOLERANCE)
            .section("Program", |about| {
                let about = about.param(&TIME_LIMIT).param(&SIDES);
                about.param(&REPAIR).param(&MITRE_LIMIT)
            })
            .layers(&[OUTLINE, OURS, THEIRS, EXTRA, MISSING, NUMBERS])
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
        let kept = asked(frame, &reference, frame.distance())?;
        // The answer is kept first, so that a case holds it even if it cannot be judged.
        let own = if frame.guest.is_some() {
            kept.clone()
        } else {
            given(frame)?
        };
        scene.attachment = own.as_ref().map(|kept| kept.attachment.clone());
        let judged = judged(frame, &reference, frame.distance())?;
        let verdict = &judged.verdict;
        draw_shapes(frame, scene, &judged);
        draw_numbers(frame, scene, reference.shape());
        caption(frame, scene, &reference, kept.is_some().then_some(verdict));
        if let Some(failure) = &verdict.failure {
            scene.finding(Finding {
                place: verdict.worst,
                ..Finding::new(failure)
            });
        }
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let reference = reference(frame)?;
        let judged = judged(frame, &reference, frame.distance())?;
        let mut table = Table::new(&["layer", "distance", "area", "fault", "wkt"]);
        table.has_offset = true;
        let fault = judged
            .verdict
            .failure
            .as_ref()
            .map_or("", |failure| &failure.kind);
        for (name, distance, shape, fault) in [
            ("shape", 0.0, reference.shape(), ""),
            ("ours", frame.distance(), &judged.ours, ""),
            ("theirs", frame.distance(), &judged.theirs, fault),
        ] {
            let wkt = geometry_wkt(&shape.into());
            table.push(&[&name, &distance, &shape.area(), &fault, &wkt]);
        }
        Ok(table)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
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

    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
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
        let judged = guarded(|| judged(frame, &reference(frame)?, frame.distance()))
            .map_err(|error| Inconclusive(error.to_string()))?;
        let failure = judged.verdict.failure.clone();
        failure.map_or(Ok(()), |failure| Err(failure.into()))
    }
}

fn judge(frame: &Frame) -> &'static dyn Judge {
    let name = frame.get(&JUDGE);
    let chosen = JUDGES.iter().find(|judge| judge.0 == name);
    chosen.expect("the parameter offers only these names").1
}

fn reference(frame: &Frame) -> Result<Cached<Reference>> {
    let limit = Some(frame.get(&MITRE_LIMIT)).filter(|&limit| limit >= 1.0);
    let repairs = frame.get(&REPAIR);
    frame.cached("skeleton", (frame.shape_key(), repairs, limit), || {
        Reference::new(frame.shape(), repairs, limit)
    })
}

fn asked(
    frame: &Frame,
    reference: &Cached<Reference>,
    distance: f64,
) -> Result<Option<Cached<Kept>>> {
    let judge = judge(frame);
    let example = |question: &Question| judge.example(question);
    answer(
        frame,
        reference.clone(),
        (reference.shape(), distance),
        &example,
    )
}

struct Judged {
    ours: Shape,
    theirs: Shape,
    verdict: Verdict,
}

fn judged(frame: &Frame, reference: &Cached<Reference>, distance: f64) -> Result<Cached<Judged>> {
    let kept = asked(frame, reference, distance)?;
    let tolerance = Some(frame.get(&TOLERANCE)).filter(|&set| set > 0.0);
    let key = (
        reference.clone(),
        distance,
        kept.clone(),
        frame.get(&JUDGE),
        tolerance,
    );
    frame.cached("judging", key, || {
        let trial = Trial {
            reference,
            distance,
            tolerance,
        };
        let ours = judge(frame).ours(&trial)?;
        let mut verdict = Verdict::default();
        let mut theirs = Shape::default();
        match kept.map(|kept| kept.answer.geometry(frame)) {
            Some(Ok(answer)) => {
                verdict = judge(frame).judge(&trial, &ours, &answer)?;
                theirs = polygons(&answer);
            }
            Some(Err(failure)) => verdict.failure = Some(failure),
            None => {}
        }
        Ok(Judged {
            ours: polygons(&ours),
            theirs,
            verdict,
        })
    })
}

fn draw_shapes(frame: &Frame, scene: &mut Scene, judged: &Judged) {
    let verdict = &judged.verdict;
    for (layer, pieces) in [(MISSING, &verdict.missing), (EXTRA, &verdict.extra)] {
        scene.on(&layer).fill(pieces, layer.colour.alpha(0.45));
    }
    let stroke = OUTLINE.stroke(1.5);
    scene.on(&OUTLINE).outline(frame.shape(), stroke);
    scene.on(&OURS).fill(&judged.ours, OURS.colour.alpha(0.07));
    scene.on(&OURS).outline(&judged.ours, OURS.stroke(1.75));
    // Through the dashes both show where they agree.
    let dashes = THEIRS.stroke(2.0).dashed();
    scene.on(&THEIRS).outline(&judged.theirs, dashes);
    if let Some((at, size)) = verdict.worst {
        scene.marker(at, Marker::Circle, 8.0, palette::YELLOW);
        let beside = at + DVec2::splat(4.0 * frame.view().pixel());
        let text = format!("off by {}", rounded(size, 3));
        scene.label_towards(beside, DVec2::ONE, text, palette::YELLOW);
    }
    scene.stat("area", rounded(judged.ours.area(), 6));
    scene.stat("theirs", rounded(judged.theirs.area(), 6));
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
    let own = scene.attachment.as_ref().and_then(|kept| kept.distance);
    scene.note(match verdict.map(|verdict| (verdict, &verdict.failure)) {
        Some((_, Some(failure))) => format!("At {distance}, {failure}"),
        Some((verdict, None)) if let Some(excuse) = verdict.excuse => {
            format!("Right at {distance}: {excuse}")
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
    if scene.attachment.is_none() {
        scene.note("This is a built-in naive offset. Give your own with --program or --result.");
    }
    if reference.is_repaired {
        scene.note("The shape is not valid, so the polygons that it fills stand for it.");
    }
    if frame.shape().vertices().any(|vertex| vertex.weight != 1.0) {
        scene.note("The weights are left out, as WKT has no place for them.");
    }
}
