//! The boundary of a face.

use glam::DVec3;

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

/// A corner of a face that may have been cut off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Corner {
    Node(NodeId),
    /// Where this path crosses the horizon.
    Cut(PathId),
}

impl Skeleton {
    /// The face's boundary as (x, y, distance), anticlockwise from its edge's start. Further rings are
    /// lobes that touch it at a point (anticlockwise) or, with weights, holes (clockwise).
    ///
    /// If the skeleton has arcs that never end, all its faces are cut off at distance `horizon`.
    pub fn face_rings(&self, face: FaceId, horizon: f64) -> Vec<Vec<DVec3>> {
        let horizon = if self.endless {
            horizon.max(0.0).min(self.reach())
        } else {
            f64::INFINITY
        };
        let point = |corner: Corner| match corner {
            Corner::Node(node) => {
                let node = &self.nodes[node];
                node.position.extend(node.distance)
            }
            Corner::Cut(path) => self.path_point(&self.paths[path], horizon).extend(horizon),
        };
        let rings = self.face_corners(face, horizon).into_iter();
        rings
            .map(|ring| ring.into_iter().map(point).collect())
            .collect()
    }

    pub(super) fn face_corners(&self, face: FaceId, horizon: f64) -> Vec<Vec<Corner>> {
        let base = self.bases[face].map(Corner::Node);
        let mut steps = self.face_steps(face, horizon);
        steps.push((base[0], base[1]));
        steps.retain(|step| step.0 != step.1);
        steps.sort_unstable();

        let mut used = vec![false; steps.len()];
        let mut rings = Vec::new();
        for start in std::iter::once(base[0]).chain(steps.iter().map(|step| step.0)) {
            let mut ring = Vec::new();
            let mut corner = start;
            while let Some(index) = (steps.partition_point(|step| step.0 < corner)..steps.len())
                .take_while(|&index| steps[index].0 == corner)
                .find(|&index| !used[index])
            {
                used[index] = true;
                ring.push(corner);
                corner = steps[index].1;
            }
            if ring.len() >= 3 {
                rings.push(ring);
            }
        }
        rings
    }

    /// The pieces of the boundary above the edge, each with the face on its left.
    fn face_steps(&self, face: FaceId, horizon: f64) -> Vec<(Corner, Corner)> {
        let index = self.face_index.get_or_init(|| self.index_faces());
        let mut steps = Vec::new();
        for id in items_of(&index.paths, face) {
            let path = &self.paths[id];
            let end = if path.died > horizon {
                Corner::Cut(id)
            } else {
                Corner::Node(path.to)
            };
            if path.born <= horizon {
                let start = Corner::Node(path.from);
                steps.extend((path.left == face).then_some((start, end)));
                steps.extend((path.right == face).then_some((end, start)));
            }
        }
        let spans = items_of(&index.spans, face).map(|span| &self.spans[span]);
        let cut = spans.filter(|span| span.since <= horizon && horizon < span.until);
        steps.extend(cut.map(|span| (Corner::Cut(span.head), Corner::Cut(span.tail))));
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
