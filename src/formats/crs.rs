//! What a file's coordinates mean, and how they become metres on a plane.

use std::sync::Arc;

use glam::DVec2;
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::stereographic::Stereographic;
use crate::geometry::Bounds;

/// The coordinate reference system that a file states.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Crs {
    /// Plain numbers, taken as they are.
    #[default]
    Unknown,
    /// Longitude and latitude in degrees.
    LonLat,
    /// A map projection.
    Projected(MapGrid),
}

/// A map projection that a file names.
#[derive(Clone, Debug)]
pub struct MapGrid {
    metres_per_unit: f64,
    /// The projection and the globe under it, if its method is known.
    proj: Option<Arc<(Proj, Proj)>>,
    /// GeoJSON's name for it.
    pub(super) name: Option<String>,
}

const WGS84: &str = "+proj=longlat +datum=WGS84";
const WEB_MERCATOR: &str = "+proj=merc +a=6378137 +b=6378137 +units=m +nadgrids=@null";

impl MapGrid {
    fn new(definition: Option<&str>, metres_per_unit: f64) -> Self {
        let parse = |text: &str| Proj::from_proj_string(text).ok();
        let proj = definition.and_then(parse).zip(parse(WGS84)).map(Arc::new);
        Self {
            metres_per_unit,
            proj,
            name: None,
        }
    }

    fn to_lon_lat(&self, at: DVec2) -> Option<DVec2> {
        let (grid, globe) = self.proj.as_deref()?;
        let (lon, lat) = transform_xy(grid, globe, at.x, at.y).ok()?;
        Some(DVec2::new(lon.to_degrees(), lat.to_degrees())).filter(|at| at.is_finite())
    }
}

impl Crs {
    /// Reads the text of a .prj file; `None` if it is not one.
    pub(crate) fn from_prj(text: &str) -> Option<Self> {
        let text = text.trim();
        let upper = text.to_uppercase();
        if !upper.contains("PROJCS") && !upper.contains("PROJCRS") {
            return ["GEOGCS", "GEOGCRS", "GEODCRS"]
                .iter()
                .any(|word| upper.contains(word))
                .then_some(Self::LonLat);
        }
        // A projection's own unit is the last one before any vertical system.
        let horizontal = upper.split("VERT").next().unwrap_or_default();
        let unit =
            (horizontal.rsplit_once("UNIT[")).map_or(Some(1.0), |(_, unit)| metres_in(unit))?;
        let definition = if upper.contains("AUXILIARY_SPHERE") || upper.contains("PSEUDO-MERCATOR")
        {
            Some(WEB_MERCATOR.to_owned())
        } else {
            // The parser recurses, and no real definition comes near this many brackets.
            let shallow = text.matches(['[', '(']).count() < 500;
            shallow
                .then(|| proj4wkt::wkt_to_projstring(text).ok())
                .flatten()
        };
        Some(Self::Projected(MapGrid::new(definition.as_deref(), unit)))
    }

    /// Reads the name in the `crs` member of older GeoJSON.
    pub(crate) fn from_name(name: &str) -> Self {
        // WGS 84 in its spellings, ETRS89, NAD83, NAD27, GDA94, GDA2020, SIRGAS 2000, CGCS2000, JGD2011.
        const GEOGRAPHIC: [&str; 12] = [
            "CRS84", "CRS83", "4326", "4979", "4258", "4269", "4267", "4283", "7844", "4674",
            "4490", "6668",
        ];
        if GEOGRAPHIC.contains(&name.rsplit([':', '/']).next().unwrap_or_default()) {
            return Self::LonLat;
        }
        Self::Projected(MapGrid {
            name: Some(name.to_owned()),
            ..MapGrid::new(None, 1.0)
        })
    }

    /// The way to metres that suits geometry at these points.
    pub fn projection(&self, points: impl IntoIterator<Item = DVec2>) -> Projection {
        Projection(match self {
            Self::Unknown => Method::Identity,
            Self::Projected(grid) => Method::Grid(grid.clone()),
            Self::LonLat => Method::Local(Stereographic::about(centre_on_globe(points))),
        })
    }
}

/// The length of a .prj's unit, from text such as `"FOOT",0.3048]`.
fn metres_in(unit: &str) -> Option<f64> {
    const LIKELY: std::ops::RangeInclusive<f64> = 1e-6..=1e6;
    let (name, rest) = unit.split_once("\",")?;
    let metres = rest.split([',', ']']).next()?.trim().parse().ok()?;
    // If the projection's unit is missing, the last one is that of the globe under it.
    (LIKELY.contains(&metres) && !name.contains("DEGREE")).then_some(metres)
}

/// Whether a point could be a longitude and a latitude.
pub(crate) fn fits_lon_lat(point: DVec2) -> bool {
    // Data that has been through a projection overshoots by a rounding error.
    const OVERSHOOT: f64 = 1e-6;
    point.x.abs() <= 180.0 + OVERSHOOT && point.y.abs() <= 90.0 + OVERSHOOT
}

/// The middle of the narrower of two boxes: one cut at the antimeridian, and one at Greenwich.
fn centre_on_globe(points: impl IntoIterator<Item = DVec2>) -> DVec2 {
    let mut boxes: Option<[Bounds; 2]> = None;
    for point in points {
        let eastward = DVec2::new(
            if point.x < 0.0 {
                point.x + 360.0
            } else {
                point.x
            },
            point.y,
        );
        let [usual, pacific] =
            boxes.unwrap_or([point, eastward].map(|at| Bounds { min: at, max: at }));
        boxes = Some([usual.including(point), pacific.including(eastward)]);
    }
    match boxes {
        Some([usual, pacific]) if usual.size().x > 180.0 && pacific.size().x < 180.0 => {
            pacific.centre()
        }
        Some([usual, _]) if usual.size().x >= 359.0 && usual.centre().y.abs() > 60.0 => {
            DVec2::new(0.0, 90f64.copysign(usual.centre().y))
        }
        Some([usual, _]) => usual.centre(),
        None => DVec2::ZERO,
    }
}

/// Converts between a file's coordinates and metres on a plane. The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Projection(Method);

#[derive(Clone, Debug, Default)]
enum Method {
    #[default]
    Identity,
    Local(Stereographic),
    Grid(MapGrid),
}

impl Projection {
    /// From the file's coordinates to metres.
    pub fn to_metres(&self, source: DVec2) -> DVec2 {
        match &self.0 {
            Method::Identity => source,
            Method::Local(plane) => plane.forward(source),
            Method::Grid(grid) => source * grid.metres_per_unit,
        }
    }

    /// From metres back to the file's coordinates.
    pub fn to_source(&self, metres: DVec2) -> DVec2 {
        match &self.0 {
            Method::Identity => metres,
            Method::Local(plane) => plane.inverse(metres),
            Method::Grid(grid) => metres / grid.metres_per_unit,
        }
    }

    /// From metres to longitude and latitude, if the file's place on the globe is known.
    pub fn to_lon_lat(&self, metres: DVec2) -> Option<DVec2> {
        match &self.0 {
            Method::Identity => None,
            Method::Local(plane) => Some(plane.inverse(metres)),
            Method::Grid(grid) => grid.to_lon_lat(metres / grid.metres_per_unit),
        }
    }

    /// By what share the local plane stretches lengths at this point: 0 at its centre.
    pub(crate) fn stretch(&self, metres: DVec2) -> f64 {
        match &self.0 {
            Method::Local(plane) => plane.stretch(metres),
            _ => 0.0,
        }
    }
}
