//! What the user is working on, and the ways to change it. Every other part of the window builds on it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use glam::DVec2;

use super::commands::Command;
use super::history::History;
use super::jobs::{Jobs, Task};
use super::notices::Notices;
use crate::geometry::Shape;
use crate::scene::{Camera, View};
use crate::sketch::{Action, Book, Figure, Form, Job, Opened, Origin, Result, Scrub, Shot, State};

type Then = Box<dyn FnOnce(&mut Session, State)>;

pub(super) struct Session {
    pub book: Arc<Book>,
    pub saved_folder: PathBuf,
    pub state: State,
    /// What the picture on show was drawn from. It lags behind the state.
    pub shown: Option<Shot>,
    pub history: History,
    /// Whether the camera is where the sketch put it, and so may follow the canvas's size.
    pub is_fitted: bool,
    pub is_playing: bool,
    /// Commands wait here while the shape that they would act on is still being made.
    pub commands: VecDeque<Command>,
    pub notices: Notices,
    pub jobs: Jobs,
    /// States that are being read, and what to do with each.
    opening: VecDeque<(Task<Opened>, Then)>,
}

/// Whether two states are of the same thing, so that one's distance and camera suit the other.
pub(super) fn same_subject(a: &State, b: &State) -> bool {
    (&a.entry, a.seed, &a.figure, &a.sources) == (&b.entry, b.seed, &b.figure, &b.sources)
        && a.settings.generating() == b.settings.generating()
        && a.form() == b.form()
}

impl Session {
    pub fn new(book: Book, opened: Opened, saved_folder: PathBuf, jobs: Jobs) -> Self {
        let mut notices = Notices::default();
        notices.report(&opened);
        Self {
            book: Arc::new(book),
            saved_folder,
            state: opened.state,
            shown: None,
            history: History::default(),
            is_fitted: false,
            is_playing: false,
            commands: VecDeque::new(),
            notices,
            jobs,
            opening: VecDeque::new(),
        }
    }

    /// The picture on show, if that is still this sketch's.
    pub fn shot(&self) -> Option<&Shot> {
        (self.shown.as_ref()).filter(|shot| shot.state.entry == self.state.entry)
    }

    pub fn is_shown(&self) -> bool {
        self.shot().is_some_and(|shot| shot.state == self.state)
    }

    pub fn shows_this_subject(&self) -> bool {
        (self.shot()).is_some_and(|shot| same_subject(&shot.state, &self.state))
    }

    pub fn scrub(&self) -> Option<&Scrub> {
        Some(&self.shot()?.scrub)
    }

    pub fn distance(&self) -> f64 {
        self.state.distance.unwrap_or(0.0)
    }

    /// Moves the scrub by hand, which stops it playing.
    pub fn scrub_to(&mut self, distance: f64) {
        if distance.is_finite() {
            self.state.distance = Some(distance + 0.0);
            self.is_playing = false;
        }
    }

    /// The view that the pointer acts in, once the sketch has chosen one.
    pub fn view(&self) -> Option<View> {
        self.state.camera.map(|_| self.state.view())
    }

    /// Changes the camera by hand, after which it no longer follows the canvas's size.
    pub fn move_camera(&mut self, change: impl FnOnce(&mut Camera, DVec2)) {
        let size = self.state.picture_size();
        // A growing log is fitted again and again, and the hand must win.
        if self.state.takes_logs() && self.state.camera.is_none() {
            self.state.camera = self.shot().and_then(|shot| shot.state.camera);
        }
        if let Some(camera) = &mut self.state.camera {
            change(camera, size);
            self.is_fitted = false;
        }
    }

    /// Replaces the state with one of another subject or sketch.
    pub fn go_to(&mut self, state: State) {
        self.history.leave(&self.state);
        self.is_fitted &= state.camera == self.state.camera;
        self.state = State {
            size: self.state.size,
            density: self.state.density,
            reading: self.state.reading,
            guest: self.state.guest.take(),
            ..state
        };
        self.is_playing = false;
    }

    /// The same, in a way that can be undone.
    pub fn change_to(&mut self, state: State) {
        self.history.remember(&self.state);
        self.go_to(state);
    }

    pub fn edit(&mut self, shape: Shape) {
        self.history.remember(&self.state);
        self.state.reshape(shape);
    }

    pub fn reseed(&mut self, seed: u64) {
        self.history.remember(&self.state);
        self.history.seeds.push(self.state.seed);
        self.state.set_seed(seed);
    }

    /// Turns to a sketch. A shape that was merely generated goes along only if it makes that sketch's point.
    pub fn show_sketch(&mut self, name: &str) -> Result<()> {
        let mut state = self.history.turn_to(&self.book, &self.state, name)?;
        if self.is_fitted {
            state.camera = None;
        }
        state.guest.clone_from(&self.state.guest);
        let is_lent = |figure: &Figure| {
            figure.origin == Origin::Generated
                && figure.maker.is_some_and(|maker| maker != state.sketch())
        };
        if !state.figure.as_ref().is_some_and(is_lent) {
            self.go_to(state);
            return Ok(());
        }
        self.read_then(
            move |_, job| {
                // A sketch that fails on the shape keeps it, and so shows its failure.
                if let Ok(false) = state.in_job(job, |sketch, frame| sketch.suits_shape(frame)) {
                    state.set_seed(state.about().seed);
                    state.distance = None;
                }
                Ok(state.into())
            },
            |session, state| match state.figure {
                Some(_) => session.go_to(state),
                None => session.change_to(state),
            },
        );
        Ok(())
    }

    /// The state that a polygon from elsewhere should open in.
    pub fn polygon_state(&self) -> Result<State> {
        let last = (self.history.last_of(Form::Polygon)).filter(|_| !self.state.is_polygon());
        self.book.polygon_state(last.unwrap_or(&self.state))
    }

    pub fn open_shape(&mut self, shape: Shape, name: String) -> Result<()> {
        let mut state = self.polygon_state()?;
        state.set_figure(shape, Origin::Other(name));
        self.change_to(state);
        self.notices.info("Opened as a polygon. Ctrl+Z goes back.");
        Ok(())
    }

    /// Does what a sketch asked for.
    pub fn act(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Open(shape) => {
                return self.open_shape(shape, format!("shape from {}", self.state.sketch()));
            }
            Action::Reshape(_) => self.history.remember_once(&self.state, "sketch"),
            _ => {}
        }
        self.state.apply(action)
    }

    pub fn open_with(&mut self, open: impl FnOnce(&Book, &Job) -> Result<Opened> + Send + 'static) {
        self.read_then(open, Self::change_to);
    }

    /// Reads off the window's thread. If that fails, the current subject is left alone.
    pub fn read_then(
        &mut self,
        read: impl FnOnce(&Book, &Job) -> Result<Opened> + Send + 'static,
        then: impl FnOnce(&mut Self, State) + 'static,
    ) {
        let book = self.book.clone();
        let is_for_gpu = self.jobs.are_for_gpu;
        let task = self.jobs.start_awaited(move |job| {
            job.is_for_gpu.store(is_for_gpu, Relaxed);
            read(&book, job)
        });
        self.opening.push_back((task, Box::new(then)));
    }

    /// Takes the states that have been read, in the order in which they were asked for.
    pub fn take_opened(&mut self) {
        while let Some(opened) = self.opening.front().and_then(|(task, _)| task.poll())
            && let Some((task, then)) = self.opening.pop_front()
        {
            if let Some(opened) = self.notices.check(opened) {
                self.notices.report(&opened);
                self.jobs.forerunners.push(task.job.clone());
                then(self, opened.state);
            }
        }
    }

    pub fn is_opening(&self) -> bool {
        !self.opening.is_empty()
    }

    pub fn stop_opening(&mut self) {
        self.opening.clear();
        self.notices.info("Nothing was opened");
    }
}
