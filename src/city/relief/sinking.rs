//! Presses the ground down wherever it would show through a road.
//!
//! Both follow the same heights, but with different triangles. Two triangles are nearest at a corner
//! of their overlap, so testing those corners is exact. Points only ever go down, so one pass is enough.

use glam::DVec3;
use skelbook_core::internal::BoxIndex;

use super::surface::{Surface, box_round, height_in, shares};
use crate::city::clip::Clipper;
use crate::city::road_mesh::{PartKind, RoadMesh, RoadPart};
use crate::geometry::Bounds;

/// The ground stays this many metres below a road.
const LEAST_GAP: f64 = 0.05;

/// A point in the middle of a road is hidden, so it gives way this many times as readily.
const HIDDEN: f64 = 2.0;

/// Road triangles are indexed in runs of at most this many.
const RUN: usize = 4;

/// Facets are compared with the roads this many at a time.
const BATCH: usize = 16;

/// The surface of all roads, indexed.
pub(super) struct Pavings<'a> {
    runs: Vec<(&'a RoadPart, &'a [[u32; 3]])>,
    index: BoxIndex,
}

fn corners<'a>((part, run): (&'a RoadPart, &'a [[u32; 3]])) -> impl Iterator<Item = [DVec3; 3]> {
    run.iter()
        .map(|triangle| triangle.map(|at| part.positions[at as usize]))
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
        let around = |&run| Bounds::around(corners(run).flatten().map(DVec3::truncate));
        let index = BoxIndex::new(runs.iter().map(|run| around(run).expect("no run is empty")));
        Self { runs, index }
    }

    pub fn press(&self, surface: &mut Surface) {
        let (mut clipper, mut roads) = (Clipper::default(), Vec::new());
        for first in (0..surface.facets.len()).step_by(BATCH) {
            let batch = first..(first + BATCH).min(surface.facets.len());
            let all = surface.facets[batch.clone()]
                .iter()
                .flat_map(|facet| surface.corners(facet));
            let window = Bounds::around(all.map(DVec3::truncate)).expect("no batch is empty");
            let near = self
                .index
                .touching(window)
                .flat_map(|run| corners(self.runs[run]));
            roads.clear();
            roads.extend(near.map(|road| (box_round(road), road)));
            for at in batch {
                let facet = surface.facets[at];
                let ground = surface.corners(&facet);
                let (bounds, plan) = (box_round(ground), ground.map(DVec3::truncate));
                let before = DVec3::from(ground.map(|corner| corner.z));
                let is_hidden = |corner: u32| (corner as usize) < surface.outline_points;
                let ease = DVec3::from(
                    facet
                        .corners
                        .map(|at| if is_hidden(at) { HIDDEN } else { 1.0 }),
                );
                let mut heights = before;
                for &(_, road) in roads.iter().filter(|road| road.0.intersects(bounds)) {
                    for &point in clipper.clip(road.map(DVec3::truncate), &plan) {
                        let shares = shares(ground, point).clamp(DVec3::ZERO, DVec3::ONE);
                        let excess = heights.dot(shares) / shares.element_sum() + LEAST_GAP
                            - height_in(road, point);
                        if excess > 0.0 {
                            // The least movement of the corners that lowers this point enough.
                            heights -= ease * shares * (excess / (ease * shares).dot(shares));
                        }
                    }
                }
                for (corner, height) in facet.corners.into_iter().zip(heights.to_array()) {
                    surface.points[corner as usize].z = height as f32;
                }
            }
        }
    }
}
