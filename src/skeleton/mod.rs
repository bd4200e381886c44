//! The straight skeleton, and the offsets and roofs that are read off it.
//!
//! Start with [`Offsetter`] for offsets, or [`Skeleton::build`] for nodes, arcs, faces and events.

mod assemble;
mod build;
mod error;
mod face_rings;
mod front;
mod graph;
mod heights;
mod last_front;
mod nesting;
mod offset;
mod offsetter;
mod options;
mod parts;
pub mod predict;
mod roof;
mod source;
mod tolerance;
mod verify;
mod wavefront;

pub use error::SkeletonError;
pub use graph::Skeleton;
pub use offset::Offset;
pub use offsetter::Offsetter;
pub use options::{Options, Side};
pub use parts::{Arc, ArcId, Event, EventKind, Face, FaceId, FaceKind, Node, NodeId, Precision};
pub use roof::Roof;
pub(crate) use wavefront::fill as fill_with_triangles;
