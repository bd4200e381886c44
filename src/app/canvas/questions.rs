//! Asking the sketch about the pointer. It answers off the window's thread, like everything else.

use std::collections::VecDeque;

use glam::DVec2;

use crate::app::jobs::{Task, finished};
use crate::app::session::Session;
use crate::sketch::{Action, Hover, Pointer, State};

const ZOOM_PER_NOTCH: f64 = 1.2;

pub(super) fn zoom(session: &mut Session, pixel: DVec2, notches: f64) {
    session.move_camera(|camera, size| camera.zoom(ZOOM_PER_NOTCH.powf(notches), pixel, size));
}

#[derive(Clone, Copy)]
pub(super) enum Question {
    Click(DVec2),
    Scroll(DVec2, f64),
}

#[derive(Default)]
pub(super) struct Questions {
    /// Each is put only when the one before has been answered, as it may change the state.
    waiting: VecDeque<Question>,
    asking: Option<Task<(Question, State, Option<Action>)>>,
    describing: Option<Task<Option<Hover>>>,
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

    /// Acts on the last answer, and puts the next question.
    pub fn update(&mut self, session: &mut Session) {
        if let Some(answer) = finished(&mut self.asking)
            && let Some((question, asked, action)) = session.notices.check(answer)
            && (&asked.entry, &asked.figure) == (&session.state.entry, &session.state.figure)
        {
            match (action, question) {
                (Some(action), _) => session
                    .act(action)
                    .unwrap_or_else(|error| session.notices.error(error)),
                (None, Question::Scroll(at, notches)) => zoom(session, at, notches),
                (None, Question::Click(_)) => {}
            }
        }
        if self.asking.is_none()
            && let Some(question) = self.waiting.pop_front()
        {
            let state = session.state.clone();
            self.asking = Some(session.jobs.start_awaited(move |job| {
                let action = state.in_job(job, |sketch, frame| match question {
                    Question::Click(at) => sketch.click(frame, &Pointer::new(frame.view(), at)),
                    Question::Scroll(at, notches) => {
                        sketch.scroll(frame, &Pointer::new(frame.view(), at), notches)
                    }
                })?;
                Ok((question, state, action))
            }));
        }
    }

    /// Keeps the tooltip up to date with the pointer, if that rests `at` a pixel.
    pub fn describe(&mut self, session: &Session, at: Option<DVec2>) {
        if let Some(hover) = finished(&mut self.describing) {
            let is_known = session.shot().is_some_and(|shot| shot.error.is_some());
            let failure = |error| (!is_known).then(|| Hover::new(format!("No tooltip\n{error}")));
            self.hover = hover.unwrap_or_else(failure);
        }
        let wanted = at.map(|at| (at, session.state.clone()));
        if self.describing.is_some() || self.described == wanted {
            return;
        }
        self.described.clone_from(&wanted);
        let Some((at, state)) = wanted else {
            self.hover = None;
            return;
        };
        self.describing = Some(session.jobs.start(move |job| {
            state.in_job(job, |sketch, frame| {
                sketch.describe(frame, &Pointer::new(frame.view(), at))
            })
        }));
    }
}
