//! The faces lifted into a roof.

use glam::DVec3;

use super::face_rings::{Corner, FROM_OUTLINE};
use super::facets::{Facet, drop_passing_corners, link_rings};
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
        self.check_closed()?;
        let slope = libm::tan(pitch_degrees.to_radians());
        let lifted = self
            .nodes
            .iter()
            .map(|node| node.position.extend(node.height + node.distance * slope));
        let mut roof = Roof {
            vertices: lifted.collect(),
            ..Roof::default()
        };
        let places = self.node_places();
        let mut facets: Vec<Facet> = self.faces.ids().map(|face| self.facet(face)).collect();
        drop_passing_corners(&mut facets, &places);
        for (facet, face) in facets.into_iter().zip(self.faces.ids()) {
            roof.triangles.extend(self.cover(facet, &places)?);
            roof.faces.resize(roof.triangles.len(), face);
        }
        Ok(roof)
    }

    /// Fails if part of the region is never swept.
    pub(super) fn check_closed(&self) -> Result<(), SkeletonError> {
        match self.arcs.iter().find(|arc| arc.to.is_none()) {
            Some(arc) => Err(SkeletonError::OpenRoof {
                position: self.nodes[arc.from].position,
            }),
            None => Ok(()),
        }
    }

    /// Each node as (x, y, distance).
    pub(super) fn node_places(&self) -> Vec<DVec3> {
        let nodes = self.nodes.iter();
        nodes
            .map(|node| node.position.extend(node.distance))
            .collect()
    }

    fn facet(&self, face: FaceId) -> Facet {
        let number = |corner| match corner {
            Corner::Node(node) => node.index() as u32,
            _ => unreachable!("a closed face is whole"),
        };
        let steps = self.face_steps(face, [FROM_OUTLINE, f64::INFINITY]);
        let steps = steps.into_iter().map(|step| step.map(number)).collect();
        let first = self.bases[face][0].index() as u32;
        Facet {
            rings: link_rings(steps, Some(first)),
            face: Some(face),
        }
    }
}
