//! What floats over the canvas: tooltips, messages and dialogs.

use egui_macroquad::egui::{self, Align2, Color32, Frame, Id, Order, Pos2, vec2};

use super::theme;
use super::widgets::with_thousands;

pub(super) fn modal(name: &str, margin: i8) -> egui::Modal {
    let card = Frame::new().fill(theme::PANEL).stroke((1.0, theme::LINE));
    egui::Modal::new(Id::new(name)).frame(card.corner_radius(7).inner_margin(margin))
}

fn paint_card(painter: &egui::Painter, rect: egui::Rect, radius: f32) {
    let rim = (1.0, theme::LINE);
    painter.rect(rect, radius, theme::PANEL, rim, egui::StrokeKind::Inside);
}

pub(super) fn message_painter(context: &egui::Context) -> egui::Painter {
    context.layer_painter(egui::LayerId::new(Order::Middle, Id::new("messages")))
}

/// Notices and banners are painted directly: an egui area would be blank for its first frame.
pub(super) fn paint_message(
    context: &egui::Context,
    (corner, pivot): (Pos2, Align2),
    tint: Color32,
    [title, detail]: [&str; 2],
) -> egui::Rect {
    let mut job = egui::text::LayoutJob::default();
    let format = |ink| egui::TextFormat {
        line_height: Some(18.0),
        ..egui::TextFormat::simple(egui::FontId::proportional(13.0), ink)
    };
    job.append(title, 0.0, format(theme::TEXT));
    let gap = if detail.is_empty() { 0.0 } else { 8.0 };
    job.append(detail, gap, format(theme::DIM));
    job.wrap.max_width = (context.available_rect().width() - 70.0).clamp(100.0, 560.0);
    job.wrap.max_rows = 10;
    let text = context.fonts(|fonts| fonts.layout_job(job));
    let rect = pivot.anchor_size(corner, text.size().round() + vec2(38.0, 13.0));
    let painter = message_painter(context);
    paint_card(&painter, rect, 7.0);
    painter.circle_filled(rect.min + vec2(15.0, 16.0), 4.0, tint);
    painter.galley(rect.min + vec2(26.0, 8.0), text, theme::TEXT);
    rect
}

/// Shows a heading and lines of `name: value` beside `pointer`, on whichever side keeps it in `room`.
pub fn show_tooltip(context: &egui::Context, room: egui::Rect, pointer: Pos2, text: &str) {
    let font = egui::FontId::proportional(12.5);
    let lay = |text: &str, ink| context.fonts(|f| f.layout(text.into(), font.clone(), ink, 380.0));
    let pair = |name, value: &str| (Some(lay(name, theme::DIM)), lay(value, theme::TEXT));
    let row = |(index, line): (usize, _)| match str::split_once(line, ": ") {
        _ if index == 0 => (None, lay(line, Color32::WHITE)),
        Some((name, area)) if name.contains("area") => pair(name, &with_thousands(area)),
        Some((name, value)) => pair(name, value),
        None => (None, lay(line, theme::TEXT)),
    };
    let rows: Vec<_> = text.lines().enumerate().map(row).collect();
    let names = rows.iter().flat_map(|row| &row.0);
    let column = names.fold(0.0, |widest, name| name.size().x.max(widest)) + 12.0;
    let indent = |name: &Option<_>| if name.is_some() { column } else { 0.0 };
    let (padding, leading) = (vec2(10.0, 7.0), 2.0);
    let widths = (rows.iter()).map(|(name, value)| indent(name) + value.size().x);
    let heights = rows.iter().map(|(_, value)| value.size().y + leading);
    let size = vec2(widths.fold(0.0, f32::max), heights.sum()) + padding * 2.0;

    let beside = |at: f32, size: f32, end: f32| match at + 16.0 + size <= end {
        true => at + 16.0,
        false => (at - 10.0 - size).max(0.0),
    };
    let corner = Pos2::new(
        beside(pointer.x, size.x, room.right()),
        beside(pointer.y, size.y, room.bottom()),
    );
    let painter = context.layer_painter(egui::LayerId::new(Order::Tooltip, Id::new("tooltip")));
    let rect = egui::Rect::from_min_size(corner.round(), size);
    paint_card(&painter, rect, 6.0);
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
