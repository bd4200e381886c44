//! Keeping the picture up to date with the state, one task at a time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui_macroquad::egui::TextureHandle;

use super::App;
use super::pace::Pace;
use super::painting::{Effort, Reference, Shown, draw, draw_nothing};
use crate::sketch::{Cache, State};

/// Work that takes longer than this says what it is doing, and says it again this often.
pub(super) const PROGRESS_INTERVAL: Duration = Duration::from_millis(150);

/// A picture that is done within this time is worth holding a frame for.
const QUICK: Duration = Duration::from_millis(14);

/// A draft is drawn again with care once the view has rested this long.
const REST: Duration = Duration::from_millis(120);

/// Work that has run this long is given up when a parameter changes.
const LONG: Duration = Duration::from_secs(1);

/// A job stops only between stages or where it tells its progress. This many may linger at once.
const MAX_ABANDONED: usize = 3;

struct Job {
    number: u64,
    asked: State,
    since: Instant,
    effort: Effort,
    cache: Arc<Cache>,
}

#[derive(Default)]
pub(super) struct Picture {
    pub shown: Option<Shown>,
    pub texture: Option<TextureHandle>,
    pub reference: Option<Arc<Reference>>,
    /// Whether the camera is where the sketch put it, and so may follow the canvas's size.
    pub is_fitted: bool,
    job: Option<Job>,
    jobs_begun: u64,
    abandoned: usize,
    is_outdated: bool,
    pace: Pace,
}

impl Picture {
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn is_slow(&self) -> bool {
        let is_slow = |job: &Job| job.since.elapsed() >= PROGRESS_INTERVAL;
        (self.job.as_ref()).is_some_and(|job| job.effort != Effort::Full && is_slow(job))
    }

    pub fn is_long(&self) -> bool {
        self.is_slow() && (self.job.as_ref()).is_some_and(|job| job.since.elapsed() > LONG)
    }

    pub fn patience(&self) -> Duration {
        match (&self.shown, &self.job) {
            (Some(shown), Some(job)) if shown.took < QUICK => {
                QUICK.saturating_sub(job.since.elapsed())
            }
            _ => Duration::ZERO,
        }
    }

    /// How long until the draft on show is due to be drawn with care.
    pub fn rest_left(&self) -> Option<Duration> {
        let draft = self.shown.as_ref().filter(|shown| shown.is_draft)?;
        Some(REST.saturating_sub(draft.finished.elapsed()))
    }

    /// Has the picture made again, though the state is the same.
    pub fn outdate(&mut self) {
        self.is_outdated = true;
    }

    pub fn compare_with(&mut self, reference: Option<Reference>) {
        self.reference = reference.map(Arc::new);
        self.is_outdated = true;
    }
}

/// Whether two states are of the same thing, so that one's distance and camera suit the other.
fn same_subject(a: &State, b: &State) -> bool {
    (&a.entry, a.seed, &a.figure, &a.sources) == (&b.entry, b.seed, &b.figure, &b.sources)
        && a.settings.generating() == b.settings.generating()
}

/// Whether work for one state of a subject is of use for the other. A program may hang at one
/// distance and answer at the next.
fn asks_alike(a: &State, b: &State) -> bool {
    let question = |state: &State| (state.distance, state.program.clone());
    a.settings.computes_as(&b.settings) && (!a.compares() || question(a) == question(b))
}

impl App {
    pub fn is_shown(&self) -> bool {
        (self.picture.shown.as_ref()).is_some_and(|shown| shown.shot.state == self.state)
    }

    pub fn shows_this_subject(&self) -> bool {
        (self.picture.shown.as_ref())
            .is_some_and(|shown| same_subject(&shown.shot.state, &self.state))
    }

    /// Starts on the picture if it is out of date; otherwise, on what the pointer wants to know.
    pub fn ask_sketch(&mut self) {
        self.put_questions();
        let is_current = self.is_shown() && !self.picture.is_outdated;
        let is_moving = self.canvas.is_dragging() || self.playing.is_some();
        let picture = &mut self.picture;
        if let Some(job) = &picture.job {
            // Going to another sketch or file should not wait for a long build that is not wanted.
            let is_stale = match same_subject(&job.asked, &self.state) {
                true => {
                    picture.is_long()
                        && (picture.is_outdated || !asks_alike(&job.asked, &self.state))
                }
                false => picture.is_slow(),
            };
            let is_left = is_stale && !is_moving;
            let is_overtaken = job.effort == Effort::Full && !is_current;
            if !(is_overtaken || is_left && picture.abandoned < MAX_ABANDONED) {
                return;
            }
            job.cache.abandon();
            picture.abandoned += 1;
        } else if is_current && picture.rest_left() != Some(Duration::ZERO) {
            return self.describe_pointer();
        }

        let moves_camera = |shown: &Shown| shown.shot.state.camera != self.state.camera;
        let is_turning =
            self.state.camera.is_some() && picture.shown.as_ref().is_some_and(moves_camera);
        let effort = match is_current {
            true => Effort::Full,
            false if is_moving || is_turning => Effort::Draft(picture.pace.share()),
            false => Effort::Draft(1.0),
        };
        let cache = Arc::new(self.cache.for_job());
        picture.jobs_begun += 1;
        picture.is_outdated = false;
        let number = picture.jobs_begun;
        picture.job = Some(Job {
            number,
            asked: self.state.clone(),
            since: Instant::now(),
            effort,
            cache: cache.clone(),
        });
        let (state, reference) = (self.state.clone(), picture.reference.clone());
        self.tasks.run(
            move || Ok(draw(&state, &cache, reference.as_deref(), effort)),
            move |app, shown| match (app.picture.job.take_if(|job| job.number == number), shown) {
                (None, _) => app.picture.abandoned -= 1,
                (Some(job), Ok(shown)) => {
                    if let (Effort::Draft(share), true) = (effort, shown.is_draft) {
                        app.picture.pace.learn(share, shown.painting);
                    }
                    app.adopt(&job.asked, shown);
                }
                (Some(job), Err(error)) => {
                    let mut shown = draw_nothing(job.asked.clone());
                    shown.shot.error = Some(error.to_string());
                    app.adopt(&job.asked, shown);
                }
            },
        );
    }

    /// Shows a picture, and takes over the choices that the sketch made for it.
    fn adopt(&mut self, asked: &State, shown: Shown) {
        let settled = &shown.shot.state;
        if same_subject(asked, &self.state) {
            self.state.figure.clone_from(&settled.figure);
            if self.state.distance == asked.distance {
                self.state.distance = settled.distance;
            }
            let is_same_frame = self.state.camera == asked.camera && self.state.size == asked.size;
            if is_same_frame && asked.camera != settled.camera {
                self.state.camera = settled.camera;
                self.picture.is_fitted = true;
            }
        }
        self.picture.shown = Some(shown);
    }
}
