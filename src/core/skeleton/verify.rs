//! The certificate: a check, to within a tolerance, that the faces tile the swept region.
//!
//! Each face is cut into trapezoids, one for each span. If every face is closed and its spans cover
//! its arcs exactly once, the trapezoids add up to the region between the outline and the last
//! front, counted with sign. If none is inside out, they therefore tile it, with no gap or overlap.

use std::num::Wrapping;

use glam::DVec2;

use super::graph::Path;
use super::wavefront::PathId;
use super::{Face, FaceId, NodeId, Skeleton, SkeletonError};
use crate::geometry::ids::IdVec;

pub(super) type Soundness = Result<(), SkeletonError>;

pub(super) fn require(
    holds: bool,
    reason: &'static str,
    position: DVec2,
    distance: f64,
) -> Soundness {
    if holds {
        Ok(())
    } else {
        Err(SkeletonError::Unsound {
            reason,
            position,
            distance,
        })
    }
}

/// A face as a plane over (position from the centre, distance).
#[derive(Clone, Copy)]
struct Plane {
    normal: DVec2,
    weight: f64,
    level: f64,
    /// The sum of the steps round its boundary so far.
    circuit: Wrapping<u64>,
}

impl Plane {
    fn error(&self, position: DVec2, distance: f64) -> f64 {
        (position.dot(self.normal) - self.weight * distance - self.level).abs()
    }
}

/// All that the spans need of a path, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Track {
    start: DVec2,
    velocity: DVec2,
    born: f64,
    /// The time up to which spans have had this path as their tail, and as their head.
    covered: [f64; 2],
    faces: [FaceId; 2],
}

impl Track {
    fn at(&self, time: f64) -> DVec2 {
        self.start + self.velocity * (time - self.born)
    }
}

/// The difference of two nodes' hashes. Round a closed loop these add up to zero. Along an open
/// chain they leave the difference of its ends, which is not zero.
fn step(from: NodeId, to: NodeId) -> Wrapping<u64> {
    hash(to.index()) - hash(from.index())
}

fn hash(index: usize) -> Wrapping<u64> {
    let mixed = Wrapping(index as u64) * Wrapping(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32) * Wrapping(0xbf58_476d_1ce4_e5b9)
}

impl Skeleton {
    /// Checks that every node lies at weight × distance from the edges of its faces, and that the
    /// faces tile the swept region, to within [`Skeleton::tolerance`].
    ///
    /// [`Skeleton::build`] returns only skeletons that pass.
    pub fn verify(&self) -> Result<(), SkeletonError> {
        self.verify_faces()?;
        self.verify_spans()?;
        self.verify_last_front()
    }

    pub(super) fn allowance(&self, position: DVec2) -> f64 {
        self.tolerance() * self.source.tolerances.growth_at(position)
    }

    /// Both ends of each path lie on both its faces, and round each face every node is entered as
    /// often as it is left.
    fn verify_faces(&self) -> Soundness {
        let centre = self.source.tolerances.bounds.centre();
        let reach = self.reach();
        let plane = |(&Face { normal, weight, .. }, base): (&Face, &[NodeId; 2])| {
            let start = &self.nodes[base[0]];
            let level = (start.position - centre).dot(normal) - weight * start.distance;
            Plane {
                normal,
                weight,
                level,
                circuit: step(base[0], base[1]),
            }
        };
        let mut planes: IdVec<FaceId, Plane> = self
            .faces
            .iter()
            .zip(self.bases.iter())
            .map(plane)
            .collect();
        for path in self.paths.iter() {
            let from = &self.nodes[path.from];
            let (end, time) = match self.nodes.get(path.to) {
                Some(to) => (to.position, to.distance),
                None => (self.path_point(path, reach), reach),
            };
            let (left, right) = (planes[path.left], planes[path.right]);
            for (position, distance) in [(from.position, from.distance), (end, time)] {
                let errors = [
                    left.error(position - centre, distance),
                    right.error(position - centre, distance),
                ];
                let is_within = |allowance: f64| errors[0] <= allowance && errors[1] <= allowance;
                let holds = is_within(self.tolerance()) || is_within(self.allowance(position));
                require(holds, "a node is off its edge's line", position, distance)?;
            }
            require(path.born <= path.died, "an arc runs backwards", end, time)?;
            if path.born < path.died {
                let miss = (self.path_point(path, path.died.min(reach)) - end)
                    .abs()
                    .max_element();
                let holds = miss <= self.tolerance()
                    || miss <= self.allowance(end).max(self.allowance(from.position));
                require(holds, "a vertex leaves its arc", end, time)?;
            }
            planes[path.left].circuit += step(path.from, path.to);
            planes[path.right].circuit -= step(path.from, path.to);
        }
        let mut faces = self.faces.iter().zip(planes.iter());
        faces.try_for_each(|(face, plane)| {
            require(
                plane.circuit.0 == 0,
                "a face is not closed",
                face.start,
                0.0,
            )
        })
    }

    fn verify_spans(&self) -> Soundness {
        let track = |path: &Path| Track {
            start: self.nodes[path.from].position,
            velocity: path.velocity,
            born: path.born,
            covered: [path.born; 2],
            faces: [path.left, path.right],
        };
        let mut tracks: IdVec<PathId, Track> = self.paths.iter().map(track).collect();
        let directions: IdVec<FaceId, DVec2> = self.faces.iter().map(Face::along).collect();
        let reach = self.reach();
        for span in self.spans.iter() {
            let (tail, head) = (tracks[span.tail], tracks[span.head]);
            let follows_on = tail.covered[0] == span.since && head.covered[1] == span.since;
            require(
                follows_on && tail.faces[1] == head.faces[0],
                "the front is broken",
                tail.start,
                span.since,
            )?;
            tracks[span.tail].covered[0] = span.until;
            tracks[span.head].covered[1] = span.until;

            for time in [span.since, span.until.min(reach)] {
                let place = tail.at(time);
                let width = (head.at(time) - place).dot(directions[tail.faces[1]]);
                // An error in time moves a fast vertex further than a slow one.
                let haste = || {
                    self.source
                        .tolerances
                        .time_for((tail.velocity.abs() + head.velocity.abs()).max_element())
                };
                let holds = width >= -self.tolerance()
                    || width >= -self.allowance(place) * haste().max(1.0);
                require(holds, "an edge has turned round", place, time)?;
            }
        }
        self.paths
            .iter()
            .zip(tracks.iter())
            .try_for_each(|(path, track)| {
                require(
                    track.covered == [path.died; 2],
                    "the front is broken",
                    track.start,
                    path.born,
                )
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::generators;
    use crate::geometry::ids::Id;
    use crate::skeleton::{Options, Side};

    fn reason_after(damage: impl FnOnce(&mut Skeleton)) -> &'static str {
        let mut skeleton =
            Skeleton::build(&generators::star(12, 1), Side::Inward, &Options::default()).unwrap();
        damage(&mut skeleton);
        match skeleton.verify() {
            Err(SkeletonError::Unsound { reason, .. }) => reason,
            other => panic!("the damage went unnoticed: {other:?}"),
        }
    }

    #[test]
    fn each_kind_of_damage_is_named() {
        let off_line = "a node is off its edge's line";
        assert_eq!(
            reason_after(|skeleton| skeleton.nodes[NodeId::from_index(14)].position.x += 1e-3),
            off_line
        );
        assert_eq!(
            reason_after(|skeleton| skeleton.nodes[NodeId::from_index(14)].distance += 1e-3),
            off_line
        );
        assert_eq!(
            reason_after(|skeleton| skeleton.paths.extend_from_within(..1)),
            "a face is not closed"
        );
        assert_eq!(
            reason_after(|skeleton| _ = skeleton.spans.pop()),
            "the front is broken"
        );
        assert_eq!(
            reason_after(|skeleton| skeleton.paths[PathId::from_index(0)].velocity *= 2.0),
            "a vertex leaves its arc"
        );
        let turn_round = |skeleton: &mut Skeleton| {
            skeleton.faces[FaceId::from_index(0)].normal *= -1.0;
            skeleton.faces[FaceId::from_index(0)].weight *= -1.0;
        };
        assert_eq!(reason_after(turn_round), "an edge has turned round");
    }
}
