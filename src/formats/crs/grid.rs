//! Between the coordinates of a named system and the globe.

use std::sync::Arc;

use glam::DVec2;
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::datum::Datum;
use super::stereographic::Stereographic;
use super::{Crs, wraps_to_lon_lat};
use crate::geometry::Bounds;

/// With no datum of its own, so that nothing is shifted on the way to it.
const BARE_GLOBE: &str = "+proj=longlat +ellps=WGS84";

/// A point that comes back from the globe more metres off than this is beyond its projection's reach.
const ROUND_TRIP: f64 = 1.0;

/// A system as a table or a .prj gives it.
pub(super) struct Definition {
    /// What messages call it.
    pub title: String,
    /// A PROJ string, or nothing if its method has none.
    pub proj: String,
    /// In metres, or for angles in radians.
    pub unit: f64,
    /// In metres. If none is stated, heights are in the unit of lengths.
    pub height_unit: Option<f64>,
    pub datum: Datum,
}

impl Definition {
    /// `name` is what GeoJSON is to call it.
    pub fn into_crs(self, name: &str) -> Crs {
        let is_angular = self.proj.starts_with("+proj=longlat");
        // Files round the size of a degree to as few as four digits.
        let is_degree = is_angular && (self.unit.to_degrees() - 1.0).abs() < 1e-3;
        let metres_per_unit = if is_angular { 1.0 } else { self.unit };
        let metres_per_height = self.height_unit.unwrap_or(metres_per_unit);
        if is_degree
            && matches!(self.datum, Datum::Wgs84)
            && !self.proj.contains("+pm=")
            && metres_per_height == 1.0
        {
            return Crs::LonLat;
        }
        // A shape that grows past 180° must not jump to the map's other edge.
        let is_mercator = self.proj.contains("=merc ") || self.proj.contains("=webmerc ");
        let over = if is_mercator { " +over" } else { "" };
        let parse = |text: &str| Proj::from_proj_string(text).ok();
        let Some((grid, globe)) = parse(&(self.proj + over)).zip(parse(BARE_GLOBE)) else {
            let cause = format!("the projection of {} is not supported", self.title);
            return Crs::Projected(MapGrid {
                metres_per_height,
                ..MapGrid::unplaced(name, metres_per_unit, cause)
            });
        };
        let placement = Placement {
            title: self.title,
            grid,
            globe,
            scale: match (is_degree, is_angular) {
                (true, _) => 1f64.to_radians(),
                (_, true) => self.unit,
                _ => 1.0,
            },
            datum: self.datum,
        };
        Crs::Projected(MapGrid {
            metres_per_unit,
            metres_per_height,
            placement: Ok(placement.into()),
            name: name.into(),
        })
    }
}

/// A coordinate system that a file names.
#[derive(Clone, Debug)]
pub struct MapGrid {
    pub(super) metres_per_unit: f64,
    pub(super) metres_per_height: f64,
    /// Where it lies on the globe, or why that is not known.
    pub(super) placement: Result<Arc<Placement>, String>,
    /// GeoJSON's name for it.
    pub(in crate::formats) name: String,
}

impl MapGrid {
    pub(super) fn unplaced(name: &str, metres_per_unit: f64, cause: String) -> Self {
        Self {
            metres_per_unit,
            metres_per_height: metres_per_unit,
            placement: Err(cause),
            name: name.into(),
        }
    }

    /// This grid, without its place on the globe unless all `points` have one.
    pub(super) fn checked(
        mut self,
        points: impl Iterator<Item = DVec2>,
        warnings: &mut Vec<String>,
    ) -> Self {
        if let Ok(placement) = &self.placement {
            let title = &placement.title;
            match placement.middle_of(points, ROUND_TRIP / self.metres_per_unit) {
                Ok(Some(middle)) if !placement.datum.covers(middle) => warnings.push(format!(
                    "no shift to WGS 84 is known for the datum of {title} at this place, so \
                     longitudes and latitudes may be hundreds of metres off"
                )),
                Ok(_) => {}
                Err(DVec2 { x, y }) => {
                    self.placement = Err(format!("{x} {y} is outside the range of {title}"));
                }
            }
        }
        if let Err(cause) = &self.placement {
            warnings.push(format!(
                "{cause}, so the coordinates cannot become longitude and latitude; distances are \
                 on the file's grid, and GeoJSON keeps its `crs` (`--coordinates` overrides)"
            ));
        }
        self
    }
}

#[derive(Debug)]
pub(super) struct Placement {
    title: String,
    grid: Proj,
    globe: Proj,
    /// From the file's unit to that of `grid`, which takes angles in radians.
    scale: f64,
    pub datum: Datum,
}

impl Placement {
    pub fn is_angular(&self) -> bool {
        self.grid.is_latlong()
    }

    /// The local plane about these angles.
    pub fn plane(&self, middle: DVec2) -> Stereographic {
        match self.datum {
            Datum::OtherBody([major, minor]) => Stereographic::on_globe(
                middle,
                major,
                (1.0 - (minor / major).powi(2)).max(0.0).sqrt(),
            ),
            _ => Stereographic::about(middle),
        }
    }

    /// Degrees east of Greenwich and north, on the system's own datum.
    pub fn to_angles(&self, source: DVec2) -> Option<DVec2> {
        let DVec2 { x, y } = source * self.scale;
        let radians = DVec2::from(transform_xy(&self.grid, &self.globe, x, y).ok()?);
        Some(radians.map(f64::to_degrees)).filter(|&at| wraps_to_lon_lat(at))
    }

    pub fn to_source(&self, angles: DVec2) -> Option<DVec2> {
        let DVec2 { x, y } = angles.map(f64::to_radians);
        Some(DVec2::from(transform_xy(&self.globe, &self.grid, x, y).ok()?) / self.scale)
    }

    /// The angles of the middle of `points`, or the first of them that does not come back from the
    /// globe within `slack`.
    fn middle_of(
        &self,
        points: impl Iterator<Item = DVec2>,
        slack: f64,
    ) -> Result<Option<DVec2>, DVec2> {
        let mut bounds: Option<Bounds> = None;
        for point in points {
            // A projection fails far from its origin, so only the outermost points need be tried.
            if bounds.is_some_and(|bounds| bounds.contains(point)) {
                continue;
            }
            let back = (self.to_angles(point)).and_then(|angles| self.to_source(angles));
            back.filter(|back| back.distance(point) <= slack)
                .ok_or(point)?;
            bounds = bounds.map_or(Bounds::around([point]), |all| Some(all.including(point)));
        }
        Ok(bounds.and_then(|bounds| self.to_angles(bounds.centre())))
    }
}
