//! Smooth lines with round ends, from each pixel's distance to the segment.
//!
//! A general stroker would outline every segment and fill that, which is far too slow for a city's
//! streets, and knows nothing of depth.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec3};

use super::{Band, blend};
use crate::scene::Colour;

/// A line stays visible on a surface this steep to the eye (as a tangent) that it lies in.
const STEEPEST_SURFACE: f32 = 3.0;

/// How a pixel's area is spread along the normal of a line: flat in the middle, sloping off towards
/// two corners. Integrating it gives a line the same weight at every angle and position.
struct Profile {
    flat: f32,
    reach: f32,
    height: f32,
    fall: f32,
}

impl Profile {
    fn across(direction: Vec2) -> Self {
        let long = direction.abs().max_element();
        // A dot has no direction.
        let (long, short) = match long > 0.5 {
            true => (long, direction.abs().min_element().max(1e-3)),
            false => (1.0, 1e-3),
        };
        Self {
            flat: (long - short) / 2.0,
            reach: (long + short) / 2.0,
            height: 1.0 / long,
            fall: 0.5 / (long * short),
        }
    }

    /// The signed share of the pixel between its centre and `distance`.
    fn up_to(&self, distance: f32) -> f32 {
        let span = distance.abs().min(self.reach);
        let sloping = (span - self.flat).max(0.0);
        (span * self.height - sloping * sloping * self.fall).copysign(distance)
    }
}

impl Band<'_> {
    pub(super) fn stroke<'a>(
        &mut self,
        paths: impl Iterator<Item = &'a [Vec3]>,
        colour: Colour,
        width: f32,
    ) {
        let half_width = width.max(1.0) / 2.0;
        let reach = half_width + FRAC_1_SQRT_2;
        let (top, bottom) = (self.top as f32 - reach, self.bottom as f32 + reach);
        for ends in paths.flat_map(|path| path.windows(2)) {
            let (from, to) = (ends[0], ends[1]);
            if (from.y > top || to.y > top) && (from.y < bottom || to.y < bottom) {
                self.cover(from, to, half_width);
            }
        }
        // Blending once, after all segments, keeps the joints of a translucent line even.
        let colour = colour.alpha(f64::from(colour.a) / 255.0 * f64::from(width.min(1.0)));
        for index in self.covered.drain(..) {
            let coverage = std::mem::take(&mut self.coverage[index as usize]);
            blend(&mut self.pixels[index as usize], colour, coverage);
        }
    }

    fn cover(&mut self, from: Vec3, to: Vec3, half_width: f32) {
        // Whole coordinates are pixel centres from here on.
        let start = from.truncate() - 0.5;
        let run = (to - from).truncate();
        let inverse_square = 1.0 / run.length_squared().max(1e-12);
        let profile = Profile::across(run * inverse_square.sqrt());
        let reach = half_width + profile.reach;
        let (min, max) = (
            start.min(start + run) - reach,
            start.max(start + run) + reach,
        );
        let is_long = run.y.abs() > 1.0 && run.x.abs() > 2.0;
        let (slope, half_row) = match is_long {
            true => (run.x / run.y, reach * run.length() / run.y.abs()),
            false => (0.0, f32::INFINITY),
        };
        let lift = 1.0 + STEEPEST_SURFACE * (reach + 0.5) * self.nearness_step;
        let after = |at: f32| (at + 1.0) as usize;
        for y in after(min.y).max(self.top)..after(max.y).min(self.bottom) {
            let middle = start.x + (y as f32 - start.y) * slope;
            let left = after(min.x.max(middle - half_row));
            let right = after(max.x.min(middle + half_row)).min(self.width);
            let row = (y - self.top) * self.width;
            for x in left..right {
                let offset = Vec2::new(x as f32, y as f32) - start;
                let along = (offset.dot(run) * inverse_square).clamp(0.0, 1.0);
                let distance = (offset - run * along).length();
                let inside =
                    profile.up_to(half_width - distance) + profile.up_to(half_width + distance);
                let coverage = (inside * 255.0 + 0.5) as u8;
                let index = row + x;
                let before = self.coverage[index];
                let hidden = |&solid: &f32| solid > (from.z + (to.z - from.z) * along) * lift;
                if coverage > before && !self.nearness.get(index).is_some_and(hidden) {
                    if before == 0 {
                        self.covered.push(index as u32);
                    }
                    self.coverage[index] = coverage;
                }
            }
        }
    }
}
