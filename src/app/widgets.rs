//! Small parts that the panels share.

use egui_macroquad::egui::{
    self, Align, Color32, Layout, Pos2, Rect, Response, RichText, Ui, vec2,
};

use super::commands::Command;
use super::keys;
use super::session::Session;
use super::theme::{ACCENT_FILL, DIM, SUNKEN};
use crate::formats::counts::grouped;
use crate::sketch::rounded;

const LABEL_WIDTH: f32 = 104.0;
pub(super) const FIELD_WIDTH: f32 = 66.0;

pub fn dim(text: impl Into<String>) -> RichText {
    RichText::new(text).color(DIM)
}

pub(super) fn capitals(title: &str) -> RichText {
    RichText::new(title.to_uppercase())
        .small()
        .extra_letter_spacing(0.8)
}

/// A section's title, with `extra` at the right end of its line.
pub(super) fn heading(ui: &mut Ui, title: &str, extra: impl FnOnce(&mut Ui)) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(capitals(title).color(DIM));
        ui.with_layout(Layout::right_to_left(Align::Center), extra);
    });
}

/// A name in a column of names, and a widget beside it. Gives the name's response.
pub(super) fn row(
    ui: &mut Ui,
    name: impl Into<RichText>,
    help: &str,
    widget: impl FnOnce(&mut Ui),
) -> Response {
    let label = egui::Label::new(name.into())
        .truncate()
        .sense(egui::Sense::click());
    let line = ui.horizontal(|ui| {
        let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        let name = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(label).on_hover_text(help)
        });
        widget(ui);
        name.inner
    });
    line.inner
}

/// Adds a slider that takes all of a row but a field's width. Says whether it was moved.
pub(super) fn slide(ui: &mut Ui, slider: egui::Slider) -> bool {
    ui.spacing_mut().slider_width = ui.available_width() - FIELD_WIDTH - 6.0;
    // A slider senses only drags, and so would miss a tap that begins and ends within one frame.
    let response = ui.add(slider.show_value(false));
    let _ = response.interact(egui::Sense::click());
    response.changed()
}

pub(super) fn paint_tick_box(painter: &egui::Painter, centre: Pos2, tint: Color32, ticked: bool) {
    let rect = Rect::from_center_size(centre, vec2(14.0, 14.0));
    if ticked {
        painter.rect_filled(rect, 3.0, tint);
        let tick = [(3.5, 7.5), (6.0, 10.0), (10.5, 4.5)].map(|(x, y)| rect.min + vec2(x, y));
        painter.line(tick.into(), egui::Stroke::new(1.6, SUNKEN));
    } else {
        painter.rect_stroke(rect, 3.0, (1.0, tint), egui::StrokeKind::Inside);
    }
}

pub(super) fn paint_triangle(painter: &egui::Painter, corners: [Pos2; 3], fill: Color32) {
    let triangle = egui::Shape::convex_polygon(corners.into(), fill, egui::Stroke::NONE);
    painter.add(triangle);
}

pub fn paint_texture(painter: &egui::Painter, texture: egui::TextureId, rect: Rect) {
    let whole = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
    painter.image(texture, rect, whole, Color32::WHITE);
}

/// Adds a dialog's text field, which keeps the keyboard and leaves Enter to the dialog.
pub(super) fn dialog_field(ui: &mut Ui, id: egui::Id, field: egui::TextEdit) -> Response {
    ui.memory_mut(|memory| memory.request_focus(id));
    let field = field.id(id).margin(egui::Margin::symmetric(8, 5));
    ui.add(field.return_key(None).desired_width(f32::INFINITY))
}

/// As many digits as fit a field.
fn abridged(value: f64) -> String {
    let mut texts = (2..=6).rev().map(|digits| rounded(value, digits));
    let fitting = texts.find(|text| text.len() <= 7);
    fitting.unwrap_or_else(|| format!("{value:.1e}"))
}

/// A number to drag or type. Gives a new value once typing is done, but never for merely being
/// shown with fewer digits. The word `blank` stands for 0.
pub(super) fn edit_number(ui: &mut Ui, value: f64, speed: f64, blank: Option<&str>) -> Option<f64> {
    let mut edited = value;
    let field = egui::DragValue::new(&mut edited)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(|value, _| match blank {
            Some(word) if value == 0.0 => word.into(),
            _ => abridged(value),
        })
        .custom_parser(|text| match text.trim() {
            word if Some(word) == blank => Some(0.0),
            number => number.replace('−', "-").parse().ok(),
        });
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

/// Adds `button`, which gives `command` and tells its key.
pub(super) fn command_button(
    session: &mut Session,
    ui: &mut Ui,
    button: egui::Button,
    command: Command,
) -> Response {
    let response = ui.add(button).on_hover_text(keys::tooltip(command));
    if response.clicked() {
        session.commands.push_back(command);
    }
    response
}

/// `text` with the thousands marked in the number that it begins with.
pub(super) fn with_thousands(text: &str) -> String {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let (whole, rest) = text.split_at(digits);
    whole
        .parse()
        .map_or_else(|_| text.into(), |whole| grouped(whole) + rest)
}

pub fn nest_checkbox(ui: &mut Ui, nests: &mut bool) {
    let help =
        "Join lines whose ends meet, and make an outline inside another a hole, as --nest does";
    ui.checkbox(nests, "Nest outlines").on_hover_text(help);
}
