//! Every tolerance of the engine, and the passes that it tries in turn.

use super::{Precision, Side};
use crate::geometry::{Bounds, snap_tolerance};

/// Events this share of the diagonal apart are one: far above rounding, far below drawn detail.
const TIE_SHARE: f64 = 1e-12;

/// Rounding in map coordinates pulls a tie apart by up to this many steps of the largest one.
const TIE_ROUNDING_STEPS: f64 = 32.0;

/// An event this many ties after the distance asked for counts as passed.
pub const PASSED_TIES: f64 = 16.0;

/// The second pass widens or narrows ties by this factor, so that a gap which was just at
/// the tolerance is now clearly within it or clearly not.
const RETRY_FACTOR: f64 = 30.0;

/// In double-double the input is taken as exact; only the arithmetic's own error makes a tie.
const EXACT_TIE_SHARE: f64 = 1e-26;

/// A shaken point moves by at most this share of its shortest edge.
pub const SHAKE_SHARE: f64 = 1e-11;

/// The clock is good to this many steps of its own rounding.
pub const CLOCK_ROUNDING_STEPS: f64 = 8.0;

/// However short an edge is, its direction is trusted to this many radians.
pub const MOST_SLACK: f64 = 1e-6;

/// The angle by which moving its ends within `snap` may have turned an edge of this `length`.
pub fn slack(snap: f64, length: f64) -> f64 {
    (snap / length).min(MOST_SLACK)
}

/// A corner that turns by less than this many radians is straight, not reflex.
pub const STRAIGHT: f64 = 1e-9;

/// Weights that differ by less than this share are the same, and form no step.
pub const SAME_WEIGHT_SHARE: f64 = 1e-12;

/// An edge this much slower than the fastest can stay in contact with another long after an event.
pub const LINGERING_WEIGHT_SHARE: f64 = 0.01;

/// Colliding vertices whose speeds differ by less than this share are equally fast.
pub const SAME_SPEED_SHARE: f64 = 1e-6;

/// Where a rule chooses by length, lengths within this share of each other are equal, and the order of
/// the vertices decides. It is more than centimetres change in a house, and no ratio that people draw.
pub const NEAR_EQUAL_SHARE: f64 = 0.014;

/// The outward front is followed for this many sizes of the shape. Edges that meet later than that
/// are parallel to six digits, and a little further out rounding would decide whether they meet.
const OUTWARD_HORIZON: f64 = 1e6;

/// Inward, only absurdly small weights take this long; it keeps products from overflowing.
const INWARD_HORIZON: f64 = 1e30;

/// How long a side is swept, in working time.
pub fn horizon(side: Side) -> f64 {
    match side {
        Side::Inward => INWARD_HORIZON,
        Side::Outward => OUTWARD_HORIZON,
    }
}

/// Nodes this many snap tolerances apart are one node.
const MERGE_SNAPS: f64 = 10.0;

/// A verified node is within this many snap tolerances of where it should be.
const VERIFY_SNAPS: f64 = 100.0;

/// A vertex this many times faster than its edges has an uncertain place along its path.
pub const FAST_VERTEX: f64 = 100.0;

/// One attempt at a skeleton.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub precision: Precision,
    /// The distance, in world units, below which things coincide.
    pub tie: f64,
    /// The seed of the perturbation, if there is one.
    pub shake: Option<u64>,
}

/// The tolerances that follow from a shape's size and place.
#[derive(Clone, Copy, Debug)]
pub struct Tolerances {
    pub bounds: Bounds,
    pub diagonal: f64,
    pub snap: f64,
    pub top_weight: f64,
}

impl Tolerances {
    pub fn new(bounds: Bounds, top_weight: f64) -> Self {
        // `hypot` would differ between platforms, and plain squares overflow.
        let size = bounds.size().max_element();
        let diagonal = if size > 0.0 {
            (bounds.size() / size).length() * size
        } else {
            1.0
        };
        Self {
            bounds,
            diagonal,
            snap: snap_tolerance(bounds),
            top_weight,
        }
    }

    /// The passes, cheapest first.
    pub fn passes(&self) -> [Pass; 8] {
        let tie = self.tie();
        let exact = EXACT_TIE_SHARE * self.diagonal;
        let plain = |precision, tie| Pass {
            precision,
            tie,
            shake: None,
        };
        let shaken = move |seed| Pass {
            precision: Precision::Perturbed,
            tie: exact,
            shake: Some(seed),
        };
        [
            plain(Precision::Double, tie),
            plain(Precision::DoubleRetried, tie * RETRY_FACTOR),
            plain(Precision::DoubleRetried, tie / RETRY_FACTOR),
            plain(Precision::DoubleDouble, exact),
            shaken(0),
            shaken(1),
            shaken(2),
            shaken(3),
        ]
    }

    /// One rounding step of the largest coordinate.
    pub fn rounding(&self) -> f64 {
        f64::EPSILON
            * self
                .bounds
                .min
                .abs()
                .max(self.bounds.max.abs())
                .max_element()
    }

    pub fn tie(&self) -> f64 {
        (TIE_SHARE * self.diagonal).max(TIE_ROUNDING_STEPS * self.rounding())
    }

    pub fn merge(&self) -> f64 {
        MERGE_SNAPS * self.snap
    }

    pub fn verify(&self) -> f64 {
        VERIFY_SNAPS * self.snap
    }

    /// Errors of direction grow with the way travelled; this is their factor at a point.
    pub fn growth_at(&self, position: glam::DVec2) -> f64 {
        ((position - self.bounds.centre()).abs().max_element() / self.diagonal).max(1.0)
    }

    /// The same factor for all of the front at `distance`.
    pub fn growth_after(&self, side: Side, distance: f64) -> f64 {
        match side {
            Side::Inward => 1.0,
            Side::Outward => 1.0 + distance / self.time_for(self.diagonal),
        }
    }

    /// How long the fastest edge takes to move `length`.
    pub fn time_for(&self, length: f64) -> f64 {
        length / self.top_weight
    }
}
