//! The back end for a graphics card, short of calling it: geometry packed for its buffers, and the
//! [`Plan`] of a picture.
//!
//! Meshes and sheets are packed once and stay on the card. All else is cut to the view in `f64`,
//! as for the rasteriser, and sent with each picture.

// Only the window has a card.
#![cfg_attr(not(feature = "app"), allow(dead_code))]

mod grid;
mod lens;
mod plan;
mod quads;
mod solid;
mod trapezoids;

#[cfg(feature = "app")]
pub(crate) use {
    grid::Placement,
    plan::{Placed, Plan, Planner, Shadows, Step},
    quads::Quad,
    solid::{Corner, Part},
};
pub(crate) use {
    plan::Lettering,
    quads::{MAX_WIDTHS, Quads},
    solid::{Solid, Tiles},
};
