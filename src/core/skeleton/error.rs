use glam::DVec2;

use crate::geometry::RepairError;

/// Why there is no skeleton, offset or roof.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SkeletonError {
    /// The shape cannot be used; the text names the vertex or the limit.
    #[error("{0}")]
    BadShape(String),

    /// A number given by the caller cannot be used.
    #[error("the {name} is {value}; expected {expected}")]
    #[non_exhaustive]
    OutOfRange {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
        /// What would be accepted.
        expected: &'static str,
    },

    /// The offset lies beyond the [reach](super::Options::reach) asked for, or so far out that
    /// rounding would decide its shape.
    #[error("distance {distance} is too far: this shape can be offset by up to {reach}")]
    #[non_exhaustive]
    TooFar {
        /// The distance asked for, without its sign.
        distance: f64,
        /// The greatest that can be answered.
        reach: f64,
    },

    /// The caller no longer wanted the result.
    #[error("the skeleton was cancelled")]
    Cancelled,

    /// No pass gave a result that could be certified.
    #[error("no sound skeleton near ({}, {}) at distance {distance}: {reason}", position.x, position.y)]
    #[non_exhaustive]
    Unsound {
        /// The check that failed.
        reason: &'static str,
        /// Where it failed.
        position: DVec2,
        /// How far the edges had moved.
        distance: f64,
    },

    /// Part of the region is never swept, so nothing closes the roof over it.
    #[error("the roof stays open near ({}, {}): it needs an inward skeleton and an edge that moves", position.x, position.y)]
    #[non_exhaustive]
    OpenRoof {
        /// A corner of the open part.
        position: DVec2,
    },
}

impl SkeletonError {
    pub(super) fn of_repair(error: RepairError) -> Self {
        Self::BadShape(error.to_string())
    }
}
