//! Smooth lines with round ends, from each pixel's distance to the segment, four pixels at a time.
//!
//! A general stroker would outline every segment and fill that, which is too slow for a city's
//! streets, and knows nothing of depth.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec3, Vec4};

use super::super::view::EYE_SPANS;
use super::{BAND_ROWS, Band, blend};
use crate::scene::{Colour, View};

/// A line stays visible on a surface this steep to the eye (as a tangent) that it lies in.
const STEEPEST_SURFACE: f32 = 3.0;

/// The share by which a line is brought nearer for each device pixel that it reaches to the side,
/// so that the surface it lies in does not hide it.
pub(crate) fn line_lift(view: &View) -> f32 {
    STEEPEST_SURFACE / (EYE_SPANS as f32 * view.device_size()[1] as f32)
}

/// How much of each pixel of a band the current stroke covers; zero between strokes.
pub(super) struct Coverage {
    /// Each row is `stride` groups of four pixels.
    groups: Vec<Vec4>,
    stride: usize,
    /// For each row, a bit for each run of `1 << run_shift` groups that has been written to.
    touched: [u64; BAND_ROWS],
    run_shift: u32,
}

impl Coverage {
    pub fn new(width: usize) -> Self {
        let stride = width.div_ceil(4);
        Self {
            groups: Vec::new(),
            stride,
            touched: [0; BAND_ROWS],
            run_shift: stride.div_ceil(64).next_power_of_two().ilog2(),
        }
    }
}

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

    /// The signed share of a pixel between its centre and `distance`.
    #[inline]
    fn up_to(&self, distance: Vec4) -> Vec4 {
        let span = distance.abs().min(Vec4::splat(self.reach));
        let sloping = (span - self.flat).max(Vec4::ZERO);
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
        (self.coverage.groups).resize(self.coverage.stride * BAND_ROWS, Vec4::ZERO);
        let half_width = width.max(1.0) / 2.0;
        let reach = half_width + FRAC_1_SQRT_2;
        let (top, bottom) = (self.top as f32 - reach, self.bottom as f32 + reach);
        for path in paths {
            for ends in path.windows(2) {
                let (from, to) = (ends[0], ends[1]);
                if (from.y > top || to.y > top) && (from.y < bottom || to.y < bottom) {
                    self.cover(from, to, half_width);
                }
            }
        }
        // Blending once, after all segments, keeps the joints of a translucent line even.
        self.blend_coverage(colour, width.min(1.0));
    }

    fn cover(&mut self, from: Vec3, to: Vec3, half_width: f32) {
        // Whole coordinates are pixel centres from here on.
        let start = from.truncate() - 0.5;
        let run = (to - from).truncate();
        let inverse_square = 1.0 / run.length_squared().max(1e-12);
        let profile = Profile::across(run * inverse_square.sqrt());
        let reach = half_width + profile.reach;
        let min = start.min(start + run) - reach;
        let max = start.max(start + run) + reach;
        let (slope, half_row) = match run.y.abs() > 1.0 && run.x.abs() > 4.0 {
            true => (run.x / run.y, reach * run.length() / run.y.abs()),
            false => (0.0, f32::INFINITY),
        };
        let lift = 1.0 + (reach + 0.5) * self.lift;
        let after = |at: f32| (at + 1.0) as u32 as usize;
        let coverage = &mut self.coverage;
        for y in after(min.y).max(self.top)..after(max.y).min(self.bottom) {
            let (row, down) = (y - self.top, y as f32 - start.y);
            let middle = start.x + down * slope;
            let first = after(min.x.max(middle - half_row)) / 4;
            let end = after(max.x.min(middle + half_row))
                .div_ceil(4)
                .min(coverage.stride);
            for group in first..end {
                let across = Vec4::new(0.0, 1.0, 2.0, 3.0) + ((group * 4) as f32 - start.x);
                let along = (across * run.x + down * run.y) * inverse_square;
                let along = along.max(Vec4::ZERO).min(Vec4::ONE);
                let (x, y) = (across - along * run.x, down - along * run.y);
                let distance = (x * x + y * y).map(f32::sqrt);
                let mut share =
                    profile.up_to(half_width - distance) + profile.up_to(half_width + distance);
                let index = row * coverage.stride + group;
                if let Some(&solid) = self.nearness.get(index) {
                    let line = (from.z + along * (to.z - from.z)) * lift;
                    share = Vec4::select(solid.cmpgt(line), Vec4::ZERO, share);
                }
                coverage.groups[index] = coverage.groups[index].max(share);
                coverage.touched[row] |= 1 << (group >> coverage.run_shift);
            }
        }
    }

    fn blend_coverage(&mut self, colour: Colour, weight: f32) {
        let (stride, run_shift) = (self.coverage.stride, self.coverage.run_shift);
        let groups = &mut self.coverage.groups;
        for (row, runs) in self.coverage.touched.iter_mut().enumerate() {
            while *runs != 0 {
                let pixels = &mut self.pixels[row * self.width..][..self.width];
                let run = runs.trailing_zeros() as usize;
                *runs &= *runs - 1;
                for group in run << run_shift..((run + 1) << run_shift).min(stride) {
                    let shares = std::mem::take(&mut groups[row * stride + group]);
                    let levels = shares * (weight * 255.0) + 0.5;
                    if levels.cmpge(Vec4::ONE).any() {
                        for (pixel, level) in pixels[group * 4..].iter_mut().zip(levels.to_array())
                        {
                            blend(pixel, colour, level as u8);
                        }
                    }
                }
            }
        }
    }
}
