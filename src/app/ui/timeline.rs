//! The timeline: the scrub's range, with a tick for each event.

use egui_macroquad::egui::{self, Align2, Color32, FontId, Pos2, Rect, Sense, Ui, pos2, vec2};

use crate::app::canvas::Canvas;
use crate::app::commands::Command;
use crate::app::floating::show_tooltip;
use crate::app::session::Session;
use crate::app::survey::Survey;
use crate::app::theme::{self, colour};
use crate::app::widgets::{command_button, paint_triangle};
use crate::scene::Colour;
use crate::sketch::{Scrub, Tick, rounded};
use crate::sort;

/// A click this many pixels from a tick lands exactly on it.
const MAGNET: f32 = 4.0;
/// Ticks are few if there are this many pixels of track for each.
const ROOM_PER_TICK: f32 = 6.0;
const MAX_LANES: usize = 4;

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

    /// A few ticks stand full height. Many get a lane for each kind, brighter where they are denser.
    fn paint_ticks(&self, painter: &egui::Painter, scrub: &Scrub) {
        let ticks = self.ticks(scrub, self.rect.left(), self.rect.right());
        let top = self.rect.center().y - 8.0;
        let mark = |x: f32, y: f32, size, ink| {
            painter.rect_filled(Rect::from_min_size(pos2(x, y), size), 0.0, ink);
        };
        if ticks.len() as f32 * ROOM_PER_TICK <= self.rect.width() {
            for tick in ticks {
                let left = self.x(tick.at).round() - 1.0;
                mark(left, top, vec2(2.0, 16.0), colour(tick.colour));
            }
            return;
        }
        let columns = self.rect.width().max(0.0) as usize + 2;
        let mut lanes: Vec<(Colour, Vec<u32>)> = Vec::new();
        for tick in ticks {
            let lane = lanes.iter().position(|lane| lane.0 == tick.colour);
            let lane = lane.unwrap_or_else(|| {
                if lanes.len() < MAX_LANES {
                    lanes.push((tick.colour, vec![0; columns]));
                }
                lanes.len() - 1
            });
            lanes[lane].1[(self.x(tick.at) - self.rect.left()) as usize] += 1;
        }
        sort::by_key(&mut lanes, |lane| std::cmp::Reverse((lane.0.r, lane.0.g)));
        let height = (17.0 / lanes.len() as f32).floor();
        for (lane, (tint, counts)) in lanes.iter().enumerate() {
            for (column, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let ink = colour(tint.alpha(1.0 - 0.5 / f64::from(count).sqrt()));
                let (x, y) = (self.rect.left() + column as f32, top + lane as f32 * height);
                mark(x, y, vec2(1.0, height - 1.0), ink);
            }
        }
    }

    /// A strip of colours under the ticks, and the remarks over them.
    fn paint_survey(&self, painter: &egui::Painter, survey: &Survey) {
        let middle = self.rect.center().y;
        for stretch in &survey.stretches {
            let [from, to] = stretch.ends.map(|end| self.x(end));
            let strip = Rect::from_two_pos(pos2(from, middle + 7.0), pos2(to, middle + 11.0));
            painter.rect_filled(strip, 0.0, colour(stretch.colour));
        }
        for (distance, words) in survey.remarks() {
            let text =
                painter.layout_no_wrap(words.clone(), FontId::proportional(11.0), theme::ERROR);
            let width = text.size().x;
            let left = match *distance < 0.0 {
                true => (self.x(*distance) - width - 8.0).max(self.rect.left()),
                false => (self.x(*distance) + 8.0).min(self.rect.right() - width),
            };
            painter.galley(pos2(left, middle - 23.0).round(), text, theme::ERROR);
        }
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

        self.paint_ticks(painter, scrub);

        let label = |x: f32, anchor, text: String| {
            let font = FontId::proportional(11.0);
            painter.text(pos2(x, middle + 12.0), anchor, text, font, theme::DIM);
        };
        let [low, high] = [self.low, self.high].map(|end| rounded(end, 3));
        let (low, name) = match scrub.is_offset {
            true => (low + "  inflate", "shrink"),
            false => (low, scrub.label),
        };
        label(left, Align2::LEFT_TOP, low);
        label(right, Align2::RIGHT_TOP, format!("{name}  {high}"));
        if zero > left + 80.0 && zero < right - 80.0 {
            painter.rect_filled(bar(zero - 0.5, zero + 0.5, 10.0), 0.0, theme::DIM);
            label(zero, Align2::CENTER_TOP, "0".into());
        }
        let head = self.x(now).round();
        painter.rect_filled(bar(head - 1.0, head + 1.0, 12.0), 1.0, Color32::WHITE);
        let tip = pos2(head, middle - 10.0);
        let arrow = [tip, tip + vec2(-5.0, -6.0), tip + vec2(5.0, -6.0)];
        paint_triangle(painter, arrow, Color32::WHITE);
    }
}

pub(super) fn show(session: &mut Session, ui: &mut Ui, canvas: &mut Canvas, survey: &Survey) {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.horizontal_centered(|ui| {
        for command in [Command::Step(false), Command::Play, Command::Step(true)] {
            let button = egui::Button::new("").min_size(vec2(28.0, 26.0));
            let centre = command_button(session, ui, button, command).rect.center();
            paint_transport(ui.painter(), centre, command, session.is_playing);
        }
        ui.add_space(10.0);
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let Some(scrub) = session.scrub().cloned() else {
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
                let per_pixel = (track.high - track.low) / f64::from(track.rect.width());
                let free = if at_zero { 0.0 } else { track.value(pointer.x) };
                let free = scrub.dragged(free, per_pixel);
                session.scrub_to(tick.filter(|_| !at_zero).map_or(free, |tick| tick.at));
            } else if let Some(tick) = tick {
                let above = pos2(pointer.x, rect.top());
                let room = rect.with_max_y(rect.top());
                show_tooltip(ui.ctx(), room, above, &tick.hover(scrub.label).text);
                canvas.pointed_event = Some(tick.clone());
            }
        }
        track.paint(ui.painter(), &scrub, session.distance());
        track.paint_survey(ui.painter(), survey);
    });
}

fn paint_transport(painter: &egui::Painter, centre: Pos2, command: Command, is_playing: bool) {
    let bar = |x: f32, width: f32| {
        let rect = Rect::from_center_size(centre + vec2(x, 0.0), vec2(width, 10.0));
        painter.rect_filled(rect, 0.0, theme::TEXT);
    };
    let triangle = |base: f32, tip: f32, half: f32| {
        let half = half.copysign(tip - base);
        let corners = [(base, -half), (tip, 0.0), (base, half)].map(|(x, y)| centre + vec2(x, y));
        paint_triangle(painter, corners, theme::TEXT);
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
