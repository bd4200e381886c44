//! The straight skeleton, and the offsets and roofs that are read off it.
//!
//! Start with [`Offsetter`] for offsets, or [`Skeleton::build`] for nodes, arcs, faces and events.
//!
//! An edge moves by its weight times the distance, so one of weight 0 becomes a gable:
//!
//! ```
//! use skelbook_core::geometry::Shape;
//! use skelbook_core::skeleton::{Options, Side, Skeleton};
//!
//! let mut house = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
//! for short_edge in house.vertices_mut().skip(1).step_by(2) {
//!     short_edge.weight = 0.0;
//! }
//! let skeleton = Skeleton::build(&house, Side::Inward, &Options::default())?;
//! assert_eq!(skeleton.offset(1.0)?.area(), 10.0 * 2.0);
//!
//! let roof = skeleton.roof(45.0)?;
//! let ridge = roof.vertices.iter().map(|vertex| vertex.z).fold(0.0, f64::max);
//! assert!((ridge - 2.0).abs() < 1e-12);
//! # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
//! ```

mod assemble;
mod build;
mod centreline;
mod error;
mod face_rings;
mod facets;
mod front;
mod graph;
mod heights;
mod hip_ends;
mod last_front;

mod offset;
mod offsetter;
mod options;
mod overruns;
mod parts;
pub mod predict;
mod pyramid;
mod roof;
mod solid;
mod source;
mod stroke;
mod tolerance;
mod verify;
mod wavefront;

pub use centreline::{CentrePoint, Centreline, CentrelineOptions};
pub use error::SkeletonError;
pub use graph::Skeleton;
pub use offset::Offset;
pub use offsetter::Offsetter;
pub use options::{Cap, Join, Options, Side};
pub use overruns::Overrun;
pub use parts::{Arc, ArcId, Event, EventKind, Face, FaceId, FaceKind, Node, NodeId, Precision};
pub use roof::Roof;
pub use solid::{Solid, SolidOptions};

pub(crate) mod internal {
    pub use super::face_rings::band_rings;
    pub use super::hip_ends::KINK;
    pub use super::offset::{front_at, is_offset_swept};
    pub use super::offsetter::{offset_once, shortcut, shortcut_in_any_order};
    pub use super::pyramid::weigh_as_pyramid;
}
