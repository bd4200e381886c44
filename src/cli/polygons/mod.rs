//! The commands that work through the polygons of a file.

pub(crate) mod batch;
pub(super) mod centreline;
pub(crate) mod joins;
pub(super) mod offset;
pub(crate) mod outlines;
pub(super) mod roof;
pub(crate) mod roof_form;
pub(super) mod skeleton;
