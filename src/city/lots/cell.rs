//! A piece of land whose edges know which road they front.

use glam::DVec2;
use skelbook_core::internal::{NONE, encloses};

use super::LotOptions;
use crate::city::segment_grid::{Segment, within};
use crate::geometry::{Bounds, Polygon, Ring};

/// Fence ends this many metres from a fence or a border are on it.
pub(super) const FENCE_SNAP: f64 = 1e-4;

/// Edges shorter than this many metres are steps and cut corners, which do not end a front.
const SHORT_EDGE: f64 = 3.6;

/// A front ends where the street turns by more than the angle of this cosine, 40°.
const STRAIGHT_ON: f64 = 0.766;

/// A corner of a [`Cell`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::city) struct CellVertex {
    pub at: DVec2,
    /// The road that the edge from here fronts, or [`NONE`] if no lot may front there.
    pub road: u32,
}

/// A valid polygon, with the land on the left of every ring.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::city) struct Cell {
    pub rings: Vec<Vec<CellVertex>>,
}

/// The stretch of a lot's border that faces its street. The lot is on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Front {
    /// Where it starts and ends.
    pub ends: [DVec2; 2],
    /// The unit direction of the street there.
    pub along: DVec2,
    /// The index of the road in the network.
    pub road: u32,
}

impl Front {
    /// The distance between its ends.
    pub fn width(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    /// Half way between its ends.
    pub fn middle(&self) -> DVec2 {
        self.ends[0].midpoint(self.ends[1])
    }
}

/// Each vertex of a ring with the place of the next.
pub(in crate::city) fn ring_edges(
    ring: &[CellVertex],
) -> impl Iterator<Item = (CellVertex, DVec2)> + Clone {
    let next = ring.iter().skip(1).chain(ring.first());
    (ring.iter().zip(next)).map(|(vertex, next)| (*vertex, next.at))
}

impl Cell {
    /// `roads` gives the road of each edge in turn.
    pub fn new(polygon: &Polygon, roads: &mut impl Iterator<Item = u32>) -> Self {
        let ring = |ring: &Ring| {
            let vertices = ring.points().zip(&mut *roads);
            vertices.map(|(at, road)| CellVertex { at, road }).collect()
        };
        Self {
            rings: polygon.rings.iter().map(ring).collect(),
        }
    }

    /// One ring that fronts no road.
    pub fn bare(corners: Vec<DVec2>) -> Self {
        let vertices = corners.into_iter().map(|at| CellVertex { at, road: NONE });
        Self {
            rings: vec![vertices.collect()],
        }
    }

    pub fn polygon(&self) -> Polygon {
        let ring = |ring: &Vec<CellVertex>| Ring::from_points(ring.iter().map(|vertex| vertex.at));
        Polygon {
            rings: self.rings.iter().map(ring).collect(),
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = (CellVertex, DVec2)> + Clone {
        self.rings.iter().flat_map(|ring| ring_edges(ring))
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> + Clone {
        self.edges().map(|(vertex, next)| [vertex.at, next])
    }

    /// What each edge fronts.
    pub fn roads(&self) -> impl Iterator<Item = u32> {
        self.rings.iter().flatten().map(|vertex| vertex.road)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.rings[0].iter().map(|vertex| vertex.at)).expect("a ring has vertices")
    }

    pub fn area(&self) -> f64 {
        let origin = self.rings[0][0].at;
        let twice = |[a, b]: Segment| (a - origin).perp_dot(b - origin);
        self.segments().map(twice).sum::<f64>() / 2.0
    }

    pub fn perimeter(&self) -> f64 {
        self.segments().map(|[a, b]| a.distance(b)).sum()
    }

    pub fn contains(&self, point: DVec2) -> bool {
        encloses(self.segments(), point)
    }

    /// Whether `point` is in it, or within `reach` of it.
    pub fn is_near(&self, point: DVec2, reach: f64) -> bool {
        self.contains(point) || self.segments().any(|edge| within([point; 2], edge, reach))
    }

    /// The points of a staggered grid over the whole map that are in it.
    pub fn grid_points(&self, spacing: f64) -> Vec<DVec2> {
        let mut crossings: Vec<(i64, f64)> = Vec::new();
        for ends in self.segments() {
            let [a, b] = ends.map(|end| end / spacing);
            let rows = a.y.min(b.y).ceil() as i64..a.y.max(b.y).ceil() as i64;
            crossings.extend(
                rows.map(|row| (row, a.x + (b.x - a.x) * (row as f64 - a.y) / (b.y - a.y))),
            );
        }
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let span = |pair: &[(i64, f64)]| {
            let (row, shift) = (pair[0].0, (pair[0].0 & 1) as f64 / 2.0);
            let columns = (pair[0].1 - shift).ceil() as i64..(pair[1].1 - shift).ceil() as i64;
            columns.map(move |column| DVec2::new(column as f64 + shift, row as f64) * spacing)
        };
        crossings.chunks_exact(2).flat_map(span).collect()
    }

    pub fn touches_street(&self) -> bool {
        self.roads().any(|road| road != NONE)
    }

    /// The narrowest stretch along a street that is wide enough: a corner lot faces its short side.
    pub fn front(&self, min_width: f64) -> Option<Front> {
        let fronts = self.rings.iter().flat_map(|ring| fronts(ring));
        fronts
            .filter(|front| front.width() >= min_width - FENCE_SNAP)
            .min_by(|a, b| a.width().total_cmp(&b.width()))
    }

    /// Its front, unless it is a sliver: too small, too thin, or with too little street.
    pub fn front_if_sound(&self, options: &LotOptions) -> Option<Front> {
        let area = self.area();
        let is_sound = area >= options.min_area && !is_thin(area, self.perimeter(), options);
        is_sound.then(|| self.front(options.min_width)).flatten()
    }
}

/// Whether a shape is thinner than a square of the least width.
pub(super) fn is_thin(area: f64, perimeter: f64, options: &LotOptions) -> bool {
    4.0 * area / perimeter < options.min_width - FENCE_SNAP
}

/// The nearly straight stretches of a ring that lie on a street.
fn fronts(ring: &[CellVertex]) -> Vec<Front> {
    let length = |index: usize| ring[index].at.distance(ring[(index + 1) % ring.len()].at);
    let first = (ring.iter().position(|vertex| vertex.road == NONE))
        .or_else(|| (0..ring.len()).max_by(|&a, &b| length(a).total_cmp(&length(b))));
    // Each front, with the length of its longest edge, which gives it its direction and road.
    let mut found: Vec<(Front, f64)> = Vec::new();
    let mut is_open = false;
    let edges = ring_edges(ring).cycle().skip(first.unwrap_or(0));
    for (CellVertex { at, road }, next) in edges.take(ring.len()) {
        let (along, length) = (next - at).normalize_and_length();
        let ends = [at, next];
        let continues = std::mem::replace(&mut is_open, road != NONE);
        match found.last_mut() {
            _ if road == NONE => {}
            Some((front, longest))
                if continues
                    && (length.min(front.width()) < SHORT_EDGE
                        || along.dot(at - front.ends[0]) > STRAIGHT_ON * front.width()) =>
            {
                front.ends[1] = next;
                if length > *longest {
                    (front.along, front.road, *longest) = (along, road, length);
                }
            }
            _ => found.push((Front { ends, along, road }, length)),
        }
    }
    let settle = |(mut front, longest): (Front, f64)| {
        if longest < front.width() / 2.0 {
            front.along = (front.ends[1] - front.ends[0]).normalize();
        }
        front
    };
    found.into_iter().map(settle).collect()
}
