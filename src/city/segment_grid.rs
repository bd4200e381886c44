//! Finds the segments near a segment, in a set that can grow.

use foldhash::HashMap;
use glam::DVec2;
use skelbook_core::internal::{segments_cross, share_along};

pub(super) type Segment = [DVec2; 2];

/// Segments, filed under each square of a grid that they pass.
pub(super) struct SegmentGrid {
    side: f64,
    segments: Vec<Segment>,
    squares: HashMap<[i64; 2], Vec<u32>>,
}

impl SegmentGrid {
    /// Squares are at least `side` wide, and wider if the segments are long, which bounds memory.
    pub fn new(side: f64, segments: Vec<Segment>) -> Self {
        let length: f64 = segments.iter().map(|[a, b]| a.distance(*b)).sum();
        let mut grid = Self {
            side: side.max(length / (4 * segments.len() + 1) as f64),
            segments: Vec::with_capacity(segments.len()),
            squares: HashMap::default(),
        };
        segments.into_iter().for_each(|segment| grid.add(segment));
        grid
    }

    pub fn add(&mut self, segment: Segment) {
        let index = self.segments.len() as u32;
        self.segments.push(segment);
        for square in squares_near(self.side, segment, 0.0) {
            let list = self.squares.entry(square).or_default();
            if list.last() != Some(&index) {
                list.push(index);
            }
        }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The index of every segment within `reach` of `segment`, with some repeats and others.
    pub fn near(&self, segment: Segment, reach: f64) -> impl Iterator<Item = usize> {
        squares_near(self.side, segment, reach)
            .filter_map(|square| self.squares.get(&square))
            .flatten()
            .map(|&index| index as usize)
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
        self.near([start, start + direction * most], 0.0)
            .filter_map(hit)
            .fold(most, f64::min)
    }
}

fn squares_near(side: f64, [a, b]: Segment, reach: f64) -> impl Iterator<Item = [i64; 2]> {
    let steps = (a.distance(b) / side) as usize + 1;
    (0..steps).flat_map(move |step| {
        let [from, to] = [step, step + 1].map(|step| a.lerp(b, step as f64 / steps as f64));
        let square = |point: DVec2| (point / side).floor().as_i64vec2();
        let (min, max) = (square(from.min(to) - reach), square(from.max(to) + reach));
        (min.x..=max.x).flat_map(move |x| (min.y..=max.y).map(move |y| [x, y]))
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
