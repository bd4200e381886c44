//! Chooses between a prefab and a generated building for each lot, and gathers them into nodes.

use skelbook_core::internal::Dice;

use super::failures::{FailedPart, Failures};
use super::footprint::Plot;
use super::generator::{self, BuildingGenerator};
use super::mapped::Placed;
use super::zoning::Zoning;
use super::{Building, BuildingKind, BuildingOptions, Prefab, footing, garden};
use crate::city::ground::site_name;
use crate::city::lots::Cell;
use crate::city::model::{Builder, Instance, Store};
use crate::city::relief::{Relief, Yard};
use crate::city::{Parcel, Site};
use crate::roads::Network;

/// A terrace's lot is paved if the building covers more than this share of it.
const PAVED_COVER: f64 = 0.6;

pub(super) struct Placer<'a> {
    pub zoning: Zoning<'a>,
    pub network: &'a Network,
    pub prefabs: &'a [Prefab],
    pub options: &'a BuildingOptions,
    pub has_details: bool,
    pub relief: Option<&'a Relief>,
    pub store: Store<'a>,
    pub failures: Failures,
}

impl Placer<'_> {
    /// Builds on some lots of one site. What is not a node of its own goes in the last.
    pub fn build_on(
        &self,
        site: &Site,
        part: usize,
        lots: &[(usize, &Parcel)],
    ) -> (Vec<Building>, Vec<Instance>) {
        let origin = lots[0].1.bounds.centre().round();
        let (mut shared, mut list, mut nodes) = (Builder::new(origin), Vec::new(), Vec::new());
        let plot = |&(number, lot)| Plot::of(number, lot, &self.failures);
        for plot in lots.iter().filter_map(plot) {
            let mut dice = Dice::at("building", self.options.seed, plot.front.middle());
            let built = (self.prefab(plot, &mut shared, &mut dice))
                .or_else(|| self.generate(site, plot, &mut shared, &mut dice));
            let Some((mut building, node)) = built else {
                continue;
            };
            if self.has_details {
                building.yard = Some(self.landscape(&mut shared, plot, &building, &mut dice));
            }
            nodes.extend(node.map(|node| Instance {
                extras: self.extras(&building),
                ..node
            }));
            list.push(building);
        }
        let mut name = site_name(site);
        if site.is_roadside {
            name += &format!(" part {part}");
        }
        nodes.push(Instance::new(name, shared.finish(self.store), origin));
        (list, nodes)
    }

    /// The same for some real buildings.
    pub fn build_mapped(&self, part: usize, real: &[&Placed]) -> (Vec<Building>, Vec<Instance>) {
        let origin = real[0].front.middle().round();
        let (mut shared, mut list, mut nodes) = (Builder::new(origin), Vec::new(), Vec::new());
        for placed in real {
            let plot = Plot {
                parcel: placed.parcels[0],
                cell: &placed.outline,
                front: placed.front,
                failures: &self.failures,
            };
            let form = placed.form(self.options);
            let options = BuildingOptions {
                storey_height: form.storey_height,
                pitch: form.pitch,
                ..*self.options
            };
            let mut dice = Dice::at("building", options.seed, plot.front.middle());
            let build = |out: &mut Builder| {
                Some(
                    BuildingGenerator::new(out, plot, &options, self.has_details, &mut dice)
                        .mapped(form),
                )
            };
            if let Some((building, node)) = self.erect(plot, &mut shared, build) {
                let extras = self.extras(&building);
                nodes.extend(node.map(|node| Instance { extras, ..node }));
                list.push(building);
            }
        }
        nodes.push(Instance::new(
            format!("mapped part {part}"),
            shared.finish(self.store),
            origin,
        ));
        (list, nodes)
    }

    /// Sets on the ground what has been added to `out` since `mark`.
    fn settle(&self, plot: Plot, building: &mut Building, out: &mut Builder, mark: &[usize]) {
        if let Some(relief) = self.relief {
            let lowest = footing::level(building, relief);
            out.raise(mark, building.floor.unwrap_or(0.0));
            plot.note(FailedPart::Floor, footing::plinth(out, building, lowest));
        }
    }

    /// Has `build` add a building to `shared`, or to a node of its own.
    fn erect(
        &self,
        plot: Plot,
        shared: &mut Builder,
        build: impl FnOnce(&mut Builder) -> Option<Building>,
    ) -> Option<(Building, Option<Instance>)> {
        let origin = plot.front.middle();
        let mut own = self.options.separate.then(|| Builder::new(origin));
        let out = own.as_mut().unwrap_or(shared);
        let mark = out.mark();
        let mut building = build(out)?;
        self.settle(plot, &mut building, out, &mark);
        let name = || format!("building {}", plot.parcel);
        let node = own.map(|own| Instance::new(name(), own.finish(self.store), origin));
        Some((building, node))
    }

    fn prefab(
        &self,
        plot: Plot,
        shared: &mut Builder,
        dice: &mut Dice,
    ) -> Option<(Building, Option<Instance>)> {
        let (options, parcel) = (self.options, plot.parcel);
        let scale = options.prefab_scale;
        let (is_wanted, choice) = (dice.unit() < options.prefab_share, dice.unit());
        let fit = |(index, prefab): (usize, &Prefab)| {
            let size = prefab.size() * scale;
            let pad = plot.pad(options.setback, size.y, options.gap)?;
            (pad.size().x >= size.x).then(|| (index, pad.narrowed(size.x, 0.5)))
        };
        let candidates = self.prefabs.iter().enumerate().filter(|_| is_wanted);
        let fitting: Vec<_> = candidates.filter_map(fit).collect();
        let (index, pad) = fitting.get((choice * fitting.len() as f64) as usize)?;
        let (prefab, corners) = (&self.prefabs[*index], plot.outline(pad));
        let name = format!("building {parcel}");
        let mut node = Instance::new(name, prefab.solid.clone(), corners[0].midpoint(corners[1]));
        (node.along, node.scale) = (plot.front.along, scale);
        let mut building = Building {
            outline: Cell::bare(corners),
            parcel,
            road: plot.front.road,
            kind: BuildingKind::Prefab(*index),
            storeys: None,
            roof: None,
            height: prefab.size().z * scale,
            floor: None,
            yard: None,
        };
        self.settle(plot, &mut building, shared, &shared.mark());
        node.base = building.floor.unwrap_or(0.0);
        Some((building, Some(node)))
    }

    fn generate(
        &self,
        site: &Site,
        plot: Plot,
        shared: &mut Builder,
        dice: &mut Dice,
    ) -> Option<(Building, Option<Instance>)> {
        self.options.generate.then_some(())?;
        let (kind, centrality) = self.zoning.kind(site, &plot.front, dice);
        self.erect(plot, shared, |out| {
            BuildingGenerator::new(out, plot, self.options, self.has_details, dice)
                .build(kind, centrality)
        })
    }

    fn extras(&self, building: &Building) -> Vec<(&'static str, serde_json::Value)> {
        let mut facts = building.facts(self.network);
        if let BuildingKind::Prefab(index) = building.kind {
            facts.push(("model", self.prefabs[index].name().into()));
        }
        facts
    }

    fn landscape(
        &self,
        out: &mut Builder,
        plot: Plot,
        building: &Building,
        dice: &mut Dice,
    ) -> Yard {
        let is_detached = !matches!(building.kind, BuildingKind::Terrace | BuildingKind::Tower);
        let is_paved = !is_detached && building.outline.area() > PAVED_COVER * plot.cell.area();
        let yard = if is_paved {
            Yard::Paved
        } else {
            garden::lawn(dice)
        };
        if self.relief.is_none() {
            garden::floor(out, plot, yard);
        }
        if !is_paved {
            garden::hedges(out, plot, self.relief);
        }
        if is_detached {
            let share = match building.kind {
                BuildingKind::House => generator::door_share(&building.outline),
                _ => 0.5,
            };
            garden::path(out, plot, &building.outline, share, self.relief);
        }
        yard
    }
}
