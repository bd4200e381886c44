//! How far each road stands back from its junctions.

use glam::DVec2;

use super::layout::{JunctionNode, RoadLayout};
use super::piece::turn;
use super::{MeshOptions, patch};
use crate::sort;

/// A patch reaches at least this many metres, so that each arm has a direction.
const LEAST: f64 = 0.05;
/// However acute a fork, it asks for no more than this many metres; then the ribbons merge.
const MOST_NEEDED: f64 = 48.0;
/// A patch cannot follow a ramp, so it stops growing where a road has climbed this many metres.
const RISE: f64 = 0.5;
/// Even so, it may take this many metres, which a square junction of wide roads needs.
const ON_RAMP: f64 = 8.0;
/// Setbacks grow by this many metres at a time, as a road that curves away soon needs no more.
const STEP: f64 = 2.0;
/// Metres beyond the point where two kerbs meet, which leaves room to round it.
const NOSE: f64 = 0.25;
/// A ribbon shorter than this many metres is left to the patches at its ends.
const SHORTEST_RIBBON: f64 = 1.0;

/// The setback that each of the node's ends would like.
pub(super) fn wanted(layout: &RoadLayout, node: &JunctionNode, options: &MeshOptions) -> Vec<f64> {
    let chain = |arm: usize| &layout.chains[node.ends[arm] / 2];
    let half_width = |arm: usize| options.half_width(chain(arm));
    let count = node.ends.len();
    let mut setbacks = vec![options.setback.max(LEAST); count];
    let level_run = |arm: usize| chain(arm).level_run(node.ends[arm] % 2, RISE);
    let most = (0..count).map(|arm| level_run(arm).clamp(ON_RAMP, MOST_NEEDED));
    let most: Vec<f64> = most.collect();
    let mut arms: Vec<(usize, DVec2)> = Vec::with_capacity(count);
    for _ in 0..(MOST_NEEDED / STEP) as usize {
        arms.clear();
        arms.extend((0..count).map(|arm| {
            // Half way at most, or a loop would come round to where it began.
            let (length, end) = (chain(arm).length(), node.ends[arm] % 2);
            let reach = setbacks[arm].min(length / 2.0);
            let mouth = chain(arm).point_at([reach, length - reach][end]);
            (arm, (mouth - node.centre).truncate().normalize_or(DVec2::X))
        }));
        sort::by_number(&mut arms, |arm| turn(DVec2::X, arm.1));
        let mut needs = vec![0.0_f64; count];
        for (at, &(right, from)) in arms.iter().enumerate() {
            let (left, to) = arms[(at + 1) % count];
            let need = needed(from, to, [right, left].map(half_width));
            needs[right] = needs[right].max(need[0]);
            needs[left] = needs[left].max(need[1]);
        }
        let mut settled = true;
        for ((setback, need), &most) in setbacks.iter_mut().zip(needs).zip(&most) {
            if need > *setback && *setback < most {
                (*setback, settled) = ((need + NOSE).min(*setback + STEP).min(most), false);
            }
        }
        if settled {
            break;
        }
    }
    setbacks
}

/// How far out the facing kerbs of two straight arms meet, along each. `to` is anticlockwise.
fn needed(from: DVec2, to: DVec2, [right, left]: [f64; 2]) -> [f64; 2] {
    let (sin, cos) = (from.perp_dot(to), from.dot(to));
    match () {
        () if sin == 0.0 && cos > 0.0 => [f64::INFINITY; 2],
        () if sin <= 0.0 => [0.0; 2],
        () if cos < patch::NEARLY_STRAIGHT => [right.max(left) * sin / (1.0 - cos); 2],
        () => [(left + right * cos) / sin, (right + left * cos) / sin],
    }
}

/// The distances along a chain between which it is a ribbon. They are equal if it is too short.
pub(super) fn ribbon_span(length: f64, [first, last]: [f64; 2]) -> [f64; 2] {
    if first + last == 0.0 || first + last + SHORTEST_RIBBON <= length {
        [first, length - last]
    } else {
        [length * (first / (first + last)); 2]
    }
}
