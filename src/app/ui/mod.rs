//! Panels, dialogs and notices round the canvas.

mod cases;
mod dialog;
mod event_table;
mod faults;
mod floating;
mod help;
mod legend;
mod notices;
mod prompt;
mod review;
mod settings;
mod side_panel;
mod status;
mod theme;
mod timeline;
mod toolbar;
mod widgets;

use egui::{Frame, Margin, SidePanel, TopBottomPanel};
use glam::DVec2;

use super::App;
pub(super) use cases::Cases;
pub(super) use dialog::OpenDialog;
pub(super) use floating::show_tooltip;
pub(super) use notices::Notices;
pub(super) use prompt::Prompt;
pub(super) use review::Review;
pub(super) use theme::{apply_theme, colour};
pub(super) use widgets::{dim, paint_texture};

const SIDE_WIDTH: f32 = 312.0;
const DRAWER_WIDTH: f32 = 280.0;
const TOOLBAR_HEIGHT: f32 = 38.0;
const TIMELINE_HEIGHT: f32 = 54.0;
const STATUS_HEIGHT: f32 = 26.0;

/// How much wider and taller the window is than its canvas.
pub(super) const CHROME: DVec2 = DVec2::new(
    SIDE_WIDTH as f64,
    (TOOLBAR_HEIGHT + TIMELINE_HEIGHT + STATUS_HEIGHT) as f64,
);

/// What the panel on the right shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drawer {
    Closed,
    Events,
    Cases,
}

impl Drawer {
    pub fn toggle(&mut self, to: Self) {
        *self = if *self == to { Self::Closed } else { to };
    }
}

impl App {
    pub(super) fn show_panels(&mut self, context: &egui::Context) {
        let frame = |x, y| {
            let margin = Margin::symmetric(x, y);
            Frame::new().fill(theme::PANEL).inner_margin(margin)
        };
        let bar = |panel: TopBottomPanel, height| panel.exact_height(height).frame(frame(12, 0));
        let side = |panel: SidePanel, width| panel.exact_width(width).resizable(false);
        self.canvas.pointed_event = None;

        bar(TopBottomPanel::bottom("status"), STATUS_HEIGHT).show(context, |ui| self.status(ui));
        (side(SidePanel::left("side"), SIDE_WIDTH).frame(frame(0, 0)))
            .show(context, |ui| self.side_panel(ui));
        bar(TopBottomPanel::top("tools"), TOOLBAR_HEIGHT).show(context, |ui| self.toolbar(ui));
        bar(TopBottomPanel::bottom("time"), TIMELINE_HEIGHT).show(context, |ui| self.timeline(ui));
        let drawer = side(SidePanel::right("drawer"), DRAWER_WIDTH).frame(frame(12, 4));
        match self.drawer {
            Drawer::Closed => {}
            Drawer::Events => _ = drawer.show(context, |ui| self.event_table(ui)),
            Drawer::Cases => _ = drawer.show(context, |ui| self.case_list(ui)),
        }
    }

    pub(super) fn show_windows(&mut self, context: &egui::Context) {
        self.show_banners(context);
        self.notices.show(context);
        self.show_dialog(context);
        self.show_prompt(context);
        self.show_review(context);
        self.show_help(context);
    }
}

/// Tab, Space and the arrows are ours, so the focus rests on something that lets them all through.
pub(super) fn keep_keys_from_widgets(context: &egui::Context) {
    let id = egui::Id::new("keys");
    let layer = egui::LayerId::background();
    let nowhere = egui::Rect::ZERO;
    let builder = egui::UiBuilder::new().layer_id(layer).max_rect(nowhere);
    let ui = egui::Ui::new(context.clone(), id.with("ui"), builder);
    ui.interact(nowhere, id, egui::Sense::focusable_noninteractive());
    // A field that has just been clicked takes the keyboard only in the next frame.
    let was_clicked = context.input(|input| input.pointer.any_click() || input.pointer.any_down());
    context.memory_mut(|memory| {
        if !memory.has_focus(id) && !was_clicked {
            memory.request_focus(id);
        }
        let all = egui::EventFilter {
            tab: true,
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: true,
        };
        memory.set_focus_lock_filter(id, all);
    });
}
