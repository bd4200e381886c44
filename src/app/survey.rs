//! Asking the sketch for the stretches of its timeline, while the window goes on.

use super::jobs::{Task, finished};
use super::session::{Session, same_subject};
use crate::sketch::{State, Stretch};

#[derive(Default)]
pub(super) struct Survey {
    /// What is being surveyed, or has been.
    asked: Option<State>,
    task: Option<Task<Vec<Stretch>>>,
    pub stretches: Vec<Stretch>,
}

impl Survey {
    pub fn update(&mut self, session: &mut Session, may_start: bool) {
        let state = &session.state;
        let still_holds = |asked: &State| {
            same_subject(asked, state)
                && asked.guest == state.guest
                && asked.settings.computes_as(&state.settings)
        };
        if !self.asked.as_ref().is_some_and(still_holds) {
            *self = Self::default();
            // A sketch that cannot draw has said why already.
            if may_start
                && session.is_shown()
                && session.shot().is_some_and(|shot| shot.error.is_none())
            {
                let state = self.asked.insert(state.clone()).clone();
                let survey =
                    move |job: &_| state.in_job(job, |sketch, frame| sketch.stretches(frame));
                self.task = Some(session.jobs.start(survey));
            }
        }
        match finished(&mut self.task) {
            Some(Ok(stretches)) => self.stretches = stretches,
            Some(Err(error)) => {
                (session.notices).error(format!("The timeline could not be surveyed: {error}"))
            }
            None => {}
        }
    }

    /// What is written on the timeline, and where.
    pub fn remarks(&self) -> impl Iterator<Item = &(f64, String)> {
        self.stretches.iter().flat_map(|stretch| &stretch.remark)
    }
}
