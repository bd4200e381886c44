//! A second triangulator, which inserts points at random, for shapes on which flipping towards
//! Delaunay takes quadratic time: finely drawn lines or curves that face each other. On other shapes
//! it is several times slower than the plane sweep, so it runs only when the flips have given up.

use glam::DVec2;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::mesh::{Beyond, Mesh, VertexId};
use super::surround::surround;
use crate::geometry::predicates::orient;

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Covers all that lies to the left of `walls`, which must be a plane graph.
pub fn triangulate(points: &[DVec2], walls: &[[u32; 2]], unbounded: bool) -> Option<Mesh> {
    let order = coarse_to_fine(points);
    let mut delaunay = Delaunay::with_capacity(points.len(), 3 * points.len(), 2 * points.len());
    let mut vertex_of = vec![FixedVertexHandle::from_index(0); points.len()];
    for &point in &order {
        let DVec2 { x, y } = points[point as usize];
        vertex_of[point as usize] = delaunay
            .insert(mitigate_underflow(Point2::new(x, y)))
            .ok()?;
    }
    if delaunay.num_vertices() < points.len() {
        return None;
    }
    let point_of = |vertex: FixedVertexHandle| order[vertex.index()];
    let mut wall_edges = Vec::with_capacity(walls.len());
    for wall in walls {
        let [tail, head] = wall.map(|end| vertex_of[end as usize]);
        let [edge] = delaunay.try_add_constraint(tail, head)[..] else {
            return None;
        };
        wall_edges.push(edge);
    }

    // What is known to lie to the right of each directed edge; `VOID` where nothing is yet.
    let mut beyond = vec![Beyond::VOID; delaunay.num_directed_edges()];
    for (number, edge) in wall_edges.iter().enumerate() {
        beyond[edge.index()] = Beyond::wall(number);
    }
    let mut frontier: Vec<FixedDirectedEdgeHandle> = wall_edges;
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
            .add(edges.map(|edge| VertexId::of_point(point_of(edge.from().fix()))))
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
        .map(|edge| (point_of(edge.from().fix()), beyond[edge.index()]))
        .collect();
    surround(&mut mesh, points, &hull);
    Some(mesh)
}

/// Rounds of points, each a random sample about twice as large as the one before. A round follows
/// the outline, so each point is found near the last (Amenta, Choi and Rote, 2003).
fn coarse_to_fine(points: &[DVec2]) -> Vec<u32> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut order: Vec<u32> = (0..points.len() as u32).collect();
    order.sort_by_cached_key(|_| std::cmp::Reverse(random.next_u32().trailing_zeros()));
    // While all its points lie on one line, spade sorts them for each new one.
    let at = |place: usize| points[order[place] as usize];
    if let Some(off_line) = (2..order.len()).find(|&place| orient(at(0), at(1), at(place)) != 0.0) {
        order.swap(2, off_line);
    }
    order
}
