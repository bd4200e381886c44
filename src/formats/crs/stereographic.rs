//! The local plane for longitude and latitude: an oblique stereographic projection of the globe.
//!
//! It keeps angles, which mitres need, works at the poles and across the antimeridian, and
//! stretches lengths by only 0.006% at 100 km from its centre.

use glam::{DVec2, DVec3};
use libm::{asinh, atan, atan2, atanh, cos, sin, sincos, sinh, tan};

const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY: f64 = 0.081_819_190_842_621_49;

/// Each round gains more than two digits, so this many reach the last from any start.
const LATITUDE_ROUNDS: usize = 8;

/// The third flattening.
const N: f64 = 0.001_679_220_386_383_704_7;

/// Latitude less conformal latitude χ, as multiples of sin 2χ, sin 4χ and so on.
const LATITUDE_SERIES: [f64; 5] = [
    N * (2.0 + N * (-2.0 / 3.0 + N * (-2.0 + N * (116.0 / 45.0 + N * 26.0 / 45.0)))),
    N * N * (7.0 / 3.0 + N * (-8.0 / 5.0 + N * (-227.0 / 45.0 + N * 2704.0 / 315.0))),
    N * N * N * (56.0 / 15.0 + N * (-136.0 / 35.0 - N * 1262.0 / 105.0)),
    N * N * N * N * (4279.0 / 630.0 - N * 332.0 / 35.0),
    N * N * N * N * N * 4174.0 / 315.0,
];

/// Rounding can leave two neighbouring latitudes that both fit. Starting this much nearer the
/// equator than the series says settles on the lesser, whatever the series' last digit.
const SHORTFALL: f64 = 1e-14;

#[derive(Clone, Debug)]
pub(super) struct Stereographic {
    centre_lon: f64,
    /// The centre, and north from it, on the unit sphere with the centre's meridian in the x–z plane.
    up: DVec3,
    north: DVec3,
    diameter: f64,
    eccentricity: f64,
}

/// What the ellipsoid takes off the sphere's isometric latitude.
fn flattening_term(latitude: f64, eccentricity: f64) -> f64 {
    eccentricity * atanh(eccentricity * sin(latitude))
}

/// The latitude on the sphere that the ellipsoid maps to with its angles kept.
fn conformal(latitude: f64, eccentricity: f64) -> f64 {
    atan(sinh(
        asinh(tan(latitude)) - flattening_term(latitude, eccentricity),
    ))
}

/// The inverse of [`conformal`], given the tangent of that latitude.
fn geodetic(tangent: f64, eccentricity: f64) -> f64 {
    let isometric = asinh(tangent);
    let mut latitude = estimate_geodetic(atan(tangent)) * (1.0 - SHORTFALL);
    let mut on_sphere = f64::NAN;
    for _ in 0..LATITUDE_ROUNDS {
        let refined = isometric + flattening_term(latitude, eccentricity);
        if refined == on_sphere {
            break;
        }
        on_sphere = refined;
        latitude = atan(sinh(on_sphere));
    }
    latitude
}

/// Sums [`LATITUDE_SERIES`] by Clenshaw's recurrence.
fn estimate_geodetic(conformal: f64) -> f64 {
    let (sine, cosine) = sincos(2.0 * conformal);
    let step = |[next, after]: [f64; 2], factor: &f64| [factor + 2.0 * cosine * next - after, next];
    let [sum, _] = LATITUDE_SERIES.iter().rfold([0.0; 2], step);
    conformal + sine * sum
}

impl Stereographic {
    /// On WGS 84.
    pub fn about(centre: DVec2) -> Self {
        Self::on_globe(centre, EQUATOR_RADIUS, ECCENTRICITY)
    }

    pub fn on_globe(centre: DVec2, radius: f64, eccentricity: f64) -> Self {
        // The scale below is 0 / 0 at a pole itself.
        let latitude = centre.y.clamp(-89.9999, 89.9999).to_radians();
        let (sin_centre, cos_centre) = sincos(conformal(latitude, eccentricity));
        let squashed = eccentricity * sin(latitude);
        let parallel_radius = radius * cos(latitude) / (1.0 - squashed * squashed).sqrt();
        Self {
            centre_lon: centre.x,
            up: DVec3::new(cos_centre, 0.0, sin_centre),
            north: DVec3::new(-sin_centre, 0.0, cos_centre),
            diameter: 2.0 * parallel_radius / cos_centre,
            eccentricity,
        }
    }

    pub fn forward(&self, lon_lat: DVec2) -> DVec2 {
        let (sin_lat, cos_lat) = sincos(conformal(
            lon_lat.y.clamp(-90.0, 90.0).to_radians(),
            self.eccentricity,
        ));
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
        let latitude = geodetic(at.z / at.truncate().length(), self.eccentricity);
        DVec2::new(
            self.centre_lon + atan2(at.y, at.x).to_degrees(),
            latitude.to_degrees(),
        )
    }

    pub fn stretch(&self, metres: DVec2) -> f64 {
        (metres / self.diameter).length_squared()
    }
}
