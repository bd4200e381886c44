//! Judging a triangle while the clock stands still.

use super::{Line, Mover, Real, Vector, Wavefront};
use crate::geometry::triangulation::{MeshSide, TriangleId, VertexId};

/// Two vertices this many tolerances apart coincide. It is more than the one tolerance that puts a
/// vertex on a wall, so a vertex that coincides with neither end is clearly between them or beyond.
pub const COINCIDENT: f64 = 2.0;

/// Rounding in the input moves a fast vertex further than a slow one, so its tolerance grows with its
/// speed, up to this factor. With no limit, the fastest vertices would jump over small features.
const MOST_HASTE: f64 = 32.0;

/// A triangle this many tolerances thick needs no closer look.
pub const CLEARLY_OPEN: f64 = 64.0;

/// How a triangle has lost its area.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// This side has no length.
    Short(MeshSide),
    /// The opposite corner lies on this side.
    Flat(MeshSide),
}

/// How much time counts as "now" for a gap that closes at `speed`.
#[inline]
pub fn instant(speed: f64, tolerance: f64, jitter: f64) -> f64 {
    jitter + tolerance * (MOST_HASTE / speed).min(1.0)
}

/// Whether the triangle with these two sides runs anticlockwise, and is thicker than `margin`.
#[inline]
pub fn is_thicker<R: Real>(ab: Vector<R>, ac: Vector<R>, margin: f64) -> bool {
    let area = ab.cross(ac).rounded();
    let size = ab.rounded().length_squared() + ac.rounded().length_squared();
    area * area.abs() > margin * margin * size
}

impl<R: Real> Wavefront<'_, R> {
    #[inline]
    pub(super) fn inspect(&self, triangle: TriangleId) -> Option<Flaw> {
        if self.is_clearly_open(self.mesh.triangle(triangle).corners) {
            return None;
        }
        self.inspect_closely(triangle)
            .filter(|&flaw| !self.is_on_curve(flaw))
    }

    /// Whether the corners are finite, and run anticlockwise round an area beyond doubt.
    #[inline]
    pub(super) fn is_clearly_open(&self, [a, b, c]: [VertexId; 3]) -> bool {
        if a.min(b).min(c).is_direction() {
            return false;
        }
        let (a, b, c) = (self.mover(a), self.mover(b), self.mover(c));
        let base = a.at(self.now);
        let (ab, ac) = (b.at(self.now) - base, c.at(self.now) - base);
        let margin = CLEARLY_OPEN * self.tolerance + (a.speed + b.speed + c.speed) * self.jitter;
        is_thicker(ab, ac, margin)
    }

    pub(super) fn inspect_closely(&self, triangle: TriangleId) -> Option<Flaw> {
        let sides = triangle.sides();
        let mut newborn = None;
        for side in sides {
            let [tail, head, _] = self.mesh.corners_from(side);
            let beyond = self.mesh.beyond(side);
            if tail.min(head).is_direction() {
                continue;
            }
            let (tail, head) = (self.mover(tail), self.mover(head));
            let gap = head.at(self.now) - tail.at(self.now);
            let drift = head.velocity - tail.velocity;
            let short = match beyond.face() {
                Some(face) => {
                    let along = self.lines[face].along;
                    let growth = drift.dot(along).rounded();
                    let short = self.is_zero(gap.dot(along), growth, COINCIDENT);
                    // An added wall starts with no length.
                    let opening = growth > 0.0 && !tail.is_stopped() && !head.is_stopped();
                    newborn = newborn.or((short && opening).then_some(side));
                    short && !opening
                }
                None => {
                    let closest = gap + drift * self.closest_moment(gap, drift);
                    closest.rounded().length() <= COINCIDENT * self.tolerance
                }
            };
            if short && !self.is_early(side, gap) {
                return Some(Flaw::Short(side));
            }
        }

        let is_far = |side: &MeshSide| self.mesh.corner(side.previous()).is_direction();
        let flat = match (sides.into_iter().find(is_far), newborn) {
            (Some(base), _) => self.flat_towards_infinity(base),
            (None, Some(wall)) => self.flat_against_wall(wall),
            (None, None) => (sides
                .into_iter()
                .find_map(|side| self.flat_against_wall(side)))
            .or_else(|| self.flat_against_spoke(sides)),
        };
        flat.map(Flaw::Flat)
    }

    /// Whether a quantity that changes at `rate` is zero or less, to within `tolerances`.
    fn is_zero(&self, value: R, rate: f64, tolerances: f64) -> bool {
        value.rounded() <= tolerances * self.tolerance + rate.abs() * self.instant(rate.abs())
    }

    fn instant(&self, speed: f64) -> f64 {
        instant(speed, self.tolerance, self.jitter)
    }

    /// The moment within this instant at which a drifting gap is least.
    pub(super) fn closest_moment(&self, gap: Vector<R>, drift: Vector<R>) -> R {
        let speed = drift.rounded().length();
        self.zero_moment(gap.dot(drift).rounded() / speed, speed)
    }

    /// The moment within this instant at which `value` is nearest to zero.
    pub(super) fn zero_moment(&self, value: f64, rate: f64) -> R {
        let instant = self.instant(rate.abs());
        if rate == 0.0 {
            R::ZERO
        } else {
            R::of((-value / rate).max(-instant).min(instant))
        }
    }

    /// How far `apex` is ahead of a wall, and how fast that changes.
    pub(super) fn clearance(
        &self,
        line: &Line<R>,
        wall: [&Mover<R>; 2],
        apex: &Mover<R>,
    ) -> (R, R) {
        // The slower end has the more certain position.
        let anchor = if wall[0].speed <= wall[1].speed {
            wall[0]
        } else {
            wall[1]
        };
        let height = line.along.cross(apex.at(self.now) - anchor.at(self.now));
        (height, line.along.cross(apex.velocity) - line.weight)
    }

    /// Uses the wall's own direction, which stays exact however short the wall gets.
    fn flat_against_wall(&self, wall: MeshSide) -> Option<MeshSide> {
        let line = &self.lines[self.mesh.beyond(wall).face()?];
        let [tail, head, apex] = self
            .mesh
            .corners_from(wall)
            .map(|vertex| self.mover(vertex));
        let (height, rate) = self.clearance(line, [tail, head], apex);
        let past = |end: &Mover<R>| (apex.at(self.now) - end.at(self.now)).dot(line.along);
        self.is_zero(height, rate.rounded(), 1.0).then(|| {
            if past(tail) < R::ZERO {
                wall.next()
            } else if past(head) > R::ZERO {
                wall.previous()
            } else {
                wall
            }
        })
    }

    fn flat_against_spoke(&self, sides: [MeshSide; 3]) -> Option<MeshSide> {
        let legs = |side: MeshSide| {
            let [tail, head, apex] = self
                .mesh
                .corners_from(side)
                .map(|vertex| self.position(vertex));
            (tail - apex, head - apex)
        };
        let spread = |side: MeshSide| legs(side).0.dot(legs(side).1);
        let longest = sides
            .into_iter()
            .reduce(|a, b| if spread(b) < spread(a) { b } else { a })?;
        self.mesh.beyond(longest).twin()?;
        let (to_tail, to_head) = legs(longest);
        let [tail, head, apex] = self
            .mesh
            .corners_from(longest)
            .map(|v| self.mover(v).velocity);
        let rate = (tail - apex).cross(to_head) + to_tail.cross(head - apex);
        let length = (to_head - to_tail).rounded().length();
        self.is_zero(
            to_tail.cross(to_head) / R::of(length),
            rate.rounded() / length,
            1.0,
        )
        .then_some(longest)
    }

    /// For a triangle whose corner opposite `base` is a direction.
    fn flat_towards_infinity(&self, base: MeshSide) -> Option<MeshSide> {
        let [tail, head, far] = self.mesh.corners_from(base);
        if tail.min(head).is_direction() || self.mesh.beyond(base).face().is_some() {
            return None;
        }
        let (tail, head) = (self.mover(tail), self.mover(head));
        let far = self.mover(far).origin;
        let gap = head.at(self.now) - tail.at(self.now);
        let rate = (head.velocity - tail.velocity).cross(far).rounded();
        let ray = if gap.dot(far) > R::ZERO {
            base.previous()
        } else {
            base.next()
        };
        self.is_zero(gap.cross(far), rate, 1.0).then_some(ray)
    }

    /// Whether flipping away a flat triangle clearly improves the mesh by Delaunay's measure.
    ///
    /// Flips that pass this test cannot undo each other, so they cannot loop.
    pub(super) fn flip_helps(&self, side: MeshSide, twin: MeshSide) -> bool {
        let [tail, head, apex] = self.mesh.corners_from(side);
        let far = self.mesh.corner(twin.previous());
        if far.is_direction() {
            return true;
        }
        let angle = |corner: VertexId, first: VertexId, second: VertexId| {
            let (first, second) = (self.heading(corner, first), self.heading(corner, second));
            (
                first.dot(second).rounded(),
                first.cross(second).rounded().max(0.0),
            )
        };
        let (apex_cos, apex_sin) = angle(apex, tail, head);
        let (far_cos, far_sin) = angle(far, head, tail);
        // The factor keeps points on one circle from flipping back and forth.
        apex_cos < 0.0 && (far_cos < 0.0 || apex_cos * far_sin + 2.0 * far_cos * apex_sin < 0.0)
    }
}
