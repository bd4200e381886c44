//! How two areas differ, and by how much.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, box_of, fill_by_winding, share_along, subtract};

use crate::formats::feature::Geometry;
use crate::formats::rings::{polygons_of_loose, shape_of};
use crate::formats::strands::is_closed;
use crate::geometry::{Bounds, Polygon, Ring, Shape, Vertex};
use crate::skeleton::Offsetter;
use crate::sketch::Result;

/// `shape` with each vertex put where `place` says, and with no weights or heights, which a
/// program is not told.
pub fn moved(shape: &Shape, mut place: impl FnMut(DVec2) -> DVec2) -> Shape {
    let mut shape = shape.clone();
    for vertex in shape.vertices_mut() {
        *vertex = Vertex::new(place(vertex.position));
    }
    shape
}

/// The polygons of an answer. Its closed lines count as rings, of which those within others are holes.
pub fn polygons(answer: &Geometry) -> Shape {
    let closed = answer.lines.iter().filter(|line| is_closed(line));
    let mut shape = shape_of(&answer.polygons);
    shape
        .polygons
        .extend(shape_of(&polygons_of_loose(closed.cloned().collect())).polygons);
    moved(&shape, |at| at)
}

/// The rings of `shape`, turned so that it winds once round what it covers.
pub fn oriented(shape: &Shape) -> Vec<Ring> {
    let rings = shape
        .polygons
        .iter()
        .flat_map(|polygon| polygon.rings.iter().cloned().enumerate());
    let turned = |(index, mut ring): (usize, Ring)| {
        if (ring.signed_area() < 0.0) == (index == 0) {
            ring.reverse();
        }
        ring
    };
    rings.map(turned).collect()
}

/// What `shape` covers twice or inside out.
pub fn tangle(shape: &Shape) -> Result<Shape> {
    Ok(fill_by_winding(&oriented(shape), |turns| {
        !(0..=1).contains(&turns)
    })?)
}

/// The pieces of `shape` that have room for a disc of `radius`.
pub fn thick_pieces(shape: Shape, radius: f64) -> Result<Shape> {
    let mut thick = Shape::default();
    for piece in shape
        .polygons
        .into_iter()
        .filter(|piece| piece.area() > 3.0 * radius * radius)
    {
        let alone = Offsetter::new(Shape {
            polygons: vec![piece.clone()],
        });
        if !alone.offset(radius)?.is_empty() {
            thick.polygons.push(piece);
        }
    }
    Ok(thick)
}

pub fn less(shape: &Shape, other: &Shape) -> Result<Shape> {
    let polygons = shape
        .polygons
        .iter()
        .chain(&other.polygons)
        .cloned()
        .collect();
    Ok(subtract(&Shape { polygons }, shape.polygons.len())?.0)
}

pub fn bounds_of(piece: &Polygon) -> Option<Bounds> {
    Bounds::around(piece.rings.iter().flat_map(Ring::points))
}

/// The pieces of the `exact` difference that reach `beyond` the tolerance, so that they are shown
/// and measured in full.
pub fn whole_pieces(beyond: Shape, exact: impl FnOnce() -> Result<Shape>) -> Result<Shape> {
    if beyond.polygons.is_empty() {
        return Ok(beyond);
    }
    let boxes: Vec<Bounds> = beyond.polygons.iter().filter_map(bounds_of).collect();
    let index = BoxIndex::new(boxes.into_iter());
    let mut whole = exact()?;
    whole
        .polygons
        .retain(|piece| bounds_of(piece).is_some_and(|own| index.touching(own).next().is_some()));
    Ok(if whole.polygons.is_empty() {
        beyond
    } else {
        whole
    })
}

pub fn edges(shape: &Shape) -> Vec<[DVec2; 2]> {
    Vec::from_iter(shape.edges().map(|(from, to)| [from.position, to.position]))
}

pub fn distance_to(point: DVec2, [from, to]: [DVec2; 2]) -> f64 {
    from.lerp(to, share_along(point, [from, to]))
        .distance(point)
}

/// The distance from `point` to the nearest of `edges`; infinite if there are none.
pub fn gap(point: DVec2, edges: &[[DVec2; 2]]) -> f64 {
    edges
        .iter()
        .map(|&edge| distance_to(point, edge))
        .fold(f64::INFINITY, f64::min)
}

/// The corners and the middles of the edges of `ring`.
pub fn probes(ring: &Ring) -> impl Iterator<Item = DVec2> {
    ring.edges()
        .flat_map(|(from, to)| [from.position, from.position.midpoint(to.position)])
}

/// The point of `pieces` at which one outline is furthest from the other, and how far. A piece that
/// only one of them has counts with its own size.
pub fn worst(pieces: &Shape, outlines: [&Shape; 2]) -> Option<(DVec2, f64)> {
    let outlines = outlines.map(edges);
    let indexes = outlines
        .each_ref()
        .map(|edges| BoxIndex::new(edges.iter().map(|&edge| box_of(edge))));
    let mut largest: Vec<&Polygon> = pieces.polygons.iter().collect();
    largest.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let mut worst: Option<(DVec2, f64)> = None;
    for piece in largest {
        let size = bounds_of(piece).map_or(0.0, Bounds::diagonal);
        for at in piece.rings.iter().flat_map(probes) {
            let record = worst.map_or(0.0, |(_, off)| off);
            if size < record {
                break;
            }
            // Nearly every point is soon seen to be nearer than the worst so far, and is not measured.
            let off_from = |side: usize| {
                let outlines = &outlines;
                let within = |reach: f64| {
                    let near = indexes[side].touching(box_of([at, at]).grown(reach));
                    near.map(move |edge| distance_to(at, outlines[side][edge]))
                };
                match within(record).any(|gap| gap < record) {
                    true => f64::NEG_INFINITY,
                    false => within(size).fold(size, f64::min),
                }
            };
            let off = off_from(0).max(off_from(1));
            if off >= record {
                worst = Some((at, off));
            }
        }
    }
    worst
}
