use glam::{DVec2, DVec3};
use skelbook_core::internal::box_of;

use super::{Camera, Point};
use crate::geometry::Bounds;

/// The eye's distance from the centre in spans: a lens of about 30°, which distorts little.
pub(super) const EYE_SPANS: f64 = 1.9;

/// Nothing nearer than this share of the eye's distance is drawn.
pub(super) const NEAR: f64 = 0.01;

/// The ground counts as visible up to this many times the eye's distance.
const FAR: f64 = 200.0;

/// A camera and a picture size: the mapping between the world and pixels.
///
/// Pixels count from the top left corner. On a high-DPI screen each covers several device pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    camera: Camera,
    size: DVec2,
    density: f64,
    pub(super) right: DVec3,
    pub(super) up: DVec3,
    /// The line of sight over the eye's distance; zero when looking straight down.
    pub(super) forward: DVec3,
}

/// The corners of the box between a least and a greatest one.
pub(crate) fn corners([min, max]: [DVec3; 2]) -> [DVec3; 8] {
    std::array::from_fn(|bits| {
        let pick = glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
        DVec3::select(pick, max, min)
    })
}

impl View {
    /// The view through `camera` onto a picture of `size` pixels.
    pub fn new(camera: Camera, size: DVec2) -> Self {
        let (right, up, forward) = match camera.orbit {
            None => (DVec3::X, DVec3::Y, DVec3::ZERO),
            Some(orbit) => {
                let right = DVec2::from_angle(orbit.yaw.to_radians());
                let (sin, cos) = orbit.pitch.to_radians().sin_cos();
                let forward = (right.perp() * cos).extend(-sin);
                let up = (right.perp() * sin).extend(cos);
                (right.extend(0.0), up, forward / (EYE_SPANS * camera.span))
            }
        };
        Self {
            camera,
            size,
            density: 1.0,
            right,
            up,
            forward,
        }
    }

    /// The same view with `density` device pixels along each pixel.
    pub fn with_density(self, density: f64) -> Self {
        Self { density, ..self }
    }

    /// The camera.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// The picture's width and height in pixels.
    pub fn size(&self) -> DVec2 {
        self.size
    }

    /// The world length that one pixel covers, at the centre of the picture.
    pub fn pixel(&self) -> f64 {
        self.camera.span / self.size.y
    }

    /// The pixel that `point` falls on, or `None` if it is behind the eye.
    pub fn project(&self, point: impl Point) -> Option<DVec2> {
        let seen = self.homogeneous(point.in_space());
        (seen.z >= NEAR).then(|| seen.truncate() / (seen.z * self.density))
    }

    /// The point at `height` that is seen at `pixel`, or `None` if that is sky.
    pub fn on_level(&self, pixel: DVec2, height: f64) -> Option<DVec2> {
        let (point, hit) = self.towards_level(pixel, height);
        hit.then_some(point)
    }

    /// A box around all of the ground that is in the picture.
    pub fn visible(&self) -> Bounds {
        let centre = DVec3::from(self.camera.centre);
        let start = box_of([centre.truncate(); 2]);
        [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
            .map(|corner| self.towards_level(corner * self.size, centre.z).0)
            .into_iter()
            .fold(start, Bounds::including)
    }

    /// Where the ray through `pixel` meets the level, or else its far end.
    fn towards_level(&self, pixel: DVec2, height: f64) -> (DVec2, bool) {
        let across = (pixel - self.size / 2.0) * self.pixel();
        let centre = DVec3::from(self.camera.centre);
        let through = centre + (self.remainder() + self.right * across.x - self.up * across.y);
        if !self.camera.orbits() {
            return (through.truncate(), true);
        }
        let eye = centre - self.forward / self.forward.length_squared();
        let along = (height - eye.z) / (through.z - eye.z);
        let hit = along > 0.0 && along < FAR;
        let point = eye + (through - eye) * if hit { along } else { FAR };
        (point.truncate(), hit)
    }

    /// False only if all of the box lies beyond one side of the picture.
    pub(crate) fn may_see(&self, extent: [DVec3; 2]) -> bool {
        let seen = corners(extent).map(|corner| self.homogeneous(corner));
        let size = self.size * self.density;
        let is_beyond = |axis: usize| {
            seen.iter().all(|at| at[axis] < 0.0)
                || seen.iter().all(|at| at[axis] > size[axis] * at.z)
        };
        !(0..2).any(is_beyond)
    }

    /// The way to `point` from what the camera looks at.
    pub(super) fn beside_centre(&self, point: DVec3) -> DVec3 {
        point - DVec3::from(self.camera.centre) - self.remainder()
    }

    fn remainder(&self) -> DVec3 {
        DVec2::from(self.camera.remainder).extend(0.0)
    }

    /// Where this view has what `other` shows at `pixel`. Both look straight down.
    pub(crate) fn pixel_from(&self, other: &Self, pixel: DVec2) -> DVec2 {
        let across = (pixel - other.size / 2.0) * other.pixel();
        let step = other.remainder() + DVec3::new(across.x, -across.y, 0.0);
        let seen = self.homogeneous_beside(other.camera.centre.into(), step);
        seen.truncate() / self.density
    }

    pub(crate) fn density(&self) -> f64 {
        self.density
    }

    /// Width and height in device pixels.
    pub(crate) fn device_size(&self) -> [usize; 2] {
        [self.size.x, self.size.y].map(|side| ((side * self.density).round() as usize).max(1))
    }

    /// Device x and y, each times depth, and the depth, which is 1 at the centre.
    pub(crate) fn homogeneous(&self, point: DVec3) -> DVec3 {
        self.homogeneous_beside(point, DVec3::ZERO)
    }

    /// The same for the place a `step` from `point`, which may be less than the point's last bit.
    pub(super) fn homogeneous_beside(&self, point: DVec3, step: DVec3) -> DVec3 {
        let from_centre = point - DVec3::from(self.camera.centre) + (step - self.remainder());
        let depth = 1.0 + from_centre.dot(self.forward);
        let across = DVec2::new(from_centre.dot(self.right), -from_centre.dot(self.up));
        ((across / self.pixel() + self.size * (0.5 * depth)) * self.density).extend(depth)
    }
}
