//! Finds the segments near a segment, in a set that can grow.

use glam::DVec2;
use skelbook_core::internal::{HashGrid, box_of, precedes, segments_cross, share_along};

use crate::geometry::Bounds;

pub(super) type Segment = [DVec2; 2];

/// Segments, filed under each square of a grid that they pass.
pub(super) struct SegmentGrid {
    side: f64,
    segments: Vec<Segment>,
    squares: HashGrid<u32>,
}

impl SegmentGrid {
    /// Squares are at least `side` wide, and wider if the segments are long, which bounds memory.
    pub fn new(side: f64, segments: Vec<Segment>) -> Self {
        let length: f64 = segments.iter().map(|[a, b]| a.distance(*b)).sum();
        let side = side.max(length / (4 * segments.len() + 1) as f64);
        let mut grid = Self {
            side,
            segments: Vec::with_capacity(segments.len()),
            squares: HashGrid::new(side),
        };
        segments.into_iter().for_each(|segment| grid.add(segment));
        grid
    }

    pub fn add(&mut self, segment: Segment) {
        let index = self.segments.len() as u32;
        self.segments.push(segment);
        for bounds in boxes_along(segment, self.side) {
            self.squares.insert(bounds, index);
        }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The index of every segment within `reach` of `segment`, with some repeats and others.
    pub fn near(&self, segment: Segment, reach: f64) -> impl Iterator<Item = usize> {
        boxes_along(segment, self.side)
            .flat_map(move |bounds| self.squares.near(bounds.grown(reach)))
            .map(|index| index as usize)
    }

    /// How far from `start` a ray first meets a segment, between `least` and `most`; else `most`.
    pub fn cast(&self, start: DVec2, direction: DVec2, least: f64, most: f64) -> f64 {
        // A ray through a shared end must not slip between the two segments.
        const OVERLAP: f64 = 1e-9;
        let hit = |index: usize| {
            let [a, b] = self.segments[index];
            let slant = direction.perp_dot(b - a);
            let share = (a - start).perp_dot(direction) / slant;
            let distance = (a - start).perp_dot(b - a) / slant;
            ((-OVERLAP..=1.0 + OVERLAP).contains(&share) && distance > least).then_some(distance)
        };
        let near = self.near([start, start + direction * most], 0.0);
        near.filter_map(hit).fold(most, f64::min)
    }
}

/// Boxes no wider than `side` that cover a segment. One box round a long, slanting segment would
/// touch far more squares than the segment does.
fn boxes_along([a, b]: Segment, side: f64) -> impl Iterator<Item = Bounds> {
    let steps = (a.distance(b) / side) as usize + 1;
    let point = move |step: usize| a.lerp(b, step as f64 / steps as f64);
    (0..steps).map(move |step| box_of([point(step), point(step + 1)]))
}

/// Points from the start of a segment up to its end, evenly and at most `step` apart. They are
/// the same to the last bit from either end.
pub(super) fn steps([from, to]: Segment, step: f64) -> impl Iterator<Item = DVec2> {
    let count = ((from.distance(to) / step).ceil() as usize).max(1);
    let between = move |a: DVec2, b: DVec2, at: usize| a + (b - a) * (at as f64 / count as f64);
    (0..count).map(move |at| match at == 0 || precedes(from, to) {
        true => between(from, to, at),
        false => between(to, from, count - at),
    })
}

/// The point of `segment` that is nearest to `point`.
pub(super) fn nearest_on(segment: Segment, point: DVec2) -> DVec2 {
    segment[0].lerp(segment[1], share_along(point, segment))
}

/// Whether two segments come closer than `distance`.
pub(super) fn within(first: Segment, second: Segment, distance: f64) -> bool {
    let reaches = |ends: Segment, other| {
        (ends.iter()).any(|&end| nearest_on(other, end).distance_squared(end) < distance * distance)
    };
    reaches(first, second) || reaches(second, first) || segments_cross(first, second)
}
