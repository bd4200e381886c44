//! What a sketch draws: a display list in world coordinates, and the ways to look at it.
//!
//! A [`Scene`] seen through a [`View`] becomes an [`Image`] or an SVG document. The window shows
//! that same image, so what is saved is what was seen, and neither depends on a graphics card.

mod camera;
mod clip;
mod colour;
mod diorama;
mod drawing;
mod image;
mod labels;
mod list;
mod mesh;
pub mod palette;
mod raster;
mod style;
mod sunlight;
mod svg;
mod view;

pub(crate) use camera::SavedCamera;
pub use camera::{Camera, Extent};
pub use colour::Colour;
pub use diorama::Diorama;
pub use image::{Image, ImageError};
#[cfg(feature = "app")]
pub(crate) use labels::FONT;
pub use list::Scene;
pub use mesh::{Mesh, Texture};
#[cfg(feature = "app")]
pub(crate) use raster::Quality;
pub use style::{Marker, Point, Stroke};
pub use sunlight::{ShadowWindow, Sunlight};
pub use view::View;

pub(crate) use image::{Animation, MAX_PIXELS, MAX_SIDE, MAX_TEXT_BYTES};
