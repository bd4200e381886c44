//! A widget for each declared parameter.

use egui_macroquad::egui::{self, Slider, Ui};

use super::widgets::{FIELD_WIDTH, edit_number, row};
use crate::app::App;
use crate::sketch::LOOK;
use crate::sketch::param::{Kind, Spec, Value};

impl App {
    /// The parameters that make a new shape, or the others.
    pub(super) fn setting_widgets(&mut self, ui: &mut Ui, regenerating: bool) {
        let mut settings = self.state.settings.clone();
        for setting in &mut settings.entries {
            let (key, spec) = (&setting.key, &setting.spec);
            let is_with_layers = setting.is_layer() || key == LOOK.spec.name;
            if spec.regenerates == regenerating && !is_with_layers {
                let help = format!("{}\n--set {key}=… takes {}", spec.help, spec.kind.allowed());
                row(ui, &key.replace('-', " "), &help, |ui| {
                    ui.push_id(key, |ui| widget(ui, spec, &mut setting.value));
                });
            }
        }
        if settings != self.state.settings {
            if regenerating {
                self.history.remember_once(&self.state, "setting");
            }
            self.state.set_settings(settings);
        }
    }
}

fn widget(ui: &mut Ui, spec: &Spec, value: &mut Value) {
    match (spec.kind, value) {
        (Kind::Number(_, range), Value::Number(number)) => slider(ui, spec, number, range, false),
        (Kind::Count(_, range), Value::Count(count)) => {
            let mut number = *count as f64;
            slider(ui, spec, &mut number, range.map(|end| end as f64), true);
            *count = number.round() as usize;
        }
        (Kind::Choice(options), Value::Choice(chosen)) => {
            let menu = egui::ComboBox::from_id_salt("choice").selected_text(*chosen);
            menu.width(ui.available_width()).show_ui(ui, |ui| {
                for option in options {
                    ui.selectable_value(chosen, option, *option);
                }
            });
        }
        (_, Value::Flag(flag)) => _ = ui.checkbox(flag, ""),
        (_, Value::Text(text)) => text_field(ui, spec, text),
        _ => {}
    }
}

fn slider(ui: &mut Ui, spec: &Spec, value: &mut f64, [min, max]: [f64; 2], is_whole: bool) {
    ui.spacing_mut().slider_width = ui.available_width() - FIELD_WIDTH - 6.0;
    let slider = Slider::new(value, min..=max)
        .show_value(false)
        .clamping(egui::SliderClamping::Edits)
        .smallest_positive(if is_whole { 1.0 } else { (max - min) * 1e-4 })
        .logarithmic(spec.logarithmic);
    ui.add(slider);
    let span = if spec.logarithmic {
        value.abs() * 3.0
    } else {
        max - min
    };
    // Each frame of a drag starts from the stored value, so less than half a unit would be lost.
    let speed = (span / 300.0).max(if is_whole { 0.5 } else { 1e-6 });
    if let Some(edited) = edit_number(ui, *value, speed) {
        *value = edited.clamp(min, max);
    }
}

/// The text takes effect when the field is left, as half-typed text would only give errors.
fn text_field(ui: &mut Ui, spec: &Spec, text: &mut String) {
    let id = ui.id().with("draft");
    let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or(text.clone());
    let field = egui::TextEdit::singleline(&mut draft)
        .hint_text("none")
        .desired_width(f32::INFINITY);
    let field = ui.add(field).on_hover_text(spec.help);
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, draft));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
        if !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            *text = draft;
        }
    }
}
