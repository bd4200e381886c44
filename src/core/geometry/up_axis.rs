use glam::{DVec2, DVec3};

/// The axis that points at the sky. Both choices are right-handed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UpAxis {
    /// As in games and glTF: the plane's x and y are x and −z.
    Y,
    /// As in maps: the plane's x and y are x and y.
    #[default]
    Z,
}

impl UpAxis {
    /// A point's position in the plane, and its height.
    pub fn split(self, point: DVec3) -> (DVec2, f64) {
        match self {
            Self::Y => (DVec2::new(point.x, 0.0 - point.z), point.y),
            Self::Z => (point.truncate(), point.z),
        }
    }

    /// The point at `height` over `position`: the inverse of [`UpAxis::split`].
    pub fn join(self, position: DVec2, height: f64) -> DVec3 {
        match self {
            Self::Y => DVec3::new(position.x, height, 0.0 - position.y),
            Self::Z => position.extend(height),
        }
    }
}
