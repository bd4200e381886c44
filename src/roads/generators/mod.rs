//! Made-up road networks. A seed gives the same one on every platform.

mod organic;
mod planned;

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Approach, Network};
use crate::geometry::UpAxis;

/// The usual distance between streets, in metres.
const SPACING: f64 = 42.0;

/// The lengths of the waves that make hills, in metres.
const WAVELENGTHS: [f64; 4] = [900.0, 610.0, 370.0, 230.0];

/// The layout of a generated network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Winding roads that grow and branch until they meet others.
    #[default]
    Organic,
    /// A grid with uneven spacing and avenues.
    Grid,
    /// Rings and spokes.
    Radial,
}

skelbook_core::name_variants!(Pattern {
    Organic: "organic",
    Grid: "grid",
    Radial: "radial",
});

/// Makes networks with several classes of road and some dead ends, centred on the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NetworkGenerator {
    /// The layout.
    pub pattern: Pattern,
    /// About how many segments to make.
    pub segments: usize,
    /// How far the ground may rise and fall, in metres.
    pub hills: f64,
}

impl NetworkGenerator {
    /// The most segments that will be made, whatever is asked for.
    pub const MAX_SEGMENTS: usize = 5_000_000;

    /// A generator of flat networks.
    pub fn new(pattern: Pattern, segments: usize) -> Self {
        Self {
            pattern,
            segments,
            hills: 0.0,
        }
    }

    /// The same with `hills` of this height.
    pub fn with_hills(self, hills: f64) -> Self {
        Self { hills, ..self }
    }

    /// The network of `seed`. Hills change its heights only.
    pub fn generate(&self, seed: u64) -> Network {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let segments = self.segments.min(Self::MAX_SEGMENTS);
        let mut network = match self.pattern {
            Pattern::Organic => organic::grow(segments, random),
            Pattern::Grid => planned::grid(segments, random),
            Pattern::Radial => planned::radial(segments, random),
        };
        if self.hills != 0.0 {
            let waves = WAVELENGTHS.map(|length| {
                let wave = heading(random.random_range(0.0..TAU)) * TAU / length;
                (wave, random.random_range(0.0..TAU), length)
            });
            let scale = self.hills / WAVELENGTHS.iter().sum::<f64>();
            for point in network.roads.iter_mut().flat_map(|road| &mut road.points) {
                let rise = |&(wave, phase, length): &(DVec2, f64, f64)| {
                    length * libm::sin(wave.dot(point.truncate()) + phase)
                };
                point.z = scale * waves.iter().map(rise).sum::<f64>();
            }
        }
        network
    }
}

impl Approach {
    /// A made-up crossroad at the origin: the way in, and the far ends of `exits` roads of length 1
    /// that climb or fall by up to `steepest` degrees.
    pub fn generate(exits: usize, steepest: f64, up: UpAxis, seed: u64) -> (Self, Vec<DVec3>) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut road = |slot: usize| {
            let bearing =
                (slot as f64 + random.random_range(-0.38..0.38)) / (exits + 1) as f64 - 0.25;
            let slope =
                heading(random.random_range(-1.0..1.0) * steepest.clamp(0.0, 89.0).to_radians());
            up.join(heading(bearing * TAU) * slope.x, slope.y)
        };
        let approach =
            Self::new(road(0), DVec3::ZERO, up).expect("a slope under 90° is not upright");
        (approach, (1..=exits).map(road).collect())
    }
}

/// The unit vector at `angle`, by arithmetic that is the same everywhere.
fn heading(angle: f64) -> DVec2 {
    DVec2::new(libm::cos(angle), libm::sin(angle))
}
