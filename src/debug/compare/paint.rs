//! The picture of a comparison.

use crate::debug::judges::Verdict;
use crate::debug::reference::Reference;
use crate::debug::regions::polygons;
use crate::formats::feature::Geometry;
use crate::formats::number_text;
use crate::formats::rings::shape_of;
use crate::geometry::corners::corners;
use crate::sketch::Form;
use crate::sketch::form::operands;
use crate::sketch::hunt::Failure;
use crate::sketch::prelude::*;

const OUTLINE: Layer = Layer::new("outline", palette::WHITE);
const OURS: Layer = Layer::new("ours", palette::CYAN);
const THEIRS: Layer = Layer::new("theirs", palette::ORANGE);
const EXTRA: Layer = Layer::new("extra", palette::RED);
const MISSING: Layer = Layer::new("missing", palette::VIOLET);
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();
pub(super) const TRACE: Layer = Layer::new("trace", palette::MAGENTA);
pub(super) const LAYERS: [Layer; 7] = [OUTLINE, OURS, THEIRS, EXTRA, MISSING, NUMBERS, TRACE];

/// A shape with more vertices in view gets no numbers.
const MAX_NUMBERS: usize = 300;

fn stroke(scene: &mut Scene, geometry: &Geometry, stroke: Stroke, marker: (Marker, f64, Colour)) {
    scene.outline(&shape_of(&geometry.polygons), stroke);
    for line in &geometry.lines {
        scene.polyline(line.iter().map(|at| at.truncate()), stroke);
    }
    for point in &geometry.points {
        scene.marker(point.truncate(), marker.0, marker.1, marker.2);
    }
}

pub(super) fn answers(
    frame: &Frame,
    scene: &mut Scene,
    [ours, theirs]: [&Geometry; 2],
    verdict: &Verdict,
    is_offset: bool,
) {
    for (layer, wrong) in [(MISSING, &verdict.missing), (EXTRA, &verdict.extra)] {
        let scene = scene.on(&layer);
        scene.fill(&shape_of(&wrong.polygons), layer.colour.alpha(0.45));
        for line in &wrong.lines {
            scene.polyline(
                line.iter().copied(),
                Stroke::new(layer.colour.alpha(0.7), 7.0),
            );
        }
    }
    let dot = (Marker::Dot, 2.5, OUTLINE.colour);
    if frame.form() == Form::Pair {
        let [a, b] = operands(frame.shape());
        scene.on(&OUTLINE).outline(&a, OUTLINE.stroke(1.5));
        scene
            .on(&OUTLINE)
            .outline(&b, Stroke::new(palette::GREEN, 1.5));
        scene.legend("A", OUTLINE.colour);
        scene.legend("B", palette::GREEN);
    } else {
        stroke(
            scene.on(&OUTLINE),
            &frame.form().geometry(frame.shape()),
            OUTLINE.stroke(1.5),
            dot,
        );
    }
    scene
        .on(&OURS)
        .fill(&shape_of(&ours.polygons), OURS.colour.alpha(0.07));
    stroke(
        scene.on(&OURS),
        ours,
        OURS.stroke(1.75),
        (Marker::Circle, 5.0, OURS.colour),
    );
    // Through the dashes both show where they agree.
    stroke(
        scene.on(&THEIRS),
        theirs,
        THEIRS.stroke(2.0).dashed(),
        (Marker::Cross, 6.0, THEIRS.colour),
    );
    if let Some((at, size)) = verdict.worst {
        scene.marker(at, Marker::Circle, 8.0, palette::YELLOW);
        if is_offset {
            let beside = at + DVec2::splat(4.0 * frame.view().pixel());
            scene.label_towards(
                beside,
                DVec2::ONE,
                format!("off by {}", rounded(size, 3)),
                palette::YELLOW,
            );
        }
    }
    scene.stat("area", rounded(polygons(ours).area(), 6));
    scene.stat("theirs", rounded(polygons(theirs).area(), 6));
}

pub(super) fn numbers(frame: &Frame, scene: &mut Scene, shape: &Shape) {
    let visible = frame.view().visible();
    let in_view = shape.vertices().filter(|at| visible.contains(at.position));
    if frame.shows(&NUMBERS) && in_view.count() <= MAX_NUMBERS {
        for (number, corner) in corners(shape).iter().enumerate() {
            let way = if frame.form().is_area() {
                -corner.normal
            } else {
                DVec2::ONE
            };
            if visible.contains(corner.position) {
                scene.label_towards(corner.position, way, number, NUMBERS.colour);
            }
        }
    }
}

pub(super) fn vertex_hover(frame: &Frame, at: &Pointer) -> Option<Hover> {
    let number = frame.vertex_at(at)?;
    let place = frame.shape().vertices().nth(number)?.position;
    let [x, y] = place.to_array().map(number_text);
    Some(Hover::new(format!("vertex {number}\nx: {x}\ny: {y}")).marking([place]))
}

/// It names no command, so that a case looks the same wherever it is opened.
pub(super) fn caption(
    frame: &Frame,
    scene: &mut Scene,
    reference: &Reference,
    verdict: Option<&Verdict>,
    is_offset: bool,
) {
    let distance = rounded(frame.distance(), 6);
    let right = if is_offset {
        format!("Right at {distance}")
    } else {
        "Right".into()
    };
    let own = scene.attachment.as_ref().and_then(|kept| kept.distance);
    scene.note(match verdict {
        Some(Verdict {
            failure: Some(failure),
            ..
        }) if is_offset => format!("At {distance}, {failure}"),
        Some(Verdict {
            failure: Some(Failure { text, .. }),
            ..
        }) => text[..1].to_uppercase() + &text[1..],
        Some(Verdict {
            excuse: Some(excuse),
            ..
        }) => format!("{right}: {excuse}"),
        Some(verdict) => format!("{right}, to within {}", rounded(verdict.tolerance, 2)),
        None => format!(
            "The saved answer is for the distance {}. Give the program to ask at others.",
            own.unwrap_or_default()
        ),
    });
    if scene.attachment.is_none() {
        let what = if is_offset { "offset" } else { "answer" };
        scene.note(format!(
            "This is a built-in naive {what}. Give your own with --program or --result."
        ));
    }
    if reference.is_repaired {
        scene.note("The shape is not valid, so the polygons that it fills stand for it.");
    }
    if frame.shape().vertices().any(|vertex| vertex.weight != 1.0) {
        scene.note("The weights are left out, as WKT has no place for them.");
    }
}
