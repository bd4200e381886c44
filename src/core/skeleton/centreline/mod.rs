//! The lines along the middle of a shape, read off its skeleton.

mod banks;
mod bends;
mod ends;
mod graph;
mod twigs;

use glam::DVec2;

use super::source::Source;
use super::tolerance::NEAR_EQUAL_SHARE;
use super::{Face, Join, NodeId, Offsetter, Options, Precision, Side, Skeleton, SkeletonError};
use crate::geometry::precedes;
use banks::Banks;
use graph::{ArcSet, Forest, Graph, NearestFirst};
use twigs::{Twig, Twigs};

/// How far a rounded corner may run ahead of its edges. Those that turn by under 40° stay whole.
const ARC_TOLERANCE: f64 = 0.064;

/// For the corners that are not rounded. A corridor may bend by 141° before this cuts it short.
const MITRE_LIMIT: f64 = 3.0;

/// A point of a centreline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CentrePoint {
    /// Where it lies.
    pub position: DVec2,
    /// The height carried here from the outline.
    pub height: f64,
    /// The shape's width here: twice the way to either bank.
    pub width: f64,
}

/// Which lines to read off a [`Centreline`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CentrelineOptions {
    /// Twigs shorter than this are left out. With `None`, a twig stays if it is longer than half of
    /// the width where it starts, and does not merely run into a corner or a dent.
    pub prune: Option<f64>,
    /// Only the longest way through the lines.
    pub main: bool,
    /// Each free end goes on to the middle of the outline's end.
    pub extend: bool,
}

/// The middle of a river, a road or a corridor. It is built once, and pruning is then a query.
///
/// ```
/// use skelbook_core::geometry::Shape;
/// use skelbook_core::skeleton::{CentrelineOptions, Offsetter};
///
/// let hall = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
/// let mut options = CentrelineOptions::default();
/// options.extend = true;
/// let lines = Offsetter::new(hall).centreline()?.lines(&options)?;
/// let points: Vec<_> = lines[0].iter().map(|point| point.position.to_array()).collect();
/// assert_eq!(points, [[0.0, 2.0], [2.0, 2.0], [8.0, 2.0], [10.0, 2.0]]);
/// assert!(lines[0].iter().all(|point| point.width == 4.0));
/// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Centreline {
    banks: Banks,
    graph: Graph,
    twigs: Twigs,
}

impl Offsetter {
    /// Finds the shape's middle, in a sweep of its own. Weights, needles and options are left out.
    pub fn centreline(&self) -> Result<Centreline, SkeletonError> {
        let mut outline = self.source()?.outline.clone();
        if (outline.edges.iter()).any(|edge| edge.filled[0] == edge.filled[1]) {
            return Self::new(outline.to_shape().0).centreline();
        }
        for edge in &mut outline.edges {
            edge.weight = [1.0; 2];
        }
        let options = Options::default()
            .with_join(Join::Round)
            .with_arc_tolerance(ARC_TOLERANCE)
            .with_mitre_limit(Some(MITRE_LIMIT));
        let banks = Banks::of(&outline);
        let mut source = Source::of_outline(outline, &options);
        source.mitred = bends::inner_corners(&source.outline, &banks);
        let skeleton =
            Skeleton::of_source(&source.into(), Side::Inward, Precision::Double, &|| true)?;
        let graph = Graph::new(skeleton);
        let twigs = Twigs::of(&graph);
        Ok(Centreline {
            banks,
            graph,
            twigs,
        })
    }
}

impl Centreline {
    /// The lines from each end or junction to the next, longest first. A loop ends where it starts.
    ///
    /// They lie inside the shape. No pruning removes a loop round a hole, or the trunk of a part
    /// that has none, so only a shape with no area has no line.
    pub fn lines(
        &self,
        options: &CentrelineOptions,
    ) -> Result<Vec<Vec<CentrePoint>>, SkeletonError> {
        if let Some(value) = options
            .prune
            .filter(|&length| length < 0.0 || length.is_nan())
        {
            return Err(SkeletonError::OutOfRange {
                name: "pruning length",
                value,
                expected: "0 or more",
            });
        }
        let stays = |twig: Twig| {
            let length = twig.length + self.graph.skeleton.tolerance();
            options
                .prune
                .map_or(twig.suits_width, |least| length >= least)
        };
        let twigs = self.twigs.of_arc.iter();
        let kept: ArcSet = twigs.map(|twig| twig.is_some_and(stays)).collect();
        let chains = if options.main {
            self.main_paths(&kept)
        } else {
            self.graph.chains(&kept)
        };

        let line_along = |chain| self.line_along(chain, &kept, options.extend);
        let mut lines: Vec<_> = chains.into_iter().map(line_along).collect();
        for &root in &self.twigs.roots {
            if self.graph.steps(root, &kept).next().is_none() {
                lines.push(self.line_through(root, &kept, options.extend));
            }
        }
        if lines.is_empty() {
            lines.extend(self.line_of_sliver());
        }
        for line in &mut lines {
            line.dedup_by_key(|point| point.position);
            if precedes(line[line.len() - 1].position, line[0].position) {
                line.reverse();
            }
        }
        lines.retain(|line| line.len() > 1);
        lines.sort_by_cached_key(|line| std::cmp::Reverse(length(line).to_bits()));
        if options.main {
            let least = lines.first().map_or(0.0, |line| length(line)) * (1.0 - NEAR_EQUAL_SHARE);
            let rank = |line: &Vec<CentrePoint>| {
                let sum: DVec2 = line.iter().map(|point| point.position).sum();
                self.graph.rank(sum / line.len() as f64)
            };
            lines.retain(|line| length(line) >= least);
            return Ok(Vec::from_iter(lines.into_iter().min_by_key(rank)));
        }
        Ok(lines)
    }

    /// The longest of the shortest ways in each part, and the loops of parts that lack two ends.
    fn main_paths(&self, kept: &ArcSet) -> Vec<Vec<NodeId>> {
        let graph = &self.graph;
        let degree = |node: NodeId| graph.steps(node, kept).count();
        let starts = graph.by_rank(|node| degree(node) > 0);
        let furthest = |forest: &Forest, tree: &[NodeId]| {
            let way = |node| {
                if degree(node) > 0 {
                    forest.way[node]
                } else {
                    0.0
                }
            };
            graph.best(tree, way)
        };
        let first = graph.forest::<NearestFirst>(starts, kept);
        let ends = first.trees.iter().filter_map(|tree| furthest(&first, tree));
        let forest = graph.forest::<NearestFirst>(ends, kept);
        let mut paths = Vec::new();
        let mut lacks_ends = graph.for_nodes(false);
        for tree in &forest.trees {
            let back = |&node: &NodeId| Some(forest.parent[node]?.1);
            paths.push(std::iter::successors(furthest(&forest, tree), back).collect());
            if tree.iter().filter(|&&node| degree(node) == 1).count() < 2 {
                tree.iter().for_each(|&node| lacks_ends[node] = true);
            }
        }
        let is_main_loop =
            |chain: &Vec<NodeId>| chain.first() == chain.last() && lacks_ends[chain[0]];
        paths.extend(graph.chains(kept).into_iter().filter(is_main_loop));
        paths
    }

    fn line_along(&self, mut chain: Vec<NodeId>, kept: &ArcSet, extend: bool) -> Vec<CentrePoint> {
        let end_beyond = |chain: &[NodeId]| {
            let is_free = self.graph.steps(chain[0], kept).count() == 1;
            (extend && is_free).then(|| self.end_beyond(chain, kept))?
        };
        let mut line = Vec::from_iter(end_beyond(&chain));
        line.extend(chain.iter().map(|&node| self.point(node)));
        chain.reverse();
        line.extend(end_beyond(&chain));
        line
    }

    /// For a part whose middle is one point, such as a square: a line along its longest bank there.
    fn line_through(&self, node: NodeId, kept: &ArcSet, extend: bool) -> Vec<CentrePoint> {
        let skeleton = &self.graph.skeleton;
        let centre = self.point(node);
        let size = |face: &Face| face.start.distance(face.end);
        // Rounding splits the middle into several nodes.
        let is_near = |&other: &NodeId| self.graph.gap(node, other) < self.graph.slack(node);
        let near = self
            .graph
            .inner_steps(node)
            .map(|(_, next)| next)
            .filter(is_near);
        let steps = near
            .chain([node])
            .flat_map(|node| self.graph.all_steps(node));
        let faces: Vec<Face> = steps
            .flat_map(|(arc, _)| {
                [skeleton[arc].left, skeleton[arc].right].map(|face| skeleton[face])
            })
            .collect();
        let least = faces.iter().map(size).fold(0.0, f64::max) * (1.0 - NEAR_EQUAL_SHARE);
        let longest = faces.iter().filter(|face| size(face) >= least);
        let foot = |face: &Face| centre.position - face.normal * centre.width / 2.0;
        let bank = longest.min_by_key(|face| self.graph.rank(foot(face)));
        let along = bank.map_or(DVec2::X, |face| face.along());
        let end = |heading: DVec2| {
            let halfway = CentrePoint {
                position: centre.position + heading * centre.width / 4.0,
                ..centre
            };
            let on_outline = extend.then(|| self.end_towards(heading, &[node], kept));
            on_outline.flatten().unwrap_or(halfway)
        };
        vec![end(-along), centre, end(along)]
    }

    /// In a shape no wider than the tolerance, every node has merged into the outline.
    fn line_of_sliver(&self) -> Option<Vec<CentrePoint>> {
        let arcs = self.graph.skeleton.arcs().iter();
        let lines = arcs.filter_map(|arc| Some(vec![self.point(arc.from), self.point(arc.to?)]));
        lines.max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    fn point(&self, node: NodeId) -> CentrePoint {
        let node = &self.graph.skeleton[node];
        CentrePoint {
            position: node.position,
            height: node.height,
            width: 2.0 * node.distance,
        }
    }
}

fn length(line: &[CentrePoint]) -> f64 {
    let gap = |[a, b]: &[CentrePoint; 2]| a.position.distance(b.position);
    line.array_windows().map(gap).sum()
}
