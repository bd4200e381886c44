//! The parameters and cached stages that the city sketches and commands share.
//!
//! Each module has a `declare`, which adds its parameters to an [`About`](crate::sketch::About), and
//! functions of a [`Frame`](crate::sketch::Frame) that run again only when their own inputs change.

pub mod city;
pub(crate) mod diorama;
pub(crate) mod generated;
pub(crate) mod land_use;
pub mod lots;
pub mod reading;
pub mod road_mesh;
mod scenery;
pub mod stitch;
mod table;
pub(crate) mod terrain;

use crate::city::Method;
use crate::roads::stitch::Placement;
use crate::roads::{Levels, Pattern, Prune};

crate::sketch::choices!(Levels, Method, Pattern, Placement, Prune);
