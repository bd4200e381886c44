//! The straight skeleton itself, the engine's triangles as it sweeps, and the roof that it makes.

mod roof;

use skelbook::formats::shape_wkt;
use skelbook::geometry::{Polygon, Ring};
use skelbook::skeleton::{FaceId, NodeId, Skeleton};
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE};

choice! {
    enum View { Plan = "plan", Roof = "roof" }
}
const VIEW: Param<View> = Param::one_of("view", "From above, or lifted into a roof");
const PITCH: Param<f64> = Param::number("pitch", 40.0, 0.0..=80.0, "The roof's slope in degrees");

const FACES: Layer = Layer::new("faces", palette::VIOLET);
const ARCS: Layer = Layer::new("arcs", Colour::grey(205));
const REFLEX: Layer = Layer::new("reflex arcs", palette::RED).debug();
const NODES: Layer = Layer::new("nodes", palette::ORANGE).debug();
const TRIANGLES: Layer = Layer::new("triangulation", palette::YELLOW)
    .debug()
    .hidden();

pub struct Bones;

impl Sketch for Bones {
    fn about(&self) -> About {
        let summary = "Arcs, nodes and faces, the engine's triangulation, and the roof";
        About::new("skeleton", summary)
            .param(&VIEW)
            .param(&PITCH)
            .param(&MITRE_LIMIT)
            .preset("generator", "holes")
            .preset("points", "24")
            .seed(3)
            .layers(&[OUTLINE, OFFSET, FACES, ARCS, REFLEX, NODES, TRIANGLES])
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        match (frame.get(&VIEW), frame.shape().bounds()) {
            (View::Roof, Some(bounds)) => roof::extent(frame, bounds),
            _ => Ok(frame.shape_extent()),
        }
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        match frame.get(&VIEW) {
            View::Plan => draw_plan(frame, scene, common::skeleton(frame)?),
            View::Roof => roof::draw(frame, scene),
        }
    }

    /// The shape, then a row for each arc, cut off where the picture cuts it.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let skeleton = match frame.get(&VIEW) {
            View::Plan => common::skeleton(frame)?,
            View::Roof => frame.skeleton(Side::Inward)?,
        };
        let horizon = horizon(frame, skeleton);
        let reached = |node: NodeId| horizon.min(skeleton[node].distance);
        let arcs = common::paths(skeleton, horizon).map(Some);
        let rows = Rows::new([None].into_iter().chain(arcs))
            .column("kind", |row| row.map_or("outline", |_| "arc"))
            .optional("from_distance", |row| Some(reached(row?.0.from)))
            .optional("to_distance", |row| {
                Some(row?.0.to.map_or(horizon, reached))
            })
            .optional("left_edge", |row| Some(skeleton[row?.0.left].edge))
            .optional("right_edge", |row| Some(skeleton[row?.0.right].edge))
            .optional("reflex", |row| Some(row?.0.reflex))
            .column("wkt", |row| match row {
                Some((_, [a, b])) => format!("LINESTRING ({} {}, {} {})", a.x, a.y, b.x, b.y),
                None => shape_wkt(frame.shape()),
            });
        Ok(rows.into_table())
    }
}

/// How far to draw: the whole skeleton inward, and outward as far as the scrub has been taken.
fn horizon(frame: &Frame, skeleton: &Skeleton) -> f64 {
    let range = *frame.distance_scrub().range().end();
    match skeleton.side() {
        Side::Inward => range,
        Side::Outward => range.max(-frame.distance()),
    }
}

fn draw_plan(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton) -> Result<()> {
    let horizon = horizon(frame, skeleton);
    let size = common::roominess(frame);
    if frame.shows(&FACES) {
        for (index, face) in faces(frame, skeleton, horizon)?.iter().enumerate() {
            scene.fill_polygon(face, palette::series(index).alpha(0.22));
        }
    }
    if frame.shows(&TRIANGLES) {
        let triangles = skeleton.triangles_at(frame.distance().abs());
        let sides = |&[a, b, c]: &[DVec2; 3]| [[a, b], [b, c], [c, a]];
        let stroke = Stroke::new(TRIANGLES.colour.alpha(0.75), size);
        scene.segments(triangles.iter().flat_map(sides), stroke);
        scene.stat("triangles", triangles.len());
    }
    let reflex_layer = if frame.shows(&REFLEX) { REFLEX } else { ARCS };
    for (is_reflex, layer) in [(false, ARCS), (true, reflex_layer)] {
        let arcs = common::paths(skeleton, horizon).filter(|(arc, _)| arc.reflex == is_reflex);
        let ends = arcs.map(|(_, ends)| ends);
        scene.on(&layer).segments(ends, layer.stroke(1.25 * size));
    }
    common::draw_offset(scene, &frame.offset()?.shape);
    common::draw_outline(frame, scene);
    if frame.shows(&NODES) && size > 0.35 {
        for event in common::events(skeleton, horizon) {
            let colour = palette::event(event.kind);
            scene.marker(event.position, Marker::Dot, 3.5 * size, colour);
        }
    }
    let nodes = counted(skeleton.nodes().len(), "node", "nodes");
    let arcs = counted(skeleton.arcs().len(), "arc", "arcs");
    let faces = counted(skeleton.faces().len(), "face", "faces");
    scene.note(format!("{nodes}, {arcs}, {faces}"));
    Ok(())
}

fn faces(frame: &Frame, skeleton: &Skeleton, horizon: f64) -> Result<Cached<Vec<Polygon>>> {
    let limit = frame.get(&MITRE_LIMIT);
    let key = (frame.shape_key(), limit, skeleton.side(), horizon);
    frame.cached("faces", key, || {
        let flat = |ring: Vec<DVec3>| Ring::from_points(ring.into_iter().map(DVec3::truncate));
        let face = |index| {
            let rings = skeleton.face_rings(FaceId::from_index(index), horizon);
            let rings = rings.into_iter().map(flat).collect();
            Polygon { rings }
        };
        Ok((0..skeleton.faces().len()).map(face).collect())
    })
}
