//! Dragging, clicking and scrolling on the canvas.

use egui::Order;
use glam::DVec2;
use macroquad::miniquad::MouseButton;

use super::Tool;
use super::questions::Question;
use crate::app::App;
use crate::app::input::{Event, Modifiers};

/// A press that moves less than this many pixels is a click.
const CLICK_SLACK: f64 = 3.0;
/// Shift makes scrubbing this much finer.
const FINE: f64 = 0.1;
const ZOOM_PER_NOTCH: f64 = 1.2;
const DEGREES_PER_PIXEL: f64 = 0.35;

#[derive(Clone, Copy)]
pub(super) struct Drag {
    button: MouseButton,
    /// Where the pointer was when the drag last had an effect.
    last: DVec2,
    pub has_moved: bool,
    pub grip: Grip,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grip {
    /// The value before it is snapped to steps, once the drag has begun.
    Scrub(Option<f64>),
    Camera,
    Ruler,
    /// The vertex's number, and whether its move has been noted for undo.
    Vertex(usize, bool),
}

impl App {
    pub(in crate::app) fn pointer_event(
        &mut self,
        context: &egui::Context,
        event: Event,
        modifiers: Modifiers,
    ) {
        match event {
            Event::Move(at) => {
                let pixel = at - self.canvas.corner;
                let is_ours = self.canvas.is_dragging() || self.is_exposed(context, pixel);
                self.canvas.pointer = is_ours.then_some(pixel);
                if is_ours {
                    self.pointer_moved(pixel, modifiers);
                }
            }
            Event::Press(button, at) => {
                let pixel = at - self.canvas.corner;
                let closes_menu = context.memory(|memory| memory.any_popup_open());
                if self.is_exposed(context, pixel) && !closes_menu && self.canvas.drag.is_none() {
                    self.canvas.pointer = Some(pixel);
                    self.press(button, pixel);
                }
            }
            Event::Release(button) => {
                let drag = self.canvas.drag.take_if(|drag| drag.button == button);
                match drag {
                    Some(drag) if drag.grip == Grip::Ruler => self.extend_ruler(drag.last, false),
                    Some(drag) if !drag.has_moved => self.click(drag),
                    _ => {}
                }
            }
            Event::Wheel(notches) => match self.canvas.pointer {
                Some(pixel) if self.state.about().scrolls && !modifiers.command => {
                    self.canvas.questions.ask(Question::Scroll(pixel, notches));
                }
                Some(pixel) => self.zoom(pixel, notches),
                None => {}
            },
            Event::Key { .. } => {}
        }
    }

    /// Whether `pixel` is on the canvas, with no menu or dialog in the way.
    fn is_exposed(&self, context: &egui::Context, pixel: DVec2) -> bool {
        let layer = context.layer_id_at(self.canvas.on_screen(pixel));
        pixel.cmpge(DVec2::ZERO).all()
            && pixel.cmplt(self.state.picture_size()).all()
            && layer.is_none_or(|layer| layer.order == Order::Background)
            && self.dialog.is_none()
            && !self.shows_help
    }

    pub(super) fn zoom(&mut self, pixel: DVec2, notches: f64) {
        self.move_camera(|camera, size| camera.zoom(ZOOM_PER_NOTCH.powf(notches), pixel, size));
    }

    fn press(&mut self, button: MouseButton, pixel: DVec2) {
        let grip = match button {
            MouseButton::Left if self.canvas.tool == Tool::Edit => {
                self.grip_vertex(pixel).unwrap_or(Grip::Scrub(None))
            }
            MouseButton::Left if self.canvas.tool == Tool::Ruler => Grip::Ruler,
            MouseButton::Left => Grip::Scrub(None),
            MouseButton::Right | MouseButton::Middle => Grip::Camera,
            MouseButton::Unknown => return,
        };
        self.canvas.drag = Some(Drag {
            button,
            last: pixel,
            has_moved: false,
            grip,
        });
    }

    fn click(&mut self, drag: Drag) {
        match (drag.button, self.canvas.tool) {
            (MouseButton::Left, Tool::Ring) => self.extend_ring(drag.last),
            (MouseButton::Left, _) => self.canvas.questions.ask(Question::Click(drag.last)),
            (MouseButton::Right, Tool::Edit) if self.pointed_vertex().is_some() => {
                self.queue.push_back(crate::app::commands::Command::Delete);
            }
            _ => {}
        }
    }

    fn pointer_moved(&mut self, pixel: DVec2, modifiers: Modifiers) {
        let Some(mut drag) = self.canvas.drag else {
            return self.follow(pixel);
        };
        let step = pixel - drag.last;
        if step == DVec2::ZERO || !drag.has_moved && step.length() < CLICK_SLACK {
            return;
        }
        if drag.grip == Grip::Ruler && !drag.has_moved {
            self.extend_ruler(drag.last, true);
        }
        (drag.last, drag.has_moved) = (pixel, true);
        match &mut drag.grip {
            Grip::Scrub(value) => {
                let pace = if modifiers.shift { FINE } else { 1.0 };
                *value = self.scrub_by(value.unwrap_or(self.distance()), step.x, pace);
            }
            Grip::Ruler => {}
            Grip::Camera => {
                self.drag_camera(step, drag.button == MouseButton::Right && !modifiers.shift)
            }
            Grip::Vertex(vertex, is_noted) => {
                if !std::mem::replace(is_noted, true) {
                    self.history.remember(&self.state);
                }
                self.move_vertex(*vertex, pixel);
            }
        }
        self.canvas.drag = Some(drag);
    }

    fn drag_camera(&mut self, step: DVec2, may_turn: bool) {
        let shown = self.picture.shown.as_ref();
        let is_outdoors = shown.is_some_and(|shown| shown.shot.scene.is_outdoors());
        self.move_camera(|camera, size| {
            match camera.orbits() && may_turn {
                true => camera.turn(step * DEGREES_PER_PIXEL),
                false => camera.pan(step, size),
            }
            if is_outdoors {
                camera.keep_above_ground();
            }
        });
    }

    /// The canvas's width spans the timeline, but an offset never outruns the pointer when zoomed in.
    fn scrub_by(&mut self, from: f64, pixels: f64, pace: f64) -> Option<f64> {
        let scrub = self.scrub()?;
        let mut per_pixel = (scrub.range[1] - scrub.range[0]) / self.state.picture_size().x;
        if let Some(view) = self.view().filter(|_| scrub.bottomless) {
            per_pixel = per_pixel.min(view.pixel());
        }
        // A value that was typed or kept from another shape may lie beyond the end; it must not jump.
        let is_beyond = scrub.limited(from) != from;
        let moved = from + pixels * per_pixel * pace;
        let (value, shown) = match is_beyond {
            true => (moved, moved),
            false => (scrub.limited(moved), scrub.dragged(moved, per_pixel * pace)),
        };
        self.scrub_to(shown);
        Some(value)
    }

    fn follow(&mut self, pixel: DVec2) {
        if let Some(scrub) = self.scrub().filter(|_| self.canvas.follows) {
            let [low, high] = scrub.range;
            let across = pixel.x / self.state.picture_size().x;
            let value = match low < 0.0 && high > 0.0 {
                true => (2.0 * across - 1.0) * if across < 0.5 { -low } else { high },
                false => low + (high - low) * across,
            };
            let per_pixel = (high - low) / self.state.picture_size().x;
            self.scrub_to(scrub.dragged(value, per_pixel));
        }
    }
}
