use crate::roads::RoadClass;

/// No setback is longer than this many metres; a larger number is a slip.
pub(super) const MAX_SETBACK: f64 = 1_000.0;
/// Trimming costs the square of the number of roads that cover one spot, so width is limited.
pub(super) const MAX_WIDTH: f64 = 100.0;

/// Why a setting of a road mesh is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// The setback is negative, not finite or absurd.
    #[error("expected a setback from 0 to {MAX_SETBACK} m, found {0}")]
    Setback(f64),
    /// A class is too wide to be a road.
    #[error("expected a width of at most {MAX_WIDTH} m for {0}, found {1}")]
    Width(RoadClass, f64),
    /// The text of [`RoadTextures`](super::RoadTextures) is wrong; this says how.
    #[error("{0}")]
    Texture(String),
}
