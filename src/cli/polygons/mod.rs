//! The commands that work through the polygons of a file.

mod batch;
pub(super) mod centreline;
mod joins;
pub(super) mod offset;
mod outlines;
pub(super) mod roof;
mod roof_form;
pub(super) mod skeleton;
