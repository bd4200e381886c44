//! How two areas differ, and by how much.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, share_along, subtract};

use super::reference::moved;
use crate::formats::feature::Geometry;
use crate::formats::rings::shape_of;
use crate::formats::strands::areas;
use crate::geometry::{Bounds, Polygon, Ring, Shape};
use crate::sketch::Result;

/// The most points of a difference that are measured.
const MAX_PROBES: usize = 200;

/// The polygons of an answer. A closed line counts as one.
pub fn polygons(answer: &Geometry) -> Shape {
    moved(&shape_of(&areas(answer)), |at| at)
}

pub(super) fn less(shape: &Shape, other: &Shape) -> Result<Shape> {
    let polygons = shape
        .polygons
        .iter()
        .chain(&other.polygons)
        .cloned()
        .collect();
    Ok(subtract(&Shape { polygons }, shape.polygons.len())?.0)
}

pub(super) fn bounds_of(piece: &Polygon) -> Option<Bounds> {
    Bounds::around(piece.rings.iter().flat_map(Ring::points))
}

/// The pieces of the `exact` difference that reach `beyond` the tolerance, so that they are shown
/// and measured in full.
pub(super) fn whole_pieces(beyond: Shape, exact: impl FnOnce() -> Result<Shape>) -> Result<Shape> {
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

/// The distance from `point` to the nearest edge of `shape`; infinite if it has none.
pub(super) fn gap(point: DVec2, shape: &Shape) -> f64 {
    let to_edge = |[from, to]: [DVec2; 2]| {
        from.lerp(to, share_along(point, [from, to]))
            .distance(point)
    };
    let edges = shape.edges().map(|(from, to)| [from.position, to.position]);
    edges.map(to_edge).fold(f64::INFINITY, f64::min)
}

/// The corners and the middles of the edges of `rings`, thinned to a number that is quick to measure.
pub(super) fn probes<'a>(
    rings: impl Iterator<Item = &'a Ring> + Clone,
) -> impl Iterator<Item = DVec2> {
    let count: usize = rings.clone().map(|ring| ring.vertices.len()).sum();
    let edges = rings
        .flat_map(Ring::edges)
        .step_by(2 * count / MAX_PROBES + 1);
    edges.flat_map(|(from, to)| [from.position, from.position.midpoint(to.position)])
}

/// The point of `pieces` at which one outline is furthest from the other, and how far. A piece that
/// only one of them has counts with its own size.
pub(super) fn worst(pieces: &Shape, outlines: [&Shape; 2]) -> Option<(DVec2, f64)> {
    const MAX_PIECES: usize = 20;
    let mut largest: Vec<&Polygon> = pieces.polygons.iter().collect();
    largest.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let measured = largest.into_iter().take(MAX_PIECES).flat_map(|piece| {
        let size = bounds_of(piece).map_or(0.0, Bounds::diagonal);
        probes(piece.rings.iter())
            .map(move |at| (at, gap(at, outlines[0]).max(gap(at, outlines[1])).min(size)))
    });
    measured.max_by(|a, b| a.1.total_cmp(&b.1))
}
