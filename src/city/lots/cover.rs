//! Water, parks, woods and railway land, which a map sets aside before any lot is made.

use glam::DVec2;
use skelbook_core::internal::{
    BoxIndex, box_of, crossing_point, encloses, segments_cross, subtract,
};

use super::LandUse;
use crate::city::clip::cropped;
use crate::city::segment_grid::{Segment, SegmentGrid};
use crate::geometry::{Bounds, Polygon, RepairError, Ring, Shape};
use crate::roads::{Level, Network, Road};

/// A road that becomes a bridge does so this many metres before the shore.
const ABUTMENT: f64 = 4.0;

/// The squares of the index of shores, in metres.
const SQUARE: f64 = 64.0;

/// The areas of one city, in metres.
#[derive(Debug)]
pub(crate) struct Cover {
    /// Each is filled even-odd. Waters come first, and those that touch are one.
    areas: Vec<(LandUse, Polygon)>,
    index: BoxIndex,
}

pub(crate) fn edges(polygon: &Polygon) -> impl Iterator<Item = Segment> + Clone {
    let edges = polygon.rings.iter().flat_map(Ring::edges);
    edges.map(|(a, b)| [a.position, b.position])
}

impl Default for Cover {
    fn default() -> Self {
        Self::of(Vec::new())
    }
}

impl Cover {
    /// What lies of `areas` within `bounds`.
    pub fn new(areas: Vec<(LandUse, Polygon)>, bounds: Bounds) -> Result<Self, RepairError> {
        let (mut waters, mut others) = (Shape::default(), Vec::new());
        for (land_use, polygon) in areas {
            let polygon = cropped(&polygon, bounds);
            match land_use {
                _ if polygon.rings.is_empty() => {}
                LandUse::Water => waters.polygons.push(polygon),
                _ => others.push((land_use, polygon)),
            }
        }
        let (bodies, _) = subtract(&waters, waters.polygons.len())?;
        let bodies = bodies.polygons.into_iter();
        let bodies = bodies.map(|body| (LandUse::Water, body));
        Ok(Self::of(bodies.chain(others).collect()))
    }

    fn of(areas: Vec<(LandUse, Polygon)>) -> Self {
        let bounds = |(_, polygon): &(_, Polygon)| {
            Bounds::around(edges(polygon).map(|[from, _]| from)).expect("an area has a ring")
        };
        let index = BoxIndex::new(areas.iter().map(bounds));
        Self { areas, index }
    }

    /// The part of each area that is in `window`.
    pub fn within(&self, window: Bounds) -> Vec<(LandUse, Polygon)> {
        let near = self.index.touching(window).map(|at| &self.areas[at]);
        let parts = near.map(|(land_use, polygon)| (*land_use, cropped(polygon, window)));
        parts.filter(|(_, part)| !part.rings.is_empty()).collect()
    }

    /// Each body of water.
    pub fn waters(&self) -> impl Iterator<Item = &Polygon> {
        let waters = self
            .areas
            .iter()
            .take_while(|area| area.0 == LandUse::Water);
        waters.map(|(_, polygon)| polygon)
    }

    /// Which of [`Self::waters`] a point is in.
    pub fn water_at(&self, point: DVec2) -> Option<usize> {
        self.index.touching(box_of([point; 2])).find(|&at| {
            let (land_use, polygon) = &self.areas[at];
            *land_use == LandUse::Water && encloses(edges(polygon), point)
        })
    }

    /// Whether there is water at `point`, or `reach` from it along the axes.
    pub fn is_near_water(&self, point: DVec2, reach: f64) -> bool {
        let around = box_of([point; 2]).grown(reach).corners();
        [point]
            .into_iter()
            .chain(around)
            .any(|at| self.water_at(at).is_some())
    }

    /// `network` with a bridge wherever a road on the ground is in water. Each road keeps its
    /// index for its first stretch, and the others go at the end.
    pub fn bridged(&self, network: &Network) -> Network {
        let shores = SegmentGrid::new(SQUARE, self.waters().flat_map(edges).collect());
        let mut roads = network.roads.clone();
        for (index, road) in network.roads.iter().enumerate() {
            let marks = self.bridge_ends(road, &shores);
            if marks.is_empty() {
                continue;
            }
            let marks = [&[0.0], &marks[..], &[road.length()]].concat();
            let stretches = marks
                .array_windows()
                .zip([Level::Ground, Level::Bridge].iter().cycle());
            let mut stretches =
                stretches
                    .filter(|([from, to], _)| from < to)
                    .map(|(&span, &level)| Road {
                        level,
                        ..road.between(span)
                    });
            roads[index] = stretches.next().unwrap_or_else(|| road.clone());
            roads.extend(stretches);
        }
        Network { roads }
    }

    /// How far along `road` each bridge that it needs starts and ends.
    fn bridge_ends(&self, road: &Road, shores: &SegmentGrid) -> Vec<f64> {
        if road.level != Level::Ground || road.points.len() < 2 {
            return Vec::new();
        }
        let (mut marks, mut length) = (vec![0.0], 0.0);
        for segment in road.segments() {
            let near = shores.near(segment, 0.0).map(|at| shores.segments()[at]);
            let crossed = near.filter(|&shore| segments_cross(segment, shore));
            marks.extend(
                crossed.map(|shore| length + crossing_point(segment, shore).distance(segment[0])),
            );
            length += segment[0].distance(segment[1]);
        }
        marks.push(length);
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        let mut ends: Vec<f64> = Vec::new();
        for &[from, to] in marks.array_windows() {
            if self
                .water_at(road.point_at(from.midpoint(to)).truncate())
                .is_some()
            {
                let start = (from - ABUTMENT).max(0.0);
                // Two bridges that would overlap are one.
                if ends.pop_if(|end| *end >= start).is_none() {
                    ends.push(start);
                }
                ends.push((to + ABUTMENT).min(length));
            }
        }
        ends
    }
}
