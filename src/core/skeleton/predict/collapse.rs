//! Edge events: where the paths of an edge's two vertices meet.

use glam::DVec2;

use crate::geometry::Shape;
use crate::geometry::corners::corners;
use crate::skeleton::tolerance::STRAIGHT;
use crate::skeleton::{Side, Skeleton};

/// Where and when an edge would shrink to nothing, if nothing else happened first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Collapse {
    /// Positive inward, negative outward.
    pub distance: f64,
    /// Where the two paths meet.
    pub position: DVec2,
    /// Where the two paths start: the ends of the edge.
    pub ends: [DVec2; 2],
}

impl Collapse {
    /// The side that it happens on.
    pub fn side(&self) -> Side {
        Side::of(self.distance)
    }

    /// Whether `skeleton` has an event at this place and distance. If not, another came first.
    pub fn happens_in(&self, skeleton: &Skeleton) -> bool {
        let tolerances = &skeleton.source.tolerances;
        let reach = skeleton.tolerance() * tolerances.growth_at(self.position);
        let distance = self.distance.abs();
        let slack = tolerances.time_for(reach);
        let first = skeleton
            .events
            .partition_point(|event| event.distance < distance - slack);
        let mut about_then = skeleton.events[first..]
            .iter()
            .take_while(|event| event.distance <= distance + slack);
        self.side() == skeleton.side
            && about_then.any(|event| event.position.distance(self.position) <= reach)
    }
}

/// The collapse of each edge of `shape`; `None` if its two paths are parallel or it has no length.
///
/// ```
/// use skelbook_core::{geometry::Shape, skeleton::predict::collapses};
///
/// let oblong = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
/// let short_side = collapses(&oblong)[1].unwrap();
/// assert_eq!((short_side.distance, short_side.position.x), (2.0, 8.0));
/// ```
pub fn collapses(shape: &Shape) -> Vec<Option<Collapse>> {
    let corners = corners(shape);
    (corners.iter().zip(shape.vertices()))
        .map(|(start, vertex)| {
            let end = &corners[start.next];
            let run = end.position - start.position;
            let along = run.try_normalize()?;
            let shrinking = (start.velocity - end.velocity).dot(along);
            if shrinking.abs() <= STRAIGHT * start.speed.max(end.speed) {
                return None;
            }
            // A cap or a step turns one corner into two vertices, so there the edge's end does not
            // follow the corner's own velocity.
            let velocity = along * start.velocity.dot(along) + start.edge_normal * vertex.weight;
            let distance = run.length() / shrinking;
            Some(Collapse {
                distance,
                position: start.position + velocity * distance,
                ends: [start.position, end.position],
            })
        })
        .collect()
}
