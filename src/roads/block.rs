use glam::DVec2;
use skelbook_core::internal::{SimpleRings, box_of, encloses};

use super::{HalfEdge, OwnWidth, RoadClass, StreetGraph, Widths};
use crate::geometry::{Bounds, Polygon, Ring, Shape, Vertex};

/// A face of a [`StreetGraph`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// The land as a valid polygon: dead ends are left out, and islands of roads are holes.
    pub polygon: Polygon,
    /// The walk round its border, then round each island or orphan in it, with the block on the
    /// left. A dead end is walked out and back.
    pub walks: Vec<Vec<BlockSide>>,
    /// The polygon's area.
    pub area: f64,
    /// The polygon's centre of gravity, which may lie outside it.
    pub centre: DVec2,
    /// The box around it.
    pub bounds: Bounds,
}

/// One straight side of a [`Block`]. It ends where the next side of its walk starts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlockSide {
    /// Where it starts.
    pub start: DVec2,
    /// The height there.
    pub height: f64,
    /// The half-edge that it is.
    pub half_edge: HalfEdge,
    /// The index of its road in the network.
    pub road: u32,
    /// That road's class.
    pub class: RoadClass,
    pub(crate) width: OwnWidth,
}

impl BlockSide {
    /// How far a block stands back from it.
    pub(crate) fn setback(&self, widths: &Widths) -> f64 {
        widths.with_own(self.class, self.width).setback()
    }

    /// Its start as a vertex of weight 1.
    pub fn vertex(&self) -> Vertex {
        Vertex {
            position: self.start,
            height: self.height,
            weight: 1.0,
        }
    }
}

impl Block {
    /// The sides of all its walks, in the order of the edges of [`Block::to_shape`].
    pub fn sides(&self) -> impl Iterator<Item = &BlockSide> + Clone {
        self.walks.iter().flatten()
    }

    /// Whether `point` is in its polygon.
    pub fn contains(&self, point: DVec2) -> bool {
        let edges = self.polygon.rings.iter().flat_map(Ring::edges);
        self.bounds.contains(point) && encloses(edges.map(|(a, b)| [a.position, b.position]), point)
    }

    /// Its walks as rings, with dead ends as spikes and each side's setback as its weight.
    pub fn to_shape(&self, widths: &Widths) -> Shape {
        let vertex = |side: &BlockSide| Vertex {
            weight: side.setback(widths),
            ..side.vertex()
        };
        Shape::from_rings(self.walks.iter().map(|walk| Ring {
            vertices: walk.iter().map(vertex).collect(),
        }))
    }
}

impl StreetGraph {
    /// Every bounded face.
    pub fn blocks(&self) -> Vec<Block> {
        let mut rings = self.simple_rings();
        (1..self.mesh.faces.len() as u32)
            .map(|face| self.block(face, &mut rings))
            .collect()
    }

    /// The [`Block::polygon`] of every bounded face, without the work of the rest.
    pub(crate) fn block_polygons(&self) -> impl Iterator<Item = Polygon> {
        let mut rings = self.simple_rings();
        (1..self.mesh.faces.len() as u32).map(move |face| Polygon {
            rings: self.rings(face, &mut rings),
        })
    }

    /// The land that the outer face surrounds, which is all the blocks together. Its area is the city's.
    pub fn outer_face(&self) -> Shape {
        let polygon = |mut ring: Ring| {
            ring.reverse();
            Polygon { rings: vec![ring] }
        };
        let rings = self.rings(0, &mut self.simple_rings());
        let polygons = rings.into_iter().map(polygon).collect();
        Shape { polygons }
    }

    fn simple_rings(&self) -> SimpleRings<'_> {
        SimpleRings::new(&self.mesh, &self.nodes, &self.edges)
    }

    #[inline]
    fn side(&self, half: u32) -> BlockSide {
        let half_edge = HalfEdge(half);
        let street = self.streets()[half_edge.street()];
        let start = self.point(street.ends[half as usize % 2]);
        BlockSide {
            start: start.truncate(),
            height: start.z,
            half_edge,
            road: street.road,
            class: street.class,
            width: street.width,
        }
    }

    fn rings(&self, face: u32, rings: &mut SimpleRings) -> Vec<Ring> {
        let vertex = |&half: &u32| {
            let start = self.edges.as_flattened()[half as usize] as usize;
            Vertex {
                height: self.heights[start],
                ..Vertex::new(self.nodes[start])
            }
        };
        let ring = |halves: &[u32]| Ring {
            vertices: halves.iter().map(vertex).collect(),
        };
        rings.of(face).map(ring).collect()
    }

    fn block(&self, face: u32, rings: &mut SimpleRings) -> Block {
        let walk = |&cycle: &u32| {
            let halves = self.mesh.cycles[cycle].iter();
            halves.map(|&half| self.side(half)).collect()
        };
        let walks: Vec<Vec<BlockSide>> = self.mesh.faces[face].iter().map(walk).collect();
        let rings = self.rings(face, rings);
        let polygon = Polygon { rings };
        // Measuring from a corner keeps the digits that map coordinates would cancel.
        let origin = walks[0][0].start;
        let mut bounds = box_of([origin; 2]);
        let (mut twice_area, mut moment) = (0.0, DVec2::ZERO);
        for (from, to) in polygon.rings.iter().flat_map(Ring::edges) {
            let (a, b) = (from.position - origin, to.position - origin);
            twice_area += a.perp_dot(b);
            moment += (a + b) * a.perp_dot(b);
            bounds = bounds.including(from.position);
        }
        let centre = origin + moment / (3.0 * twice_area);
        Block {
            polygon,
            walks,
            area: twice_area / 2.0,
            centre,
            bounds,
        }
    }
}
