//! From a relief to the textured ground and pavements.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use skelbook_core::internal::NONE;

use super::Relief;
use super::surface::{self, Surface, is_on_frame};
use crate::city::ground::{Covering, PAVEMENT, mapped_covering, pavement_name, site_name};
use crate::city::materials::{LAWN, LAWN_SPAN, PAVING, PAVING_SPAN, PLAIN};
use crate::city::model::{Builder, Instance, Rgb, Store};
use crate::city::progress::{Progress, map_with_progress};
use crate::city::{CityError, GroundOptions, Group, Lots, Site};

const QUAY: Rgb = [150, 144, 130];
const EARTH: Rgb = [128, 108, 86];

/// A bank goes this many metres under its water, and the map's sides this far under its lowest ground.
const BANK_DEPTH: f64 = 0.3;
const BASE_DEPTH: f64 = 8.0;

/// What covers the lot round a building.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Yard {
    Paved,
    Lawn(Rgb),
}

/// Triangles that look alike share their vertices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    Pavement,
    Bare,
    Yard(Yard),
    /// That of the parcel with this index, which the map has set aside.
    Mapped(u32),
}

struct Painter<'a> {
    relief: &'a Relief,
    yard: &'a (dyn Fn(usize) -> Option<Yard> + Sync),
    bare: Covering,
    base: f64,
    store: Store<'a>,
}

impl Relief {
    /// The ground and the pavements. `yard` gives that of the parcel with a number, if it has one.
    pub fn painted(
        &self,
        lots: &Lots,
        options: &GroundOptions,
        yard: &(dyn Fn(usize) -> Option<Yard> + Sync),
        store: Store,
        progress: Progress,
    ) -> Result<[Arc<Group>; 2], CityError> {
        let painter = Painter {
            relief: self,
            yard,
            bare: options.covering(lots.bounds)?,
            base: self.grading.terrain.range(lots.bounds)[0] - BASE_DEPTH,
            store,
        };
        let firsts = (lots.sites.iter()).scan(0, |next, site| {
            Some(std::mem::replace(next, *next + site.parcels.len()))
        });
        let sites = lots.sites.iter().zip(&self.surfaces).zip(firsts);
        let paint = |((site, surface), first)| painter.site(site, surface, first);
        let (ground, pavements) = map_with_progress(sites.collect(), progress, paint)
            .into_iter()
            .unzip();
        Ok([
            Group::unbroken("ground", ground),
            Group::unbroken("pavements", pavements),
        ])
    }
}

impl Painter<'_> {
    /// `first` is the number of the site's first parcel.
    fn site(&self, site: &Site, surface: &Surface, first: usize) -> (Instance, Instance) {
        let look = |(index, parcel): (usize, &crate::city::Parcel)| match (self.yard)(first + index)
        {
            _ if parcel.land_use.is_mapped() => Look::Mapped(index as u32),
            Some(yard) => Look::Yard(yard),
            None => Look::Bare,
        };
        let looks = Vec::from_iter(site.parcels.iter().enumerate().map(look));
        let mut alike: BTreeMap<Look, Vec<[u32; 3]>> = BTreeMap::new();
        for own in surface.facets.chunk_by(|a, b| a.parcel == b.parcel) {
            let look = match own[0].parcel {
                surface::PAVEMENT => Look::Pavement,
                parcel => looks[parcel as usize],
            };
            alike
                .entry(look)
                .or_default()
                .extend(own.iter().map(|facet| facet.corners));
        }

        let [mut ground, mut pavement] = [(); 2].map(|()| Builder::new(surface.origin));
        let mut numbers = vec![NONE; surface.points.len()];
        for (look, mut triangles) in alike {
            let (covering, level) = match look {
                Look::Pavement | Look::Yard(Yard::Paved) => {
                    (Covering::new(&PAVING, PAVEMENT, PAVING_SPAN), None)
                }
                Look::Yard(Yard::Lawn(tint)) => (Covering::new(&LAWN, tint, LAWN_SPAN), None),
                Look::Bare => (self.bare.clone(), None),
                Look::Mapped(index) => (
                    mapped_covering(site.parcels[index as usize].land_use),
                    self.relief.water_level(first + index as usize),
                ),
            };
            let mut used = Vec::new();
            for corner in triangles.as_flattened_mut() {
                let number = &mut numbers[*corner as usize];
                if *number == NONE {
                    *number = used.len() as u32;
                    used.push(*corner);
                }
                *corner = *number;
            }
            used.iter()
                .for_each(|&point| numbers[point as usize] = NONE);
            let vertex = |point: u32| {
                let at = surface.point(point);
                (
                    at.with_z(level.unwrap_or(at.z)),
                    covering.uv(at.truncate(), surface.origin),
                )
            };
            let out = if look == Look::Pavement {
                &mut pavement
            } else {
                &mut ground
            };
            out.add(covering.paint(), used.into_iter().map(vertex), triangles);
        }
        self.rims(site, surface, first, &mut ground);
        let node = |name, out: Builder| Instance::new(name, out.finish(self.store), surface.origin);
        (
            node(format!("ground of {}", site_name(site)), ground),
            node(pavement_name(site), pavement),
        )
    }

    /// Banks from the land down into the water, and the sides of the map.
    fn rims(&self, site: &Site, surface: &Surface, first: usize, out: &mut Builder) {
        for &(ends, parcel) in surface.rims.iter().filter(|rim| rim.1 != surface::PAVEMENT) {
            let [a, b] = ends.map(|end| surface.point(end));
            let water = self.relief.water_level(first + parcel as usize);
            let plan: [DVec2; 2] = [a, b].map(DVec3::truncate);
            if is_on_frame(site, plan) {
                let [a, b] = [a, b].map(|end| end.with_z(water.unwrap_or(end.z)));
                out.face(
                    (&PLAIN, EARTH),
                    [a.with_z(self.base), b.with_z(self.base), b, a],
                );
            } else if let Some(level) = water {
                let foot = level.min(a.z).min(b.z) - BANK_DEPTH;
                out.face((&PLAIN, QUAY), [b.with_z(foot), a.with_z(foot), a, b]);
            }
        }
    }
}
