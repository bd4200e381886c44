//! Cuts a region's roads out of its source.

use glam::{DVec2, DVec3};
use skelbook_core::internal::box_of;

use super::SourceCity;
use super::grid::{Grid, moved};
use crate::geometry::Bounds;
use crate::roads::Road;
use crate::sort;

/// The roads of `region`, moved to their place in the new city. They are cut at seams and at the
/// city's edge, but run on unbroken between the region's own tiles.
pub(super) fn roads(source: &SourceCity, grid: &Grid, region: usize, shift: DVec2) -> Vec<Road> {
    let mut segments: Vec<usize> = (grid.regions[region].tiles.iter())
        .flat_map(|&tile| source.segments_near(moved(grid.kept(tile), shift)))
        .collect();
    segments.sort_unstable();
    segments.dedup();

    let mut roads: Vec<Road> = Vec::new();
    let mut stretches: Vec<[f64; 2]> = Vec::new();
    // The segment that would carry on the last road.
    let mut awaited = None;
    for segment in segments {
        let (road, ends, is_first) = source.segment(segment);
        let [from, to] = ends.map(|end| end - shift.extend(0.0));
        let line = [from.truncate(), to.truncate()];
        let own = (grid.tiles_in(box_of(line))).filter(|&tile| grid.region_of[tile] == region);
        stretches.clear();
        stretches.extend(own.filter_map(|tile| grid.kept(tile).stretch_of(line)));
        sort::by_number(&mut stretches, |stretch| stretch[0]);
        stretches.dedup_by(|later, earlier| {
            let touches = later[0] <= earlier[1];
            if touches {
                earlier[1] = earlier[1].max(later[1]);
            }
            touches
        });
        let point = |share: f64| -> DVec3 {
            let between = from + (to - from) * share;
            let point = if share == 1.0 { to } else { between };
            let Bounds { min, max } = grid.bounds;
            point.truncate().clamp(min, max).extend(point.z)
        };
        for &[start, end] in &stretches {
            let carries_on = awaited == Some(segment) && !is_first && start == 0.0;
            match roads.last_mut().filter(|_| carries_on) {
                Some(last) => last.points.push(point(end)),
                None => roads.push(road.along(vec![point(start), point(end)])),
            }
            awaited = (end == 1.0).then_some(segment + 1);
        }
    }
    roads.retain(|road| road.length() > 0.0);
    roads
}
