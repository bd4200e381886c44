//! Trees on open land, in courtyards and parks, and in gardens.

use std::sync::{Arc, LazyLock};

use glam::{DVec2, DVec3};
use skelbook_core::internal::{Dice, polar};

use super::ground::GROUND_LEVEL;
use super::materials::{NO_UVS, PLAIN};
use super::model::{Builder, Instance, Rgb, Solid};
use super::noise::{NO_PERIOD, value_noise, white_noise};
use super::progress::{Progress, progress_counter};
use super::relief::Relief;
use super::segment_grid::{SegmentGrid, within};
use super::{Building, Buildings, CityError, Group, LandUse, Lots, Parcel};
use crate::parallel::{self, LARGE_BATCH};

/// Trees are spread more thinly rather than be many more than this.
pub const MAX_TREES: usize = 150_000;

/// A trunk stands this many metres clear of borders, and the second of walls.
const CLEARANCES: [f64; 2] = [1.2, 2.8];

/// Open land of more square metres than this is fields and woods, and not evenly planted.
const COUNTRY: f64 = 15_000.0;

/// About how many metres across a wood is.
const WOOD: f64 = 130.0;

/// The share of the places that have a tree, in a garden and on other land.
const GARDEN_SHARE: f64 = 0.45;
const OPEN_SHARE: f64 = 0.8;

/// In a mapped wood trees stand this share of the usual distance apart.
const WOOD_SPACING: f64 = 0.7;

const BARREN: [LandUse; 3] = [LandUse::Covered, LandUse::Water, LandUse::Railway];

/// Rings of radius and height, from the bottom.
type Crown = [(f64, f64); 4];

/// Each species' name, leaf colour and crown.
#[rustfmt::skip]
const SPECIES: [(&str, Rgb, Crown); 6] = [
    ("oak", [84, 132, 62], [(0.0, 2.0), (3.2, 3.6), (2.7, 6.4), (0.0, 7.9)]),
    ("lime", [116, 158, 70], [(0.0, 1.9), (2.6, 3.4), (2.2, 6.2), (0.0, 7.8)]),
    ("beech", [68, 116, 62], [(0.0, 2.2), (3.0, 4.2), (2.5, 7.2), (0.0, 8.8)]),
    ("maple", [158, 164, 70], [(0.0, 1.8), (2.5, 3.0), (2.2, 5.2), (0.0, 6.4)]),
    ("poplar", [96, 144, 74], [(0.0, 1.5), (1.7, 3.6), (1.4, 8.0), (0.0, 11.0)]),
    ("fir", [54, 98, 66], [(0.0, 1.6), (2.6, 1.7), (1.3, 5.4), (0.0, 10.5)]),
];
const BARK: Rgb = [104, 80, 60];

static SHAPES: LazyLock<Vec<Arc<Solid>>> = LazyLock::new(|| {
    const SIDES: u32 = 6;
    let shape = |&(_, leaves, crown): &(&str, Rgb, Crown)| {
        let mut out = Builder::new(DVec2::ZERO);
        for side in [0.0, 1.0, 2.0] {
            let ends = [side, side + 1.0].map(|corner| polar(0.3, corner / 3.0));
            let heights = [2.0 * GROUND_LEVEL, crown[1].1];
            out.wall((&PLAIN, BARK), ends, heights, NO_UVS);
        }
        // Each ring is turned half a side from the last, so the facets are triangles.
        let point = |ring: usize, side: u32| -> DVec3 {
            let (radius, height) = crown[ring];
            let lump =
                0.85 + 0.3 * white_noise(ring as i64, (side % SIDES).into(), leaves[0].into());
            let turns = (f64::from(side) + ring as f64 / 2.0) / f64::from(SIDES);
            polar(radius * lump, turns).extend(height)
        };
        for side in 0..SIDES {
            let [low, high] = [1, 2].map(|ring| [point(ring, side), point(ring, side + 1)]);
            let (bottom, top) = (point(0, 0), point(3, 0));
            for facet in [
                [bottom, low[1], low[0]],
                [low[0], low[1], high[0]],
                [high[0], low[1], high[1]],
                [high[0], high[1], top],
            ] {
                out.face((&PLAIN, leaves), facet);
            }
        }
        out.finish(None)
    };
    SPECIES.iter().map(shape).collect()
});

/// Plants about `per_hectare` trees on each hectare of open land, and fewer in fields and gardens.
pub fn trees(
    lots: &Lots,
    buildings: &Buildings,
    per_hectare: f64,
    seed: u64,
) -> Result<Arc<Group>, CityError> {
    trees_with_progress(lots, buildings, None, per_hectare, seed, &|_| {})
}

pub(crate) fn trees_with_progress(
    lots: &Lots,
    buildings: &Buildings,
    relief: Option<&Relief>,
    per_hectare: f64,
    seed: u64,
    progress: Progress,
) -> Result<Arc<Group>, CityError> {
    CityError::check_ranges(&[("trees", per_hectare, 0.0, 1e4)])?;
    let parcels: Vec<(usize, &Parcel)> = (lots.parcels().map(|(_, parcel)| parcel).enumerate())
        .filter(|(_, parcel)| !BARREN.contains(&parcel.land_use) && per_hectare > 0.0)
        .collect();
    let area: f64 = parcels.iter().map(|(_, parcel)| parcel.area).sum();
    // Not half of all places get a tree. The second bound keeps the rows few on a very long map.
    let spacing = (1e4 * OPEN_SHARE / per_hectare)
        .max(area / (2 * MAX_TREES) as f64)
        .sqrt();
    let spacing = spacing.max(lots.bounds.diagonal() / MAX_TREES as f64);
    let count = progress_counter(parcels.len(), progress);
    let planted = parallel::map_in_batches(LARGE_BATCH, parcels, |(number, parcel)| {
        count();
        let mut trees = plant(parcel, buildings.on(number), relief, spacing, seed);
        trees.retain(|tree| !buildings.mapped.are_near(tree.at, CLEARANCES[1]));
        for tree in &mut trees {
            tree.base = relief.map_or(0.0, |relief| relief.height(number, tree.at));
        }
        trees
    });
    let mut nodes: Vec<Instance> = planted.flatten().collect();
    for (number, node) in nodes.iter_mut().enumerate() {
        node.name += &format!(" {number}");
    }
    Ok(Group::new("trees", nodes))
}

fn plant(
    parcel: &Parcel,
    building: Option<&Building>,
    relief: Option<&Relief>,
    spacing: f64,
    seed: u64,
) -> Vec<Instance> {
    let is_wood = parcel.land_use == LandUse::Wood;
    let spacing = if is_wood {
        WOOD_SPACING * spacing
    } else {
        spacing
    };
    let places = parcel.cell.grid_points(spacing);
    if places.is_empty() {
        return Vec::new();
    }
    let border = SegmentGrid::new(2.0 * spacing, parcel.cell.segments().collect());
    let tree = |place: DVec2| {
        let mut dice = Dice::at("tree", seed, place);
        let share = match building {
            _ if is_wood => 1.0,
            _ if parcel.land_use == LandUse::Park => GARDEN_SHARE,
            Some(_) => GARDEN_SHARE,
            None if parcel.area < COUNTRY => OPEN_SHARE,
            None if relief.is_some_and(|relief| relief.is_steep_at(place)) => OPEN_SHARE,
            None => (5.0 * value_noise(place / WOOD, NO_PERIOD, seed) - 2.5).clamp(0.04, 1.0),
        };
        (dice.unit() < share).then_some(())?;
        let at = place + dice.in_disc(0.45 * spacing);
        let by_border = (border.near([place, at], CLEARANCES[0]))
            .any(|edge| within([place, at], border.segments()[edge], CLEARANCES[0]));
        let by_wall = building.is_some_and(|building| building.outline.is_near(at, CLEARANCES[1]));
        // Like grows near like.
        let kind = 0.6 * value_noise(at / WOOD, NO_PERIOD, !seed) + dice.between(0.0, 0.8);
        let kind = (kind * SPECIES.len() as f64) as usize % SPECIES.len();
        (!by_border && !by_wall).then(|| Instance {
            along: polar(1.0, dice.unit()),
            scale: dice.between(0.75, 1.35) * if building.is_some() { 0.8 } else { 1.1 },
            ..Instance::new(SPECIES[kind].0.into(), SHAPES[kind].clone(), at)
        })
    };
    places.into_iter().filter_map(tree).collect()
}
