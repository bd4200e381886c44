//! Small parts that the panels share.

use egui_macroquad::egui::{self, Align, Color32, Layout, Response, RichText, Ui, vec2};

use super::theme::{ACCENT_FILL, DIM};
use crate::app::commands::Command;
use crate::app::{App, keys};
use crate::sketch::rounded;

const LABEL_WIDTH: f32 = 84.0;
pub(super) const FIELD_WIDTH: f32 = 66.0;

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

/// As many digits as fit a field.
fn abridged(value: f64) -> String {
    let mut texts = (2..=6).rev().map(|digits| rounded(value, digits));
    let fitting = texts.find(|text| text.len() <= 7);
    fitting.unwrap_or_else(|| format!("{value:.1e}"))
}

/// A number to drag or type. Gives a new value once typing is done, but never for merely being
/// shown with fewer digits.
pub(super) fn edit_number(ui: &mut Ui, value: f64, speed: f64) -> Option<f64> {
    let mut edited = value;
    let field = egui::DragValue::new(&mut edited)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(|value, _| abridged(value));
    ui.spacing_mut().button_padding.x = 3.0;
    ui.add_sized([FIELD_WIDTH, ui.spacing().interact_size.y], field);
    let as_shown = abridged(value).parse() == Ok(edited);
    (edited.is_finite() && edited != value && !as_shown).then_some(edited)
}

/// A button that is lit while `is_on`.
pub(super) fn lit(text: &str, is_on: bool) -> egui::Button<'static> {
    match is_on {
        true => egui::Button::new(RichText::new(text).color(Color32::WHITE)).fill(ACCENT_FILL),
        false => egui::Button::new(text),
    }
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

    pub(super) fn switch(&mut self, ui: &mut Ui, text: &str, is_on: bool, command: Command) {
        self.button(ui, lit(text, is_on), command);
    }
}
