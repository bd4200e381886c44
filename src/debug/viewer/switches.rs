//! The switches of what is drawn to explain a layer.

use crate::formats::log::Joining;
use crate::sketch::Choice;
use crate::sketch::prelude::*;

pub(super) const SPREAD: Param<f64> = Param::number(
    "spread",
    0.0,
    0.0..=80.0,
    "Move vertices that share a pixel this many pixels apart, to show their order",
)
.blank_means("off");
impl Choice for Joining {
    const ALL: &[Self] = &[Self::Rings, Self::Lines, Self::Points];
    const NAMES: &[&str] = &["rings", "lines", "points"];
}
pub const LISTS: Param<Joining> =
    Param::one_of("lists", "What a bare list of coordinates is taken for");

pub(super) const FAULTS: Layer = Layer::new("faults", palette::RED);
pub(super) const CLOSE: Layer = Layer::new("close vertices", palette::YELLOW);
pub(super) const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();
pub(super) const DIRECTION: Layer = Layer::new("direction", palette::GREY).debug();
pub(super) const WINDING: Layer = Layer::new("winding and area", palette::GREY).debug();
pub(super) const GHOST: Layer = Layer::new("step before", palette::FAINT).hidden();

/// Adds what [`Viewer::draw`](super::Viewer::draw) reads.
pub fn declare(about: About) -> About {
    about
        .param(&SPREAD)
        .param(&LISTS)
        .layers(&[FAULTS, CLOSE, NUMBERS, DIRECTION, WINDING, GHOST])
}
