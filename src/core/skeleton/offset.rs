//! The offset at any distance, as a query on the built skeleton.

use super::front::FrontRing;
use super::nesting::nest;
use super::tolerance;
use super::{ArcId, Side, Skeleton, SkeletonError};
use crate::geometry::{Outline, Polygon, Shape, Vertex, repair, validate};

/// An event this many ties after the distance asked for counts as passed.
const PASSED_TIES: f64 = 16.0;

/// Within this many merge tolerances of a delicate event, the offset is checked for contacts.
const DELICATE_MERGES: f64 = 2.0;

/// An edge this much slower than the fastest can stay in contact with another long after an event.
const LINGERING_WEIGHT_SHARE: f64 = 0.01;

/// A shape moved in or out, and where each part of it came from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Offset {
    /// Valid polygons, outlines anticlockwise and holes clockwise, with heights and weights.
    pub shape: Shape,
    /// For each edge of `shape`, the input edge that it came from.
    pub edges: Vec<u32>,
    /// For each vertex of `shape`, the arc that it moves along. There is none at distance 0, and
    /// there may be none where the offset touches itself.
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

    fn of_polygons(polygons: Vec<Vec<FrontRing>>) -> Self {
        let sources = || polygons.iter().flatten().flat_map(|front| &front.sources);
        let count = polygons
            .iter()
            .flatten()
            .map(|front| front.sources.len())
            .sum();
        let (mut edges, mut arcs) = (Vec::with_capacity(count), Vec::with_capacity(count));
        edges.extend(sources().map(|source| source.0));
        arcs.extend(sources().map(|source| source.1));
        let polygon = |rings: Vec<FrontRing>| Polygon {
            rings: rings.into_iter().map(|front| front.ring).collect(),
        };
        Self {
            shape: Shape {
                polygons: polygons.into_iter().map(polygon).collect(),
            },
            edges,
            arcs,
        }
    }

    /// Cuts the rings where they touch, and drops what has no width.
    fn untangled(mut self) -> Result<Self, SkeletonError> {
        let rings = self
            .shape
            .polygons
            .drain(..)
            .flat_map(|polygon| polygon.rings)
            .collect::<Vec<_>>();
        let tangle = Shape::from_rings(rings);
        let repaired =
            repair(&tangle).map_err(|error| SkeletonError::BadShape(error.to_string()))?;
        let (shape, pieces) = repaired.outline.to_shape();
        let starts: Vec<_> = tangle.vertices().map(|vertex| vertex.position).collect();
        let arc = |(vertex, &piece): (&Vertex, &u32)| {
            self.arcs[piece as usize].filter(|_| starts[piece as usize] == vertex.position)
        };
        let arcs = shape.vertices().zip(&pieces).map(arc).collect();
        let edges = pieces
            .iter()
            .map(|&piece| self.edges[piece as usize])
            .collect();
        Ok(Self { shape, edges, arcs })
    }
}

impl Skeleton {
    /// The shape after its edges have moved by `distance` towards this skeleton's side.
    ///
    /// At an event's own distance, the event has happened. It fails only if `distance` is negative,
    /// not a number, or past [`Skeleton::reach`] while there is still something to move.
    pub fn offset(&self, distance: f64) -> Result<Offset, SkeletonError> {
        if !(0.0..f64::INFINITY).contains(&distance) {
            let expected = "a finite number, not negative";
            return Err(SkeletonError::OutOfRange {
                name: "distance",
                value: distance,
                expected,
            });
        }
        if distance == 0.0 {
            return Ok(Offset::of_outline(&self.source.outline));
        }
        if self.endless && distance > self.reach() {
            return Err(SkeletonError::TooFar {
                distance,
                reach: self.reach(),
            });
        }

        let tolerances = &self.source.tolerances;
        let growth = match self.side {
            Side::Inward => 1.0,
            Side::Outward => 1.0 + distance / tolerances.time_for(tolerances.diagonal),
        };
        let passed = distance + tolerances.time_for(PASSED_TIES * tolerances.tie() * growth);
        let last = self.delicate[self.delicate.partition_point(|&time| time <= passed) - 1];
        let time = distance.max(last);
        let shortest = tolerances.merge() * growth;
        let margin = tolerances.time_for(DELICATE_MERGES * shortest);
        let following = self
            .delicate
            .partition_point(|&other| other < time - margin);
        let rings = self.front_rings(time, shortest);
        let is_delicate = rings.iter().any(|front| front.crooked)
            || self
                .delicate
                .get(following)
                .is_some_and(|&other| other <= time + margin)
            || self.source.least_weight < LINGERING_WEIGHT_SHARE * tolerances.top_weight;

        let offset = Offset::of_polygons(nest(rings, shortest));
        if is_delicate && validate(&offset.shape).is_err() {
            offset.untangled()
        } else {
            Ok(offset)
        }
    }

    /// The greatest distance that was swept: outward, a million times the shape's size or more.
    pub fn reach(&self) -> f64 {
        let horizon = tolerance::horizon(self.side);
        horizon * self.source.frame().duration()
    }
}
