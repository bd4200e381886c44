use glam::DVec2;

use crate::roads::NetworkError;

/// Why cities cannot be stitched as asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StitchError {
    /// A setting is out of range or contradicts another; the text says which.
    #[error("{0}")]
    Setting(String),
    /// The source of this name has no roads.
    #[error("{0} has no roads to draw tiles from")]
    Empty(String),
    /// A tile or a region is larger than what it must be cut from.
    #[error(
        "{city} offers {:.0} × {:.0} m within range, but a window of {:.0} × {:.0} m is needed; \
         widen the range, make the city smaller, or give this source less of it in one piece",
        .offered.x, .offered.y, .needed.x, .needed.y
    )]
    #[non_exhaustive]
    TooSmall {
        /// The source's name.
        city: String,
        /// The size of its part that is in range.
        offered: DVec2,
        /// The size of the window.
        needed: DVec2,
    },
    /// No window that was tried has enough nodes in each of its tiles.
    #[error(
        "found no window of {city} with {wanted} nodes in each tile (the best had {best}); \
         ask for fewer nodes, larger tiles or more classes"
    )]
    #[non_exhaustive]
    TooSparse {
        /// The source's name.
        city: String,
        /// The fewest nodes that a tile may have.
        wanted: usize,
        /// The nodes in the emptiest tile of the best window.
        best: usize,
    },
    /// The roads do not make a graph.
    #[error(transparent)]
    Network(#[from] NetworkError),
}

/// Fails with `complaint` unless a setting `holds`.
pub(super) fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), StitchError> {
    match holds {
        true => Ok(()),
        false => Err(StitchError::Setting(complaint())),
    }
}
