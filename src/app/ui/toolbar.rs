//! The row of buttons over the canvas.

use egui_macroquad::egui::{self, Align, Color32, Layout, TextStyle, Ui};

use crate::app::commands::Command;
use crate::app::files::open_sources;
use crate::app::session::Session;
use crate::app::widgets::{command_button, dim, lit};
use crate::sketch::Source;

/// In a narrow bar, the last of them go into a menu.
const BUTTONS: [(&str, Command); 11] = [
    ("Save", Command::Save),
    ("SVG", Command::Export),
    ("Undo", Command::Undo),
    ("Redo", Command::Redo),
    ("Fit", Command::Fit),
    ("Hunt", Command::Hunt),
    ("Edit", Command::Edit),
    ("Ruler", Command::Ruler),
    ("New ring", Command::NewRing),
    ("Snap", Command::Snap),
    ("Follow", Command::Follow),
];
/// These stand at the right end, if there is room for all.
const DRAWERS: [(&str, Command); 4] = [
    ("Copy link", Command::CopyLink),
    ("Events", Command::Events),
    ("Cases", Command::Cases),
    ("Keys", Command::Help),
];

const MORE: &str = "More…";

pub(super) fn show(session: &mut Session, ui: &mut Ui, is_on: &dyn Fn(Command) -> bool) {
    ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
    ui.spacing_mut().item_spacing.x = 2.0;
    let add = |session: &mut Session, ui: &mut Ui, &(name, command): &(&str, Command)| {
        let is_possible = match command {
            Command::Undo => !session.history.undo.is_empty(),
            Command::Redo => !session.history.redo.is_empty(),
            Command::Edit | Command::NewRing | Command::Snap => session.state.is_polygon(),
            _ => true,
        };
        let button = lit(name, is_possible && is_on(command));
        ui.add_enabled_ui(is_possible, |ui| {
            command_button(session, ui, button, command)
        });
    };
    ui.horizontal_centered(|ui| {
        add(session, ui, &("Open", Command::Open));
        if !session.book.samples.is_empty() {
            menu(ui, "Samples", 260.0, |ui| samples(session, ui));
        }
        let all = [&BUTTONS[..], &DRAWERS].concat();
        let needed: f32 = all.iter().map(|(name, _)| width(ui, name)).sum();
        if needed <= ui.available_width() {
            BUTTONS.iter().for_each(|button| add(session, ui, button));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                (DRAWERS.iter().rev()).for_each(|button| add(session, ui, button));
            });
            return;
        }
        let mut rest = all.iter().peekable();
        while let Some(button) =
            rest.next_if(|(name, _)| width(ui, name) + width(ui, MORE) <= ui.available_width())
        {
            add(session, ui, button);
        }
        menu(ui, MORE, 90.0, |ui| {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
            rest.for_each(|button| add(session, ui, button));
        });
    });
}

/// The room that a button with this `name` takes.
fn width(ui: &Ui, name: &str) -> f32 {
    let font = TextStyle::Button.resolve(ui.style());
    let text = (ui.painter()).layout_no_wrap(name.into(), font, Color32::WHITE);
    text.size().x + 2.0 * ui.spacing().button_padding.x + ui.spacing().item_spacing.x
}

fn menu(ui: &mut Ui, name: &str, least_width: f32, items: impl FnOnce(&mut Ui)) {
    let (button, id) = (ui.button(name), ui.id().with(name));
    if button.clicked() {
        ui.memory_mut(|memory| memory.toggle_popup(id));
    }
    let closing = egui::PopupCloseBehavior::CloseOnClick;
    egui::popup_below_widget(ui, id, &button, closing, |ui| {
        ui.set_min_width(least_width);
        items(ui);
    });
}

fn samples(session: &mut Session, ui: &mut Ui) {
    let book = session.book.clone();
    for group in book.samples.chunk_by(|a, b| a.credit == b.credit) {
        for &sample in group {
            if ui.selectable_label(false, sample.title).clicked() {
                let adding = ui.input(|input| input.modifiers.shift);
                open_sources(session, adding, move |_| {
                    Ok(vec![Source::from_sample(sample)?])
                });
            }
        }
        ui.horizontal(|ui| {
            ui.add_space(8.0);
            ui.label(dim(group[0].credit).small());
        });
    }
    if !session.state.sources.is_empty() {
        ui.separator();
        ui.label(dim("With Shift, a sample joins the open files").small());
    }
}
