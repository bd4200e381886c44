//! Collapsing and splitting the walls of linked loops. As in the full sweep, the clock stops and
//! positions alone decide, so ties need no cases of their own.

use glam::DVec2;

use super::super::inspect::{COINCIDENT, instant};
use super::super::joints::{Corner, outruns};
use super::{Forecast, Loops, Wall, WallId};
use crate::geometry::ids::Id;
use crate::skeleton::tolerance::{CLOCK_ROUNDING_STEPS, MOST_SLACK};

/// Walls are exactly in line if they bend by no more than this share of the tolerance.
const IN_LINE_SHARE: f64 = 1.0 / 16.0;

impl Loops<'_> {
    pub(super) fn advance(&mut self) -> Option<()> {
        while let Some(Forecast { time, wall, target }) = self.forecasts.pop() {
            self.now = f64::from_bits(time.0);
            if self.walls[wall].is_gone() {
                continue;
            } else if target == WallId::NONE {
                self.collapse(wall)?;
            } else if self.walls[wall].born == 0.0 {
                self.split(wall, target)?;
            }
        }
        self.now = self.end;
        Some(())
    }

    /// The wall's width now, and how fast that grows.
    #[inline]
    fn width(&self, wall: WallId) -> (f64, f64) {
        let tail = &self.walls[wall];
        let head = &self.walls[tail.next];
        let run = head.tail_at(self.now) - tail.tail_at(self.now);
        let drift = head.velocity - tail.velocity;
        (run.dot(tail.along()), drift.dot(tail.along()))
    }

    /// The greatest length that counts as none, if it changes at `rate`.
    fn negligible(&self, rate: f64) -> f64 {
        let jitter = CLOCK_ROUNDING_STEPS * f64::EPSILON * self.now;
        COINCIDENT * self.tolerance + rate.abs() * instant(rate.abs(), self.tolerance, jitter)
    }

    #[inline]
    pub(super) fn forecast_collapse(&mut self, wall: WallId) -> Option<()> {
        let (width, growth) = self.width(wall);
        if width >= -growth * (self.end + self.blur - self.now) || growth >= 0.0 {
            return Some(());
        }
        let time = self.now + width.max(0.0) / -growth;
        self.forecasts.push(Forecast::new(time, wall, WallId::NONE));
        self.is_clear_cut(time).then_some(())
    }

    /// Whether an event at `time` is clearly after the start and before the end.
    fn is_clear_cut(&self, time: f64) -> bool {
        self.allowance < time && time < self.end - self.blur
    }

    fn collapse(&mut self, wall: WallId) -> Option<()> {
        let (width, growth) = self.width(wall);
        if growth >= 0.0 || width > self.negligible(growth) {
            // One of its ends has changed since the forecast.
            return Some(());
        }
        let Wall { previous, next, .. } = self.walls[wall];
        let [tail, head] = [self.checked_tail(wall)?, self.checked_tail(next)?];
        let tips = [wall, next].map(|end| self.walls[end].velocity);
        let [tail_speed, head_speed] = tips.map(|velocity| velocity.abs().element_sum());
        // The slower end has the more certain position.
        let place = if tail_speed <= head_speed { tail } else { head };
        self.walls[wall].next = WallId::NONE;
        self.link(previous, next);
        self.stop(next, place);
        self.settle(next, tips)
    }

    /// ```text
    ///   previous \ /  wall          previous \   / wall
    ///             v           =>              \ /
    ///      <----------------          <------- . . <-------
    ///           piece                   rest        piece
    /// ```
    fn split(&mut self, wall: WallId, target: WallId) -> Option<()> {
        let Wall {
            previous,
            next,
            velocity,
            ..
        } = self.walls[wall];
        let place = self.walls[wall].tail_at(self.now);
        let margin = self.negligible(velocity.abs().element_sum());
        // The vertex can only meet these walls at their ends, as the wall between collapses.
        let near = [next, self.walls[previous].previous];
        let is_hit = |piece: &Wall| {
            let past = |end: &Wall| (place - end.tail_at(self.now)).dot(piece.along());
            !piece.is_gone() && past(piece) >= -margin && past(&self.walls[piece.next]) <= margin
        };
        let mut piece = target;
        while near.contains(&piece) || !is_hit(&self.walls[piece]) {
            self.tries_left = self.tries_left.checked_sub(1)?;
            piece = self.walls[piece].next_piece;
            if piece == WallId::NONE {
                return Some(());
            }
        }
        self.is_clear_cut(self.now).then_some(())?;
        self.checked_tail(wall)?;
        let rest = self.walls.add(self.walls[piece]);
        self.walls[piece].next_piece = rest;
        self.link(rest, self.walls[piece].next);
        self.link(previous, rest);
        self.link(piece, wall);
        self.stop(wall, place);
        self.stop(rest, place);
        self.settle(wall, [DVec2::ZERO, velocity])?;
        if self.walls[rest].is_stopped && !self.walls[rest].is_gone() {
            self.settle(rest, [velocity, DVec2::ZERO])?;
        }
        Some(())
    }

    #[inline]
    pub(super) fn link(&mut self, before: WallId, after: WallId) {
        self.walls[before].next = after;
        self.walls[after].previous = before;
    }

    fn stop(&mut self, wall: WallId, place: DVec2) {
        let wall = &mut self.walls[wall];
        wall.origin = place;
        wall.velocity = DVec2::ZERO;
        wall.born = self.now;
        wall.is_stopped = true;
    }

    /// Removes walls beside the stopped tail of `after` while one has no width, or the two lie on each
    /// other. Then it restarts the corner that is left. `tips` are the velocities with which the walls
    /// before and after it have had their ends come here, if they have.
    fn settle(&mut self, mut after: WallId, mut tips: [DVec2; 2]) -> Option<()> {
        let mut is_tie = false;
        loop {
            let Wall {
                previous: before,
                next,
                origin,
                ..
            } = self.walls[after];
            let [behind, ahead] = [before, after].map(|wall| self.width(wall));
            let [slop_behind, slop_ahead] = [behind.1, ahead.1].map(|rate| self.negligible(rate));
            if (behind.0 + slop_behind).min(ahead.0 + slop_ahead) < -self.allowance {
                return None;
            }
            if before == next {
                self.checked_tail(before)?;
                self.walls[before].next = WallId::NONE;
                self.walls[after].next = WallId::NONE;
                return Some(());
            }
            let [arriving, leaving] = [before, after].map(|wall| self.walls[wall].along());
            let opening = arriving.perp_dot(leaving).abs() * behind.0.min(ahead.0);
            let is_ridge = arriving.dot(leaving) < 0.0 && opening <= self.tolerance;
            let (gone, is_short) = match (behind.0 <= slop_behind, ahead.0 <= slop_ahead) {
                (_, true) => (after, true),
                (true, _) => (before, true),
                _ if is_ridge => (if ahead.0 <= behind.0 { after } else { before }, false),
                _ => return self.restart(before, after, is_tie.then_some(tips)),
            };
            let far = if gone == after { next } else { before };
            let far_end = self.checked_tail(far)?;
            if !is_short {
                tips = [DVec2::ZERO; 2];
            }
            tips[usize::from(gone == after)] = self.walls[far].velocity;
            self.link(self.walls[gone].previous, self.walls[gone].next);
            after = std::mem::replace(&mut self.walls[gone].next, WallId::NONE);
            self.stop(after, if is_short { origin } else { far_end });
            is_tie = true;
        }
    }

    /// Gives up where the rules might ask for anything but a mitre.
    fn restart(&mut self, before: WallId, after: WallId, tips: Option<[DVec2; 2]>) -> Option<()> {
        let [arriving, leaving] = [before, after].map(|wall| &self.walls[wall].line);
        let turn = arriving.along.cross(leaving.along);
        let is_in_line = || {
            let widest = self.width(before).0.max(self.width(after).0);
            let is_straight = arriving.along.dot(leaving.along) > 0.0;
            is_straight && turn.abs() * widest <= IN_LINE_SHARE * self.tolerance
        };
        // Rounding decides where walls meet that are almost parallel, but not quite.
        let is_doubtful = turn.abs() < MOST_SLACK && !is_in_line();
        let slack = 2.0 * arriving.slack.max(leaving.slack);
        let tips_collide = tips.is_some_and(|[left, right]| {
            outruns(left, leaving, slack) && outruns(right, arriving, slack)
        });
        let corner = Corner {
            join: Some(self.source.options.join),
            is_by_facet: self.walls[before].is_facet || self.walls[after].is_facet,
            is_from_event: true,
        };
        let filler = self.rules.filler([arriving, leaving], corner, || false);
        if is_doubtful || tips_collide || filler.is_some() {
            return None;
        }
        self.has_mixed_weights |= arriving.weight != leaving.weight;
        self.walls[after].is_stopped = false;
        self.walls[after].stop = (self.points.len() + self.event_times.len()) as u32;
        self.event_times.push(self.now);
        self.launch(before, after)?;
        self.checked_tail(after)?;
        self.forecast_collapse(before)?;
        self.forecast_collapse(after)
    }
}
