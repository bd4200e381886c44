//! A widget for each declared parameter.

use egui_macroquad::egui::{self, Align2, FontId, RichText, Sense, Slider, Ui, vec2};

use crate::app::playback::{set_trace_step, trace_steps};
use crate::app::session::Session;
use crate::app::theme;
use crate::app::widgets::{edit_number, paint_tick_box, paint_triangle, row, slide};
use crate::sketch::param::{Kind, Spec, Value};
use crate::sketch::{Param, Setting};
use crate::sort;

/// The parameters that make a new shape.
pub(super) fn generating_parameters(session: &mut Session, ui: &mut Ui) {
    let mut settings = session.state.settings.clone();
    let generating = |setting: &&mut Setting| setting.spec.regenerates;
    for setting in settings.entries.iter_mut().filter(generating) {
        setting_row(ui, setting);
    }
    if settings != session.state.settings {
        session.history.remember_once(&session.state, "setting");
        session.state.set_settings(settings);
    }
}

/// The step of a program's log, and the program's own sliders.
pub(super) fn scene_sliders(session: &mut Session, ui: &mut Ui) {
    if let Some((step, last)) = trace_steps(session) {
        let spec = Param::count(
            "step",
            0,
            0..=last as usize,
            "The step of the program's log; comma and full stop go through them",
        )
        .spec;
        let mut value = Value::Count(step as usize);
        row(ui, spec.name, spec.help, |ui| widget(ui, &spec, &mut value));
        if let Value::Count(chosen) = value
            && chosen != step as usize
        {
            set_trace_step(session, chosen as f64, last)
                .unwrap_or_else(|error| session.notices.error(error));
        }
    }
    for slider in session
        .shot()
        .map_or(Vec::new(), |shot| shot.scene.sliders.clone())
    {
        let [least, most] = slider.range;
        let before = session.state.settings.slider(&slider);
        let mut setting = Setting {
            key: slider.name.clone(),
            spec: Param::number(
                "",
                slider.usual,
                least..=most,
                "A slider of the program's own",
            )
            .spec,
            section: None,
            value: Value::Number(before),
            usual: Value::Number(slider.usual),
        };
        setting_row(ui, &mut setting);
        if let (Value::Number(value), Some(sliders)) =
            (setting.value, &mut session.state.settings.sliders)
            && value != before
        {
            sliders.insert(
                slider.name,
                if slider.is_whole {
                    value.round()
                } else {
                    value
                },
            );
        }
    }
}

/// The others: first those that stand alone, then the sections.
pub(super) fn parameters(session: &mut Session, ui: &mut Ui) {
    let mut settings = session.state.settings.clone();
    let belongs = |setting: &&mut Setting| !(setting.spec.regenerates || setting.is_switch());
    let mut listed: Vec<_> = settings.entries.iter_mut().filter(belongs).collect();
    sort::by_key(&mut listed, |setting| setting.section.is_some());
    let idle = session.shot().map_or(&[][..], |shot| &shot.idle_sections);
    let mut is_first = true;
    for section in listed.chunk_by_mut(|a, b| a.section == b.section) {
        let is_idle = (section[0].section).is_some_and(|title| idle.contains(&title));
        let changed = section.iter().filter(|s| s.value != s.usual).count();
        let remark = match changed {
            _ if is_idle => "not used here".into(),
            0 => String::new(),
            _ => format!("{changed} changed"),
        };
        let is_open = section[0]
            .section
            .is_none_or(|title| fold(ui, title, &remark, std::mem::take(&mut is_first)));
        if is_open {
            ui.scope(|ui| {
                ui.multiply_opacity(if is_idle { 0.6 } else { 1.0 });
                for setting in section {
                    setting_row(ui, setting);
                }
            });
        }
    }
    if settings != session.state.settings {
        session.state.set_settings(settings);
    }
}

/// A section's title, which opens and closes it. Says whether it is open.
fn fold(ui: &mut Ui, title: &str, remark: &str, starts_open: bool) -> bool {
    let id = ui.id().with(title);
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    let is_open = ui.data(|data| data.get_temp(id)).unwrap_or(starts_open) != response.clicked();
    ui.data_mut(|data| data.insert_temp(id, is_open));

    let painter = ui.painter();
    let fill = match response.hovered() {
        true => theme::RAISED,
        false => theme::PANEL.lerp_to_gamma(theme::RAISED, 0.5),
    };
    painter.rect_filled(rect.expand2(vec2(5.0, 0.0)), 5.0, fill);
    let corners = match is_open {
        true => [(-4.0, -2.0), (4.0, -2.0), (0.0, 3.0)],
        false => [(-2.0, -4.0), (3.0, 0.0), (-2.0, 4.0)],
    };
    let arrow = corners.map(|(x, y)| rect.left_center() + vec2(x + 5.0, y));
    paint_triangle(painter, arrow, theme::DIM);
    let (start, end) = (rect.left_center() + vec2(16.0, 0.0), rect.right_center());
    let font = FontId::proportional;
    painter.text(start, Align2::LEFT_CENTER, title, font(13.0), theme::TEXT);
    painter.text(end, Align2::RIGHT_CENTER, remark, font(11.0), theme::DIM);
    is_open
}

/// The name of a changed parameter is lit, and a click on it puts the usual value back.
fn setting_row(ui: &mut Ui, setting: &mut Setting) {
    let (key, spec) = (&setting.key, &setting.spec);
    let allowed = spec.kind.allowed();
    let mut help = format!("{}\n--set {key}=… takes {allowed}", spec.help);
    // Under the title "Ground", `ground-colour` needs only its last word.
    let prefix = setting.section.map(|title| title.to_lowercase() + "-");
    let prefix = prefix.unwrap_or_default();
    let mut name = RichText::new(key.strip_prefix(&prefix).unwrap_or(key).replace('-', " "));
    if setting.value != setting.usual {
        help += "\nClick to put the usual value back";
        name = name.color(theme::ACCENT);
    }
    let name = row(ui, name, &help, |ui| {
        ui.push_id(key, |ui| widget(ui, spec, &mut setting.value));
    });
    if name.clicked() {
        setting.value = setting.usual.clone();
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
        (_, Value::Flag(flag)) => {
            let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click());
            *flag ^= response.clicked();
            let tint = if *flag { theme::ACCENT } else { theme::DIM };
            let centre = rect.left_center() + vec2(7.0, 0.0);
            paint_tick_box(ui.painter(), centre, tint, *flag);
        }
        (_, Value::Text(text)) => text_field(ui, spec, text),
        _ => {}
    }
}

fn slider(ui: &mut Ui, spec: &Spec, value: &mut f64, [min, max]: [f64; 2], is_whole: bool) {
    let slider = Slider::new(value, min..=max)
        .trailing_fill(true)
        .clamping(egui::SliderClamping::Edits)
        .smallest_positive(if is_whole { 1.0 } else { (max - min) * 1e-4 })
        .logarithmic(spec.logarithmic);
    slide(ui, slider);
    let span = if spec.logarithmic {
        value.abs() * 3.0
    } else {
        max - min
    };
    // Each frame of a drag starts from the stored value, so less than half a unit would be lost.
    let speed = (span / 300.0).max(if is_whole { 0.5 } else { 1e-6 });
    if let Some(edited) = edit_number(ui, *value, speed, spec.blank) {
        *value = edited.clamp(min, max);
    }
}

/// The text takes effect when the field is left, as half-typed text would only give errors.
fn text_field(ui: &mut Ui, spec: &Spec, text: &mut String) {
    let id = ui.id().with("draft");
    let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or(text.clone());
    let field = egui::TextEdit::singleline(&mut draft)
        .hint_text(spec.blank.unwrap_or("none"))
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
