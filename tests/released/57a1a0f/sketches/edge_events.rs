//! An edge vanishes where the paths of its two vertices meet, unless something happens first.

use skelbook::skeleton::predict::{Collapse, collapses};
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET, OUTLINE, cell};

const FROM: Param<&str> = Param::choice(
    "predict-from",
    &["outline", "offset"],
    "Predict once from the outline, or afresh from the current offset",
);

const INWARD: Layer = Layer::new("inward events", palette::ORANGE);
const OUTWARD: Layer = Layer::new("outward events", palette::BLUE);
const FIRST: Layer = Layer::new("first event", palette::YELLOW);
const PASSED: Layer = Layer::new("passed events", palette::VIOLET);
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();
const DISTANCES: Layer = Layer::new("distances", palette::GREY).debug();

/// With more events than this, those that follow within so many pixels of another are left out.
const CROWD: (usize, f64) = (40, 5.0);
/// The most polygons of passed events that are kept, however close the view.
const MOST_PASSED: f64 = 64.0;

pub struct EdgeEvents;

impl Sketch for EdgeEvents {
    fn about(&self) -> About {
        let about = About::new(
            "edge-events",
            "Where each edge's two vertices meet: orange inward, blue outward",
        );
        let about = about.preset("generator", "simple").preset("points", "11");
        (about.seed(4).param(&FROM))
            .layers(&[OUTLINE, OFFSET, INWARD, OUTWARD])
            .layers(&[FIRST, PASSED, PATHS, DISTANCES])
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let scrub = frame.distance_scrub();
        let start = rounded(scrub.range().end() * 0.6, 2).parse()?;
        Ok(scrub.starting_at(start))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (side, size) = (Side::of(frame.distance()), common::roominess(frame));
        if frame.shows(&PASSED) {
            draw_passed(frame, scene, side)?;
        }
        common::draw_offset(frame, scene, &frame.offset()?.shape);
        common::draw_outline(frame, scene);

        let mut events = predictions(frame)?;
        events.sort_by(|a, b| a.1.distance.abs().total_cmp(&b.1.distance.abs()));
        let onward =
            |(heading, event): &&(Side, Collapse)| *heading == side && event.distance != 0.0;
        if let Some((_, first)) = events.iter().find(onward).filter(|_| frame.shows(&FIRST)) {
            let ([a, b], at) = (first.ends, first.position);
            scene.fill_ring([a, b, at], FIRST.colour.alpha(0.16));
            scene.line(a, b, Stroke::new(FIRST.colour, 3.5));
            scene.marker(at, Marker::Circle, 10.0, FIRST.colour);
            scene.note(format!(
                "The first edge to go collapses at {}",
                rounded(first.distance, 4)
            ));
        }
        // On a crowded shape, the far-off meetings of nearly parallel paths would bury the rest.
        let reach = if size > 0.6 {
            f64::INFINITY
        } else {
            60.0 * frame.view().pixel()
        };
        for (heading, event) in events {
            let layer = if heading == Side::Inward {
                INWARD
            } else {
                OUTWARD
            };
            let ([a, b], at) = (event.ends, event.position);
            if !frame.shows(&layer) || at.distance(a) > reach {
                continue;
            }
            let happens = event.happens_in(frame.skeleton(event.side())?);
            let colour = layer.colour.alpha(if happens { 1.0 } else { 0.6 });
            if frame.shows(&PATHS) && (happens || size > 0.6) {
                let stroke = Stroke::new(
                    layer.colour.alpha(if happens { 0.85 } else { 0.33 }),
                    1.25 * size,
                );
                scene.polyline([a, at, b], if happens { stroke } else { stroke.dashed() });
            }
            scene.marker(
                at,
                if happens { Marker::Dot } else { Marker::Circle },
                4.5 * size,
                colour,
            );
            if frame.shows(&DISTANCES) && size > 0.6 {
                let away = (at - a.midpoint(b)).normalize_or_zero();
                let beside = at + away * 5.0 * frame.view().pixel();
                scene.label_towards(beside, away, rounded(event.distance, 3), layer.colour);
            }
        }
        scene.note("Dots come true; rings are forestalled by an earlier event");
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let shape = uncrossed(frame)?;
        let events = collapses(&shape);
        let (inward, outward) = (
            frame.skeleton(Side::Inward)?,
            frame.skeleton(Side::Outward)?,
        );
        let column =
            |value: fn(Collapse) -> f64| events.iter().map(move |event| cell(event.map(value)));
        let happens = |event: Collapse| event.happens_in(inward) || event.happens_in(outward);
        Ok(Table::of_vertices(&shape)
            .with_column("event_distance", column(|event| event.distance))
            .with_column("event_x", column(|event| event.position.x))
            .with_column("event_y", column(|event| event.position.y))
            .with_column(
                "happens",
                events.iter().map(|event| cell(event.map(happens))),
            ))
    }
}

/// An edge that another crosses has no one inward side, so such a shape is cut clean first.
fn uncrossed(frame: &Frame) -> Result<Shape> {
    let mut corners = frame
        .skeleton(Side::Inward)?
        .nodes()
        .iter()
        .take_while(|node| node.distance == 0.0);
    Ok(match corners.all(|corner| corner.vertex.is_some()) {
        true => frame.shape().clone(),
        false => frame.offsetter()?.offset(0.0)?.shape,
    })
}

/// Each collapse, with the way that the scrub must go to reach it.
fn predictions(frame: &Frame) -> Result<Vec<(Side, Collapse)>> {
    let (events, start) = match frame.get(&FROM) {
        "offset" => (collapses(&frame.offset()?.shape), frame.distance()),
        _ => (collapses(&uncrossed(frame)?), 0.0),
    };
    let from_outline = |mut event: Collapse| {
        let heading = event.side();
        event.distance += start;
        (heading, event)
    };
    Ok(events.into_iter().flatten().map(from_outline).collect())
}

fn draw_passed(frame: &Frame, scene: &mut Scene, side: Side) -> Result<()> {
    let skeleton = frame.skeleton(side)?;
    let (events, now) = (skeleton.events(), frame.distance().abs());
    // Powers of two, so that zooming seldom makes the polygons again.
    let gap = match events.len() > CROWD.0 {
        true => (CROWD.1 * frame.view().pixel())
            .max(now / MOST_PASSED)
            .log2()
            .ceil()
            .exp2(),
        false => 0.0,
    };
    let passed = &events[..events.partition_point(|event| event.distance <= now)];
    let mut distances: Vec<f64> = passed.iter().map(|event| event.distance).collect();
    distances.dedup();
    let count = distances.len();
    distances.dedup_by(|later, kept| *later - *kept < gap);
    let width = 1.25 * common::roominess(frame).max(0.6);
    for (index, &at) in distances.iter().enumerate() {
        let key = (frame.shape_key(), side, at);
        let polygon = frame.cached("event polygons", key, || Ok(skeleton.offset(at)?.shape))?;
        scene.outline(&polygon, Stroke::new(passed_colour(index), width));
    }
    if distances.len() < count {
        let passed = counted(count, "passed event", "passed events");
        scene.note(format!(
            "Of {passed}, {} are far enough apart to draw",
            distances.len()
        ));
    }
    Ok(())
}

/// Greens, violets and pinks, which leave orange, blue, yellow and cyan their meanings.
fn passed_colour(index: usize) -> Colour {
    let hues = [0.75, 0.36, 0.92, 0.27, 0.83, 0.43, 0.99];
    Colour::hsv(
        hues[index % hues.len()],
        [0.55, 0.35][index / hues.len() % 2],
        0.92,
    )
}
