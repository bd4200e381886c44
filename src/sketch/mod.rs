//! Sketches, and all that is done with one short of showing it in a window.
//!
//! A [`Sketch`] is a function from a [`State`], which it reads through a [`Frame`], to a
//! [`Scene`](crate::scene::Scene) and a [`Table`]. A [`Book`] lists sketches and samples.
//!
//! ```
//! use skelbook::sketch::{Book, Cache, prelude::*};
//!
//! struct Inset;
//!
//! impl Sketch for Inset {
//!     fn about(&self) -> About {
//!         About::new("inset", "The offset, filled")
//!     }
//!
//!     fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
//!         scene.fill(&frame.offset()?.shape, palette::CYAN);
//!         Ok(())
//!     }
//! }
//!
//! // `cli::run(book)` would open the window; a test draws the sketch itself.
//! let mut state = Book::new().sketch(Inset).state("inset")?;
//! state.set_shape(Shape::from_points([(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]));
//! state.set_distance(1.0)?;
//! state.set_size(100, 100)?;
//! let image = state.shoot(&Cache::new()).ok()?.image();
//! assert_eq!(image.pixel(50, 50), palette::CYAN);
//! assert_eq!(image.pixel(20, 50), palette::GROUND);
//! # Result::<()>::Ok(())
//! ```

mod about;
mod book;
mod cache;
pub(crate) mod case;
pub(crate) mod check;
mod contract;
mod describe;
mod figure;
mod frame;
mod guard;
pub(crate) mod hunt;
pub(crate) mod param;
pub(crate) mod pointer;
pub(crate) mod save;
mod scrub;
mod settings;
mod shot;
mod source;
pub mod stages;
mod state;
mod table;
mod wording;

pub use crate::formats::counts::counted;
pub use about::{About, Layer, Subject};
pub use book::Book;
pub use cache::{Cache, Cached};
pub use contract::{GENERATOR, MITRE_LIMIT, POINTS, Sketch, generated_shape};
pub use figure::ShapeKey;
pub use frame::Frame;
pub use hunt::Find;
pub use param::{Param, ParamValue};
pub use pointer::{Action, Hover, Pointer};
pub use scrub::{Scrub, Tick};
pub use settings::Settings;
pub use shot::Shot;
pub use source::{Sample, Source};
pub use state::State;
pub use table::Table;
pub use wording::rounded;

#[cfg(feature = "app")]
pub(crate) use {
    about::LOOK,
    guard::{expect_panic, guarded},
    settings::Setting,
};
pub(crate) use {book::Opened, figure::Origin};

/// Any error, so that `?` works on everything; `Err("text".into())` makes one.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// The result of a sketch's work. An error is shown to the user as it is.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What nearly every sketch needs.
pub mod prelude {
    pub use super::{
        About, Action, Cached, Frame, GENERATOR, Hover, Layer, MITRE_LIMIT, POINTS, Param, Pointer,
        Result, Scrub, Settings, Sketch, Source, Subject, Table, Tick, counted, generated_shape,
        rounded,
    };
    pub use crate::geometry::{Bounds, Shape};
    pub use crate::scene::{Colour, Extent, Marker, Mesh, Scene, Stroke, palette};
    pub use crate::skeleton::Side;
    pub use glam::{DVec2, DVec3};
}
