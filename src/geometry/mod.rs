//! Plane geometry in `f64`, y up: shapes and what is needed to make and clean them.

mod bounds;
mod outline;
mod shape;
mod up_axis;

pub use bounds::Bounds;
pub use outline::{Outline, OutlineEdge, OutlinePoint, snap_tolerance};
pub use shape::{Polygon, Ring, Shape, Vertex};
pub use up_axis::UpAxis;
