//! One line of text that the user is asked for: a vertex's number or place, or a command.

use egui::text::{CCursor, CCursorRange};
use egui::{Event, Id, Key};

use super::floating::modal;
use super::theme;
use super::widgets::{dialog_field, dim};
use crate::app::App;
use crate::sketch::Result;

type Then = Box<dyn Fn(&mut App, &str) -> Result<()>>;

pub(in crate::app) struct Prompt {
    title: String,
    hint: String,
    text: String,
    /// If this fails, the prompt stays open and says why.
    then: Then,
    error: Option<String>,
    is_new: bool,
}

impl Prompt {
    pub fn new(
        [title, hint, text]: [String; 3],
        then: impl Fn(&mut App, &str) -> Result<()> + 'static,
    ) -> Self {
        Self {
            title,
            hint,
            text,
            then: Box::new(then),
            error: None,
            is_new: true,
        }
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let id = Id::new("prompt's field");
        if std::mem::take(&mut self.is_new) {
            // The key that opened it is not meant for it, and typing replaces what is there.
            let is_typed = |event: &Event| matches!(event, Event::Text(_) | Event::Key { .. });
            ui.input_mut(|input| input.events.retain(|event| !is_typed(event)));
            let mut state = egui::text_edit::TextEditState::default();
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(self.text.chars().count()));
            state.cursor.set_char_range(Some(all));
            state.store(ui.ctx(), id);
        }
        ui.set_width(440.0);
        ui.heading(&self.title);
        dialog_field(ui, id, egui::TextEdit::singleline(&mut self.text));
        match &self.error {
            Some(error) => ui.colored_label(theme::ERROR, error),
            None => ui.label(dim(&self.hint)),
        };
    }
}

impl App {
    pub(super) fn show_prompt(&mut self, context: &egui::Context) {
        let Some(mut prompt) = self.prompt.take() else {
            return;
        };
        let modal = modal("prompt", 18);
        let backdrop = modal.show(context, |ui| prompt.show(ui)).backdrop_response;
        let pressed = |key| context.input(|input| input.key_pressed(key));
        let mut is_done = pressed(Key::Escape) || backdrop.clicked();
        if pressed(Key::Enter) {
            let outcome = (prompt.then)(self, prompt.text.trim());
            prompt.error = outcome.err().map(|error| error.to_string());
            is_done = prompt.error.is_none();
        }
        match is_done {
            true => {
                // The keyboard is free from the very next key on.
                context.output_mut(|output| output.ime = None);
                context.request_repaint();
            }
            false => self.prompt = Some(prompt),
        }
    }
}
