//! The layers' switches and the picture's legend, in two columns.

use egui_macroquad::egui::{self, Color32, Response, Sense, Ui, vec2};

use crate::app::commands::Command;
use crate::app::session::Session;
use crate::app::theme::{self, colour};
use crate::app::widgets::{command_button, heading, lit, paint_tick_box, with_thousands};
use crate::scene::Colour;

const ROW_HEIGHT: f32 = 20.0;
/// From an entry's left edge to its text.
const INDENT: f32 = 20.0;

pub(super) fn is_empty(session: &Session) -> bool {
    (session.shot()).is_none_or(|shot| shot.scene.layers.is_empty() && shot.scene.legend.is_empty())
}

pub(super) fn show(session: &mut Session, ui: &mut Ui) {
    if is_empty(session) {
        return;
    }
    let declared = session.state.about().layers.iter();
    let debug_layers = Vec::from_iter(declared.filter(|layer| layer.debug).map(|layer| layer.name));
    let is_clean = session.state.settings.is_clean();
    ui.add_space(-6.0);
    heading(ui, "Layers and legend", |ui| {
        if !debug_layers.is_empty() {
            command_button(session, ui, lit("Debug", !is_clean), Command::Look);
        }
    });
    let Some(shot) = &session.shown else { return };
    let settings = &mut session.state.settings;
    let width = ui.available_width();
    ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
    ui.spacing_mut().interact_size.y = ROW_HEIGHT;
    ui.horizontal_wrapped(|ui| {
        for layer in &shot.scene.layers {
            let is_out_of_look = is_clean && debug_layers.contains(&layer.name.as_str());
            let is_shown = settings.is_on(&layer.name) && !is_out_of_look;
            if entry(ui, width, &layer.name, layer.colour, Some(is_shown)).clicked() {
                settings.switch_layer(&layer.name, !is_shown);
                (session.commands).extend(is_out_of_look.then_some(Command::Look));
            }
        }
    });
    if !shot.scene.legend.is_empty() {
        ui.horizontal_wrapped(|ui| {
            for (meaning, colour) in &shot.scene.legend {
                entry(ui, width, &with_thousands(meaning), *colour, None);
            }
        });
    }
}

/// A tick box in a layer's colour, or a plain dot where there is nothing to switch, and its name.
/// It takes half of `width`, or all if the name is long.
fn entry(ui: &mut Ui, width: f32, name: &str, tint: Colour, ticked: Option<bool>) -> Response {
    let ink = match ticked {
        Some(true) => theme::TEXT,
        _ => theme::DIM,
    };
    let font = egui::FontId::proportional(12.5);
    let text = (ui.painter()).layout(name.into(), font, ink, width - INDENT);
    let half = (width / 2.0).floor();
    let size = match text.size().x + INDENT <= half {
        true => vec2(half, ROW_HEIGHT),
        false => vec2(2.0 * half, ROW_HEIGHT.max(text.size().y + 4.0)),
    };
    let sense = ticked.map_or(Sense::hover(), |_| Sense::click());
    let (rect, response) = ui.allocate_exact_size(size, sense);
    let painter = ui.painter();
    if response.hovered() && ticked.is_some() {
        let glow = Color32::WHITE.gamma_multiply(0.05);
        painter.rect_filled(rect.translate(vec2(-4.0, 0.0)), 4.0, glow);
    }
    let centre = rect.min + vec2(7.0, ROW_HEIGHT / 2.0);
    let a = tint.a.max(110);
    let tint = colour(Colour { a, ..tint });
    match ticked {
        None => _ = painter.circle_filled(centre, 4.5, tint),
        Some(ticked) => paint_tick_box(painter, centre, tint, ticked),
    }
    let corner = rect.left_center() + vec2(INDENT, -text.size().y / 2.0);
    painter.galley(corner.round(), text, ink);
    response
}
