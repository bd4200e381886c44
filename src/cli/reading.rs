//! The options for reading a polygon file, which the commands and the window share.

use super::values::{coordinates, one_of, up_axis};
use crate::formats::page::PaperUnit;
use crate::formats::{Coordinates, ShapeOptions};
use crate::geometry::UpAxis;

#[derive(clap::Args)]
pub(super) struct Reading {
    /// Whether a polygon file's coordinates are degrees, which makes distances metres
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = coordinates())]
    pub coordinates: Coordinates,
    /// The axis that is the height, in 3D input and in output
    #[arg(long, value_name = "y|z", default_value = "z", value_parser = up_axis)]
    pub up: UpAxis,
    /// Join lines whose ends meet into outlines, and make an outline inside another a hole
    #[arg(long)]
    nest: bool,
    /// Work in this unit on paper. An SVG is converted to it, and other drawings are taken to be in it
    #[arg(long, ignore_case = true, value_parser = one_of(PaperUnit::NAMES, PaperUnit::from_name))]
    pub units: Option<PaperUnit>,
}

impl Reading {
    pub fn options(&self) -> ShapeOptions {
        ShapeOptions {
            coordinates: self.coordinates,
            up: self.up,
            lines: false,
            nests: self.nest,
            unit: self.units,
        }
    }
}
