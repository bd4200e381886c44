use glam::DVec2;

use super::{MAX_BUILDINGS, MAX_LOTS};
use crate::roads::NetworkError;

/// A failure within one block, of which only the words are kept.
pub(super) type Fault = Box<dyn std::error::Error>;

/// Why a block could not be inset.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the block at ({:.1}, {:.1}) cannot be inset: {cause}", .centre.x, .centre.y)]
pub struct InsetError {
    pub(super) centre: DVec2,
    pub(super) cause: String,
}

/// Why lots or what stands on them could not be made, in the whole city or in one block.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CityError {
    /// A setting is out of range, or contradicts another.
    #[error("{0}")]
    Setting(String),
    /// The roads have room for this many lots, which is over [`MAX_LOTS`].
    #[error(
        "the roads have room for {0:.3e} lots, and the limit is {MAX_LOTS}; crop them, or raise `min-width`"
    )]
    TooMany(f64),
    /// There would be at least this many lots, which is over [`MAX_BUILDINGS`].
    #[error(
        "the roads give {0} lots or more, and the limit for buildings is {MAX_BUILDINGS}; crop the roads"
    )]
    TooManyBuildings(usize),
    /// The roads are so many metres across, which is over the limit that follows.
    #[error("the roads are {0:.3e} m across, and the limit is {1:e} m; crop them")]
    TooWide(f64, f64),
    /// The roads could not be joined.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// A block could not be pulled back from its roads.
    #[error(transparent)]
    Inset(#[from] InsetError),
    /// A block's geometry failed.
    #[error("the block at ({:.1}, {:.1}) cannot be divided: {cause}", .centre.x, .centre.y)]
    #[non_exhaustive]
    Block {
        /// The middle of the block.
        centre: DVec2,
        /// What went wrong.
        cause: String,
    },
}

impl CityError {
    pub(super) fn check_order(lesser: &str, greater: &str, values: [f64; 2]) -> Result<(), Self> {
        let [low, high] = values;
        let message = || format!("{lesser} ({low}) must not be more than `{greater}` ({high})");
        match low > high {
            true => Err(Self::Setting(message())),
            false => Ok(()),
        }
    }

    /// Each row is a setting's name and value, then the least and the most that it may be.
    pub(super) fn check_ranges(rows: &[(&str, f64, f64, f64)]) -> Result<(), Self> {
        match rows.iter().find(|row| !(row.2..=row.3).contains(&row.1)) {
            Some((name, value, low, high)) => Err(Self::Setting(format!(
                "`{name}` must be from {low} to {high}, not {value}"
            ))),
            None => Ok(()),
        }
    }
}
