//! A building on each lot, facing its street.

mod footprint;
mod garden;
mod mason;
mod options;
mod roofs;
mod zoning;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;

use super::lots::Cell;
use super::model::{Builder, Node};
use super::{Group, LotError, Lots, Parcel, Site};
use crate::geometry::generators::Dice;
use crate::geometry::{Bounds, Polygon};
use crate::roads::Network;
use footprint::Plot;
use mason::Mason;
pub use options::{BuildingOptions, MAX_BUILDINGS, Prefab, RoofKind};
use zoning::Zoning;

/// A city of more lots than this has no small details unless they are asked for.
const MOST_DETAILED_LOTS: usize = 60_000;

/// Roadside buildings share a node with those in the same square of this many metres.
const HAMLET: f64 = 400.0;

/// A terrace's lot is paved if the building covers more than this share of it.
const PAVED_COVER: f64 = 0.6;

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
}

impl BuildingKind {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::House => "house",
            Self::Terrace => "terrace",
            Self::Tower => "tower",
            Self::Prefab(_) => "model",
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
}

impl Building {
    /// The ground that it stands on, which is within its lot.
    pub fn footprint(&self) -> Polygon {
        self.outline.polygon()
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
}

impl Buildings {
    /// Builds on every lot, on all cores. `lots` must be those of `network`.
    pub fn new(
        lots: &Lots,
        network: &Network,
        prefabs: &[Prefab],
        options: &BuildingOptions,
    ) -> Result<Self, LotError> {
        options.check()?;
        let count = lots.count();
        if count > MAX_BUILDINGS {
            return Err(LotError::TooManyBuildings(count));
        }
        let developer = Developer {
            zoning: Zoning::new(lots, network, options),
            network,
            prefabs,
            options,
            has_details: options.details.unwrap_or(count <= MOST_DETAILED_LOTS),
        };
        let (mut estates, mut numbers) = (Vec::new(), 0..);
        for site in &lots.sites {
            let mut squares: BTreeMap<[i64; 2], Vec<(usize, &Parcel)>> = BTreeMap::new();
            for (parcel, number) in site.parcels.iter().zip(&mut numbers) {
                let square = (parcel.bounds.min / HAMLET).floor() * f64::from(site.is_roadside);
                if parcel.front.is_some() {
                    squares
                        .entry(square.as_i64vec2().into())
                        .or_default()
                        .push((number, parcel));
                }
            }
            if !developer.zoning.is_park(site) {
                estates.extend(
                    squares
                        .into_values()
                        .enumerate()
                        .map(|(part, lots)| (site, part, lots)),
                );
            }
        }
        let built = estates
            .par_iter()
            .map(|(site, part, lots)| developer.estate(site, *part, lots));
        let (lists, nodes): (Vec<Vec<Building>>, Vec<Vec<Node>>) = built.unzip();
        let mut list: Vec<Building> = lists.into_iter().flatten().collect();
        list.sort_by_key(|building| building.parcel);
        Ok(Self {
            list,
            group: Group::new("buildings", nodes.into_iter().flatten().collect()),
        })
    }

    /// The first building that a falling ray meets. `ray` gives its place at a height, if it has one.
    pub fn first_along(&self, ray: impl Fn(f64) -> Option<DVec2>) -> Option<&Building> {
        const STEPS: u32 = 256;
        let top = self
            .list
            .iter()
            .map(|building| building.height)
            .fold(0.0, f64::max);
        let heights = (0..STEPS)
            .rev()
            .map(|step| top * f64::from(step) / f64::from(STEPS));
        let path: Vec<(DVec2, f64)> = heights
            .filter_map(|height| Some((ray(height)?, height)))
            .collect();
        let reach = Bounds::around(path.iter().map(|step| step.0))?;
        let is_near = |building: &&Building| building.outline.bounds().intersects(reach);
        let near: Vec<&Building> = self.list.iter().filter(is_near).collect();
        path.into_iter().find_map(|(place, height)| {
            let holds = |building: &&Building| {
                height <= building.height && building.outline.contains(place)
            };
            near.iter().copied().find(holds)
        })
    }

    /// The building on the parcel with this number.
    pub fn on(&self, parcel: usize) -> Option<&Building> {
        let found = self
            .list
            .binary_search_by_key(&parcel, |building| building.parcel);
        found.ok().map(|index| &self.list[index])
    }
}

struct Developer<'a> {
    zoning: Zoning<'a>,
    network: &'a Network,
    prefabs: &'a [Prefab],
    options: &'a BuildingOptions,
    has_details: bool,
}

impl Developer<'_> {
    /// Builds on some lots of one site. What is not a node of its own goes in the last.
    fn estate(
        &self,
        site: &Site,
        part: usize,
        lots: &[(usize, &Parcel)],
    ) -> (Vec<Building>, Vec<Node>) {
        let origin = lots[0].1.bounds.centre().round();
        let (mut shared, mut list, mut nodes) = (Builder::new(origin), Vec::new(), Vec::new());
        for (number, plot) in lots
            .iter()
            .filter_map(|(number, lot)| Some((*number, Plot::of(lot)?)))
        {
            let mut dice = Dice::at("building", self.options.seed, plot.front.middle());
            let built = (self.prefab(number, plot, &mut dice))
                .or_else(|| self.generate(site, number, plot, &mut shared, &mut dice));
            let Some((building, node)) = built else {
                continue;
            };
            if self.has_details {
                landscape(&mut shared, plot, &building, &mut dice);
            }
            nodes.extend(node.map(|node| Node {
                extras: self.extras(&building),
                ..node
            }));
            list.push(building);
        }
        let mut name = site
            .block
            .map_or("outskirts".into(), |block| format!("block {block}"));
        if site.is_roadside {
            name += &format!(" part {part}");
        }
        nodes.push(Node::new(name, shared.finish(), origin));
        (list, nodes)
    }

    fn prefab(
        &self,
        parcel: usize,
        plot: Plot,
        dice: &mut Dice,
    ) -> Option<(Building, Option<Node>)> {
        let BuildingOptions {
            setback,
            gap,
            prefab_scale: scale,
            prefab_share,
            ..
        } = *self.options;
        let (is_wanted, choice) = (dice.unit() < prefab_share, dice.unit());
        let fit = |(index, prefab): (usize, &Prefab)| {
            let size = prefab.size() * scale;
            let pad = plot
                .pad(setback, size.y, gap)
                .filter(|pad| pad.size().x >= size.x)?;
            Some((index, pad.narrowed(size.x, 0.5)))
        };
        let candidates = self.prefabs.iter().enumerate().filter(|_| is_wanted);
        let fitting: Vec<_> = candidates.filter_map(fit).collect();
        let (index, pad) = fitting.get((choice * fitting.len() as f64) as usize)?;
        let (prefab, corners) = (&self.prefabs[*index], plot.outline(pad));
        let name = format!("building {parcel}");
        let mut node = Node::new(name, prefab.solid.clone(), corners[0].midpoint(corners[1]));
        (node.along, node.scale) = (plot.front.along, scale);
        let building = Building {
            outline: mason::bare_cell(corners),
            parcel,
            road: plot.front.road,
            kind: BuildingKind::Prefab(*index),
            storeys: None,
            roof: None,
            height: prefab.size().z * scale,
        };
        Some((building, Some(node)))
    }

    fn generate(
        &self,
        site: &Site,
        parcel: usize,
        plot: Plot,
        shared: &mut Builder,
        dice: &mut Dice,
    ) -> Option<(Building, Option<Node>)> {
        self.options.generate.then_some(())?;
        let origin: DVec2 = plot.front.middle();
        let mut own = self.options.separate.then(|| Builder::new(origin));
        let (kind, centrality) = self.zoning.kind(site, &plot.front, dice);
        let out = own.as_mut().unwrap_or(shared);
        let shell =
            Mason::new(out, plot, self.options, self.has_details, dice).build(kind, centrality)?;
        let building = Building {
            outline: shell.outline,
            parcel,
            road: plot.front.road,
            kind: shell.kind,
            storeys: Some(shell.storeys),
            roof: Some(shell.roof),
            height: shell.height,
        };
        let node = own.map(|own| Node::new(format!("building {parcel}"), own.finish(), origin));
        Some((building, node))
    }

    fn extras(&self, building: &Building) -> Vec<(&'static str, serde_json::Value)> {
        let mut facts = building.facts(self.network);
        if let BuildingKind::Prefab(index) = building.kind {
            facts.push(("model", self.prefabs[index].name().into()));
        }
        facts
    }
}

impl Building {
    /// What files say of it. Unknown values are null.
    pub(crate) fn facts(&self, network: &Network) -> Vec<(&'static str, serde_json::Value)> {
        vec![
            ("parcel", self.parcel.into()),
            ("building", self.kind.name().into()),
            (
                "street",
                network.roads[self.road as usize].name.clone().into(),
            ),
            ("storeys", self.storeys.into()),
            ("roof", self.roof.map(RoofKind::name).into()),
            ("height", ((self.height * 100.0).round() / 100.0).into()),
        ]
    }
}

fn landscape(out: &mut Builder, plot: Plot, building: &Building, dice: &mut Dice) {
    let is_detached = !matches!(building.kind, BuildingKind::Terrace | BuildingKind::Tower);
    if !is_detached && building.outline.area() > PAVED_COVER * plot.cell.area() {
        return garden::yard(out, plot);
    }
    garden::lawn(out, plot, dice);
    if is_detached {
        let share = match building.kind {
            BuildingKind::House => mason::door_share(&building.outline),
            _ => 0.5,
        };
        garden::path(out, plot, &building.outline, share);
    }
}
