//! From longitude and latitude on a national datum to those of WGS 84.
//!
//! Shifts are Helmert transformations, which are good to a few metres. The correction grids that
//! reach centimetres are not used.

use glam::DVec2;
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::beside;
use crate::geometry::Bounds;

/// The equator's radius in WGS 84 and GRS 80. Datums on those come from satellite surveys.
const MODERN_RADIUS: f64 = 6_378_137.0;

/// Every survey of the Earth has found a radius within these.
const EARTH_RADII: std::ops::Range<f64> = 6.3e6..6.5e6;

pub(super) const WORLD: Bounds = Bounds {
    min: DVec2::new(-180.0, -90.0),
    max: DVec2::new(180.0, 90.0),
};

#[derive(Debug)]
pub(super) enum Datum {
    /// That, or one within a few metres of it.
    Wgs84,
    /// That of a moon or another planet, with its radii.
    OtherBody([f64; 2]),
    /// One with no known shift.
    Unknown,
    Shifted {
        /// Each with the area that it is for, the best first. There is at least one.
        shifts: Vec<(Bounds, Proj)>,
        wgs84: Box<Proj>,
    },
}

impl Datum {
    /// A datum of which only the ellipsoid is known. Maps on a sphere use WGS 84's angles.
    pub fn without_shift([major, minor]: [f64; 2]) -> Self {
        match major == minor || major == MODERN_RADIUS {
            _ if !EARTH_RADII.contains(&major) => Self::OtherBody([major, minor]),
            true => Self::Wgs84,
            false => Self::Unknown,
        }
    }

    /// Each shift is an area and the numbers of a `TOWGS84`. `None` if those cannot be read.
    pub fn shifted([major, minor]: [f64; 2], shifts: Vec<(Bounds, &str)>) -> Option<Self> {
        let globe = |datum: &str| Proj::from_proj_string(&format!("+proj=longlat {datum}")).ok();
        let shift = |(area, helmert)| {
            let datum = format!("+a={major} +b={minor} +towgs84={helmert}");
            Some((area, globe(&datum)?))
        };
        Some(Self::Shifted {
            shifts: shifts.into_iter().map(shift).collect::<Option<_>>()?,
            wgs84: globe("+datum=WGS84")?.into(),
        })
    }

    pub fn is_earthly(&self) -> bool {
        !matches!(self, Self::OtherBody(_))
    }

    /// Whether a shift is known that is meant for this place.
    pub fn covers(&self, place: DVec2) -> bool {
        match self {
            Self::Wgs84 | Self::OtherBody(_) => true,
            Self::Unknown => false,
            Self::Shifted { shifts, .. } => shifts.iter().any(|(area, _)| gap(*area, place) == 0.0),
        }
    }

    /// Shifts `angles` as is best at the place `near`, so that one shape gets one shift.
    pub fn to_wgs84(&self, angles: DVec2, near: DVec2) -> Option<DVec2> {
        let Self::Shifted { shifts, wgs84 } = self else {
            return self.is_earthly().then_some(angles);
        };
        let (_, shift) =
            (shifts.iter()).min_by(|a, b| gap(a.0, near).total_cmp(&gap(b.0, near)))?;
        let radians = angles.map(f64::to_radians);
        let shifted = transform_xy(shift, wgs84, radians.x, radians.y).ok()?;
        Some(DVec2::from(shifted).map(f64::to_degrees)).filter(|at| at.is_finite())
    }
}

/// How many degrees `place` lies outside `area`.
fn gap(area: Bounds, place: DVec2) -> f64 {
    let place = beside(place, area.centre().x);
    place.distance(place.max(area.min).min(area.max))
}
