//! Dragging, clicking and scrolling on the canvas.

use egui_macroquad::egui;
use egui_macroquad::egui::Order;
use glam::DVec2;
use macroquad::miniquad::MouseButton;

use super::questions::{Question, zoom};
use super::{Canvas, Drag, Grip, Tool};
use crate::app::commands::Command;
use crate::app::input::{Event, Modifiers};
use crate::app::session::Session;

/// A press that moves less than this many pixels is a click.
const CLICK_SLACK: f64 = 3.0;
/// Shift makes scrubbing this much finer.
const FINE: f64 = 0.1;

const DEGREES_PER_PIXEL: f64 = 0.35;

impl Canvas {
    pub fn pointer_event(
        &mut self,
        session: &mut Session,
        context: &egui::Context,
        event: Event,
        modifiers: Modifiers,
    ) {
        match event {
            Event::Move(at) => {
                let pixel = at - self.corner;
                let is_ours = self.is_dragging() || self.is_exposed(session, context, pixel);
                self.pointer = is_ours.then_some(pixel);
                if is_ours {
                    self.pointer_moved(session, pixel, modifiers);
                }
            }
            Event::Press(button, at) => {
                let pixel = at - self.corner;
                let closes_menu = context.memory(|memory| memory.any_popup_open());
                if self.is_exposed(session, context, pixel) && !closes_menu && self.drag.is_none() {
                    self.pointer = Some(pixel);
                    self.press(session, button, pixel);
                }
            }
            Event::Release(button) => {
                let drag = self.drag.take_if(|drag| drag.button == button);
                match drag {
                    Some(drag) if drag.grip == Grip::Ruler => {
                        self.extend_ruler(session, drag.last, false)
                    }
                    Some(drag) if !drag.has_moved => self.click(session, drag),
                    _ => {}
                }
            }
            Event::Wheel(notches) => match self.pointer {
                Some(pixel) if session.state.about().scrolls && !modifiers.command => {
                    self.questions.ask(Question::Scroll(pixel, notches));
                }
                Some(pixel) => zoom(session, pixel, notches),
                None => {}
            },
            Event::Key { .. } => {}
        }
    }

    /// Whether `pixel` is on the canvas, with no menu or dialog in the way.
    fn is_exposed(&self, session: &Session, context: &egui::Context, pixel: DVec2) -> bool {
        let layer = context.layer_id_at(self.on_screen(pixel));
        pixel.cmpge(DVec2::ZERO).all()
            && pixel.cmplt(session.state.picture_size()).all()
            && layer.is_none_or(|layer| layer.order == Order::Background)
            && !self.is_covered
    }

    fn press(&mut self, session: &mut Session, button: MouseButton, pixel: DVec2) {
        let grip = match button {
            MouseButton::Left if self.tool == Tool::Edit => self
                .grip_vertex(session, pixel)
                .unwrap_or(Grip::Scrub(None)),
            MouseButton::Left if self.tool == Tool::Ruler => Grip::Ruler,
            MouseButton::Left => Grip::Scrub(None),
            MouseButton::Right | MouseButton::Middle => Grip::Camera,
            MouseButton::Unknown => return,
        };
        self.drag = Some(Drag {
            button,
            last: pixel,
            has_moved: false,
            grip,
        });
    }

    fn click(&mut self, session: &mut Session, drag: Drag) {
        match (drag.button, self.tool) {
            (MouseButton::Left, Tool::Ring) => self.extend_ring(session, drag.last),
            (MouseButton::Left, _) => {
                self.rings_selection = false;
                self.questions.ask(Question::Click(drag.last));
            }
            (MouseButton::Right, Tool::Edit) if self.pointed_vertex(session).is_some() => {
                session.commands.push_back(Command::Delete);
            }
            _ => {}
        }
    }

    fn pointer_moved(&mut self, session: &mut Session, pixel: DVec2, modifiers: Modifiers) {
        let Some(mut drag) = self.drag else {
            return self.follow(session, pixel);
        };
        let step = pixel - drag.last;
        if step == DVec2::ZERO || !drag.has_moved && step.length() < CLICK_SLACK {
            return;
        }
        if drag.grip == Grip::Ruler && !drag.has_moved {
            self.extend_ruler(session, drag.last, true);
        }
        (drag.last, drag.has_moved) = (pixel, true);
        match &mut drag.grip {
            Grip::Scrub(value) => {
                let pace = if modifiers.shift { FINE } else { 1.0 };
                *value = scrub_by(session, value.unwrap_or(session.distance()), step.x, pace);
            }
            Grip::Ruler => {}
            Grip::Camera => {
                let may_turn = drag.button == MouseButton::Right && !modifiers.shift;
                drag_camera(session, step, may_turn)
            }
            Grip::Vertex(vertex, is_noted) => {
                if !std::mem::replace(is_noted, true) {
                    session.history.remember(&session.state);
                }
                self.move_vertex(session, *vertex, pixel);
            }
        }
        self.drag = Some(drag);
    }

    fn follow(&mut self, session: &mut Session, pixel: DVec2) {
        if let Some(scrub) = session.scrub().filter(|_| self.follows) {
            let [low, high] = scrub.range;
            let across = pixel.x / session.state.picture_size().x;
            let value = match low < 0.0 && high > 0.0 {
                true => (2.0 * across - 1.0) * if across < 0.5 { -low } else { high },
                false => low + (high - low) * across,
            };
            let per_pixel = (high - low) / session.state.picture_size().x;
            session.scrub_to(scrub.dragged(value, per_pixel));
        }
    }
}

fn drag_camera(session: &mut Session, step: DVec2, may_turn: bool) {
    let is_outdoors = session.shot().is_some_and(|shot| shot.scene.is_outdoors());
    session.move_camera(|camera, size| {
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
fn scrub_by(session: &mut Session, from: f64, pixels: f64, pace: f64) -> Option<f64> {
    let scrub = session.scrub()?;
    let mut per_pixel = (scrub.range[1] - scrub.range[0]) / session.state.picture_size().x;
    if let Some(view) = session.view().filter(|_| scrub.is_offset) {
        per_pixel = per_pixel.min(view.pixel());
    }
    // A value that was typed or kept from another shape may lie beyond the end; it must not jump.
    let is_beyond = scrub.limited(from) != from;
    let moved = from + pixels * per_pixel * pace;
    let (value, shown) = match is_beyond {
        true => (moved, moved),
        false => (scrub.limited(moved), scrub.dragged(moved, per_pixel * pace)),
    };
    session.scrub_to(shown);
    Some(value)
}
