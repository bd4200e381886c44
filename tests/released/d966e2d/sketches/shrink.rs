//! Three ways to shrink a polygon, of which only the skeleton is always right.

use skelbook::geometry::corners::{NaiveOffset, offset_by_normals, offset_parallel};
use skelbook::geometry::validate;
use skelbook::skeleton::Offset;
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE, draw_offset, draw_outline};

choice! {
    enum Method { Skeleton = "skeleton", Parallel = "parallel", Normals = "normals" }
}
const METHOD: Param<Method> = Param::one_of(
    "method",
    "skeleton is always right; parallel keeps edges parallel, but they flip and cross; \
     normals moves every vertex equally far, which distorts the shape",
);

const FLIPPED: Layer = Layer::new("flipped edges", palette::RED);
const NORMALS: Layer = Layer::new("normals", palette::GREEN).debug();
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();
const SELECTED: Layer = Layer::new("selected vertex", palette::YELLOW);

/// In pixels. Normals shorten as edges do, so that a coastline does not turn green.
const NORMAL_LENGTH: f64 = 18.0;

pub struct Shrink;

impl Sketch for Shrink {
    fn about(&self) -> About {
        let summary = "Shrink and inflate a polygon, by its skeleton or by two ways that fail";
        About::new("shrink", summary)
            .seed(6)
            .param(&METHOD)
            .param(&MITRE_LIMIT)
            .layers(&[OUTLINE, OFFSET, FLIPPED, NORMALS, PATHS, NUMBERS, SELECTED])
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

    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
        let Some(moved) = naive_offset(frame) else {
            return Ok((*frame.offset()?).clone());
        };
        let mut offset = Offset::default();
        offset.edges = (0..moved.shape.vertex_count() as u32).collect();
        offset.shape = moved.shape;
        Ok(offset)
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
        Method::Normals => Some(offset_by_normals(frame.shape(), frame.distance())),
        Method::Parallel => Some(offset_parallel(frame.shape(), frame.distance())),
        Method::Skeleton => None,
    }
}

fn draw_corners(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let corners = common::corners(frame)?;
    if let Some(number) = frame.selection()
        && let Some(corner) = corners.get(number as usize)
    {
        let scene = scene.on(&SELECTED);
        scene.marker(corner.position, Marker::Circle, 8.0, SELECTED.colour);
        let [angle, speed] = [corner.angle, corner.speed].map(|value| rounded(value, 5));
        scene.note(format!("Vertex {number}: angle {angle}°, speed {speed}"));
    }
    let visible = frame.view().visible();
    let is_dense = corners.len() > 100;
    for (number, corner) in corners.iter().enumerate() {
        let at = corner.position;
        let edge = at.distance(corners[corner.next].position) / frame.view().pixel();
        if edge < 3.0 && is_dense || !visible.contains(at) {
            continue;
        }
        let length = NORMAL_LENGTH.min(edge.max(4.0));
        let stroke = NORMALS.stroke(1.5 * (length / NORMAL_LENGTH).sqrt());
        scene.on(&NORMALS).pin(at, corner.normal, length, stroke);
        if edge > 12.0 || !is_dense {
            let scene = scene.on(&NUMBERS);
            scene.label_towards(at, -corner.normal, number, NUMBERS.colour);
        }
    }
    Ok(())
}

fn draw_true(frame: &Frame, scene: &mut Scene) -> Result<()> {
    if frame.distance() != 0.0 {
        common::draw_paths(frame, scene.on(&PATHS), common::skeleton(frame)?);
    }
    draw_offset(scene, &frame.offset()?.shape);
    Ok(())
}

fn draw_naive(frame: &Frame, scene: &mut Scene, moved: &NaiveOffset) {
    let pairs = frame.shape().vertices().zip(moved.shape.vertices());
    let paths = pairs.map(|(from, to)| [from.position, to.position]);
    scene.on(&PATHS).segments(paths, PATHS.colour);
    draw_offset(scene, &moved.shape);
    scene.stat("area", rounded(moved.shape.area(), 6));
    if !moved.flipped.is_empty() {
        let scene = scene.on(&FLIPPED);
        let edges: Vec<_> = moved.shape.edges().collect();
        for &edge in &moved.flipped {
            let (from, to) = edges[edge as usize];
            scene.arrow(from.position, to.position, FLIPPED.stroke(2.5));
        }
        let count = counted(moved.flipped.len(), "edge has", "edges have");
        scene.note(format!("{count} flipped"));
    }
}
