//! Predicting when a triangle loses its area.

use super::{Real, Wavefront};
use crate::geometry::triangulation::{MeshSide, TriangleId, VertexId};

/// An area whose least value is this share of its present one may be touching zero.
const GRAZING_SHARE: f64 = 1e-9;

/// How many tolerances a postponed triangle may be inside out.
const GRACE: f64 = 0.5;

impl<R: Real> Wavefront<'_, R> {
    pub(super) fn schedule(&mut self, triangle: TriangleId, least_delay: R) {
        let delay = self.delay(triangle, R::ZERO);
        self.enqueue(triangle, delay, least_delay);
    }

    /// Lets a flat triangle turn inside out by less than the tolerance. False if it has done so.
    ///
    /// Among triangles as thin as rounding, one that is flipped only makes another that is due at
    /// once. Waiting lets the clock reach the events that remove them all.
    pub(super) fn postpone(&mut self, triangle: TriangleId) -> bool {
        let corners = self.mesh.triangle(triangle).corners;
        // A convex corner cannot cross the side opposite, as its triangle would need a straight angle
        // there. So a triangle of convex corners, however thin, lasts until one of its walls is gone.
        let delay = if corners
            .iter()
            .all(|&corner| self.convex_turn(corner).is_some())
        {
            let delays = triangle.sides().map(|side| self.wall_delay(side));
            delays.into_iter().fold(None, sooner)
        } else {
            self.delay(triangle, R::of(GRACE * self.tolerance))
        };
        let can_wait = delay.is_none_or(|delay| self.now + delay > self.now);
        if can_wait {
            self.enqueue(triangle, delay, R::ZERO);
        }
        can_wait
    }

    /// How long `side` will last, if it is a wall that shrinks.
    #[inline(always)]
    fn wall_delay(&self, side: MeshSide) -> Option<R> {
        let along = self.lines[self.mesh.beyond(side).face()?].along;
        let [tail, head] = [side, side.next()].map(|end| self.mover(self.mesh.corner(end)));
        let length = (head.at(self.now) - tail.at(self.now)).dot(along);
        linear_root(length, (head.velocity - tail.velocity).dot(along))
    }

    #[inline]
    fn enqueue(&mut self, triangle: TriangleId, delay: Option<R>, least_delay: R) {
        let time = delay.map(|delay| {
            self.now
                + if delay > least_delay {
                    delay
                } else {
                    least_delay
                }
        });
        match time.filter(|time| time.rounded() <= self.job.horizon) {
            Some(time) => self.queue.set(triangle, time),
            None => self.queue.remove(triangle),
        }
    }

    /// How long the triangle would last if it were thicker by `grace`. With a wall, its area is length
    /// times height, and both change linearly. Solving for each apart stays exact when both reach zero
    /// at once; a quadratic would not.
    #[inline]
    fn delay(&self, triangle: TriangleId, grace: R) -> Option<R> {
        let sides = triangle.sides();
        let mut soonest = None;
        let mut walls = 0;
        let mut last_wall = None;
        for side in sides {
            if let Some(face) = self.mesh.beyond(side).face() {
                soonest = sooner(soonest, self.wall_delay(side));
                walls += 1;
                last_wall = Some((side, face));
            }
        }
        match last_wall {
            None => self.delay_without_walls(self.mesh.triangle(triangle).corners, grace),
            // The angle between two walls is fixed, so only their lengths can vanish.
            Some((wall, face))
                if walls == 1 && !self.mesh.corner(wall.previous()).is_direction() =>
            {
                let [tail, head, apex] = self
                    .mesh
                    .corners_from(wall)
                    .map(|corner| self.mover(corner));
                let (height, rate) = self.clearance(&self.lines[face], [tail, head], apex);
                sooner(soonest, linear_root(height + grace, rate))
            }
            Some(_) => soonest,
        }
    }

    fn delay_without_walls(&self, [a, b, c]: [VertexId; 3], grace: R) -> Option<R> {
        if a.min(b).min(c).is_direction() {
            let turns = [[a, b, c], [b, c, a], [c, a, b]];
            let finite_base = turns
                .into_iter()
                .find(|turn| !turn[0].min(turn[1]).is_direction())?;
            let [tail, head, far] = finite_base.map(|vertex| self.mover(vertex));
            let width = (head.at(self.now) - tail.at(self.now)).cross(far.origin);
            return linear_root(
                width + grace,
                (head.velocity - tail.velocity).cross(far.origin),
            );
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
        let size = ab.rounded().abs().max(ac.rounded().abs()).max_element();
        let area = ab.cross(ac) + grace * R::of(size);
        quadratic_root(area.at_least_zero(), rate, ab_drift.cross(ac_drift))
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
