//! A building on each lot, facing its street.

mod failures;
mod footing;
mod footprint;
mod garden;
mod generator;
mod mapped;
mod options;
mod placement;
mod roofs;
mod tints;
mod zoning;

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashSet;
use glam::DVec2;

use super::lots::{Cell, frontage};
use super::model::{Instance, Store};
use super::progress::Progress;
use super::relief::{Relief, Yard};
use super::{CityError, Group, LotOptions, Lots, MAX_BUILDINGS, Parcel};
use crate::city::progress::map_with_progress;
use crate::geometry::{Bounds, Polygon};
use crate::roads::Network;
use crate::{parallel, sort};
use failures::Failures;
pub(crate) use mapped::Footprint;
use mapped::Walls;
pub use options::{BuildingOptions, Prefab, RoofKind};
use placement::Placer;
use zoning::Zoning;

/// A city of more lots than this has no small details unless they are asked for.
const MOST_DETAILED_LOTS: usize = 60_000;

/// Roadside and mapped buildings share a node with those in the same square of this many metres.
const ROADSIDE_SQUARE: f64 = 400.0;

/// What sort of building stands on a lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BuildingKind {
    /// Detached, in a garden.
    House,
    /// As wide as its lot, wall to wall with its neighbours.
    Terrace,
    /// A tall shaft on a low terrace.
    Tower,
    /// The [`Prefab`] with this index.
    Prefab(usize),
    /// A real one, from a street map.
    Mapped,
}

impl BuildingKind {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::House => "house",
            Self::Terrace => "terrace",
            Self::Tower => "tower",
            Self::Prefab(_) => "model",
            Self::Mapped => "mapped",
        }
    }
}

/// What is known of one building.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Building {
    pub(super) outline: Cell,
    /// The number of its lot in [`Lots::parcels`].
    pub parcel: usize,
    /// The index of the road that it faces.
    pub road: u32,
    /// Its sort.
    pub kind: BuildingKind,
    /// How many storeys it has, if it was generated.
    pub storeys: Option<usize>,
    /// Its roof, if it was generated.
    pub roof: Option<RoofKind>,
    /// To its ridge or the top of its parapet, in metres.
    pub height: f64,
    /// How high its floor is, if the city is on a terrain. Its height counts from there.
    pub floor: Option<f64>,
    /// What a terrain is to have round it. On the flat, that is among its own shapes.
    pub(crate) yard: Option<Yard>,
}

impl Building {
    /// The ground that it stands on, which is within its lot unless it is mapped.
    pub fn footprint(&self) -> Polygon {
        self.outline.polygon()
    }

    /// What files say of it. Unknown values are null.
    pub(crate) fn facts(&self, network: &Network) -> Vec<(&'static str, serde_json::Value)> {
        let street = network.roads[self.road as usize].name.clone();
        let rounded = |metres: f64| (metres * 100.0).round() / 100.0;
        vec![
            ("parcel", self.parcel.into()),
            ("building", self.kind.name().into()),
            ("street", street.into()),
            ("storeys", self.storeys.into()),
            ("roof", self.roof.map(RoofKind::name).into()),
            ("height", rounded(self.height).into()),
            ("floor", self.floor.map(rounded).into()),
        ]
    }
}

/// The buildings of a city.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Buildings {
    /// In the order of their lots. A lot in a park, or with no room, has none.
    pub list: Vec<Building>,
    /// Their shapes and gardens.
    pub group: Arc<Group>,
    /// A line for each kind of part that failed on some lots, with how many.
    pub warnings: Vec<String>,
    pub(super) mapped: Arc<Walls>,
}

/// What buildings are made among, beside their lots.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setting<'a> {
    pub relief: Option<&'a Relief>,
    pub footprints: &'a [Footprint],
    pub store: Store<'a>,
}

impl Buildings {
    /// Refuses roads that would plainly give too many lots, before the work of dividing them.
    pub(crate) fn check_room(network: &Network, options: &LotOptions) -> Result<(), CityError> {
        // Junctions and dual carriageways leave some frontage without lots.
        const BUILT_SHARE: f64 = 2.0 / 3.0;
        let widest = options.max_width.max(options.min_area.sqrt());
        let fewest = (BUILT_SHARE * frontage(network, options) / widest) as usize;
        match fewest > MAX_BUILDINGS {
            true => Err(CityError::TooManyBuildings(fewest)),
            false => Ok(()),
        }
    }

    /// Builds on every lot, on all cores. `lots` must be those of `network`.
    pub fn new(
        lots: &Lots,
        network: &Network,
        prefabs: &[Prefab],
        options: &BuildingOptions,
    ) -> Result<Self, CityError> {
        Self::new_with_progress(lots, network, prefabs, options, Setting::default(), &|_| {})
    }

    pub(crate) fn new_with_progress(
        lots: &Lots,
        network: &Network,
        prefabs: &[Prefab],
        options: &BuildingOptions,
        setting: Setting,
        progress: Progress,
    ) -> Result<Self, CityError> {
        options.check()?;
        let count = lots.count();
        if count > MAX_BUILDINGS {
            return Err(CityError::TooManyBuildings(count));
        }
        let placer = Placer {
            zoning: Zoning::new(lots, network, options),
            network,
            prefabs,
            options,
            has_details: options.details.unwrap_or(count <= MOST_DETAILED_LOTS),
            relief: setting.relief,
            store: setting.store,
            failures: Failures::default(),
        };
        let real = mapped::place(setting.footprints, lots, network);
        let taken = HashSet::from_iter(
            real.iter()
                .flat_map(|placed| placed.parcels.iter().copied()),
        );
        let is_free = |number| {
            !taken.contains(&number)
                && !setting.relief.is_some_and(|relief| relief.is_steep(number))
        };
        let (mut lot_groups, mut numbers) = (Vec::new(), 0..);
        for site in &lots.sites {
            let mut squares: BTreeMap<[i64; 2], Vec<(usize, &Parcel)>> = BTreeMap::new();
            for (parcel, number) in site.parcels.iter().zip(&mut numbers) {
                let square =
                    (parcel.bounds.min / ROADSIDE_SQUARE).floor() * f64::from(site.is_roadside);
                if parcel.front.is_some() && is_free(number) {
                    let lots = squares.entry(square.as_i64vec2().into()).or_default();
                    lots.push((number, parcel));
                }
            }
            if !placer.zoning.is_park(site) {
                let parts = squares.into_values().enumerate();
                lot_groups.extend(parts.map(|(part, lots)| (site, part, lots)));
            }
        }
        let build = |(site, part, lots): (_, _, Vec<_>)| placer.build_on(site, part, &lots);
        let mut built = map_with_progress(lot_groups, progress, build);
        let mut squares: BTreeMap<[i64; 2], Vec<_>> = BTreeMap::new();
        for placed in &real {
            let square = (placed.outline.rings[0][0].at / ROADSIDE_SQUARE).floor();
            squares
                .entry(square.as_i64vec2().into())
                .or_default()
                .push(placed);
        }
        let build = |(part, real): (usize, Vec<_>)| placer.build_mapped(part, &real);
        built.extend(parallel::map(squares.into_values().enumerate(), build));
        let (lists, nodes): (Vec<Vec<Building>>, Vec<Vec<Instance>>) = built.into_iter().unzip();
        let mut list = Vec::with_capacity(lists.iter().map(Vec::len).sum());
        list.extend(lists.into_iter().flatten());
        sort::by_key(&mut list, |building: &Building| building.parcel);
        Ok(Self {
            list,
            group: Group::new("buildings", nodes.into_iter().flatten().collect()),
            warnings: (prefabs.iter().flat_map(|prefab| prefab.warnings.clone()))
                .chain(placer.failures.into_warnings())
                .collect(),
            mapped: Walls::of(real).into(),
        })
    }

    /// The first building that a falling ray meets. `ray` gives its place at a height, if it has one.
    pub fn first_along(&self, ray: impl Fn(f64) -> Option<DVec2>) -> Option<&Building> {
        const STEPS: u32 = 256;
        let floor = |building: &Building| building.floor.unwrap_or(0.0);
        let ridge = |building: &Building| floor(building) + building.height;
        let top = self.list.iter().map(ridge).reduce(f64::max)?;
        let bottom = self.list.iter().map(floor).fold(top, f64::min);
        let stop = |step: u32| {
            let height = bottom + (top - bottom) * f64::from(step) / f64::from(STEPS);
            Some((ray(height)?, height))
        };
        let path: Vec<(DVec2, f64)> = (0..STEPS).rev().filter_map(stop).collect();
        let reach = Bounds::around(path.iter().map(|step| step.0))?;
        let is_near = |building: &&Building| building.outline.bounds().intersects(reach);
        let near: Vec<&Building> = self.list.iter().filter(is_near).collect();
        path.into_iter().find_map(|(place, height)| {
            let holds = |building: &&Building| {
                (floor(building)..=ridge(building)).contains(&height)
                    && building.outline.contains(place)
            };
            near.iter().copied().find(holds)
        })
    }

    /// The building on the parcel with this number.
    pub fn on(&self, parcel: usize) -> Option<&Building> {
        let found = (self.list).binary_search_by_key(&parcel, |building| building.parcel);
        found.ok().map(|index| &self.list[index])
    }
}
