use super::SkeletonError;

/// The widest bend that may be asked to form a step. Beyond it a mitre is never far off.
const WIDEST_STEP_ANGLE: f64 = std::f64::consts::FRAC_PI_3;

/// Which way the edges move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Into the material: the shape shrinks.
    Inward,
    /// Away from it: the shape inflates.
    Outward,
}

impl Side {
    /// The side that a signed distance lies on: negative is outward.
    pub fn of(distance: f64) -> Self {
        if distance < 0.0 {
            Self::Outward
        } else {
            Self::Inward
        }
    }

    /// The sign of distances on this side: 1 inward, −1 outward.
    pub fn sign(self) -> f64 {
        match self {
            Self::Inward => 1.0,
            Self::Outward => -1.0,
        }
    }
}

/// How corners are treated. By default all are mitred, however sharp.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// A corner that would run ahead more than this many times as fast as its faster edge is cut
    /// off square at that ratio. At least 1.
    pub mitre_limit: Option<f64>,
    /// Neighbours of different weight form a step if they bend by less than this many radians and
    /// the faster would otherwise run along the slower. From 0 (collinear only) to π/3.
    pub step_angle: f64,
}

impl Options {
    /// These options with another [`mitre_limit`](Self::mitre_limit).
    pub fn with_mitre_limit(self, mitre_limit: Option<f64>) -> Self {
        Self {
            mitre_limit,
            ..self
        }
    }

    /// These options with another [`step_angle`](Self::step_angle).
    pub fn with_step_angle(self, step_angle: f64) -> Self {
        Self { step_angle, ..self }
    }

    pub(super) fn check(&self) -> Result<(), SkeletonError> {
        let refuse = |name, value, expected| {
            Err(SkeletonError::OutOfRange {
                name,
                value,
                expected,
            })
        };
        match self.mitre_limit {
            Some(limit) if !(1.0..f64::INFINITY).contains(&limit) => {
                refuse("mitre limit", limit, "a finite number of at least 1")
            }
            _ if !(0.0..=WIDEST_STEP_ANGLE).contains(&self.step_angle) => {
                refuse("step angle", self.step_angle, "0 to π/3 radians")
            }
            _ => Ok(()),
        }
    }
}
