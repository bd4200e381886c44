//! Seeded random shapes. A size and a seed give the same shape on every platform and in every release.
//!
//! Every shape lies on the square from 0 to [`CANVAS`], with its outlines anticlockwise.
//!
//! ```
//! use skelbook_core::geometry::generators;
//!
//! let shape = generators::star(10, 7);
//! assert_eq!(shape.vertex_count(), 10);
//! assert_eq!(shape, generators::star(10, 7));
//! ```

mod attributes;
pub(super) mod dice;
mod islands;
mod needles;
mod polyomino;
mod radial;
mod roughen;

pub use attributes::{with_random_heights, with_random_weights};
pub use islands::{parts, simple, with_holes};
pub use needles::needles;
pub use polyomino::grid;
pub use radial::{self_crossing, star, symmetric};

use dice::polar;

use glam::DVec2;

use super::Shape;

/// The side of the square that generated shapes lie on.
pub const CANVAS: f64 = 800.0;

/// The most points that a generator makes; larger requests are cut to this.
pub const MAX_POINTS: usize = 1_000_000;

const CENTRE: DVec2 = DVec2::splat(CANVAS / 2.0);

/// How far from the centre a shape may reach.
const REACH: f64 = 0.47 * CANVAS;

/// A kind of random shape, for choosing one by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generator {
    /// See [`star`].
    #[default]
    Star,
    /// See [`simple`].
    Simple,
    /// See [`with_holes`].
    Holes,
    /// See [`grid`].
    Grid,
    /// See [`symmetric`].
    Symmetric,
    /// See [`needles`].
    Needles,
    /// See [`parts`].
    Parts,
    /// See [`self_crossing`].
    Crossing,
}

super::name_variants!(Generator {
    Star: "star",
    Simple: "simple",
    Holes: "holes",
    Grid: "grid",
    Symmetric: "symmetric",
    Needles: "needles",
    Parts: "parts",
    Crossing: "crossing",
});

impl Generator {
    /// A shape of this kind with about `points` vertices.
    pub fn generate(self, points: usize, seed: u64) -> Shape {
        let generate = match self {
            Self::Star => star,
            Self::Simple => simple,
            Self::Holes => with_holes,
            Self::Grid => grid,
            Self::Symmetric => symmetric,
            Self::Needles => needles,
            Self::Parts => parts,
            Self::Crossing => self_crossing,
        };
        generate(points, seed)
    }
}
