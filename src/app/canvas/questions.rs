//! Asking the sketch about the pointer. It answers off the window's thread, like everything else.

use std::collections::VecDeque;

use glam::DVec2;

use super::Tool;
use crate::app::App;
use crate::sketch::{Hover, Pointer, State};

#[derive(Clone, Copy)]
pub(super) enum Question {
    Click(DVec2),
    Scroll(DVec2, f64),
}

#[derive(Default)]
pub(super) struct Questions {
    /// Each is put only when the one before has been answered, as it may change the state.
    waiting: VecDeque<Question>,
    is_asking: bool,
    is_describing: bool,
    described: Option<(DVec2, State)>,
    pub hover: Option<Hover>,
}

impl Questions {
    pub fn ask(&mut self, question: Question) {
        match (self.waiting.back_mut(), question) {
            (Some(Question::Scroll(_, total)), Question::Scroll(_, notches)) => *total += notches,
            _ => self.waiting.push_back(question),
        }
    }
}

impl App {
    pub(in crate::app) fn put_questions(&mut self) {
        let questions = &mut self.canvas.questions;
        if questions.is_asking {
            return;
        }
        let Some(question) = questions.waiting.pop_front() else {
            return;
        };
        questions.is_asking = true;
        let (state, cache) = (self.state.clone(), self.errand());
        let subject = (state.entry.clone(), state.figure.clone());
        let ask = move || {
            state.with_frame(&cache, |sketch, frame| match question {
                Question::Click(at) => sketch.click(frame, &Pointer::new(frame.view(), at)),
                Question::Scroll(at, notches) => {
                    sketch.scroll(frame, &Pointer::new(frame.view(), at), notches)
                }
            })
        };
        self.tasks.run(ask, move |app, answer| {
            app.canvas.questions.is_asking = false;
            if (&subject.0, &subject.1) == (&app.state.entry, &app.state.figure) {
                match (answer?, question) {
                    (Some(action), _) => app.act(action)?,
                    (None, Question::Scroll(at, notches)) => app.zoom(at, notches),
                    (None, Question::Click(_)) => {}
                }
            }
            Ok(())
        });
    }

    /// Where the pointer rests, if a tooltip there would not be in the way.
    pub(super) fn resting_pointer(&self) -> Option<DVec2> {
        let canvas = &self.canvas;
        let is_free = !canvas.is_dragging()
            && !canvas.follows
            && matches!(canvas.tool, Tool::Scrub | Tool::Edit);
        canvas.pointer.filter(|_| is_free && self.playing.is_none())
    }

    pub(in crate::app) fn describe_pointer(&mut self) {
        let wanted = self.resting_pointer().map(|at| (at, self.state.clone()));
        let questions = &mut self.canvas.questions;
        if questions.is_describing || questions.described == wanted {
            return;
        }
        questions.described.clone_from(&wanted);
        let Some((at, state)) = wanted else {
            questions.hover = None;
            return;
        };
        questions.is_describing = true;
        let cache = self.cache.clone();
        let describe = move || {
            state.with_frame(&cache, |sketch, frame| {
                sketch.describe(frame, &Pointer::new(frame.view(), at))
            })
        };
        self.tasks.run(describe, |app, hover| {
            let is_known = (app.picture.shown.as_ref()).is_some_and(|s| s.shot.error.is_some());
            let failure = |error| (!is_known).then(|| Hover::new(format!("No tooltip\n{error}")));
            app.canvas.questions.hover = hover.unwrap_or_else(failure);
            app.canvas.questions.is_describing = false;
            Ok(())
        });
    }
}
