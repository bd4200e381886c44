use glam::{DVec2, DVec3};
use skelbook_core::internal::BoxIndex;

use super::bridges;
use super::spans::even_out;
use crate::city::terrain::Terrain;
use crate::geometry::Bounds;
use crate::roads::{
    LayeredGraph, Level, Levels, Network, NetworkError, OwnWidth, RoadClass, Widths,
};

/// Roads of one class and width from junction to junction. Chain `c` has the ends `2c` and `2c + 1`.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub points: Vec<DVec3>,
    /// The distance in plan to each point.
    pub along: Vec<f64>,
    /// How far each point is above the ground.
    pub lifts: Vec<f64>,
    /// On a terrain, the points are as if on the flat, and this is how far each is to be raised.
    pub bases: Vec<f64>,
    /// The road of each segment, and whether it is on the ground.
    pub roads: Vec<(u32, bool)>,
    pub class: RoadClass,
    pub width: OwnWidth,
    /// The node at each end, unless it is a dead end.
    pub nodes: [Option<usize>; 2],
}

impl Chain {
    pub fn length(&self) -> f64 {
        self.along[self.along.len() - 1]
    }

    /// The segment at `distance` from the start.
    pub fn segment_at(&self, distance: f64) -> usize {
        (self.along.partition_point(|&along| along <= distance)).clamp(1, self.roads.len()) - 1
    }

    /// How far from the first (0) or last (1) end it keeps within `rise` of that end's lift.
    pub fn level_run(&self, end: usize, rise: f64) -> f64 {
        let last = self.roads.len();
        let point = |step: usize| [step, last - step][end];
        let climbs = |&step: &usize| (self.lifts[point(step)] - self.lifts[point(0)]).abs() > rise;
        let run = |step: usize| (self.along[point(step - 1)] - self.along[point(0)]).abs();
        (1..=last).find(climbs).map_or(f64::INFINITY, run)
    }

    /// The direction of a segment in plan.
    pub fn heading(&self, segment: usize) -> DVec2 {
        let run = self.points[segment + 1] - self.points[segment];
        run.truncate().normalize_or(DVec2::X)
    }

    pub fn point_at(&self, distance: f64) -> DVec3 {
        let at = self.segment_at(distance);
        let share = (distance - self.along[at]) / (self.along[at + 1] - self.along[at]);
        self.points[at] + (self.points[at + 1] - self.points[at]) * share
    }
}

/// A junction and the chains' ends at it.
#[derive(Clone, Debug)]
pub(super) struct JunctionNode {
    pub centre: DVec3,
    pub ends: Vec<usize>,
}

/// A network's junctions and the runs of road between them, with bridges lifted.
#[derive(Clone, Debug)]
pub struct RoadLayout {
    pub(super) chains: Vec<Chain>,
    pub(super) nodes: Vec<JunctionNode>,
    pub(super) index: BoxIndex,
    /// The greatest width that any road has of its own.
    pub(super) widest_own: f64,
}

impl RoadLayout {
    /// Joins the roads where they meet. With [`Levels::Ground`] bridges rise over what they cross
    /// and tunnels are left out; with [`Levels::Flat`] all are ground roads.
    pub fn new(network: &Network, levels: Levels) -> Result<Self, NetworkError> {
        Self::with_ramps(network, levels, true, None)
    }

    /// The layout of a city in 3D, which is flat unless it has a terrain.
    pub(crate) fn on(
        terrain: Option<&Terrain>,
        network: &Network,
        widths: &Widths,
        ramps: bool,
    ) -> Result<Self, NetworkError> {
        let mut laid =
            terrain.map_or_else(|| network.levelled(), |terrain| terrain.draped(network));
        if terrain.is_some_and(|terrain| !terrain.is_from_roads) {
            even_out(&mut laid, widths);
        }
        Self::with_ramps(&laid, Levels::Ground, ramps, terrain)
    }

    /// Without `ramps` a bridge climbs only within its own length, and its layer does not count.
    pub(crate) fn with_ramps(
        network: &Network,
        levels: Levels,
        ramps: bool,
        terrain: Option<&Terrain>,
    ) -> Result<Self, NetworkError> {
        let mut graph = LayeredGraph::new(network, levels)?;
        graph.legs.retain(|leg| leg.level != Level::Tunnel);
        let [lifts, bases] = bridges::lift(&mut graph, network, ramps, terrain);
        let leaving = graph.leaving();
        let road = |half: u32| &network.roads[graph.leg_of(half).road as usize];
        let build = |half: u32| (road(half).class, OwnWidth::of(road(half)));
        let is_bend = |node: u32| matches!(leaving[node], [a, b] if build(a) == build(b));

        let (mut chains, mut nodes) = (Vec::new(), Vec::<JunctionNode>::new());
        let mut node_of = vec![None; graph.nodes.len()];
        let mut walked = vec![false; graph.legs.len()];
        let halves = 0..2 * graph.legs.len() as u32;
        let starts = halves.clone().filter(|&half| !is_bend(graph.origin(half)));
        // What is left after those are rings without a junction.
        for first in starts.chain(halves) {
            if walked[first as usize / 2] {
                continue;
            }
            let (mut path, mut roads, mut half) = (vec![graph.origin(first)], Vec::new(), first);
            loop {
                let (leg, node) = (graph.leg_of(half), graph.origin(half ^ 1));
                walked[half as usize / 2] = true;
                roads.push((leg.road, leg.level == Level::Ground));
                path.push(node);
                if !is_bend(node) || node == path[0] {
                    break;
                }
                half = leaving[node][usize::from(leaving[node][0] == half ^ 1)];
            }
            let ends = [(0, path[0]), (1, path[roads.len()])].map(|(end, node)| {
                (leaving[node].len() > 1).then(|| {
                    let at = *node_of[node as usize].get_or_insert(nodes.len());
                    if at == nodes.len() {
                        let (centre, ends) = (graph.nodes[node as usize], Vec::new());
                        nodes.push(JunctionNode { centre, ends });
                    }
                    nodes[at].ends.push(2 * chains.len() + end);
                    at
                })
            });
            let mut along = vec![0.0];
            for (at, pair) in path.windows(2).enumerate() {
                along.push(along[at] + graph.place(pair[0]).distance(graph.place(pair[1])));
            }
            chains.push(Chain {
                points: path.iter().map(|&at| graph.nodes[at as usize]).collect(),
                along,
                lifts: path.iter().map(|&at| lifts[at as usize]).collect(),
                roads,
                bases: Vec::from_iter(
                    path.iter()
                        .filter_map(|&at| bases.get(at as usize).copied()),
                ),
                class: road(first).class,
                width: OwnWidth::of(road(first)),
                nodes: ends,
            });
        }
        let boxes = chains.iter().map(|chain| {
            let plan = chain.points.iter().map(|point| point.truncate());
            Bounds::around(plan).expect("a chain has points")
        });
        Ok(Self {
            index: BoxIndex::new(boxes),
            widest_own: (network.roads.iter().filter_map(|road| road.width)).fold(0.0, f64::max),
            chains,
            nodes,
        })
    }

    /// The class and middle line of each run of road whose box touches `window`, with bridges at
    /// their height.
    pub fn lines(&self, window: Bounds) -> impl Iterator<Item = (RoadClass, &[DVec3])> {
        let chains = self.index.touching(window).map(|at| &self.chains[at]);
        chains.map(|chain| (chain.class, chain.points.as_slice()))
    }

    /// The number of junctions.
    pub fn junction_count(&self) -> usize {
        self.nodes.len()
    }
}
