use glam::DVec2;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Random numbers made straight from ChaCha's words, as `rand`'s distributions may change.
#[derive(Debug)]
pub struct Dice(ChaCha8Rng);

impl Dice {
    /// `purpose` (at most 24 bytes) keeps the generators that share a seed independent.
    pub fn new(purpose: &str, seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..8 + purpose.len()].copy_from_slice(purpose.as_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Dice of their own for one place, so that what is made there depends on nothing elsewhere.
    /// `purpose` has at most 8 bytes.
    pub fn at(purpose: &str, seed: u64, place: DVec2) -> Self {
        // Squares of a decimetre, shifted so that round numbers are not on their borders.
        let square = (place * 10.0 + 0.371).floor().as_i64vec2();
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..8 + purpose.len()].copy_from_slice(purpose.as_bytes());
        key[16..24].copy_from_slice(&square.x.to_le_bytes());
        key[24..].copy_from_slice(&square.y.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Uniform from 0 up to 1.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A number from `low` to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// An index into `count` things.
    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// 1 or -1.
    pub fn sign(&mut self) -> f64 {
        if self.unit() < 0.5 { -1.0 } else { 1.0 }
    }

    /// A point within `radius` of the origin.
    pub fn in_disc(&mut self, radius: f64) -> DVec2 {
        polar(radius * self.unit().sqrt(), self.unit())
    }
}

/// The point at `radius` from the origin, `turns` of a full circle anticlockwise from the x axis.
pub fn polar(radius: f64, turns: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(turns * std::f64::consts::TAU);
    DVec2::new(cos, sin) * radius
}
