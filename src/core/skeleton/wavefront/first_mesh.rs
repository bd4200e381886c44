//! A well-shaped triangulation of one side of an outline.

use glam::DVec2;

use super::mesh::{DIRECTIONS, Mesh};
use super::surround::surround;
use super::triangulate::triangulate;
use super::{delaunay, radial};
use crate::geometry::Outline;

/// Covers all that lies to the left of `walls`. `None` means that they are no plane graph.
pub fn first_mesh(points: &[DVec2], walls: &[[u32; 2]]) -> Option<Mesh> {
    let (mut mesh, hull) = triangulate(points, walls)?;
    let finite = mesh.triangles.len();
    surround(&mut mesh, points, &hull);
    if delaunay::improve(&mut mesh, points, finite) {
        Some(mesh)
    } else {
        radial::triangulate(points, walls, !hull.is_empty())
    }
}

/// Anticlockwise triangles of the outline's points that cover its material.
pub fn fill(outline: &Outline) -> Option<Vec<[u32; 3]>> {
    let points: Vec<DVec2> = outline.points.iter().map(|point| point.position).collect();
    let borders = outline
        .edges
        .iter()
        .filter(|edge| edge.filled[0] != edge.filled[1]);
    let walls: Vec<[u32; 2]> = borders
        .map(|edge| {
            if edge.filled[0] {
                edge.ends
            } else {
                [edge.ends[1], edge.ends[0]]
            }
        })
        .collect();
    let (mut mesh, _) = triangulate(&points, &walls)?;
    let count = mesh.triangles.len();
    delaunay::improve(&mut mesh, &points, count);
    Some(
        mesh.triangles
            .iter()
            .map(|triangle| triangle.corners.map(|corner| corner - DIRECTIONS))
            .collect(),
    )
}
