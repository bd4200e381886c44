//! From a state to pixels, off the window's thread.

use std::time::{Duration, Instant};

use egui_macroquad::egui::{Color32, ColorImage};

use crate::scene::{Image, Quality, View};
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
    /// The pixels, until they have gone to the graphics card.
    pub fresh: Option<ColorImage>,
    pub took: Duration,
    /// How it differs from the reference.
    pub change: Option<String>,
    /// Whether it has fewer pixels than the screen.
    pub is_coarse: bool,
    pub is_draft: bool,
    /// The time of the rasteriser alone.
    pub painting: Duration,
    pub finished: Instant,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// With meshes at this share of the screen's resolution.
    Draft(f64),
    Full,
}

pub(super) fn colour_image(image: &Image) -> ColorImage {
    let colour = |&[r, g, b, _]: &[u8; 4]| Color32::from_rgb(r, g, b);
    ColorImage {
        size: [image.width(), image.height()],
        pixels: image.pixels.iter().map(colour).collect(),
    }
}

pub(super) fn draw(
    state: &State,
    cache: &Cache,
    reference: Option<&Reference>,
    effort: Effort,
) -> Shown {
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

/// What stands in for a picture that the rasteriser failed on.
pub(super) fn draw_nothing(state: State) -> Shown {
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
            exhibits: Default::default(),
            state,
            scene,
        },
    }
}
