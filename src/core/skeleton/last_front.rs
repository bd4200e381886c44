//! The last part of the certificate: a front that never vanishes must not overlap itself.
//!
//! A point that has been swept stays swept, so an overlap cannot go away later. It is therefore
//! enough to look for one at the end.

use glam::DVec2;

use super::graph::Path;
use super::verify::{Soundness, require};
use super::{Side, Skeleton, SkeletonError};
use crate::geometry::clearance::are_valid;
use crate::geometry::{Bounds, Outline, OutlineEdge, Shape, Vertex, repair};

const OVERLAP: &str = "the last front overlaps itself";

impl Skeleton {
    pub(super) fn verify_last_front(&self) -> Soundness {
        let tolerances = &self.source.tolerances;
        let is_clear = || are_valid(&self.front_rings(self.reach(), tolerances.merge()), 0.0);
        if !self.endless || (self.source.options.reach.is_some() && is_clear()) {
            return Ok(());
        }
        if self.side == Side::Inward {
            self.verify_stays_inside()?;
        }
        if let Some(laps) = self.laps_round_centre() {
            return require(laps == 1, OVERLAP, tolerances.bounds.centre(), self.reach());
        }
        self.verify_turning()?;
        let crossing = tolerances.time_for(tolerances.diagonal);
        if self.reach() > crossing {
            // An edge of weight 0 stays near the shape. An overlap there is too small to show in the
            // area of a far front, so two earlier fronts are measured as well.
            self.verify_cover(self.max_distance().min(crossing))?;
            self.verify_cover((2.0 * self.max_distance() + crossing).min(self.reach()))?;
        }
        self.verify_cover(self.reach())
    }

    /// An edge that moves inward for ever would leave the shape. The areas below can miss such a
    /// loop if one of its vertices is very fast, as that widens their allowance.
    fn verify_stays_inside(&self) -> Soundness {
        let mut endless = self.paths.iter().filter(|path| path.died == f64::INFINITY);
        endless.try_for_each(|path| {
            let travelled = self.faces[path.right].weight * self.reach();
            let is_inside = travelled <= self.source.tolerances.diagonal;
            require(
                is_inside,
                "an edge outlives the shape",
                self.nodes[path.from].position,
                path.born,
            )
        })
    }

    /// How often the front goes round the centre, counted where it crosses a ray from there. `None`
    /// unless every edge faces away from the centre, as only then does one lap rule out an overlap.
    fn laps_round_centre(&self) -> Option<i32> {
        if self.side == Side::Inward {
            return None;
        }
        let centre = self.source.tolerances.bounds.centre();
        let reach = self.reach();
        let mut laps = 0;
        for span in self.spans.iter().filter(|span| span.until == f64::INFINITY) {
            let ends = [span.tail, span.head].map(|end| &self.paths[end]);
            let face = &self.faces[ends[0].right];
            if (face.start - centre).dot(face.normal) + face.weight * reach
                <= self.source.tolerances.diagonal
            {
                return None;
            }
            let [from, to] = ends.map(|path| self.path_point(path, reach).y > centre.y);
            if face.normal.x > 0.0 {
                laps += i32::from(from) - i32::from(to);
            }
        }
        Some(laps)
    }

    /// A simple loop turns once. This finds a corner that is inside out, however thin it is.
    fn verify_turning(&self) -> Soundness {
        // A loop's turns are counted where its edges' normal passes through east.
        let passes = |path: &Path| {
            let [before, after] = [path.left, path.right].map(|face| self.faces[face].normal);
            let is_still_tip =
                path.velocity == DVec2::ZERO && before.dot(after) < -1.0 + f64::EPSILON * 8.0;
            let after = if is_still_tip { -before } else { after };
            let turns_left = before.perp_dot(after) >= 0.0 && !is_still_tip;
            let is_south = |normal: DVec2| (normal.y, normal.x) < (0.0, 0.0);
            match (is_south(before), is_south(after), turns_left) {
                (true, false, true) => 1,
                (false, true, false) => -1,
                _ => 0,
            }
        };
        let mut soundness = Ok(());
        self.for_each_cycle(self.reach(), |cycle| {
            let turns: i32 = cycle.iter().map(|&path| passes(&self.paths[path])).sum();
            if turns.abs() != 1 {
                let place = self.nodes[self.paths[cycle[0]].from].position;
                soundness = require(false, OVERLAP, place, self.max_distance());
            }
        });
        soundness
    }

    fn verify_cover(&self, time: f64) -> Soundness {
        let loops = self.front_rings(time, 0.0).into_iter();
        let front = Shape::from_rings(loops.map(|front| front.ring));
        self.repair_keeping_area(&front, OVERLAP, time).map(drop)
    }

    /// The clean outline of what `front` fills.
    ///
    /// The repair fills even-odd. That gives the sum of the loops' signed areas unless they overlap
    /// or a hole lies in no outline, so any other area is an error, with this `reason`.
    pub(super) fn repair_keeping_area(
        &self,
        front: &Shape,
        reason: &'static str,
        time: f64,
    ) -> Result<Outline, SkeletonError> {
        let Some(centre) = front.bounds().map(Bounds::centre) else {
            return Ok(Outline::default());
        };
        let repaired = repair(front).map_err(SkeletonError::of_repair)?;
        let outline = repaired.outline;
        let twice = |edge: &OutlineEdge| {
            let [a, b] = edge.ends.map(|end| outline.points[end as usize].position);
            (a - centre).perp_dot(b - a) * (f64::from(edge.filled[0]) - f64::from(edge.filled[1]))
        };
        let filled = outline.edges.iter().map(twice).sum::<f64>() / 2.0;
        let signed: f64 = front.rings().map(|ring| ring.signed_area()).sum();
        let allowance = self.area_allowance(front.edges());
        require((filled - signed).abs() <= allowance, reason, centre, time)?;
        Ok(outline)
    }

    /// How much the area within these edges may be off: their length times the tolerance there.
    pub(super) fn area_allowance<'a>(
        &self,
        edges: impl Iterator<Item = (&'a Vertex, &'a Vertex)>,
    ) -> f64 {
        let centre = self.source.tolerances.bounds.centre();
        let (length, furthest) = edges.fold((0.0, DVec2::ZERO), |(length, furthest), (a, b)| {
            (
                length + a.position.distance(b.position),
                furthest.max((a.position - centre).abs()),
            )
        });
        length * self.allowance(centre + furthest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::ids::Id;
    use crate::geometry::{Ring, generators};
    use crate::skeleton::{NodeId, Options};

    fn square(left: f64, weight: f64) -> Ring {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let mut ring = Ring::from_points(corners.map(|(x, y)| (left + x, y)));
        ring.vertices[0].weight = weight;
        ring
    }

    fn inflated(ring: Ring) -> Skeleton {
        Skeleton::build(
            &Shape::from_rings([ring]),
            Side::Outward,
            &Options::default(),
        )
        .unwrap()
    }

    /// What a sweep would record if it missed the meeting of two inflating squares. Every face is
    /// sound by itself, so only the last front can show the fault.
    fn missed_meeting(weight: f64) -> Skeleton {
        let apart = Shape::from_rings([square(0.0, weight), square(3.0, weight)]);
        let mut both = Skeleton::build(&apart, Side::Outward, &Options::default()).unwrap();
        both.nodes.truncate(8);
        both.faces.truncate(8);
        both.paths.truncate(8);
        both.spans.truncate(8);
        both.events.clear();
        for path in both.paths.iter_mut() {
            path.to = NodeId::NONE;
            path.died = f64::INFINITY;
        }
        both.spans
            .iter_mut()
            .for_each(|span| span.until = f64::INFINITY);
        both
    }

    #[track_caller]
    fn assert_overlaps(outcome: Soundness) {
        assert!(
            matches!(
                outcome,
                Err(SkeletonError::Unsound {
                    reason: OVERLAP,
                    ..
                })
            ),
            "{outcome:?}"
        );
    }

    #[test]
    fn a_missed_meeting_goes_twice_round_the_centre() {
        let skeleton = missed_meeting(1.0);
        assert_eq!(skeleton.laps_round_centre(), Some(2));
        assert_overlaps(skeleton.verify());
    }

    #[test]
    fn a_missed_meeting_beside_still_edges_shows_in_the_area() {
        let skeleton = missed_meeting(0.0);
        assert_eq!(skeleton.laps_round_centre(), None);
        assert_eq!(skeleton.verify_turning(), Ok(()));
        assert_overlaps(skeleton.verify());
    }

    #[test]
    fn a_front_that_crosses_itself_at_its_reach_is_never_clear() {
        let options = Options::default().with_reach(Some(20.0));
        for side in [Side::Inward, Side::Outward] {
            let sound = Skeleton::build(&generators::simple(60, 1), side, &options).unwrap();
            let is_clear = |skeleton: &Skeleton| are_valid(&skeleton.front_rings(20.0, 0.0), 0.0);
            assert!(is_clear(&sound));
            let mut crossings = 0;
            for path in sound.paths.ids() {
                let mut skeleton = sound.clone();
                skeleton.paths[path].velocity *= 10.0;
                let overlaps = skeleton.verify_cover(20.0).is_err();
                assert!(!(overlaps && is_clear(&skeleton)), "{path:?}");
                crossings += usize::from(overlaps);
            }
            assert!(crossings > 10, "{crossings}");
        }
    }

    #[test]
    fn a_corner_that_is_inside_out_shows_in_the_turning() {
        let mut skeleton = inflated(square(0.0, 0.0));
        assert_eq!(skeleton.verify_turning(), Ok(()));
        // The loop now turns back at this edge, and so not at all in total.
        let still = skeleton
            .faces
            .iter_mut()
            .find(|face| face.weight == 0.0)
            .unwrap();
        still.normal = DVec2::new(0.1, 1.0).normalize();
        assert_overlaps(skeleton.verify_turning());
    }
}
