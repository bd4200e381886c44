//! The canvas: what the mouse does on it, and what is painted over the picture.

mod edit;
mod gestures;
mod overlay;
mod questions;
mod ruler;

use egui_macroquad::egui::{Pos2, Rect};
use glam::DVec2;
use macroquad::miniquad::MouseButton;

use super::commands::Command;
use super::session::Session;
use crate::scene::{Extent, MAX_SIDE};
use crate::sketch::case::DENSITIES;

use questions::Questions;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Scrub,
    Edit,
    Ring,
    Ruler,
}

#[derive(Clone, Copy)]
struct Drag {
    button: MouseButton,
    /// Where the pointer was when the drag last had an effect.
    last: DVec2,
    has_moved: bool,
    grip: Grip,
}

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    /// The value before it is snapped to steps, once the drag has begun.
    Scrub(Option<f64>),
    Camera,
    Ruler,
    /// The vertex's number, and whether its move has been noted for undo.
    Vertex(usize, bool),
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
    /// Whether the selection is a vertex that the user went to by its number.
    pub rings_selection: bool,
    /// Whether a dialog lies over it.
    pub is_covered: bool,
    /// The selection whose caption has been given room.
    captioned: Option<u64>,
    questions: Questions,
}

impl Canvas {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Whether what `command` switches is on.
    pub fn is_on(&self, command: Command) -> bool {
        match command {
            Command::Edit => self.tool == Tool::Edit,
            Command::NewRing => self.tool == Tool::Ring,
            Command::Ruler => self.tool == Tool::Ruler,
            Command::Snap => self.snaps,
            Command::Follow => self.follows,
            _ => false,
        }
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

    /// Call once a frame, with the room that the panels have left.
    pub fn update(&mut self, session: &mut Session, area: Rect, density: f32) {
        self.corner = DVec2::new(area.min.x.into(), area.min.y.into());
        let density = f64::from(density).clamp(*DENSITIES.start(), *DENSITIES.end());
        let largest = (MAX_SIDE as f64 / density) as u32;
        let size =
            [area.width(), area.height()].map(|side| (side.ceil() as u32).clamp(16, largest));
        let state = &mut session.state;
        if size != state.size && session.is_fitted {
            state.camera = None;
        }
        (state.size, state.density) = (size, density);
        if !state.is_polygon() && matches!(self.tool, Tool::Edit | Tool::Ring) {
            self.set_tool(Tool::Scrub);
        }
        self.rings_selection &= self.is_covered || state.selection.is_some();
        self.clear_caption(session);
        self.questions.update(session);
    }

    /// The place on the ground under the pointer.
    pub fn pointed_place(&self, session: &Session) -> Option<DVec2> {
        session.view()?.on_level(self.pointer?, 0.0)
    }

    /// Where the pointer rests, if a tooltip there would not be in the way.
    fn resting_pointer(&self, session: &Session) -> Option<DVec2> {
        let is_busy = self.is_dragging() || self.follows || session.is_playing;
        match self.tool {
            Tool::Scrub | Tool::Edit if !is_busy && !self.is_covered => self.pointer,
            _ => None,
        }
    }

    pub fn describe_pointer(&mut self, session: &Session) {
        self.questions
            .describe(session, self.resting_pointer(session));
    }

    /// A click may bring up a longer caption, from which a fitted view then draws back.
    fn clear_caption(&mut self, session: &mut Session) {
        let state = &session.state;
        if !session.is_shown()
            || std::mem::replace(&mut self.captioned, state.selection) == state.selection
        {
            return;
        }
        let cleared = || {
            let extent = Extent::flat(state.shape()?.bounds()?);
            (state.camera?).clearing_caption(&session.shot()?.scene, extent, state.picture_size())
        };
        if session.is_fitted
            && let Some(camera) = cleared()
        {
            session.state.camera = Some(camera);
        }
    }
}
