//! The commands that work through the polygons of a file.

mod batch;
mod joins;
pub(super) mod offset;
mod outlines;
pub(super) mod skeleton;

pub(super) use batch::up_axis;

/// Parses an argument that must be a finite number.
fn finite(text: &str) -> Result<f64, &'static str> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.ok_or("expected a finite number")
}
