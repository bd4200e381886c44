//! A second triangulator, spade's radial sweep, for shapes on which flipping towards Delaunay takes
//! quadratic time: long runs of collinear vertices that face each other. On other shapes it is
//! several times slower than the plane sweep, so it runs only when the flips have given up.

use glam::DVec2;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::mesh::{Beyond, Mesh, VertexId};
use super::surround::surround;

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Covers all that lies to the left of `walls`, which must be a plane graph.
pub fn triangulate(points: &[DVec2], walls: &[[u32; 2]], unbounded: bool) -> Option<Mesh> {
    let vertices = points
        .iter()
        .map(|point| mitigate_underflow(Point2::new(point.x, point.y)))
        .collect();
    let constraints = walls
        .iter()
        .map(|wall| wall.map(|end| end as usize))
        .collect();
    // Newer versions make the plain loader keep the order too, and deprecate this name.
    #[allow(deprecated)]
    let delaunay = Delaunay::bulk_load_cdt_stable(vertices, constraints).ok()?;

    // What is known to lie to the right of each directed edge; `VOID` where nothing is yet.
    let mut beyond = vec![Beyond::VOID; delaunay.num_directed_edges()];
    let mut frontier: Vec<FixedDirectedEdgeHandle> = Vec::with_capacity(walls.len());
    for (number, wall) in (0..).zip(walls) {
        let [tail, head] = wall.map(|end| FixedVertexHandle::from_index(end as usize));
        let edge = delaunay.get_edge_from_neighbors(tail, head)?.fix();
        beyond[edge.index()] = Beyond::wall(number);
        frontier.push(edge);
    }
    let start = if unbounded {
        delaunay.outer_face().adjacent_edge()
    } else {
        None
    };
    let hull: Vec<_> = std::iter::successors(start, |edge| {
        Some(edge.next()).filter(|&next| Some(next) != start)
    })
    .collect();
    frontier.extend(
        hull.iter()
            .filter(|edge| !edge.is_constraint_edge())
            .map(|edge| edge.fix().rev()),
    );

    let mut mesh = Mesh::with_capacity(walls.len());
    let mut copied = vec![false; delaunay.num_all_faces()];
    while let Some(edge) = frontier.pop() {
        let Some(face) = delaunay.directed_edge(edge).face().as_inner() else {
            continue;
        };
        if std::mem::replace(&mut copied[face.index()], true) {
            continue;
        }
        let edges = face.adjacent_edges();
        let triangle = mesh
            .add(edges.map(|edge| VertexId::of_point(edge.from().index() as u32)))
            .triangle();
        for (side, edge) in triangle.sides().into_iter().zip(edges) {
            if beyond[edge.index()] == Beyond::VOID {
                beyond[edge.rev().index()] = Beyond::spoke(side);
                frontier.push(edge.rev().fix());
            } else {
                mesh.attach(side, beyond[edge.index()]);
            }
        }
    }
    let hull: Vec<_> = hull
        .iter()
        .map(|edge| (edge.from().index() as u32, beyond[edge.index()]))
        .collect();
    surround(&mut mesh, points, &hull);
    Some(mesh)
}
