//! The offset at any distance, as a query on the built skeleton.

use super::front::{FrontRing, into_polygons};
use super::tolerance::{LINGERING_WEIGHT_SHARE, PASSED_TIES};
use super::{ArcId, Side, Skeleton, SkeletonError};
use crate::geometry::{Outline, Polygon, Shape, Vertex, validate};

/// Within this many merge tolerances of a delicate event, the offset is checked for contacts.
const DELICATE_MERGES: f64 = 2.0;

/// The same for a ridge, whose two sides may each be off by all that the certificate allows.
const RIDGE_MERGES: f64 = 20.0;

/// A shape moved in or out, and where each part of it came from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Offset {
    /// Valid polygons, outlines anticlockwise and holes clockwise, with heights and weights.
    pub shape: Shape,
    /// For each edge of `shape`, the input edge that it came from.
    pub edges: Vec<u32>,
    /// For each vertex of `shape`, the arc that it moves along. There is none at distance 0 or in a
    /// [stroke](Skeleton::offset), and there may be none where the offset touches itself.
    pub arcs: Vec<Option<ArcId>>,
}

impl Offset {
    /// The area, holes left out.
    pub fn area(&self) -> f64 {
        self.shape.area()
    }

    /// Whether nothing is left.
    pub fn is_empty(&self) -> bool {
        self.shape.polygons.is_empty()
    }

    pub(super) fn of_outline(outline: &Outline) -> Self {
        let (shape, edges) = outline.to_shape();
        Self {
            shape,
            arcs: vec![None; edges.len()],
            edges,
        }
    }

    pub(super) fn of_polygons(polygons: Vec<Vec<FrontRing>>) -> Self {
        let mut offset = Self::default();
        for loops in polygons {
            let mut rings = Vec::with_capacity(loops.len());
            for mut front in loops {
                rings.push(front.ring);
                if offset.edges.is_empty() {
                    offset.edges = front.edges;
                    offset.arcs = front.arcs;
                } else {
                    offset.edges.append(&mut front.edges);
                    offset.arcs.append(&mut front.arcs);
                }
            }
            offset.shape.polygons.push(Polygon { rings });
        }
        offset
    }
}

/// The offset that the skeleton's faces end at, with nothing stroked.
pub fn front_at(skeleton: &Skeleton, distance: f64) -> Result<Offset, SkeletonError> {
    skeleton.check_distance(distance)?;
    skeleton.front(distance)
}

/// Whether the offset is just what the faces have swept, so that stroking changes nothing.
pub fn is_offset_swept(skeleton: &Skeleton, distance: f64) -> Result<bool, SkeletonError> {
    if skeleton.side == Side::Outward && !skeleton.source.dots.is_empty() {
        return Ok(false);
    } else if skeleton.without_needles.is_none() {
        return Ok(true);
    }
    let front = front_at(skeleton, distance)?;
    let difference = skeleton.offset(distance)?.area() - front.area();
    Ok(difference.abs() <= skeleton.area_allowance(front.shape.edges()))
}

impl Skeleton {
    /// The shape after its edges have moved by `distance` towards this skeleton's side.
    ///
    /// At an event's own distance, the event has happened. It fails if `distance` is negative, not a
    /// number, or past [`Skeleton::reach`] while there is still something to move. An offset that is
    /// found to overlap itself by more than [`Skeleton::tolerance`] is an error too.
    ///
    /// Needles with butt caps or bevels are thickened as a pen strokes a line: to the rectangle of
    /// each segment and its joins. That can differ from what their faces have swept.
    pub fn offset(&self, distance: f64) -> Result<Offset, SkeletonError> {
        let body = self.without_needles.as_deref().unwrap_or(self);
        self.check_distance(distance)?;
        self.stroked(body.front(distance)?, distance)
    }

    fn check_distance(&self, distance: f64) -> Result<(), SkeletonError> {
        if !(0.0..f64::INFINITY).contains(&distance) {
            let expected = "a finite number, not negative";
            return Err(SkeletonError::OutOfRange {
                name: "distance",
                value: distance,
                expected,
            });
        }
        if self.endless && distance > self.reach() {
            return Err(SkeletonError::TooFar {
                distance,
                reach: self.reach(),
            });
        }
        Ok(())
    }

    fn front(&self, distance: f64) -> Result<Offset, SkeletonError> {
        if distance == 0.0 {
            return Ok(Offset::of_outline(&self.source.outline));
        }
        let tolerances = &self.source.tolerances;
        let growth = tolerances.growth_after(self.side, distance);
        let passed = distance + tolerances.time_for(PASSED_TIES * tolerances.tie() * growth);
        let last = self.delicate[self.delicate.partition_point(|&time| time <= passed) - 1];
        let time = distance.max(last);
        let shortest = tolerances.merge() * growth;
        let is_near = |times: &[f64], merges: f64| {
            let margin = tolerances.time_for(merges * shortest);
            let following = times.get(times.partition_point(|&other| other < time - margin));
            following.is_some_and(|&other| other <= time + margin)
        };
        let rings = self.front_rings(time, shortest);
        let is_delicate = rings.iter().any(|front| front.crooked)
            || is_near(&self.delicate, DELICATE_MERGES)
            || is_near(&self.ridges, RIDGE_MERGES)
            || self.least_weight < LINGERING_WEIGHT_SHARE * tolerances.top_weight;

        self.offset_of_loops(rings, shortest, is_delicate, time)
    }

    fn offset_of_loops(
        &self,
        loops: Vec<FrontRing>,
        thinnest: f64,
        may_touch: bool,
        time: f64,
    ) -> Result<Offset, SkeletonError> {
        let (mut polygons, mut strays) = into_polygons(loops, thinnest);
        // Rounding can turn a sliver of material inside out, so that it looks like a hole.
        strays.retain(|front| {
            front.ring.signed_area().abs() > self.area_allowance(front.ring.edges())
        });
        if !strays.is_empty() {
            // A hole that touches its outline can seem to lie outside it. If it truly does, the
            // repair fills it, and the change of area is an error.
            polygons.push(strays);
            return self.untangled(Offset::of_polygons(polygons), time);
        }
        let offset = Offset::of_polygons(polygons);
        if may_touch && validate(&offset.shape).is_err() {
            self.untangled(offset, time)
        } else {
            Ok(offset)
        }
    }

    /// Cuts the rings where they touch, and drops what has no width.
    fn untangled(&self, offset: Offset, time: f64) -> Result<Offset, SkeletonError> {
        let polygons = offset.shape.polygons.into_iter();
        let tangle = Shape::from_rings(polygons.flat_map(|polygon| polygon.rings));
        let (shape, pieces) = self
            .repair_keeping_area(&tangle, "the offset overlaps itself", time)?
            .to_shape();
        let starts: Vec<_> = tangle.vertices().map(|vertex| vertex.position).collect();
        let arc = |(vertex, &piece): (&Vertex, &u32)| {
            let is_original = starts[piece as usize] == vertex.position;
            if is_original {
                offset.arcs[piece as usize]
            } else {
                None
            }
        };
        let arcs = shape.vertices().zip(&pieces).map(arc).collect();
        let edges = pieces
            .iter()
            .map(|&piece| offset.edges[piece as usize])
            .collect();
        Ok(Offset { shape, edges, arcs })
    }

    /// The greatest distance that was swept: just over [`Options::reach`](super::Options::reach), or
    /// else, outward, a million times the shape's size or more.
    pub fn reach(&self) -> f64 {
        self.source.reach(self.side)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Ring;
    use crate::skeleton::Options;

    /// The area of the offset that these squares make. Each is its left side and its signed width.
    fn area_of(squares: &[(f64, f64)], may_touch: bool) -> Result<f64, String> {
        let square = |&(left, width): &(f64, f64)| {
            let corners = [(0.0, -0.5), (1.0, -0.5), (1.0, 0.5), (0.0, 0.5)];
            FrontRing {
                ring: Ring::from_points(corners.map(|(x, y)| (left + x * width.abs(), y * width))),
                edges: vec![0; 4],
                arcs: vec![None; 4],
                crooked: false,
            }
        };
        let shape = Shape::from_rings([square(&(0.0, 10.0)).ring]);
        let skeleton = Skeleton::build(&shape, Side::Inward, &Options::default()).unwrap();
        let offset =
            skeleton.offset_of_loops(squares.iter().map(square).collect(), 1e-9, may_touch, 1.0);
        offset
            .map(|offset| offset.area())
            .map_err(|error| error.to_string())
    }

    #[test]
    fn a_hole_in_no_outline_is_an_error() {
        assert_eq!(area_of(&[(1.0, -2.0), (0.0, 4.0)], false), Ok(12.0));
        let error = area_of(&[(5.0, -2.0), (0.0, 4.0)], false).unwrap_err();
        assert!(error.ends_with("the offset overlaps itself"), "{error}");
    }

    #[test]
    fn a_hole_too_small_to_measure_may_lie_in_no_outline() {
        assert_eq!(area_of(&[(5.0, -1e-8)], false), Ok(0.0));
    }

    #[test]
    fn untangling_may_not_change_the_area() {
        assert_eq!(area_of(&[(0.0, 4.0), (4.0, 4.0)], true), Ok(32.0));
        let error = area_of(&[(0.0, 4.0), (3.0, 4.0)], true).unwrap_err();
        assert!(error.ends_with("the offset overlaps itself"), "{error}");
    }
}
