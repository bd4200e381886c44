//! The ground plane, and the pavements on it.

use std::sync::Arc;

use glam::DVec2;

use super::lots::without;
use super::materials::{BALLAST, GRASS, LAWN, LAWN_SPAN, PAVING, PAVING_SPAN, WATER, WATER_SPAN};
use super::model::{Builder, Instance, Material, Paint, Rgb, Store};
use super::progress::{Progress, map_with_progress};
use super::{CityError, Group, LandUse, Lots, Picture, Site};
use crate::geometry::{Bounds, Polygon, Shape};

/// Roads lie at 0, pavements and gardens at this many metres, then water and parks, then the plane.
/// The steps keep the layers from flickering through each other.
pub(super) const PAVEMENT_LEVEL: f64 = -0.09;
const MAPPED_LEVEL: f64 = -0.16;
pub(super) const GROUND_LEVEL: f64 = -0.25;

pub(super) const PAVEMENT: Rgb = [200, 196, 188];

/// The most metres across a city in 3D. Single precision is good to a few centimetres there.
pub const MAX_CITY_SIDE: f64 = 1e6;

/// What the ground plane looks like.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroundOptions {
    /// Its sRGB colour, where it has no texture of the user's.
    pub colour: [u8; 3],
    /// Whether that colour is mottled like grass.
    pub is_grassy: bool,
    /// A picture to repeat over it, north up.
    pub texture: Option<Arc<Picture>>,
    /// A normal map, as glTF defines them.
    pub normal_map: Option<Arc<Picture>>,
    /// An occlusion map, in its red channel.
    pub occlusion_map: Option<Arc<Picture>>,
    /// The metres that the pictures cover; `None` stretches them once over the whole plane.
    pub tile: Option<f64>,
}

impl GroundOptions {
    pub(crate) const USUAL_TILE: f64 = LAWN_SPAN;
}

impl Default for GroundOptions {
    fn default() -> Self {
        Self {
            colour: [0x8c, 0xac, 0x64],
            is_grassy: true,
            texture: None,
            normal_map: None,
            occlusion_map: None,
            tile: Some(Self::USUAL_TILE),
        }
    }
}

/// A material, and how its picture lies on the map.
#[derive(Clone)]
pub(super) struct Covering {
    material: Arc<Material>,
    tint: Rgb,
    /// The metres that the picture covers, and where its top left corner is.
    tile: DVec2,
    north_west: DVec2,
}

impl Covering {
    pub fn new(material: &Arc<Material>, tint: Rgb, span: f64) -> Self {
        Self {
            material: material.clone(),
            tint,
            tile: DVec2::splat(span),
            north_west: DVec2::ZERO,
        }
    }

    pub fn paint(&self) -> Paint<'_> {
        (&self.material, self.tint)
    }

    /// The repeats up to `origin` are dropped, as single precision has few digits to spare.
    pub fn uv(&self, point: DVec2, origin: DVec2) -> DVec2 {
        let repeats = |at: DVec2| (at - self.north_west) / self.tile * DVec2::new(1.0, -1.0);
        repeats(point) - repeats(origin).floor()
    }
}

/// The look of land that a map has set aside.
pub(super) fn mapped_covering(land_use: LandUse) -> Covering {
    match land_use {
        LandUse::Water => Covering::new(&WATER, [84, 142, 182], WATER_SPAN),
        LandUse::Railway => Covering::new(&BALLAST, [162, 150, 138], PAVING_SPAN),
        LandUse::Wood => Covering::new(&LAWN, [104, 140, 80], LAWN_SPAN),
        _ => Covering::new(&LAWN, [132, 182, 92], LAWN_SPAN),
    }
}

impl GroundOptions {
    /// The look of a ground that fills `bounds`.
    pub(super) fn covering(&self, bounds: Bounds) -> Result<Covering, CityError> {
        CityError::check_ranges(&[("ground-tile", self.tile.unwrap_or(1.0), 0.01, 1e7)])?;
        check_size(bounds)?;
        let picture = (self.texture.clone()).or_else(|| self.is_grassy.then(|| GRASS.clone()));
        let material = Arc::new(Material {
            normal_map: self.normal_map.clone(),
            occlusion_map: self.occlusion_map.clone(),
            ..Material::new("ground", picture)
        });
        Ok(Covering {
            material,
            tint: if self.texture.is_none() {
                self.colour
            } else {
                [255; 3]
            },
            tile: self.tile.map_or(bounds.size(), DVec2::splat),
            north_west: bounds.max.with_x(bounds.min.x),
        })
    }
}

/// Refuses a map that is too large for any ground.
pub(crate) fn check_size(bounds: Bounds) -> Result<(), CityError> {
    match bounds.size().max_element() {
        side if side > MAX_CITY_SIDE => Err(CityError::TooWide(side, MAX_CITY_SIDE)),
        _ => Ok(()),
    }
}

/// A plane that fills `bounds`.
pub fn ground(bounds: Bounds, options: &GroundOptions) -> Result<Arc<Group>, CityError> {
    Ok(Group::new("ground", vec![plane(bounds, options)?]))
}

fn plane(bounds: Bounds, options: &GroundOptions) -> Result<Instance, CityError> {
    let covering = options.covering(bounds)?;
    let vertex = |at: DVec2| {
        (
            at.extend(GROUND_LEVEL),
            (at - covering.north_west).abs() / covering.tile,
        )
    };
    let mut plane = Builder::new(bounds.centre());
    plane.add(
        covering.paint(),
        bounds.corners().map(vertex),
        [[0, 1, 2], [0, 2, 3]],
    );
    Ok(Instance::new(
        "ground plane".into(),
        plane.finish(None),
        bounds.centre(),
    ))
}

/// The plane, with the water, parks, woods and railway land of `lots` on it.
pub(crate) fn flat_ground(lots: &Lots, options: &GroundOptions) -> Result<Arc<Group>, CityError> {
    let mut nodes = vec![plane(lots.bounds, options)?];
    for site in &lots.sites {
        let centre = site.bounds.centre();
        let mut out = Builder::new(centre);
        for parcel in site
            .parcels
            .iter()
            .filter(|parcel| parcel.land_use.is_mapped())
        {
            let covering = mapped_covering(parcel.land_use);
            let laid = out.floor(
                covering.paint(),
                &parcel.polygon(),
                MAPPED_LEVEL,
                covering.tile.x,
            );
            laid.map_err(|fault| CityError::Block {
                centre,
                cause: format!("its {} cannot be laid: {fault}", parcel.land_use.name()),
            })?;
        }
        let name = format!("ground of {}", site_name(site));
        nodes.push(Instance::new(name, out.finish(None), centre));
    }
    Ok(Group::new("ground", nodes))
}

pub(super) fn site_name(site: &Site) -> String {
    (site.block).map_or("outskirts".into(), |block| format!("block {block}"))
}

pub(super) fn pavement_name(site: &Site) -> String {
    (site.block).map_or("outer pavement".into(), |block| format!("pavement {block}"))
}

/// The strip round each block, from the middle of its roads to its lots. The roads lie on it.
pub fn pavements(lots: &Lots) -> Result<Arc<Group>, CityError> {
    pavements_with_progress(lots, None, &|_| {})
}

pub(crate) fn pavements_with_progress(
    lots: &Lots,
    store: Store,
    progress: Progress,
) -> Result<Arc<Group>, CityError> {
    let pave = |site: &Site| {
        let centre = site.bounds.centre();
        let block = Shape::from(site.outline.clone());
        let failure = |cause: String| CityError::Block { centre, cause };
        let (strips, _) = without(&block, site.inset.polygons.clone())
            .map_err(|fault| failure(fault.to_string()))?;
        let mut out = Builder::new(centre);
        // The outskirts' own border differs from their inset's by rounding.
        let is_real = |strip: &&Polygon| strip.area() > 1e-6 * site.bounds.diagonal();
        for strip in strips.polygons.iter().filter(is_real) {
            out.floor((&PAVING, PAVEMENT), strip, PAVEMENT_LEVEL, PAVING_SPAN)
                .map_err(|fault| failure(format!("its pavement cannot be laid: {fault}")))?;
        }
        Ok(Instance::new(
            pavement_name(site),
            out.finish(store),
            centre,
        ))
    };
    let nodes = map_with_progress(lots.sites.iter().collect(), progress, pave);
    let nodes: Result<_, CityError> = nodes.into_iter().collect();
    Ok(Group::new("pavements", nodes?))
}
