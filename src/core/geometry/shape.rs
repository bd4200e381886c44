use glam::DVec2;

use super::Bounds;

/// A corner of a ring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    /// Where it lies in the plane.
    pub position: DVec2,
    /// Its coordinate on the up axis, which is carried along but takes no part in an offset.
    pub height: f64,
    /// The speed of the edge that leaves this vertex.
    pub weight: f64,
}

impl Vertex {
    /// A vertex at height 0 with weight 1.
    pub fn new(position: impl Into<DVec2>) -> Self {
        Self {
            position: position.into(),
            height: 0.0,
            weight: 1.0,
        }
    }
}

/// A closed outline in either winding. The last vertex joins the first and does not repeat it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ring {
    /// The corners in order.
    pub vertices: Vec<Vertex>,
}

impl Ring {
    /// A level, unweighted ring through `points`.
    pub fn from_points<P: Into<DVec2>>(points: impl IntoIterator<Item = P>) -> Self {
        Self {
            vertices: points.into_iter().map(Vertex::new).collect(),
        }
    }

    /// The position of each vertex.
    pub fn points(&self) -> impl DoubleEndedIterator<Item = DVec2> + Clone + '_ {
        self.vertices.iter().map(|vertex| vertex.position)
    }

    /// The two ends of each edge, the closing one last.
    pub fn edges(&self) -> impl Iterator<Item = (&Vertex, &Vertex)> + Clone {
        let closing = self.vertices.last().zip(self.vertices.first());
        let pairs = self.vertices.windows(2).map(|pair| (&pair[0], &pair[1]));
        pairs.chain(closing)
    }

    /// The enclosed area: positive if the ring runs anticlockwise.
    pub fn signed_area(&self) -> f64 {
        // Products of large map coordinates would round the area away, so measure from a vertex.
        let origin = self.points().next().unwrap_or_default();
        let twice =
            |(a, b): (&Vertex, &Vertex)| (a.position - origin).perp_dot(b.position - origin);
        self.edges().map(twice).sum::<f64>() / 2.0
    }

    /// Turns the ring round. Weights stay with their edges.
    pub fn reverse(&mut self) {
        self.vertices.reverse();
        let mut weights: Vec<f64> = self.vertices.iter().map(|vertex| vertex.weight).collect();
        if !weights.is_empty() {
            weights.rotate_left(1);
        }
        for (vertex, weight) in self.vertices.iter_mut().zip(weights) {
            vertex.weight = weight;
        }
    }
}

/// Rings filled even-odd. In a clean polygon the first is the outline and the rest are holes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygon {
    /// The outline, then the holes.
    pub rings: Vec<Ring>,
}

impl Polygon {
    /// The first ring's area less the others', which is the true area if the polygon is clean.
    pub fn area(&self) -> f64 {
        let mut areas = self.rings.iter().map(|ring| ring.signed_area().abs());
        areas.next().unwrap_or(0.0) - areas.sum::<f64>()
    }
}

/// The union of some polygons: the thing that gets offset.
///
/// Vertices are numbered through the whole shape in the order of [`Shape::vertices`], and an edge
/// has the number of the vertex that it leaves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    /// The parts.
    pub polygons: Vec<Polygon>,
}

impl From<Polygon> for Shape {
    fn from(polygon: Polygon) -> Self {
        Self::from_rings(polygon.rings)
    }
}

impl Shape {
    /// A shape of one level, unweighted ring.
    pub fn from_points<P: Into<DVec2>>(points: impl IntoIterator<Item = P>) -> Self {
        Self::from_rings([Ring::from_points(points)])
    }

    /// A shape of one polygon: the outline, then its holes.
    pub fn from_rings(rings: impl IntoIterator<Item = Ring>) -> Self {
        Self {
            polygons: vec![Polygon {
                rings: rings.into_iter().collect(),
            }],
        }
    }

    /// Open lines as needles, which thicken when the shape inflates.
    ///
    /// Each becomes a ring that runs out through its vertices and back, with the same weights.
    ///
    /// ```
    /// use skelbook_core::geometry::{Shape, Vertex};
    /// use skelbook_core::skeleton::Offsetter;
    ///
    /// let line = Shape::from_lines([vec![Vertex::new((0.0, 0.0)), Vertex::new((8.0, 0.0))]]);
    /// assert_eq!(Offsetter::new(line).offset(-1.0)?.area(), 10.0 * 2.0);
    /// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
    /// ```
    pub fn from_lines(lines: impl IntoIterator<Item = Vec<Vertex>>) -> Self {
        let needle = |line: Vec<Vertex>| {
            let out = line.iter().copied().take(line.len().max(2) - 1);
            let back = line.windows(2).rev().map(|edge| Vertex {
                weight: edge[0].weight,
                ..edge[1]
            });
            let vertices = out.chain(back).collect();
            Polygon {
                rings: vec![Ring { vertices }],
            }
        };
        Self {
            polygons: lines.into_iter().map(needle).collect(),
        }
    }

    /// Every ring of every polygon.
    pub fn rings(&self) -> impl Iterator<Item = &Ring> + Clone {
        self.polygons.iter().flat_map(|polygon| &polygon.rings)
    }

    /// Every ring of every polygon, for editing.
    pub fn rings_mut(&mut self) -> impl Iterator<Item = &mut Ring> {
        self.polygons
            .iter_mut()
            .flat_map(|polygon| &mut polygon.rings)
    }

    /// Every vertex, in the order that numbers them.
    pub fn vertices(&self) -> impl Iterator<Item = &Vertex> + Clone {
        self.rings().flat_map(|ring| &ring.vertices)
    }

    /// Every vertex, for editing.
    pub fn vertices_mut(&mut self) -> impl Iterator<Item = &mut Vertex> {
        self.rings_mut().flat_map(|ring| &mut ring.vertices)
    }

    /// The two ends of every edge, in the order that numbers them.
    pub fn edges(&self) -> impl Iterator<Item = (&Vertex, &Vertex)> + Clone {
        self.rings().flat_map(Ring::edges)
    }

    /// The number of vertices, which is also the number of edges.
    pub fn vertex_count(&self) -> usize {
        self.rings().map(|ring| ring.vertices.len()).sum()
    }

    /// The box around all vertices, or `None` if there are none.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.vertices().map(|vertex| vertex.position))
    }

    /// The sum of the polygons' areas, which is the true area if the shape is clean.
    pub fn area(&self) -> f64 {
        self.polygons
            .iter()
            .fold(0.0, |sum, polygon| sum + polygon.area())
    }
}
