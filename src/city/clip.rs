//! Cuts rings down to a convex window (Sutherland and Hodgman, 1974). A ring that leaves the window
//! and comes back stays one ring, with edges that run to and fro along the window's side.

use glam::DVec2;

use crate::geometry::{Bounds, Polygon, Ring};

/// Clips rings, and keeps its lists from one to the next.
#[derive(Default)]
pub(super) struct Clipper {
    kept: Vec<DVec2>,
    spare: Vec<DVec2>,
}

impl Clipper {
    /// What lies of `ring` within `window`, which is anticlockwise.
    pub fn clip(&mut self, ring: impl IntoIterator<Item = DVec2>, window: &[DVec2]) -> &[DVec2] {
        self.kept.clear();
        self.kept.extend(ring);
        for (index, &start) in window.iter().enumerate() {
            let end = *window.get(index + 1).unwrap_or(&window[0]);
            let Some(mut from) = self.kept.last().copied() else {
                break;
            };
            let depth = |point: DVec2| (end - start).perp_dot(point - start);
            let mut before = depth(from);
            self.spare.clear();
            for &to in &self.kept {
                let here = depth(to);
                if before * here < 0.0 {
                    self.spare
                        .push(from + (to - from) * (before / (before - here)));
                }
                if here >= 0.0 {
                    self.spare.push(to);
                }
                (from, before) = (to, here);
            }
            std::mem::swap(&mut self.kept, &mut self.spare);
        }
        &self.kept
    }
}

/// What lies of `polygon` within `window`, to be filled even-odd. It may have no rings.
pub(super) fn cropped(polygon: &Polygon, window: Bounds) -> Polygon {
    let mut clipper = Clipper::default();
    let crop = |ring: &Ring| {
        let kept = clipper.clip(ring.points(), &window.corners());
        (kept.len() > 2).then(|| Ring::from_points(kept.iter().copied()))
    };
    Polygon {
        rings: polygon.rings.iter().filter_map(crop).collect(),
    }
}
