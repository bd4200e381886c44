//! Even-odd fills.

use glam::Vec3;
use tiny_skia::{FillRule, PathBuilder, PixmapMut, Transform};

use super::super::drawing::Mark;
use super::{Band, blend};
use crate::scene::Colour;

/// Up to this size in device pixels, setting tiny-skia up costs more than the fill itself.
const SMALL: usize = 48;
/// Scan lines in each row of pixels, as in tiny-skia.
const SCANS: usize = 4;

impl Band<'_> {
    pub(super) fn fill<'a>(
        &mut self,
        rings: impl Iterator<Item = &'a [Vec3]> + Clone,
        mark: &Mark,
        colour: Colour,
    ) {
        if (mark.max - mark.min).max_element() < SMALL as f32 {
            self.fill_small(rings, mark, colour);
        } else {
            self.fill_large(rings, colour);
        }
    }

    fn fill_large<'a>(&mut self, rings: impl Iterator<Item = &'a [Vec3]>, colour: Colour) {
        let (top, rows) = (self.top as f32, self.bottom - self.top);
        let side = |point: Vec3| i8::from(point.y > top + rows as f32) - i8::from(point.y < top);
        let mut path = PathBuilder::new();
        for ring in rings {
            path.move_to(ring[0].x, ring[0].y - top);
            for (index, &point) in ring.iter().enumerate().skip(1) {
                // A detour that stays above or below the band changes nothing in it.
                let neighbours = [ring[index - 1], *ring.get(index + 1).unwrap_or(&ring[0])];
                if side(point) == 0 || neighbours.map(side) != [side(point); 2] {
                    path.line_to(point.x, point.y - top);
                }
            }
            path.close();
        }
        let mut paint = tiny_skia::Paint::default();
        paint.set_color_rgba8(colour.r, colour.g, colour.b, colour.a);
        let bytes = self.pixels.as_flattened_mut();
        let pixmap = PixmapMut::from_bytes(bytes, self.width as u32, rows as u32);
        if let (Some(mut pixmap), Some(path)) = (pixmap, path.finish()) {
            let unmoved = Transform::identity();
            pixmap.fill_path(&path, &paint, FillRule::EvenOdd, unmoved, None);
        }
    }

    fn fill_small<'a>(
        &mut self,
        rings: impl Iterator<Item = &'a [Vec3]>,
        mark: &Mark,
        colour: Colour,
    ) {
        let left = mark.min.x as usize;
        let columns = ((mark.max.x + 1.0) as usize).min(self.width);
        let columns = columns.saturating_sub(left);
        let scan_after = |y: f32| {
            ((y * SCANS as f32 + 0.5) as usize).clamp(self.top * SCANS, self.bottom * SCANS)
        };
        let mut crossings: Vec<(usize, f32)> = Vec::with_capacity(64);
        for ring in rings {
            let mut from = ring[ring.len() - 1];
            for &to in ring {
                let slope = (to.x - from.x) / (to.y - from.y);
                for scan in scan_after(from.y.min(to.y))..scan_after(from.y.max(to.y)) {
                    let x = from.x + ((scan as f32 + 0.5) / SCANS as f32 - from.y) * slope;
                    crossings.push((scan, (x - left as f32).clamp(0.0, columns as f32)));
                }
                from = to;
            }
        }
        crossings.sort_unstable_by_key(|&(scan, x)| (scan, x.abs().to_bits()));
        for row in crossings.chunk_by(|a, b| a.0 / SCANS == b.0 / SCANS) {
            // Each crossing changes the coverage of all that lies to its right.
            let mut changes = [0.0_f32; SMALL + 4];
            for (index, &(_, x)) in row.iter().enumerate() {
                let sign = if index % 2 == 0 { 1.0 } else { -1.0 };
                let (column, share) = (x as usize, x - (x as usize) as f32);
                changes[column] += sign * (1.0 - share);
                changes[column + 1] += sign * share;
            }
            let start = (row[0].0 / SCANS - self.top) * self.width + left.min(self.width);
            let mut coverage = 0.0;
            for (pixel, change) in self.pixels[start..][..columns].iter_mut().zip(changes) {
                coverage += change;
                blend(pixel, colour, (coverage * 255.0 / SCANS as f32 + 0.5) as u8);
            }
        }
    }
}
