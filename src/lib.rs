//! An interactive debug sketchbook over a straight-skeleton core.
//!
//! ```
//! use skelbook::{geometry::Shape, skeleton::Offsetter};
//!
//! let shape = Shape::from_points([[0.0, 0.0], [10.0, 0.0], [10.0, 4.0], [0.0, 4.0]]);
//! let inset = Offsetter::new(shape).offset(1.0)?;
//! assert_eq!(inset.area(), 16.0);
//! # Ok::<(), skelbook::skeleton::SkeletonError>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | offset a polygon, or get its skeleton or roof | [`skeleton::Offsetter`] |
//! | repair, validate or generate shapes, or convert from `geo-types` | [`geometry`] |
//! | find the blocks of a street map | [`roads`] |
//! | pull blocks back from their roads, and build on them | [`city`] |
//! | draw a city in a sketch | [`stages`] |
//! | look at, log or test geometry of your own | [`debug`] |
//! | read and write files | [`formats`] |
//! | write a sketch, or a sketchbook of your own | [`sketch`], then [`cli::run`] |
//!
//! The default feature `app` is the window. Everything else works without it.
//!
//! # Stability
//!
//! What is public here stays. Types that may grow are `#[non_exhaustive]`: start options from
//! `Default`, and match with a wildcard. The only types of other crates in the API are
//! [`DVec2`], [`DVec3`] and those of [`geo_types`]; take them from here to be sure of the version.

#![warn(missing_docs, missing_debug_implementations, unnameable_types)]
// The page has no command line.
#![cfg_attr(target_family = "wasm", allow(dead_code))]

#[cfg(feature = "app")]
mod app;
pub mod city;
pub mod cli;
pub mod debug;
pub mod formats;
mod image;
mod parallel;
mod platform;
#[cfg(feature = "python")]
mod python;
pub mod roads;
mod sort;
pub mod stages;

// `scene` and `sketch` each offer a name from `stages`, which lies above them in the layout. So
// their folders are private modules, and the public ones are put together here.
#[path = "scene/mod.rs"]
mod scene_folder;
#[path = "sketch/mod.rs"]
mod sketch_folder;

pub mod scene {
    //! What a sketch draws: a display list in world coordinates, and the ways to look at it.
    //!
    //! A [`Scene`] seen through a [`View`] becomes an [`Image`] or an SVG document. Neither depends
    //! on a graphics card. The window shows that same image, or has the card draw a heavy one alike.

    pub use crate::scene_folder::*;
    pub use crate::stages::diorama::Diorama;
}

pub mod sketch {
    #![doc = include_str!("sketch/overview.md")]

    pub use crate::sketch_folder::*;
    pub use crate::stages;
}

#[doc(inline)]
pub use skelbook_core::{DVec2, DVec3, geo_types, geometry, skeleton};

// The Python module holds the sketches, which know the library by its name.
#[cfg(feature = "python")]
extern crate self as skelbook;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
