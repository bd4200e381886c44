//! The last part of the certificate: a front that never vanishes must not overlap itself.
//!
//! Sweeping only ever adds cover, so a front that is sound at the end was sound all along.

use std::f64::consts::{PI, TAU};

use super::verify::{Verdict, require};
use super::wavefront::Path;
use super::{Side, Skeleton};
use crate::geometry::{Shape, repair};

const OVERLAP: &str = "the last front overlaps itself";

impl Skeleton {
    pub(super) fn verify_last_front(&self) -> Verdict {
        if !self.endless {
            return Ok(());
        }
        let tolerances = &self.source.tolerances;
        if let Some(laps) = self.laps_round_centre() {
            return require(laps == 1, OVERLAP, tolerances.bounds.centre(), self.reach());
        }
        // Still edges stay near the shape, where an overlap is lost in the area of a far front.
        let near = self
            .max_distance()
            .min(tolerances.time_for(tolerances.diagonal));
        let settled = 2.0 * self.max_distance() + tolerances.time_for(tolerances.diagonal);
        self.verify_turning()?;
        [near, settled, self.reach()]
            .into_iter()
            .try_for_each(|time| self.verify_cover(time.min(self.reach())))
    }

    /// If all edges face away from the centre, each lap of the front crosses a ray from it once.
    fn laps_round_centre(&self) -> Option<i32> {
        if self.side == Side::Inward {
            return None;
        }
        let (centre, reach) = (self.source.tolerances.bounds.centre(), self.reach());
        let mut laps = 0;
        for span in self.spans.iter().filter(|span| span.until == f64::INFINITY) {
            let ends = [span.tail, span.head].map(|end| &self.paths[end as usize]);
            let face = &self.faces[ends[0].right as usize];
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
    fn verify_turning(&self) -> Verdict {
        let turn = |path: &Path| {
            let [before, after] =
                [path.left, path.right].map(|face| self.faces[face as usize].normal);
            let is_still_tip =
                path.velocity == glam::DVec2::ZERO && before.dot(after) < -1.0 + f64::EPSILON * 8.0;
            if is_still_tip {
                -PI
            } else {
                before.perp_dot(after).atan2(before.dot(after))
            }
        };
        let mut verdict = Ok(());
        self.for_each_cycle(self.reach(), |cycle| {
            let paths = cycle.iter().map(|&path| &self.paths[path as usize]);
            let turns = (paths.map(turn).sum::<f64>() / TAU).round();
            if turns.abs() != 1.0 {
                let place = self.nodes[self.paths[cycle[0] as usize].from as usize].position;
                verdict = require(false, OVERLAP, place, self.max_distance());
            }
        });
        verdict
    }

    /// Where loops overlap, the area filled even-odd differs from the area counted with sign.
    fn verify_cover(&self, time: f64) -> Verdict {
        let front = Shape::from_rings(
            self.front_rings(time, 0.0)
                .into_iter()
                .map(|front| front.ring),
        );
        let Some(bounds) = front.bounds() else {
            return Ok(());
        };
        let signed: f64 = front.rings().map(|ring| ring.signed_area()).sum();
        let length: f64 = front
            .edges()
            .map(|(a, b)| a.position.distance(b.position))
            .sum();
        let filled = repair(&front).map(|repaired| repaired.outline.to_shape().0.area());
        let allowance = length * self.allowance(bounds.min).max(self.allowance(bounds.max));
        let holds = filled.is_ok_and(|filled| (filled - signed).abs() <= allowance);
        require(holds, OVERLAP, bounds.centre(), time)
    }
}
