//! Fill rules that count how often rings wind round a place, such as the nonzero rule of drawings.

use glam::DVec2;

use super::noding::node;
use super::{Bounds, HalfEdges, RepairError, Ring, Shape, repair, snap_tolerance};

/// Clean polygons covering every place whose number of anticlockwise turns `is_filled`. Zero is not.
pub fn fill_by_winding(
    rings: &[Ring],
    is_filled: impl Fn(i32) -> bool,
) -> Result<Shape, RepairError> {
    let points: Vec<DVec2> = rings.iter().flat_map(Ring::points).collect();
    let mut segments = Vec::new();
    for ring in rings {
        let first = segments.len() as u32;
        let count = ring.vertices.len() as u32;
        segments.extend((0..count).map(|index| [first + index, first + (index + 1) % count]));
    }
    let tolerance = Bounds::around(points.iter().copied()).map_or(0.0, snap_tolerance);
    let graph = node(&points, &segments, tolerance)?;
    let mesh = HalfEdges::new(&graph.points, &graph.edges);

    // How much more the rings wind on each half-edge's left than on its right.
    let mut rise = vec![0; mesh.face_of.len()];
    for piece in &graph.pieces {
        rise[piece.half as usize] += 1;
        rise[piece.half as usize ^ 1] -= 1;
    }
    let mut winding = vec![None; mesh.faces.len()];
    let mut pending = vec![(0, 0)];
    while let Some((face, turns)) = pending.pop() {
        if winding[face as usize].is_none() {
            winding[face as usize] = Some(turns);
            let halves = mesh.around(face).map(|half| half as usize);
            pending.extend(halves.map(|half| (mesh.face_of[half ^ 1], turns - rise[half])));
        }
    }

    // Filled even-odd, the borders that two filled faces share cancel.
    let start =
        |&half: &u32| graph.points[graph.edges[half as usize / 2][half as usize % 2] as usize];
    let borders = (mesh.cycles.iter())
        .filter(|cycle| winding[mesh.face_of[cycle[0] as usize] as usize].is_some_and(&is_filled))
        .map(|cycle| Ring::from_points(cycle.iter().map(start)));
    Ok(repair(&Shape::from_rings(borders))?.outline.to_shape().0)
}
