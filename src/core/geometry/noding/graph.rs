//! The graph that noding works on, and how it is cut and welded.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use glam::{DVec2, DVec3};
use hashbrown::HashTable;

use crate::geometry::NONE;
use crate::geometry::predicates::share_along;

/// A point's list of edges grows no longer than this, as it is searched for each edge that is added.
const LONGEST_LIST: usize = 8;

/// A stretch of an input segment, running the same way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// The input segment.
    pub segment: u32,
    /// Twice the edge that it lies on, plus one if it runs against that edge.
    pub half: u32,
}

/// Segments as chains of shared edges.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Distinct points, in the order of the input; crossings come last.
    pub points: Vec<DVec2>,
    /// Distinct edges, in the order and direction of their first pieces.
    pub edges: Vec<[u32; 2]>,
    /// The pieces of each segment in turn. A segment that shrank to a point has none.
    pub pieces: Vec<Piece>,
    /// The point that each input point became, or [`NONE`] if no edge ends there.
    pub point_of: Vec<u32>,
}

/// An edge and a point that it must pass through.
pub(crate) type Split = (u32, u32);

impl Graph {
    /// Joins `segments`, which index `input`, where their ends are exactly equal.
    pub fn welded(input: &[DVec2], segments: &[[u32; 2]]) -> Self {
        let mut points = Vec::with_capacity(input.len());
        // The table holds indices, not points, which keeps it small enough for the cache.
        let mut known = HashTable::with_capacity(input.len());
        // Adding zero makes −0 and 0 one key.
        let hash = |point: DVec2| {
            FixedState::default().hash_one((point + 0.0).to_array().map(f64::to_bits))
        };
        let weld = |&point: &DVec2| {
            let at = |&index: &u32| -> DVec2 { points[index as usize] };
            let entry = known.entry(
                hash(point),
                |index| at(index) == point,
                |index| hash(at(index)),
            );
            let add = || {
                points.push(point);
                points.len() as u32 - 1
            };
            *entry.or_insert_with(add).get()
        };
        let point_of: Vec<u32> = input.iter().map(weld).collect();
        let mut table = EdgeTable::new(points.len(), segments.len());
        for (segment, ends) in segments.iter().enumerate() {
            table.add(segment as u32, ends.map(|end| point_of[end as usize]));
        }
        Self {
            points,
            edges: table.edges,
            pieces: table.pieces,
            point_of,
        }
    }

    /// The points that a half-edge runs from and to.
    #[inline]
    pub fn ends(&self, half: u32) -> [u32; 2] {
        let [a, b] = self.edges[half as usize / 2];
        if half & 1 == 0 { [a, b] } else { [b, a] }
    }

    /// The positions of `ends`.
    #[inline]
    pub fn positions(&self, [a, b]: [u32; 2]) -> [DVec2; 2] {
        [self.points[a as usize], self.points[b as usize]]
    }

    /// Makes edges pass through their `splits`, and replaces each point by its `target`.
    /// Returns whether each edge is new. `None` means that there would be over `max_pieces`.
    pub fn rewire(
        &mut self,
        mut splits: Vec<Split>,
        target: impl Fn(u32) -> u32,
        max_pieces: usize,
    ) -> Option<Vec<bool>> {
        splits.sort_unstable();
        splits.dedup();
        let mut first_split = vec![NONE; self.edges.len()];
        let mut start = 0;
        for run in splits.chunk_by_mut(|a, b| a.0 == b.0) {
            first_split[run[0].0 as usize] = start;
            start += run.len() as u32;
            self.sort_along_edge(run);
        }
        let mut table = EdgeTable::new(self.points.len(), self.pieces.len() + splits.len());
        let mut fresh = Vec::with_capacity(self.edges.len() + splits.len());
        let mut stops = Vec::new();
        for piece in &self.pieces {
            let edge = piece.half / 2;
            let ends = self.ends(piece.half);
            let own_splits = splits
                .get(first_split[edge as usize] as usize..)
                .unwrap_or_default();
            stops.clear();
            stops.extend(
                own_splits
                    .iter()
                    .take_while(|split| split.0 == edge)
                    .map(|split| target(split.1)),
            );
            if piece.half & 1 == 1 {
                stops.reverse();
            }
            let [mut from, last] = ends.map(&target);
            let changed = !stops.is_empty() || [from, last] != ends;
            for &to in stops.iter().chain([&last]) {
                table.add(piece.segment, [from, to]);
                // If an unchanged edge also lies here, it has been compared with all the others.
                fresh.resize(table.edges.len(), changed);
                from = to;
            }
            if table.pieces.len() > max_pieces {
                return None;
            }
        }
        self.edges = table.edges;
        self.pieces = table.pieces;
        self.point_of
            .iter_mut()
            .for_each(|point| *point = target(*point));
        Some(fresh)
    }

    fn sort_along_edge(&self, splits: &mut [Split]) {
        let [a, b] = self.positions(self.edges[splits[0].0 as usize]);
        let key = |split: &Split| {
            let point = self.points[split.1 as usize];
            // The coordinates settle the order of points too close for the projection to tell.
            let signed = point * (b - a).signum();
            [(point - a).dot(b - a), signed.x, signed.y]
        };
        splits.sort_by(|p, q| {
            key(p)
                .partial_cmp(&key(q))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
    }

    /// The height of each point: the mean over the `input` points at it and the segments through it.
    pub fn heights(&self, segments: &[[u32; 2]], input: impl Fn(usize) -> DVec3) -> Vec<f64> {
        let mut heights = vec![0.0; self.points.len()];
        let mut counts = vec![0u32; self.points.len()];
        // A running mean leaves equal heights exactly as they are.
        let mut add = |point: u32, height: f64| {
            let mean = &mut heights[point as usize];
            let count = &mut counts[point as usize];
            *count += 1;
            *mean += (height - *mean) / f64::from(*count);
        };
        for (index, &point) in self
            .point_of
            .iter()
            .enumerate()
            .filter(|(_, point)| **point != NONE)
        {
            add(point, input(index).z);
        }
        for piece in &self.pieces {
            let ([start, _], ends) = (self.ends(piece.half), segments[piece.segment as usize]);
            if start != self.point_of[ends[0] as usize] {
                let [a, b] = ends.map(|end| input(end as usize));
                let share = share_along(self.points[start as usize], [a.truncate(), b.truncate()]);
                add(start, a.z + (b.z - a.z) * share);
            }
        }
        heights
    }

    /// Removes each edge that is not marked in `stays`, and the points that this leaves unused.
    pub fn retain_edges(&mut self, stays: &[bool]) {
        let mut table = EdgeTable::new(self.points.len(), self.pieces.len());
        for piece in self
            .pieces
            .iter()
            .filter(|piece| stays[piece.half as usize / 2])
        {
            table.add(piece.segment, self.ends(piece.half));
        }
        self.edges = table.edges;
        self.pieces = table.pieces;
        self.drop_unused_points();
    }

    /// Removes the points where no edge ends.
    pub fn drop_unused_points(&mut self) {
        let mut new_index = vec![NONE; self.points.len()];
        for &end in self.edges.as_flattened() {
            new_index[end as usize] = 0;
        }
        let mut kept = 0;
        for (old, index) in new_index
            .iter_mut()
            .enumerate()
            .filter(|(_, index)| **index != NONE)
        {
            self.points[kept] = self.points[old];
            *index = kept as u32;
            kept += 1;
        }
        if kept < self.points.len() {
            self.points.truncate(kept);
            for point in self
                .edges
                .as_flattened_mut()
                .iter_mut()
                .chain(&mut self.point_of)
            {
                *point = new_index.get(*point as usize).copied().unwrap_or(NONE);
            }
        }
    }
}

/// Collects pieces, giving those with the same ends one edge.
struct EdgeTable {
    edges: Vec<[u32; 2]>,
    pieces: Vec<Piece>,
    /// For each point, the head of a linked list of the edges whose higher-numbered end it is.
    latest: Vec<u32>,
    earlier: Vec<u32>,
    /// The edges that found their list full, by their ends in order.
    overflow: Option<HashMap<[u32; 2], u32>>,
}

impl EdgeTable {
    fn new(points: usize, pieces: usize) -> Self {
        Self {
            edges: Vec::with_capacity(pieces),
            pieces: Vec::with_capacity(pieces),
            latest: vec![NONE; points],
            earlier: Vec::with_capacity(pieces),
            overflow: None,
        }
    }

    #[inline(always)]
    fn add(&mut self, segment: u32, [from, to]: [u32; 2]) {
        if from == to {
            return;
        }
        let edge = self.number(from.min(to), from.max(to));
        if edge as usize == self.edges.len() {
            self.edges.push([from, to]);
        }
        let half = 2 * edge + u32::from(self.edges[edge as usize][0] != from);
        self.pieces.push(Piece { segment, half });
    }

    /// The number of the edge between two points, which is the next one if it is new.
    #[inline(always)]
    fn number(&mut self, low: u32, high: u32) -> u32 {
        let latest = &mut self.latest[high as usize];
        let mut edge = *latest;
        for _ in 0..LONGEST_LIST {
            if edge == NONE {
                let new = self.earlier.len() as u32;
                self.earlier.push(std::mem::replace(latest, new));
                return new;
            }
            let [a, b] = self.edges[edge as usize];
            if a == low || b == low {
                return edge;
            }
            edge = self.earlier[edge as usize];
        }
        self.number_in_overflow([low, high])
    }

    #[cold]
    fn number_in_overflow(&mut self, ends: [u32; 2]) -> u32 {
        let overflow = self.overflow.get_or_insert_default();
        *overflow.entry(ends).or_insert_with(|| {
            self.earlier.push(NONE);
            self.earlier.len() as u32 - 1
        })
    }
}
