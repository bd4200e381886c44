//! Presses the ground down wherever it would show through a road.
//!
//! Both follow the same heights, but with different triangles. Two triangles are nearest at a corner
//! of their overlap, so testing those corners is exact. Points only ever go down, so one pass is enough.

use glam::{DVec2, DVec3};
use skelbook_core::internal::BoxIndex;

use super::surface::Surface;
use super::triangle::Triangle;
use crate::city::clip::Clipper;
use crate::city::road_mesh::{PartKind, RoadMesh, RoadPart};
use crate::geometry::Bounds;

/// The ground stays this many metres below a road.
const LEAST_GAP: f64 = 0.05;

/// A point in the middle of a road is hidden, so it gives way this many times as readily.
const HIDDEN: f64 = 2.0;

/// Road triangles are indexed in runs of at most this many.
const RUN: usize = 4;

/// The surface of all roads, indexed.
pub(super) struct Pavings<'a> {
    runs: Vec<(&'a RoadPart, &'a [[u32; 3]])>,
    index: BoxIndex,
}

#[inline]
fn triangle(part: &RoadPart, &[a, b, c]: &[u32; 3]) -> Triangle {
    let positions = &part.positions;
    Triangle::new(
        positions[a as usize],
        positions[b as usize],
        positions[c as usize],
    )
}

#[inline]
fn around(triangles: impl Iterator<Item = Triangle>) -> Bounds {
    let (mut min, mut max) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for triangle in triangles {
        let own = triangle.bounds();
        (min, max) = (min.min(own.min), max.max(own.max));
    }
    Bounds { min, max }
}

impl<'a> Pavings<'a> {
    pub fn of(mesh: &'a RoadMesh) -> Self {
        let mut runs = Vec::new();
        for part in mesh
            .parts
            .iter()
            .filter(|part| part.kind != PartKind::Structure)
        {
            runs.extend(part.runs(RUN).map(|run| (part, run)));
        }
        let boxes = (runs.iter())
            .map(|(part, run)| around(run.iter().map(|corners| triangle(part, corners))));
        let index = BoxIndex::new(boxes);
        Self { runs, index }
    }

    pub fn press(&self, surface: &mut Surface) {
        let (mut clipper, mut roads) = (Clipper::default(), Vec::new());
        for run in surface.runs.clone() {
            let window = around(run.clone().map(|facet| surface.triangle(facet)));
            roads.clear();
            for near in self.index.touching(window) {
                let (part, own) = self.runs[near];
                for corners in own {
                    let road = triangle(part, corners);
                    if road.is_near(window) {
                        roads.push(road);
                    }
                }
            }
            for facet in run {
                let mut ground = surface.triangle(facet);
                let (bounds, corners) = (ground.bounds(), surface.facets[facet as usize].corners);
                let ease = |corner: usize| match (corners[corner] as usize) < surface.outline_points
                {
                    true => HIDDEN,
                    false => 1.0,
                };
                let ease = DVec3::new(ease(0), ease(1), ease(2));
                for road in &roads {
                    if road.is_near(bounds) && may_touch(&ground, road) {
                        for &point in clipper.clip(road.plan, &ground.plan) {
                            let shares = ground.shares_within(point);
                            let excess =
                                ground.heights.dot(shares) + LEAST_GAP - road.height(point);
                            if excess > 0.0 {
                                // The least movement of the corners that lowers this point enough.
                                ground.heights -=
                                    ease * shares * (excess / (ease * shares).dot(shares));
                            }
                        }
                    }
                }
                for (index, &corner) in corners.iter().enumerate() {
                    surface.points[corner as usize].z = ground.heights[index] as f32;
                }
            }
        }
    }
}

/// Quick tests that clear most pairs: they lie side by side, or one keeps off the other's whole plane.
#[inline]
fn may_touch(ground: &Triangle, road: &Triangle) -> bool {
    !(ground.shuts_out(road)
        || ground.rises_to(road).min_element() >= LEAST_GAP
        || road.shuts_out(ground)
        || road.rises_to(ground).max_element() <= -LEAST_GAP)
}
