//! Panels, dialogs and notices round the canvas.

mod banners;
mod cases;
mod event_table;
mod findings;
mod help;
mod legend;
mod open_dialog;
mod prompt;
mod review;
mod settings;
mod side_panel;
mod status;
mod timeline;
mod toolbar;

use egui_macroquad::egui::{self, Frame, Margin, SidePanel, TopBottomPanel};
use glam::DVec2;

use super::canvas::Canvas;
use super::commands::Command;
use super::picture::Picture;
use super::prompts::Prompt;
use super::session::Session;
use super::survey::Survey;
use super::theme;
pub(super) use banners::show_messages;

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
    Events,
    Cases,
}

#[derive(Default)]
pub(super) struct Panels {
    drawer: Option<Drawer>,
    pub cases: cases::Cases,
}

impl Panels {
    pub fn toggle(&mut self, drawer: Drawer) {
        self.drawer = (self.drawer != Some(drawer)).then_some(drawer);
        self.cases.outdate();
    }

    pub fn show(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        canvas: &mut Canvas,
        picture: &mut Picture,
        survey: &Survey,
        is_hunting: bool,
    ) {
        let frame = |x, y| {
            let margin = Margin::symmetric(x, y);
            Frame::new().fill(theme::PANEL).inner_margin(margin)
        };
        let bar = |panel: TopBottomPanel, height| panel.exact_height(height).frame(frame(12, 0));
        let side = |panel: SidePanel, width| panel.exact_width(width).resizable(false);
        let is_on = |command| match command {
            Command::Hunt => is_hunting,
            Command::Events => self.drawer == Some(Drawer::Events),
            Command::Cases => self.drawer == Some(Drawer::Cases),
            other => canvas.is_on(other),
        };

        bar(TopBottomPanel::bottom("status"), STATUS_HEIGHT)
            .show(context, |ui| status::show(session, ui, canvas, picture));
        (side(SidePanel::left("side"), SIDE_WIDTH).frame(frame(0, 0)))
            .show(context, |ui| side_panel::show(session, ui, survey));
        bar(TopBottomPanel::top("tools"), TOOLBAR_HEIGHT)
            .show(context, |ui| toolbar::show(session, ui, &is_on));
        canvas.pointed_event = None;
        bar(TopBottomPanel::bottom("time"), TIMELINE_HEIGHT)
            .show(context, |ui| timeline::show(session, ui, canvas, survey));
        if let Some(drawer) = self.drawer {
            let panel = side(SidePanel::right("drawer"), DRAWER_WIDTH).frame(frame(12, 4));
            panel.show(context, |ui| match drawer {
                Drawer::Events => event_table::show(session, ui, canvas),
                Drawer::Cases => self.cases.show(session, ui, picture),
            });
        }
    }
}

/// What lies over the rest of the window, and has the keyboard.
pub(super) enum Dialog {
    Help,
    Open(open_dialog::OpenDialog),
    Prompt(prompt::PromptDialog),
    Review(review::Review),
}

impl From<Prompt> for Dialog {
    fn from(prompt: Prompt) -> Self {
        Self::Prompt(prompt::PromptDialog::new(prompt))
    }
}

impl Dialog {
    pub fn open(session: &Session) -> Self {
        Self::Open(open_dialog::OpenDialog::new(session.state.opened()))
    }

    pub fn review(session: &Session) -> Self {
        Self::Review(review::Review::start(session))
    }

    /// Says whether it stays open.
    pub fn show(&mut self, context: &egui::Context, session: &mut Session) -> bool {
        match self {
            Self::Help => help::show(context),
            Self::Open(dialog) => dialog.show(context, session),
            Self::Prompt(prompt) => prompt.show(context, session),
            Self::Review(review) => review.show(context, session),
        }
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
