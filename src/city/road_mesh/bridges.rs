//! Gives bridges their height, which road files do not record.
//!
//! Each is put a storey above what it crosses. Ground roads stay where they are, so a bridge does
//! all its climbing itself, and a short one gets less than a storey.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use skelbook_core::internal::{Groups, box_of, segments_cross};

use crate::roads::{LayeredGraph, Leg, Level};

/// Metres from one deck to the next.
const STOREY: f64 = 5.5;
/// The height in metres of a bridge that crosses no road.
const LOW_DECK: f64 = 1.0;
/// The slope from the ground, and from a higher bridge down to a lower.
const RAMP: f64 = 0.2;
/// Metres between the points that carry the slope.
const STEP: f64 = 6.0;
/// No leg is cut into more steps, however long.
const MAX_STEPS: f64 = 256.0;

/// Raises the bridges' nodes, adding some, and says how far each node went up.
pub(super) fn lift(graph: &mut LayeredGraph) -> Vec<f64> {
    if graph.legs.iter().all(|leg| leg.level == Level::Ground) {
        return vec![0.0; graph.nodes.len()];
    }
    let storeys = storeys(graph);
    subdivide(graph);
    let mut decks = vec![0.0_f64; graph.nodes.len()];
    let mut ceilings = vec![f64::INFINITY; graph.nodes.len()];
    for leg in &graph.legs {
        for node in leg.ends.map(|end| end as usize) {
            match leg.level {
                Level::Ground => ceilings[node] = 0.0,
                _ => {
                    let storey = storeys.get(&leg.road).copied().unwrap_or(0);
                    decks[node] = decks[node].min(-LOW_DECK.max(STOREY * f64::from(storey)));
                }
            }
        }
    }
    let leaving = graph.leaving();
    for (node, halves) in leaving.iter().enumerate() {
        // A bridge that just stops comes down, rather than hang in the air.
        if halves.len() == 1 {
            ceilings[node] = 0.0;
        }
    }
    // Decks are negated, so that spreading the least raises their neighbours.
    spread(graph, &leaving, &mut decks);
    spread(graph, &leaving, &mut ceilings);
    let lifts = decks.into_iter().zip(ceilings);
    let lifts: Vec<f64> = lifts.map(|(deck, ceiling)| ceiling.min(-deck)).collect();
    (graph.nodes.iter_mut().zip(&lifts)).for_each(|(node, lift)| node.z += lift);
    lifts
}

/// For each bridge that crosses a road, the lowest storey that those it crosses leave free.
fn storeys(graph: &LayeredGraph) -> BTreeMap<u32, u32> {
    let index = graph.span_index();
    let mut crossed = BTreeMap::<u32, BTreeSet<u32>>::new();
    for leg in graph.legs.iter().filter(|leg| leg.level == Level::Bridge) {
        let line = graph.line(leg);
        let near = index.touching(box_of(line)).map(|at| &graph.legs[at]);
        for other in near.filter(|other| segments_cross(line, graph.line(other))) {
            crossed.entry(leg.road).or_default().insert(other.road);
        }
    }
    let mut storeys = BTreeMap::new();
    for (road, others) in crossed {
        let is_free = |storey: &u32| {
            others
                .iter()
                .all(|other| storeys.get(other) != Some(storey))
        };
        storeys.insert(road, (1..).find(is_free).unwrap_or(1));
    }
    storeys
}

fn subdivide(graph: &mut LayeredGraph) {
    for at in 0..graph.legs.len() {
        let leg = graph.legs[at];
        if leg.level == Level::Ground {
            continue;
        }
        let steps = (graph.length(&leg) / STEP).ceil().clamp(2.0, MAX_STEPS) as u32;
        let [from, to] = leg.ends.map(|end| graph.nodes[end as usize]);
        let first = graph.nodes.len() as u32;
        graph.legs[at].ends[1] = first;
        for step in 1..steps {
            let (node, share) = (first + step - 1, f64::from(step) / f64::from(steps));
            let next = if step + 1 == steps {
                leg.ends[1]
            } else {
                node + 1
            };
            graph.nodes.push(from.lerp(to, share));
            graph.legs.push(Leg {
                ends: [node, next],
                ..leg
            });
        }
    }
}

/// Lowers `values` until they change along no bridge faster than a ramp.
fn spread(graph: &LayeredGraph, leaving: &Groups, values: &mut [f64]) {
    let on_bridge = |half: &&u32| graph.leg_of(**half).level == Level::Bridge;
    // Lowest first, to the millimetre; a node that is lowered again is queued again.
    let entry = |value: f64, node: u32| ((value * -1e3) as i64, node);
    let mut queue: BinaryHeap<_> = (0..values.len() as u32)
        .filter(|&node| leaving[node].iter().any(|half| on_bridge(&half)))
        .map(|node| entry(values[node as usize], node))
        .collect();
    while let Some((_, node)) = queue.pop() {
        for &half in leaving[node].iter().filter(on_bridge) {
            let next = graph.origin(half ^ 1);
            let value = values[node as usize] + RAMP * graph.length(graph.leg_of(half));
            if value < values[next as usize] {
                values[next as usize] = value;
                queue.push(entry(value, next));
            }
        }
    }
}
