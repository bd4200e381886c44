//! A skeleton as a graph to walk on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec2;

use crate::geometry::Groups;
use crate::geometry::ids::IdVec;
use crate::skeleton::tolerance::NEAR_EQUAL_SHARE;
use crate::skeleton::{Arc, ArcId, NodeId, Skeleton};

/// Ties go to what lies nearest to the point this far along the first edge and in from it, in lengths
/// of that edge. No axis of a drawing passes through there, so mirror images are not equally near.
const LANDMARK: DVec2 = DVec2::new(0.293, 0.0617);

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
    landmark: DVec2,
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
        let landmark = skeleton.faces().first().map_or(DVec2::ZERO, |face| {
            let run = face.end - face.start;
            face.start + LANDMARK.rotate(run)
        });
        Self {
            landmark,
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

    /// Near this node, lengths that differ by less than this are equal.
    pub fn slack(&self, node: NodeId) -> f64 {
        NEAR_EQUAL_SHARE * 2.0 * self.radius(node)
    }

    /// Between equals, the place with the lower rank is chosen. Ranks follow from the order of the
    /// vertices, and so are the same however the shape is turned, scaled or rounded.
    pub fn rank(&self, position: DVec2) -> u64 {
        position.distance(self.landmark).to_bits()
    }

    pub fn rank_of(&self, node: NodeId) -> u64 {
        self.rank(self.skeleton[node].position)
    }

    /// The nodes that pass a test, in order of rank.
    pub fn by_rank(&self, is_wanted: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = self.nodes().filter(|&node| is_wanted(node)).collect();
        nodes.sort_by_cached_key(|&node| self.rank_of(node));
        nodes
    }

    /// The node with the highest score, or of those that nearly have it the one of lowest rank.
    pub fn best(&self, nodes: &[NodeId], score: impl Fn(NodeId) -> f64) -> Option<NodeId> {
        let top = nodes.iter().map(|&node| score(node)).fold(0.0, f64::max);
        // A node just short of a peak is no rival to it.
        let is_peak = |node| {
            let most = score(node) + self.skeleton.tolerance();
            self.inner_steps(node).all(|(_, next)| score(next) <= most)
        };
        let is_rival = |&node: &NodeId| score(node) + self.slack(node) >= top && is_peak(node);
        let rivals = nodes.iter().copied().filter(is_rival);
        rivals.min_by_key(|&node| self.rank_of(node))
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
        let mut is_settled = self.for_nodes(false);
        for start in starts {
            if forest.way[start].is_finite() {
                continue;
            }
            forest.way[start] = 0.0;
            waiting.extend([Reverse((0, start))]);
            let mut tree = Vec::new();
            while let Some(Reverse((bits, node))) = waiting.next() {
                if bits != forest.way[node].to_bits() || is_settled[node] {
                    continue;
                }
                is_settled[node] = true;
                tree.push(node);
                for (arc, next) in self.steps(node, arcs) {
                    let way = forest.way[node] + self.lengths[arc];
                    // Round a hole, both ways may be as long.
                    let is_shorter = match forest.parent[next] {
                        Some((_, other)) if (way - forest.way[next]).abs() < self.slack(next) => {
                            !is_settled[next] && self.rank_of(node) < self.rank_of(other)
                        }
                        _ => way < forest.way[next],
                    };
                    if is_shorter {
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
