//! Cuts paths to the picture in `f64`, so that they stay exact in `f32` however deep the zoom.

use glam::{DVec3, Vec3};

use super::View;
use super::view::NEAR;

/// The picture and a margin round it, as five planes in homogeneous coordinates.
pub(super) struct Frustum {
    low: f64,
    right: f64,
    bottom: f64,
}

impl Frustum {
    pub fn new(view: &View, margin: f64) -> Self {
        let [width, height] = view.device_size();
        Self {
            low: -margin,
            right: width as f64 + margin,
            bottom: height as f64 + margin,
        }
    }

    /// How far inside each plane `point` is.
    fn clearances(&self, point: DVec3) -> [f64; 5] {
        [
            point.z - NEAR,
            point.x - self.low * point.z,
            point.y - self.low * point.z,
            self.right * point.z - point.x,
            self.bottom * point.z - point.y,
        ]
    }

    pub fn contains(&self, point: DVec3) -> bool {
        self.clearances(point).iter().all(|&inside| inside >= 0.0)
    }

    /// The part of a segment that is inside.
    pub fn segment(&self, mut ends: [DVec3; 2]) -> Option<[DVec3; 2]> {
        for plane in 0..5 {
            let clear = ends.map(|end| self.clearances(end)[plane]);
            match clear.map(|inside| inside >= 0.0) {
                [true, true] => {}
                [false, false] => return None,
                [first_inside, _] => ends[usize::from(first_inside)] = crossing(ends, clear),
            }
        }
        (ends[0].is_finite() && ends[1].is_finite()).then_some(ends)
    }

    /// Cuts a ring down to one that fills the same part of the picture.
    pub fn ring(&self, ring: &mut Vec<DVec3>) {
        if ring.iter().all(|&point| self.contains(point)) {
            return;
        }
        ring.retain(|point| point.is_finite());
        let mut kept = Vec::new();
        for plane in 0..5 {
            let Some(mut previous) = ring.last().copied() else {
                return;
            };
            for &point in ring.iter() {
                let clear = [previous, point].map(|end| self.clearances(end)[plane]);
                if (clear[0] >= 0.0) != (clear[1] >= 0.0) {
                    kept.push(crossing([previous, point], clear));
                }
                if clear[1] >= 0.0 {
                    kept.push(point);
                }
                previous = point;
            }
            std::mem::swap(ring, &mut kept);
            kept.clear();
        }
    }
}

/// Measured from the nearer end, which keeps its digits when the other is very far away.
fn crossing(ends: [DVec3; 2], clear: [f64; 2]) -> DVec3 {
    let near = usize::from(clear[1].abs() < clear[0].abs());
    let far = 1 - near;
    ends[near] + (ends[far] - ends[near]) * (clear[near] / (clear[near] - clear[far]))
}

/// Device x and y, and nearness: the inverse of depth, which is linear across the picture.
pub(super) fn divided(point: DVec3) -> Vec3 {
    (point.with_z(1.0) / point.z).as_vec3()
}
