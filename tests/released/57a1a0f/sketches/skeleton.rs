//! The straight skeleton itself, the engine's triangles as it sweeps, and the roof that it makes.

use skelbook::formats::shape_wkt;
use skelbook::geometry::{Polygon, Ring};
use skelbook::skeleton::{FaceId, Roof, Skeleton};
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET, OUTLINE};

const VIEW: Param<&str> = Param::choice(
    "view",
    &["plan", "roof"],
    "From above, or lifted into a roof",
);
const PITCH: Param<f64> = Param::number("pitch", 40.0, 0.0..=80.0, "The roof's slope in degrees");

const FACES: Layer = Layer::new("faces", palette::VIOLET);
const ARCS: Layer = Layer::new("arcs", Colour::grey(205));
const REFLEX: Layer = Layer::new("reflex arcs", palette::RED).debug();
const NODES: Layer = Layer::new("nodes", palette::ORANGE).debug();
const TRIANGLES: Layer = Layer::new("triangulation", palette::YELLOW)
    .debug()
    .hidden();

const TILES: Colour = Colour::rgb(206, 104, 72);
const WALLS: Colour = Colour::rgb(226, 218, 200);

pub struct Bones;

impl Sketch for Bones {
    fn about(&self) -> About {
        let about = About::new(
            "skeleton",
            "Arcs, nodes and faces, the engine's triangulation, and the roof",
        );
        let about = about
            .param(&VIEW)
            .param(&PITCH)
            .param(&MITRE_LIMIT)
            .preset("generator", "holes")
            .preset("points", "24")
            .seed(3);
        about.layers(&[OUTLINE, OFFSET, FACES, ARCS, REFLEX, NODES, TRIANGLES])
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let Some(bounds) = frame
            .shape()
            .bounds()
            .filter(|_| frame.get(&VIEW) == "roof")
        else {
            return Ok(frame.shape_extent());
        };
        let top = roof(frame)?
            .vertices
            .iter()
            .map(|vertex| vertex.z)
            .fold(floor(frame), f64::max);
        Ok(Extent::solid(bounds, floor(frame)..=top))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        match frame.get(&VIEW) {
            "roof" => draw_roof(frame, scene),
            _ => draw_plan(frame, scene, common::skeleton(frame)?),
        }
    }

    /// The shape, then a row for each arc, cut off where the picture cuts it.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let skeleton = if frame.get(&VIEW) == "roof" {
            frame.skeleton(Side::Inward)?
        } else {
            common::skeleton(frame)?
        };
        let mut table = Table::new(&[
            "kind",
            "from_distance",
            "to_distance",
            "left_edge",
            "right_edge",
            "reflex",
            "wkt",
        ]);
        table.push(&[
            &"outline",
            &"",
            &"",
            &"",
            &"",
            &"",
            &shape_wkt(frame.shape()),
        ]);
        let horizon = horizon(frame, skeleton);
        for (arc, [a, b]) in common::paths(skeleton, horizon) {
            let [from, to] = [Some(arc.from), arc.to].map(|node| {
                node.map_or(horizon, |node| {
                    skeleton.nodes()[node.index()].distance.min(horizon)
                })
            });
            let [left, right] =
                [arc.left, arc.right].map(|face| skeleton.faces()[face.index()].edge);
            let line = format!("LINESTRING ({} {}, {} {})", a.x, a.y, b.x, b.y);
            table.push(&[&"arc", &from, &to, &left, &right, &arc.reflex, &line]);
        }
        Ok(table)
    }
}

/// How far to draw: the whole skeleton inward, and outward a little past the scrub's range.
fn horizon(frame: &Frame, skeleton: &Skeleton) -> f64 {
    let range = *frame.distance_scrub().range().end();
    if skeleton.side() == Side::Inward {
        range
    } else {
        range.max(-frame.distance())
    }
}

fn draw_plan(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton) -> Result<()> {
    let (horizon, size) = (horizon(frame, skeleton), common::roominess(frame));
    if frame.shows(&FACES) {
        let key = (
            frame.shape_key(),
            frame.get(&MITRE_LIMIT),
            skeleton.side(),
            horizon,
        );
        let faces = frame.cached("faces", key, || {
            let ring =
                |points: Vec<DVec3>| Ring::from_points(points.iter().map(|point| point.truncate()));
            let face = |index| Polygon {
                rings: skeleton
                    .face_rings(FaceId::from_index(index), horizon)
                    .into_iter()
                    .map(ring)
                    .collect(),
            };
            Ok((0..skeleton.faces().len()).map(face).collect::<Vec<_>>())
        })?;
        for (index, face) in faces.iter().enumerate() {
            scene.fill_polygon(face, palette::series(index).alpha(0.22));
        }
    }
    if frame.shows(&TRIANGLES) {
        let triangles = skeleton.triangles_at(frame.distance().abs());
        let sides = triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        scene.segments(sides, Stroke::new(TRIANGLES.colour.alpha(0.75), size));
        scene.stat("triangles", triangles.len());
    }
    let arcs = |reflex: bool| {
        common::paths(skeleton, horizon)
            .filter(move |(arc, _)| arc.reflex == reflex)
            .map(|(_, ends)| ends)
    };
    for (reflex, layer) in [
        (false, ARCS),
        (true, if frame.shows(&REFLEX) { REFLEX } else { ARCS }),
    ] {
        if frame.shows(&layer) {
            scene.segments(arcs(reflex), Stroke::new(layer.colour, 1.25 * size));
        }
    }
    common::draw_offset(frame, scene, &frame.offset()?.shape);
    common::draw_outline(frame, scene);
    let events = skeleton
        .events()
        .iter()
        .take_while(|event| event.distance <= horizon);
    for event in events.filter(|_| frame.shows(&NODES) && size > 0.35) {
        scene.marker(
            event.position,
            Marker::Dot,
            3.5 * size,
            palette::event(event.kind),
        );
    }
    let counts = [
        (skeleton.nodes().len(), "nodes"),
        (skeleton.arcs().len(), "arcs"),
        (skeleton.faces().len(), "faces"),
    ];
    scene.note(
        counts
            .map(|(count, name)| counted(count, name, name))
            .join(", "),
    );
    Ok(())
}

fn roof(frame: &Frame) -> Result<Cached<Roof>> {
    let key = (
        frame.shape_key(),
        frame.get(&MITRE_LIMIT),
        frame.get(&PITCH),
    );
    frame.cached("roof", key, || {
        Ok(frame.skeleton(Side::Inward)?.roof(frame.get(&PITCH))?)
    })
}

/// Where the walls under the roof end.
fn floor(frame: &Frame) -> f64 {
    let lowest = frame
        .shape()
        .vertices()
        .map(|vertex| vertex.height)
        .reduce(f64::min);
    lowest.unwrap_or(0.0)
        - 0.5
            * frame
                .skeleton(Side::Inward)
                .map_or(0.0, Skeleton::max_distance)
}

fn draw_roof(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let (skeleton, roof, floor) = (frame.skeleton(Side::Inward)?, roof(frame)?, floor(frame));
    let (slope, size) = (
        frame.get(&PITCH).to_radians().tan(),
        common::roominess(frame),
    );
    let clean = frame.cached("repair", frame.shape_key(), || {
        Ok(frame.offsetter()?.offset(0.0)?.shape)
    })?;
    if frame.shows(&FACES) {
        scene.mesh(Mesh::new(
            roof.vertices.clone(),
            roof.triangles.clone(),
            TILES,
        ));
    }
    if frame.shows(&OUTLINE) {
        let corners = clean
            .edges()
            .flat_map(|(a, b)| [(a, floor), (b, floor), (b, b.height), (a, a.height)]);
        let quads = (0..clean.vertex_count() as u32).flat_map(|wall| {
            [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|corner| 4 * wall + corner))
        });
        scene.mesh(Mesh::new(
            corners
                .map(|(vertex, z)| vertex.position.extend(z))
                .collect(),
            quads.collect(),
            WALLS,
        ));
    }
    if frame.shows(&ARCS) {
        let ridges = skeleton
            .arcs()
            .iter()
            .filter_map(|arc| Some([arc.from, arc.to?].map(|node| roof.vertices[node.index()])));
        scene.segments(
            ridges,
            Stroke::new(TILES.mix(palette::GROUND, 0.6), 1.25 * size),
        );
    }
    let offset = frame.offset()?;
    for ring in offset.shape.rings().filter(|_| frame.shows(&OFFSET)) {
        let points = ring.vertices.iter().map(|vertex| {
            vertex
                .position
                .extend(vertex.height + slope * frame.distance())
        });
        scene.ring(points, Stroke::new(OFFSET.colour, 2.0));
    }
    for event in skeleton
        .events()
        .iter()
        .filter(|_| frame.shows(&NODES) && size > 0.6)
    {
        scene.marker(
            roof.vertices[event.node.index()],
            Marker::Dot,
            2.5,
            palette::event(event.kind),
        );
    }
    Ok(())
}
