//! Rounding the reflex corners that would throw a centreline off.
//!
//! A mitred corner runs ahead of its edges, and would push the line towards the far bank. With its
//! tip rounded too finely to see, it spreads as a circle instead. The inner corner of a corridor's
//! bend keeps its mitre, since that meets the outer corner exactly where the corridor turns.

use std::f64::consts::PI;

use foldhash::HashMap;
use glam::DVec2;

use super::banks::Banks;
use crate::geometry::{Shape, Vertex, snap_tolerance};

/// No corner is left that turns by more than this, 40°, and so runs 6% ahead of its edges.
const WIDEST_TURN: f64 = PI / 4.5;

/// The radius of a rounded tip, in snap tolerances: enough for its edges to have directions.
const RADIUS_SNAPS: f64 = 1000.0;

/// A corridor is at most this many times as wide as the edges at its bend are long.
const WIDEST_CORRIDOR: f64 = 4.0;

/// The cosine of the angle, 5°, within which the two banks of a corridor are parallel.
const PARALLEL: f64 = 0.996;

/// A corner among more edges than this is rounded unseen, or the search could take quadratic time.
const MOST_BANKS: usize = 256;

/// `shape` must be valid, with its material on the left. Its weights become 1.
pub fn round_reflex_corners(shape: &mut Shape, banks: &Banks) {
    let radius = RADIUS_SNAPS * shape.bounds().map_or(0.0, snap_tolerance);
    let key = |point: DVec2| point.to_array().map(f64::to_bits);
    let mut visits: HashMap<_, u32> = HashMap::default();
    if shape.rings().nth(1).is_some() {
        visits.reserve(shape.vertex_count());
        for vertex in shape.vertices() {
            *visits.entry(key(vertex.position)).or_default() += 1;
        }
    }
    for ring in shape.rings_mut() {
        let given = std::mem::take(&mut ring.vertices);
        ring.vertices.reserve(2 * given.len());
        for (at, vertex) in given.iter().enumerate() {
            let before = given[(at + given.len() - 1) % given.len()].position;
            let after = given[(at + 1) % given.len()].position;
            let corner = vertex.position;
            // Rounding a corner that touches another ring would open a way between them.
            let is_alone = visits.get(&key(corner)).is_none_or(|&count| count == 1);
            let tip = is_alone
                .then(|| rounded_tip([before, corner, after], radius, banks))
                .flatten();
            let moved = |position| Vertex {
                position,
                height: vertex.height,
                weight: 1.0,
            };
            match tip {
                Some(tip) => ring.vertices.extend(tip.map(moved)),
                None => ring.vertices.push(moved(corner)),
            }
        }
    }
}

/// The points that replace `corner`, if it is to be rounded.
fn rounded_tip(
    [before, corner, after]: [DVec2; 3],
    radius: f64,
    banks: &Banks,
) -> Option<impl Iterator<Item = DVec2> + use<>> {
    if (corner - before).perp_dot(after - corner) >= 0.0 {
        return None;
    }
    let (arriving, first_length) = (corner - before).normalize_and_length();
    let (leaving, second_length) = (after - corner).normalize_and_length();
    let turn = libm::atan2(leaving.perp_dot(arriving), leaving.dot(arriving));
    if turn <= WIDEST_TURN {
        return None;
    }
    let setback = radius * libm::tan(turn / 2.0);
    let shorter = first_length.min(second_length);
    if setback > shorter / 4.0 {
        return None;
    }
    let has_bank = |way: f64, along: DVec2| {
        // Just off the edge, and clear of whatever lies straight across from the corner.
        let point = corner + along * way + along.perp() * radius;
        let ray = along.perp() * WIDEST_CORRIDOR * shorter;
        let landing = banks.landing(point, ray, MOST_BANKS);
        landing.is_some_and(|(_, bank)| -bank.dot(along) > PARALLEL)
    };
    if has_bank(-shorter / 4.0, arriving) && has_bank(shorter / 4.0, leaving) {
        return None;
    }
    let count = (turn / WIDEST_TURN).ceil();
    let step = turn / count;
    let centre = corner - arriving * setback - arriving.perp() * radius;
    let spoke = arriving.perp() * radius / libm::cos(step / 2.0);
    Some((0..count as u32).map(move |index| {
        let (sin, cos) = libm::sincos(-step * (f64::from(index) + 0.5));
        centre + spoke.rotate(DVec2::new(cos, sin))
    }))
}
