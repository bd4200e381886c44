//! The rules for how two walls are joined: by a mitre, or with added walls between them.

use std::f64::consts::PI;

use glam::DVec2;

use super::{Line, Path, Real, StopId, Vector, Wavefront};
use crate::geometry::ids::Id;
use crate::geometry::triangulation::MeshSide;
use crate::skeleton::{Cap, Face, FaceId, FaceKind, Join, Options, tolerance};

/// The walls of no length that the rules put between two walls.
pub enum Filler<R> {
    One(FaceKind, Line<R>),
    /// Facets, which share out this turn to the right in this many equal parts.
    Arc(f64, usize),
}

/// The facet `share` of the way round an arc that turns right by `turn`.
pub fn facet<R: Real>(before: &Line<R>, after: &Line<R>, turn: f64, share: f64) -> Line<R> {
    let (sine, cosine) = libm::sincos(turn * share);
    let along = before.along * R::of(cosine) - before.normal() * R::of(sine);
    let weight = before.weight + (after.weight - before.weight) * R::of(share);
    Line::new(
        along.over(along.length()),
        weight,
        before.slack.max(after.slack),
    )
}

/// Whether a vertex with this `velocity` would run through `wall` from behind.
pub fn outruns<R: Real>(velocity: DVec2, wall: &Line<R>, slack: f64) -> bool {
    wall.along.rounded().perp_dot(velocity) - wall.weight.rounded() > slack * velocity.length()
}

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
        if self.job.is_for_centreline() {
            return None;
        }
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
        let outruns =
            |tip: &Path<StopId>, wall| outruns(tip.velocity / self.job.units.speed, wall, slack);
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

    /// What goes between the walls of two faces, unless they are mitred.
    pub(super) fn filler(
        &self,
        stop: StopId,
        faces: [FaceId; 2],
        fan: &[MeshSide],
    ) -> Option<Filler<R>> {
        let [before, after] = faces.map(|face| &self.lines[face]);
        let is_facet = |face: FaceId| self.trace.faces[face].kind == FaceKind::Facet;
        let corner = Corner {
            join: match self.job.mitred.get(stop.index()) {
                Some(true) => Some(Join::Mitre),
                None if self.job.is_for_centreline() => None,
                _ => Some(self.job.options.join),
            },
            // Only a step angle makes this matter, and on a large shape the faces are slow to fetch.
            is_by_facet: self.job.options.step_angle > 0.0 && faces.into_iter().any(is_facet),
            is_from_event: self.now > R::ZERO,
        };
        let is_tip = || self.spoke_facing(before.along, fan).1 > 0.0;
        self.rules.filler([before, after], corner, is_tip)
    }

    /// Whether a corner has closed so far that its walls' directions have crossed. It would pass for a
    /// sharp tip, and shoot back through what has been swept, in a sliver too thin for the certificate.
    pub(super) fn is_inside_out(
        &self,
        before: &Line<R>,
        after: &Line<R>,
        fan: &[MeshSide],
    ) -> bool {
        before.along.cross(after.along) < R::ZERO
            && before.along.dot(after.along) < R::ZERO
            && before.weight + after.weight > R::ZERO
            && self.spoke_facing(before.along, fan).1 < 0.0
    }
}

/// What the rules ask about a corner, besides its two walls.
#[derive(Clone, Copy)]
pub struct Corner {
    /// `None` leaves it mitred, even past the mitre limit.
    pub join: Option<Join>,
    pub is_by_facet: bool,
    pub is_from_event: bool,
}

/// The options, in the form that the rules need.
pub struct Rules<'a> {
    options: &'a Options,
    /// The sine of the widest bend at which different weights form a step.
    step_sine: f64,
    /// The widest turn, in radians, that is as good as round.
    facet_turn: f64,
}

impl<'a> Rules<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            step_sine: libm::sin(options.step_angle),
            facet_turn: options.facet_turn(),
        }
    }

    /// What goes between two walls, unless they are mitred. If they run in opposite directions,
    /// `is_tip` is asked whether they stand back to back.
    #[inline]
    pub fn filler<R: Real>(
        &self,
        [before, after]: [&Line<R>; 2],
        corner: Corner,
        is_tip: impl FnOnce() -> bool,
    ) -> Option<Filler<R>> {
        let turn = before.along.cross(after.along).rounded();
        let straightness = before.along.dot(after.along).rounded();
        let slack = before.slack.max(after.slack);
        let (fast, slow) = if before.weight > after.weight {
            (before, after)
        } else {
            (after, before)
        };
        let top_weight = fast.weight.rounded();

        // The facets of an arc between unequal weights are meant to bend a little. Steps between them
        // would have corners to round in their turn, without end.
        let is_in_line =
            turn.abs() <= 2.0 * slack || (turn.abs() <= self.step_sine && !corner.is_by_facet);
        if straightness > 0.0 && is_in_line {
            let lead = top_weight * straightness - slow.weight.rounded();
            if lead > top_weight * tolerance::SAME_WEIGHT_SHARE {
                let along = if before.weight > after.weight {
                    -fast.normal()
                } else {
                    fast.normal()
                };
                return Some(Filler::One(
                    FaceKind::Step,
                    Line::new(along, R::ZERO, slack),
                ));
            }
        }
        let across = |weight: R| {
            let ahead = before.along - after.along;
            Line::new(-ahead.left().over(ahead.length()), weight, slack)
        };
        let options = self.options;
        if straightness < 0.0 && turn.abs() <= slack / 2.0 && top_weight > 0.0 {
            if !is_tip() {
                return None;
            }
            let weight = match (options.cap, options.join) {
                (Some(Cap::Round), _) | (None, Join::Round) => return self.arc(PI),
                (Some(Cap::Butt), _) => R::ZERO,
                _ => (before.weight + after.weight) * R::of(0.5),
            };
            return Some(Filler::One(FaceKind::Cap, across(weight)));
        }
        if turn >= -slack || top_weight == 0.0 {
            return None;
        }
        // An added wall between unequal weights can be overrun in its turn. Replacing it would go on
        // without end, so a corner up to a right angle that an event has left between them stays
        // mitred. So does any such corner among bevels, or one that an event only grazes would be cut again.
        let is_settled = corner.is_from_event
            && straightness > -2.0 * slack
            && (before.weight != after.weight || options.join == Join::Bevel);
        let arc = || self.arc(libm::atan2(-turn, straightness));
        let bevel = match corner.join? {
            Join::Round | Join::Bevel if is_settled => return None,
            Join::Round => return arc(),
            Join::Bevel => arc().and(chord(before, after, slack))?,
            Join::Mitre => {
                let bevel = across(fast.weight * R::of(options.mitre_limit?));
                let reach = mitre(before, after).dot(bevel.normal()).rounded();
                (reach > bevel.weight.rounded() * (1.0 + slack)).then_some(bevel)?
            }
        };
        Some(Filler::One(FaceKind::Bevel, bevel))
    }

    /// `None` if a mitre is round enough.
    fn arc<R>(&self, turn: f64) -> Option<Filler<R>> {
        let parts = (turn / self.facet_turn - tolerance::STRAIGHT).ceil() as usize;
        (parts > 1).then_some(Filler::Arc(turn, parts))
    }
}

/// The wall that joins the ends of two walls if neither is prolonged. `None` if one wall is so much
/// the faster that this would not cut the corner.
fn chord<R: Real>(before: &Line<R>, after: &Line<R>, slack: f64) -> Option<Line<R>> {
    let start = before.normal() * before.weight;
    let run = after.normal() * after.weight - start;
    let along = run.over(run.length());
    let turns = [before.along.cross(along), along.cross(after.along)];
    let cuts = turns.iter().all(|turn| turn.rounded() < -slack);
    cuts.then(|| Line::new(along, along.cross(start).at_least_zero(), slack))
}

/// The velocity of the mitre between two faces.
pub fn corner_velocity(before: &Face, after: &Face) -> DVec2 {
    let line = |face: &Face| Line::<f64>::new(Vector::of(face.along()), face.weight, 0.0);
    mitre(&line(before), &line(after)).rounded()
}

/// The velocity that keeps a vertex on both lines.
#[inline]
pub fn mitre<R: Real>(before: &Line<R>, after: &Line<R>) -> Vector<R> {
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
