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

/// The outline of a corner that runs ahead of its edges: a reflex one when shrinking, a convex one
/// when inflating.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Join {
    /// The edges are prolonged until they meet.
    #[default]
    Mitre,
    /// An arc round the corner. Between unequal weights its radius goes evenly from one to the other.
    Round,
    /// A straight cut from the end of one edge to the start of the next.
    Bevel,
}

crate::name_variants!(Join {
    Mitre: "mitre",
    Round: "round",
    Bevel: "bevel",
});

/// The outline of the tip of a needle or line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cap {
    /// Cut off at the tip.
    Butt,
    /// Cut off as far beyond the tip as the sides have moved.
    Square,
    /// Half a circle.
    Round,
}

crate::name_variants!(Cap {
    Butt: "butt",
    Square: "square",
    Round: "round",
});

/// How corners are treated, and how far to sweep. By default all are mitred, however sharp.
///
/// ```
/// use skelbook_core::geometry::Shape;
/// use skelbook_core::skeleton::{Join, Offsetter, Options};
///
/// let square = Shape::from_points([(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]);
/// let round = Offsetter::with_options(square, Options::default().with_join(Join::Round));
/// assert!((round.offset(-1.0)?.area() - 32.0 - std::f64::consts::PI).abs() < 0.003);
/// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// A mitred corner that would run ahead more than this many times as fast as its faster edge is
    /// cut off square at that ratio. At least 1.
    pub mitre_limit: Option<f64>,
    /// Neighbours of different weight form a step if they bend by less than this many radians and
    /// the faster would otherwise run along the slower. From 0 (collinear only) to π/3.
    pub step_angle: f64,
    /// The outline of corners.
    pub join: Join,
    /// The outline of tips. `None` is round if the join is, and otherwise square.
    ///
    /// If this names a round or a square cap, a polygon that is a single point inflates to a disc or a
    /// square, as a line of no length does. Otherwise it is dropped with a warning.
    pub cap: Option<Cap>,
    /// How far a corner may lie beyond a true arc, as a share of the distance: 10⁻⁶ to 0.1, and 0.001
    /// by default. A corner that is within this as a mitre is neither rounded nor bevelled.
    pub arc_tolerance: f64,
    /// The greatest distance that will be asked for. The sweep stops there, which saves time, and
    /// leaves arcs with no end. A shape with heights is swept whole, as they depend on later events.
    pub reach: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            mitre_limit: None,
            step_angle: 0.0,
            join: Join::Mitre,
            cap: None,
            arc_tolerance: 0.001,
            reach: None,
        }
    }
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

    /// These options with another [`join`](Self::join).
    pub fn with_join(self, join: Join) -> Self {
        Self { join, ..self }
    }

    /// These options with another [`cap`](Self::cap).
    pub fn with_cap(self, cap: Option<Cap>) -> Self {
        Self { cap, ..self }
    }

    /// These options with another [`arc_tolerance`](Self::arc_tolerance).
    pub fn with_arc_tolerance(self, arc_tolerance: f64) -> Self {
        Self {
            arc_tolerance,
            ..self
        }
    }

    /// These options with another [`reach`](Self::reach).
    pub fn with_reach(self, reach: Option<f64>) -> Self {
        Self { reach, ..self }
    }

    /// The widest turn, in radians, that is as good as round.
    pub(super) fn facet_turn(&self) -> f64 {
        2.0 * libm::acos((1.0 + self.arc_tolerance).recip())
    }

    pub(super) fn check(&self) -> Result<(), SkeletonError> {
        let refuse = |name, value, expected| {
            Err(SkeletonError::OutOfRange {
                name,
                value,
                expected,
            })
        };
        match (self.mitre_limit, self.reach) {
            (Some(limit), _) if !(1.0..f64::INFINITY).contains(&limit) => {
                refuse("mitre limit", limit, "a finite number of at least 1")
            }
            (_, Some(reach)) if !(0.0..).contains(&reach) => refuse("reach", reach, "0 or more"),
            _ if !(0.0..=WIDEST_STEP_ANGLE).contains(&self.step_angle) => {
                refuse("step angle", self.step_angle, "0 to π/3 radians")
            }
            _ if !(1e-6..=0.1).contains(&self.arc_tolerance) => {
                refuse("arc tolerance", self.arc_tolerance, "0.000001 to 0.1")
            }
            _ => Ok(()),
        }
    }
}
