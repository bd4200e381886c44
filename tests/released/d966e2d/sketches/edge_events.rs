//! An edge vanishes where the paths of its two vertices meet, unless something happens first.

use skelbook::skeleton::predict::{Collapse, collapses};
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE};

choice! {
    enum Start { Outline = "outline", Offset = "offset" }
}
const FROM: Param<Start> = Param::one_of(
    "predict-from",
    "Predict once from the outline, or afresh from the current offset",
);

const INWARD: Layer = Layer::new("inward events", palette::ORANGE);
const OUTWARD: Layer = Layer::new("outward events", palette::BLUE);
const FIRST: Layer = Layer::new("first event", palette::YELLOW);
const PASSED: Layer = Layer::new("passed events", palette::VIOLET);
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();
const DISTANCES: Layer = Layer::new("distances", palette::GREY).debug();

/// With more events than this, one that closely follows another gets no polygon.
const CROWD: usize = 40;
const CLOSE_PIXELS: f64 = 5.0;
/// The most polygons of passed events that are kept, however close the view.
const MOST_PASSED: f64 = 64.0;
/// Greens, violets and pinks, which leave orange, blue, yellow and cyan their meanings.
const PASSED_HUES: [f64; 7] = [0.75, 0.36, 0.92, 0.27, 0.83, 0.43, 0.99];

pub struct EdgeEvents;

impl Sketch for EdgeEvents {
    fn about(&self) -> About {
        let summary = "Where each edge's two vertices meet: orange inward, blue outward";
        About::new("edge-events", summary)
            .preset("generator", "simple")
            .preset("points", "11")
            .seed(4)
            .param(&FROM)
            .layers(&[OUTLINE, OFFSET, INWARD, OUTWARD])
            .layers(&[FIRST, PASSED, PATHS, DISTANCES])
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        Ok(common::scrub_from(frame, 0.6))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let side = Side::of(frame.distance());
        let size = common::roominess(frame);
        if frame.shows(&PASSED) {
            draw_passed(frame, scene, side, 1.25 * size.max(0.6))?;
        }
        common::draw_offset(scene, &frame.offset()?.shape);
        common::draw_outline(frame, scene);

        let events = predictions(frame)?;
        let is_ahead = |(way, event): &&(Side, Collapse)| *way == side && event.distance != 0.0;
        if let Some((_, first)) = events.iter().find(is_ahead) {
            let scene = scene.on(&FIRST);
            let [a, b] = first.ends;
            scene.fill_ring([a, b, first.position], FIRST.colour.alpha(0.16));
            scene.line(a, b, FIRST.stroke(3.5));
            scene.marker(first.position, Marker::Circle, 10.0, FIRST.colour);
            let distance = rounded(first.distance, 4);
            scene.note(format!("The first edge to go collapses at {distance}"));
        }
        for (way, event) in events {
            let layer = if way == Side::Inward { INWARD } else { OUTWARD };
            // On a crowded shape, the far-off meetings of nearly parallel paths would bury the rest.
            let is_far = event.position.distance(event.ends[0]) > 60.0 * frame.view().pixel();
            if frame.shows(&layer) && (size > 0.6 || !is_far) {
                draw_event(frame, scene, event, layer.colour, size)?;
            }
        }
        scene.note("Dots come true; rings are forestalled by an earlier event");
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let shape = uncrossed(frame)?;
        let inward = frame.skeleton(Side::Inward)?;
        let outward = frame.skeleton(Side::Outward)?;
        let happens = |event: Collapse| event.happens_in(inward) || event.happens_in(outward);
        let rows = Rows::beside(Table::of_vertices(&shape), collapses(&shape))
            .optional("event_distance", |event| Some(event?.distance))
            .optional("event_x", |event| Some(event?.position.x))
            .optional("event_y", |event| Some(event?.position.y))
            .optional("happens", |event| event.map(happens));
        Ok(rows.into_table())
    }
}

/// An edge that another crosses has no single inward side, so such a shape is repaired first.
fn uncrossed(frame: &Frame) -> Result<Shape> {
    let mut corners = common::outline_nodes(frame.skeleton(Side::Inward)?);
    Ok(match corners.all(|corner| corner.vertex.is_some()) {
        true => frame.shape().clone(),
        false => Shape::clone(&*common::repaired(frame)?),
    })
}

/// Each collapse, nearest first, with the way that the scrub must go to reach it.
fn predictions(frame: &Frame) -> Result<Vec<(Side, Collapse)>> {
    let (found, start) = match frame.get(&FROM) {
        Start::Offset => (collapses(&frame.offset()?.shape), frame.distance()),
        Start::Outline => (collapses(&uncrossed(frame)?), 0.0),
    };
    let mut events = Vec::new();
    for mut event in found.into_iter().flatten() {
        let way = event.side();
        event.distance += start;
        events.push((way, event));
    }
    events.sort_by(|a, b| a.1.distance.abs().total_cmp(&b.1.distance.abs()));
    Ok(events)
}

fn draw_event(
    frame: &Frame,
    scene: &mut Scene,
    event: Collapse,
    colour: Colour,
    size: f64,
) -> Result<()> {
    let [a, b] = event.ends;
    let at = event.position;
    if event.happens_in(frame.skeleton(event.side())?) {
        let stroke = Stroke::new(colour.alpha(0.85), 1.25 * size);
        scene.on(&PATHS).polyline([a, at, b], stroke);
        scene.marker(at, Marker::Dot, 4.5 * size, colour);
    } else {
        if size > 0.6 {
            let stroke = Stroke::new(colour.alpha(0.33), 1.25 * size);
            scene.on(&PATHS).polyline([a, at, b], stroke.dashed());
        }
        scene.marker(at, Marker::Circle, 4.5 * size, colour.alpha(0.6));
    }
    if frame.shows(&DISTANCES) && size > 0.6 {
        let away = (at - a.midpoint(b)).normalize_or_zero();
        let beside = at + away * 5.0 * frame.view().pixel();
        scene.label_towards(beside, away, rounded(event.distance, 3), colour);
    }
    Ok(())
}

/// The offset at each event that the scrub has passed.
fn draw_passed(frame: &Frame, scene: &mut Scene, side: Side, width: f64) -> Result<()> {
    let skeleton = frame.skeleton(side)?;
    let now = frame.distance().abs();
    let passed = common::events(skeleton, now);
    let mut distances: Vec<f64> = passed.iter().map(|event| event.distance).collect();
    distances.dedup();
    let count = distances.len();
    if skeleton.events().len() > CROWD {
        let gap = (CLOSE_PIXELS * frame.view().pixel()).max(now / MOST_PASSED);
        // A power of two, so that zooming seldom makes the polygons again.
        let gap = gap.log2().ceil().exp2();
        distances.dedup_by(|later, kept| *later - *kept < gap);
    }
    for (index, &at) in distances.iter().enumerate() {
        let key = (frame.shape_key(), side, at);
        let polygon = frame.cached("event polygons", key, || Ok(skeleton.offset(at)?.shape))?;
        let saturation = [0.55, 0.35][index / PASSED_HUES.len() % 2];
        let colour = Colour::hsv(PASSED_HUES[index % PASSED_HUES.len()], saturation, 0.92);
        scene.outline(&polygon, Stroke::new(colour, width));
    }
    let drawn = distances.len();
    if drawn < count {
        let passed = counted(count, "passed event", "passed events");
        scene.note(format!("Of {passed}, {drawn} are far enough apart to draw"));
    }
    Ok(())
}
