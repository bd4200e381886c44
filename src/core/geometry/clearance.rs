//! A quick proof that rings are simple and apart. It may fail for rings that are, and never
//! succeeds for rings that are not.

use std::borrow::Borrow;

use glam::DVec2;

use super::box_tree::{RoughBox, for_meeting_boxes};
use super::nesting::for_rings_round;
use super::noding::untouched_gap;
use super::predicates::is_anticlockwise;
use super::{Bounds, Ring, snap_tolerance};

/// A result need only be valid, so its gaps may be this share of those that a repair closes. That
/// still dwarfs the rounding in these tests.
const RESULT_GAP_SHARE: f64 = 1.0 / 32.0;

/// Whether no edges cross or touch, and no vertex is so near another edge that a repair would join them.
pub fn are_clear(rings: &[impl Borrow<Ring>]) -> bool {
    keep_gap(rings, |repaired| repaired)
}

/// Whether the rings are simple and over `least_gap` apart, and wind once round what they fill and
/// round nothing else.
pub fn are_valid(rings: &[impl Borrow<Ring>], least_gap: f64) -> bool {
    keep_gap(rings, |repaired| least_gap.max(RESULT_GAP_SHARE * repaired))
        && !filled_on_left(rings).contains(&false)
}

/// Whether all edges stay apart by what `gap` makes of the widest gap that a repair closes.
fn keep_gap(rings: &[impl Borrow<Ring>], gap: impl Fn(f64) -> f64) -> bool {
    let rings = rings.iter().map(|ring| &ring.borrow().vertices);
    let Some(bounds) = Bounds::around(rings.clone().flatten().map(|vertex| vertex.position)) else {
        return rings.len() == 0;
    };
    let gap = gap(untouched_gap(snap_tolerance(bounds)));
    let mut lines: Vec<[DVec2; 2]> = Vec::with_capacity(rings.clone().map(Vec::len).sum());
    for vertices in rings {
        let [first, .., before, last] = vertices[..] else {
            return false;
        };
        // The search below leaves out edges that follow each other, even in different rings.
        let closing = [last.position, first.position];
        let mut is_clear = (lines.last()).is_none_or(|&line| are_apart(line, closing, gap));
        let mut line = [before.position, last.position];
        lines.extend(vertices.iter().map(|vertex| {
            is_clear &= is_open_corner([line[0], line[1], vertex.position], gap);
            line = [line[1], vertex.position];
            line
        }));
        if !is_clear {
            return false;
        }
    }
    let rough_box = |line: &[DVec2; 2]| RoughBox::around(line.map(|end| end - bounds.min), gap);
    let compare = |first: usize, second: usize| {
        // If two different vertices pass for one here, the edges that leave them still touch.
        let closes_ring = lines[first][0] == lines[second][1];
        (closes_ring || are_apart(lines[first], lines[second], gap)).then_some(())
    };
    for_meeting_boxes(lines.iter().map(rough_box), compare).is_some()
}

/// Whether the edge that leaves the corner is longer than `gap`, and does not fold back to within it.
#[inline]
fn is_open_corner([before, corner, after]: [DVec2; 3], gap: f64) -> bool {
    let (back, ahead) = (before - corner, after - corner);
    let longest = back.abs().max(ahead.abs()).element_sum();
    let is_wide = (back.dot(ahead) < 0.0) | (back.perp_dot(ahead).abs() > gap * longest);
    is_wide & (ahead.abs().max_element() > gap)
}

/// Whether one edge lies wholly to one side of the other, or beyond its end, by more than `gap`.
#[inline]
fn are_apart(first: [DVec2; 2], second: [DVec2; 2], gap: f64) -> bool {
    let is_off = |[start, end]: [DVec2; 2], other: [DVec2; 2]| {
        let run = end - start;
        let margin = gap * run.abs().element_sum();
        let is_outside = |[a, b]: [f64; 2], width: f64| {
            ((a < -margin) & (b < -margin)) | ((a > width + margin) & (b > width + margin))
        };
        let other = other.map(|point| point - start);
        is_outside(other.map(|point| run.perp_dot(point)), 0.0)
            | is_outside(other.map(|point| run.dot(point)), run.length_squared())
    };
    is_off(first, second) || is_off(second, first)
}

/// Whether each of some rings that [`are_clear`] has the material on its left, if filled even-odd.
pub fn filled_on_left(rings: &[impl Borrow<Ring>]) -> Vec<bool> {
    let corners = || rings.iter().map(|ring| &ring.borrow().vertices);
    let mut on_left: Vec<bool> = corners()
        .map(|corners| is_anticlockwise(corners.len(), |at| corners[at].position))
        .collect();
    if rings.len() > 1 {
        let probes: Vec<DVec2> = corners().map(|corners| corners[0].position).collect();
        for_rings_round(rings, &probes, |inner, outer| {
            on_left[inner] ^= inner != outer
        });
    }
    on_left
}
