//! A ring of land measured along its length, and its street corners.

use std::ops::Range;

use glam::DVec2;
use skelbook_core::internal::NONE;

use super::cell::{CellVertex, ring_edges};
use crate::city::segment_grid::{Segment, nearest_on};

/// A corner is judged by the border this many metres each way, so that a step in the pavement is
/// none and a rounded corner is one.
const CORNER_REACH: f64 = 10.0;

/// Of corners closer than this many metres, only the sharpest counts.
const CORNER_SPACING: f64 = 7.0;

/// A corner turns by more than the angle of this cosine, 42°.
const CORNER_COSINE: f64 = 0.743;

/// Beside edges shorter than twice this many metres, a fence is square to the border's general run.
const SMOOTHING: f64 = 4.0;

pub(super) struct MeasuredRing<'a> {
    pub vertices: &'a [CellVertex],
    /// How far round each vertex is, and then the whole length.
    marks: Vec<f64>,
}

impl<'a> MeasuredRing<'a> {
    pub fn new(vertices: &'a [CellVertex]) -> Self {
        let mut marks = vec![0.0];
        for (vertex, next) in ring_edges(vertices) {
            marks.push(marks[marks.len() - 1] + vertex.at.distance(next));
        }
        Self { vertices, marks }
    }

    fn length(&self) -> f64 {
        self.marks[self.vertices.len()]
    }

    /// How far round a vertex is. Numbers past the last go round again.
    pub fn mark(&self, vertex: usize) -> f64 {
        self.marks[vertex % self.vertices.len()]
            + (vertex / self.vertices.len()) as f64 * self.length()
    }

    fn edge(&self, index: usize) -> Segment {
        [index, index + 1].map(|vertex| self.vertices[vertex % self.vertices.len()].at)
    }

    fn locate(&self, mark: f64) -> (DVec2, Segment) {
        let mark = mark.rem_euclid(self.length());
        let after = self.marks.partition_point(|&known| known <= mark);
        let index = after.clamp(1, self.vertices.len()) - 1;
        let [a, b] = self.edge(index);
        let along = (b - a).normalize_or_zero();
        (a + along * (mark - self.marks[index]), [a, b])
    }

    /// The point so far round, and the direction of a fence from it into the land.
    pub fn fence_at(&self, mark: f64) -> (DVec2, DVec2) {
        let (point, [a, b]) = self.locate(mark);
        let (along, length) = (b - a).normalize_and_length();
        let run = self.locate(mark + SMOOTHING).0 - self.locate(mark - SMOOTHING).0;
        let run = run.normalize_or(along);
        let is_smoothed = length < 2.0 * SMOOTHING && run.dot(along) > 0.2;
        (point, if is_smoothed { run } else { along }.perp())
    }

    /// A vertex, and the direction of a fence from it that is square to one of its two edges.
    pub fn fence_at_vertex(&self, vertex: usize, edge: usize) -> (DVec2, DVec2) {
        let [a, b] = self.edge(edge);
        (self.edge(vertex)[0], (b - a).normalize().perp())
    }

    /// The cosine and sine of the turn at a vertex. A positive sine is a convex corner.
    pub fn turn(&self, vertex: usize) -> DVec2 {
        let reach = CORNER_REACH.min(self.length() / 8.0);
        let (here, mark) = (self.edge(vertex)[0], self.mark(vertex));
        let before = (here - self.locate(mark - reach).0).normalize_or_zero();
        let after = (self.locate(mark + reach).0 - here).normalize_or_zero();
        DVec2::new(before.dot(after), before.perp_dot(after))
    }

    /// The vertices, in order, where the border turns a corner or a frontage starts or stops.
    pub fn corners(&self) -> Vec<usize> {
        let count = self.vertices.len();
        let cosines: Vec<f64> = (0..count).map(|vertex| self.turn(vertex).x).collect();
        let is_sharpest = |vertex: usize| {
            let here = vertex + count;
            let is_near =
                |&other: &usize| (self.mark(other) - self.mark(here)).abs() < CORNER_SPACING;
            let before = (vertex + 1..here).rev().take_while(is_near);
            let mut rivals = before.chain((here + 1..here + count).take_while(is_near));
            rivals.all(|other| (cosines[vertex], vertex) < (cosines[other % count], other % count))
        };
        let is_built = |vertex: usize| self.vertices[vertex % count].road != NONE;
        let is_corner = |&vertex: &usize| {
            is_built(vertex) != is_built(vertex + count - 1)
                || (cosines[vertex] < CORNER_COSINE && is_sharpest(vertex))
        };
        (0..count).filter(is_corner).collect()
    }

    /// The point of these edges that is nearest to `point`, and how far round it is.
    pub fn foot(&self, edges: Range<usize>, point: DVec2) -> Option<(DVec2, f64)> {
        let on = |index: usize| {
            let foot = nearest_on(self.edge(index), point);
            (foot, self.mark(index) + foot.distance(self.edge(index)[0]))
        };
        let gap = |foot: &(DVec2, f64)| foot.0.distance_squared(point);
        edges.map(on).min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }
}
