//! Splits each edge at the vertices that lie on it.
//!
//! Where one piece has been cut by another, its corners lie along the other's side. That is tight on
//! the flat, but would open once the corners are raised onto a terrain and the side stays straight.

use foldhash::HashSet;
use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, box_of};

use super::RoadPart;
use super::overlap::SAME_LEVEL;
use super::piece::TOLERANCE;
use crate::geometry::Bounds;
use crate::parallel::{self, LARGE_BATCH};

/// A vertex within this many metres of an edge is on it, and of another vertex is that one.
const REACH: f64 = 20.0 * TOLERANCE;

/// Triangles look for vertices this many at a time.
const RUN: usize = 8;

/// How far along an edge `point` is, if it is on it between its ends.
#[inline]
fn share_on([from, to]: [DVec3; 2], point: DVec3) -> Option<f64> {
    let (run, way) = ((to - from).truncate(), (point - from).truncate());
    let (across, square) = (run.perp_dot(way), run.length_squared());
    if across * across >= REACH * REACH * square {
        return None;
    }
    let (share, margin) = (run.dot(way) / square, REACH / square.sqrt());
    let is_level = (from.z + (to.z - from.z) * share - point.z).abs() < SAME_LEVEL;
    (margin < share && share < 1.0 - margin && is_level).then_some(share)
}

/// The first side of a triangle that `point` is on, with the opposite corner last, and how far along.
#[inline]
fn side_with(part: &RoadPart, [a, b, c]: [u32; 3], point: DVec3) -> Option<([u32; 3], f64)> {
    let on = |from: u32, to: u32, opposite: u32| {
        let ends = [part.positions[from as usize], part.positions[to as usize]];
        Some(([from, to, opposite], share_on(ends, point)?))
    };
    (on(a, b, c).or_else(|| on(b, c, a))).or_else(|| on(c, a, b))
}

pub(super) fn weld(parts: &mut [RoadPart]) {
    let mut seen = HashSet::default();
    let is_new = |at: &DVec3| seen.insert([at.x.to_bits(), at.y.to_bits(), at.z.to_bits()]);
    let points = parts.iter().flat_map(|part| &part.positions).copied();
    let points = Vec::from_iter(points.filter(is_new));
    drop(seen);
    let index = BoxIndex::new(points.iter().map(|point| box_of([point.truncate(); 2])));
    for part in parts {
        // Each triangle's number, with a point on one of its sides.
        let find = |(first, run): (usize, &[[u32; 3]])| {
            let corners = run
                .as_flattened()
                .iter()
                .map(|&at| part.positions[at as usize].truncate());
            let window = Bounds::around(corners)
                .expect("no run is empty")
                .grown(REACH);
            let mut found = Vec::new();
            for point in index.touching(window).map(|at| points[at]) {
                let has_it =
                    |&(_, &triangle): &(usize, _)| side_with(part, triangle, point).is_some();
                found.extend((first..).zip(run).filter(has_it).map(|(at, _)| (at, point)));
            }
            found.sort_by_key(|&(at, _)| at);
            found
        };
        let runs = part.runs(RUN);
        let runs = runs.scan(0, |next, run| {
            Some((std::mem::replace(next, *next + run.len()), run))
        });
        let found = Vec::from_iter(parallel::map_in_batches(LARGE_BATCH, runs, find).flatten());
        for own in found.chunk_by(|a, b| a.0 == b.0) {
            let mut pieces = vec![own[0].0];
            own.iter()
                .for_each(|&(_, point)| split(part, &mut pieces, point));
        }
    }
}

/// Cuts in two the one of `pieces` that has `point` on a side.
fn split(part: &mut RoadPart, pieces: &mut Vec<usize>, point: DVec3) {
    let found = |&at: &usize| Some((at, side_with(part, part.triangles[at], point)?));
    let Some((at, ([from, to, opposite], share))) = pieces.iter().find_map(found) else {
        return;
    };
    let [a, b] = [from, to].map(|end| end as usize);
    let (new, height) = (
        part.positions.len() as u32,
        part.positions[a].lerp(part.positions[b], share).z,
    );
    part.positions.push(point.with_z(height));
    part.uvs.push(DVec2::lerp(part.uvs[a], part.uvs[b], share));
    pieces.push(part.triangles.len());
    part.triangles[at] = [from, new, opposite];
    part.triangles.push([new, to, opposite]);
    part.roads.push(part.roads[at]);
}
