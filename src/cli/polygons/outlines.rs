//! A skeleton's arcs and faces as plain geometry, in the coordinates of the output.

use glam::DVec2;

use super::batch::Job;
use crate::formats::feature::Path;
use crate::geometry::{Bounds, Ring, Shape, repair, validate};
use crate::skeleton::{Arc, Face, FaceId, Side, Skeleton};
use crate::sketch::Result;

/// How far an endless skeleton is followed unless the user says, as a share of the shape's diagonal.
const HORIZON_SHARE: f64 = 0.25;

pub(super) struct Outlines<'a> {
    pub job: &'a Job<'a>,
    pub skeleton: &'a Skeleton,
    horizon: f64,
}

pub(super) struct PlacedArc<'a> {
    pub arc: &'a Arc,
    pub ends: Path,
    pub distances: [f64; 2],
    /// The input edges on its left and right.
    pub edges: [u32; 2],
}

impl<'a> Outlines<'a> {
    /// A skeleton with arcs that never end is cut off at `horizon`.
    pub fn new(job: &'a Job<'a>, side: Side, horizon: Option<f64>) -> Result<Self> {
        let skeleton = job.offsetter.skeleton(side)?;
        let diagonal = job.offsetter.shape().bounds().map_or(0.0, Bounds::diagonal);
        let horizon = match side {
            _ if skeleton.arcs().iter().all(|arc| arc.to.is_some()) => f64::INFINITY,
            Side::Inward => {
                horizon.unwrap_or(skeleton.max_distance().max(HORIZON_SHARE * diagonal))
            }
            Side::Outward => horizon.unwrap_or(HORIZON_SHARE * diagonal),
        };
        Ok(Self {
            job,
            skeleton,
            horizon,
        })
    }

    /// The repaired shape.
    pub fn shape(&self) -> Result<Shape> {
        Ok(self.job.placed(self.job.offsetter.offset(0.0)?.shape))
    }

    pub fn arcs(&self) -> impl Iterator<Item = PlacedArc<'a>> {
        let begun = |arc: &&Arc| self.skeleton[arc.from].distance <= self.horizon;
        self.skeleton.arcs().iter().filter(begun).map(|arc| {
            let from = &self.skeleton[arc.from];
            let to = arc.to.map(|to| &self.skeleton[to]);
            let (position, height, distance) = match to {
                Some(to) if to.distance <= self.horizon => (to.position, to.height, to.distance),
                _ => {
                    let lived = self.horizon - from.distance;
                    let rise = to.map_or(0.0, |to| {
                        (to.height - from.height) / (to.distance - from.distance)
                    });
                    let position = from.position + arc.velocity * lived;
                    (position, from.height + rise * lived, self.horizon)
                }
            };
            PlacedArc {
                arc,
                ends: vec![
                    self.job.place_in_space(from.position, from.height),
                    self.job.place_in_space(position, height),
                ],
                distances: [from.distance, distance],
                edges: [arc.left, arc.right].map(|face| self.skeleton.faces()[face.index()].edge),
            }
        })
    }

    /// Each face that has an area, as a level shape.
    pub fn faces(&self) -> impl Iterator<Item = (&'a Face, Shape)> {
        let faces = self.skeleton.faces().iter().enumerate();
        let moving = faces.filter(|(_, face)| face.weight > 0.0);
        moving.filter_map(|(index, face)| {
            let rings = (self.skeleton).face_rings(FaceId::from_index(index), self.horizon);
            let ring = |points: &Vec<glam::DVec3>| {
                Ring::from_points(points.iter().map(|at| self.job.place(at.truncate())))
            };
            (!rings.is_empty())
                .then(|| (face, unpinched(Shape::from_rings(rings.iter().map(ring)))))
        })
    }

    /// The arcs in the plane, for drawing.
    pub fn strokes(&self) -> Vec<Vec<DVec2>> {
        let flat = |&end: &glam::DVec3| self.job.up().split(end).0;
        Vec::from_iter(self.arcs().map(|arc| arc.ends.iter().map(flat).collect()))
    }
}

/// Where vertices meet head on, or a fast edge rejoins itself, a face touches itself. Other
/// programs want that as separate polygons or as a hole.
fn unpinched(face: Shape) -> Shape {
    let repaired = validate(&face).err().and_then(|_| repair(&face).ok());
    repaired.map_or(face, |repaired| repaired.outline.to_shape().0)
}
