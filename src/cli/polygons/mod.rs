//! The commands that work through the polygons of a file.

mod batch;
pub(super) mod centreline;
mod joins;
pub(super) mod offset;
mod outlines;
pub(super) mod roof;
mod roof_form;
pub(super) mod skeleton;

/// Parses an argument that must be a finite number.
fn finite(text: &str) -> Result<f64, &'static str> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.ok_or("expected a finite number")
}

/// Parses an argument that must be a length.
fn length(text: &str) -> Result<f64, &'static str> {
    let number = finite(text).ok().filter(|&length| length >= 0.0);
    number.ok_or("expected a finite number, 0 or more")
}
