//! The back end for a graphics card, short of calling it: geometry packed for its buffers, and the
//! [`Plan`] of a picture.
//!
//! Meshes and sheets are packed once and stay on the card. All else is cut to the view in `f64`,
//! as for the rasteriser, and sent with each picture.

mod grid;
mod plan;
mod projection;
mod quads;
mod solid;
mod trapezoids;
mod weak_cache;

pub(crate) use grid::Placement;
pub(crate) use plan::{Placed, PlacedQuads, Plan, Planner, Shadows, Step, TextPatch};
pub(crate) use quads::{MAX_WIDTHS, Quad, Quads};
pub(crate) use solid::{Corner, Part, Solid, Tiles};
pub(crate) use weak_cache::WeakCache;
