//! The parameters and cached stages that the city sketches and commands share.
//!
//! Each module has a `declare`, which adds its parameters to an [`About`](super::About), and
//! functions of a [`Frame`](super::Frame) that run again only when their own inputs change.

pub mod city;
pub mod lots;
pub mod road_mesh;
pub mod stitch;
