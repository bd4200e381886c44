//! The layers' switches and the picture's legend, in two columns.

use egui::{Button, Color32, Response, Sense, Ui, vec2};

use super::theme::{self, colour};
use super::widgets::{heading, lit, paint_tick_box, with_thousands};
use crate::app::App;
use crate::app::commands::Command;
use crate::scene::Colour;
use crate::sketch::Layer;
use crate::sketch::exhibits::HIDDEN;
use crate::sketch::param::Value;

const ROW_HEIGHT: f32 = 20.0;
/// From an entry's left edge to its text.
const INDENT: f32 = 20.0;

impl App {
    /// What the picture on show says of its colours.
    fn meanings(&self) -> &[(String, Colour)] {
        self.shot().map_or(&[], |shot| &shot.scene.legend)
    }

    pub(super) fn has_legend(&self) -> bool {
        !(self.state.about().layers.is_empty() && self.meanings().is_empty())
    }

    pub(super) fn legend(&mut self, ui: &mut Ui) {
        if !self.has_legend() {
            return;
        }
        let (layers, legend) = (self.state.about().layers.clone(), self.meanings().to_vec());
        ui.add_space(-6.0);
        heading(ui, "Layers and legend", |ui| {
            if layers.iter().any(|layer| layer.debug) {
                let debug: Button = lit("Debug", !self.state.settings.is_clean());
                self.button(ui, debug, Command::Look);
            }
        });
        let width = ui.available_width();
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        ui.horizontal_wrapped(|ui| {
            self.named_layers(ui, width);
            for layer in &layers {
                let is_shown = self.state.settings.shows(layer);
                if entry(ui, width, layer.name, layer.colour, Some(is_shown)).clicked() {
                    self.switch_layer(layer, is_shown);
                }
            }
        });
        if !legend.is_empty() {
            ui.horizontal_wrapped(|ui| {
                for (meaning, colour) in legend {
                    entry(ui, width, &with_thousands(&meaning), colour, None);
                }
            });
        }
    }

    /// The layers that come from the input, whose switches are kept as a list of the hidden.
    fn named_layers(&mut self, ui: &mut Ui, width: f32) {
        let layers = self.shot().map_or(&[][..], |shot| &shot.exhibits.layers);
        let mut hidden = Vec::new();
        let mut is_changed = false;
        for layer in layers {
            let is_clicked =
                entry(ui, width, &layer.name, layer.colour, Some(layer.is_shown)).clicked();
            is_changed |= is_clicked;
            hidden.extend((layer.is_shown == is_clicked).then_some(layer.name.as_str()));
        }
        if is_changed {
            let hidden = hidden.join(",");
            let switched = self.state.set(HIDDEN.spec.name, &hidden);
            switched.unwrap_or_else(|error| self.notices.error(error));
        }
    }

    fn switch_layer(&mut self, layer: &Layer, is_shown: bool) {
        let is_on = self.state.settings.value(&layer.key()) == Some(&Value::Flag(true));
        if is_on == is_shown {
            let switched = self.state.set(&layer.key(), &(!is_on).to_string());
            switched.unwrap_or_else(|error| self.notices.error(error));
        }
        if !is_shown && layer.debug && self.state.settings.is_clean() {
            self.queue.push_back(Command::Look);
        }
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
