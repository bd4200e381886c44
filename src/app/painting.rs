//! From a state to pixels, or to a plan for the graphics card, off the window's thread.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui_macroquad::egui::{Color32, ColorImage};

use crate::scene::gpu::{Plan, Planner};
use crate::scene::{Image, Scene, View};
use crate::sketch::check::pixels;
use crate::sketch::{Job, Scrub, Shot, State};

/// A saved picture that the canvas shows the difference from.
pub(super) struct Reference {
    pub name: String,
    pub image: Image,
    pub state: State,
}

pub(super) struct Painted {
    /// The view that it was made for: a reference's, if there is one.
    pub view: View,
    /// The picture, until it has gone to the graphics card.
    pub fresh: Option<Fresh>,
    pub is_drawn_by_gpu: bool,
    pub took: Duration,
    /// How it differs from the reference.
    pub change: Option<String>,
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

fn painted(shot: Shot, fresh: Fresh, took: Duration) -> (Shot, Painted) {
    let painted = Painted {
        view: shot.state.view(),
        is_drawn_by_gpu: matches!(fresh, Fresh::Plan(_)),
        fresh: Some(fresh),
        took,
        change: None,
    };
    (shot, painted)
}

/// Leaves a heavy picture to the card, if there is a `planner` and the card is exact enough for it.
pub(super) fn paint(state: &State, job: &Job, planner: Option<&Planner>) -> (Shot, Painted) {
    job.is_for_gpu.store(planner.is_some(), Relaxed);
    let shot = state.shoot_in(job);
    let fresh = match planner.filter(|_| shot.scene.is_heavy()) {
        Some(planner) => match planner.plan(&shot.scene, &shot.state.view()) {
            Some(plan) => Fresh::Plan(plan.into()),
            None => return paint(state, job, None),
        },
        None => Fresh::Pixels(colour_image(&shot.image())),
    };
    painted(shot, fresh, job.started.elapsed())
}

pub(super) fn paint_difference(state: &State, job: &Job, reference: &Reference) -> (Shot, Painted) {
    let shot = state.shoot_in(job);
    let aligned = shot.state.seen_as(&reference.state);
    let new = aligned.shoot_in(job).image();
    let difference = Fresh::Pixels(colour_image(&pixels::difference(&reference.image, &new)));
    let (shot, mut painted) = painted(shot, difference, job.started.elapsed());
    painted.view = reference.state.view();
    painted.change = pixels::change(&reference.image, &new);
    (shot, painted)
}

/// What stands in for a picture that could not be made.
pub(super) fn paint_nothing(state: State, error: Option<String>) -> (Shot, Painted) {
    let shot = Shot {
        scrub: Scrub::new("distance", 0.0..=0.0),
        scene: Scene::new(),
        idle_sections: Vec::new(),
        error,
        state,
    };
    let blank = Fresh::Pixels(colour_image(&shot.image()));
    painted(shot, blank, Duration::ZERO)
}
