//! The working units of the wavefront.

use glam::DVec2;

use crate::geometry::Bounds;

/// A change of units that brings the shape and its fastest edge to a size near 1.
///
/// It scales by powers of two and shifts by a multiple of the scale, so it rounds nothing.
#[derive(Clone, Copy, Debug)]
pub struct WorkingUnits {
    origin: DVec2,
    pub length: f64,
    pub speed: f64,
}

impl WorkingUnits {
    pub fn new(bounds: Bounds, top_weight: f64) -> Self {
        let length = 2.0 * power_of_two_below(bounds.size().max_element());
        let origin = (bounds.centre() / length).trunc() * length;
        Self {
            origin,
            length,
            speed: power_of_two_below(top_weight),
        }
    }

    pub fn to_working(self, point: DVec2) -> DVec2 {
        (point - self.origin) / self.length
    }

    pub fn to_world(self, point: DVec2) -> DVec2 {
        point * self.length + self.origin
    }

    /// The offset distance that one unit of working time stands for.
    pub fn duration(self) -> f64 {
        self.length / self.speed
    }
}

fn power_of_two_below(value: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    if value.is_normal() {
        f64::from_bits(value.to_bits() & EXPONENT_BITS)
    } else {
        1.0
    }
}
