use glam::{DVec2, DVec3};

use super::Colour;
use crate::geometry::Vertex;

/// A place in the world: in the plane, or in space with z up.
pub trait Point: Copy {
    /// The place in space. The plane is at z = 0.
    fn in_space(self) -> DVec3;
}

impl Point for DVec2 {
    fn in_space(self) -> DVec3 {
        self.extend(0.0)
    }
}

impl Point for DVec3 {
    fn in_space(self) -> DVec3 {
        self
    }
}

/// A vertex is at its own height.
impl Point for &Vertex {
    fn in_space(self) -> DVec3 {
        self.position.extend(self.height)
    }
}

/// How a line is drawn. A bare [`Colour`] converts to a line one pixel wide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub(super) colour: Colour,
    pub(super) width: f64,
    pub(super) dashed: bool,
}

impl Stroke {
    /// A solid line, `width` pixels wide at any zoom.
    pub const fn new(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashed: false,
        }
    }

    /// The same line in dashes.
    pub const fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }
}

impl From<Colour> for Stroke {
    fn from(colour: Colour) -> Self {
        Self::new(colour, 1.0)
    }
}

/// A symbol that keeps its size under zoom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// A filled disc.
    Dot,
    /// A ring.
    Circle,
    /// An upright cross.
    Cross,
    /// A hollow square.
    Square,
    /// A hollow square on its corner.
    Diamond,
    /// A pennant on a pole that stands on the point.
    Flag,
}
