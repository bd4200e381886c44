//! A skeleton as a graph to walk on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::Groups;
use crate::geometry::ids::IdVec;
use crate::skeleton::{Arc, ArcId, NodeId, Skeleton};

/// Says which of the inner arcs may be walked.
pub type ArcSet = IdVec<ArcId, bool>;

/// A closed skeleton, with the arcs at each node.
#[derive(Clone, Debug)]
pub struct Graph {
    pub skeleton: Skeleton,
    /// The two ends of each arc in turn.
    ends: Vec<NodeId>,
    /// For each node, its places in `ends`: first for the inner arcs, then for those to the outline.
    ends_at: Groups,
    pub lengths: IdVec<ArcId, f64>,
    /// The arcs that do not touch the outline.
    pub inner: ArcSet,
}

/// The shortest ways from some starts to all that can be reached from them.
pub struct Forest {
    /// The nodes of each tree, each after its parent. The first is its start.
    pub trees: Vec<Vec<NodeId>>,
    pub way: IdVec<NodeId, f64>,
    /// The last arc on the way to each node, and the node before.
    pub parent: IdVec<NodeId, Option<(ArcId, NodeId)>>,
}

/// A node with the bits of the way to it, which have the same order as the ways.
type Visit = Reverse<(u64, NodeId)>;

/// The order in which a tree grows.
pub trait Waiting: Default + Extend<Visit> {
    fn next(&mut self) -> Option<Visit>;
}

/// Takes the nodes from the nearest to the furthest.
pub type NearestFirst = BinaryHeap<Visit>;

impl Waiting for NearestFirst {
    fn next(&mut self) -> Option<Visit> {
        self.pop()
    }
}

/// Quicker, but only for arcs that close no loop.
pub type AnyOrder = Vec<Visit>;

impl Waiting for AnyOrder {
    fn next(&mut self) -> Option<Visit> {
        self.pop()
    }
}

impl Graph {
    pub fn new(skeleton: Skeleton) -> Self {
        let ends_of = |arc: &Arc| [arc.from, arc.to.unwrap_or(arc.from)];
        let ends: Vec<[NodeId; 2]> = skeleton.arcs().iter().map(ends_of).collect();
        let nodes = || ends.iter().map(|ends| ends.map(|end| &skeleton[end]));
        let inner: ArcSet = nodes()
            .map(|[a, b]| a.distance.min(b.distance) > 0.0)
            .collect();
        let lengths = nodes()
            .map(|[a, b]| a.position.distance(b.position))
            .collect();
        let ends = ends.into_flattened();
        let key = |(place, node): (usize, &NodeId)| {
            2 * node.index() as u32 + u32::from(!inner[ArcId::from_index(place / 2)])
        };
        Self {
            ends_at: Groups::by_key(2 * skeleton.nodes().len(), ends.iter().enumerate().map(key)),
            ends,
            lengths,
            inner,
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

    /// The arcs of the set that meet at `node`, each with its other end.
    pub fn steps(&self, node: NodeId, arcs: &ArcSet) -> impl Iterator<Item = (ArcId, NodeId)> {
        self.inner_steps(node).filter(|&(arc, _)| arcs[arc])
    }

    pub fn all_steps(&self, node: NodeId) -> impl Iterator<Item = (ArcId, NodeId)> {
        (self.inner_steps(node)).chain(self.group(2 * node.index() + 1))
    }

    pub fn inner_steps(&self, node: NodeId) -> impl ExactSizeIterator<Item = (ArcId, NodeId)> {
        self.group(2 * node.index())
    }

    fn group(&self, key: usize) -> impl ExactSizeIterator<Item = (ArcId, NodeId)> {
        let places = self.ends_at[key as u32].iter().map(|&place| place as usize);
        places.map(|place| (ArcId::from_index(place / 2), self.ends[place ^ 1]))
    }

    /// Grows a tree from each of `starts` that no earlier tree has reached.
    pub fn forest<W: Waiting>(
        &self,
        starts: impl IntoIterator<Item = NodeId>,
        arcs: &ArcSet,
    ) -> Forest {
        let mut forest = Forest {
            trees: Vec::new(),
            way: self.for_nodes(f64::INFINITY),
            parent: self.for_nodes(None),
        };
        let mut waiting = W::default();
        for start in starts {
            if forest.way[start].is_finite() {
                continue;
            }
            forest.way[start] = 0.0;
            waiting.extend([Reverse((0, start))]);
            let mut tree = Vec::new();
            while let Some(Reverse((bits, node))) = waiting.next() {
                if bits != forest.way[node].to_bits() {
                    continue;
                }
                tree.push(node);
                for (arc, next) in self.steps(node, arcs) {
                    let way = forest.way[node] + self.lengths[arc];
                    if way < forest.way[next] {
                        forest.way[next] = way;
                        forest.parent[next] = Some((arc, node));
                        waiting.extend([Reverse((way.to_bits(), next))]);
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
                while let Some((arc, next)) = self.inner_steps(node).find(|step| left[step.0]) {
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
