//! Reading the front at one moment off the spans.

use std::borrow::Borrow;

use glam::DVec2;

use super::wavefront::{PathId, fetch};
use super::{ArcId, Face, Side, Skeleton};
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::nesting::nesting_of;
use crate::geometry::{Bounds, Ring, Vertex};

/// An edge that is off its face's direction by more than this many radians is crooked.
const CROOKED: f64 = 1e-3;

/// Paths lie all over memory, so each is fetched this many vertices before it is needed.
pub const FETCHED_AHEAD: usize = 16;

/// One loop of the front, with the material on its left.
pub struct FrontRing {
    pub ring: Ring,
    /// The input edge behind each edge.
    pub edges: Vec<u32>,
    /// The arc of each vertex.
    pub arcs: Vec<Option<ArcId>>,
    /// Some edge is so short that rounding has visibly turned it.
    pub crooked: bool,
}

impl FrontRing {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            ring: Ring {
                vertices: Vec::with_capacity(count),
            },
            edges: Vec::with_capacity(count),
            arcs: Vec::with_capacity(count),
            crooked: false,
        }
    }

    /// Adds a vertex and the edge that leaves it. Returns the run of the edge that arrives there,
    /// unless that is no longer than `shortest` and so is left out.
    #[inline]
    pub fn push(
        &mut self,
        mut vertex: Vertex,
        edge: u32,
        arc: Option<ArcId>,
        shortest: f64,
    ) -> Option<DVec2> {
        let run = self.run_to(vertex.position, shortest);
        if run.is_none() {
            vertex.position = self.pop().unwrap_or(vertex).position;
        }
        self.ring.vertices.push(vertex);
        self.edges.push(edge);
        self.arcs.push(arc);
        run
    }

    /// The same for the edge back to the first vertex.
    pub fn close(&mut self, shortest: f64) -> Option<DVec2> {
        let start = self.ring.vertices.first()?.position;
        let run = self.run_to(start, shortest);
        while self.edges.len() > 1 && self.run_to(start, shortest).is_none() {
            self.pop();
        }
        run
    }

    #[inline]
    fn run_to(&self, position: DVec2, shortest: f64) -> Option<DVec2> {
        let run = position - self.ring.vertices.last()?.position;
        (run.abs().max_element() > shortest).then_some(run)
    }

    fn pop(&mut self) -> Option<Vertex> {
        self.edges.pop();
        self.arcs.pop();
        self.ring.vertices.pop()
    }
}

impl Borrow<Ring> for FrontRing {
    fn borrow(&self) -> &Ring {
        &self.ring
    }
}

/// A loop counts as at most this many times longer than it is wide. A needle-sharp mitre adds
/// length but no area, and would otherwise make a sound loop look thin.
const MOST_ELONGATION: f64 = 1e3;

/// Sorts loops into polygons, each an outline and then its holes, and leaves out loops thinner
/// than `thinnest`. Also returns the holes that lie in no outline.
pub fn into_polygons(
    mut loops: Vec<FrontRing>,
    thinnest: f64,
) -> (Vec<Vec<FrontRing>>, Vec<FrontRing>) {
    let mut areas = Vec::with_capacity(loops.len());
    loops.retain(|front| {
        let size = Bounds::around(front.ring.points()).map_or(DVec2::ZERO, Bounds::size);
        let length = size.max_element().min(MOST_ELONGATION * size.min_element());
        let area = front.ring.signed_area();
        let is_kept = area.abs() > thinnest * length;
        areas.extend(is_kept.then_some(area));
        is_kept
    });
    let holes: Vec<usize> = (0..loops.len())
        .filter(|&index| areas[index] < 0.0)
        .collect();
    if holes.is_empty() {
        return (
            loops.into_iter().map(|front| vec![front]).collect(),
            Vec::new(),
        );
    }

    let mut nested = nesting_of(&holes, &loops, &areas).into_iter();
    let mut polygons: Vec<Vec<FrontRing>> = loops.iter().map(|_| Vec::new()).collect();
    let mut strays = Vec::new();
    for (index, front) in loops.into_iter().enumerate() {
        if areas[index] > 0.0 {
            polygons[index].insert(0, front);
            continue;
        }
        match nested.next().and_then(|hole| hole.parent) {
            Some(parent) if areas[parent] > 0.0 => polygons[parent].push(front),
            _ => strays.push(front),
        }
    }
    polygons.retain(|rings| !rings.is_empty());
    (polygons, strays)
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
    pub(super) fn for_each_cycle(&self, time: f64, mut visit: impl FnMut(&[PathId])) {
        let started =
            &self.spans.as_slice()[..self.spans.partition_point(|span| span.since <= time)];
        let born = self.paths.partition_point(|path| path.born <= time);
        let mut next = IdVec::from(vec![PathId::NONE; born]);
        let mut starts = Vec::with_capacity(started.len().min(born));
        for span in started.iter().filter(|span| span.until > time) {
            let (from, to) = match self.side {
                Side::Inward => (span.tail, span.head),
                Side::Outward => (span.head, span.tail),
            };
            next[from] = to;
            starts.push(from);
        }

        let mut cycle = Vec::with_capacity(starts.len());
        for mut path in starts {
            cycle.clear();
            while next[path] != PathId::NONE {
                cycle.push(path);
                path = std::mem::replace(&mut next[path], PathId::NONE);
            }
            // Starting at the oldest vertex keeps the input's order for as long as it lives.
            let oldest = (0..cycle.len()).min_by_key(|&index| self.paths[cycle[index]].from);
            if let Some(oldest) = oldest {
                cycle.rotate_left(oldest);
                visit(&cycle);
            }
        }
    }

    fn front_ring(&self, cycle: &[PathId], time: f64, shortest: f64) -> FrontRing {
        let mut ring = FrontRing::with_capacity(cycle.len());
        let is_crooked = |run: DVec2, path: PathId| {
            let normal = self.face_after(path).normal * self.side.sign();
            run.dot(normal).abs() >= CROOKED * run.perp_dot(normal)
        };
        let mut latest = PathId::NONE;
        for (index, &id) in cycle.iter().enumerate() {
            if let Some(&later) = cycle.get(index + FETCHED_AHEAD) {
                fetch(&self.paths[later]);
            }
            let (path, face) = (&self.paths[id], self.face_after(id));
            let vertex = Vertex {
                position: self.path_point(path, time),
                height: self.path_height(path, time),
                weight: face.weight,
            };
            let arc = (path.arc != ArcId::NONE).then_some(path.arc);
            let run = ring.push(vertex, face.edge, arc, shortest);
            ring.crooked |= run.is_some_and(|run| is_crooked(run, latest));
            latest = id;
        }
        let run = ring.close(shortest);
        ring.crooked |= run.is_some_and(|run| is_crooked(run, latest));
        ring
    }

    /// The face whose edge leaves this path, going round the material anticlockwise.
    fn face_after(&self, path: PathId) -> &Face {
        let path = &self.paths[path];
        &self.faces[if self.side == Side::Inward {
            path.right
        } else {
            path.left
        }]
    }
}
