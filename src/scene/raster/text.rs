//! Text, with a halo of the background that keeps it readable over lines.

use ab_glyph::Font;

use super::super::labels::{FACE, Text};
use super::{Band, blend};
use crate::scene::Colour;
use crate::scene::gpu::TextPatch;

const HALO_OPACITY: f64 = 0.8;

/// The coverage of one line of text and of its halo.
pub(crate) struct Stamp {
    left: i32,
    top: i32,
    width: usize,
    ink: Vec<u8>,
    halo: Vec<u8>,
    colour: Colour,
}

impl Stamp {
    pub fn new(text: &Text) -> Self {
        let spread = (text.size / 8.0).round().max(1.0) as usize;
        let outlines: Vec<_> = (text.glyphs())
            .filter_map(|glyph| FACE.outline_glyph(glyph))
            .collect();
        let (mut min, mut max) = (text.baseline, text.baseline);
        for bounds in outlines.iter().map(|outline| outline.px_bounds()) {
            min = min.min([bounds.min.x, bounds.min.y].into());
            max = max.max([bounds.max.x, bounds.max.y].into());
        }
        let (min, max) = (min - spread as f32, max + spread as f32);
        let [low, high] = text.plate.unwrap_or([min, max]);
        let (min, max) = (min.min(low), max.max(high));
        let (width, height) = ((max.x - min.x) as usize, (max.y - min.y) as usize);

        let mut ink = vec![0_u8; width * height];
        for outline in &outlines {
            let corner = outline.px_bounds().min;
            let start = (corner.y - min.y) as usize * width + (corner.x - min.x) as usize;
            outline.draw(|x, y, coverage| {
                let cell = &mut ink[start + y as usize * width + x as usize];
                // Thin light strokes on a dark ground look starved if blended linearly in sRGB.
                let coverage = coverage.min(1.0);
                *cell = cell.saturating_add((coverage * (1.5 - 0.5 * coverage) * 255.0) as u8);
            });
        }
        let mut halo = dilated(&dilated(&ink, 1, spread), width, spread);
        if text.plate.is_some() {
            let rows = halo.chunks_mut(width).take((high.y - min.y) as usize);
            rows.skip((low.y - min.y) as usize)
                .for_each(|row| row.fill(u8::MAX));
        }
        Self {
            left: min.x as i32,
            top: min.y as i32,
            width,
            ink,
            halo,
            colour: text.colour,
        }
    }

    pub fn lettering(&self, background: Colour) -> TextPatch {
        let halo_colour = background.alpha(HALO_OPACITY);
        let pixel = |(&ink, &halo): (&u8, &u8)| {
            let mut pixel = [0; 4];
            let mut clearness = 1.0;
            for (colour, coverage) in [(halo_colour, halo), (self.colour, ink)] {
                blend(&mut pixel, colour, coverage);
                clearness *= 1.0 - f32::from(colour.a) * f32::from(coverage) / (255.0 * 255.0);
            }
            pixel[3] = (255.5 - 255.0 * clearness) as u8;
            pixel
        };
        TextPatch {
            corner: [self.left, self.top],
            size: [self.width, self.ink.len() / self.width],
            pixels: self.ink.iter().zip(&self.halo).map(pixel).collect(),
        }
    }
}

/// Spreads each value `spread` strides both ways. The blank border keeps rows from mixing.
fn dilated(values: &[u8], stride: usize, spread: usize) -> Vec<u8> {
    let mut grown = values.to_vec();
    for shift in (1..=spread).map(|step| step * stride) {
        for (cell, &other) in grown[shift..].iter_mut().zip(values) {
            *cell = other.max(*cell);
        }
        for (cell, &other) in grown.iter_mut().zip(&values[shift..]) {
            *cell = other.max(*cell);
        }
    }
    grown
}

impl Band<'_> {
    pub(super) fn stamp(&mut self, stamp: &Stamp, background: Colour) {
        let halo_colour = background.alpha(HALO_OPACITY);
        let rows = (stamp.ink.chunks(stamp.width)).zip(stamp.halo.chunks(stamp.width));
        for (y, (ink, halo)) in (stamp.top..).zip(rows) {
            if !(self.top as i32..self.bottom as i32).contains(&y) {
                continue;
            }
            let row = &mut self.pixels[(y as usize - self.top) * self.width..][..self.width];
            for (x, (&ink, &halo)) in (stamp.left..).zip(ink.iter().zip(halo)) {
                if let Some(pixel) = usize::try_from(x).ok().and_then(|x| row.get_mut(x)) {
                    blend(pixel, halo_colour, halo);
                    blend(pixel, stamp.colour, ink);
                }
            }
        }
    }
}
