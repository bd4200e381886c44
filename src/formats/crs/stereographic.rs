//! The local plane for longitude and latitude: an oblique stereographic projection of WGS 84.
//!
//! It keeps angles, which mitres need, works at the poles and across the antimeridian, and
//! stretches lengths by only 0.006% at 100 km from its centre.

use glam::{DVec2, DVec3};
use libm::{asinh, atan, atan2, atanh, cos, sin, sincos, sinh, tan};

const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY: f64 = 0.081_819_190_842_621_49;

/// Each round gains more than two digits, so this many reach the last.
const LATITUDE_ROUNDS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Stereographic {
    centre_lon: f64,
    /// The centre, and north from it, on the unit sphere with the centre's meridian in the x–z plane.
    up: DVec3,
    north: DVec3,
    diameter: f64,
}

/// What the ellipsoid takes off the sphere's isometric latitude.
fn flattening_term(latitude: f64) -> f64 {
    ECCENTRICITY * atanh(ECCENTRICITY * sin(latitude))
}

/// The latitude on the sphere that the ellipsoid maps to with its angles kept.
fn conformal(latitude: f64) -> f64 {
    atan(sinh(asinh(tan(latitude)) - flattening_term(latitude)))
}

impl Stereographic {
    pub fn about(centre: DVec2) -> Self {
        // The scale below is 0 / 0 at a pole itself.
        let latitude = centre.y.clamp(-89.9999, 89.9999).to_radians();
        let (sin_centre, cos_centre) = sincos(conformal(latitude));
        let squashed = ECCENTRICITY * sin(latitude);
        let parallel_radius = EQUATOR_RADIUS * cos(latitude) / (1.0 - squashed * squashed).sqrt();
        Self {
            centre_lon: centre.x,
            up: DVec3::new(cos_centre, 0.0, sin_centre),
            north: DVec3::new(-sin_centre, 0.0, cos_centre),
            diameter: 2.0 * parallel_radius / cos_centre,
        }
    }

    pub fn forward(&self, lon_lat: DVec2) -> DVec2 {
        let (sin_lat, cos_lat) = sincos(conformal(lon_lat.y.clamp(-90.0, 90.0).to_radians()));
        let (sin_lon, cos_lon) = sincos((lon_lat.x - self.centre_lon).to_radians());
        let at = DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat);
        let scale = self.diameter / (1.0 + at.dot(self.up)).max(f64::EPSILON);
        DVec2::new(at.y, at.dot(self.north)) * scale
    }

    /// Longitudes run on past ±180°, so that a shape across the antimeridian stays in one piece.
    pub fn inverse(&self, metres: DVec2) -> DVec2 {
        let flat = metres / self.diameter;
        let at = self.up * (1.0 - flat.length_squared())
            + (DVec3::Y * flat.x + self.north * flat.y) * 2.0;
        let isometric = asinh(at.z / at.truncate().length());
        let refine = |latitude: f64, _| atan(sinh(isometric + flattening_term(latitude)));
        let latitude = (0..LATITUDE_ROUNDS).fold(atan(sinh(isometric)), refine);
        DVec2::new(
            self.centre_lon + atan2(at.y, at.x).to_degrees(),
            latitude.to_degrees(),
        )
    }

    pub fn stretch(&self, metres: DVec2) -> f64 {
        (metres / self.diameter).length_squared()
    }
}
