//! The list of keys.

use egui_macroquad::egui::{self, RichText, Ui, vec2};

use crate::app::floating::modal;
use crate::app::theme;
use crate::app::widgets::heading;

use crate::app::keys::{Binding, GROUPS};

const WIDTH: f32 = 820.0;
const KEY_WIDTH: f32 = 92.0;

fn group(ui: &mut Ui, (title, bindings): &(&str, &[Binding])) {
    heading(ui, title, |_| {});
    for binding in *bindings {
        ui.horizontal_top(|ui| {
            let keys = ui.label(RichText::new(binding.keys).color(theme::ACCENT));
            ui.add_space(KEY_WIDTH - keys.rect.width());
            ui.add(egui::Label::new(binding.help).wrap());
        });
    }
}

/// Says whether it stays open.
pub(super) fn show(context: &egui::Context) -> bool {
    let room = context.screen_rect().size() - vec2(80.0, 80.0);
    let modal = modal("help", 22).show(context, |ui| {
        ui.set_width(WIDTH.min(room.x));
        ui.heading("Keys");
        ui.spacing_mut().interact_size.y = 17.0;
        let list = egui::ScrollArea::vertical().max_height(room.y - 40.0);
        list.min_scrolled_height(room.y - 40.0).show(ui, |ui| {
            ui.columns(2, |columns| {
                for (column, groups) in columns.iter_mut().zip(GROUPS.chunks(3)) {
                    column.with_layout(egui::Layout::default(), |ui| {
                        groups.iter().for_each(|keys| group(ui, keys));
                    });
                }
            });
        });
    });
    !modal.backdrop_response.clicked()
}
