//! Gives bridges their height, which road files do not record.
//!
//! Each is put a storey above what it crosses. It climbs within its own length as far as it can, and
//! where that leaves too little headroom, [`clearance`] raises the roads that lead onto it.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use skelbook_core::internal::{Groups, segments_cross};

use super::clearance::{self, Crossing, RAMP, Steps};
use crate::city::terrain::Terrain;
use crate::roads::{LayeredGraph, Leg, Level, Network};

/// Metres from one deck to the next.
const STOREY: f64 = 5.5;
/// The height in metres of a bridge that crosses no road.
const LOW_DECK: f64 = 1.0;
/// Metres between the points that carry the slope.
const STEP: f64 = 6.0;
/// No leg is cut into more steps, however long.
const MAX_STEPS: f64 = 256.0;

/// Raises the bridges' nodes, adding some, and says how far each node went up. With `ramps`
/// every crossing gets its headroom, and a road that is raised for that becomes part of its bridge.
///
/// On a `terrain` the nodes' own heights are taken from them, and given as the second list.
pub(super) fn lift(
    graph: &mut LayeredGraph,
    network: &Network,
    ramps: bool,
    terrain: Option<&Terrain>,
) -> [Vec<f64>; 2] {
    let take_bases = |graph: &mut LayeredGraph| match terrain {
        Some(_) => Vec::from_iter(
            graph
                .nodes
                .iter_mut()
                .map(|node| std::mem::take(&mut node.z)),
        ),
        None => Vec::new(),
    };
    if graph.legs.iter().all(|leg| leg.level == Level::Ground) {
        return [vec![0.0; graph.nodes.len()], take_bases(graph)];
    }
    let index = graph.span_index();
    let mut crossings = clearance::crossings(graph, &index);
    if !ramps {
        let lines = |crossing: &Crossing| crossing.legs.map(|leg| graph.line(&graph.legs[leg]));
        crossings.retain(|crossing| segments_cross(lines(crossing)[0], lines(crossing)[1]));
    }
    let layer = |road: u32| match ramps {
        true => network.roads[road as usize].layer,
        false => 0,
    };
    let storeys = storeys(graph, &crossings, layer);
    let storey = |leg: &Leg| storeys.get(&leg.road).copied().unwrap_or(0);
    let of_legs: Vec<u32> = graph.legs.iter().map(storey).collect();
    if !ramps {
        crossings.clear();
    }
    let may_rise = clearance::near_crossings(graph, &index, &crossings, |leg| of_legs[leg]);
    if terrain.is_some() {
        tauten(graph);
    }
    let steps = subdivide(graph, &may_rise);
    if let Some(terrain) = terrain {
        let on_bridges = steps
            .iter()
            .zip(&graph.legs)
            .filter(|(_, leg)| leg.level == Level::Bridge);
        for node in on_bridges.flat_map(|(cut, _)| (1..cut.count).map(|step| cut.node(step))) {
            let node = &mut graph.nodes[node as usize];
            node.z = node.z.max(terrain.height(node.truncate()));
        }
    }
    let bases = take_bases(graph);
    let mut lifts = own_climb(graph, storey);
    clearance::raise(graph, &crossings, &steps, &of_legs, &bases, &mut lifts);
    (graph.nodes.iter_mut().zip(&lifts)).for_each(|(node, lift)| node.z += lift);
    for leg in &mut graph.legs {
        if leg.ends.iter().any(|&end| lifts[end as usize] > 0.0) {
            leg.level = Level::Bridge;
        }
    }
    [lifts, bases]
}

/// Pulls each bridge straight between its ends, so that it spans a valley. It sinks into no hill.
fn tauten(graph: &mut LayeredGraph) {
    /// Each node overshoots the line of its neighbours, which settles a long bridge far sooner.
    const OVERSHOOT: f64 = 1.8;
    const ROUNDS: usize = 300;
    let leaving = graph.leaving();
    let is_aloft = |&node: &u32| {
        let halves = &leaving[node];
        halves.len() > 1 && (halves.iter()).all(|&half| graph.leg_of(half).level == Level::Bridge)
    };
    let aloft = (0..graph.nodes.len() as u32).filter(is_aloft);
    let aloft = Vec::from_iter(aloft.map(|node| (node, graph.nodes[node as usize].z)));
    for &(node, ground) in (0..ROUNDS).flat_map(|_| &aloft) {
        let pull = |&half: &u32| {
            let height = graph.nodes[graph.origin(half ^ 1) as usize].z;
            glam::DVec2::new(height, 1.0) / graph.length(graph.leg_of(half))
        };
        let sum: glam::DVec2 = leaving[node].iter().map(pull).sum();
        let height = &mut graph.nodes[node as usize].z;
        *height = ground.max(*height + OVERSHOOT * (sum.x / sum.y - *height));
    }
}

/// How high each node gets if the roads on the ground stay there.
fn own_climb(graph: &LayeredGraph, storey: impl Fn(&Leg) -> u32) -> Vec<f64> {
    let mut decks = vec![0.0_f64; graph.nodes.len()];
    let mut ceilings = vec![f64::INFINITY; graph.nodes.len()];
    for leg in &graph.legs {
        for node in leg.ends.map(|end| end as usize) {
            match leg.level {
                Level::Ground => ceilings[node] = 0.0,
                _ => decks[node] = decks[node].min(-LOW_DECK.max(STOREY * f64::from(storey(leg)))),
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
    lifts.map(|(deck, ceiling)| ceiling.min(-deck)).collect()
}

/// For each bridge that crosses a road, the lowest storey that is above those of lower layers that
/// it crosses, and that those of its own layer leave free.
fn storeys(
    graph: &LayeredGraph,
    crossings: &[Crossing],
    layer: impl Fn(u32) -> i8,
) -> BTreeMap<u32, u32> {
    let mut crossed = BTreeMap::<(i8, u32), BTreeSet<u32>>::new();
    for crossing in crossings {
        let [road, other] = crossing.legs.map(|leg| graph.legs[leg].road);
        let others = crossed.entry((layer(road), road)).or_default();
        others.insert(other);
    }
    let mut storeys = BTreeMap::new();
    for ((own_layer, road), others) in crossed {
        let below = others.iter().filter(|&&other| layer(other) < own_layer);
        let top = below.filter_map(|other| storeys.get(other)).max();
        let floor = top.map_or(1, |top| top + 1);
        let taken = Vec::from_iter(others.iter().filter_map(|other| storeys.get(other)));
        let free = (floor..).find(|storey| !taken.contains(&storey));
        storeys.insert(road, free.unwrap_or(floor));
    }
    storeys
}

/// Cuts up the bridges, and the legs on the ground that `may_rise`.
fn subdivide(graph: &mut LayeredGraph, may_rise: &[bool]) -> Vec<Steps> {
    let mut all = Vec::with_capacity(may_rise.len());
    for (at, &may_rise) in may_rise.iter().enumerate() {
        let leg = graph.legs[at];
        let wanted = (graph.length(&leg) / STEP).ceil();
        let steps = match leg.level {
            Level::Ground if may_rise => wanted.clamp(1.0, MAX_STEPS) as u32,
            Level::Ground => 1,
            _ => wanted.clamp(2.0, MAX_STEPS) as u32,
        };
        let cut = Steps {
            ends: leg.ends,
            first: graph.nodes.len() as u32,
            count: steps,
        };
        let [from, to] = leg.ends.map(|end| graph.nodes[end as usize]);
        graph.legs[at].ends[1] = cut.node(1);
        for step in 1..steps {
            let ends = [cut.node(step), cut.node(step + 1)];
            let share = f64::from(step) / f64::from(steps);
            graph.nodes.push(from.lerp(to, share));
            graph.legs.push(Leg { ends, ..leg });
        }
        all.push(cut);
    }
    all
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
