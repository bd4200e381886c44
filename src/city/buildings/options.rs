use std::sync::Arc;

use glam::Vec3;

use crate::city::CityError;
use crate::city::model::Solid;

/// A roof's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RoofKind {
    /// Level, behind a parapet.
    Flat,
    /// Sloping up from every wall.
    Hipped,
    /// Sloping up from the front and back, or a house's long sides, between upright ends.
    Gabled,
}

skelbook_core::name_variants!(RoofKind {
    Flat: "flat",
    Hipped: "hipped",
    Gabled: "gabled",
});

/// A ready-made building.
#[derive(Clone, Debug)]
pub struct Prefab {
    pub(crate) name: String,
    /// It stands on z = 0, centred on x = 0, and reaches back along y from its front at y = 0.
    pub(crate) solid: Arc<Solid>,
    pub(crate) size: Vec3,
    /// What its files lacked.
    pub(crate) warnings: Vec<String>,
}

impl Prefab {
    /// Takes a solid, z up, whose front faces −y, wherever its origin is.
    pub(crate) fn new(name: String, mut solid: Solid) -> Self {
        let [min, max] = solid.extent();
        let origin = min.with_x(min.x.midpoint(max.x));
        for position in solid.parts.iter_mut().flat_map(|part| &mut part.positions) {
            *position -= origin;
        }
        Self {
            name,
            solid: solid.into(),
            size: max - min,
            warnings: Vec::new(),
        }
    }

    /// Its file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its width along the street, its depth and its height.
    pub fn size(&self) -> glam::DVec3 {
        self.size.as_dvec3()
    }
}

/// The rules for buildings. Lengths are metres, and shares run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BuildingOptions {
    /// From the front of its lot to a house or a prefab.
    pub setback: f64,
    /// From the front of its lot to a terrace or a tower's base.
    pub terrace_setback: f64,
    /// The least gap between a house or a prefab and the other sides of its lot.
    pub gap: f64,
    /// About how far a terrace reaches back.
    pub terrace_depth: f64,
    /// The fewest storeys of a generated building.
    pub min_storeys: usize,
    /// The most.
    pub max_storeys: usize,
    /// The height of one.
    pub storey_height: f64,
    /// The roof of every generated building, or `None` for a mixture.
    pub roof: Option<RoofKind>,
    /// The slope of roofs in degrees. Wide ones are flatter.
    pub pitch: f64,
    /// The share of lots, the most central, that get towers.
    pub towers: f64,
    /// The share, next most central, that get terraces. The rest get houses.
    pub terraces: f64,
    /// The share of blocks that are left as parks.
    pub parks: f64,
    /// The share of lots that get a prefab if one fits.
    pub prefab_share: f64,
    /// What a prefab's coordinates are multiplied by to give metres.
    pub prefab_scale: f64,
    /// Whether the lots that get no prefab get a generated building.
    pub generate: bool,
    /// Whether there are gardens, hedges and chimneys; `None` unless the city is very large.
    pub details: Option<bool>,
    /// Whether each building is a node of its own, and not part of its block's.
    pub separate: bool,
    /// The seed for every choice.
    pub seed: u64,
}

impl Default for BuildingOptions {
    fn default() -> Self {
        Self::USUAL
    }
}

impl BuildingOptions {
    /// The defaults, which parameters need as constants.
    pub(crate) const USUAL: Self = Self {
        setback: 4.0,
        terrace_setback: 0.0,
        gap: 1.5,
        terrace_depth: 14.0,
        min_storeys: 1,
        max_storeys: 26,
        storey_height: 3.1,
        roof: None,
        pitch: 35.0,
        towers: 0.02,
        terraces: 0.45,
        parks: 0.05,
        prefab_share: 1.0,
        prefab_scale: 1.0,
        generate: true,
        details: None,
        separate: false,
        seed: 1,
    };

    /// Fails if a value is out of range.
    pub fn check(&self) -> Result<(), CityError> {
        let storeys = [self.min_storeys, self.max_storeys].map(|count| count as f64);
        CityError::check_order("`min-storeys`", "max-storeys", storeys)?;
        CityError::check_ranges(&[
            ("setback", self.setback, 0.0, 1e3),
            ("terrace-setback", self.terrace_setback, 0.0, 1e3),
            ("gap", self.gap, 0.0, 1e3),
            ("terrace-depth", self.terrace_depth, 1.0, 1e3),
            ("min-storeys", storeys[0], 1.0, 1e3),
            ("max-storeys", storeys[1], 1.0, 1e3),
            ("storey-height", self.storey_height, 0.1, 1e2),
            ("pitch", self.pitch, 1.0, 80.0),
            ("towers", self.towers, 0.0, 1.0),
            ("terraces", self.terraces, 0.0, 1.0),
            ("parks", self.parks, 0.0, 1.0),
            ("model-share", self.prefab_share, 0.0, 1.0),
            ("model-scale", self.prefab_scale, 1e-6, 1e6),
        ])
    }
}
