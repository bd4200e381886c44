//! The table of events.

use egui_macroquad::egui::{self, Align2, Color32, FontId, Rect, Sense, Ui, pos2, vec2};

use crate::app::canvas::Canvas;
use crate::app::floating::show_tooltip;
use crate::app::session::Session;
use crate::app::theme::{self, colour};
use crate::app::widgets::{dim, heading};
use crate::sketch::{counted, rounded};

const ROW_HEIGHT: f32 = 22.0;

pub(super) fn show(session: &mut Session, ui: &mut Ui, canvas: &mut Canvas) {
    let Some(scrub) = session.scrub().cloned() else {
        return;
    };
    let count = counted(scrub.ticks.len(), "event", "events");
    heading(ui, &count, |ui| _ = ui.label(dim(scrub.label).small()));
    if scrub.ticks.is_empty() {
        ui.label(dim("Nothing happens along this sketch's timeline."));
        return;
    }
    let now = session.distance();
    let next = scrub.ticks.partition_point(|tick| tick.at < now);
    let mut list = egui::ScrollArea::vertical().auto_shrink(false);
    // The list follows the scrub, but not while the pointer is choosing from it.
    let followed = ui.id().with("followed");
    let before = ui.data_mut(|data| data.get_temp::<(usize, usize)>(followed));
    let place = (next, scrub.ticks.len());
    ui.data_mut(|data| data.insert_temp(followed, place));
    if before != Some(place) && !(ui.ui_contains_pointer() && before.is_some()) {
        let middle = next as f32 * ROW_HEIGHT - ui.available_height() / 2.0;
        list = list.vertical_scroll_offset(middle.max(0.0));
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    list.show_rows(ui, ROW_HEIGHT, scrub.ticks.len(), |ui, rows| {
        for (index, tick) in rows.clone().zip(&scrub.ticks[rows]) {
            let size = vec2(ui.available_width(), ROW_HEIGHT);
            let (rect, row) = ui.allocate_exact_size(size, Sense::click());
            let painter = ui.painter();
            if tick.at == now {
                painter.rect_filled(rect, 4.0, theme::ACCENT_FILL);
            } else if row.hovered() {
                painter.rect_filled(rect, 4.0, theme::RAISED);
            } else if index == next {
                let line = Rect::from_min_size(rect.min, vec2(size.x, 1.0));
                painter.rect_filled(line, 0.0, theme::ACCENT);
            }
            let is_past = now.min(0.0) <= tick.at && tick.at <= now.max(0.0);
            let ink = if is_past { Color32::WHITE } else { theme::DIM };
            let at = |x: f32| pos2(rect.left() + x, rect.center().y);
            let write = |x, anchor, text: String| {
                painter.text(at(x), anchor, text, FontId::proportional(12.5), ink);
            };
            painter.circle_filled(at(10.0), 4.0, colour(tick.colour));
            let subject = tick.edge.map_or(String::new(), |edge| format!(" · {edge}"));
            write(
                22.0,
                Align2::LEFT_CENTER,
                match &tick.text {
                    Some(text) => format!("{text:.28}"),
                    None => format!("{}{subject}", tick.kind),
                },
            );
            write(size.x - 12.0, Align2::RIGHT_CENTER, rounded(tick.at, 8));

            if row.hovered() {
                let beside = pos2(rect.left() - 8.0, rect.top());
                let room = ui.clip_rect().with_max_x(beside.x);
                show_tooltip(ui.ctx(), room, beside, &tick.hover(scrub.label).text);
                canvas.pointed_event = Some(tick.clone());
            }
            if row.clicked() {
                session.scrub_to(tick.at);
                if tick.position.is_finite() {
                    session.move_camera(|camera, _| camera.centre_on(tick.position));
                }
            }
        }
    });
}
