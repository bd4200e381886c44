//! Small parts that the panels share.

use egui_macroquad::egui::{self, Align, Color32, Layout, Response, RichText, Sense, Ui, vec2};

use super::theme::DIM;
use crate::app::commands::Command;
use crate::app::{App, keys};
use crate::sketch::rounded;

const LABEL_WIDTH: f32 = 84.0;
pub(super) const FIELD_WIDTH: f32 = 62.0;

pub(super) fn dim(text: impl Into<String>) -> RichText {
    RichText::new(text).color(DIM)
}

/// A section's title, with `extra` at the right end of its line.
pub(super) fn heading(ui: &mut Ui, title: &str, extra: impl FnOnce(&mut Ui)) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(dim(title.to_uppercase()).small().extra_letter_spacing(0.8));
        ui.with_layout(Layout::right_to_left(Align::Center), extra);
    });
}

/// A name in a column of names, and a widget beside it.
pub(super) fn row(ui: &mut Ui, name: &str, help: &str, widget: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(egui::Label::new(name).truncate())
                .on_hover_text(help);
        });
        widget(ui);
    });
}

/// A number to drag or type. Showing it never rounds it, and it changes once typing is done.
pub(super) fn number_field(value: &mut f64, speed: f64) -> egui::DragValue<'_> {
    egui::DragValue::new(value)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(|value, _| rounded(value, 5))
}

/// Adds a [`number_field`], and gives its new value if it was dragged or other digits were typed.
pub(super) fn edit_number(ui: &mut Ui, value: f64, speed: f64) -> Option<f64> {
    let mut edited = value;
    let size = [FIELD_WIDTH, ui.spacing().interact_size.y];
    ui.add_sized(size, number_field(&mut edited, speed));
    let as_shown = rounded(value, 5).parse() == Ok(edited);
    (edited.is_finite() && edited != value && !as_shown).then_some(edited)
}

pub(super) fn dot(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(12.0, 14.0), Sense::hover());
    ui.painter().circle_filled(rect.center(), 4.0, colour);
}

impl App {
    /// Adds `button`, which gives `command` and tells its key.
    pub(super) fn button(
        &mut self,
        ui: &mut Ui,
        button: egui::Button,
        command: Command,
    ) -> Response {
        let response = ui.add(button).on_hover_text(keys::tooltip(command));
        if response.clicked() {
            self.queue.push_back(command);
        }
        response
    }

    /// A button that is lit while `is_on`.
    pub(super) fn switch(&mut self, ui: &mut Ui, text: &str, is_on: bool, command: Command) {
        self.button(ui, egui::Button::new(text).selected(is_on), command);
    }
}
