//! Events as one would foresee them by hand, to set beside what the engine found.
//!
//! The engine uses none of this: it exists to explain a skeleton, not to build one.

mod collapse;
mod pieces;
mod split;

pub use collapse::{Collapse, collapses};
pub use pieces::piece_numbers;
pub use split::{Candidate, SplitPredictor, Verdict};
