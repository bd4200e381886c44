//! A plane vector over either number type.

use std::ops::{Add, Mul, Neg, Sub};

use glam::DVec2;

use super::real::Real;

#[derive(Clone, Copy, Debug)]
pub struct Vector<R> {
    pub x: R,
    pub y: R,
}

impl<R: Real> Vector<R> {
    pub const ZERO: Self = Self {
        x: R::ZERO,
        y: R::ZERO,
    };

    pub fn of(vector: DVec2) -> Self {
        Self {
            x: R::of(vector.x),
            y: R::of(vector.y),
        }
    }

    pub fn rounded(self) -> DVec2 {
        DVec2::new(self.x.rounded(), self.y.rounded())
    }

    pub fn dot(self, other: Self) -> R {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> R {
        self.x * other.y - self.y * other.x
    }

    /// Turned a quarter anticlockwise.
    pub fn left(self) -> Self {
        Self {
            x: -self.y,
            y: self.x,
        }
    }

    pub fn over(self, divisor: R) -> Self {
        Self {
            x: self.x / divisor,
            y: self.y / divisor,
        }
    }

    pub fn length(self) -> R {
        self.dot(self).sqrt()
    }
}

impl<R: Real> Add for Vector<R> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            x: self.x + other.x,
            y: self.y + other.y,
        }
    }
}

impl<R: Real> Sub for Vector<R> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }
}

impl<R: Real> Neg for Vector<R> {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            x: -self.x,
            y: -self.y,
        }
    }
}

impl<R: Real> Mul<R> for Vector<R> {
    type Output = Self;

    fn mul(self, factor: R) -> Self {
        Self {
            x: self.x * factor,
            y: self.y * factor,
        }
    }
}
