//! The timeline: the scrub's range, with a tick for each event.

use egui_macroquad::egui::{
    self, Align2, Color32, FontId, Pos2, Rect, Sense, Shape, Ui, pos2, vec2,
};

use super::floating::show_tooltip;
use super::theme::{self, colour};
use crate::app::App;
use crate::app::commands::Command;
use crate::sketch::{Scrub, Tick, rounded};

/// A click this many pixels from a tick lands exactly on it.
const MAGNET: f32 = 4.0;

/// The mapping between values and the track on screen.
struct Track {
    rect: Rect,
    low: f64,
    high: f64,
}

impl Track {
    fn x(&self, value: f64) -> f32 {
        let share = (value - self.low) / (self.high - self.low).max(f64::MIN_POSITIVE);
        self.rect.left() + share.clamp(0.0, 1.0) as f32 * self.rect.width()
    }

    fn value(&self, x: f32) -> f64 {
        let share = ((x - self.rect.left()) / self.rect.width()).clamp(0.0, 1.0);
        self.low + f64::from(share) * (self.high - self.low)
    }

    fn ticks<'a>(&self, scrub: &'a Scrub, from: f32, to: f32) -> &'a [Tick] {
        let start = scrub.ticks.partition_point(|t| t.at < self.value(from));
        let end = scrub.ticks.partition_point(|t| t.at <= self.value(to));
        &scrub.ticks[start..end.max(start)]
    }

    fn paint(&self, painter: &egui::Painter, scrub: &Scrub, now: f64) {
        let middle = self.rect.center().y;
        let bar = |from: f32, to: f32, half: f32| {
            let corners = [pos2(from, middle - half), pos2(to, middle + half)];
            Rect::from_points(&corners)
        };
        let (left, right, zero) = (self.rect.left(), self.rect.right(), self.x(0.0));
        painter.rect_filled(bar(left - 3.0, right + 3.0, 10.0), 4.0, theme::SUNKEN);
        painter.rect_filled(bar(zero, self.x(now), 10.0), 0.0, theme::ACCENT_FILL);

        // However many events there are, each column of pixels is painted once, in two kinds at most.
        let columns = (0..self.rect.width() as usize).map(|column| left + column as f32);
        for x in columns {
            let ticks = self.ticks(scrub, x, x + 1.0);
            let Some(first) = ticks.first() else { continue };
            let width = if scrub.ticks.len() > 200 { 1.0 } else { 2.0 };
            let paint = |tick: &Tick, half| {
                painter.rect_filled(bar(x, x + width, half), 0.0, colour(tick.colour));
            };
            paint(first, 7.0);
            if let Some(odd) = ticks.iter().take(64).find(|tick| tick.kind != first.kind) {
                paint(odd, 3.0);
            }
        }

        let label = |x: f32, anchor, text: String| {
            let font = FontId::proportional(11.0);
            painter.text(pos2(x, middle + 12.0), anchor, text, font, theme::DIM);
        };
        let is_distance = scrub.bottomless;
        let [low, high] = [self.low, self.high].map(|end| rounded(end, 3));
        label(
            left,
            Align2::LEFT_TOP,
            low + if is_distance { "  inflate" } else { "" },
        );
        label(
            right,
            Align2::RIGHT_TOP,
            format!("{}{high}", if is_distance { "shrink  " } else { "" }),
        );
        if zero > left + 80.0 && zero < right - 80.0 {
            painter.rect_filled(bar(zero - 0.5, zero + 0.5, 10.0), 0.0, theme::DIM);
            label(zero, Align2::CENTER_TOP, "0".into());
        }
        let head = self.x(now).round();
        painter.rect_filled(bar(head - 1.0, head + 1.0, 12.0), 1.0, Color32::WHITE);
        let tip = pos2(head, middle - 10.0);
        let arrow = vec![tip, tip + vec2(-5.0, -6.0), tip + vec2(5.0, -6.0)];
        painter.add(Shape::convex_polygon(
            arrow,
            Color32::WHITE,
            egui::Stroke::NONE,
        ));
    }
}

impl App {
    pub(super) fn timeline(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.horizontal_centered(|ui| {
            for command in [Command::Step(false), Command::Play, Command::Step(true)] {
                let button = egui::Button::new("").min_size(vec2(28.0, 26.0));
                let centre = self.button(ui, button, command).rect.center();
                paint_transport(ui.painter(), centre, command, self.playing.is_some());
            }
            ui.add_space(10.0);
            let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::drag());
            let Some(scrub) = self.scrub().cloned() else {
                return;
            };
            let track = Track {
                rect: rect.shrink2(vec2(4.0, 0.0)).translate(vec2(0.0, -4.0)),
                low: scrub.range[0],
                high: scrub.range[1],
            };
            if let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) {
                let near = track.ticks(&scrub, pointer.x - MAGNET, pointer.x + MAGNET);
                let gap = |tick: &&Tick| (track.x(tick.at) - pointer.x).abs();
                let tick = near.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
                if response.interact_pointer_pos().is_some() {
                    let at_zero = (track.x(0.0) - pointer.x).abs() < MAGNET;
                    let free = scrub.snapped(if at_zero { 0.0 } else { track.value(pointer.x) });
                    self.scrub_to(tick.filter(|_| !at_zero).map_or(free, |tick| tick.at));
                } else if let Some(tick) = tick {
                    let above = pos2(pointer.x, rect.top());
                    show_tooltip(ui.ctx(), above, &tick.hover(scrub.label).text);
                    self.canvas.pointed_event = Some(tick.clone());
                }
            }
            track.paint(ui.painter(), &scrub, self.distance());
        });
    }
}

fn paint_transport(painter: &egui::Painter, centre: Pos2, command: Command, is_playing: bool) {
    let bar = |x: f32, width: f32| {
        let rect = Rect::from_center_size(centre + vec2(x, 0.0), vec2(width, 10.0));
        painter.rect_filled(rect, 0.0, theme::TEXT);
    };
    let triangle = |base: f32, tip: f32, half: f32| {
        let half = half.copysign(tip - base);
        let corners = [(base, -half), (tip, 0.0), (base, half)].map(|(x, y)| centre + vec2(x, y));
        painter.add(Shape::convex_polygon(
            corners.into(),
            theme::TEXT,
            egui::Stroke::NONE,
        ));
    };
    match command {
        Command::Step(forwards) => {
            let sign = if forwards { 1.0 } else { -1.0 };
            triangle(-4.0 * sign, 3.0 * sign, 5.0);
            bar(4.0 * sign, 2.0);
        }
        _ if is_playing => [-2.5, 2.5].into_iter().for_each(|x| bar(x, 3.0)),
        _ => triangle(-4.0, 6.0, 6.0),
    }
}
