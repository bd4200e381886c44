//! Three ways to shrink a polygon, of which only the skeleton is always right.

use skelbook::geometry::corners::{NaiveOffset, corners, offset_by_normals, offset_parallel};
use skelbook::geometry::validate;
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET, OUTLINE, draw_offset, draw_outline};

const METHOD: Param<&str> = Param::choice(
    "method",
    &["skeleton", "parallel", "normals"],
    "skeleton is always right; parallel keeps edges parallel, but they flip and cross; \
     normals moves every vertex equally far, which distorts the shape",
);

const FLIPPED: Layer = Layer::new("flipped edges", palette::RED);
const NORMALS: Layer = Layer::new("normals", palette::GREEN).debug();
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();

/// In pixels. Normals shorten as edges do, so that a coastline does not turn green.
const NORMAL_LENGTH: f64 = 18.0;

pub struct Shrink;

impl Sketch for Shrink {
    fn about(&self) -> About {
        About::new(
            "shrink",
            "Shrink and inflate a polygon, by its skeleton or by two ways that fail",
        )
        .seed(6)
        .param(&METHOD)
        .param(&MITRE_LIMIT)
        .layers(&[OUTLINE, OFFSET, FLIPPED, NORMALS, PATHS, NUMBERS])
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        draw_corners(frame, scene)?;
        match naive_offset(frame) {
            Some(moved) => draw_naive(frame, scene, &moved),
            None => draw_true(frame, scene)?,
        }
        draw_outline(frame, scene);
        Ok(())
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        match naive_offset(frame) {
            Some(moved) => validate(&moved.shape),
            None => {
                frame.skeleton(Side::Inward)?.verify()?;
                frame.skeleton(Side::Outward)?.verify()?;
                validate(&frame.offset()?.shape)
            }
        }
        .map_err(|fault| format!("in the offset, {fault}").into())
    }
}

fn naive_offset(frame: &Frame) -> Option<NaiveOffset> {
    match frame.get(&METHOD) {
        "normals" => Some(offset_by_normals(frame.shape(), frame.distance())),
        "parallel" => Some(offset_parallel(frame.shape(), frame.distance())),
        _ => None,
    }
}

fn draw_corners(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let corners = frame.cached("corners", frame.shape_key(), || Ok(corners(frame.shape())))?;
    let (normals, numbers) = (frame.shows(&NORMALS), frame.shows(&NUMBERS));
    let (visible, is_dense) = (frame.view().visible(), corners.len() > 100);
    for (number, corner) in corners.iter().enumerate() {
        let edge = corner.position.distance(corners[corner.next].position) / frame.view().pixel();
        if edge < 3.0 && is_dense || !visible.contains(corner.position) {
            continue;
        }
        if normals {
            let length = NORMAL_LENGTH.min(edge.max(4.0));
            let stroke = Stroke::new(NORMALS.colour, 1.5 * (length / NORMAL_LENGTH).sqrt());
            scene.pin(corner.position, corner.normal, length, stroke);
        }
        if numbers && (edge > 12.0 || !is_dense) {
            scene.label_towards(corner.position, -corner.normal, number, NUMBERS.colour);
        }
    }
    Ok(())
}

fn draw_true(frame: &Frame, scene: &mut Scene) -> Result<()> {
    if frame.shows(&PATHS) && frame.distance() != 0.0 {
        let paths = common::paths(common::skeleton(frame)?, frame.distance().abs());
        // A coastline has tens of thousands that are too short to see.
        let least = (frame.view().pixel() / 2.0).powi(2);
        let paths = paths
            .map(|(_, ends)| ends)
            .filter(|[a, b]| a.distance_squared(*b) > least);
        scene.segments(paths, PATHS.colour);
    }
    draw_offset(frame, scene, &frame.offset()?.shape);
    Ok(())
}

fn draw_naive(frame: &Frame, scene: &mut Scene, moved: &NaiveOffset) {
    if frame.shows(&PATHS) {
        let pairs = frame.shape().vertices().zip(moved.shape.vertices());
        scene.segments(
            pairs.map(|(from, to)| [from.position, to.position]),
            PATHS.colour,
        );
    }
    draw_offset(frame, scene, &moved.shape);
    if frame.shows(&FLIPPED) && !moved.flipped.is_empty() {
        let edges: Vec<_> = moved.shape.edges().collect();
        for &edge in &moved.flipped {
            let (from, to) = edges[edge as usize];
            scene.arrow(from.position, to.position, Stroke::new(FLIPPED.colour, 2.5));
        }
        let count = counted(moved.flipped.len(), "edge has", "edges have");
        scene.note(format!("{count} flipped"));
    }
    scene.stat("area", rounded(moved.shape.area(), 6));
}
