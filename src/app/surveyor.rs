//! Asking the program along the whole timeline, while the window goes on.

use std::sync::Arc;

use super::App;
use crate::sketch::exhibits::{Reach, Survey};
use crate::sketch::program::{Program, Version};
use crate::sketch::{Cache, State};

#[derive(Default)]
pub(super) struct Surveyor {
    /// What is being surveyed, or has been, and the job that does it.
    subject: Option<(State, Option<Version>, Arc<Cache>)>,
    pub survey: Survey,
}

impl App {
    pub fn keep_survey(&mut self) {
        let state = &self.state;
        let version = state.program.as_ref().map(Program::version);
        if let Some((asked, asked_version, job)) = &self.surveyor.subject {
            let is_same = (&asked.entry, &asked.figure, &asked.program)
                == (&state.entry, &state.figure, &state.program);
            if is_same && *asked_version == version && asked.settings.computes_as(&state.settings) {
                return;
            }
            job.abandon();
            self.surveyor = Surveyor::default();
        }
        if !state.compares() || !self.is_shown() || self.canvas.is_dragging() {
            return;
        }
        let job = Arc::new(self.cache.for_job());
        self.surveyor.subject = Some((state.clone(), version, job.clone()));
        let (state, cache) = (state.clone(), job.clone());
        let survey = move || state.survey(&cache, Reach::Whole);
        self.tasks.run(survey, move |app, survey| {
            if !job.is_abandoned() {
                let failure = |error| format!("The timeline could not be surveyed: {error}");
                app.surveyor.survey = survey.map_err(failure)?;
            }
            Ok(())
        });
    }
}
