//! The list of what the sketch found wrong.

use egui_macroquad::egui::{self, Align, Layout, RichText, Ui};

use crate::app::session::Session;
use crate::app::survey::Survey;
use crate::app::theme;
use crate::app::widgets::{dim, heading};

const ROW_HEIGHT: f32 = 20.0;
const MOST_ROWS: f32 = 6.5;

fn row(ui: &mut Ui, text: &str) -> egui::Response {
    let first_line = RichText::new(text.lines().next().unwrap_or_default())
        .color(theme::ERROR)
        .size(12.5);
    ui.selectable_label(false, first_line).on_hover_text(text)
}

/// Shows nothing if nothing is wrong.
pub(super) fn show(session: &mut Session, ui: &mut Ui, survey: &Survey) {
    let findings = session.shot().map_or(&[][..], |shot| &shot.scene.findings);
    let count = findings.len() + survey.remarks().count();
    if count == 0 {
        return;
    }
    ui.add_space(-18.0);
    heading(ui, "Faults", |ui| {
        _ = ui.label(dim(findings.len().to_string()))
    });
    let mut clicked = None;
    let mut onset = None;
    let list = egui::ScrollArea::vertical()
        .id_salt("faults")
        .max_height(MOST_ROWS * ROW_HEIGHT);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        ui.spacing_mut().button_padding.y = 0.0;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        for (distance, words) in survey.remarks() {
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
        session.scrub_to(distance);
    }
    if let Some(finding) = clicked {
        session.state.selection = finding.selection;
        if let Some((at, size)) = finding.place {
            session.move_camera(|camera, _| camera.visit(at, size));
        }
    }
}
