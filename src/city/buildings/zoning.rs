//! Which lots get towers, terraces and houses: the most central build highest.

use glam::DVec2;
use skelbook_core::internal::Dice;

use super::{BuildingKind, BuildingOptions};
use crate::city::noise::{NO_PERIOD, value_noise};
use crate::city::{Front, Lots, Site};
use crate::roads::{Network, RoadClass};

/// Districts that are denser or sparser than their place suggests are about this many metres across.
const DISTRICT: f64 = 420.0;

/// No block of more square metres than this, nor the only few of a hamlet, is made a park.
const LARGEST_PARK: f64 = 30_000.0;
const FEWEST_BLOCKS_FOR_PARKS: usize = 8;

pub(super) struct Zoning<'a> {
    network: &'a Network,
    options: &'a BuildingOptions,
    centre: DVec2,
    /// The root mean square of the lots' distances from the centre.
    radius: f64,
    /// Every lot's remoteness, in order.
    ranking: Vec<f64>,
    has_parks: bool,
}

impl<'a> Zoning<'a> {
    pub fn new(lots: &Lots, network: &'a Network, options: &'a BuildingOptions) -> Self {
        let fronts = (lots.parcels()).filter_map(|(site, parcel)| Some((site, parcel.front?)));
        let places = fronts.clone().map(|(_, front)| front.middle());
        let count = lots.count().max(1);
        let centre = places.clone().sum::<DVec2>() / count as f64;
        let spread: f64 = places.map(|place| place.distance_squared(centre)).sum();
        let mut zoning = Self {
            network,
            options,
            centre,
            radius: (spread / count as f64).sqrt().max(1.0),
            ranking: Vec::new(),
            has_parks: lots.sites.len() > FEWEST_BLOCKS_FOR_PARKS,
        };
        let ranking = fronts.map(|(site, front)| zoning.remoteness(site, &front));
        zoning.ranking = ranking.collect();
        zoning.ranking.sort_by(f64::total_cmp);
        zoning
    }

    /// A block is judged as one, so that it has one character, but main roads draw density out.
    fn remoteness(&self, site: &Site, front: &Front) -> f64 {
        let (place, rural) = match site.is_roadside {
            true => (front.middle(), 0.7),
            false => (site.bounds.centre(), 0.0),
        };
        let main_road = match self.network.roads[front.road as usize].class {
            class if class <= RoadClass::Secondary => 0.18,
            RoadClass::Tertiary => 0.08,
            _ => 0.0,
        };
        let district = value_noise(place / DISTRICT, NO_PERIOD, self.options.seed);
        let whim = Dice::at("zoning", self.options.seed, front.middle()).unit();
        place.distance(self.centre) / self.radius + 0.6 * district + rural - main_road + 0.03 * whim
    }

    /// What to build, and how central the lot is among those of that kind, from 0 to 1.
    pub fn kind(&self, site: &Site, front: &Front, dice: &mut Dice) -> (BuildingKind, f64) {
        let remoteness = self.remoteness(site, front);
        let rank = self.ranking.partition_point(|&other| other < remoteness);
        let rank = rank as f64 / self.ranking.len() as f64;
        let (towers, terraces) = (self.options.towers, self.options.terraces);
        // Towers stand among terraces, or they would be one lump.
        let core = (3.0 * towers).min(towers + terraces).min(1.0);
        let (kind, last_rank) = match rank {
            _ if rank < core && dice.unit() < towers / core => (BuildingKind::Tower, core),
            _ if rank < towers + terraces => (BuildingKind::Terrace, towers + terraces),
            _ => (BuildingKind::House, 1.0),
        };
        (kind, 1.0 - rank / last_rank)
    }

    pub fn is_park(&self, site: &Site) -> bool {
        self.has_parks
            && !site.is_roadside
            && site.outline.area() < LARGEST_PARK
            && Dice::at("park", self.options.seed, site.bounds.min).unit() < self.options.parks
    }
}
