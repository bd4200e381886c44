//! A sun that casts shadows.
//!
//! Every point is slid along the sun's ray to the ground, and a map keeps the highest that lands on
//! each texel. A point below that is in shadow.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use glam::{DVec2, DVec3, Vec3};

use super::gpu::Tiles;
use super::light::{LEEWAY, STAND_OFF};
use super::{Mesh, View};
use crate::geometry::Bounds;
use crate::parallel;

/// The most texels along a side of the map.
const SIDE: f64 = 3072.0;

/// Heights are kept in steps of this many metres, so up to 1,310.
pub(super) const HEIGHT_STEP: f64 = 0.02;

/// Nothing lower than this many metres casts a shadow worth drawing.
pub(super) const LOWEST_CASTER: f64 = 0.3;

/// The light of the sun, and the shadows of some meshes in it.
#[derive(Debug)]
pub struct Sunlight {
    /// The unit vector to the sun.
    pub(super) direction: Vec3,
    /// Its colour and strength.
    pub(super) colour: Vec3,
    /// How far a point slides for each unit of its height.
    pub(super) slide: DVec2,
    pub(super) window: Bounds,
    pub(super) levels: Levels,
    pub(super) texel: f64,
    /// Texels in a metre.
    per_metre: f64,
    pub(super) size: [usize; 2],
    heights: Vec<AtomicU16>,
    /// What casts the shadows, for a graphics card to make its own map of.
    pub(super) meshes: Vec<Arc<Mesh>>,
    pub(super) tiles: Vec<Tiles>,
}

/// Where shadows are worked out for a view, and how finely. It changes only when the view has
/// moved far, so it can be part of a stage's key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowWindow {
    /// The ground that is covered.
    pub bounds: Bounds,
    texel: f64,
    levels: Levels,
}

/// On flat ground both are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Levels {
    /// The height that points are slid to.
    pub map: f64,
    /// The height that the map's heights count from.
    pub lowest: f64,
}

impl ShadowWindow {
    /// The same where the ground lies between two heights.
    pub(crate) fn on_hills(view: &View, bounds: Bounds, [lowest, highest]: [f64; 2]) -> Self {
        // Ground above or below the map slides off its own place.
        let mut window = Self::new(view, bounds.grown(highest - lowest));
        let map = view.camera().centre[2].max(lowest).min(highest);
        window.levels = Levels { map, lowest };
        window
    }

    /// The part of `bounds` that is worth shading in `view`.
    pub fn new(view: &View, bounds: Bounds) -> Self {
        let least_reach = 1.3 * view.size().max_element() * view.pixel();
        let reach = least_reach.log2().ceil().exp2();
        let step = reach / 4.0;
        let centre = (DVec3::from(view.camera().centre).truncate() / step).round() * step;
        let [min, max] =
            [centre - reach, centre + reach].map(|at| at.max(bounds.min).min(bounds.max));
        // Texels much smaller than a pixel would only cost time.
        let texel = ((max - min).max_element().max(reach) / SIDE).max(HEIGHT_STEP);
        Self {
            bounds: Bounds { min, max },
            texel,
            levels: Levels::default(),
        }
    }
}

impl Sunlight {
    /// A sun with no map, and so of no use to the rasteriser.
    pub(crate) fn for_gpu(hour: f64, window: ShadowWindow, tiles: Vec<Tiles>) -> Self {
        let (west, noon) = libm::sincos((hour - 12.0) / 15.0 * std::f64::consts::PI);
        let direction = DVec3::new(-west, 0.3 - 0.9 * noon, (0.85 * noon).max(0.1)).normalize();
        let ShadowWindow {
            bounds,
            texel,
            levels,
        } = window;
        let size = (bounds.size() / texel + 2.0).as_usizevec2().into();
        let warmth = (1.0 - direction.z as f32 / 0.7).max(0.0);
        Self {
            direction: direction.as_vec3(),
            colour: Vec3::new(0.62, 0.57, 0.46).lerp(Vec3::new(0.95, 0.66, 0.36), warmth),
            slide: -direction.truncate() / direction.z,
            window: bounds,
            levels,
            texel,
            per_metre: texel.recip(),
            size,
            heights: Vec::new(),
            meshes: Vec::new(),
            tiles,
        }
    }

    /// The sun at `hour` on a northern summer's day, with the shadows of `meshes` within `window`.
    pub fn new(hour: f64, window: ShadowWindow, meshes: &[Arc<Mesh>]) -> Self {
        let mut sunlight = Self::for_gpu(hour, window, Vec::new());
        let [columns, rows] = sunlight.size;
        (sunlight.heights).resize_with(columns * rows, AtomicU16::default);
        sunlight.meshes = meshes.into();
        parallel::map(meshes, |mesh| {
            for triangle in &mesh.triangles {
                let corners = triangle.map(|corner| mesh.positions[corner as usize]);
                if corners
                    .iter()
                    .any(|corner| corner.z > window.levels.lowest + LOWEST_CASTER)
                {
                    let on_map = corners.map(|corner| sunlight.on_map(corner));
                    sunlight.cast(on_map, mesh.one_sided);
                }
            }
        });
        sunlight
    }

    /// Its column and row, with texels' centres on whole numbers, and its height in steps.
    pub(super) fn on_map(&self, point: DVec3) -> DVec3 {
        ((point.truncate() + self.slide * (point.z - self.levels.map) - self.window.min)
            * self.per_metre)
            .extend((point.z - self.levels.lowest) * HEIGHT_STEP.recip())
    }

    fn cast(&self, corners @ [a, b, c]: [DVec3; 3], is_one_sided: bool) {
        let normal = (b - a).cross(c - a);
        if normal.z == 0.0 || is_one_sided && normal.z < 0.0 {
            return;
        }
        let (min, max) = (a.min(b).min(c), a.max(b).max(c));
        let rise = -normal.truncate() / normal.z;
        let span = |low: f64, high: f64, axis: usize| {
            low.ceil() as usize..(high.ceil() as usize).min(self.size[axis])
        };
        for row in span(min.y, max.y, 1) {
            let (y, mut left, mut right) = (row as f64, f64::INFINITY, f64::NEG_INFINITY);
            for (from, to) in corners.into_iter().zip([b, c, a]) {
                if (from.y <= y) != (to.y <= y) {
                    let x = from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
                    (left, right) = (left.min(x), right.max(x));
                }
            }
            for column in span(left, right, 0) {
                let height = a.z + rise.dot(DVec2::new(column as f64, y) - a.truncate());
                let height = height.min(max.z) as u16;
                let texel = &self.heights[row * self.size[0] + column];
                if texel.load(Relaxed) < height {
                    texel.fetch_max(height, Relaxed);
                }
            }
        }
    }

    /// The share of the sun that reaches a point of a surface with this unit normal.
    #[inline]
    pub(super) fn reaching(&self, point: DVec3, normal: DVec3) -> f32 {
        let at = self.on_map(point + normal * (STAND_OFF * self.texel));
        let (column, row) = (at.x as u32 as usize, at.y as u32 as usize);
        if at.x < 0.0 || at.y < 0.0 || column >= self.size[0] - 1 || row >= self.size[1] - 1 {
            return 1.0;
        }
        let height = (at.z + LEEWAY) as u16;
        let is_lit = |column: usize, row: usize| {
            f32::from(self.heights[row * self.size[0] + column].load(Relaxed) <= height)
        };
        let (across, up) = ((at.x - column as f64) as f32, (at.y - row as f64) as f32);
        let along =
            |row: usize| is_lit(column, row) * (1.0 - across) + is_lit(column + 1, row) * across;
        along(row) * (1.0 - up) + along(row + 1) * up
    }
}
