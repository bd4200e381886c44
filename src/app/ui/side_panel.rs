//! The panel on the left. The sketches, the faults and the legend stay in view; what lies between them scrolls.

use egui_macroquad::egui::{self, Button, Frame, Margin, RichText, ScrollArea, Ui, vec2};

use super::{findings, legend, settings};
use crate::app::commands::Command;
use crate::app::session::Session;
use crate::app::survey::Survey;
use crate::app::theme;
use crate::app::widgets::{
    FIELD_WIDTH, capitals, command_button, dim, edit_number, heading, lit, nest_checkbox, row,
    slide,
};
use crate::debug::{Compare, solver_of, takes_program};
use crate::formats::{Coordinates, Crs, fits_lon_lat};
use crate::geometry::Bounds;

/// The most of the panel's height that the sketches' names may take, and the same for the legend and the faults.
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

pub(super) fn show(session: &mut Session, ui: &mut Ui, survey: &Survey) {
    // As a child, nothing that a sketch names or shows can widen the panel.
    let mut child = ui.new_child(egui::UiBuilder::new());
    ui.allocate_space(ui.available_size());
    let (ui, sketch) = (&mut child, session.state.sketch());
    let pinned = ui.available_height() * PINNED_SHARE;
    part(ui, "sketches", pinned, |ui| sketch_list(session, ui));
    rule(ui);
    let known = ui.id().with("legend's height");
    let legend: f32 = ui.data(|data| data.get_temp(known)).unwrap_or(0.0);
    let room = ui.available_height() - legend - 2.0 * ui.spacing().item_spacing.y - 1.0;
    ui.push_id(sketch, |ui| {
        part(ui, "settings", room.max(0.0), |ui| {
            ui.add_space(-8.0);
            if takes_program(&session.state) {
                solver(session, ui);
            }

            subject(session, ui);
            heading(ui, "Parameters", |ui| {
                command_button(session, ui, Button::new("Reset"), Command::Reset);
            });
            distance_slider(session, ui);
            settings::scene_sliders(session, ui);
            settings::parameters(session, ui);
        })
    });
    if !legend::is_empty(session) {
        rule(ui);
    }
    let mut height = part(ui, "legend", pinned, |ui| legend::show(session, ui));
    height += part(ui, "findings", pinned, |ui| {
        findings::show(session, ui, survey)
    });
    if height != legend {
        ui.data_mut(|data| data.insert_temp(known, height));
        ui.ctx().request_discard("the legend changed its height");
    }
}

/// Tabs for the groups, and the sketches of one: the current sketch's, until another tab is clicked.
fn sketch_list(session: &mut Session, ui: &mut Ui) {
    let book = session.book.clone();
    let group_of = |sketch: usize| book.groups.iter().rposition(|group| group.0 <= sketch);
    let current = book
        .entries
        .iter()
        .position(|entry| *entry == session.state.entry);
    let id = ui.id().with("group");
    let (chosen_in, chosen) = ui.data(|data| data.get_temp(id)).unwrap_or((None, None));
    let mut open = if chosen_in == current {
        chosen
    } else {
        current.and_then(group_of)
    };
    ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 12.0;
        for (number, (_, title)) in book.groups.iter().enumerate() {
            let is_open = open == Some(number);
            let ink = if is_open { theme::TEXT } else { theme::DIM };
            let tab = ui.add(Button::new(capitals(title).color(ink)).frame(false));
            if is_open || tab.hovered() {
                let line = if is_open { theme::ACCENT } else { theme::LINE };
                ui.painter()
                    .hline(tab.rect.x_range(), tab.rect.bottom() - 2.0, (1.5, line));
            }
            if tab.clicked() {
                open = Some(number);
            }
        }
    });
    ui.data_mut(|data| data.insert_temp(id, (current, open)));
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        for (number, entry) in book.entries.iter().enumerate() {
            let about = entry.about();
            let chip =
                lit(about.name, Some(number) == current).wrap_mode(egui::TextWrapMode::Extend);
            // Sketches that come before any group are always listed.
            if group_of(number).is_none_or(|group| open == Some(group))
                && ui.add(chip).on_hover_text(about.summary).clicked()
            {
                session.commands.push_back(Command::Show(about.name));
            }
        }
    });
    // Two lines even for a short summary, so that the rows below hold still from sketch to sketch.
    ui.scope(|ui| {
        ui.set_min_height(30.0);
        ui.label(dim(session.state.about().summary).size(12.0));
    });
}

fn solver(session: &mut Session, ui: &mut Ui) {
    let name = match (
        solver_of(session.state.guest.as_ref()),
        session.state.attachment(),
    ) {
        (Some(solver), _) => solver.name(),
        (None, Some(kept)) if kept.distance.is_some() => "a saved answer",
        (None, Some(_)) => "a given result",
        (None, None) => "a built-in example",
    };
    heading(ui, "Program", |ui| {
        ui.add(egui::Label::new(RichText::new(name).color(theme::ACCENT)).truncate());
    });
    ui.horizontal(|ui| {
        command_button(session, ui, Button::new("Run a program…"), Command::Run);
        if session.state.entry.is::<Compare>() {
            command_button(
                session,
                ui,
                Button::new("Paste a result"),
                Command::PasteResult,
            );
        }
    });
}

fn subject(session: &mut Session, ui: &mut Ui) {
    let name = session.state.subject_name();
    let is_polygon = session.state.is_polygon();
    let title = if is_polygon { "Shape" } else { "Input" };
    heading(ui, title, |ui| {
        ui.add(egui::Label::new(RichText::new(name).color(theme::ACCENT)).truncate());
    });
    let samples = (session.state.opened().iter()).filter_map(|source| source.sample);
    let mut credits: Vec<_> = samples.map(|sample| sample.credit).collect();
    credits.dedup();
    for credit in credits {
        ui.label(dim(credit).small());
    }
    units_row(session, ui);
    let is_as_generated = session.state.is_as_generated();
    if session.state.takes_logs() && !is_as_generated {
        return;
    }
    if !is_as_generated {
        ui.label(dim("Generate replaces it with one made from:").small());
    }
    seed_row(session, ui);
    ui.scope(|ui| {
        ui.multiply_opacity(if is_as_generated { 1.0 } else { 0.6 });
        settings::generating_parameters(session, ui);
    });
}

/// Says what the units are, with a button for the other reading where there is one.
fn units_row(session: &mut Session, ui: &mut Ui) {
    let Some((units, shape)) = session.state.units().zip(session.state.shape()) else {
        return;
    };
    let are_degrees = |bounds: Bounds| fits_lon_lat(bounds.min) && fits_lon_lat(bounds.max);
    let words = match units.crs {
        Crs::LonLat => "In metres, from degrees",
        Crs::Unknown if units.reading.unit.is_some() => "In units on paper",
        Crs::Unknown => "In its own units",
        _ => "In metres, from a map grid",
    };
    let other = match units.crs {
        Crs::Unknown if !shape.bounds().is_some_and(are_degrees) => None,
        Crs::Unknown => Some(("Take as degrees", Coordinates::LonLat)),
        _ => Some(("Take as plain", Coordinates::Planar)),
    };
    let (own, may_nest) = (session.state.own_reading(), units.may_nest);
    let mut reading = own;
    // An edited shape can no longer be read again.
    let sources = session.state.opened().to_vec();
    ui.horizontal(|ui| {
        ui.label(dim(words).size(12.0));
        if let Some((offer, coordinates)) = other.filter(|_| !sources.is_empty())
            && ui.button(offer).clicked()
        {
            reading.coordinates = coordinates;
        }
    });
    if may_nest && !sources.is_empty() {
        nest_checkbox(ui, &mut reading.nests);
    }
    if reading != own {
        let mut state = session.state.clone();
        state.reading = reading;
        session.open_with(move |book, _| book.open_in(&state, sources));
    }
}

fn seed_row(session: &mut Session, ui: &mut Ui) {
    let help = "The same seed always gives the same shape";
    row(ui, "seed", help, |ui| {
        let mut seed = session.state.seed;
        let field = egui::DragValue::new(&mut seed).speed(0.1);
        let size = [FIELD_WIDTH, ui.spacing().interact_size.y];
        ui.add_sized(size, field.update_while_editing(false));
        // The field holds a float, which cannot tell the largest seeds apart.
        if seed as f64 != session.state.seed as f64 {
            session.reseed(seed);
        }
        ui.spacing_mut().button_padding.x = 6.5;
        command_button(session, ui, Button::new("←"), Command::EarlierSeed);
        let generate = Button::new("Generate").min_size(vec2(ui.available_width(), 0.0));
        command_button(session, ui, generate, Command::Generate);
    });
}

fn distance_slider(session: &mut Session, ui: &mut Ui) {
    let Some(scrub) = session.scrub().cloned() else {
        row(ui, "distance", "", |_| {});
        return;
    };
    let [low, high] = scrub.range;
    if low == high && session.state.is_polygon() {
        return;
    }
    let help = "What dragging on the canvas changes";
    row(ui, scrub.label, help, |ui| {
        let mut value = session.distance();
        let slider = egui::Slider::new(&mut value, low..=high);
        let slider = slider.clamping(egui::SliderClamping::Never);
        if slide(ui, slider.trailing_fill(low >= 0.0)) {
            session.scrub_to(scrub.snapped(value));
        }
        if let Some(typed) = edit_number(ui, session.distance(), (high - low) / 600.0, None) {
            session.scrub_to(scrub.step.map_or(typed, |_| scrub.snapped(typed)));
        }
    });
}
