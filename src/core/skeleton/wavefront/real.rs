//! The two number types that the wavefront runs on.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// What the wavefront needs of a number.
pub trait Real:
    Copy
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;
    /// The relative error of one operation.
    const EPSILON: f64;

    fn of(value: f64) -> Self;
    fn rounded(self) -> f64;
    fn sqrt(self) -> Self;

    fn at_least_zero(self) -> Self {
        if self > Self::ZERO { self } else { Self::ZERO }
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    fn of(value: f64) -> Self {
        value
    }

    fn rounded(self) -> f64 {
        self
    }

    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
}

/// An unevaluated sum of two doubles, good to about 31 digits (Dekker, 1971).
///
/// It uses no fused multiply-add, so every platform gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct DoubleDouble {
    high: f64,
    low: f64,
}

impl DoubleDouble {
    fn exact_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_kept = high - a;
        Self {
            high,
            low: (a - (high - b_kept)) + (b - b_kept),
        }
    }

    /// The exact sum, if `large` is at least as large as `small`.
    fn ordered_sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self {
            high,
            low: small - (high - large),
        }
    }

    fn exact_product(a: f64, b: f64) -> Self {
        /// 2²⁷ + 1 cuts a double into two halves whose products are exact.
        const SPLITTER: f64 = 134_217_729.0;
        let halves = |value: f64| {
            let spread = SPLITTER * value;
            let upper = spread - (spread - value);
            (upper, value - upper)
        };
        let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
        let high = a * b;
        Self {
            high,
            low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2,
        }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let highs = Self::exact_sum(self.high, other.high);
        let lows = Self::exact_sum(self.low, other.low);
        let partial = Self::ordered_sum(highs.high, highs.low + lows.high);
        Self::ordered_sum(partial.high, partial.low + lows.low)
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            high: -self.high,
            low: -self.low,
        }
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = Self::exact_product(self.high, other.high);
        let mixed = self.high * other.low + self.low * other.high;
        Self::ordered_sum(product.high, product.low + mixed)
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        let remainder = self - other * Self::of(first);
        Self::ordered_sum(first, remainder.high / other.high)
    }
}

impl Real for DoubleDouble {
    const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
    };
    const EPSILON: f64 = 4.0 * f64::EPSILON * f64::EPSILON;

    fn of(value: f64) -> Self {
        Self {
            high: value,
            low: 0.0,
        }
    }

    fn rounded(self) -> f64 {
        self.high
    }

    fn sqrt(self) -> Self {
        if self.high <= 0.0 {
            return Self::ZERO;
        }
        let root = self.high.sqrt();
        let remainder = self - Self::exact_product(root, root);
        Self::ordered_sum(root, remainder.high / (2.0 * root))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn double_double_keeps_thirty_digits() {
        let of = DoubleDouble::of;
        assert_eq!(((of(1.0) + of(1e-25)) - of(1.0)).rounded(), 1e-25);
        assert!((of(1.0) / of(3.0) * of(3.0) - of(1.0)).rounded().abs() < 1e-31);
        let root = of(2.0).sqrt();
        assert!((root * root - of(2.0)).rounded().abs() < 1e-30);
        assert!(of(1.0) + of(1e-25) > of(1.0));
    }
}
