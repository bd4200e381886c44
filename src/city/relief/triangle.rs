//! A triangle of ground or road, as heights over the plan.

use glam::{DVec2, DVec3};

use crate::geometry::Bounds;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// Anticlockwise.
    pub plan: [DVec2; 3],
    pub heights: DVec3,
}

impl Triangle {
    #[inline]
    pub fn new(a: DVec3, b: DVec3, c: DVec3) -> Self {
        Self {
            plan: [a.truncate(), b.truncate(), c.truncate()],
            heights: DVec3::new(a.z, b.z, c.z),
        }
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        let [a, b, c] = self.plan;
        Bounds {
            min: a.min(b).min(c),
            max: a.max(b).max(c),
        }
    }

    /// Whether its box touches `window`.
    #[inline]
    pub fn is_near(&self, window: Bounds) -> bool {
        let Bounds { min, max } = self.bounds();
        (min.cmple(window.max) & window.min.cmple(max)).all()
    }

    /// Twice its area.
    #[inline]
    pub fn size(&self) -> f64 {
        let [a, b, c] = self.plan;
        (b - a).perp_dot(c - a)
    }

    /// Its rise for each metre along the axes, times its [size](Self::size).
    #[inline]
    pub fn tilt(&self) -> DVec2 {
        let ([a, b, c], rises) = (self.plan, self.heights - self.heights.x);
        ((b - a) * rises.z - (c - a) * rises.y).perp()
    }

    /// The share that each corner has in `point`.
    #[inline]
    pub fn shares(&self, point: DVec2) -> DVec3 {
        let [a, b, c] = [
            self.plan[0] - point,
            self.plan[1] - point,
            self.plan[2] - point,
        ];
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        areas * areas.element_sum().recip()
    }

    /// The same for a point that is in it but for rounding.
    #[inline]
    pub fn shares_within(&self, point: DVec2) -> DVec3 {
        let shares = self.shares(point).max(DVec3::ZERO);
        shares * shares.element_sum().recip()
    }

    /// Its height over such a point.
    #[inline]
    pub fn height(&self, point: DVec2) -> f64 {
        self.shares_within(point).dot(self.heights)
    }

    /// Whether each corner of `other` is beyond one and the same of its sides, or on it.
    #[inline]
    pub fn shuts_out(&self, other: &Self) -> bool {
        let ([a, b, c], [p, q, r]) = (self.plan, other.plan);
        let is_beyond = |from: DVec2, to: DVec2| {
            let side = to - from;
            (side.perp_dot(p - from) <= 0.0)
                & (side.perp_dot(q - from) <= 0.0)
                & (side.perp_dot(r - from) <= 0.0)
        };
        is_beyond(a, b) || is_beyond(b, c) || is_beyond(c, a)
    }

    /// How far each corner of `other` is above its plane.
    #[inline]
    pub fn rises_to(&self, other: &Self) -> DVec3 {
        let (slope, [a, b, c]) = (self.tilt() * self.size().recip(), other.plan);
        let own = |point: DVec2| self.heights.x + slope.dot(point - self.plan[0]);
        other.heights - DVec3::new(own(a), own(b), own(c))
    }
}
