//! The rules for how two walls are joined: by a mitre, or with a third wall between them.

use super::{Line, Path, Real, StopId, Vector, Wavefront};
use crate::geometry::triangulation::MeshSide;
use crate::skeleton::{FaceId, FaceKind, tolerance};

impl<R: Real> Wavefront<'_, R> {
    /// Two sharp corners can collide so that each would run on through the other's outer wall. If the
    /// shape were nudged at all, one would arrive first and go on. So one goes on here too: the
    /// faster, or the one on the right. Returns the face of its inner wall.
    ///
    /// ```text
    ///                              before __    /\
    ///    before  ><  after    =>            \__/  \  after
    ///           /  \                        inner
    /// ```
    pub(super) fn survivor(
        &mut self,
        stop: StopId,
        before: FaceId,
        after: FaceId,
    ) -> Option<FaceId> {
        let (arriving, leaving) = (self.lines[before], self.lines[after]);
        // Between equal weights, only a reflex corner can be outrun. Most corners end here.
        if arriving.weight == leaving.weight && arriving.along.cross(leaving.along) > R::ZERO {
            return None;
        }
        let paths = &self.trace.paths;
        let (left, right) = (
            *paths.get(arriving.last_head)?,
            *paths.get(leaving.last_tail)?,
        );
        if left.right == right.left || left.right == after || right.left == before {
            return None;
        }
        let slack = 2.0 * arriving.slack.max(leaving.slack);
        let outruns = |tip: &Path<StopId>, wall: &Line<R>| {
            let velocity = tip.velocity / self.job.units.speed;
            wall.along.rounded().perp_dot(velocity) - wall.weight.rounded()
                > slack * velocity.length()
        };
        let turn =
            |from: FaceId, to: FaceId| self.lines[from].along.cross(self.lines[to].along).rounded();
        let is_contest = outruns(&left, &leaving)
            && outruns(&right, &arriving)
            && turn(before, right.left).min(turn(left.right, after)) > slack
            && [left.to, right.to]
                .iter()
                .all(|&end| self.trace.original(end) == self.trace.original(stop));
        let left_wins =
            left.velocity.length() > right.velocity.length() * (1.0 + tolerance::SAME_SPEED_SHARE);
        is_contest.then_some(if left_wins { left.right } else { right.left })
    }

    /// The wall of no length, if any, that the rules put between two walls.
    pub(super) fn filler(
        &self,
        before: &Line<R>,
        after: &Line<R>,
        fan: &[MeshSide],
    ) -> Option<(FaceKind, Line<R>)> {
        let turn = before.along.cross(after.along).rounded();
        let straightness = before.along.dot(after.along).rounded();
        let slack = before.slack.max(after.slack);
        let (fast, slow) = if before.weight > after.weight {
            (before, after)
        } else {
            (after, before)
        };
        let top_weight = fast.weight.rounded();

        if straightness > 0.0 && turn.abs() <= (2.0 * slack).max(self.step_sine) {
            let lead = top_weight * straightness - slow.weight.rounded();
            if lead > top_weight * tolerance::SAME_WEIGHT_SHARE {
                let along = if before.weight > after.weight {
                    -fast.normal()
                } else {
                    fast.normal()
                };
                return Some((FaceKind::Step, Line::new(along, R::ZERO, slack)));
            }
        }
        let across = |weight: R| {
            let ahead = before.along - after.along;
            Line::new(-ahead.left().over(ahead.length()), weight, slack)
        };
        if straightness < 0.0 && turn.abs() <= slack / 2.0 && top_weight > 0.0 {
            let is_tip = self.spoke_facing(before.along, fan).1 > 0.0;
            let cap = across((before.weight + after.weight) * R::of(0.5));
            return is_tip.then_some((FaceKind::Cap, cap));
        }
        let limit = self.job.options.mitre_limit?;
        if turn >= -slack {
            return None;
        }
        let bevel = across(fast.weight * R::of(limit));
        let reach = mitre(before, after).dot(bevel.normal()).rounded();
        (reach > bevel.weight.rounded() * (1.0 + slack)).then_some((FaceKind::Bevel, bevel))
    }
}

/// The velocity that keeps a vertex on both lines.
pub(super) fn mitre<R: Real>(before: &Line<R>, after: &Line<R>) -> Vector<R> {
    let turn = before.along.cross(after.along);
    let straightness = before.along.dot(after.along);
    if straightness <= R::ZERO {
        let is_still = before.weight + after.weight == R::ZERO;
        let sum = after.along * before.weight - before.along * after.weight;
        return if is_still {
            Vector::ZERO
        } else {
            sum.over(turn)
        };
    }
    // The formula above divides by zero on a straight line. Here the velocity is a part along the
    // bisector, plus a slide along the walls that only unequal weights need.
    let half = R::of(0.5);
    let sum = before.along + after.along;
    let forward =
        sum.left() * ((before.weight + after.weight) * half / (R::of(1.0) + straightness));
    let difference = before.weight - after.weight;
    let is_same =
        difference.rounded().abs() <= 2.0 * tolerance::SAME_WEIGHT_SHARE * before.weight.rounded();
    if is_same {
        forward
    } else {
        forward + sum * (difference * half / turn)
    }
}
