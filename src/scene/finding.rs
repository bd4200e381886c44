use std::fmt::Display;

use glam::DVec2;

use super::Scene;

/// Something that is wrong. The window lists it for a click, and `render` prints it.
///
/// ```
/// # use skelbook::{scene::Finding, sketch::prelude::*};
/// # let mut scene = Scene::new();
/// scene.finding(Finding::new("vertex 4 is outside").at(DVec2::new(3.0, 1.0), 0.5).selecting(4));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub(crate) text: String,
    pub(crate) place: Option<(DVec2, f64)>,
    pub(crate) selection: Option<u64>,
}

impl Finding {
    /// The list shows the first line of `text`, and a tooltip all of it.
    pub fn new(text: impl Display) -> Self {
        Self {
            text: text.to_string(),
            place: None,
            selection: None,
        }
    }

    /// Makes a click go to `place`, near enough to see something of this `size`.
    pub fn at(mut self, place: DVec2, size: f64) -> Self {
        self.place = Some((place, size));
        self
    }

    /// Makes a click set [`Frame::selection`](crate::sketch::Frame::selection).
    pub fn selecting(mut self, selection: u64) -> Self {
        self.selection = Some(selection);
        self
    }
}

impl Scene {
    /// Adds to the list of what is wrong.
    pub fn finding(&mut self, finding: Finding) {
        self.findings.push(finding);
    }
}
