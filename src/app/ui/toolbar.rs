//! The row of buttons over the canvas.

use egui::{Align, Button, Color32, Layout, Ui};

use super::Drawer;
use super::widgets::dim;
use crate::app::App;
use crate::app::canvas::Tool;
use crate::app::commands::Command;
use crate::sketch::Source;

/// In a narrower bar, the buttons that are least needed give way.
const FULL_WIDTH: f32 = 880.0;
const MODEST_WIDTH: f32 = 520.0;
const LEAST_WIDTH: f32 = 400.0;

impl App {
    pub(super) fn toolbar(&mut self, ui: &mut Ui) {
        ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
        ui.spacing_mut().item_spacing.x = 2.0;
        let width = ui.available_width();
        let is_roomy = width >= FULL_WIDTH;
        let tool = self.canvas.tool;
        let divide = |ui: &mut Ui| ui.add(egui::Separator::default().spacing(10.0).shrink(10.0));
        ui.horizontal_centered(|ui| {
            self.button(ui, Button::new("Open"), Command::Open);
            if !self.book.samples.is_empty() {
                self.samples_menu(ui);
            }
            self.button(ui, Button::new("Save"), Command::Save);
            if width < MODEST_WIDTH {
                return self.drawer_switches(ui, width);
            }
            self.button(ui, Button::new("SVG"), Command::Export);
            divide(ui);
            ui.add_enabled_ui(self.state.is_polygon(), |ui| {
                self.switch(ui, "Edit", tool == Tool::Edit, Command::Edit);
                if is_roomy {
                    self.switch(ui, "New ring", tool == Tool::Ring, Command::NewRing);
                    let snaps = self.canvas.snaps && self.state.is_polygon();
                    self.switch(ui, "Snap", snaps, Command::Snap);
                }
            });
            if is_roomy {
                ui.add_enabled_ui(!self.history.undo.is_empty(), |ui| {
                    self.button(ui, Button::new("Undo"), Command::Undo);
                });
                ui.add_enabled_ui(!self.history.redo.is_empty(), |ui| {
                    self.button(ui, Button::new("Redo"), Command::Redo);
                });
                divide(ui);
                self.button(ui, Button::new("Fit"), Command::Fit);
                self.switch(ui, "Ruler", tool == Tool::Ruler, Command::Ruler);
                self.switch(ui, "Follow", self.canvas.follows, Command::Follow);
            }
            self.switch(ui, "Hunt", self.hunt.is_some(), Command::Hunt);
            self.drawer_switches(ui, width);
        });
    }

    fn drawer_switches(&mut self, ui: &mut Ui, width: f32) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.switch(ui, "Keys", self.shows_help, Command::Help);
            if width >= LEAST_WIDTH {
                self.switch(ui, "Cases", self.drawer == Drawer::Cases, Command::Cases);
                self.switch(ui, "Events", self.drawer == Drawer::Events, Command::Events);
            }
        });
    }

    fn samples_menu(&mut self, ui: &mut Ui) {
        let (button, id) = (ui.button("Samples"), ui.id().with("samples"));
        if button.clicked() {
            ui.memory_mut(|memory| memory.toggle_popup(id));
        }
        let closing = egui::PopupCloseBehavior::CloseOnClick;
        egui::popup_below_widget(ui, id, &button, closing, |ui| {
            ui.set_min_width(260.0);
            let book = self.book.clone();
            for group in book.samples.chunk_by(|a, b| a.credit == b.credit) {
                for &sample in group {
                    if ui.selectable_label(false, sample.title).clicked() {
                        let adding = self.input.held.shift;
                        self.open_sources(adding, move |_| Ok(vec![Source::from_sample(sample)?]));
                    }
                }
                ui.horizontal(|ui| {
                    ui.add_space(8.0);
                    ui.label(dim(group[0].credit).small());
                });
            }
            if !self.state.sources.is_empty() {
                ui.separator();
                ui.label(dim("With Shift, a sample joins the open files").small());
            }
        });
    }
}
