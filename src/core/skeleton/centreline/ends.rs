//! Carrying a line on to the middle of the outline's end.

use foldhash::HashSet;
use glam::DVec2;

use super::graph::ArcSet;
use super::{CentrePoint, Centreline};
use crate::skeleton::{Node, NodeId};

/// The end's corners are the furthest points in the two directions this far to either side of the
/// line: just under 45°, so that a square point counts as both.
const ASIDE: DVec2 = DVec2::new(0.72, 0.69);

/// A line's heading is taken over this share of its radius, as its last arc may be tiny. Arcs on a
/// grid are often exactly half as long.
const HEADING_SHARE: f64 = 0.48;

impl Centreline {
    /// The end of the outline beyond the first node of `line`.
    pub(super) fn end_beyond(&self, line: &[NodeId], kept: &ArcSet) -> Option<CentrePoint> {
        let graph = &self.graph;
        let tip = line[0];
        let is_near = |node: &&NodeId| graph.gap(tip, **node) < HEADING_SHARE * graph.radius(tip);
        let near = line.iter().take_while(is_near).count();
        let behind = line[near.min(line.len() - 1)];
        let heading = graph.skeleton[tip].position - graph.skeleton[behind].position;
        self.end_towards(heading, &line[..near.max(1)], kept)
    }

    /// The same for a line that ends in the nodes `last`, of which the first is its tip.
    pub(super) fn end_towards(
        &self,
        heading: DVec2,
        last: &[NodeId],
        kept: &ArcSet,
    ) -> Option<CentrePoint> {
        let tip = &self.graph.skeleton[last[0]];
        let corners = self.corners_round(last, kept);
        let furthest = |aside: DVec2| {
            let reach = |node: &Node| (node.position - tip.position).dot(heading.rotate(aside));
            corners.iter().max_by(|a, b| reach(a).total_cmp(&reach(b)))
        };
        let left = furthest(ASIDE)?;
        let right = furthest(ASIDE.with_y(-ASIDE.y))?;
        let middle = left.position.midpoint(right.position);
        let ways = corners
            .iter()
            .map(|corner| corner.position.distance(tip.position));
        // In a rhombus the furthest corners lie to either side, and their middle is the tip itself.
        let ahead = middle - tip.position;
        let is_ahead = ahead.length() > self.graph.slack(last[0]);
        let ray = if is_ahead { ahead } else { heading }.try_normalize()?
            * 2.0
            * ways.fold(0.0, f64::max);
        let (position, _) = self.banks.landing(tip.position, ray, usize::MAX)?;
        Some(CentrePoint {
            position,
            height: left.height.midpoint(right.height),
            width: (2.0 * tip.distance).min(left.position.distance(right.position)),
        })
    }

    /// The corners of the outline that the pruned arcs at `nodes` lead to.
    fn corners_round(&self, nodes: &[NodeId], kept: &ArcSet) -> Vec<&Node> {
        let graph = &self.graph;
        let mut corners = Vec::new();
        let mut walked = HashSet::default();
        let mut waiting = nodes.to_vec();
        while let Some(node) = waiting.pop() {
            for (arc, next) in graph.all_steps(node) {
                if kept[arc] || !walked.insert(arc) {
                    continue;
                }
                if graph.radius(next) > 0.0 {
                    waiting.push(next);
                } else {
                    corners.push(&graph.skeleton[next]);
                }
            }
        }
        corners
    }
}
