//! Dividing the inner arcs into loops, trunks and twigs.
//!
//! A *trunk* is the main line of a part with no hole. At each junction one branch carries the line
//! on, and the others start *twigs*. Branches are compared by their *score*: their length, plus a
//! multiple of the radius where they end. A line stops where its score is greatest. So it does not
//! run on into a corner or a dent in the bank, where the radius falls fast.

use super::graph::{AnyOrder, ArcSet, Graph};
use crate::geometry::ids::IdVec;
use crate::skeleton::{ArcId, NodeId};

/// What a unit of radius adds to the score. A line then enters only corners sharper than 47°.
/// At 2.5, lines on a grid would often gain exactly what they lose.
const RADIUS_WORTH: f64 = 2.53;

/// The line that an arc is part of.
#[derive(Clone, Copy, Debug)]
pub struct Twig {
    /// No more than that of the twig that it grows from. Infinite for a loop or a trunk.
    pub length: f64,
    /// The arc leads to a better score, which lies outside the disc round the twig's junction. The
    /// same holds of the arcs that it grows from.
    pub suits_width: bool,
}

const TRUNK: Twig = Twig {
    length: f64::INFINITY,
    suits_width: true,
};

/// The best way on from a node, away from the root of its tree.
#[derive(Clone, Copy, Default)]
struct Branch {
    next: Option<NodeId>,
    /// The best score that going on to `next` leads to.
    score: f64,
    /// The [rank](Graph::rank) of the node where that score is had.
    rank: u64,
    /// The way to there.
    to_best: f64,
    /// The way to the branch's very end.
    to_end: f64,
}

#[derive(Clone, Debug)]
pub struct Twigs {
    /// `None` for an arc to the outline.
    pub of_arc: IdVec<ArcId, Option<Twig>>,
    /// One end of each trunk, which may be all of it.
    pub roots: Vec<NodeId>,
}

impl Twigs {
    pub fn of(graph: &Graph) -> Self {
        let (loops, degrees) = without_trees(graph);
        let is_on_loop = |node: &NodeId| degrees[*node] > 0;
        let in_trees = graph
            .inner
            .iter()
            .zip(loops.iter())
            .map(|(all, loops)| all != loops);
        let in_trees: ArcSet = in_trees.collect();
        let worth = |node: NodeId| RADIUS_WORTH * graph.radius(node);

        // The best end as seen from anywhere in a tree is an end of its trunk.
        let inner_nodes = graph.by_rank(|node| graph.radius(node) > 0.0);
        let first = graph.forest::<AnyOrder>(
            graph.nodes().filter(is_on_loop).chain(inner_nodes),
            &in_trees,
        );
        let score = |node: NodeId| first.way[node] + worth(node);
        let free_trees = first.trees.iter().filter(|tree| !is_on_loop(&tree[0]));
        let roots: Vec<NodeId> = free_trees
            .filter_map(|tree| graph.best(tree, score))
            .collect();
        let starts = graph.nodes().filter(is_on_loop).chain(roots.clone());
        let forest = graph.forest::<AnyOrder>(starts, &in_trees);
        let order = forest.trees.iter().flatten();
        let links = order.filter_map(|&node| Some((node, forest.parent[node]?)));

        let mut branches = graph.for_nodes(Branch::default());
        let branch_to = |node: NodeId, arc: ArcId, on: Branch| {
            let gap = graph.lengths[arc];
            let goes_on = on.score > worth(node);
            Branch {
                next: Some(node),
                score: gap + on.score.max(worth(node)),
                rank: if goes_on {
                    on.rank
                } else {
                    graph.rank_of(node)
                },
                to_best: gap + if goes_on { on.to_best } else { 0.0 },
                to_end: gap + on.to_end,
            }
        };
        for (node, (arc, parent)) in links.clone().rev() {
            let branch = branch_to(node, arc, branches[node]);
            let rival = branches[parent];
            let is_tie = rival.next.is_some()
                && (branch.score > worth(parent)) == (rival.score > worth(parent))
                && (branch.score - rival.score).abs() < graph.slack(parent);
            let wins = if is_tie {
                branch.rank < rival.rank
            } else {
                branch.score > rival.score
            };
            if wins {
                branches[parent] = branch;
            }
        }

        let mut of_arc = loops.clone().map(|is_loop| is_loop.then_some(TRUNK));
        let mut reached_by = graph.for_nodes(TRUNK);
        for (node, (arc, parent)) in links {
            let stem = reached_by[parent];
            let branch = branch_to(node, arc, branches[node]);
            let is_root = forest.parent[parent].is_none();
            // A trunk that gains less is only rounding round one point.
            let least_gain = if is_root { graph.slack(parent) } else { 0.0 };
            let gains = branch.score > worth(parent) + least_gain;
            let is_best = branches[parent].next == Some(node) && !is_on_loop(&parent);
            // Only a trunk ends at its best score. A twig goes on, though no longer by default.
            reached_by[node] = if is_best && (gains || stem.length.is_finite()) {
                Twig {
                    length: stem.length,
                    suits_width: stem.suits_width && gains,
                }
            } else {
                let leaves_disc = branch.to_best > graph.radius(parent) + graph.slack(parent);
                Twig {
                    length: branch.to_end.min(stem.length),
                    suits_width: stem.suits_width && gains && leaves_disc,
                }
            };
            of_arc[arc] = Some(reached_by[node]);
        }
        Self { of_arc, roots }
    }
}

/// The loops and the ways between them, and how many of their arcs meet at each node.
fn without_trees(graph: &Graph) -> (ArcSet, IdVec<NodeId, usize>) {
    let mut arcs = graph.inner.clone();
    let mut degrees: IdVec<NodeId, usize> = graph
        .nodes()
        .map(|node| graph.inner_steps(node).len())
        .collect();
    for mut leaf in graph.nodes() {
        while degrees[leaf] == 1
            && let Some((arc, next)) = graph.inner_steps(leaf).find(|step| arcs[step.0])
        {
            arcs[arc] = false;
            degrees[leaf] = 0;
            degrees[next] -= 1;
            leaf = next;
        }
    }
    (arcs, degrees)
}
