//! The display list, the cameras, the rasteriser, SVG, and plans for a graphics card.

// Much here serves only the window.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

mod attachment;
mod camera;
mod clip;
mod drawing;
mod finding;
pub(crate) mod gpu;
mod labels;
pub(crate) mod layers;
pub(crate) mod light;
mod list;
mod mesh;
pub mod palette;
mod raster;
mod sheet;
mod slider;
mod snap;
mod style;
mod sunlight;
mod svg;
mod view;

pub use crate::image::{Colour, Image, ImageError};
pub(crate) use attachment::Attachment;
pub(crate) use camera::SavedCamera;
pub use camera::{Camera, Extent};
pub use finding::Finding;
pub(crate) use labels::FONT;
pub use list::Scene;
pub use mesh::{Mesh, Texture};
pub use sheet::Sheet;
pub(crate) use slider::Slider;
pub use style::{Marker, Point, Stroke};
pub use sunlight::{ShadowWindow, Sunlight};
pub use view::View;
pub(crate) use view::corners;

pub(crate) use crate::image::{Animation, MAX_PIXELS, MAX_SIDE, MAX_TEXT_BYTES};
