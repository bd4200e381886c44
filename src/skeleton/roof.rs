//! The faces lifted into a roof.

use glam::{DVec2, DVec3};

use super::face_rings::Corner;
use super::{FaceId, Skeleton, SkeletonError};

/// A triangle mesh over a shape, z up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Roof {
    /// One for each node of the skeleton, in the same order.
    pub vertices: Vec<DVec3>,
    /// Anticlockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The face that each triangle belongs to.
    pub faces: Vec<FaceId>,
}

impl Skeleton {
    /// The roof that rises from the outline's heights, at `pitch_degrees` over edges of weight 1.
    ///
    /// A heavier edge has a flatter slope, and an edge of weight 0 an upright gable.
    pub fn roof(&self, pitch_degrees: f64) -> Result<Roof, SkeletonError> {
        if !(0.0..90.0).contains(&pitch_degrees) {
            let expected = "at least 0 and less than 90 degrees";
            return Err(SkeletonError::OutOfRange {
                name: "pitch",
                value: pitch_degrees,
                expected,
            });
        }
        if let Some(arc) = self.arcs.iter().find(|arc| arc.to.is_none()) {
            return Err(SkeletonError::OpenRoof {
                position: self.nodes[arc.from.index()].position,
            });
        }
        let slope = libm::tan(pitch_degrees.to_radians());
        let lifted = self
            .nodes
            .iter()
            .map(|node| node.position.extend(node.height + node.distance * slope));
        let mut roof = Roof {
            vertices: lifted.collect(),
            ..Roof::default()
        };
        for face in 0..self.faces.len() as u32 {
            self.triangulate_face(face, &mut roof.triangles);
            roof.faces.resize(roof.triangles.len(), FaceId(face));
        }
        Ok(roof)
    }

    /// Works in (along the edge, distance), where even a gable has area.
    fn triangulate_face(&self, face: u32, triangles: &mut Vec<[u32; 3]>) {
        let (start, along) = (
            self.faces[face as usize].start,
            self.faces[face as usize].along(),
        );
        let flat = |node: u32| {
            let node = &self.nodes[node as usize];
            DVec2::new(
                (node.position - start).dot(along),
                node.distance * self.source.tolerances.top_weight,
            )
        };
        let (mut nodes, mut holes) = (Vec::new(), Vec::new());
        for ring in self.face_corners(face, f64::INFINITY) {
            holes.extend((!nodes.is_empty()).then_some(nodes.len() as u32));
            nodes.extend(ring.into_iter().filter_map(|corner| match corner {
                Corner::Node(node) => Some(node),
                Corner::Cut(_) => None,
            }));
        }
        if let [a, b, c] = nodes[..] {
            return triangles.push([a, b, c]);
        }
        let mut corners: Vec<u32> = Vec::new();
        earcut::Earcut::new().earcut(
            nodes.iter().map(|&node| flat(node).to_array()),
            &holes,
            &mut corners,
        );
        triangles.extend(
            corners
                .chunks_exact(3)
                .map(|corner| [0, 1, 2].map(|i| nodes[corner[i] as usize])),
        );
    }
}
