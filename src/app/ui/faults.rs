//! What `inspect` and `compare` add to the side panel: the rival, and the list of what is wrong.

use egui::{Align, Button, Label, Layout, RichText, Ui};

use super::theme;
use super::widgets::{dim, heading};
use crate::app::App;
use crate::app::commands::Command;
use crate::sketch::exhibits::Finding;

const ROW_HEIGHT: f32 = 20.0;
const MOST_ROWS: f32 = 6.5;

fn row(ui: &mut Ui, text: &str) -> egui::Response {
    let first_line = RichText::new(text.lines().next().unwrap_or_default())
        .color(theme::ERROR)
        .size(12.5);
    ui.selectable_label(false, first_line).on_hover_text(text)
}

impl App {
    pub(super) fn rival(&mut self, ui: &mut Ui) {
        let name = match (&self.state.program, self.state.kept_answer()) {
            (Some(program), _) => program.command(),
            (None, Some(kept)) if kept.distance.is_some() => "a saved answer",
            (None, Some(_)) => "a given result",
            (None, None) => "a built-in example",
        };
        heading(ui, "Theirs", |ui| {
            _ = ui.add(Label::new(RichText::new(name).color(theme::ACCENT)).truncate())
        });
        ui.horizontal(|ui| {
            self.button(ui, Button::new("Run a program…"), Command::Run);
            self.button(ui, Button::new("Paste a result"), Command::PasteResult);
        });
        // There is always room for a fault and two onsets, so that the sliders below hold still.
        ui.scope(|ui| {
            ui.set_min_height(3.0 * ROW_HEIGHT + 4.0);
            self.fault_rows(ui);
        });
    }

    pub(super) fn fault_list(&mut self, ui: &mut Ui) {
        let findings = self.shot().map_or(&[][..], |shot| &shot.exhibits.findings);
        let count = if findings.is_empty() {
            "none".into()
        } else {
            findings.len().to_string()
        };
        heading(ui, "Faults", |ui| _ = ui.label(dim(count)));
        self.fault_rows(ui);
    }

    fn fault_rows(&mut self, ui: &mut Ui) {
        let findings = self.shot().map_or(&[][..], |shot| &shot.exhibits.findings);
        let mut clicked: Option<Finding> = None;
        let mut onset = None;
        let list = egui::ScrollArea::vertical()
            .id_salt("faults")
            .max_height(MOST_ROWS * ROW_HEIGHT);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = ROW_HEIGHT;
            ui.spacing_mut().button_padding.y = 0.0;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            for (distance, words) in &self.surveyor.survey.onsets {
                if row(ui, words).clicked() {
                    onset = Some(*distance);
                }
            }
            list.min_scrolled_height(0.0)
                .show_rows(ui, ROW_HEIGHT, findings.len(), |ui, rows| {
                    ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                        for finding in &findings[rows] {
                            if row(ui, &finding.text).clicked() {
                                clicked = Some(finding.clone());
                            }
                        }
                    });
                });
        });
        if let Some(distance) = onset {
            self.scrub_to(distance);
        }
        if let Some(finding) = clicked {
            self.state.selection = finding.selection;
            if let Some((at, size)) = finding.place {
                self.move_camera(|camera, _| camera.visit(at, size));
            }
        }
    }
}
