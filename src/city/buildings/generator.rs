//! Generates a building to fit its lot.

use std::sync::Arc;

use glam::DVec2;
use skelbook_core::internal::{Dice, NONE};

use super::footprint::Plot;
use super::mapped::{self, Form};
use super::roofs::{Eaves, RoofBuilder};
use super::tints::{BRICKS, CONCRETES, DECKS, GLAZING, PLASTERS, ROOF_TILES};
use super::{Building, BuildingKind, BuildingOptions, RoofKind};
use crate::city::lots::Cell;
use crate::city::materials::{self, FACADE_CELLS, NO_UVS, PLAIN, PORCH, SHOPS, as_plaster};
use crate::city::model::{Builder, Material, Rgb};
use crate::city::segment_grid::nearest_on;

/// About how many metres of wall each window has.
const BAY: f64 = 3.2;

/// Walls start this many metres down, to meet the ground wherever it is.
pub(super) const FOOTING: f64 = 0.3;

/// A house's eaves reach this many metres past its walls, if its lot has room.
const OVERHANG: f64 = 0.45;

/// A wall this many metres from the border of its lot is on it.
const ON_BORDER: f64 = 0.4;

/// No tower is more slender than this many storeys for each metre of its narrow side.
const SLENDERNESS: f64 = 1.7;

pub(super) struct BuildingGenerator<'a> {
    roofs: RoofBuilder<'a>,
    dice: &'a mut Dice,
    /// See [`Eaves::rise`].
    rise: Option<f64>,
}

fn pick<T: Copy>(dice: &mut Dice, choices: &[T]) -> T {
    choices[dice.below(choices.len())]
}

impl<'a> BuildingGenerator<'a> {
    pub fn new(
        out: &'a mut Builder,
        plot: Plot<'a>,
        options: &'a BuildingOptions,
        has_details: bool,
        dice: &'a mut Dice,
    ) -> Self {
        let roofs = RoofBuilder {
            out,
            options,
            plot,
            has_details,
            wall: pick(dice, &PLASTERS),
            tiles: pick(dice, &ROOF_TILES),
            deck: pick(dice, &DECKS),
        };
        Self {
            roofs,
            dice,
            rise: None,
        }
    }

    /// Builds that kind, or another if it does not fit. `centrality` is from 0 to 1.
    pub fn build(&mut self, kind: BuildingKind, centrality: f64) -> Option<Building> {
        match kind {
            BuildingKind::Tower => self.tower(centrality).or_else(|| self.terrace(1.0)),
            BuildingKind::Terrace => self.terrace(centrality).or_else(|| self.house()),
            _ => self.house(),
        }
    }

    fn storeys(&self, wanted: f64) -> usize {
        let options = self.roofs.options;
        (wanted as usize).clamp(options.min_storeys, options.max_storeys)
    }

    fn roof_kind(&mut self, flat: f64, hipped: f64) -> RoofKind {
        self.roofs.options.roof.unwrap_or(match self.dice.unit() {
            chance if chance < flat => RoofKind::Flat,
            chance if chance < flat + hipped => RoofKind::Hipped,
            _ => RoofKind::Gabled,
        })
    }

    /// Some storeys of one wall. Without a facade, or room for a window, it is bare.
    fn wall(&mut self, facade: Option<&Arc<Material>>, ends: [DVec2; 2], [from, to]: [usize; 2]) {
        let RoofBuilder { options, wall, .. } = self.roofs;
        let out = &mut self.roofs.out;
        let bays = bays(ends);
        let footing = -FOOTING / options.storey_height;
        let low = if from == 0 { footing } else { from as f64 };
        let heights = [low, to as f64].map(|storey| storey * options.storey_height);
        // A narrow front must still show the second bay, which has the door.
        let first = DVec2::new(f64::from(bays <= 1.0), self.dice.below(2) as f64);
        let uvs = [DVec2::new(0.0, -low), DVec2::new(bays, -(to as f64))];
        let uvs = uvs.map(|uv| (uv + first) / FACADE_CELLS);
        match facade.filter(|_| bays > 0.0) {
            _ if from >= to => {}
            Some(facade) => out.wall((facade, wall), ends, heights, uvs),
            None => out.wall((&PLAIN, as_plaster(wall)), ends, heights, NO_UVS),
        }
    }

    fn finish(
        &mut self,
        kind: BuildingKind,
        roof: RoofKind,
        storeys: usize,
        outline: Cell,
        gables: Vec<bool>,
    ) -> Building {
        let RoofBuilder { plot, options, .. } = self.roofs;
        let room = OVERHANG.min(options.gap).min(options.setback);
        let is_house = kind == BuildingKind::House;
        let eaves = Eaves {
            outline: &outline,
            height: storeys as f64 * options.storey_height,
            overhang: if is_house { room } else { 0.0 },
            gables,
            rise: self.rise,
        };
        let (roof, height) = self.roofs.build(roof, &eaves, self.dice);
        Building {
            outline,
            parcel: plot.parcel,
            road: plot.front.road,
            kind,
            storeys: Some(storeys),
            roof: Some(roof),
            height,
            floor: None,
            yard: None,
        }
    }

    /// A real building that fills the plot.
    pub fn mapped(&mut self, form: Form) -> Building {
        let Form {
            storeys,
            roof,
            rise,
            is_small,
            ..
        } = form;
        let outline = self.roofs.plot.cell.clone();
        let (facade, front): (&Arc<Material>, _) = match is_small {
            true => (&materials::COTTAGE, &*PORCH),
            false => (self.block_style().0, &*SHOPS),
        };
        for ends in outline.segments() {
            let faces_street = (ends[1] - ends[0])
                .normalize()
                .dot(self.roofs.plot.front.along)
                > 0.9;
            let ground = usize::from(faces_street);
            self.wall(Some(front), ends, [0, ground]);
            self.wall(Some(facade), ends, [ground, storeys]);
        }
        self.rise = rise;
        let gables = outline
            .rings
            .iter()
            .flat_map(|ring| mapped::wing_ends(ring))
            .collect();
        self.finish(BuildingKind::Mapped, roof, storeys, outline, gables)
    }

    /// Chooses the walls of a block of flats or offices. Gives its facade, and its chance of a flat roof.
    fn block_style(&mut self) -> (&'static Arc<Material>, f64) {
        let (facade, tints, flat): (&Arc<Material>, &[Rgb], f64) = match self.dice.unit() {
            ..0.55 => (&materials::STUCCO, &PLASTERS, 0.08),
            ..0.78 => (&materials::BRICK, &BRICKS, 0.25),
            ..0.93 => (&materials::BALCONIES, &PLASTERS, 0.6),
            _ => (&materials::OFFICES, &CONCRETES, 1.0),
        };
        self.roofs.wall = pick(self.dice, tints);
        (facade, flat)
    }

    fn house(&mut self) -> Option<Building> {
        let RoofBuilder { plot, options, .. } = self.roofs;
        let outline = Cell::bare(plot.house(options.setback, options.gap, self.dice)?);
        let wanted = self.dice.between(1.4, 2.9);
        let storeys = self.storeys(wanted);
        for (index, ends) in outline.segments().enumerate() {
            let ground = usize::from(index == 0);
            self.wall(Some(&PORCH), ends, [0, ground]);
            self.wall(Some(&materials::COTTAGE), ends, [ground, storeys]);
        }
        let (roof, gables) = (self.roof_kind(0.04, 0.46), wing_ends(&outline));
        Some(self.finish(BuildingKind::House, roof, storeys, outline, gables))
    }

    /// Walls that have `front` on a street and are bare against a neighbour. Returns which are side walls.
    fn street_walls(
        &mut self,
        outline: &Cell,
        facade: &Arc<Material>,
        storeys: usize,
        front: &Arc<Material>,
    ) -> Vec<bool> {
        let plot = self.roofs.plot;
        let mut sides = Vec::new();
        for (vertex, next) in outline.edges() {
            let (ends, middle) = ([vertex.at, next], vertex.at.midpoint(next));
            let forwards = (next - vertex.at).normalize().dot(plot.front.along);
            let is_party = vertex.road == NONE
                && forwards.abs() < 0.7
                && (plot.cell.segments())
                    .any(|edge| nearest_on(edge, middle).distance(middle) < ON_BORDER);
            let ground = usize::from(vertex.road != NONE || forwards > 0.9);
            self.wall(Some(front), ends, [0, ground]);
            self.wall((!is_party).then_some(facade), ends, [ground, storeys]);
            sides.push(is_party);
        }
        sides
    }

    fn terrace(&mut self, centrality: f64) -> Option<Building> {
        let RoofBuilder { plot, options, .. } = self.roofs;
        let depth =
            options.terrace_depth * self.dice.between(0.85, 1.15) * (0.85 + 0.4 * centrality);
        let outline = plot.terrace(options.terrace_setback, depth)?;
        let wanted = 2.5 + 3.3 * centrality + self.dice.between(0.0, 1.9);
        let storeys = self.storeys(wanted);
        let (facade, flat) = self.block_style();
        let has_shops = self.dice.unit() < 0.4 + centrality;
        let front = if has_shops { &SHOPS } else { &PORCH };
        let gables = self.street_walls(&outline, facade, storeys, front);
        let roof = self.roof_kind(flat + 0.3 * centrality * centrality, 0.1);
        Some(self.finish(BuildingKind::Terrace, roof, storeys, outline, gables))
    }

    /// A shaft on a base that fills the street front.
    fn tower(&mut self, centrality: f64) -> Option<Building> {
        let RoofBuilder { plot, options, .. } = self.roofs;
        let base = plot.terrace(options.terrace_setback, 2.0 * options.terrace_depth)?;
        let on_base = Plot {
            cell: &base,
            ..plot
        };
        let depth = self.dice.between(17.0, 25.0);
        let pad = on_base.roomy_pad(options.terrace_setback + 1.5, depth, 1.0, 11.0)?;
        let pad = pad.narrowed(28.0, 0.5);
        let share = (0.45 + 0.55 * centrality) * self.dice.between(0.55, 1.1);
        let most = SLENDERNESS * pad.size().min_element();
        let storeys = self.storeys((options.max_storeys as f64 * share).min(most));
        let lower = 2 + self.dice.below(3);
        if storeys <= lower {
            return None;
        }
        self.roofs.wall = pick(self.dice, &CONCRETES);
        let gables = self.street_walls(&base, &materials::OFFICES, lower, &SHOPS);
        let base = self.finish(BuildingKind::Tower, RoofKind::Flat, lower, base, gables);

        let (facade, tints): (&Arc<Material>, &[Rgb]) = match self.dice.unit() {
            ..0.5 => (&materials::GLASS, &GLAZING),
            ..0.8 => (&materials::OFFICES, &CONCRETES),
            _ => (&materials::BALCONIES, &CONCRETES),
        };
        self.roofs.wall = pick(self.dice, tints);
        let shaft = Cell::bare(plot.outline(&pad));
        for ends in shaft.segments() {
            self.wall(Some(facade), ends, [lower, storeys]);
        }
        let (roof, gables) = (self.roof_kind(1.0, 0.0), wing_ends(&shaft));
        Some(Building {
            outline: base.outline,
            ..self.finish(BuildingKind::Tower, roof, storeys, shaft, gables)
        })
    }
}

/// Of a rectangle's walls, the short ones; of an L's, the ends of its two wings.
fn wing_ends(outline: &Cell) -> Vec<bool> {
    let walls: Vec<DVec2> = outline.segments().map(|[a, b]| b - a).collect();
    let count = walls.len();
    let turns_left =
        |before: usize| walls[before % count].perp_dot(walls[(before + 1) % count]) > 0.0;
    let is_end = |wall: usize| match count {
        4 => wall.is_multiple_of(2) == (walls[0].length() < walls[1].length()),
        _ => !turns_left(wall + 1) || !turns_left(wall + count - 2),
    };
    (0..count).map(is_end).collect()
}

/// How many windows a wall has room for in each storey.
fn bays([a, b]: [DVec2; 2]) -> f64 {
    (a.distance(b) / BAY + 0.3).floor()
}

/// How far along a house's first wall its door is.
pub(super) fn door_share(house: &Cell) -> f64 {
    match house.segments().next().map(bays) {
        Some(bays @ 2.0..) => 1.5 / bays,
        _ => 0.5,
    }
}
