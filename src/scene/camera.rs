use std::ops::RangeInclusive;

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::{Scene, View, labels};
use crate::geometry::Bounds;

/// The share of the picture that a fitted subject takes, leaving room for labels and inflation.
const FIT_SHARE: f64 = 0.84;

/// In pixels, between a caption and a fitted subject: room for the label of its topmost vertex.
const CAPTION_GAP: f64 = 12.0;
/// However long the caption, a fitted subject keeps this share of its size.
const LEAST_SHARE: f64 = 0.6;

/// At the deepest zoom, neighbouring coordinates are at most this many pixels apart.
const LAST_BIT_PIXELS: f64 = 32.0;

/// From the south-south-west and well above, in degrees: roofs and walls both show.
const OPENING_ORBIT: Orbit = Orbit {
    yaw: -25.0,
    pitch: 38.0,
};

/// What a camera should take in, and whether it looks straight down or orbits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    bounds: Bounds,
    heights: Option<(f64, f64)>,
}

impl Extent {
    /// A part of the plane, seen from above.
    pub fn flat(bounds: Bounds) -> Self {
        let heights = None;
        Self { bounds, heights }
    }

    /// A box in space, seen by an orbiting camera.
    pub fn solid(bounds: Bounds, heights: RangeInclusive<f64>) -> Self {
        let heights = Some(heights.into_inner());
        Self { bounds, heights }
    }

    pub(crate) fn suits(&self, camera: &Camera) -> bool {
        self.heights.is_some() == camera.orbits()
    }

    fn corners(&self) -> impl Iterator<Item = DVec3> {
        let (low, high) = self.heights.unwrap_or_default();
        super::corners([self.bounds.min.extend(low), self.bounds.max.extend(high)]).into_iter()
    }
}

/// The direction that a 3D view is seen from, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Orbit {
    pub yaw: f64,
    pub pitch: f64,
}

/// Where a picture is taken from: straight above, or in perspective from an orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub(crate) centre: [f64; 3],
    /// What rounding has taken from the centre. At the deepest zoom it is many pixels.
    pub(super) remainder: [f64; 2],
    /// The world length, at the centre, that the picture's height covers.
    pub(super) span: f64,
    pub(super) orbit: Option<Orbit>,
}

/// A camera as a saved case holds it, which keeps that format out of the public API.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedCamera {
    centre: [f64; 3],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    remainder: Option<[f64; 2]>,
    span: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    orbit: Option<Orbit>,
}

impl SavedCamera {
    pub fn new(camera: Camera) -> Self {
        Self {
            centre: camera.centre,
            remainder: Some(camera.remainder).filter(|&remainder| remainder != [0.0; 2]),
            span: camera.span,
            orbit: camera.orbit,
        }
    }

    pub fn camera(self) -> Camera {
        Camera {
            centre: self.centre,
            remainder: self.remainder.unwrap_or_default(),
            span: self.span,
            orbit: self.orbit,
        }
    }
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            centre: [0.0; 3],
            remainder: [0.0; 2],
            span: 1.0,
            orbit: None,
        }
    }
}

impl Camera {
    /// The camera that shows all of `extent` in a picture of `size`.
    pub fn fitting(extent: Extent, size: DVec2) -> Self {
        let (low, high) = extent.heights.unwrap_or_default();
        let reach = extent.bounds.size();
        let span = reach.y.max(reach.x * size.y / size.x).max(high - low) / FIT_SHARE;
        let mut camera = Self {
            centre: extent.bounds.centre().extend(low.midpoint(high)).into(),
            remainder: [0.0; 2],
            span: if span.is_normal() { span } else { 1.0 },
            orbit: extent.heights.map(|_| OPENING_ORBIT),
        };
        if camera.orbits() && span.is_normal() {
            // Perspective has no closed form, but each round lands closer.
            camera.span *= 2.0;
            for _ in 0..8 {
                let view = View::new(camera, size);
                let seen = extent.corners().filter_map(|corner| view.project(corner));
                let fills = seen.map(|at| (at / size * 2.0 - 1.0).abs().max_element());
                let fill = fills.fold(0.1, f64::max);
                camera.span *= fill.sqrt();
            }
        }
        camera
    }

    /// A flat camera that was fitted to `extent`, drawn back so that the caption of `scene` does
    /// not hide any of it. `None` if it hides none already.
    pub(crate) fn clearing_caption(
        mut self,
        scene: &Scene,
        extent: Extent,
        size: DVec2,
    ) -> Option<Self> {
        let caption = labels::caption_corner(scene, size.x as f32)?.as_dvec2() + CAPTION_GAP;
        let view = View::new(self, size);
        let Bounds { min, max } =
            Bounds::around(extent.corners().filter_map(|at| view.project(at)))?;
        let share = (max.y - caption.y) / (max.y - min.y);
        (!self.orbits() && min.x < caption.x && share < 1.0).then(|| {
            let foot = DVec2::new(size.x / 2.0, max.y);
            self.zoom(share.max(LEAST_SHARE), foot, size);
            self
        })
    }

    /// Whether this is a 3D view.
    pub fn orbits(&self) -> bool {
        self.orbit.is_some()
    }

    pub(crate) fn is_sound(&self) -> bool {
        DVec3::from(self.centre).is_finite() && self.span.is_normal() && self.span > 0.0
    }

    /// Looks at `point` from the same direction and distance.
    pub fn centre_on(&mut self, point: DVec2) {
        self.centre = [point.x, point.y, self.centre[2]];
        self.remainder = [0.0; 2];
    }

    /// Moves by `step`, however small that is beside the coordinates.
    fn shift(&mut self, step: DVec2) {
        let before = DVec3::from(self.centre).truncate();
        let step = step + DVec2::from(self.remainder);
        let after = before + step;
        self.centre_on(after);
        self.remainder = (step - (after - before)).into();
    }

    /// Looks at `point`, and closes in if something of `size` there would be hard to see.
    pub(crate) fn visit(&mut self, point: DVec2, size: f64) {
        const SIZES_IN_VIEW: f64 = 12.0;
        self.centre_on(point);
        if size.is_normal() {
            self.span = self.span.min(SIZES_IN_VIEW * size);
        }
    }

    /// Moves so that the world follows a pointer dragged by `pixels` in a picture of `size`.
    pub fn pan(&mut self, pixels: DVec2, size: DVec2) {
        let (yaw, pitch) = (self.orbit).map_or((0.0, 90.0), |orbit| (orbit.yaw, orbit.pitch));
        // The ground is foreshortened when seen at a slant, without limit near the horizon.
        let slant = pitch.to_radians().sin().abs().max(0.3).copysign(pitch);
        let step = DVec2::new(-pixels.x, pixels.y / slant) * (self.span / size.y);
        let step = DVec2::from_angle(yaw.to_radians()).rotate(step);
        self.shift(step);
    }

    /// Magnifies by `factor`, keeping still whatever is at `pixel` in a picture of `size`.
    pub fn zoom(&mut self, factor: f64, pixel: DVec2, size: DVec2) {
        let centre = DVec3::from(self.centre);
        let last_bit = centre.abs().max_element() * f64::EPSILON;
        let least = (last_bit / LAST_BIT_PIXELS * size.y).max(1e-30);
        let span = (self.span / factor).clamp(least.min(self.span), 1e30_f64.max(self.span));
        // Seen from a camera at the origin, the way to the anchor keeps all its digits.
        let at_origin = Self {
            span: self.span,
            orbit: self.orbit,
            ..Self::default()
        };
        if let Some(way) = View::new(at_origin, size).on_level(pixel, 0.0) {
            self.shift(way * (1.0 - span / self.span));
        }
        self.span = span;
    }

    /// Lifts a 3D view that looks up from under the ground.
    pub(crate) fn keep_above_ground(&mut self) {
        const LOWEST_PITCH: f64 = 3.0;
        if let Some(orbit) = &mut self.orbit {
            orbit.pitch = orbit.pitch.max(LOWEST_PITCH);
        }
    }

    /// Sets one of `x`, `y` and `span`, or in 3D of `z`, `yaw` and `pitch`.
    pub(crate) fn set(&mut self, key: &str, value: f64) -> Result<(), String> {
        match (key, &mut self.orbit) {
            ("x", _) => self.centre_on(DVec2::new(value, self.centre[1])),
            ("y", _) => self.centre_on(DVec2::new(self.centre[0], value)),
            ("span", _) if (1e-30..=1e30).contains(&value) => self.span = value,
            ("span", _) => return Err(format!("`span` must be a length above 0, not {value}")),
            ("z", Some(_)) => self.centre[2] = value,
            ("yaw", Some(orbit)) => orbit.yaw = value % 360.0,
            ("pitch", Some(orbit)) if value.abs() <= 90.0 => orbit.pitch = value.clamp(-89.0, 89.9),
            ("pitch", Some(_)) => {
                return Err(format!("`pitch` must be from -90 to 90, not {value}"));
            }
            ("z" | "yaw" | "pitch", None) => {
                return Err(format!("`{key}` is for 3D, and this picture is flat"));
            }
            _ => {
                return Err(format!(
                    "expected x, y, z, span, yaw or pitch, found `{key}`"
                ));
            }
        }
        Ok(())
    }

    /// Turns a 3D view by `degrees`: x round the up axis, y towards the zenith.
    pub fn turn(&mut self, degrees: DVec2) {
        if let Some(orbit) = &mut self.orbit {
            orbit.yaw = (orbit.yaw - degrees.x) % 360.0;
            orbit.pitch = (orbit.pitch + degrees.y).clamp(-89.0, 89.9);
        }
    }
}
