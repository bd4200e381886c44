//! From a state to pixels, or to a plan for the graphics card, off the window's thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Color32, ColorImage};

use crate::scene::card::{Plan, Planner};
use crate::scene::{Image, View};
use crate::sketch::check::pixels;
use crate::sketch::{Cache, Shot, State};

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
    /// The picture, until it has gone to the graphics card.
    pub fresh: Option<Fresh>,
    pub is_drawn_by_card: bool,
    pub took: Duration,
    /// How it differs from the reference.
    pub change: Option<String>,
    /// Keeps the stages that it was made from, and knows their files.
    pub job: Arc<Cache>,
}

pub(super) enum Fresh {
    Pixels(ColorImage),
    Plan(Box<Plan>),
}

pub(super) fn colour_image(image: &Image) -> ColorImage {
    let colour = |&[r, g, b, _]: &[u8; 4]| Color32::from_rgb(r, g, b);
    ColorImage {
        size: [image.width(), image.height()],
        pixels: image.pixels.iter().map(colour).collect(),
    }
}

impl Shown {
    fn new(shot: Shot, fresh: Fresh, job: Arc<Cache>, started: Instant) -> Self {
        Self {
            view: shot.state.view(),
            is_drawn_by_card: matches!(fresh, Fresh::Plan(_)),
            fresh: Some(fresh),
            took: started.elapsed(),
            change: None,
            shot,
            job,
        }
    }

    fn rasterised(shot: Shot, job: Arc<Cache>, started: Instant) -> Self {
        let pixels = Fresh::Pixels(colour_image(&shot.image()));
        Self::new(shot, pixels, job, started)
    }
}

/// Draws with the rasteriser. `job` must not be one for the card.
pub(super) fn paint(state: &State, job: Arc<Cache>, reference: Option<&Reference>) -> Shown {
    let started = Instant::now();
    let shot = state.shoot(&job);
    let Some(Reference { image, state, .. }) = reference else {
        return Shown::rasterised(shot, job, started);
    };
    let aligned = State {
        camera: state.camera,
        size: state.size,
        density: state.density,
        ..shot.state.clone()
    };
    let new = aligned.shoot(&job).image();
    let difference = Fresh::Pixels(colour_image(&pixels::difference(image, &new)));
    Shown {
        view: state.view(),
        change: pixels::change(image, &new),
        ..Shown::new(shot, difference, job, started)
    }
}

/// Leaves a heavy picture to the card. `None` if only the rasteriser is exact enough for it.
pub(super) fn plan(state: &State, job: Arc<Cache>, planner: &Planner) -> Option<Shown> {
    let started = Instant::now();
    let shot = state.shoot(&job);
    if !shot.scene.is_heavy() {
        return Some(Shown::rasterised(shot, job, started));
    }
    let plan = planner.plan(&shot.scene, &shot.state.view())?;
    Some(Shown::new(shot, Fresh::Plan(plan.into()), job, started))
}

/// What stands in for a picture that could not be made.
pub(super) fn draw_nothing(state: State, error: Option<String>) -> Shown {
    let shot = Shot {
        scrub: crate::sketch::Scrub::new("distance", 0.0..=0.0),
        scene: crate::scene::Scene::new(),
        idle_sections: Vec::new(),
        exhibits: Default::default(),
        error,
        state,
    };
    Shown::rasterised(shot, Arc::default(), Instant::now())
}
