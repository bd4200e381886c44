//! Geometry of any kind with its properties, as the GIS formats hold it.

use glam::DVec3;

use super::limits::coordinate;
use super::{Crs, FormatError, Place, Properties};

/// A line, or a ring with its closing point if the file has one. A missing z is 0.
pub(crate) type Path = Vec<DVec3>;

/// The members of a geometry, with collections flattened.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Geometry {
    pub polygons: Vec<Vec<Path>>,
    pub lines: Vec<Path>,
    /// One that cannot be read is NaN, as most readers only skip them.
    pub points: Vec<DVec3>,
}

impl Geometry {
    pub fn append(&mut self, other: &Self) {
        self.polygons.extend_from_slice(&other.polygons);
        self.lines.extend_from_slice(&other.lines);
        self.points.extend_from_slice(&other.points);
    }

    /// Every position of every polygon and line.
    pub fn positions(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        self.polygons
            .iter()
            .flatten()
            .chain(&self.lines)
            .flatten()
            .copied()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub geometry: Geometry,
    pub properties: Properties,
    /// GeoJSON's `id` member, as JSON.
    pub id: Option<String>,
    pub place: Place,
}

impl Feature {
    pub fn new(geometry: Geometry, place: Place) -> Self {
        Self {
            geometry,
            properties: Properties::default(),
            id: None,
            place,
        }
    }
}

/// The features of one file. A bad one does not spoil the others.
#[derive(Debug, Default)]
pub(crate) struct FeatureSet {
    pub features: Vec<Result<Feature, FormatError>>,
    pub crs: Crs,
    pub warnings: Vec<String>,
}

/// The coordinates that a reader lets through.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbers {
    /// Those that geometry can be done with.
    Usable,
    /// NaN and infinities too, for showing a file as it is.
    Any,
}

impl Numbers {
    pub fn check(self, value: f64) -> Result<f64, FormatError> {
        match self {
            Self::Usable => coordinate(value),
            Self::Any => Ok(value),
        }
    }

    pub fn check_all(self, geometry: Geometry) -> Result<Geometry, FormatError> {
        for value in geometry.positions().flat_map(|at| at.to_array()) {
            self.check(value)?;
        }
        Ok(geometry)
    }
}
