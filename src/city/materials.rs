//! The built-in materials. Their pictures are painted here, nearly white so that a tint colours them.

use std::sync::{Arc, LazyLock};

use glam::{DVec2, DVec3};

use super::model::{Material, Picture, Rgb};
use super::noise::{value_noise, white_noise};

/// A facade's picture holds this many bays across and storeys up, so that its windows differ.
pub(super) const FACADE_CELLS: DVec2 = DVec2::new(4.0, 2.0);

/// For a wall that has no picture.
pub(super) const NO_UVS: [DVec2; 2] = [DVec2::ZERO; 2];
/// The pixels along a bay or a storey.
const CELL_PIXELS: usize = 128;

/// The side of every other picture in pixels.
const SIDE: usize = 256;

const FRAME: DVec3 = DVec3::ONE;
const BLIND: DVec3 = DVec3::new(0.7, 0.68, 0.6);
const PLASTER_LEVEL: f64 = 0.93;

type LazyMaterial = LazyLock<Arc<Material>>;

pub(super) static PLAIN: LazyMaterial = LazyMaterial::new(|| two_sided("plain", None));
pub(super) static COTTAGE: LazyMaterial = LazyMaterial::new(|| facade("house wall", 0.9, cottage));
pub(super) static PORCH: LazyMaterial = LazyMaterial::new(|| facade("house front", 0.9, porch));
pub(super) static STUCCO: LazyMaterial = LazyMaterial::new(|| facade("stucco flats", 0.85, stucco));
pub(super) static BRICK: LazyMaterial = LazyMaterial::new(|| facade("brick flats", 0.9, brick));
pub(super) static BALCONIES: LazyMaterial =
    LazyMaterial::new(|| facade("balcony flats", 0.8, balconies));
pub(super) static SHOPS: LazyMaterial = LazyMaterial::new(|| facade("shop fronts", 0.6, shop));
pub(super) static OFFICES: LazyMaterial = LazyMaterial::new(|| facade("offices", 0.5, offices));
pub(super) static GLASS: LazyMaterial =
    LazyMaterial::new(|| facade("curtain wall", 0.25, curtain_wall));
pub(super) static TILES: LazyMaterial =
    LazyMaterial::new(|| two_sided("roof tiles", Some(grey(tiles))));
pub(super) static GRAVEL: LazyMaterial = LazyMaterial::new(|| matt("flat roof", grey(gravel)));
pub(super) static PAVING: LazyMaterial = LazyMaterial::new(|| matt("paving", grey(paving)));
pub(super) static LAWN: LazyMaterial = LazyMaterial::new(|| matt("lawn", GRASS.clone()));
pub(super) static BALLAST: LazyMaterial = LazyMaterial::new(|| matt("ballast", GRASS.clone()));
pub(super) static WATER: LazyMaterial = LazyMaterial::new(|| {
    let mut material = Material::new("water", Some(grey(ripples)));
    material.roughness = 0.08;
    material.into()
});
pub(super) static GRASS: LazyLock<Arc<Picture>> = LazyLock::new(|| grey(grass));

/// The metres that each repeating picture covers.
pub(super) const TILES_SPAN: f64 = 4.8;
pub(super) const GRAVEL_SPAN: f64 = 16.0;
pub(super) const PAVING_SPAN: f64 = 8.0;
pub(super) const LAWN_SPAN: f64 = 40.0;
pub(super) const WATER_SPAN: f64 = 48.0;

fn matt(name: &str, picture: Arc<Picture>) -> Arc<Material> {
    Material::new(name, Some(picture)).into()
}

fn two_sided(name: &str, picture: Option<Arc<Picture>>) -> Arc<Material> {
    let mut material = Material::new(name, picture);
    material.is_two_sided = true;
    material.into()
}

fn rgb(colour: DVec3) -> Rgb {
    colour.to_array().map(|share| (share * 255.0 + 0.5) as u8)
}

/// A picture whose brightness is a function of a point in the unit square and a pixel's own chance.
fn grey(level: fn(DVec2, f64) -> f64) -> Arc<Picture> {
    Picture::paint(SIDE, SIDE, |x, y| {
        let at = (DVec2::new(x as f64, y as f64) + 0.5) / SIDE as f64;
        rgb(DVec3::splat(level(at, white_noise(x as i64, y as i64, 0))))
    })
}

fn mottle(at: DVec2, count: i64) -> f64 {
    value_noise(at * count as f64, count, count as u64)
}

fn grass(at: DVec2, chance: f64) -> f64 {
    0.8 + 0.04 * mottle(at, 5) + 0.05 * mottle(at, 13) + 0.06 * mottle(at, 41) + 0.05 * chance
}

/// Wavy crests from west to east, which catch the sky here and there.
fn ripples(at: DVec2, _: f64) -> f64 {
    let turns = 28.0 * at.y + 2.2 * mottle(at, 7) + 0.9 * mottle(at, 19);
    let crest = (0.5 + 0.5 * libm::sin(std::f64::consts::TAU * turns)).powi(4);
    0.8 + 0.02 * mottle(at, 3) + 0.18 * crest * mottle(at, 23)
}

fn gravel(at: DVec2, chance: f64) -> f64 {
    let is_seam = (at.x * 8.0).fract() < 0.04;
    let seam = if is_seam { 0.05 } else { 0.0 };
    0.84 + 0.1 * mottle(at, 4) + 0.06 * chance - seam
}

/// Where a point is among stones laid in staggered rows: its place in its own, and that one's chance.
fn stone(at: DVec2, across: f64, down: f64) -> (DVec2, f64) {
    let row = (at.y * down).floor();
    let along = (at.x * across + row % 2.0 / 2.0) % across;
    let within = DVec2::new(along.fract(), (at.y * down).fract());
    (within, white_noise(along as i64, row as i64, 1))
}

fn paving(at: DVec2, chance: f64) -> f64 {
    let (within, shade) = stone(at, 8.0, 8.0);
    let is_joint = within.min_element() < 0.04;
    let joint = if is_joint { 0.12 } else { 0.0 };
    0.9 + 0.06 * shade + 0.03 * chance - joint
}

fn tiles(at: DVec2, _: f64) -> f64 {
    let (within, shade) = stone(at, 16.0, 12.0);
    let joint = if within.x < 0.1 { 0.08 } else { 0.0 };
    let lap = if within.y < 0.2 { 0.2 } else { 0.0 };
    0.82 + 0.11 * shade + 0.07 * mottle(at, 3) - joint - lap
}

/// A point of a facade.
#[derive(Clone, Copy)]
struct FacadePoint {
    /// Within its bay and storey, from the bottom left.
    at: DVec2,
    bay: usize,
    /// From 0 to 1, the same all over this bay and storey.
    chance: f64,
}

impl FacadePoint {
    /// Whether it is within `half_width` of the bay's middle, and between two heights.
    fn is_in(self, half_width: f64, low: f64, high: f64) -> bool {
        (self.at.x - 0.5).abs() < half_width && (low..high).contains(&self.at.y)
    }

    fn glass(self) -> DVec3 {
        let sky = 0.6 * self.at.y + 0.5 * self.chance;
        DVec3::new(0.17, 0.23, 0.31).lerp(DVec3::new(0.4, 0.54, 0.68), sky)
    }

    /// A framed window with a mullion, a sill and perhaps a blind.
    fn window(self, half_width: f64, low: f64, high: f64) -> Option<DVec3> {
        if self.is_in(half_width, low, high) && !self.is_in(0.012, low, high) {
            let is_blind =
                self.chance > 0.6 && self.at.y > high - (self.chance - 0.5) * (high - low);
            let shade = if self.at.y > high - 0.04 { 0.55 } else { 1.0 };
            Some(if is_blind { BLIND } else { self.glass() } * shade)
        } else if self.is_in(half_width + 0.035, low - 0.035, high + 0.035) {
            Some(FRAME)
        } else {
            let is_under_sill = self.is_in(half_width + 0.05, low - 0.06, low - 0.035);
            is_under_sill.then_some(DVec3::splat(0.62))
        }
    }

    fn door(self) -> Option<DVec3> {
        match () {
            () if self.is_in(0.1, 0.48, 0.66) => Some(self.glass()),
            () if self.is_in(0.17, 0.0, 0.74) => Some(DVec3::new(0.36, 0.22, 0.15)),
            () => self.is_in(0.21, 0.0, 0.78).then_some(FRAME),
        }
    }
}

fn facade(name: &str, roughness: f64, colour: fn(FacadePoint) -> Option<DVec3>) -> Arc<Material> {
    let [width, height] = (FACADE_CELLS.as_usizevec2() * CELL_PIXELS).to_array();
    let picture = Picture::paint(width, height, |x, y| {
        let [x, y] = [x, height - 1 - y];
        let within = |pixel: usize| ((pixel % CELL_PIXELS) as f64 + 0.5) / CELL_PIXELS as f64;
        let (bay, storey) = (x / CELL_PIXELS, y / CELL_PIXELS);
        let chance = white_noise(bay as i64, storey as i64, name.len() as u64);
        let at = DVec2::new(within(x), within(y));
        rgb(colour(FacadePoint { at, bay, chance }).unwrap_or(DVec3::splat(PLASTER_LEVEL)))
    });
    let mut material = Material::new(name, Some(picture));
    material.roughness = roughness;
    material.into()
}

/// `tint` as bare wall shows it in a facade, for walls that have no picture.
pub(super) fn as_plaster(tint: Rgb) -> Rgb {
    tint.map(|channel| (f64::from(channel) * PLASTER_LEVEL) as u8)
}

fn cottage(spot: FacadePoint) -> Option<DVec3> {
    let is_shutter = spot.is_in(0.32, 0.33, 0.77);
    (spot.window(0.17, 0.35, 0.75)).or(is_shutter.then_some(DVec3::new(0.45, 0.5, 0.48)))
}

/// The second bay has the door.
fn porch(spot: FacadePoint) -> Option<DVec3> {
    match spot.bay {
        1 => spot.door(),
        _ => cottage(spot),
    }
}

fn stucco(spot: FacadePoint) -> Option<DVec3> {
    spot.window(0.19, 0.27, 0.79).or(match spot.at.y {
        0.96.. => Some(FRAME),
        0.935.. => Some(DVec3::splat(0.74)),
        _ => spot.is_in(0.27, 0.83, 0.87).then_some(FRAME),
    })
}

fn brick(spot: FacadePoint) -> Option<DVec3> {
    let (within, shade) = stone(spot.at, 8.0, 32.0);
    let is_mortar = within.y < 0.25;
    let level = if is_mortar { 0.96 } else { 0.8 + 0.12 * shade };
    spot.window(0.23, 0.3, 0.78).or(Some(DVec3::splat(level)))
}

fn balconies(spot: FacadePoint) -> Option<DVec3> {
    match () {
        () if spot.bay.is_multiple_of(2) => spot.window(0.28, 0.36, 0.8),
        () if spot.is_in(0.46, 0.0, 0.07) || spot.is_in(0.46, 0.35, 0.39) => Some(FRAME),
        () if spot.is_in(0.46, 0.07, 0.35) && (spot.at.x * 16.0).fract() < 0.35 => Some(FRAME),
        () if spot.is_in(0.46, 0.07, 0.35) => Some(DVec3::splat(0.35)),
        () => (spot.window(0.34, 0.1, 0.8))
            .or(spot.is_in(0.46, 0.0, 0.92).then_some(DVec3::splat(0.55))),
    }
}

fn shop(spot: FacadePoint) -> Option<DVec3> {
    const AWNINGS: [DVec3; 4] = [
        DVec3::new(0.75, 0.2, 0.18),
        DVec3::new(0.15, 0.45, 0.35),
        DVec3::new(0.2, 0.33, 0.6),
        DVec3::new(0.9, 0.65, 0.2),
    ];
    let awning = AWNINGS[(spot.chance * 4.0) as usize];
    Some(match () {
        () if spot.at.y > 0.94 => FRAME,
        () if spot.bay == 1 => spot.door().unwrap_or(DVec3::splat(0.76)),
        () if spot.is_in(0.45, 0.64, 0.84) && (spot.at.x * 8.0).fract() < 0.3 => {
            awning.lerp(FRAME, 0.7)
        }
        () if spot.is_in(0.45, 0.64, 0.84) => awning,
        () if spot.is_in(0.39, 0.13, 0.64) => spot.glass(),
        () if spot.is_in(0.42, 0.1, 0.64) => DVec3::splat(0.25),
        () => DVec3::splat(0.76),
    })
}

fn offices(spot: FacadePoint) -> Option<DVec3> {
    let is_mullion = (spot.at.x * 2.0).fract() < 0.07;
    let mullion = DVec3::splat(0.6);
    let pane = if is_mullion { mullion } else { spot.glass() };
    (0.34..0.86).contains(&spot.at.y).then_some(pane)
}

fn curtain_wall(spot: FacadePoint) -> Option<DVec3> {
    Some(match () {
        () if spot.at.x < 0.05 || spot.at.y > 0.96 => DVec3::splat(0.95),
        () if spot.at.y < 0.22 => DVec3::splat(0.6),
        () => DVec3::splat(0.66 + 0.14 * spot.chance + 0.14 * spot.at.y),
    })
}
