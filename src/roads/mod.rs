//! Road networks, and the city blocks that they enclose.
//!
//! A [`Network`] is a list of roads as they were drawn. A [`StreetGraph`] joins them wherever
//! they meet, and its faces are the [`Block`]s.
//!
//! ```
//! use skelbook::roads::{GraphOptions, Network, Road, RoadClass, StreetGraph};
//!
//! let street = |from, to| Road::from_points([from, to], RoadClass::Residential);
//! let network: Network = [0.0, 40.0]
//!     .into_iter()
//!     .flat_map(|at| [street((at, -9.0), (at, 49.0)), street((-9.0, at), (49.0, at))])
//!     .collect();
//! let blocks = StreetGraph::new(&network, &GraphOptions::default())?.blocks();
//! assert_eq!((blocks.len(), blocks[0].area), (1, 1600.0));
//! # Ok::<(), skelbook::roads::NetworkError>(())
//! ```

mod artifacts;
mod block;
mod class;
mod generators;
mod graph;
mod layered;
mod network;
mod prune;
pub mod stitch;
mod turn;
mod widths;

pub(crate) use artifacts::{Artifact, Artifacts};
pub use block::{Block, BlockSide};
pub use class::{ClassSet, RoadClass, UnknownClass};
pub use generators::{NetworkGenerator, Pattern};
pub use graph::{GraphOptions, HalfEdge, Levels, NetworkError, Street, StreetGraph};
pub(crate) use layered::{LayeredGraph, Leg};
pub use network::{Level, Network, Road};
pub use prune::Prune;
pub use turn::{Approach, Turn};
pub(crate) use widths::OwnWidth;
pub use widths::{Profile, Widths, WidthsError};
