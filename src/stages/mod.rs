//! The parameters and cached stages that the city sketches and commands share.
//!
//! Each module has a `declare`, which adds its parameters to an [`About`](crate::sketch::About), and
//! functions of a [`Frame`](crate::sketch::Frame) that run again only when their own inputs change.

mod choices;
pub mod city;
pub(crate) mod diorama;
pub mod lots;
pub mod reading;
pub mod road_mesh;
pub mod stitch;
mod table;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Stands for a file in a stage's key, and changes when the file does.
fn stamp(path: &Path) -> (PathBuf, Option<SystemTime>) {
    (
        path.into(),
        path.metadata().and_then(|file| file.modified()).ok(),
    )
}
