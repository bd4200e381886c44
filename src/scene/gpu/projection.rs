//! A view and a sun as the card's matrices. Row 0 of a picture is its top, as everywhere here.

use glam::{DMat4, DVec2, DVec3, DVec4, Mat4};

use super::super::sunlight::HEIGHT_STEP;
use super::super::view::{NEAR, corners};
use crate::scene::{Sunlight, View};

/// Keeps the nearest and the furthest point from being cut off by rounding.
const DEPTH_ROOM: f64 = 1.01;

fn of_rows([x, y, z, w]: [DVec4; 4]) -> Mat4 {
    DMat4::from_cols(x, y, z, w).transpose().as_mat4()
}

impl View {
    /// A bound on the nearness of all that shows of some boxes. The tighter it is, the finer are
    /// the depth buffer's steps.
    pub(super) fn nearest(&self, extents: impl Iterator<Item = [DVec3; 2]>) -> f64 {
        let distance = self.forward.length().recip();
        let eye_height = -self.forward.z * distance * distance;
        // How far the steepest ray falls in a depth of 1.
        let fall = eye_height + self.up.z * self.camera().span / 2.0;
        let least_depth = |extent: [DVec3; 2]| {
            let depths = corners(extent).map(|corner| self.homogeneous(corner).z);
            let clearance = eye_height - self.beside_centre(extent[1]).z;
            let to_its_top = if fall > 0.0 { clearance / fall } else { 0.0 };
            depths.into_iter().fold(1.0, f64::min).max(to_its_top)
        };
        (DEPTH_ROOM / extents.map(least_depth).fold(1.0, f64::min).max(NEAR)).min(NEAR.recip())
    }

    /// From pixels beside the centre to clip space. An orbit's depth runs up to the nearness
    /// `nearest`. From straight above, it runs over `heights`.
    pub(super) fn to_clip(self, nearest: f64, heights: [f64; 2]) -> Mat4 {
        let depth = (self.forward * self.pixel()).extend(1.0);
        // The picture has whole device pixels, so the centre may be a little off its middle.
        let size = DVec2::from(self.device_size().map(|side| side as f64)) / self.density();
        let across = |way: DVec3, axis: usize| {
            (way * 2.0 / size[axis]).extend(0.0) + depth * (self.size()[axis] / size[axis] - 1.0)
        };
        let order = match self.camera().orbits() {
            true => depth - DVec4::W * (2.0 / nearest),
            false => {
                let [low, high] = heights.map(|z| (z - self.camera().centre[2]) / self.pixel());
                DVec4::new(0.0, 0.0, -2.0, low + high) / (DEPTH_ROOM * (high - low) + 1.0)
            }
        };
        of_rows([across(self.right, 0), across(-self.up, 1), order, depth])
    }
}

impl Sunlight {
    /// From lengths of `unit` beside `origin` to the clip space of the shadow map.
    pub(super) fn to_clip(&self, origin: DVec3, unit: f64) -> Mat4 {
        let start = self.on_map(origin);
        let across = |axis: usize| {
            let way = DVec2::AXES[axis].extend(self.slide[axis]) * unit / self.texel;
            way.extend(start[axis] + 0.5) * (2.0 / self.size[axis] as f64) - DVec4::W
        };
        let height = DVec4::new(0.0, 0.0, unit / HEIGHT_STEP, start.z) / f64::from(u16::MAX);
        of_rows([across(0), across(1), DVec4::W - 2.0 * height, DVec4::W])
    }
}
