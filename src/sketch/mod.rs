//! The host of sketches. `overview.md` is its public documentation.

// Much here serves only the window.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

mod about;

mod book;
mod cache;
pub(crate) mod case;
pub(crate) mod check;
mod choice;
mod contract;
mod describe;

mod figure;
pub(crate) mod form;
mod frame;
mod guard;
pub(crate) mod hunt;
mod job;
mod layer;
mod open;
pub(crate) mod param;
pub(crate) mod pointer;

mod rows;
pub(crate) mod save;
mod scrub;
mod settings;
mod sheets;
mod shot;
mod source;
mod state;
mod table;
mod wording;

pub use crate::formats::counts::counted;
pub use about::{About, Subject};
pub use book::Book;
pub use cache::{Cache, Cached};
pub use choice::Choice;
pub use contract::{GENERATOR, MITRE_LIMIT, POINTS, Sketch, generated_shape};
pub use figure::ShapeKey;
pub use frame::Frame;
pub use hunt::Find;
pub use layer::Layer;
pub use param::{Param, ParamValue};
pub use pointer::{Action, Hover, Pointer};
pub use rows::Rows;
pub use scrub::{Scrub, Stretch, Tick};
pub use settings::Settings;
pub use shot::Shot;
pub use source::{Sample, Source};
pub use state::State;
pub use table::Table;
pub use wording::{round_to_digits, rounded};

pub(crate) use about::{LOOK, STEP};
pub(crate) use choice::choices;
pub(crate) use figure::{Figure, Origin};
pub(crate) use form::Form;
pub(crate) use guard::{expect_panic, guarded};
pub(crate) use job::Job;
pub(crate) use open::Opened;
pub(crate) use settings::Setting;
pub(crate) use source::content_hash;
pub(crate) use state::Guest;
pub(crate) use table::OFFSET_COLUMN;
pub(crate) use wording::suggestion;

/// Any error, so that `?` works on everything; `Err("text".into())` makes one.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// The result of a sketch's work. An error is shown to the user as it is.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What nearly every sketch needs.
pub mod prelude {
    pub use super::{
        About, Action, Cached, Frame, GENERATOR, Hover, Layer, MITRE_LIMIT, POINTS, Param, Pointer,
        Result, Rows, Scrub, Settings, Sketch, Source, Subject, Table, Tick, counted,
        generated_shape, round_to_digits, rounded,
    };
    pub use crate::choice;
    pub use crate::geometry::{Bounds, Shape};
    pub use crate::scene::{Colour, Extent, Marker, Mesh, Scene, Stroke, palette};
    pub use crate::skeleton::Side;
    pub use glam::{DVec2, DVec3};
}
