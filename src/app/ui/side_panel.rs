//! The panel on the left. The sketches and the legend stay in view; what lies between them scrolls.

use egui::{Button, Frame, Margin, RichText, ScrollArea, Ui, vec2};

use super::theme;
use super::widgets::{FIELD_WIDTH, dim, edit_number, heading, lit, row, slide};
use crate::app::App;
use crate::app::commands::Command;

/// The most of the panel's height that the sketches' names may take, and the same for the legend.
const PINNED_SHARE: f32 = 0.36;

/// Scrolls `content` if it is taller than `room`, and says how tall it came out.
fn part(ui: &mut Ui, name: &str, room: f32, content: impl FnOnce(&mut Ui)) -> f32 {
    let area = ScrollArea::vertical().id_salt(name).max_height(room);
    let area = (area.min_scrolled_height(0.0).auto_shrink([false, true])).drag_to_scroll(false);
    let frame = Frame::new().inner_margin(Margin::symmetric(14, 6));
    let shown = area.show(ui, |ui| frame.show(ui, content));
    shown.content_size.y.min(room)
}

fn rule(ui: &mut Ui) {
    let (across, y) = (ui.max_rect().x_range(), ui.cursor().top());
    ui.painter().hline(across, y, (1.0, theme::LINE));
    ui.add_space(1.0);
}

impl App {
    pub(super) fn side_panel(&mut self, ui: &mut Ui) {
        // As a child, nothing that a sketch names or shows can widen the panel.
        let mut child = ui.new_child(egui::UiBuilder::new());
        ui.allocate_space(ui.available_size());
        let (ui, sketch) = (&mut child, self.state.sketch());
        let pinned = ui.available_height() * PINNED_SHARE;
        part(ui, "sketches", pinned, |ui| self.sketch_list(ui));
        rule(ui);
        let known = ui.id().with("legend's height");
        let legend: f32 = ui.data(|data| data.get_temp(known)).unwrap_or(0.0);
        let room = ui.available_height() - legend - ui.spacing().item_spacing.y - 1.0;
        ui.push_id(sketch, |ui| {
            part(ui, "settings", room.max(0.0), |ui| {
                ui.add_space(-8.0);
                if self.state.compares() {
                    self.rival(ui);
                }

                self.subject(ui);
                heading(ui, "Parameters", |ui| {
                    self.button(ui, Button::new("Reset"), Command::Reset);
                });
                self.distance_slider(ui);
                self.parameters(ui);
                if self.state.inspects() {
                    self.fault_list(ui);
                }
            })
        });
        if self.has_legend() {
            rule(ui);
        }
        let height = part(ui, "legend", pinned, |ui| self.legend(ui));
        if height != legend {
            ui.data_mut(|data| data.insert_temp(known, height));
            ui.ctx().request_discard("the legend changed its height");
        }
    }

    fn sketch_list(&mut self, ui: &mut Ui) {
        ui.add_space(3.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
            ui.spacing_mut().button_padding.x = 6.0;
            for (number, entry) in self.book.entries.iter().enumerate() {
                for (_, title) in self.book.groups.iter().filter(|group| group.0 == number) {
                    if number > 0 {
                        ui.end_row();
                    }
                    ui.label(dim(title.to_uppercase()).small().extra_letter_spacing(0.8));
                }
                let about = entry.about();
                let chip = lit(about.name, *entry == self.state.entry);
                let chip = ui.add(chip.wrap_mode(egui::TextWrapMode::Extend));
                if chip.on_hover_text(about.summary).clicked() {
                    self.queue.push_back(Command::Show(about.name));
                }
            }
        });
        // Two lines even for a short summary, so that the rows below hold still from sketch to sketch.
        ui.scope(|ui| {
            ui.set_min_height(30.0);
            ui.label(dim(self.state.about().summary).size(12.0));
        });
    }

    fn subject(&mut self, ui: &mut Ui) {
        let name = self.state.subject_name();
        let is_polygon = self.state.is_polygon();
        let title = if is_polygon { "Shape" } else { "Input" };
        heading(ui, title, |ui| {
            ui.add(egui::Label::new(RichText::new(name).color(theme::ACCENT)).truncate());
        });
        let samples = (self.state.opened().iter()).filter_map(|source| source.sample);
        let mut credits: Vec<_> = samples.map(|sample| sample.credit).collect();
        credits.dedup();
        for credit in credits {
            ui.label(dim(credit).small());
        }
        self.units_row(ui);
        let is_as_generated = self.state.is_as_generated();
        if self.state.inspects() && !is_as_generated {
            return;
        }
        if !is_as_generated {
            ui.label(dim("Generate replaces it with one made from:").small());
        }
        self.seed_row(ui);
        ui.scope(|ui| {
            ui.multiply_opacity(if is_as_generated { 1.0 } else { 0.6 });
            self.generating_parameters(ui);
        });
    }

    fn seed_row(&mut self, ui: &mut Ui) {
        let help = "The same seed always gives the same shape";
        row(ui, "seed", help, |ui| {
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
            let generate = Button::new("Generate").min_size(vec2(ui.available_width(), 0.0));
            self.button(ui, generate, Command::Generate);
        });
    }

    fn distance_slider(&mut self, ui: &mut Ui) {
        let Some(scrub) = self.scrub().cloned() else {
            row(ui, "distance", "", |_| {});
            return;
        };
        let [low, high] = scrub.range;
        let help = "What dragging on the canvas changes";
        row(ui, scrub.label, help, |ui| {
            let mut value = self.distance();
            let slider = egui::Slider::new(&mut value, low..=high);
            let slider = slider.clamping(egui::SliderClamping::Never);
            if slide(ui, slider.trailing_fill(low >= 0.0)) {
                self.scrub_to(scrub.snapped(value));
            }
            if let Some(typed) = edit_number(ui, self.distance(), (high - low) / 600.0, None) {
                self.scrub_to(scrub.step.map_or(typed, |_| scrub.snapped(typed)));
            }
        });
    }
}
