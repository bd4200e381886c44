//! What one round of noding finds: points to weld, and points that edges must pass through.

use std::ops::ControlFlow;

use foldhash::HashMap;
use glam::DVec2;

use super::{Graph, MAX_CUTS, Split, for_close_pairs, untouched_gap};
use crate::geometry::box_tree::{RoughBox, for_meeting_boxes};
use crate::geometry::predicates::{crossing_point, segments_cross};

/// Points weld from further off than edges bend. Above √2, both halves of a bent edge are shorter
/// than it was, so two edges cannot bend through each other's ends for ever.
pub(super) const WELD_FACTOR: f64 = 1.5;

/// Edges bend from a little further off than promised, to cover the rounding of the test itself.
pub(super) const BEND_FACTOR: f64 = 1.001;

/// The quicker search gives up after one touch or break for this many edges, and is not tried on fewer.
const EDGES_PER_TOUCH: usize = 64;

/// Why a search was given up.
pub(super) enum Stop {
    OutOfPatience,
    TooMany,
}

/// How a point joins an edge that it is close to.
enum Snap {
    /// To this end of it.
    Weld(u32),
    Bend,
}

/// The changes to make to a graph.
#[derive(Default)]
pub(super) struct Changes {
    /// The lower-numbered point first.
    pub welds: Vec<[u32; 2]>,
    pub splits: Vec<Split>,
    /// New points, numbered on from the graph's.
    pub crossings: Vec<DVec2>,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.welds.is_empty() && self.splits.is_empty()
    }
}

pub(super) struct Contacts<'a> {
    graph: &'a Graph,
    tolerance: f64,
    pub changes: Changes,
    /// Crossings by grid square, so that many lines through one place make a few points there.
    crossing_in: HashMap<[i64; 2], u32>,
}

impl<'a> Contacts<'a> {
    pub fn new(graph: &'a Graph, tolerance: f64) -> Self {
        Self {
            graph,
            tolerance,
            changes: Changes::default(),
            crossing_in: HashMap::default(),
        }
    }

    /// Every contact of an edge that `is_fresh`, unless over `patience` pairs of edges have one.
    pub fn search(
        mut self,
        is_fresh: impl Fn(usize) -> bool,
        mut patience: usize,
        max_points: usize,
    ) -> Result<Changes, Stop> {
        let Graph { points, edges, .. } = self.graph;
        // An edge that meets no other is in no pair, so its own ends are compared here.
        for &[a, b] in edges {
            if self.would_weld(points[a as usize], points[b as usize]) {
                self.changes.welds.push([a.min(b), a.max(b)]);
            }
        }
        if let Some(changes) = self.few_touches(&is_fresh) {
            return Ok(changes);
        }
        let reach = WELD_FACTOR * self.tolerance;
        let searched = for_close_pairs(points, edges, is_fresh, reach, |a, b| {
            if self.is_plain_corner(a, b) || !self.compare(a, b) {
                return ControlFlow::Continue(());
            }
            if patience == 0 {
                return ControlFlow::Break(Stop::OutOfPatience);
            }
            patience -= 1;
            self.check_limits(max_points)
        });
        searched.break_value().map_or(Ok(self.changes), Err)
    }

    /// A quicker search, for edges that follow each other and seldom touch. It gives up if any cross,
    /// as crossings are numbered in the order in which the other search finds them.
    fn few_touches(&self, is_fresh: impl Fn(usize) -> bool) -> Option<Changes> {
        let Graph { points, edges, .. } = self.graph;
        let origin = *points.first()?;
        let reach = untouched_gap(self.tolerance);
        let mut found = Self::new(self.graph, self.tolerance);
        // Where one line ends and another starts, as all over a road network, the boxes grow large.
        let breaks = edges.array_windows().filter(|[a, b]| a[1] != b[0]).count();
        let mut touches_left = (edges.len() / EDGES_PER_TOUCH).checked_sub(1 + breaks)?;
        let mut compare = |first: usize, second: usize| {
            let [a, b] = [first as u32, second as u32];
            if (is_fresh(first) || is_fresh(second))
                && !found.is_plain_corner(a, b)
                && found.compare(a, b)
            {
                touches_left = touches_left.checked_sub(1)?;
            }
            found.changes.crossings.is_empty().then_some(())
        };
        let rough_box =
            |&ends| RoughBox::around(self.graph.positions(ends).map(|end| end - origin), reach);
        (1..edges.len()).try_for_each(|second| compare(second - 1, second))?;
        for_meeting_boxes(edges.iter().map(rough_box), compare)?;
        found.changes.welds.extend(&self.changes.welds);
        Some(found.changes)
    }

    /// Whether `second` goes on from `first` at an angle that leaves them no other contact. Most
    /// close pairs are of this kind.
    #[inline(always)]
    fn is_plain_corner(&self, first: u32, second: u32) -> bool {
        let [start, corner] = self.graph.edges[first as usize];
        let [from, end] = self.graph.edges[second as usize];
        if from != corner {
            return false;
        }
        let [a, b] = self.graph.positions([start, end]);
        let corner = self.graph.points[corner as usize];
        let (back, ahead) = (a - corner, b - corner);
        back.perp_dot(ahead).abs() > self.reach_across(back).max(self.reach_across(ahead))
    }

    /// Notes how two edges touch or cross, and says whether they do.
    pub fn compare(&mut self, first: u32, second: u32) -> bool {
        let ends = self.graph.edges[first as usize];
        let other_ends = self.graph.edges[second as usize];
        let line = self.graph.positions(ends);
        let other_line = self.graph.positions(other_ends);
        let Some(near_first) = self.ends_near_line(line, other_line) else {
            return false;
        };
        let Some(near_second) = self.ends_near_line(other_line, line) else {
            return false;
        };
        let mut touching = false;
        let mut joined = false;
        for (edge, own, theirs, near) in [
            (first, ends, other_ends, near_first),
            (second, other_ends, ends, near_second),
        ] {
            for (point, near) in theirs.into_iter().zip(near) {
                if own.contains(&point) {
                    joined = true;
                } else if near {
                    touching |= self.snap(point, self.graph.points[point as usize], edge);
                }
            }
        }
        // Edges that touch are about to move, and will be compared again.
        let crossing = !touching && !joined && segments_cross(line, other_line);
        if crossing {
            let point = self.add_crossing(crossing_point(line, other_line));
            self.changes
                .splits
                .extend([(first, point), (second, point)]);
        }
        touching || crossing
    }

    /// Brings `edges`, which pass `position`, through one point: the first of their ends that is
    /// there, or else a new one.
    pub fn tie(&mut self, position: DVec2, edges: &[u32]) {
        let graph = self.graph;
        let ends = edges.iter().flat_map(|&edge| graph.edges[edge as usize]);
        let is_there = |&end: &u32| self.would_weld(graph.points[end as usize], position);
        let first = ends.filter(is_there).min();
        let point = first.unwrap_or_else(|| self.add_crossing(position));
        for &edge in edges {
            if !graph.edges[edge as usize].contains(&point) {
                self.snap(point, self.position(point), edge);
            }
        }
    }

    /// Where each contact is.
    pub fn positions(&self) -> impl Iterator<Item = DVec2> {
        let welded = self.changes.welds.iter().map(|&[first, _]| first);
        let passed = self.changes.splits.iter().map(|&(_, point)| point);
        welded.chain(passed).map(|point| self.position(point))
    }

    pub fn square(&self, position: DVec2) -> [i64; 2] {
        (position / self.tolerance).floor().as_i64vec2().to_array()
    }

    pub fn would_snap(&self, position: DVec2, edge: u32) -> bool {
        self.snap_of(position, edge).is_some()
    }

    fn position(&self, point: u32) -> DVec2 {
        match (point as usize).checked_sub(self.graph.points.len()) {
            Some(crossing) => self.changes.crossings[crossing],
            None => self.graph.points[point as usize],
        }
    }

    #[inline]
    fn would_weld(&self, a: DVec2, b: DVec2) -> bool {
        a.distance_squared(b) <= (WELD_FACTOR * self.tolerance).powi(2)
    }

    /// A point whose cross product with `along` is greater than this is out of reach of that line.
    #[inline]
    fn reach_across(&self, along: DVec2) -> f64 {
        WELD_FACTOR * BEND_FACTOR * self.tolerance * along.abs().element_sum()
    }

    /// Which of `ends` may be in reach of the endless line, or `None` if both are off to one side.
    #[inline]
    fn ends_near_line(&self, [a, b]: [DVec2; 2], ends: [DVec2; 2]) -> Option<[bool; 2]> {
        let along = b - a;
        let reach = self.reach_across(along);
        let (p, q) = (along.perp_dot(ends[0] - a), along.perp_dot(ends[1] - a));
        let clear = (p > reach && q > reach) || (p < -reach && q < -reach);
        (!clear).then_some([p.abs() <= reach, q.abs() <= reach])
    }

    fn snap_of(&self, position: DVec2, edge: u32) -> Option<Snap> {
        let ends = self.graph.edges[edge as usize];
        let [a, b] = self.graph.positions(ends);
        for (end, place) in [(ends[0], a), (ends[1], b)] {
            if self.would_weld(place, position) {
                return Some(Snap::Weld(end));
            }
        }
        let along = b - a;
        let bends = along.dot(position - a) > 0.0
            && along.dot(position - b) < 0.0
            && along.perp_dot(position - a).abs() <= BEND_FACTOR * self.tolerance * along.length();
        bends.then_some(Snap::Bend)
    }

    /// Notes a weld or a bend if `point` is close enough to `edge`, and says whether it was.
    fn snap(&mut self, point: u32, position: DVec2, edge: u32) -> bool {
        match self.snap_of(position, edge) {
            Some(Snap::Weld(end)) => self.changes.welds.push([end.min(point), end.max(point)]),
            Some(Snap::Bend) => self.changes.splits.push((edge, point)),
            None => return false,
        }
        true
    }

    fn add_crossing(&mut self, position: DVec2) -> u32 {
        let square = self.square(position);
        let crossings = &mut self.changes.crossings;
        *self.crossing_in.entry(square).or_insert_with(|| {
            crossings.push(position);
            (self.graph.points.len() + crossings.len() - 1) as u32
        })
    }

    fn check_limits(&mut self, max_points: usize) -> ControlFlow<Stop> {
        let Changes {
            welds,
            splits,
            crossings,
        } = &mut self.changes;
        let mut too_many = self.graph.points.len() + crossings.len() > max_points;
        // A contact is reported once for each pair of edges at it, so count the distinct ones.
        if splits.len() + welds.len() > 2 * MAX_CUTS {
            splits.sort_unstable();
            splits.dedup();
            welds.sort_unstable();
            welds.dedup();
            too_many |= splits.len() + welds.len() > MAX_CUTS;
        }
        if too_many {
            ControlFlow::Break(Stop::TooMany)
        } else {
            ControlFlow::Continue(())
        }
    }
}
