//! What floats over the canvas: tooltips, and banners for modes, progress and errors.

use std::sync::atomic::Ordering::Relaxed;

use egui_macroquad::egui::{self, Align2, Area, Color32, Frame, Id, Margin, Order, Pos2, Ui, vec2};

use super::theme;
use super::widgets::{dim, dot};
use crate::app::App;
use crate::app::canvas::Tool;
use crate::sketch::counted;

pub(super) fn card() -> Frame {
    Frame::new()
        .fill(theme::PANEL)
        .stroke((1.0, theme::LINE))
        .corner_radius(7)
        .inner_margin(Margin::symmetric(11, 7))
}

/// An area that the pointer passes through. Its id changes with its content, so that egui sizes it
/// afresh before it shows.
pub(super) fn floating(content: impl std::hash::Hash) -> Area {
    (Area::new(Id::new(content)).order(Order::Tooltip))
        .interactable(false)
        .fade_in(false)
}

/// Shows a heading and lines of `name: value` beside `pointer`, on the side with more room.
pub(in crate::app) fn show_tooltip(context: &egui::Context, pointer: Pos2, text: &str) {
    let font = egui::FontId::proportional(12.5);
    let lay = |text: &str, ink| context.fonts(|f| f.layout(text.into(), font.clone(), ink, 380.0));
    let rows: Vec<_> = (text.lines().enumerate())
        .map(
            |(index, line)| match line.split_once(": ").filter(|_| index > 0) {
                Some((name, value)) => (Some(lay(name, theme::DIM)), lay(value, theme::TEXT)),
                None if index == 0 => (None, lay(line, Color32::WHITE)),
                None => (None, lay(line, theme::TEXT)),
            },
        )
        .collect();
    let names = rows.iter().flat_map(|row| &row.0);
    let column = names.fold(0.0, |widest, name| name.size().x.max(widest)) + 12.0;
    let indent = |name: &Option<_>| if name.is_some() { column } else { 0.0 };
    let (padding, leading) = (vec2(10.0, 7.0), 2.0);
    let size = rows.iter().fold(egui::Vec2::ZERO, |size, (name, value)| {
        vec2(
            size.x.max(indent(name) + value.size().x),
            size.y + value.size().y + leading,
        )
    }) + padding * 2.0;

    let room = context.available_rect().intersect(context.screen_rect());
    let beside = |at: f32, size: f32, end: f32| match at + 16.0 + size <= end {
        true => at + 16.0,
        false => (at - 10.0 - size).max(0.0),
    };
    let bottom = room
        .bottom()
        .min(context.screen_rect().bottom() - super::CHROME.y as f32 / 2.0);
    let corner = Pos2::new(
        beside(pointer.x, size.x, room.right()),
        beside(pointer.y, size.y, bottom),
    );
    let painter = context.layer_painter(egui::LayerId::new(Order::Tooltip, Id::new("tooltip")));
    let rect = egui::Rect::from_min_size(corner.round(), size);
    painter.rect(
        rect,
        6.0,
        theme::PANEL,
        (1.0, theme::LINE),
        egui::StrokeKind::Inside,
    );
    let mut pen = rect.min + padding;
    for (name, value) in rows {
        let (x, height) = (indent(&name), value.size().y);
        if let Some(name) = name {
            painter.galley(pen, name, theme::DIM);
        }
        painter.galley(pen + vec2(x, 0.0), value, theme::TEXT);
        pen.y += height + leading;
    }
}

struct Banner {
    tint: Color32,
    title: String,
    detail: String,
    share: Option<f64>,
}

impl Banner {
    fn new(tint: Color32, title: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            tint,
            title: title.into(),
            detail: detail.into(),
            share: None,
        }
    }

    fn show(&self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().interact_size.y = 16.0;
            dot(ui, self.tint);
            ui.label(&self.title);
            ui.label(dim(&self.detail));
        });
        if let Some(share) = self.share {
            let bar = egui::ProgressBar::new(share as f32).fill(theme::ACCENT);
            ui.add(bar.desired_width(ui.min_rect().width()).desired_height(4.0));
        }
    }
}

impl App {
    fn banners(&self) -> Vec<Banner> {
        let mut banners = Vec::new();
        let shown = self.picture.shown.as_ref();
        if let Some(error) = shown.and_then(|shown| shown.shot.error.as_ref()) {
            banners.push(Banner::new(theme::ERROR, error, "S still saves the case."));
        }
        if self.picture.is_slow() || self.opening > 0 {
            let usual = if self.opening > 0 {
                "reading"
            } else {
                "drawing"
            };
            let (task, share) = self.cache.progress().unwrap_or((usual.into(), None));
            let banner = Banner::new(theme::ACCENT, "Working", format!("{task}…"));
            banners.push(Banner { share, ..banner });
        }
        if let Some(hunt) = &self.hunt {
            let doing = match hunt.reducing.load(Relaxed) {
                0 => counted(hunt.tried.load(Relaxed), "try", "tries"),
                left => format!("found one; down to {}", counted(left, "vertex", "vertices")),
            };
            banners.push(Banner::new(
                theme::WARNING,
                "Hunting",
                format!("{doing}. Esc stops."),
            ));
        }
        if let Some(reference) = &self.picture.reference {
            let title = format!("Against {}", reference.name);
            banners.push(match shown.and_then(|shown| shown.change.as_ref()) {
                Some(change) => {
                    let detail = format!("{change}. Pink is gone, green is new. Esc ends.");
                    Banner::new(theme::WARNING, title, detail)
                }
                None => Banner::new(theme::ACCENT, title, "No difference. Esc ends."),
            });
        }
        let mode = match self.canvas.tool {
            Tool::Edit => Some((
                "Editing",
                "Drag a vertex, or an edge to add one. Right-click deletes. Esc ends.",
            )),
            Tool::Ring => Some((
                "New ring",
                "Click each corner, then the first or Enter. Esc cancels.",
            )),
            Tool::Scrub => (self.canvas.follows).then_some(("Following the pointer", "M ends.")),
        };
        banners.extend(mode.map(|(title, detail)| Banner::new(theme::ACCENT, title, detail)));
        banners
    }

    pub(super) fn show_banners(&self, context: &egui::Context) {
        let canvas = context.available_rect();
        let mut corner = canvas.right_top() + vec2(-12.0, 10.0);
        for banner in self.banners() {
            let area = floating(("banner", &banner.title, banner.detail.len()));
            let area = area.pivot(Align2::RIGHT_TOP).fixed_pos(corner);
            let shown = area.show(context, |ui| {
                ui.set_max_width((canvas.width() - 24.0).min(620.0));
                card().show(ui, |ui| banner.show(ui));
            });
            corner.y += shown.response.rect.height() + 6.0;
        }
    }
}
