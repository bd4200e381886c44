//! Keeping the picture up to date with the state, one task at a time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui_macroquad::egui::{Color32, ColorImage, TextureHandle};

use super::App;
use super::pace::Pace;
use crate::scene::{Image, Quality, View};
use crate::sketch::check::pixels;
use crate::sketch::{Cache, Shot, State};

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

/// A saved picture that the canvas shows the difference from.
pub(super) struct Reference {
    pub name: String,
    pub image: Image,
    pub state: State,
}

pub(super) struct Shown {
    pub shot: Shot,
    /// The view that the image was made for: a reference's, if there is one.
    pub view: View,
    /// The pixels, until they have gone to the graphics card.
    pub fresh: Option<ColorImage>,
    pub took: Duration,
    /// How it differs from the reference.
    pub change: Option<String>,
    /// Whether it has fewer pixels than the screen.
    pub is_coarse: bool,
    is_draft: bool,
    /// The time of the rasteriser alone.
    painting: Duration,
    finished: Instant,
}

struct Job {
    number: u64,
    asked: State,
    since: Instant,
    effort: Effort,
    cache: Arc<Cache>,
}

#[derive(Clone, Copy, PartialEq)]
enum Effort {
    /// With meshes at this share of the screen's resolution.
    Draft(f64),
    Full,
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

pub(super) fn colour_image(image: &Image) -> ColorImage {
    let colour = |&[r, g, b, _]: &[u8; 4]| Color32::from_rgb(r, g, b);
    ColorImage {
        size: [image.width(), image.height()],
        pixels: image.pixels.iter().map(colour).collect(),
    }
}

fn draw(state: &State, cache: &Cache, reference: Option<&Reference>, effort: Effort) -> Shown {
    let started = Instant::now();
    let shot = state.shoot(cache);
    let (mut view, mut change) = (shot.state.view(), None);
    let (quality, share) = match effort {
        Effort::Draft(share) if shot.scene.has_meshes() && reference.is_none() => {
            (Quality::Draft, share)
        }
        _ => (Quality::Full, 1.0),
    };
    let drawn = Instant::now();
    let image = match reference {
        None => {
            let coarse = view.with_density(view.density() * share);
            (shot.scene).paint(&coarse, quality, &|| !cache.is_abandoned())
        }
        Some(Reference { image, state, .. }) => {
            let aligned = State {
                camera: state.camera,
                size: state.size,
                density: state.density,
                ..shot.state.clone()
            };
            let new = aligned.shoot(cache).image();
            (view, change) = (state.view(), pixels::change(image, &new));
            pixels::difference(image, &new)
        }
    };
    Shown {
        is_draft: quality == Quality::Draft,
        is_coarse: share < 1.0,
        painting: drawn.elapsed(),
        finished: Instant::now(),
        fresh: Some(colour_image(&image)),
        took: started.elapsed(),
        shot,
        view,
        change,
    }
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
                    job.since.elapsed() > LONG
                        && !job.asked.settings.computes_as(&self.state.settings)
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

/// What stands in for a picture that the rasteriser failed on.
fn draw_nothing(state: State) -> Shown {
    let scene = crate::scene::Scene::new();
    Shown {
        view: state.view(),
        fresh: Some(colour_image(&scene.to_image(&state.view()))),
        took: Duration::ZERO,
        change: None,
        is_draft: false,
        is_coarse: false,
        painting: Duration::ZERO,
        finished: Instant::now(),
        shot: Shot {
            scrub: crate::sketch::Scrub::new("distance", 0.0..=0.0),
            error: None,
            idle_sections: Vec::new(),
            state,
            scene,
        },
    }
}
