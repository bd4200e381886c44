//! The status line.

use egui_macroquad::egui::{self, Align, Layout, Ui};
use glam::DVec2;

use crate::app::canvas::Canvas;
use crate::app::picture::Picture;
use crate::app::session::Session;
use crate::app::widgets::{dim, with_thousands};
use crate::sketch::rounded;

pub(super) fn show(session: &Session, ui: &mut Ui, canvas: &Canvas, picture: &Picture) {
    let Some((painted, shot)) = picture.painted.as_ref().zip(session.shown.as_ref()) else {
        return;
    };
    ui.style_mut().override_font_id = Some(egui::FontId::proportional(12.0));
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if let Some(place) = canvas.pointed_place(session) {
            let decimals = (-painted.view.pixel().log10()).ceil().clamp(0.0, 17.0) as usize;
            let DVec2 { x, y } = place;
            ui.label(dim(format!("{x:.decimals$}, {y:.decimals$}")));
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let took = format!("{} ms", rounded(painted.took.as_secs_f64() * 1e3, 2));
            let picture = ("picture".to_owned(), took);
            ui.spacing_mut().item_spacing.x = 5.0;
            for (name, value) in shot.scene.stats.iter().chain([&picture]) {
                if ui.available_width() > 80.0 {
                    ui.label(dim(name));
                    ui.add(egui::Label::new(with_thousands(value)).truncate());
                    ui.add_space(12.0);
                }
            }
        });
    });
}
