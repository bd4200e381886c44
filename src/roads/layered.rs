//! A graph of all levels, in which bridges and tunnels pass what they cross.

use foldhash::{HashMap, HashSet};
use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, Groups, box_of};

use super::{GraphOptions, Level, Levels, Network, NetworkError, StreetGraph};

/// A bridge lands on a ground node this many metres off, as snapping may have moved that node.
const LANDING_REACH: f64 = 0.02;

/// A straight piece of road.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    /// Its nodes, in the direction of its road.
    pub ends: [u32; 2],
    pub road: u32,
    pub level: Level,
}

/// Ground roads meet wherever they cross; the others only where they share a point.
///
/// Leg `s` has the halves `2s`, from its first end, and `2s + 1`, back again.
#[derive(Clone, Debug)]
pub(crate) struct LayeredGraph {
    pub nodes: Vec<DVec3>,
    pub legs: Vec<Leg>,
}

impl LayeredGraph {
    pub fn new(network: &Network, levels: Levels) -> Result<Self, NetworkError> {
        let ground = StreetGraph::new(network, &GraphOptions::default().with_levels(levels))?;
        let nodes = (0..ground.nodes().len() as u32).map(|node| ground.point(node));
        let legs = ground.streets().iter().map(|street| Leg {
            ends: street.ends,
            road: street.road,
            level: Level::Ground,
        });
        let mut graph = Self {
            nodes: nodes.collect(),
            legs: legs.collect(),
        };
        if levels != Levels::Flat && network.roads.iter().any(|road| road.level != Level::Ground) {
            graph.add_other_levels(network);
        }
        Ok(graph)
    }

    fn add_other_levels(&mut self, network: &Network) {
        let ground = BoxIndex::new(self.nodes.iter().map(|node| box_of([node.truncate(); 2])));
        let (mut known, mut drawn) = (HashMap::default(), HashSet::default());
        for (road, index) in network.roads.iter().zip(0..) {
            if road.level == Level::Ground {
                continue;
            }
            let node_at = |point: &DVec3| {
                let place = point.truncate() + 0.0;
                let key = place.to_array().map(f64::to_bits);
                *known.entry(key).or_insert_with(|| {
                    let near = box_of([place; 2]).grown(LANDING_REACH);
                    ground.touching(near).min().unwrap_or_else(|| {
                        self.nodes.push(*point);
                        self.nodes.len() - 1
                    }) as u32
                })
            };
            let path: Vec<u32> = road.points.iter().map(node_at).collect();
            for (&a, &b) in path.iter().zip(path.iter().skip(1)) {
                if a != b && drawn.insert([a.min(b), a.max(b)]) {
                    self.legs.push(Leg {
                        ends: [a, b],
                        road: index,
                        level: road.level,
                    });
                }
            }
        }
    }

    pub fn place(&self, node: u32) -> DVec2 {
        self.nodes[node as usize].truncate()
    }

    pub fn line(&self, leg: &Leg) -> [DVec2; 2] {
        leg.ends.map(|end| self.place(end))
    }

    pub fn length(&self, leg: &Leg) -> f64 {
        let [a, b] = self.line(leg);
        a.distance(b)
    }

    pub fn leg_of(&self, half: u32) -> &Leg {
        &self.legs[half as usize / 2]
    }

    /// The node that `half` leaves.
    pub fn origin(&self, half: u32) -> u32 {
        self.leg_of(half).ends[half as usize % 2]
    }

    /// The halves that leave each node.
    pub fn leaving(&self) -> Groups {
        let origins = self.legs.iter().flat_map(|leg| leg.ends);
        Groups::by_key(self.nodes.len(), origins)
    }

    pub fn span_index(&self) -> BoxIndex {
        BoxIndex::new(self.legs.iter().map(|leg| box_of(self.line(leg))))
    }

    /// The share of all length that is in the longest connected part, once `more` roads are added,
    /// each as its two nodes and its length.
    pub fn connected_share(&self, more: impl Iterator<Item = ([u32; 2], f64)>) -> f64 {
        let mut parents: Vec<usize> = (0..self.nodes.len()).collect();
        let mut lengths = vec![0.0; self.nodes.len()];
        let own = self.legs.iter().map(|leg| (leg.ends, self.length(leg)));
        for ([a, b], length) in own.chain(more) {
            let [first, second] = [a, b].map(|node| {
                let mut at = node as usize;
                while parents[at] != at {
                    parents[at] = parents[parents[at]];
                    at = parents[at];
                }
                at
            });
            parents[second] = first;
            let absorbed = std::mem::take(&mut lengths[second]);
            lengths[first] += absorbed + length;
        }
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        longest / lengths.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }
}
