//! Keeping the picture up to date with the state, one task at a time.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui_macroquad::egui::{self, TextureHandle, TextureId, TextureOptions};

use super::frame_timer::FrameTimer;
use super::gpu::Gpu;
use super::jobs::{Task, is_slow};
use super::notices::Notices;
use super::painting::{Fresh, Painted, Reference, paint, paint_difference, paint_nothing};
use super::session::{Session, same_subject};
use crate::platform::{IS_BROWSER, Instant, Stamp, locked};
use crate::sketch::{Job, Shot, State};

/// A picture that is done within this time is worth holding a frame for.
const QUICK: Duration = Duration::from_millis(14);

/// A scrub that stays this long has come to rest, and what its draft left out is made.
const REST: Duration = Duration::from_millis(60);

/// Work that has run this long is given up when a parameter changes.
const LONG: Duration = Duration::from_secs(1);

/// A job stops only between stages or where it tells its progress. This many may linger at once.
const MAX_LINGERING: usize = 3;

struct Pending {
    asked: State,
    task: Task<(Shot, Painted)>,
    /// Whether it only completes the draft that is on show.
    is_completion: bool,
    _forerunners: Vec<Arc<Job>>,
}

#[derive(Default)]
pub(super) struct Picture {
    pub painted: Option<Painted>,
    /// Keeps the stages that the picture on show was made from, and knows their files.
    job: Option<Arc<Job>>,
    pub reference: Option<Arc<Reference>>,
    pub timer: FrameTimer,
    /// `None` if the rasteriser has to draw everything.
    gpu: Option<Gpu>,
    rasterised: Option<TextureHandle>,
    pending: Option<Pending>,
    lingering: Vec<Task<(Shot, Painted)>>,
    /// Whether it must be made again, though the state is the same.
    pub is_outdated: bool,
    /// Whether what is on show is only a blank for a first picture that was given up.
    pub is_given_up: bool,
}

/// Whether work for one state of a subject is of use for the other. A program may hang at one
/// distance and answer at the next.
fn asks_alike(a: &State, b: &State) -> bool {
    a.settings.computes_as(&b.settings)
        && a.guest == b.guest
        && (a.guest.is_none() || a.distance == b.distance)
}

impl Picture {
    /// Must be called on the window's thread.
    pub fn new(notices: &mut Notices) -> Self {
        let mut picture = Self::default();
        if std::env::var_os("SKELBOOK_GPU").is_none_or(|wanted| wanted != "0") {
            match Gpu::new() {
                Ok(gpu) => picture.gpu = Some(gpu),
                Err(reason) => picture.do_without_gpu(&reason, notices),
            }
        }
        picture
    }

    fn do_without_gpu(&mut self, reason: &str, notices: &mut Notices) {
        self.gpu = None;
        self.is_outdated = true;
        notices.lasting(format!(
            "The graphics card cannot be used: {reason}.\nThe processor draws instead, so large scenes will be slow."
        ));
    }

    /// The job that is making the next picture.
    pub fn work(&self) -> Option<&Arc<Job>> {
        Some(&self.pending.as_ref()?.task.job)
    }

    pub fn is_long(&self) -> bool {
        self.work().is_some_and(|job| job.started.elapsed() > LONG)
    }

    /// The files that this picture and the next depend on.
    pub fn files(&self) -> BTreeMap<PathBuf, Stamp> {
        let jobs = self.job.iter().chain(self.work());
        jobs.flat_map(|job| locked(&job.files).clone()).collect()
    }

    /// The texture that holds the picture on show by the time that egui draws.
    pub fn texture(&mut self, context: &egui::Context) -> Option<TextureId> {
        let painted = self.painted.as_mut()?;
        if painted.is_drawn_by_gpu {
            return self.gpu.as_ref().map(Gpu::texture);
        }
        if let Some(Fresh::Pixels(image)) = painted.fresh.take() {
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

    pub fn compare_with(&mut self, reference: Option<Reference>) {
        self.reference = reference.map(Arc::new);
        self.is_outdated = true;
    }

    /// Has the card draw a new picture, and egui the frame.
    pub fn finish_frame(&mut self, notices: &mut Notices) {
        let handed_over = Instant::now();
        let painted = self.painted.as_mut().filter(|it| it.is_drawn_by_gpu);
        let maker = painted.as_ref().map_or("rasteriser", |_| "card");
        if let Some((painted, gpu)) = painted.zip(self.gpu.as_mut())
            && let Some(Fresh::Plan(plan)) = painted.fresh.take()
        {
            match gpu.draw(&plan) {
                Ok(()) if self.timer.is_on => gpu.finish(),
                Ok(()) => {}
                Err(reason) => {
                    self.do_without_gpu(&reason, notices);
                    // This frame would show the card's texture, which is gone.
                    return egui_macroquad::cfg(egui::Context::request_repaint);
                }
            }
        }
        egui_macroquad::draw();
        self.timer.report(maker, handed_over);
    }

    /// Stops work on the picture, and goes back to the one on show.
    pub fn give_up(&mut self, session: &mut Session) {
        self.cancel_pending();
        // A difference must not stay on show once the comparison has ended.
        self.is_outdated = self.reference.take().is_some();
        // Commands that wait for the picture would only ask for it again.
        session.commands.clear();
        // So would a draft.
        self.job.take_if(|job| job.has_deferred());
        match session.shown.as_ref().filter(|_| !self.is_given_up) {
            Some(shot) => {
                session.change_to(shot.state.clone());
                session.notices.info("Given up. Ctrl+Z starts it again.");
            }
            None => {
                self.show(session, paint_nothing(session.state.clone(), None));
                self.is_given_up = true;
            }
        }
    }

    fn cancel_pending(&mut self) {
        if let Some(Pending { task, .. }) = self.pending.take() {
            task.job.cancel();
            self.lingering.push(task);
        }
    }

    /// Starts on the picture if it is out of date. `is_moving` says that the state will change again.
    pub fn update(&mut self, session: &mut Session, is_moving: bool) {
        let state = &session.state;
        if (self.reference.as_ref()).is_some_and(|old| old.state.entry != state.entry) {
            self.compare_with(None);
        }
        session.jobs.are_for_gpu = self.gpu.is_some() && self.reference.is_none();
        self.lingering.retain(|task| task.poll().is_none());
        let is_blank = |shot: &Shot| self.is_given_up && shot.state.seen_as(state) == *state;
        let is_wanted = match &self.pending {
            None => {
                let is_current = session.is_shown() || session.shot().is_some_and(is_blank);
                self.is_outdated || self.is_draft() || !is_current
            }
            Some(Pending {
                is_completion: true,
                asked,
                ..
            }) => asked != state && self.lingering.len() < MAX_LINGERING,
            Some(_) if is_moving || self.lingering.len() >= MAX_LINGERING => false,
            Some(Pending { asked, .. }) if same_subject(asked, state) => {
                self.is_long() && (self.is_outdated || !asks_alike(asked, state))
            }
            // Going to another sketch or file should not wait for a long build that is not wanted.
            Some(Pending { task, .. }) => is_slow(&task.job),
        };
        if is_wanted {
            self.begin(session);
        }
    }

    fn is_draft(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.has_deferred())
    }

    fn begin(&mut self, session: &mut Session) {
        let mut forerunners = std::mem::take(&mut session.jobs.forerunners);
        // What a stale job has finished may serve the new one.
        forerunners.extend(self.work().cloned());
        self.cancel_pending();
        let is_completion = self.is_draft() && session.is_shown() && !self.is_outdated;
        let is_scrubbed = |shot: &Shot| shot.state.distance != session.state.distance;
        // With one thread, completing a draft would only hold up the next.
        let is_draft = session.shot().is_some_and(is_scrubbed) && !IS_BROWSER;
        self.is_outdated = false;
        let (state, reference) = (session.state.clone(), self.reference.clone());
        let planner = self.gpu.as_ref().map(|gpu| gpu.planner.clone());
        let task = session.jobs.start(move |job| {
            while is_completion && job.started.elapsed() < REST {
                std::thread::sleep(REST / 12);
                job.stop_if_cancelled();
            }
            job.is_draft.store(is_draft && reference.is_none(), Relaxed);
            Ok(match reference {
                Some(reference) => paint_difference(&state, job, &reference),
                None => paint(&state, job, planner.as_deref()),
            })
        });
        self.pending = Some(Pending {
            asked: session.state.clone(),
            task,
            is_completion,
            _forerunners: forerunners,
        });
    }

    /// Takes the next picture if it is done, and says whether it was. With `is_patient`, one that is
    /// quick to make is waited for, so that it shows in the very frame that asked for it.
    pub fn receive(&mut self, session: &mut Session, is_patient: bool) -> bool {
        let Some(Pending {
            task,
            is_completion,
            ..
        }) = &self.pending
        else {
            return false;
        };
        let is_quick = !is_completion && self.painted.as_ref().is_some_and(|it| it.took < QUICK);
        let patience = match is_patient && is_quick {
            true => QUICK.saturating_sub(task.job.started.elapsed()),
            false => Duration::ZERO,
        };
        let since = Instant::now();
        let made = task.wait(patience);
        self.timer.waited += since.elapsed();
        let Some(made) = made else { return false };
        let Pending {
            asked,
            task,
            is_completion,
            ..
        } = self.pending.take().expect("it was waited for");
        let mut made =
            made.unwrap_or_else(|error| paint_nothing(asked.clone(), Some(error.to_string())));
        // The next step will be a draft again, and as quick as the last.
        if let Some(draft) = self.painted.as_ref().filter(|_| is_completion) {
            made.1.took = draft.took;
        }
        adopt_choices(session, &asked, &made.0.state);
        self.is_outdated |= task.job.is_provisional.load(Relaxed);
        self.job = Some(task.job.clone());
        self.show(session, made);
        if is_completion {
            self.timer.picture = None;
        }
        true
    }

    fn show(&mut self, session: &mut Session, (shot, painted): (Shot, Painted)) {
        self.timer.picture = Some(painted.took);
        self.is_given_up = false;
        self.painted = Some(painted);
        session.shown = Some(shot);
    }
}

/// Takes over what the sketch has `settled` that was left open when it was `asked`.
fn adopt_choices(session: &mut Session, asked: &State, settled: &State) {
    let state = &mut session.state;
    if !same_subject(asked, state) {
        return;
    }
    state.figure.clone_from(&settled.figure);
    if state.distance == asked.distance {
        state.distance = settled.distance;
    }
    if state.camera == asked.camera && state.size == asked.size && asked.camera != settled.camera {
        state.camera = settled.camera;
        session.is_fitted = true;
    }
}
