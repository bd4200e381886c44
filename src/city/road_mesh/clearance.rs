//! Raises a bridge that is too short to climb over what it crosses, and the roads that lead onto it.

use std::collections::{BTreeMap, BinaryHeap};

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, Groups, box_of, orient};

use crate::city::segment_grid::nearest_on;
use crate::roads::{LayeredGraph, Leg, Level};

/// The least metres from a road up to the deck over it.
pub(super) const HEADROOM: f64 = 4.5;

/// The slope from the ground, and from a higher bridge down to a lower.
pub(super) const RAMP: f64 = 0.2;

/// The slope beside a road that must stay down, where there is no room for a ramp.
const STEEPEST: f64 = 1.0;

/// Two roads overlap for about this many metres round their crossing, and on a slope come nearer there.
const SPREAD: f64 = 8.0;

/// Where a bridge passes over or under another road.
pub(super) struct Crossing {
    /// The bridge's leg, then the other.
    pub legs: [usize; 2],
    /// How far along each it is, from 0 to 1.
    shares: [f64; 2],
}

/// The nodes along a leg that has been cut into equal steps.
pub(super) struct Steps {
    pub ends: [u32; 2],
    /// The nodes between the ends are numbered from this on.
    pub first: u32,
    pub count: u32,
}

impl Steps {
    /// The ends of the step at this share of the way.
    fn around(&self, share: f64) -> [u32; 2] {
        let step = ((share * f64::from(self.count)) as u32).min(self.count - 1);
        [self.node(step), self.node(step + 1)]
    }

    /// The node that is so many steps along.
    pub fn node(&self, steps: u32) -> u32 {
        match steps {
            0 => self.ends[0],
            _ if steps == self.count => self.ends[1],
            _ => self.first + steps - 1,
        }
    }
}

/// Those of two bridges are there twice, once for each.
pub(super) fn crossings(graph: &LayeredGraph, index: &BoxIndex) -> Vec<Crossing> {
    let leaving = graph.leaving();
    let mut found = Vec::new();
    let legs = graph.legs.iter().zip(0..);
    for (leg, own) in legs.filter(|(leg, _)| leg.level == Level::Bridge) {
        for other in index.touching(box_of(graph.line(leg))) {
            let legs = [leg, &graph.legs[other]];
            // A road that stops at another, without a shared point, does not pass it.
            let stops = |side: usize, share: f64| {
                share.fract() == 0.0 && leaving[legs[side].ends[share as usize]].len() == 1
            };
            if let Some(shares) = meeting(graph, legs)
                && !stops(0, shares[0])
                && !stops(1, shares[1])
            {
                let legs = [own, other];
                found.push(Crossing { legs, shares });
            }
        }
    }
    found
}

/// How far along each of two legs they meet, unless that is at a node of both.
fn meeting(graph: &LayeredGraph, legs: [&Leg; 2]) -> Option<[f64; 2]> {
    if legs[0].ends.iter().any(|end| legs[1].ends.contains(end)) {
        return None;
    }
    let [first, second] = legs.map(|leg| graph.line(leg));
    let share = |own: [DVec2; 2], [a, b]: [DVec2; 2]| {
        let [from, to] = own.map(|end| orient(a, b, end));
        (from != to && from * to <= 0.0).then(|| from / (from - to))
    };
    Some([share(first, second)?, share(second, first)?])
}

/// Which legs are near enough to a crossing to be part of its ramp. `storey` is that of a leg.
pub(super) fn near_crossings(
    graph: &LayeredGraph,
    index: &BoxIndex,
    crossings: &[Crossing],
    storey: impl Fn(usize) -> u32,
) -> Vec<bool> {
    let mut is_near = vec![false; graph.legs.len()];
    for crossing in crossings {
        let [from, to] = graph.line(&graph.legs[crossing.legs[0]]);
        let place = from.lerp(to, crossing.shares[0]);
        let reach = HEADROOM * f64::from(storey(crossing.legs[0]) + 1) / RAMP;
        for leg in index.touching(box_of([place; 2]).grown(reach)) {
            is_near[leg] |= nearest_on(graph.line(&graph.legs[leg]), place).distance(place) < reach;
        }
    }
    is_near
}

/// Adds to `lifts` until each deck has its headroom, storey by storey from the ground. What has been
/// passed over stays down, even if it joins the bridge close by. `steps` are those of each leg as it
/// was before it was cut up, and `storeys` the storey of each. `bases` are the nodes' heights on a
/// terrain, if there is one.
pub(super) fn raise(
    graph: &LayeredGraph,
    crossings: &[Crossing],
    steps: &[Steps],
    storeys: &[u32],
    bases: &[f64],
    lifts: &mut [f64],
) {
    let mut by_lower_storey = BTreeMap::<u32, Vec<[[u32; 2]; 2]>>::new();
    for Crossing { legs, shares } in crossings {
        let [upper, lower] = legs.map(|leg| storeys[leg]);
        if upper > lower {
            let nodes = [0, 1].map(|side| steps[legs[side]].around(shares[side]));
            by_lower_storey.entry(lower).or_default().push(nodes);
        }
    }
    let mut ramps = Ramps {
        graph,
        leaving: graph.leaving(),
        ceilings: vec![f64::INFINITY; lifts.len()],
    };
    for crossings in by_lower_storey.values() {
        let held = crossings.iter().flat_map(|[_, lower]| lower);
        ramps.hold_down(held.map(|&node| (node, lifts[node as usize])).collect());
        let wanted = crossings.iter().flat_map(|&[upper, lower]| {
            let base = |node: u32| bases.get(node as usize).copied().unwrap_or(0.0);
            let slope = |[a, b]: [u32; 2]| {
                (base(a) - base(b)).abs() / graph.place(a).distance(graph.place(b)).max(1.0)
            };
            let allowance = SPREAD * (slope(upper) + slope(lower));
            upper.map(|node| {
                let over = |under: u32| lifts[under as usize] + (base(under) - base(node)).max(0.0);
                (
                    node,
                    over(lower[0]).max(over(lower[1])) + HEADROOM + allowance,
                )
            })
        });
        ramps.raise(wanted.collect(), lifts);
    }
}

struct Ramps<'a> {
    graph: &'a LayeredGraph,
    leaving: Groups,
    /// How high each node may be raised.
    ceilings: Vec<f64>,
}

impl Ramps<'_> {
    /// Keeps each node at its height, and its neighbours within the steepest slope of it.
    fn hold_down(&mut self, nodes: Vec<(u32, f64)>) {
        // No stack of bridges is higher, so a higher ceiling need not be known.
        const HIGHEST: f64 = 50.0;
        let ceilings = &mut self.ceilings;
        let negated = nodes.into_iter().map(|(node, height)| (node, -height));
        let take = |node: usize, depth: f64| {
            let is_lower = -depth < ceilings[node].min(HIGHEST);
            is_lower.then(|| ceilings[node] = -depth).map(|()| depth)
        };
        flood(self.graph, &self.leaving, negated, STEEPEST, take);
    }

    /// Brings each node up to its height, with a ramp down from it along every road.
    fn raise(&self, nodes: Vec<(u32, f64)>, lifts: &mut [f64]) {
        flood(self.graph, &self.leaving, nodes, RAMP, |node, height| {
            let height = height.min(self.ceilings[node]);
            let is_higher = height > lifts[node];
            is_higher.then(|| lifts[node] = height).map(|()| height)
        });
    }
}

/// Offers each node its value, and its neighbours less by `slope` for each metre, greatest first.
/// `take` gives the value that a node accepts, if that changes it.
fn flood(
    graph: &LayeredGraph,
    leaving: &Groups,
    sources: impl IntoIterator<Item = (u32, f64)>,
    slope: f64,
    mut take: impl FnMut(usize, f64) -> Option<f64>,
) {
    let entry = |(node, value): (u32, f64)| ((value * 1e6) as i64, node, value.to_bits());
    let mut queue: BinaryHeap<_> = sources.into_iter().map(entry).collect();
    while let Some((_, node, offer)) = queue.pop() {
        if let Some(value) = take(node as usize, f64::from_bits(offer)) {
            let onward = |&half: &u32| {
                let fall = slope * graph.length(graph.leg_of(half));
                entry((graph.origin(half ^ 1), value - fall))
            };
            queue.extend(leaving[node].iter().map(onward));
        }
    }
}
