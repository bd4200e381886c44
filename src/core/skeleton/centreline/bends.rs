//! Finding the reflex corners that a centreline should not round.
//!
//! A mitred corner runs ahead of its edges, and would push the line towards the far bank. So most
//! are rounded. The inner corner of a corridor's bend keeps its mitre, since that meets the outer
//! corner exactly where the corridor turns.

use glam::DVec2;

use super::ARC_TOLERANCE;
use super::banks::{Banks, material_on_left};
use crate::geometry::Outline;

/// A corridor is at most this many times as wide as the edges at its bend are long. It is a little
/// over 4, which people draw.
const WIDEST_CORRIDOR: f64 = 4.15;

/// The far bank is looked for from this share of the shorter edge away from the corner. From a
/// quarter, the ray would often graze another corner.
const LOOKOUT_SHARE: f64 = 0.237;

/// The cosine of the angle, 5°, within which the two banks of a corridor are parallel.
const PARALLEL: f64 = 0.996;

/// A corner among more edges than this is rounded unseen, or the search could take quadratic time.
const MOST_BANKS: usize = 256;

/// For each point of the outline, whether it is the inner corner of a corridor's bend.
pub fn inner_corners(outline: &Outline, banks: &Banks) -> Vec<bool> {
    let at = |point: u32| outline.points[point as usize].position;
    let edges = || outline.edges.iter().map(material_on_left);
    let mut next = vec![0; outline.points.len()];
    for [from, to] in edges() {
        next[from as usize] = to;
    }
    let mut is_inner = vec![false; outline.points.len()];
    for [before, corner] in edges() {
        let points = [before, corner, next[corner as usize]].map(at);
        is_inner[corner as usize] = is_bend(points, banks);
    }
    is_inner
}

fn is_bend([before, corner, after]: [DVec2; 3], banks: &Banks) -> bool {
    if (corner - before).perp_dot(after - corner) >= 0.0 {
        return false;
    }
    let (arriving, first_length) = (corner - before).normalize_and_length();
    let (leaving, second_length) = (after - corner).normalize_and_length();
    let shorter = first_length.min(second_length);
    let has_bank = |way: f64, along: DVec2| {
        let ray = along.perp() * WIDEST_CORRIDOR * shorter;
        let landing = banks.landing(corner + along * way, ray, MOST_BANKS);
        landing.is_some_and(|(_, bank)| -bank.dot(along) > PARALLEL)
    };
    // A blunt corner is mitred in any case.
    let mitre_speed = 2.0 / (arriving + leaving).length();
    mitre_speed > 1.0 + ARC_TOLERANCE
        && has_bank(-LOOKOUT_SHARE * shorter, arriving)
        && has_bank(LOOKOUT_SHARE * shorter, leaving)
}
