//! Carrying heights from the outline to the nodes.
//!
//! Height runs evenly along each arc, so a vertex never jumps. Where vertices meet, the node takes
//! the mean of the heights that they set out with. Where a vertex lands on an edge, the node takes
//! the edge's height there, so that the edge does not jump either.

use super::graph::Path;
use super::wavefront::{Hit, PathId};
use super::{Node, NodeId};
use crate::geometry::ids::{Id, IdVec};

/// An edge's height depends on where its ends are going, so the means are repeated until they change
/// by less than this share of the range.
const SETTLED_SHARE: f64 = 1e-9;

/// Each round typically gains a digit or more; this bounds the rare slow case.
const MOST_ROUNDS: usize = 200;

/// `node` gets `share` of the height of `from`.
struct Term {
    node: NodeId,
    from: NodeId,
    share: f64,
}

/// Fills in the height of every node after the first `corners`.
pub fn carry(
    nodes: &mut IdVec<NodeId, Node>,
    corners: usize,
    paths: &IdVec<PathId, Path>,
    hits: &[Hit<NodeId>],
) {
    let given = nodes.iter().take(corners).map(|node| node.height);
    let (low, high) = given.fold((f64::INFINITY, f64::NEG_INFINITY), |(l, h), z| {
        (l.min(z), h.max(z))
    });
    nodes
        .iter_mut()
        .skip(corners)
        .for_each(|node| node.height = low);
    if low >= high {
        return;
    }
    let mut terms = terms(nodes, paths, hits);
    terms.retain(|term| term.node.index() >= corners && term.node != term.from && term.share > 0.0);
    terms.sort_by_key(|term| term.node);
    for _ in 0..MOST_ROUNDS {
        let mut change = 0.0_f64;
        for group in terms.chunk_by(|a, b| a.node == b.node) {
            let total: f64 = group.iter().map(|term| term.share).sum();
            let sum: f64 = group
                .iter()
                .map(|term| term.share * nodes[term.from].height)
                .sum();
            let height = (sum / total).clamp(low, high);
            let old = std::mem::replace(&mut nodes[group[0].node].height, height);
            change = change.max((height - old).abs());
        }
        if change <= SETTLED_SHARE * (high - low) {
            break;
        }
    }
}

fn terms(
    nodes: &IdVec<NodeId, Node>,
    paths: &IdVec<PathId, Path>,
    hits: &[Hit<NodeId>],
) -> Vec<Term> {
    let mut terms = Vec::with_capacity(paths.len() + 4 * hits.len());
    let mut goes_on = IdVec::from(vec![false; nodes.len()]);
    for path in paths
        .iter()
        .filter(|path| path.from != path.to && path.died > path.born)
    {
        goes_on[path.from] = true;
    }
    let mut on_an_edge = IdVec::from(vec![false; nodes.len()]);
    for hit in hits.iter().filter(|hit| goes_on[hit.place]) {
        let node = &nodes[hit.place];
        let [Some(tail), Some(head)] = hit.wall.map(|end| paths.get(end)) else {
            continue;
        };
        let ends_of = |path: &Path| {
            [
                path.from,
                if path.to != NodeId::NONE {
                    path.to
                } else {
                    path.from
                },
            ]
        };
        if [tail, head]
            .iter()
            .any(|path| ends_of(path).contains(&hit.place))
        {
            continue;
        }
        let gap = |path: &Path| {
            let travelled = path.velocity * (node.distance.min(path.died) - path.born);
            (nodes[path.from].position + travelled).distance(node.position)
        };
        for (path, nearness) in [(tail, gap(head)), (head, gap(tail))] {
            let lived = path.share_lived(node.distance);
            for (from, share) in ends_of(path).into_iter().zip([1.0 - lived, lived]) {
                terms.push(Term {
                    node: hit.place,
                    from,
                    share: share * nearness,
                });
            }
        }
        on_an_edge[hit.place] = true;
    }
    let is_free = |path: &&Path| on_an_edge.get(path.to) == Some(&false) && path.died > path.born;
    terms.extend(paths.iter().filter(is_free).map(|path| Term {
        node: path.to,
        from: path.from,
        share: 1.0,
    }));
    terms
}
