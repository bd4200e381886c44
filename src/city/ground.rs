//! The ground plane, and the pavements on it.

use std::sync::Arc;

use glam::DVec2;

use super::lots::without;
use super::materials::{GRASS, LAWN_SPAN, PAVING, PAVING_SPAN};
use super::model::{Builder, Instance, Material, Rgb, Store};
use super::progress::{Progress, map_with_progress};
use super::{CityError, Group, Lots, Picture, Site};
use crate::geometry::{Bounds, Polygon, Shape};

/// Roads lie at 0, pavements and gardens at this many metres, and the plane below those.
/// The steps keep the layers from flickering through each other.
pub(super) const PAVEMENT_LEVEL: f64 = -0.09;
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

/// A plane that fills `bounds`.
pub fn ground(bounds: Bounds, options: &GroundOptions) -> Result<Arc<Group>, CityError> {
    CityError::check_ranges(&[("ground-tile", options.tile.unwrap_or(1.0), 0.01, 1e7)])?;
    let side = bounds.size().max_element();
    if side > MAX_CITY_SIDE {
        return Err(CityError::TooWide(side, MAX_CITY_SIDE));
    }
    let picture = (options.texture.clone()).or_else(|| options.is_grassy.then(|| GRASS.clone()));
    let material = Arc::new(Material {
        normal_map: options.normal_map.clone(),
        occlusion_map: options.occlusion_map.clone(),
        ..Material::new("ground", picture)
    });
    let is_tinted = options.texture.is_none();
    let tint = if is_tinted { options.colour } else { [255; 3] };
    let tile = options.tile.map_or(bounds.size(), DVec2::splat);
    let north_west = bounds.max.with_x(bounds.min.x);
    let vertex = |at: DVec2| (at.extend(GROUND_LEVEL), (at - north_west).abs() / tile);
    let vertices = bounds.corners().map(vertex);
    let mut plane = Builder::new(bounds.centre());
    plane.add((&material, tint), vertices, [[0, 1, 2], [0, 2, 3]]);
    let node = Instance::new("ground plane".into(), plane.finish(None), bounds.centre());
    Ok(Group::new("ground", vec![node]))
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
        let name =
            (site.block).map_or("outer pavement".into(), |block| format!("pavement {block}"));
        Ok(Instance::new(name, out.finish(store), centre))
    };
    let nodes = map_with_progress(lots.sites.iter().collect(), progress, pave);
    let nodes: Result<_, CityError> = nodes.into_iter().collect();
    Ok(Group::new("pavements", nodes?))
}
