use glam::DVec2;

use super::{Bounds, HalfEdges, Polygon, Ring, Shape, SimpleRings, Vertex};

/// Features closer than this share of the diagonal count as touching.
const SNAP_SHARE: f64 = 1e-10;

/// Rounding steps of the largest coordinate that a rotation or a shift may have added.
const SNAP_ROUNDING_STEPS: f64 = 8.0;

/// The distance within which two features of a shape with these bounds count as touching.
pub fn snap_tolerance(bounds: Bounds) -> f64 {
    let largest = bounds.min.abs().max(bounds.max.abs()).max_element();
    (SNAP_SHARE * bounds.diagonal()).max(SNAP_ROUNDING_STEPS * f64::EPSILON * largest)
}

/// A shape's boundary as a plane graph: points are distinct, and edges meet only at their ends.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The ends of the edges.
    pub points: Vec<OutlinePoint>,
    /// Each stretch of boundary or needle, once.
    pub edges: Vec<OutlineEdge>,
}

impl Outline {
    /// The material as valid OGC polygons, and the input edge that each of their edges lies on.
    ///
    /// Outlines run anticlockwise and holes clockwise. Needles are left out. The outline must be a
    /// plane graph, as those from [`repair`](super::repair()) are.
    pub fn to_shape(&self) -> (Shape, Vec<u32>) {
        let boundary: Vec<&OutlineEdge> = self
            .edges
            .iter()
            .filter(|edge| edge.filled[0] != edge.filled[1])
            .collect();
        let points: Vec<DVec2> = self.points.iter().map(|point| point.position).collect();
        let edges: Vec<[u32; 2]> = boundary.iter().map(|edge| edge.ends).collect();
        let mesh = HalfEdges::new(&points, &edges);
        let side = |half: u32| (boundary[half as usize / 2], half as usize % 2);
        let mut rings = SimpleRings::new(&mesh, &points, &edges);
        let mut shape = Shape::default();
        let mut sources = Vec::with_capacity(edges.len());
        for face in 1..mesh.faces.len() as u32 {
            if !mesh
                .around(face)
                .next()
                .map(side)
                .is_some_and(|(edge, side)| edge.filled[side])
            {
                continue;
            }
            let mut vertex = |half: u32| {
                let (edge, side) = side(half);
                let OutlinePoint {
                    position, height, ..
                } = self.points[edge.ends[side] as usize];
                sources.push(edge.source[side]);
                Vertex {
                    position,
                    height,
                    weight: edge.weight[side],
                }
            };
            let ring = |halves: &[u32]| Ring {
                vertices: halves.iter().copied().map(&mut vertex).collect(),
            };
            shape.polygons.push(Polygon {
                rings: rings.of(face).map(ring).collect(),
            });
        }
        (shape, sources)
    }
}

/// A point of an [`Outline`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutlinePoint {
    /// Where it lies.
    pub position: DVec2,
    /// Its height; the mean where several vertices or edges meet.
    pub height: f64,
    /// The lowest-numbered input vertex here, or `None` where edges merely cross.
    pub vertex: Option<u32>,
}

/// An edge of an [`Outline`]. Pairs list the left side, then the right, looking from the first end.
///
/// An edge filled on both sides is an inner needle, and one filled on neither is an outer needle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutlineEdge {
    /// The indices of its two points.
    pub ends: [u32; 2],
    /// Whether there is material on each side.
    pub filled: [bool; 2],
    /// The input edge that moves towards each side. They differ only on a needle.
    pub source: [u32; 2],
    /// The weight of each of those input edges.
    pub weight: [f64; 2],
}
