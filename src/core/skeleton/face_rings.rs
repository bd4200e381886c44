//! The boundary of a face.

use glam::DVec3;

use super::facets::link_rings;
use super::wavefront::{PathId, SpanId};
use super::{FaceId, NodeId, Skeleton};

/// For each face, the paths beside it and the spans that sweep it, as sorted (face, item) pairs.
#[derive(Clone, Debug)]
pub struct FaceIndex {
    paths: Vec<(FaceId, PathId)>,
    spans: Vec<(FaceId, SpanId)>,
}

fn items_of<T: Copy>(pairs: &[(FaceId, T)], face: FaceId) -> impl Iterator<Item = T> {
    let first = pairs.partition_point(|pair| pair.0 < face);
    pairs[first..]
        .iter()
        .take_while(move |pair| pair.0 == face)
        .map(|pair| pair.1)
}

/// A corner of a face, or of its part between two distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Corner {
    Node(NodeId),
    /// Where this path crosses the greater distance.
    Top(PathId),
    /// Where it crosses the lesser.
    Bottom(PathId),
}

/// The lesser distance that leaves a face its own edge.
pub const FROM_OUTLINE: f64 = f64::NEG_INFINITY;

/// Like [`Skeleton::face_rings`], but cut off at `horizon` whether or not the skeleton ends.
pub fn band_rings(skeleton: &Skeleton, face: FaceId, horizon: f64) -> Vec<Vec<DVec3>> {
    let horizon = horizon.max(0.0).min(skeleton.reach());
    let point = |corner: Corner| match corner {
        Corner::Node(node) => skeleton[node].position.extend(skeleton[node].distance),
        Corner::Top(path) | Corner::Bottom(path) => {
            let position = skeleton.path_point(&skeleton.paths[path], horizon);
            position.extend(horizon)
        }
    };
    let steps = skeleton.face_steps(face, [FROM_OUTLINE, horizon]);
    let first = Corner::Node(skeleton.bases[face][0]);
    let rings = link_rings(steps, Some(first)).into_iter();
    rings
        .map(|ring| ring.into_iter().map(point).collect())
        .collect()
}

impl Skeleton {
    /// The face's boundary as (x, y, distance), anticlockwise from its edge's start. Further rings are
    /// lobes that touch it at a point (anticlockwise) or, with weights, holes (clockwise).
    ///
    /// If the skeleton has arcs that never end, all its faces are cut off at distance `horizon`.
    pub fn face_rings(&self, face: FaceId, horizon: f64) -> Vec<Vec<DVec3>> {
        let horizon = if self.endless { horizon } else { f64::INFINITY };
        band_rings(self, face, horizon)
    }

    /// The pieces of the boundary of what the face sweeps after `low` and up to `high`. Each has the
    /// face on its left.
    pub(super) fn face_steps(&self, face: FaceId, [low, high]: [f64; 2]) -> Vec<[Corner; 2]> {
        let index = self.face_index.get_or_init(|| self.index_faces());
        let mut steps = Vec::new();
        if low == FROM_OUTLINE {
            steps.push(self.bases[face].map(Corner::Node));
        }
        for id in items_of(&index.paths, face) {
            let path = &self.paths[id];
            if path.born > high || path.died <= low {
                continue;
            }
            let start = if path.born <= low {
                Corner::Bottom(id)
            } else {
                Corner::Node(path.from)
            };
            let end = if path.died > high {
                Corner::Top(id)
            } else {
                Corner::Node(path.to)
            };
            steps.extend((path.left == face).then_some([start, end]));
            steps.extend((path.right == face).then_some([end, start]));
        }
        for span in items_of(&index.spans, face).map(|span| &self.spans[span]) {
            let lasts = span.since..span.until;
            if lasts.contains(&high) {
                steps.push([span.head, span.tail].map(Corner::Top));
            }
            if lasts.contains(&low) {
                steps.push([span.tail, span.head].map(Corner::Bottom));
            }
        }
        steps
    }

    fn index_faces(&self) -> FaceIndex {
        let beside = self
            .paths
            .ids()
            .zip(self.paths.iter())
            .flat_map(|(id, path)| [(path.left, id), (path.right, id)]);
        let sweeping = self
            .spans
            .ids()
            .zip(self.spans.iter())
            .map(|(id, span)| (self.paths[span.tail].right, id));
        let mut index = FaceIndex {
            paths: beside.collect(),
            spans: sweeping.collect(),
        };
        index.paths.sort_unstable();
        index.paths.dedup();
        index.spans.sort_unstable();
        index
    }
}
