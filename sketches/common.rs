//! What the polygon sketches share.

use skelbook::geometry::corners::Corner;
use skelbook::geometry::{Ring, Vertex};
use skelbook::skeleton::{Arc, ArcId, Event, Node, Skeleton};
use skelbook::sketch::prelude::*;

pub const OUTLINE: Layer = Layer::new("outline", palette::WHITE);
pub const OFFSET: Layer = Layer::new("offset", palette::CYAN);

pub fn draw_outline(frame: &Frame, scene: &mut Scene) {
    let stroke = OUTLINE.stroke(1.5);
    scene.on(&OUTLINE).outline(frame.shape(), stroke);
}

pub fn draw_offset(scene: &mut Scene, offset: &Shape) {
    scene.on(&OFFSET).fill(offset, OFFSET.colour.alpha(0.07));
    scene.on(&OFFSET).outline(offset, OFFSET.stroke(1.75));
}

/// The usual scrub, opening at about `share` of the way in.
pub fn scrub_from(frame: &Frame, share: f64) -> Scrub {
    let scrub = frame.distance_scrub();
    let start = round_to_digits(scrub.range().end() * share, 2);
    scrub.starting_at(start)
}

/// The skeleton on the side that the scrub is on.
pub fn skeleton<'a>(frame: &'a Frame) -> Result<&'a Skeleton> {
    frame.skeleton(Side::of(frame.distance()))
}

/// `bounds`, grown to hold the offset's sharp corners.
pub fn with_offset(frame: &Frame, bounds: Bounds) -> Result<Bounds> {
    let offset = frame.offset()?;
    let corners = offset.shape.vertices().map(|vertex| vertex.position);
    Ok(corners.fold(bounds, Bounds::including))
}

/// The shape, cut where it crosses itself.
pub fn repaired(frame: &Frame) -> Result<Cached<Shape>> {
    frame.cached("repair", frame.shape_key(), || {
        Ok(frame.offsetter()?.offset(0.0)?.shape)
    })
}

/// The angle and the normals at each vertex of the shape.
pub fn corners(frame: &Frame) -> Result<Cached<Vec<Corner>>> {
    frame.cached("corners", frame.shape_key(), || {
        Ok(skelbook::geometry::corners::corners(frame.shape()))
    })
}

/// The nodes on the outline: its vertices, and the places where it crosses itself.
pub fn outline_nodes(skeleton: &Skeleton) -> impl Iterator<Item = &Node> {
    let nodes = skeleton.nodes().iter();
    nodes.take_while(|node| node.distance == 0.0)
}

/// The events that have happened by `distance`.
pub fn events(skeleton: &Skeleton, distance: f64) -> &[Event] {
    let events = skeleton.events();
    &events[..events.partition_point(|event| event.distance <= distance)]
}

/// The arcs that have begun by `distance`, each with the stretch covered so far.
pub fn paths(skeleton: &Skeleton, distance: f64) -> impl Iterator<Item = (&Arc, [DVec2; 2])> {
    (skeleton.arcs().iter().enumerate()).filter_map(move |(index, arc)| {
        let from = &skeleton[arc.from];
        let to = skeleton.arc_point(ArcId::from_index(index), distance);
        (from.distance <= distance).then_some((arc, [from.position, to]))
    })
}

/// Those stretches, less the tens of thousands that a coastline has too short to see.
pub fn draw_paths(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton) {
    let least = (frame.view().pixel() / 2.0).powi(2);
    let paths = paths(skeleton, frame.distance().abs()).map(|(_, ends)| ends);
    let long_enough = paths.filter(|[a, b]| a.distance_squared(*b) > least);
    scene.segments(long_enough, palette::FAINT);
}

/// From 1 down to 0.3 as the shape's edges grow short on screen: a factor for markers and widths.
pub fn roominess(frame: &Frame) -> f64 {
    let shape = frame.shape();
    let pixels = perimeter(shape) / shape.vertex_count().max(1) as f64 / frame.view().pixel();
    (pixels / 40.0).sqrt().clamp(0.3, 1.0)
}

pub fn perimeter(shape: &Shape) -> f64 {
    let edges = shape.edges();
    edges.map(|(a, b)| a.position.distance(b.position)).sum()
}

/// Each vertex after the numbers of its polygon and of its ring in that polygon.
pub fn numbered_vertices(shape: &Shape) -> Vec<(usize, usize, &Vertex)> {
    let mut numbered = Vec::new();
    for (polygon, piece) in shape.polygons.iter().enumerate() {
        for (ring, Ring { vertices }) in piece.rings.iter().enumerate() {
            numbered.extend(vertices.iter().map(|vertex| (polygon, ring, vertex)));
        }
    }
    numbered
}
