//! Geometry of any kind with its properties: what parsing a file gives, whatever its format.

use glam::{DVec2, DVec3};

use super::crs::LONLAT_OPTION;
use super::limits::coordinate;
use super::page::Page;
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
        let paths = self.polygons.iter().flatten().chain(&self.lines);
        paths.flatten().copied()
    }

    /// The error for the first of its [`Self::positions`] that geometry cannot be done with.
    pub fn fault(&self) -> Option<FormatError> {
        let mut paths = self.polygons.iter().flatten().chain(&self.lines);
        let fault = |at: &DVec3| {
            at.to_array()
                .into_iter()
                .find_map(|number| coordinate(number).err())
        };
        paths.find_map(|path| path.iter().find_map(fault))
    }
}

#[derive(Debug)]
pub(crate) struct Feature {
    pub geometry: Geometry,
    /// Those of the points of each ring, and then of each line. Any that is missing is 1.
    pub weights: Box<[Vec<f64>]>,
    pub properties: Properties,
    /// GeoJSON's `id` member, as JSON.
    pub id: Option<String>,
    pub place: Place,
    /// Set if it has a coordinate such as NaN, which can be shown but not computed with.
    pub fault: Option<Box<FormatError>>,
}

impl Feature {
    pub fn new(geometry: Geometry, place: Place) -> Self {
        Self {
            geometry,
            weights: Box::default(),
            properties: Properties::default(),
            id: None,
            place,
            fault: None,
        }
    }

    pub fn with_fault(self, fault: Option<FormatError>) -> Self {
        let fault = fault.map(Box::new);
        Self { fault, ..self }
    }

    /// This feature, if geometry can be done with it.
    pub fn usable(self) -> Result<Self, FormatError> {
        match self.fault {
            Some(fault) => Err(*fault),
            None => Ok(self),
        }
    }
}

/// The features of one file. A bad one does not spoil the others.
#[derive(Debug, Default)]
pub(crate) struct FeatureSet {
    pub features: Vec<Result<Feature, FormatError>>,
    pub crs: Crs,
    pub warnings: Vec<String>,
    /// Warnings that matter only if geometry is done with the features, and not if they are just shown.
    pub advice: Vec<String>,
    /// What the file calls its coordinate system, even if that is not applied.
    pub crs_name: Option<String>,
    /// The page of a drawing that has a size on paper.
    pub page: Option<Page>,
    /// The millimetres in a drawing's units along x and y.
    pub paper_scale: Option<DVec2>,
    /// Whether it was picked out of text that is in no format, and that may rather be a log.
    pub is_printed: bool,
}

impl FeatureSet {
    /// Takes note of an SRID in WKT or WKB. It is not applied, as such files keep their own units.
    pub fn note_srid(&mut self, srid: Option<u32>) {
        let Some(srid) = srid.filter(|_| self.crs_name.is_none()) else {
            return;
        };
        let name = format!("urn:ogc:def:crs:EPSG::{srid}");
        if Crs::from_name(&name).is_angular() {
            self.advice.push(format!(
                "SRID {srid} is in degrees, and so are distances; {LONLAT_OPTION} makes them metres"
            ));
        }
        self.crs_name = Some(name).filter(|_| srid != 0);
    }

    /// The features that were read, and that geometry can be done with.
    pub fn usable(&self) -> impl Iterator<Item = &Feature> + Clone {
        let features = self.features.iter().flatten();
        features.filter(|feature| feature.fault.is_none())
    }
}

/// The coordinates that a lone geometry may have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbers {
    /// Those that geometry can be done with.
    Usable,
    /// NaN and infinities too, for showing it as it is.
    Any,
}
