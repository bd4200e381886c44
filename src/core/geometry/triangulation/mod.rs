//! Well-shaped triangles on one side of an outline, for filling polygons and for the wavefront.
//!
//! A *wall* is a directed edge of the outline, given as the numbers of its two points, with the
//! region to be covered on its left. A *spoke* is a side that two triangles share.

mod delaunay;
mod insertion;
mod loops;
mod mesh;
mod surround;
mod sweep;

use glam::DVec2;

use super::{OutlineEdge, OutlinePoint, RepairError, Shape, repair};
pub use loops::arriving_walls;
pub use mesh::{Beyond, Mesh, MeshSide, Triangle, TriangleId, VertexId};
pub use surround::FAR_DIRECTIONS;

/// Covers all that lies to the left of `walls`, out to infinity if that is where it reaches.
/// `None` means that they are no plane graph.
pub fn mesh_left_of(points: &[DVec2], walls: &[[u32; 2]]) -> Option<Mesh> {
    let (mut mesh, hull) = sweep::triangulate(points, walls)?;
    let finite = mesh.triangles.len();
    surround::surround(&mut mesh, points, &hull);
    if delaunay::improve(&mut mesh, points, finite) {
        Some(mesh)
    } else {
        insertion::triangulate(points, walls, !hull.is_empty())
    }
}

/// A shape cut into triangles.
#[derive(Debug)]
pub struct Triangulated {
    /// The points of the repaired shape.
    pub points: Vec<OutlinePoint>,
    /// Anticlockwise, as indices into `points`.
    pub triangles: Vec<[u32; 3]>,
}

/// Why a shape cannot be cut into triangles.
#[derive(Debug, thiserror::Error)]
pub enum TriangulationError {
    /// The shape cannot be used.
    #[error(transparent)]
    Repair(#[from] RepairError),
    /// Edges cross even after the repair.
    #[error("the outline is tangled")]
    Tangled,
}

/// Repairs `shape` and covers its material with triangles.
pub fn triangulate(shape: &Shape) -> Result<Triangulated, TriangulationError> {
    let outline = repair(shape)?.outline;
    let points: Vec<DVec2> = outline.points.iter().map(|point| point.position).collect();
    let wall = |edge: &OutlineEdge| match edge.filled {
        [true, false] => Some(edge.ends),
        [false, true] => Some([edge.ends[1], edge.ends[0]]),
        _ => None,
    };
    let walls: Vec<[u32; 2]> = outline.edges.iter().filter_map(wall).collect();
    let (mut mesh, _) = sweep::triangulate(&points, &walls).ok_or(TriangulationError::Tangled)?;
    let count = mesh.triangles.len();
    // If this gives up, the triangles are thinner than they might be, but still cover the shape.
    delaunay::improve(&mut mesh, &points, count);
    let corners = |triangle: &Triangle| triangle.corners.map(VertexId::point);

    Ok(Triangulated {
        points: outline.points,
        triangles: mesh.triangles.iter().map(corners).collect(),
    })
}
