//! The faces lifted into a roof, on walls.

use skelbook::geometry::Vertex;
use skelbook::scene::Point;
use skelbook::skeleton::Roof;
use skelbook::sketch::prelude::*;

use super::{ARCS, FACES, NODES, OFFSET, OUTLINE, PITCH, common};

const TILES: Colour = Colour::rgb(206, 104, 72);
const WALLS: Colour = Colour::rgb(226, 218, 200);

fn roof(frame: &Frame) -> Result<Cached<Roof>> {
    let pitch = frame.get(&PITCH);
    let key = (frame.shape_key(), frame.get(&MITRE_LIMIT), pitch);
    frame.cached("roof", key, || {
        Ok(frame.skeleton(Side::Inward)?.roof(pitch)?)
    })
}

/// Where the walls under the roof end.
fn floor(frame: &Frame) -> Result<f64> {
    let heights = frame.shape().vertices().map(|vertex| vertex.height);
    let lowest = heights.reduce(f64::min).unwrap_or(0.0);
    Ok(lowest - 0.5 * frame.skeleton(Side::Inward)?.max_distance())
}

pub fn extent(frame: &Frame, bounds: Bounds) -> Result<Extent> {
    let floor = floor(frame)?;
    let roof = roof(frame)?;
    let top = roof.vertices.iter().map(|at| at.z).fold(floor, f64::max);
    Ok(Extent::solid(bounds, floor..=top))
}

pub fn draw(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let skeleton = frame.skeleton(Side::Inward)?;
    let roof = roof(frame)?;
    let size = common::roominess(frame);
    let tiles = Mesh::new(roof.vertices.clone(), roof.triangles.clone(), TILES);
    scene.on(&FACES).mesh(tiles);

    let floor = floor(frame)?;
    let foot = |vertex: &Vertex| vertex.position.extend(floor);
    let wall = |(a, b)| [foot(a), foot(b), b.in_space(), a.in_space()];
    let clean = common::repaired(frame)?;
    let walls = Mesh::of_quads(clean.edges().map(wall), WALLS);
    scene.on(&OUTLINE).mesh(walls);

    let arcs = skeleton.arcs().iter();
    let ridges = arcs.filter_map(|arc| Some([arc.from, arc.to?]));
    let ridges = ridges.map(|ends| ends.map(|node| roof.vertices[node.index()]));
    let stroke = Stroke::new(TILES.mix(palette::GROUND, 0.6), 1.25 * size);
    scene.on(&ARCS).segments(ridges, stroke);

    let rise = frame.get(&PITCH).to_radians().tan() * frame.distance();
    let on_roof = |vertex: &Vertex| vertex.height + rise;
    let offset = &frame.offset()?.shape;
    let stroke = OFFSET.stroke(2.0);
    scene.on(&OFFSET).outline_at(offset, on_roof, stroke);

    if frame.shows(&NODES) && size > 0.6 {
        for event in skeleton.events() {
            let at = roof.vertices[event.node.index()];
            scene.marker(at, Marker::Dot, 2.5, palette::event(event.kind));
        }
    }
    Ok(())
}
