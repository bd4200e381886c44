//! The canvas: what the mouse does on it, and what is painted over the picture.

mod edit;
mod gestures;
mod overlay;
mod questions;
mod ruler;

use egui::{Pos2, Rect};
use glam::DVec2;

use super::App;
use crate::scene::{MAX_SIDE, View};
use crate::sketch::case::DENSITIES;
use gestures::Drag;
use questions::Questions;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Scrub,
    Edit,
    Ring,
    Ruler,
}

#[derive(Default)]
pub(super) struct Canvas {
    pub tool: Tool,
    pub snaps: bool,
    /// Whether the scrub follows the pointer with no button held.
    pub follows: bool,
    /// The event that the pointer is on in the timeline or the table.
    pub pointed_event: Option<crate::sketch::Tick>,
    /// The canvas's top left corner in the window.
    corner: DVec2,
    /// The pointer, in the picture's pixels, if it is on the canvas.
    pointer: Option<DVec2>,
    drag: Option<Drag>,
    /// The corners of the ring that is being drawn.
    ring: Vec<DVec2>,
    /// The points that the ruler has been given.
    ruler: Vec<glam::DVec3>,
    /// The vertex of the shape that the user went to by its number.
    pub visited: Option<usize>,
    /// The selection whose caption has been given room.
    captioned: Option<u64>,
    questions: Questions,
}

impl Canvas {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Takes back the last corner of the ring that is being drawn, if there is one.
    pub fn take_back_corner(&mut self) -> bool {
        self.ring.pop().is_some()
    }

    pub fn set_tool(&mut self, tool: Tool) {
        self.tool = tool;
        self.ring.clear();
        self.ruler.clear();
    }

    fn on_screen(&self, pixel: DVec2) -> Pos2 {
        (pixel + self.corner).as_vec2().to_array().into()
    }
}

impl App {
    pub(super) fn resize_canvas(&mut self, area: Rect, density: f32) {
        self.canvas.corner = DVec2::new(area.min.x.into(), area.min.y.into());
        let density = f64::from(density).clamp(*DENSITIES.start(), *DENSITIES.end());
        let largest = (MAX_SIDE as f64 / density) as u32;
        let size =
            [area.width(), area.height()].map(|side| (side.ceil() as u32).clamp(16, largest));
        if size != self.state.size && self.picture.is_fitted {
            self.state.camera = None;
        }
        (self.state.size, self.state.density) = (size, density);
    }

    /// The view that the pointer acts in, once the sketch has chosen one.
    fn view(&self) -> Option<View> {
        self.state.camera.map(|_| self.state.view())
    }

    /// The place on the ground under the pointer.
    pub(super) fn pointed_place(&self) -> Option<DVec2> {
        self.view()?.on_level(self.canvas.pointer?, 0.0)
    }

    /// Centres on `point`, unless it is well within the picture.
    pub(super) fn bring_into_view(&mut self, point: DVec2) {
        const MARGIN: f64 = 16.0;
        let size = self.state.picture_size();
        let is_inside = |pixel: DVec2| pixel.min(size - pixel).min_element() >= MARGIN;
        let misses = |view: View| !view.project(point).is_some_and(is_inside);
        if self.view().is_some_and(misses) {
            self.move_camera(|camera, _| camera.centre_on(point));
        }
    }

    /// A click may bring up a longer caption, from which a fitted view then draws back.
    pub(super) fn clear_caption(&mut self) {
        let selection = self.state.selection;
        if !self.is_shown() || std::mem::replace(&mut self.canvas.captioned, selection) == selection
        {
            return;
        }
        let cleared = || {
            let extent = crate::scene::Extent::flat(self.state.shape()?.bounds()?);
            let camera = self.state.camera?;
            camera.clearing_caption(&self.shot()?.scene, extent, self.state.picture_size())
        };
        if let Some(camera) = cleared().filter(|_| self.picture.is_fitted) {
            self.state.camera = Some(camera);
            self.tasks.post.send(|_| {});
        }
    }

    /// Changes the camera by hand, after which it no longer follows the canvas's size.
    pub(super) fn move_camera(&mut self, change: impl FnOnce(&mut crate::scene::Camera, DVec2)) {
        let size = self.state.picture_size();
        // A growing log is fitted again and again, and the hand must win.
        if self.state.inspects() && self.state.camera.is_none() {
            self.state.camera = self.shot().and_then(|shot| shot.state.camera);
        }
        if let Some(camera) = &mut self.state.camera {
            change(camera, size);
            self.picture.is_fitted = false;
        }
    }
}
