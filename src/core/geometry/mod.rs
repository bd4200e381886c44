//! Plane geometry in `f64`, y up: shapes and what is needed to make and clean them.
//!
//! ```
//! use skelbook_core::geometry::{Ring, Shape, validate};
//!
//! let square = |low, high| Ring::from_points([(low, low), (high, low), (high, high), (low, high)]);
//! let frame = Shape::from_rings([square(0.0, 10.0), square(2.0, 8.0)]);
//! assert_eq!((frame.area(), validate(&frame)), (64.0, Ok(())));
//! ```

mod below;
mod bounds;
mod box_index;
pub(crate) mod box_tree;
pub(crate) mod clearance;
pub mod corners;
mod detail;
pub mod generators;
mod geo;
mod groups;
mod half_edges;
mod hash_grid;
pub(crate) mod ids;
mod names;
pub(crate) mod nesting;
pub(crate) mod noding;
mod outline;
pub(crate) mod predicates;
mod repair;
mod shape;
mod simple_rings;
mod spikes;
pub(crate) mod triangulation;
mod up_axis;
mod validity;
mod winding;

pub use bounds::Bounds;
pub use noding::{MAX_CROSSINGS, NodingError};
pub use outline::{Outline, OutlineEdge, OutlinePoint, snap_tolerance};
pub use predicates::MAX_COORDINATE;
pub use repair::{RepairError, Repaired, repair};
pub use shape::{Polygon, Ring, Shape, Vertex};
pub use spikes::{Spike, SpikeRole, SpikeSide, spikes};
pub use up_axis::UpAxis;
pub use validity::{Invalidity, InvalidityKind, validate};

pub(crate) use internal::*;
pub(crate) use repair::repair_with_dots;

pub(crate) mod internal {
    pub use super::box_index::{BoxIndex, box_of};
    pub use super::detail::RankedLines;
    pub use super::generators::dice::{Dice, polar};
    pub use super::groups::Groups;
    pub use super::half_edges::HalfEdges;
    pub use super::hash_grid::HashGrid;
    pub use super::nesting::{Nesting, nesting};
    pub use super::noding::{Graph, Piece, for_close_pairs, node};
    pub use super::predicates::{
        by_x_then_y, crossing_point, encloses, orient, precedes, ring_encloses, segments_cross,
        share_along,
    };
    pub use super::repair::subtract;
    pub use super::simple_rings::SimpleRings;
    pub use super::triangulation::{Triangulated, TriangulationError, triangulate};
    pub use super::winding::fill_by_winding;
    pub use crate::name_variants;

    /// The index that stands for no point, edge or face.
    pub const NONE: u32 = u32::MAX;
}
