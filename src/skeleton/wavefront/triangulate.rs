//! The first mesh: a constrained Delaunay triangulation of the region to be swept.

use glam::DVec2;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::mesh::{Beyond, DIRECTIONS, Mesh, Side};

/// The points at infinity, clockwise, at angles that no drawn edge is likely to have.
pub const FAR_DIRECTIONS: [DVec2; DIRECTIONS as usize] = [
    DVec2::new(0.921_060_994_002_885_1, 0.389_418_342_308_650_5),
    DVec2::new(-0.123_284_319_880_794_4, -0.992_371_390_393_198_3),
    DVec2::new(-0.797_776_674_140_358_1, 0.602_953_048_087_001_5),
];

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Covers all that lies to the left of `walls`, the outside too if it is `unbounded`.
///
/// Wall `i` becomes face `i`. `None` means that the walls are no plane graph.
pub fn triangulate(points: &[DVec2], walls: &[[u32; 2]], unbounded: bool) -> Option<Mesh> {
    let vertices = points
        .iter()
        .map(|p| mitigate_underflow(Point2::new(p.x, p.y)))
        .collect();
    let constraints = walls
        .iter()
        .map(|wall| wall.map(|end| end as usize))
        .collect();
    let mut crossed = false;
    let delaunay = Delaunay::try_bulk_load_cdt(vertices, constraints, |_| crossed = true).ok()?;
    if crossed || delaunay.num_vertices() != points.len() {
        return None;
    }

    let mut copy = Copier {
        delaunay: &delaunay,
        mesh: Mesh {
            triangles: Vec::with_capacity(points.len() * 5 / 4),
        },
        beyond: vec![Beyond::VOID; delaunay.num_directed_edges()],
        frontier: Vec::with_capacity(walls.len()),
        copied: vec![false; delaunay.num_all_faces()],
    };
    for (face, wall) in walls.iter().enumerate() {
        let [tail, head] = wall.map(|end| FixedVertexHandle::from_index(end as usize));
        let edge = delaunay.get_edge_from_neighbors(tail, head)?.fix();
        copy.beyond[edge.index()] = Beyond::wall(face as u32);
        copy.frontier.push(edge);
    }
    if unbounded {
        copy.surround(points);
    }
    copy.flood().then_some(copy.mesh)
}

struct Copier<'a> {
    delaunay: &'a Delaunay,
    mesh: Mesh,
    /// What is known to lie to the right of each directed edge.
    beyond: Vec<Beyond>,
    /// Directed edges whose left is to be swept.
    frontier: Vec<FixedDirectedEdgeHandle>,
    copied: Vec<bool>,
}

impl Copier<'_> {
    fn adopt(&mut self, edge: FixedDirectedEdgeHandle, side: Side) {
        match self.beyond[edge.index()] {
            Beyond::VOID => {
                self.beyond[edge.rev().index()] = Beyond::spoke(side);
                self.frontier.push(edge.rev());
            }
            known => self.mesh.attach(side, known),
        }
    }

    /// False if the walls leak into the outside.
    fn flood(&mut self) -> bool {
        while let Some(edge) = self.frontier.pop() {
            let face = self.delaunay.directed_edge(edge).face();
            if std::mem::replace(&mut self.copied[face.index()], true) {
                continue;
            }
            let Some(face) = face.as_inner() else {
                return false;
            };
            let edges = face.adjacent_edges();
            let first = self
                .mesh
                .add(edges.map(|edge| edge.from().index() as u32 + DIRECTIONS));
            for (index, edge) in edges.iter().enumerate() {
                self.adopt(edge.fix(), Side::new(first.triangle(), index));
            }
        }
        true
    }

    /// Joins each edge of the hull to the direction that it faces best.
    fn surround(&mut self, points: &[DVec2]) {
        let outer = self.delaunay.outer_face();
        self.copied[outer.index()] = true;
        let Some(start) = outer.adjacent_edge() else {
            return;
        };
        let hull = std::iter::successors(Some(start), |edge| {
            Some(edge.next()).filter(|&e| e != start)
        });
        let mut wings = Vec::new();
        for edge in hull {
            let [tail, head] = edge.vertices().map(|vertex| vertex.index());
            let facing =
                |&far: &u32| (points[head] - points[tail]).perp_dot(FAR_DIRECTIONS[far as usize]);
            let far = (0..DIRECTIONS)
                .max_by(|a, b| facing(a).total_cmp(&facing(b)))
                .unwrap_or(0);
            let wing = self
                .mesh
                .add([tail as u32 + DIRECTIONS, head as u32 + DIRECTIONS, far]);
            self.adopt(edge.fix(), wing);
            wings.push(wing);
        }
        for (&wing, &following) in wings.iter().zip(wings.iter().cycle().skip(1)) {
            let [_, head, mut far] = self.mesh.corners_from(wing);
            let mut ray = wing.next();
            while far != self.mesh.corner(following.previous()) {
                let further = (far + 1) % DIRECTIONS;
                let gusset = self.mesh.add([head, further, far]);
                self.mesh.attach(gusset.previous(), Beyond::spoke(ray));
                (ray, far) = (gusset, further);
            }
            self.mesh.attach(following.previous(), Beyond::spoke(ray));
        }
    }
}
