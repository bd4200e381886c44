//! One line of text that the user is asked for: a vertex's number or place, or a command.

use egui_macroquad::egui::text::{CCursor, CCursorRange};
use egui_macroquad::egui::{self, Event, Id, Key};

use crate::app::floating::modal;
use crate::app::prompts::Prompt;
use crate::app::session::Session;
use crate::app::theme;
use crate::app::widgets::{dialog_field, dim};

pub struct PromptDialog {
    prompt: Prompt,
    error: Option<String>,
    is_new: bool,
}

impl PromptDialog {
    pub fn new(prompt: Prompt) -> Self {
        Self {
            prompt,
            error: None,
            is_new: true,
        }
    }

    fn contents(&mut self, ui: &mut egui::Ui) {
        let id = Id::new("prompt's field");
        if std::mem::take(&mut self.is_new) {
            // The key that opened it is not meant for it, and typing replaces what is there.
            let is_typed = |event: &Event| matches!(event, Event::Text(_) | Event::Key { .. });
            ui.input_mut(|input| input.events.retain(|event| !is_typed(event)));
            let mut state = egui::text_edit::TextEditState::default();
            let end = CCursor::new(self.prompt.text.chars().count());
            let all = CCursorRange::two(CCursor::new(0), end);
            state.cursor.set_char_range(Some(all));
            state.store(ui.ctx(), id);
        }
        ui.set_width(440.0);
        ui.heading(&self.prompt.title);
        dialog_field(ui, id, egui::TextEdit::singleline(&mut self.prompt.text));
        match &self.error {
            Some(error) => ui.colored_label(theme::ERROR, error),
            None => ui.label(dim(&self.prompt.hint)),
        };
    }

    pub fn show(&mut self, context: &egui::Context, session: &mut Session) -> bool {
        let modal = modal("prompt", 18).show(context, |ui| self.contents(ui));
        let pressed = |key| context.input(|input| input.key_pressed(key));
        if pressed(Key::Enter) {
            let outcome = (self.prompt.then)(session, self.prompt.text.trim());
            self.error = outcome.err().map(|error| error.to_string());
            return self.error.is_some();
        }
        !(pressed(Key::Escape) || modal.backdrop_response.clicked())
    }
}
