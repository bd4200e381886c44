//! Keeping the picture up to date with the state, one task at a time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{TextureHandle, TextureId, TextureOptions};

use egui_miniquad::EguiMq;
use macroquad::miniquad::RenderingBackend;

use super::App;
use super::card::Card;
use super::painting::{Fresh, Reference, Shown, draw_nothing, paint, plan};
use super::stopwatch::Stopwatch;
use super::work::Work;
use crate::sketch::{Cache, Error, State};

/// Work that takes longer than this says what it is doing, and says it again this often.
pub(super) const PROGRESS_INTERVAL: Duration = Duration::from_millis(150);

/// A picture that is done within this time is worth holding a frame for.
const QUICK: Duration = Duration::from_millis(14);

/// Work that has run this long is given up when a parameter changes.
const LONG: Duration = Duration::from_secs(1);

/// A job stops only between stages or where it tells its progress. This many may linger at once.
const MAX_ABANDONED: usize = 3;

struct Job {
    asked: State,
    work: Work,
    /// For the rasteriser, should the card not be able to draw the picture.
    spare: Arc<Cache>,
    _forerunners: Vec<Arc<Cache>>,
}

impl Job {
    fn abandon(self) {
        self.work.cache.abandon();
        self.spare.abandon();
    }
}

#[derive(Default)]
pub(super) struct Picture {
    pub shown: Option<Shown>,
    pub reference: Option<Arc<Reference>>,
    /// Whether the camera is where the sketch put it, and so may follow the canvas's size.
    pub is_fitted: bool,
    /// Finished jobs, whose results are kept until the next picture has had the use of them.
    pub forerunners: Vec<Arc<Cache>>,
    pub stopwatch: Stopwatch,
    /// `None` if the rasteriser has to draw everything.
    card: Option<Card>,
    rasterised: Option<TextureHandle>,
    job: Option<Job>,
    abandoned: usize,
    is_outdated: bool,
    /// Whether what is on show is only a blank for a first picture that was given up.
    pub is_given_up: bool,
}

impl Picture {
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn slow_work(&self) -> Option<Work> {
        let job = self.job.as_ref().filter(|job| job.work.is_slow())?;
        let mut work = job.work.clone();
        if job.spare.progress().is_some() {
            work.cache = job.spare.clone();
        }
        Some(work)
    }

    pub fn is_long(&self) -> bool {
        (self.job.as_ref()).is_some_and(|job| job.work.since.elapsed() > LONG)
    }

    pub fn patience(&self) -> Duration {
        match (&self.shown, &self.job) {
            (Some(shown), Some(job)) if shown.took < QUICK => {
                QUICK.saturating_sub(job.work.since.elapsed())
            }
            _ => Duration::ZERO,
        }
    }

    /// The texture that holds the picture on show by the time that egui draws.
    pub fn texture(&mut self, context: &egui::Context) -> Option<TextureId> {
        let shown = self.shown.as_mut()?;
        if shown.is_drawn_by_card {
            return self.card.as_ref().map(Card::texture);
        }
        if let Some(Fresh::Pixels(image)) = shown.fresh.take() {
            let options = TextureOptions::LINEAR;
            match &mut self.rasterised {
                Some(texture) if texture.size() == image.size => {
                    texture.set_partial([0, 0], image, options);
                }
                other => {
                    // `load_texture` takes 2,048 pixels for the limit, as nothing tells egui the real one.
                    let manager = context.tex_manager();
                    let id = (manager.write()).alloc("picture".into(), image.into(), options);
                    *other = Some(TextureHandle::new(manager, id));
                }
            }
        }
        self.rasterised.as_ref().map(TextureHandle::id)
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

/// Whether two states differ at most in how they are looked at.
fn same_but_for_view(a: &State, b: &State) -> bool {
    *b == State {
        camera: b.camera,
        size: b.size,
        density: b.density,
        ..a.clone()
    }
}

impl App {
    /// Must be called on the window's thread.
    pub fn start_card(&mut self) {
        if std::env::var_os("SKELBOOK_GPU").is_none_or(|wanted| wanted != "0") {
            match Card::new() {
                Ok(card) => self.picture.card = Some(card),
                Err(reason) => self.do_without_card(&reason),
            }
        }
    }

    fn do_without_card(&mut self, reason: &str) {
        self.picture.card = None;
        self.picture.outdate();
        self.notices.lasting(format!(
            "The graphics card cannot be used: {reason}.\nThe processor draws instead, so large scenes will be slow."
        ));
    }

    /// Has the card draw a new picture, and egui the frame.
    pub fn finish_frame(&mut self, gui: &mut EguiMq, backend: &mut dyn RenderingBackend) {
        let handed_over = Instant::now();
        let is_timed = self.picture.stopwatch.is_on;
        let Picture { shown, card, .. } = &mut self.picture;
        if let (Some(shown), Some(card)) = (shown.as_mut().filter(|s| s.is_drawn_by_card), card)
            && let Some(Fresh::Plan(plan)) = shown.fresh.take()
        {
            match card.draw(&plan) {
                Ok(()) if is_timed => card.finish(),
                Ok(()) => {}
                Err(reason) => {
                    self.do_without_card(&reason);
                    gui.egui_ctx().request_repaint();
                    // This frame would show the card's texture, which is gone.
                    return;
                }
            }
        }
        gui.draw(backend);
        let is_by_card = (self.picture.shown.as_ref()).is_some_and(|shown| shown.is_drawn_by_card);
        let maker = if is_by_card { "card" } else { "rasteriser" };
        self.picture.stopwatch.report(maker, handed_over);
    }

    /// For a job that makes a picture for the window, or the stages of one.
    pub fn picture_cache(&self) -> Cache {
        match (&self.picture.card, &self.picture.reference) {
            (Some(_), None) => self.cache.for_card(),
            _ => self.cache.for_job(),
        }
    }

    /// Stops work on the picture, and goes back to the one on show.
    pub fn give_up_picture(&mut self) {
        let Some(job) = self.picture.job.take() else {
            return;
        };
        job.abandon();
        self.picture.abandoned += 1;
        // A difference must not stay on show once the comparison has ended.
        self.picture.is_outdated = self.picture.reference.take().is_some();
        // Commands that wait for the picture would only ask for it again.
        self.queue.clear();
        let shown = self.picture.shown.as_ref();
        match shown.filter(|_| !self.picture.is_given_up) {
            Some(shown) => {
                self.change_to(shown.shot.state.clone());
                self.notices.info("Given up. Ctrl+Z starts it again.");
            }
            None => {
                self.picture.shown = Some(draw_nothing(self.state.clone(), None));
                self.picture.is_given_up = true;
                self.picture.stopwatch.picture = Some(Duration::ZERO);
            }
        }
    }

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
        let is_blank = |shown: &Shown| {
            self.picture.is_given_up && same_but_for_view(&shown.shot.state, &self.state)
        };
        let is_current = self.is_shown() || self.picture.shown.as_ref().is_some_and(is_blank);
        let is_current = is_current && !self.picture.is_outdated;
        let is_moving = self.canvas.is_dragging() || self.playing.is_some();
        let picture = &mut self.picture;
        if let Some(job) = &picture.job {
            // Going to another sketch or file should not wait for a long build that is not wanted.
            let is_stale = match same_subject(&job.asked, &self.state) {
                true => {
                    picture.is_long()
                        && (picture.is_outdated || !asks_alike(&job.asked, &self.state))
                }
                false => job.work.is_slow(),
            };
            if !is_stale || is_moving || picture.abandoned >= MAX_ABANDONED {
                return;
            }
            picture.abandoned += 1;
        } else if is_current {
            if !picture.is_given_up {
                self.describe_pointer();
            }
            return;
        }
        self.begin_picture();
    }

    fn begin_picture(&mut self) {
        let cache = Arc::new(self.picture_cache());
        let spare = Arc::new(self.cache.for_job());
        let picture = &mut self.picture;
        picture.is_outdated = false;
        let job = Job {
            asked: self.state.clone(),
            work: Work::new(cache.clone()),
            spare: spare.clone(),
            _forerunners: std::mem::take(&mut picture.forerunners),
        };
        if let Some(stale) = picture.job.replace(job) {
            // What it has finished may serve the new one.
            picture.forerunners.push(stale.work.cache.clone());
            stale.abandon();
        }
        let (state, reference) = (self.state.clone(), picture.reference.clone());
        let card = picture.card.as_ref().filter(|_| reference.is_none());
        let planner = card.map(|card| card.planner.clone());
        let own = cache.clone();
        let make = move || {
            let planned = planner.and_then(|planner| plan(&state, cache, &planner));
            Ok(planned.unwrap_or_else(|| paint(&state, spare, reference.as_deref())))
        };
        self.tasks.run(make, move |app, shown| {
            let is_own = |job: &mut Job| Arc::ptr_eq(&job.work.cache, &own);
            let Some(Job { asked, .. }) = app.picture.job.take_if(is_own) else {
                app.picture.abandoned -= 1;
                return Ok(());
            };
            let failure = |error: Error| draw_nothing(asked.clone(), Some(error.to_string()));
            app.adopt(&asked, shown.unwrap_or_else(failure));
            Ok(())
        });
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
        self.picture.stopwatch.picture = Some(shown.took);
        self.picture.is_given_up = false;
        self.picture.shown = Some(shown);
    }
}
