//! The real buildings of a street map, which take the place of generated ones.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, NONE, box_of, segments_cross};

use super::roofs::PARAPET;
use super::{BuildingOptions, RoofKind};
use crate::city::lots::{Cell, CellVertex, ring_edges};
use crate::city::segment_grid::{SegmentGrid, nearest_on};
use crate::city::{Front, Lots};
use crate::geometry::Polygon;
use crate::parallel;
use crate::roads::Network;

/// A building that a map has, with what its tags say. Lengths are metres.
#[derive(Clone, Debug)]
pub(crate) struct Footprint {
    /// Valid, with an anticlockwise outline.
    pub polygon: Polygon,
    /// From its floor to the top of its roof.
    pub height: Option<f64>,
    pub storeys: Option<f64>,
    pub roof: Option<RoofKind>,
    pub roof_height: Option<f64>,
    /// In degrees.
    pub pitch: Option<f64>,
}

/// A footprint that lies on the city's land.
pub(super) struct Placed<'a> {
    pub tags: &'a Footprint,
    pub outline: Cell,
    /// The numbers of the parcels that it reaches into, lots first. There is at least one.
    pub parcels: Vec<usize>,
    /// The wall that is nearest to the nearest road.
    pub front: Front,
}

/// A building of fewer square metres than the first is a shed, and than the second a house.
const SMALL_AREAS: [f64; 2] = [40.0, 220.0];

/// A roof of unknown height takes at most this share of its building's.
const MOST_ROOF: f64 = 0.4;

/// How a real building is built: as its tags say, and else as its size suggests.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub storeys: usize,
    pub storey_height: f64,
    pub roof: RoofKind,
    pub rise: Option<f64>,
    pub pitch: f64,
    pub is_small: bool,
}

impl Placed<'_> {
    pub fn form(&self, options: &BuildingOptions) -> Form {
        let (tags, area) = (self.tags, self.outline.area());
        let is_small = area < SMALL_AREAS[1];
        let usual_roof = if is_small {
            RoofKind::Gabled
        } else {
            RoofKind::Hipped
        };
        let has_slope = tags.roof_height > Some(0.0) || tags.pitch > Some(0.0);
        let is_pitched = has_slope
            || tags.height.is_none() && tags.storeys < Some(7.0) && area < 10.0 * SMALL_AREAS[1];
        let roof = (tags.roof.or(options.roof)).unwrap_or(if is_pitched {
            usual_roof
        } else {
            RoofKind::Flat
        });
        let mut rise = tags.roof_height.filter(|&rise| rise > 0.0);
        let walls = tags.height.map(|height| match roof {
            RoofKind::Flat => (height - PARAPET).max(height / 2.0),
            _ => {
                let given = rise.filter(|&rise| rise < height);
                height
                    - *rise.insert(given.unwrap_or(options.storey_height.min(MOST_ROOF * height)))
            }
        });
        let usual_storeys = [1.0, 2.0, 4.0][SMALL_AREAS.partition_point(|&least| least <= area)];
        let storeys = tags
            .storeys
            .or(walls.map(|walls| walls / options.storey_height));
        let storeys = storeys.unwrap_or(usual_storeys).round().max(1.0);
        Form {
            storeys: storeys as usize,
            storey_height: walls.map_or(options.storey_height, |walls| walls / storeys),
            roof,
            rise,
            pitch: tags
                .pitch
                .filter(|&pitch| pitch > 0.0)
                .unwrap_or(options.pitch),
            is_small,
        }
    }
}

/// Which walls end a wing: they turn left at both ends, and are shorter than both their neighbours.
pub(super) fn wing_ends(ring: &[CellVertex]) -> Vec<bool> {
    let walls = Vec::from_iter(ring_edges(ring).map(|(vertex, next)| next - vertex.at));
    let is_end = |at: usize| {
        let [before, wall, after] =
            [walls.len() - 1, 0, 1].map(|step| walls[(at + step) % walls.len()]);
        let turns = |a: DVec2, b: DVec2| a.perp_dot(b) > 0.7 * a.length() * b.length();
        turns(before, wall)
            && turns(wall, after)
            && wall.length() < before.length().min(after.length())
    };
    (0..walls.len()).map(is_end).collect()
}

fn overlap(a: &Cell, b: &Cell) -> bool {
    a.contains(b.rings[0][0].at)
        || b.contains(a.rings[0][0].at)
        || b.segments()
            .any(|edge| a.segments().any(|own| segments_cross(own, edge)))
}

/// Those of `footprints` that are on some parcel, and so not beyond the map or wholly on a road.
pub(super) fn place<'a>(
    footprints: &'a [Footprint],
    lots: &Lots,
    network: &Network,
) -> Vec<Placed<'a>> {
    /// The search for a road starts with this many metres.
    const NEAR: f64 = 32.0;
    if footprints.is_empty() {
        return Vec::new();
    }
    let parcels = Vec::from_iter(lots.parcels().map(|(_, parcel)| parcel));
    let index = BoxIndex::new(parcels.iter().map(|parcel| parcel.bounds));
    let roads = network.roads.iter().zip(0..);
    let segments = roads.flat_map(|(road, index)| road.segments().map(move |ends| (ends, index)));
    let (segments, owners): (Vec<_>, Vec<u32>) = segments.unzip();
    let streets = SegmentGrid::new(2.0 * NEAR, segments);
    let nearest_road = |point: DVec2| {
        let distance = |at: &usize| nearest_on(streets.segments()[*at], point).distance(point);
        let reaches = std::iter::successors(Some(NEAR), |reach| Some(2.0 * reach));
        let mut reaches = reaches.take_while(|&reach| reach < 2.0 * lots.bounds.diagonal() + NEAR);
        reaches.find_map(|reach| {
            let near = streets
                .near([point; 2], reach)
                .filter(|at| distance(at) <= reach);
            let nearest = near.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            Some((
                owners[nearest],
                nearest_on(streets.segments()[nearest], point),
            ))
        })
    };
    let place = |tags: &'a Footprint| {
        let outline = Cell::new(&tags.polygon, &mut std::iter::repeat(NONE));
        let bounds = outline.bounds();
        let near = index.touching(bounds);
        let mut under = Vec::from_iter(near.filter(|&at| overlap(&outline, &parcels[at].cell)));
        under.sort_unstable_by_key(|&at| (parcels[at].front.is_none(), at));
        under.first()?;
        let (road, street) = nearest_road(bounds.centre())?;
        let distance = |[a, b]: &[DVec2; 2]| a.midpoint(*b).distance(street);
        let ends = (outline.segments()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let along = (ends[1] - ends[0]).normalize();
        Some(Placed {
            tags,
            outline,
            parcels: under,
            front: Front { ends, along, road },
        })
    };
    parallel::map(footprints, place)
        .into_iter()
        .flatten()
        .collect()
}

/// The outlines of real buildings, for keeping trees off them.
#[derive(Debug)]
pub(in crate::city) struct Walls {
    outlines: Vec<Cell>,
    index: BoxIndex,
}

impl Walls {
    pub(super) fn of(placed: Vec<Placed>) -> Self {
        let outlines = Vec::from_iter(placed.into_iter().map(|placed| placed.outline));
        let index = BoxIndex::new(outlines.iter().map(Cell::bounds));
        Self { outlines, index }
    }

    /// Whether `point` is in one, or within `reach` of one.
    pub fn are_near(&self, point: DVec2, reach: f64) -> bool {
        let mut near = self.index.touching(box_of([point; 2]).grown(reach));
        near.any(|at| self.outlines[at].is_near(point, reach))
    }
}
