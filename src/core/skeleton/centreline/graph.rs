//! A skeleton as a graph to walk on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::Groups;
use crate::geometry::ids::IdVec;
use crate::skeleton::{Arc, ArcId, NodeId, Skeleton};

/// Says which arcs may be walked.
pub type ArcSet = IdVec<ArcId, bool>;

/// A closed skeleton, with the arcs at each node.
#[derive(Clone, Debug)]
pub struct Graph {
    pub skeleton: Skeleton,
    /// For each node, its arcs' ends: twice the arc's index, plus 1 for the end that it runs to.
    ends_at: Groups,
}

/// The shortest ways from some starts to all that can be reached from them.
pub struct Forest {
    /// The nodes of each tree, from the nearest to the furthest. The first is its start.
    pub trees: Vec<Vec<NodeId>>,
    pub way: IdVec<NodeId, f64>,
    /// The last arc on the way to each node, and the node before.
    pub parent: IdVec<NodeId, Option<(ArcId, NodeId)>>,
}

fn ends(arc: &Arc) -> [NodeId; 2] {
    [arc.from, arc.to.unwrap_or(arc.from)]
}

impl Graph {
    pub fn new(skeleton: Skeleton) -> Self {
        let nodes = skeleton.arcs().iter().flat_map(ends);
        let keys = nodes.map(|node| node.index() as u32);
        Self {
            ends_at: Groups::by_key(skeleton.nodes().len(), keys),
            skeleton,
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.skeleton.nodes().len()).map(NodeId::from_index)
    }

    /// A list with `value` for each node.
    pub fn for_nodes<T: Clone>(&self, value: T) -> IdVec<NodeId, T> {
        vec![value; self.skeleton.nodes().len()].into()
    }

    /// Half of the shape's width at a node; 0 on the outline.
    pub fn radius(&self, node: NodeId) -> f64 {
        self.skeleton[node].distance
    }

    pub fn gap(&self, a: NodeId, b: NodeId) -> f64 {
        let [a, b] = [a, b].map(|node| self.skeleton[node].position);
        a.distance(b)
    }

    /// The arcs that do not touch the outline.
    pub fn inner_arcs(&self) -> ArcSet {
        let is_inner = |arc| ends(arc).into_iter().all(|end| self.radius(end) > 0.0);
        self.skeleton.arcs().iter().map(is_inner).collect()
    }

    /// The arcs of the set that meet at `node`, each with its other end.
    pub fn steps(&self, node: NodeId, arcs: &ArcSet) -> impl Iterator<Item = (ArcId, NodeId)> {
        self.all_steps(node).filter(|&(arc, _)| arcs[arc])
    }

    pub fn all_steps(&self, node: NodeId) -> impl Iterator<Item = (ArcId, NodeId)> {
        self.ends_at[node.index() as u32].iter().map(|&end| {
            let arc = ArcId::from_index(end as usize / 2);
            (arc, ends(&self.skeleton[arc])[1 - end as usize % 2])
        })
    }

    /// Grows a tree from each of `starts` that no earlier tree has reached.
    pub fn forest(&self, starts: impl IntoIterator<Item = NodeId>, arcs: &ArcSet) -> Forest {
        let mut forest = Forest {
            trees: Vec::new(),
            way: self.for_nodes(f64::INFINITY),
            parent: self.for_nodes(None),
        };
        // The bits of numbers that are not negative have the same order as the numbers.
        let mut waiting = BinaryHeap::new();
        for start in starts {
            if forest.way[start].is_finite() {
                continue;
            }
            forest.way[start] = 0.0;
            waiting.push(Reverse((0, start)));
            let mut tree = Vec::new();
            while let Some(Reverse((bits, node))) = waiting.pop() {
                if bits != forest.way[node].to_bits() {
                    continue;
                }
                tree.push(node);
                for (arc, next) in self.steps(node, arcs) {
                    let way = forest.way[node] + self.gap(node, next);
                    if way < forest.way[next] {
                        forest.way[next] = way;
                        forest.parent[next] = Some((arc, node));
                        waiting.push(Reverse((way.to_bits(), next)));
                    }
                }
            }
            forest.trees.push(tree);
        }
        forest
    }

    /// The lines that `arcs` form from one end or junction to the next. A loop ends where it starts.
    pub fn chains(&self, arcs: &ArcSet) -> Vec<Vec<NodeId>> {
        let is_passing = |node: NodeId| self.steps(node, arcs).count() == 2;
        let mut left = arcs.clone();
        let mut chains = Vec::new();
        let junctions = self.nodes().filter(|&node| !is_passing(node));
        for start in junctions.chain(self.nodes()) {
            while self.steps(start, &left).next().is_some() {
                let mut chain = vec![start];
                let mut node = start;
                while let Some((arc, next)) = self.all_steps(node).find(|step| left[step.0]) {
                    left[arc] = false;
                    chain.push(next);
                    node = next;
                    if !is_passing(node) {
                        break;
                    }
                }
                chains.push(chain);
            }
        }
        chains
    }
}
