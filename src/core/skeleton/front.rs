//! Reading the front at one moment off the spans.

use super::wavefront::NONE;
use super::{ArcId, Side, Skeleton};
use crate::geometry::{Ring, Vertex};

/// An edge that is off its face's direction by more than this many radians is crooked.
const CROOKED: f64 = 1e-3;

/// One loop of the front, with the material on its left.
#[derive(Default)]
pub struct FrontRing {
    pub ring: Ring,
    /// For each vertex, the input edge behind the edge that leaves it, and its own arc.
    pub sources: Vec<(u32, Option<ArcId>)>,
    /// Some edge is so short that rounding has visibly turned it.
    pub crooked: bool,
}

impl Skeleton {
    /// The loops at `time`, just after any events then, less edges no longer than `shortest`.
    pub(super) fn front_rings(&self, time: f64, shortest: f64) -> Vec<FrontRing> {
        let mut rings = Vec::new();
        self.for_each_cycle(time, |cycle| {
            rings.push(self.front_ring(cycle, time, shortest))
        });
        rings.retain(|front| front.ring.vertices.len() >= 3);
        rings
    }

    /// Visits the paths round each loop at `time`.
    pub(super) fn for_each_cycle(&self, time: f64, mut visit: impl FnMut(&[u32])) {
        let started = &self.spans[..self.spans.partition_point(|span| span.since <= time)];
        let born = self.paths.partition_point(|path| path.born <= time);
        let mut next = vec![NONE; born];
        let mut starts = Vec::new();
        for span in started.iter().filter(|span| span.until > time) {
            let (from, to) = match self.side {
                Side::Inward => (span.tail, span.head),
                Side::Outward => (span.head, span.tail),
            };
            next[from as usize] = to;
            starts.push(from);
        }

        let mut cycle = Vec::with_capacity(starts.len());
        for mut path in starts {
            cycle.clear();
            while next[path as usize] != NONE {
                cycle.push(path);
                path = std::mem::replace(&mut next[path as usize], NONE);
            }
            // Starting at the oldest vertex keeps the input's order for as long as it lives.
            let oldest =
                (0..cycle.len()).min_by_key(|&index| self.paths[cycle[index] as usize].from);
            if let Some(oldest) = oldest {
                cycle.rotate_left(oldest);
                visit(&cycle);
            }
        }
    }

    fn front_ring(&self, cycle: &[u32], time: f64, shortest: f64) -> FrontRing {
        let mut vertices: Vec<Vertex> = Vec::with_capacity(cycle.len());
        let mut sources = Vec::with_capacity(cycle.len());
        let is_short =
            |a: &Vertex, b: &Vertex| (a.position - b.position).abs().max_element() <= shortest;
        let mut normals = Vec::with_capacity(cycle.len());
        for &path in cycle {
            let path = &self.paths[path as usize];
            let face = &self.faces[if self.side == Side::Inward {
                path.right
            } else {
                path.left
            } as usize];
            let (position, height) = (self.path_point(path, time), self.path_height(path, time));
            let mut vertex = Vertex {
                position,
                height,
                weight: face.weight,
            };
            if let Some(last) = vertices.pop_if(|last| is_short(last, &vertex)) {
                vertex.position = last.position;
                sources.pop();
                normals.pop();
            }
            vertices.push(vertex);
            normals.push(face.normal * self.side.sign());
            sources.push((face.edge, (path.arc != NONE).then_some(ArcId(path.arc))));
        }
        while vertices.len() > 1 && is_short(&vertices[0], &vertices[vertices.len() - 1]) {
            vertices.pop();
            sources.pop();
        }
        let ring = Ring { vertices };
        let crooked = ring.edges().zip(normals).any(|((a, b), normal)| {
            let run = b.position - a.position;
            run.dot(normal).abs() >= CROOKED * run.perp_dot(normal)
        });
        FrontRing {
            ring,
            sources,
            crooked,
        }
    }
}
