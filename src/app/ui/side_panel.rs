//! The panel on the left: sketches, subject, distance, parameters and layers.

use egui_macroquad::egui::{self, Button, Color32, Frame, Margin, RichText, Sense, Ui, vec2};

use super::theme::{self, colour};
use super::widgets::{FIELD_WIDTH, dim, edit_number, heading, lit, row};
use crate::app::App;
use crate::app::commands::Command;
use crate::scene::Colour;
use crate::sketch::Layer;
use crate::sketch::param::Value;

impl App {
    pub(super) fn side_panel(&mut self, ui: &mut Ui) {
        // As a child, nothing that a sketch names or shows can widen the panel.
        let mut child = ui.new_child(egui::UiBuilder::new());
        ui.allocate_space(ui.available_size());
        let (ui, margin) = (&mut child, Margin::symmetric(14, 10));
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .drag_to_scroll(false)
            .show(ui, |ui| {
                Frame::new().inner_margin(margin).show(ui, |ui| {
                    self.sketch_list(ui);
                    ui.push_id(self.state.sketch(), |ui| {
                        self.subject(ui);
                        heading(ui, "Parameters", |ui| {
                            self.button(ui, Button::new("Reset"), Command::Reset);
                        });
                        self.distance_slider(ui);
                        self.setting_widgets(ui, false);
                        self.layers(ui);
                    });
                });
            });
    }

    fn sketch_list(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
            for entry in &self.book.entries {
                let about = entry.about();
                let chip = lit(about.name, *entry == self.state.entry);
                let chip = ui.add(chip.wrap_mode(egui::TextWrapMode::Extend));
                if chip.on_hover_text(about.summary).clicked() {
                    self.queue.push_back(Command::Show(about.name));
                }
            }
        });
        ui.add_space(4.0);
        ui.label(dim(self.state.about().summary));
    }

    fn subject(&mut self, ui: &mut Ui) {
        let name = self.state.subject_name();
        let title = if self.state.is_polygon() {
            "Shape"
        } else {
            "Input"
        };
        heading(ui, title, |ui| {
            ui.add(egui::Label::new(RichText::new(name).color(theme::ACCENT)).truncate());
        });
        let samples = self
            .state
            .opened()
            .iter()
            .filter_map(|source| source.sample);
        let mut credits: Vec<_> = samples.map(|sample| sample.credit).collect();
        credits.dedup();
        for credit in credits {
            ui.label(dim(credit).small());
        }
        row(
            ui,
            "seed",
            "The same seed always gives the same shape",
            |ui| {
                let mut seed = self.state.seed;
                let field = egui::DragValue::new(&mut seed).speed(0.1);
                let size = [FIELD_WIDTH, ui.spacing().interact_size.y];
                ui.add_sized(size, field.update_while_editing(false));
                // The field holds a float, which cannot tell the largest seeds apart.
                if seed as f64 != self.state.seed as f64 {
                    self.reseed(seed);
                }
                ui.spacing_mut().button_padding.x = 6.5;
                self.button(ui, Button::new("←"), Command::EarlierSeed);
                self.button(ui, Button::new("Generate"), Command::Generate);
            },
        );
        self.setting_widgets(ui, true);
    }

    fn distance_slider(&mut self, ui: &mut Ui) {
        let Some(scrub) = self.scrub().cloned() else {
            return row(ui, "distance", "", |_| {});
        };
        let [low, high] = scrub.range;
        row(
            ui,
            scrub.label,
            "What dragging on the canvas changes",
            |ui| {
                let mut value = self.distance();
                ui.spacing_mut().slider_width = ui.available_width() - FIELD_WIDTH - 6.0;
                let slider = egui::Slider::new(&mut value, low..=high).show_value(false);
                if ui
                    .add(slider.clamping(egui::SliderClamping::Never))
                    .changed()
                {
                    self.scrub_to(scrub.snapped(value));
                }
                if let Some(typed) = edit_number(ui, self.distance(), (high - low) / 600.0) {
                    self.scrub_to(scrub.step.map_or(typed, |_| scrub.snapped(typed)));
                }
            },
        );
    }

    fn layers(&mut self, ui: &mut Ui) {
        let layers = self.state.about().layers.clone();
        let shown = self
            .picture
            .shown
            .as_ref()
            .filter(|_| self.scrub().is_some());
        let legend = shown.map_or_else(Vec::new, |shown| shown.shot.scene.legend.clone());
        if layers.is_empty() && legend.is_empty() {
            return;
        }
        heading(ui, "Layers and legend", |ui| {
            if layers.iter().any(|layer| layer.debug) {
                let is_debug = !self.state.settings.is_clean();
                self.button(ui, lit("Debug", is_debug), Command::Look);
            }
        });
        ui.spacing_mut().item_spacing.y = 0.0;
        for layer in &layers {
            self.layer_switch(ui, layer);
        }
        for (meaning, colour) in legend {
            ui.horizontal(|ui| {
                swatch(ui, colour, None);
                ui.add(egui::Label::new(dim(meaning)).wrap());
            });
        }
    }

    fn layer_switch(&mut self, ui: &mut Ui, layer: &Layer) {
        let is_shown = self.state.settings.shows(layer);
        let line = ui.horizontal(|ui| {
            swatch(ui, layer.colour, Some(is_shown));
            let text = if is_shown { theme::TEXT } else { theme::DIM };
            ui.add(egui::Label::new(RichText::new(layer.name).color(text)).truncate());
            ui.allocate_space(ui.available_size());
        });
        let line = line.response.interact(Sense::click());
        if line.hovered() {
            let glow = Color32::WHITE.gamma_multiply(0.05);
            (ui.painter()).rect_filled(line.rect.expand2(vec2(4.0, 0.0)), 4.0, glow);
        }
        if line.clicked() {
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
}

/// A tick box in a layer's colour, or a plain dot where there is nothing to switch.
fn swatch(ui: &mut Ui, tint: Colour, ticked: Option<bool>) {
    let (rect, _) = ui.allocate_exact_size(vec2(14.0, 14.0), Sense::hover());
    let tint = colour(Colour {
        a: tint.a.max(110),
        ..tint
    });
    let painter = ui.painter();
    match ticked {
        None => _ = painter.circle_filled(rect.center(), 4.5, tint),
        Some(false) => _ = painter.rect_stroke(rect, 3.0, (1.0, tint), egui::StrokeKind::Inside),
        Some(true) => {
            painter.rect_filled(rect, 3.0, tint);
            let tick = [(3.5, 7.5), (6.0, 10.0), (10.5, 4.5)].map(|(x, y)| rect.min + vec2(x, y));
            painter.line(tick.into(), egui::Stroke::new(1.6, theme::SUNKEN));
        }
    }
}
