//! Predicting when a triangle loses its area.

use super::{Real, Wavefront};
use crate::geometry::triangulation::{TriangleId, VertexId};
use crate::skeleton::tolerance;

/// An area whose least value is this share of its present one may be touching zero.
const GRAZING_SHARE: f64 = 1e-9;

impl<R: Real> Wavefront<'_, R> {
    pub(super) fn schedule(&mut self, triangle: TriangleId, least_delay: R) {
        let horizon = tolerance::horizon(self.job.direction);
        let time = self.delay(triangle).map(|delay| {
            self.now
                + if delay > least_delay {
                    delay
                } else {
                    least_delay
                }
        });
        match time.filter(|time| time.rounded() <= horizon) {
            Some(time) => self.queue.set(triangle, time),
            None => self.queue.remove(triangle),
        }
    }

    /// How long the triangle will last. With a wall, its area is length times height, and both change
    /// linearly. Solving for each apart stays exact when both reach zero at once; a quadratic would not.
    fn delay(&self, triangle: TriangleId) -> Option<R> {
        let sides = triangle.sides();
        let mut soonest = None;
        let mut walls = 0;
        let mut last_wall = None;
        for side in sides {
            if let Some(face) = self.mesh.beyond(side).face() {
                let line = &self.lines[face];
                let [tail, head] = [side, side.next()].map(|end| self.mover(self.mesh.corner(end)));
                let length = (head.at(self.now) - tail.at(self.now)).dot(line.along);
                let growth = (head.velocity - tail.velocity).dot(line.along);
                soonest = sooner(soonest, linear_root(length, growth));
                walls += 1;
                last_wall = Some((line, [tail, head], self.mesh.corner(side.previous())));
            }
        }
        match last_wall {
            None => self.delay_without_walls(self.mesh.triangle(triangle).corners),
            // The angle between two walls is fixed, so only their lengths can vanish.
            Some((line, wall, apex)) if walls == 1 && !apex.is_direction() => {
                let (height, rate) = self.clearance(line, wall, self.mover(apex));
                sooner(soonest, linear_root(height, rate))
            }
            Some(_) => soonest,
        }
    }

    fn delay_without_walls(&self, [a, b, c]: [VertexId; 3]) -> Option<R> {
        if a.min(b).min(c).is_direction() {
            let turns = [[a, b, c], [b, c, a], [c, a, b]];
            let finite_base = turns
                .into_iter()
                .find(|turn| !turn[0].min(turn[1]).is_direction())?;
            let [tail, head, far] = finite_base.map(|vertex| self.mover(vertex));
            let width = (head.at(self.now) - tail.at(self.now)).cross(far.origin);
            return linear_root(width, (head.velocity - tail.velocity).cross(far.origin));
        }
        // Measure from a slow corner: subtracting a huge velocity would round away the other two.
        let (a, b, c) = (self.mover(a), self.mover(b), self.mover(c));
        let (a, b, c) = if a.speed > b.speed + c.speed {
            (b, c, a)
        } else {
            (a, b, c)
        };
        let (ab, ac) = (
            b.at(self.now) - a.at(self.now),
            c.at(self.now) - a.at(self.now),
        );
        let (ab_drift, ac_drift) = (b.velocity - a.velocity, c.velocity - a.velocity);
        let rate = ab.cross(ac_drift) + ab_drift.cross(ac);
        quadratic_root(ab.cross(ac).at_least_zero(), rate, ab_drift.cross(ac_drift))
    }
}

fn sooner<R: Real>(a: Option<R>, b: Option<R>) -> Option<R> {
    match (a, b) {
        (Some(a), Some(b)) => Some(if b < a { b } else { a }),
        _ => a.or(b),
    }
}

fn linear_root<R: Real>(value: R, rate: R) -> Option<R> {
    (rate < R::ZERO).then(|| value.at_least_zero() / -rate)
}

/// The first `t` at which `value + rate·t + bend·t²` falls to zero.
fn quadratic_root<R: Real>(value: R, rate: R, bend: R) -> Option<R> {
    let discriminant = rate * rate - R::of(4.0) * bend * value;
    if rate < R::ZERO {
        let reaches = discriminant >= -R::of(GRAZING_SHARE) * rate * rate;
        reaches.then(|| (value + value) / (discriminant.at_least_zero().sqrt() - rate))
    } else {
        (bend < R::ZERO).then(|| (rate + discriminant.sqrt()) / -(bend + bend))
    }
}
