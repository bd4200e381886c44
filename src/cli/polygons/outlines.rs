//! A skeleton's arcs and faces as plain geometry, in the coordinates of the output.

use glam::DVec2;
use skelbook_core::internal::{band_rings, front_at, is_offset_swept};

use super::batch::Job;
use crate::formats::feature::Path;
use crate::geometry::{Bounds, Ring, Shape, repair, validate};
use crate::skeleton::{Arc, FaceId, FaceKind, Side, Skeleton};
use crate::sketch::Result;

/// How far an endless skeleton is followed unless the user says, as a share of the shape's diagonal.
const HORIZON_SHARE: f64 = 0.25;

pub(super) struct Outlines<'a> {
    pub job: &'a Job<'a>,
    pub skeleton: &'a Skeleton,
    horizon: f64,
    has_core: bool,
}

/// A face, or the core that no face has reached.
pub(super) struct Region {
    pub kind: &'static str,
    /// The input edge that has swept it.
    pub edge: Option<u32>,
    pub shape: Shape,
}

pub(super) struct PlacedArc<'a> {
    pub arc: &'a Arc,
    pub ends: Path,
    pub distances: [f64; 2],
    /// The input edges on its left and right.
    pub edges: [u32; 2],
}

impl<'a> Outlines<'a> {
    /// The skeleton is cut off at `horizon`. One with arcs that never end is cut off in any case.
    pub fn new(job: &'a Job<'a>, side: Side, horizon: Option<f64>) -> Result<Self> {
        let skeleton = job.offsetter.skeleton(side)?;
        let diagonal = job.offsetter.shape().bounds().map_or(0.0, Bounds::diagonal);
        let has_core = side == Side::Inward && horizon.is_some();
        let horizon = horizon.unwrap_or(match side {
            Side::Outward => HORIZON_SHARE * diagonal,
            _ if skeleton.arcs().iter().all(|arc| arc.to.is_some()) => f64::INFINITY,
            Side::Inward => skeleton.max_distance().max(HORIZON_SHARE * diagonal),
        });
        let furthest = match horizon {
            f64::INFINITY => skeleton.max_distance(),
            _ => horizon.min(skeleton.reach()),
        };
        job.warn_of_overruns_within(skeleton, furthest);
        if !is_offset_swept(skeleton, furthest)? {
            job.warn("the faces do not add up to the offset, which strokes points, butt caps and bevelled lines");
        }
        Ok(Self {
            job,
            skeleton,
            horizon,
            has_core,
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

    /// Each face that has an area, as a level shape; then the core, if a horizon has left one.
    pub fn regions(&self) -> Result<Vec<Region>> {
        let mut regions = Vec::new();
        for (index, face) in self.skeleton.faces().iter().enumerate() {
            let rings = band_rings(self.skeleton, FaceId::from_index(index), self.horizon);
            let ring = |points: &Vec<glam::DVec3>| {
                Ring::from_points(points.iter().map(|at| self.job.place(at.truncate())))
            };
            if face.weight > 0.0 && !rings.is_empty() {
                regions.push(Region {
                    kind: match face.kind {
                        FaceKind::Edge => "face",
                        added => added.name(),
                    },
                    edge: Some(face.edge),
                    shape: unpinched(Shape::from_rings(rings.iter().map(ring))),
                });
            }
        }
        if self.has_core {
            let mut shape = self
                .job
                .placed(front_at(self.skeleton, self.horizon)?.shape);
            shape.vertices_mut().for_each(|vertex| vertex.height = 0.0);
            if !shape.polygons.is_empty() {
                regions.push(Region {
                    kind: "core",
                    edge: None,
                    shape,
                });
            }
        }
        Ok(regions)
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
