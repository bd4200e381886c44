//! The CPU back end. The picture is cut into bands, which are painted in parallel.

mod edges;
mod fill;
mod solid;
mod stroke;
mod surface;
mod text;

use super::drawing::{Drawing, Paint};
use super::labels::{self, Text};
use super::list::Item;
use super::{Colour, Image, Scene, View};
use crate::parallel;
use solid::Solids;
use stroke::Coverage;
pub(super) use {stroke::line_lift, text::Stamp};

/// Rows in a band. Fixed, so that the pixels do not depend on the number of threads.
const BAND_ROWS: usize = 64;

/// Items that one task projects.
const ITEMS_PER_TASK: usize = 2048;

/// Detail finer than this many device pixels is dropped.
pub(super) const GRAIN: f32 = 0.4;

/// Samples along each side of a pixel, which smooth the edges of meshes.
const SAMPLES: usize = 2;

/// Some rows of the picture, with scratch space for painting them.
struct Band<'a> {
    pixels: &'a mut [[u8; 4]],
    width: usize,
    top: usize,
    bottom: usize,
    coverage: Coverage,
    /// The nearness of the meshes, laid out like the coverage; empty if nothing can hide a line.
    nearness: Vec<glam::Vec4>,
    /// See [`line_lift`].
    lift: f32,
}

impl Scene {
    /// Paints the scene.
    pub fn to_image(&self, view: &View) -> Image {
        let texts = labels::place(self, view);
        paint_items(self, &self.items, &texts, view, SAMPLES)
    }

    /// Whether it has a sun, and so a ground that is not meant to be seen from below.
    pub(crate) fn is_outdoors(&self) -> bool {
        self.sunlight.is_some()
    }
}

pub(super) fn paint_items(
    scene: &Scene,
    items: &[Item],
    texts: &[Text],
    view: &View,
    samples: usize,
) -> Image {
    let [width, height] = view.device_size();
    let project = |items| Drawing::new(scene, items, view, GRAIN);
    let drawings = parallel::map(items.chunks(ITEMS_PER_TASK), project);
    let solids = Solids::new(scene, view, samples);
    let stamps = parallel::map(texts, Stamp::new);

    let mut image = Image::blank(width, height);
    let bands = image.pixels.chunks_mut(BAND_ROWS * width);
    parallel::map(bands.enumerate(), |(index, pixels)| {
        pixels.fill(scene.background().opaque_pixel());
        let mut band = Band {
            width,
            top: index * BAND_ROWS,
            bottom: index * BAND_ROWS + pixels.len() / width,
            coverage: Coverage::new(width),
            nearness: Vec::new(),
            lift: line_lift(view),
            pixels,
        };
        for drawing in &drawings {
            band.draw(drawing, &solids);
        }
        for stamp in &stamps {
            band.stamp(stamp, scene.background());
        }
    });
    image
}

impl Band<'_> {
    fn draw(&mut self, drawing: &Drawing, solids: &Solids) {
        for mark in &drawing.marks {
            if mark.max.y < self.top as f32 || mark.min.y > self.bottom as f32 {
                continue;
            }
            match mark.paint {
                Paint::Stroke(colour, width) => self.stroke(drawing.paths(mark), colour, width),
                Paint::Fill(colour) => self.fill(drawing.paths(mark), mark, colour),
                Paint::Meshes => solids.paint(self),
            }
        }
    }
}

/// Lays `colour` over a pixel that it covers by `coverage` of 255.
fn blend(pixel: &mut [u8; 4], colour: Colour, coverage: u8) {
    const WHOLE: u32 = 255 * 255;
    let share = u32::from(colour.a) * u32::from(coverage);
    for (channel, new) in pixel.iter_mut().zip([colour.r, colour.g, colour.b]) {
        let mixed = u32::from(new) * share + u32::from(*channel) * (WHOLE - share);
        *channel = ((mixed + WHOLE / 2) / WHOLE) as u8;
    }
}
