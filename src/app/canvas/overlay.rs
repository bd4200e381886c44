//! The picture, and the marks over it that are never saved: handles, grid and highlights.

use egui_macroquad::egui::{self, Color32, CursorIcon, Painter, Pos2, Rect, Stroke};
use glam::DVec2;

use super::edit::Grid;
use super::{Canvas, Grip, Tool};
use crate::app::floating::show_tooltip;
use crate::app::picture::Picture;
use crate::app::session::Session;
use crate::app::theme::colour;
use crate::app::widgets::paint_texture;
use crate::scene::{Point, View, palette};

/// With more vertices than this in view, handles would only hide the outline.
const MAX_HANDLES: usize = 1500;
/// The most simultaneous events that get a ring.
const MAX_RINGS: usize = 200;
/// egui works in `f32`, so places further off than this many pixels are brought nearer.
const FAR_OFF: f64 = 1e6;

struct Overlay<'a> {
    canvas: &'a Canvas,
    session: &'a Session,
    painter: Painter,
    view: View,
}

impl Canvas {
    pub fn show(&self, context: &egui::Context, session: &Session, picture: &mut Picture) {
        let area = context.available_rect();
        let painter = Painter::new(context.clone(), egui::LayerId::background(), area);
        let texture = picture.texture(context);
        let (Some(painted), Some(shot), Some(texture)) =
            (&picture.painted, &session.shown, texture)
        else {
            painter.rect_filled(area, 0.0, colour(palette::GROUND));
            return;
        };
        let is_same_sketch = session.shot().is_some();
        let is_flat = |view: &View| !view.camera().orbits();
        // A flat picture can follow a pan or zoom at once, while the next is being made.
        let live = (session.view())
            .filter(|view| is_same_sketch && is_flat(view) && is_flat(&painted.view));
        let place = match live.filter(|view| *view != painted.view) {
            Some(view) => [DVec2::ZERO, painted.view.size()]
                .map(|corner| view.pixel_from(&painted.view, corner)),
            None => {
                let size = session.state.picture_size();
                let half = painted.view.size() * ((size / painted.view.size()).min_element() / 2.0);
                [size / 2.0 - half, size / 2.0 + half]
            }
        };
        let [min, max] = place.map(|corner| self.on_screen(corner));
        let mut rect = Rect::from_min_max(min, max);
        if painted.view == session.state.view() {
            // One texel to one device pixel, whatever the rounding of the sizes.
            let size = egui::Vec2::from(painted.view.device_size().map(|side| side as f32));
            rect = Rect::from_min_size(area.min, size / context.pixels_per_point());
        }
        if !rect.contains_rect(area) {
            painter.rect_filled(area, 0.0, colour(shot.scene.background()));
        }
        paint_texture(&painter, texture, rect);
        if picture.is_long() && !session.shows_this_subject() {
            // What is on show is of something else, and must not be taken for the answer.
            painter.rect_filled(area, 0.0, colour(palette::GROUND.alpha(0.75)));
        }

        let overlay = Overlay {
            canvas: self,
            session,
            view: live.unwrap_or(shot.state.view()),
            painter,
        };
        overlay.grid();
        overlay.events();
        overlay.handles();
        overlay.new_ring();
        overlay.ruler();
        overlay.visited();
        overlay.hover(context);
        self.set_cursor(context);
    }

    fn set_cursor(&self, context: &egui::Context) {
        if self.pointer.is_none() {
            return;
        }
        let drag = self.drag.filter(|drag| drag.has_moved);
        context.set_cursor_icon(match (drag.map(|drag| drag.grip), self.tool) {
            (Some(Grip::Scrub(_)), _) => CursorIcon::ResizeHorizontal,
            (Some(Grip::Ruler), _) => CursorIcon::Crosshair,
            (Some(_), _) => CursorIcon::Move,
            (None, Tool::Scrub) => CursorIcon::Default,
            (None, _) => CursorIcon::Crosshair,
        });
    }
}

impl Overlay<'_> {
    fn at(&self, point: impl Point) -> Option<Pos2> {
        let pixel = self.view.project(point).filter(|pixel| pixel.is_finite())?;
        Some(self.canvas.on_screen(pixel.clamp_length_max(FAR_OFF)))
    }

    fn line(&self, points: impl IntoIterator<Item = impl Point>, stroke: Stroke) {
        let points: Vec<Pos2> = points.into_iter().filter_map(|p| self.at(p)).collect();
        for ends in points.windows(2) {
            self.painter.line_segment([ends[0], ends[1]], stroke);
        }
    }

    fn ring(&self, point: impl Point, radius: f32, colour: Color32) {
        if let Some(centre) = self.at(point) {
            self.painter.circle_stroke(centre, radius, (1.5, colour));
        }
    }

    fn grid(&self) {
        if !(self.canvas.snaps && self.session.state.is_polygon()) || self.view.camera().orbits() {
            return;
        }
        let (grid, seen) = (Grid::of(&self.view), self.view.visible());
        let first = (seen.min / grid.line(1.0)).ceil();
        let count = (seen.size() / grid.line(1.0)).as_uvec2();
        for axis in 0..2 {
            for number in (0..=count[axis]).map(|index| first[axis] + f64::from(index)) {
                let (mut from, mut to) = (seen.min, seen.max);
                (from[axis], to[axis]) = (grid.line(number), grid.line(number));
                let opacity = if number % 5.0 == 0.0 { 0.11 } else { 0.045 };
                let ink = Color32::WHITE.gamma_multiply(opacity);
                self.line([from, to], Stroke::new(1.0, ink));
            }
        }
    }

    /// Rings the events that happen at exactly this distance, and the one pointed at.
    fn events(&self) {
        let (Some(scrub), false) = (self.session.scrub(), self.view.camera().orbits()) else {
            return;
        };
        let now = scrub.ticks_at(self.session.distance()).iter();
        for tick in now.take(MAX_RINGS).chain(&self.canvas.pointed_event) {
            self.ring(tick.position, 11.0, colour(tick.colour));
            self.ring(tick.position, 15.0, colour(tick.colour.alpha(0.35)));
        }
    }

    fn handles(&self) {
        let (Some(shape), Tool::Edit) = (self.session.state.shape(), self.canvas.tool) else {
            return;
        };
        let places = shape.vertices().filter_map(|vertex| self.at(vertex));
        let in_view = places.filter(|&place| self.painter.clip_rect().contains(place));
        let in_view: Vec<Pos2> = in_view.take(MAX_HANDLES).collect();
        if in_view.len() < MAX_HANDLES {
            for place in in_view {
                let rim = (1.5, colour(palette::WHITE));
                self.painter
                    .circle(place, 3.5, colour(palette::GROUND), rim);
            }
        }
    }

    fn new_ring(&self) {
        let canvas = &self.canvas;
        if canvas.tool != Tool::Ring {
            return;
        }
        let yellow = colour(palette::YELLOW);
        let next = (canvas.pointer).and_then(|pixel| canvas.place(self.session, pixel, 0.0));
        let corners: Vec<DVec2> = canvas.ring.iter().copied().chain(next).collect();
        self.line(corners.iter().copied(), Stroke::new(1.5, yellow));
        let closing = corners.last().into_iter().chain(corners.first()).copied();
        self.line(closing, Stroke::new(1.0, yellow.gamma_multiply(0.35)));
        for (index, &corner) in corners.iter().enumerate() {
            self.ring(corner, if index == 0 { 6.0 } else { 3.0 }, yellow);
        }
    }

    fn ruler(&self) {
        if self.canvas.tool != Tool::Ruler {
            return;
        }
        let yellow = colour(palette::YELLOW);
        let points = self.canvas.ruler_points(self.session);
        self.line(points.iter().copied(), Stroke::new(1.5, yellow));
        for point in points {
            self.ring(point, 3.0, yellow);
        }
        if let Some(tip) = self.canvas.ruler_tip(self.session) {
            self.ring(tip, 7.0, yellow);
        }
    }

    fn visited(&self) {
        let state = &self.session.state;
        if self.canvas.rings_selection
            && let Some((shape, number)) = state.shape().zip(state.selection)
            && let Some(vertex) = shape.vertices().nth(number as usize)
        {
            self.ring(vertex, 11.0, colour(palette::YELLOW));
        }
    }

    fn hover(&self, context: &egui::Context) {
        let canvas = &self.canvas;
        let Some((pixel, hover)) =
            (canvas.resting_pointer(self.session)).zip(canvas.questions.hover.as_ref())
        else {
            return;
        };
        match hover.marked[..] {
            [point] => self.ring(point, 7.0, colour(palette::YELLOW)),
            // The dark casing makes it show on any colour.
            _ => {
                for (width, ink) in [(6.0, palette::GROUND.alpha(0.85)), (2.5, palette::YELLOW)] {
                    let stroke = Stroke::new(width, colour(ink));
                    self.line(hover.marked.iter().copied(), stroke);
                }
            }
        }
        let room = self.painter.clip_rect();
        show_tooltip(context, room, canvas.on_screen(pixel), &hover.text);
    }
}
