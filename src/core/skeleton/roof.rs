//! The faces lifted into a roof.

use glam::{DVec2, DVec3};

use super::face_rings::Corner;

use super::{Face, FaceId, NodeId, Skeleton, SkeletonError};
use crate::geometry::{OutlinePoint, Ring, Shape, Vertex, triangulate};

/// A triangle mesh over a shape, z up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Roof {
    /// One for each node of the skeleton, in the same order, and rarely a few more.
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
                position: self.nodes[arc.from].position,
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
        for face in self.faces.ids() {
            let Face { start, .. } = self.faces[face];
            let unsound = SkeletonError::Unsound {
                reason: "a face cannot be cut into triangles",
                position: start,
                distance: 0.0,
            };
            self.add_face(face, &mut roof).ok_or(unsound)?;
            roof.faces.resize(roof.triangles.len(), face);
        }
        Ok(roof)
    }

    /// `None` if the face cannot be cut into triangles.
    fn add_face(&self, face: FaceId, roof: &mut Roof) -> Option<()> {
        let node_of = |corner: &Corner| match *corner {
            Corner::Node(node) => Some(node),
            Corner::Cut(_) => None,
        };
        let rings = self.face_corners(face, f64::INFINITY);
        let nodes: Vec<u32> = rings
            .iter()
            .flatten()
            .filter_map(node_of)
            .map(|node| node.index() as u32)
            .collect();
        if let [a, b, c] = nodes[..] {
            roof.triangles.push([a, b, c]);
            return Some(());
        }

        // Seen from above, a gable has no area. So the face is cut up in coordinates of its own: the way
        // along its edge, and the distance.
        let base = self.nodes[self.bases[face][0]];
        let face = self.faces[face];
        let stretch = self.source.tolerances.top_weight;
        let flatten = |id: NodeId| {
            let node = &self.nodes[id];
            let position = DVec2::new(
                (node.position - base.position).dot(face.along()),
                (node.distance - base.distance) * stretch,
            );
            Vertex {
                height: roof.vertices[id.index()].z,
                ..Vertex::new(position)
            }
        };
        let ring = |corners: &Vec<Corner>| Ring {
            vertices: corners.iter().filter_map(node_of).map(flatten).collect(),
        };
        // A face can touch itself, and along a ridge cross itself by a rounding error.
        let filled = triangulate(&Shape::from_rings(rings.iter().map(ring))).ok()?;
        let vertex = |point: &OutlinePoint| match point.vertex {
            Some(vertex) => nodes[vertex as usize],
            None => {
                let ahead = face.normal * face.weight * point.position.y / stretch;
                roof.vertices.push(
                    (base.position + face.along() * point.position.x + ahead).extend(point.height),
                );
                roof.vertices.len() as u32 - 1
            }
        };
        let vertices: Vec<u32> = filled.points.iter().map(vertex).collect();
        let triangles = filled.triangles.into_iter();
        roof.triangles
            .extend(triangles.map(|triangle| triangle.map(|point| vertices[point as usize])));
        Some(())
    }
}
