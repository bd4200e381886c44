//! What a file's coordinates mean, and how they become metres on a plane.

mod datum;
mod grid;
mod prj;
mod projection;
mod stereographic;
mod tables;

use glam::DVec2;
use skelbook_core::internal::name_variants;

use super::error::quoted;
pub use grid::MapGrid;
pub use projection::Projection;

/// The warning for GeoJSON that would be in degrees if its longitudes were wrapped.
pub(super) const PAST_180: &str = "the coordinates look like degrees but pass 180°, so they are \
    taken as they are; `--coordinates lonlat` wraps them, and `--coordinates planar` keeps them";

/// A warning that names this is void once the user has chosen the coordinates.
pub(super) const LONLAT_OPTION: &str = "`--coordinates lonlat`";

/// Data that has been through a projection overshoots its range by a rounding error.
pub(super) const OVERSHOOT: f64 = 1e-6;

/// A web map repeats the world, and gives what is drawn on a copy a longitude up to this.
const FARTHEST_LONGITUDE: f64 = 900.0;

/// How to take a file's coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// As the file says: GeoJSON that fits the range, a .prj and OpenStreetMap mean degrees.
    #[default]
    Auto,
    /// As plain numbers, whatever the file says.
    Planar,
    /// As longitude and latitude, whatever the file says.
    LonLat,
}

name_variants!(Coordinates {
    Auto: "auto",
    Planar: "planar",
    LonLat: "lonlat"
});

/// The coordinate reference system that a file states.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Crs {
    /// Plain numbers, taken as they are.
    #[default]
    Unknown,
    /// Longitude and latitude in degrees, on WGS 84 or within a few metres of it.
    LonLat,
    /// A map projection, or angles on another datum or in another unit.
    Projected(MapGrid),
}

impl Crs {
    /// Reads the text of a .prj file; `None` if it is not one.
    pub(crate) fn from_prj(text: &str) -> Option<Self> {
        Some(prj::read(text)?.into_crs(text.trim()))
    }

    /// Reads a code such as `urn:ogc:def:crs:EPSG::27700`, or the text of a .prj.
    pub(crate) fn from_name(name: &str) -> Self {
        match (code_in(name).and_then(tables::system)).or_else(|| prj::read(name)) {
            Some(mut definition) => {
                definition.height_unit = definition.height_unit.or_else(|| height_unit_in(name));
                definition.into_crs(name)
            }
            None => {
                let cause = format!("{} is unknown and is taken to be in metres", quoted(name));
                Self::Projected(MapGrid::unplaced(name, 1.0, cause))
            }
        }
    }

    /// A system that GeoJSON only names.
    pub(crate) fn called(name: &str) -> Self {
        Self::Projected(MapGrid::unplaced(name, 1.0, String::new()))
    }

    /// Whether its place on the Earth is known.
    pub(super) fn is_on_globe(&self) -> bool {
        match self {
            Self::Projected(grid) => {
                (grid.placement.as_ref()).is_ok_and(|it| it.datum.is_earthly())
            }
            other => matches!(other, Self::LonLat),
        }
    }

    /// The coordinates of a longitude and latitude on WGS 84.
    pub(super) fn place_of(&self, angles: DVec2) -> Option<DVec2> {
        let Self::Projected(grid) = self else {
            return Some(angles);
        };
        let placement = grid.placement.as_ref().ok()?;
        // A datum's shift hardly changes over its own length, so it can be taken back as it is.
        let shift = beside(placement.datum.to_wgs84(angles, angles)?, angles.x) - angles;
        placement.to_source(angles - shift)
    }

    /// The metres in a height of the vertical system with this code.
    pub(super) fn height_unit(code: u32) -> Option<f64> {
        height_unit_in(&code.to_string())
    }

    pub(super) fn is_angular(&self) -> bool {
        match self {
            Self::Projected(grid) => grid.placement.as_ref().is_ok_and(|it| it.is_angular()),
            other => matches!(other, Self::LonLat),
        }
    }

    /// Whether two names are the same, or spell one code.
    pub(super) fn names_agree(first: &str, second: &str) -> bool {
        first == second || code_in(first).is_some_and(|code| code_in(second) == Some(code))
    }

    /// The system that a file with these `points` is read in. It adds what is in doubt to `warnings`.
    pub(super) fn settled(
        self,
        choice: Coordinates,
        points: impl Iterator<Item = DVec2>,
        warnings: &mut Vec<String>,
    ) -> Self {
        warnings.retain(|warning| choice == Coordinates::Auto || !warning.contains(LONLAT_OPTION));
        match (choice, self) {
            (Coordinates::Planar, _) => Self::Unknown,
            (Coordinates::LonLat, _) => Self::LonLat,
            (_, Self::Projected(grid)) => Self::Projected(grid.checked(points, warnings)),
            (_, stated) => stated,
        }
    }
}

/// The EPSG or ESRI code in a name. Of a compound system it is the first, which is the level one.
fn code_in(name: &str) -> Option<u32> {
    let upper = name.trim().to_uppercase();
    let words: Vec<&str> = upper.split([':', '/', '#', ',', '+', '&']).collect();
    match words[..] {
        [.., "CRS84" | "CRS84H"] | ["CRS", "84"] | ["WGS84" | "WGS 84"] => Some(4326),
        [.., "CRS83"] => Some(4269),
        [.., "CRS27"] => Some(4267),
        [code] => code.parse().ok(),
        _ => {
            let is_authority = |word: &&str| matches!(*word, "EPSG" | "EPSG.XML" | "ESRI");
            let after = &words[words.iter().position(is_authority)?..];
            // The version of the register may stand before the code.
            let mut numbers = after.iter().filter_map(|word| word.parse().ok());
            numbers.find(|&code| code >= 1000)
        }
    }
}

/// The metres in a height, if `name` holds the code of a vertical system.
fn height_unit_in(name: &str) -> Option<f64> {
    const US_FEET: [u32; 11] = [
        5702, 6358, 6359, 6360, 7406, 8052, 8053, 105703, 105796, 105798, 115808,
    ];
    const FEET: [u32; 14] = [
        5614, 5754, 6130, 6131, 6132, 8050, 8051, 8228, 8897, 9502, 9503, 9504, 105797, 115809,
    ];
    let numbers = name
        .split([':', '/', ',', '+', '&'])
        .filter_map(|word| word.parse().ok());
    match Vec::from_iter(numbers.filter(|&code: &u32| code >= 1000))[..] {
        _ if name.contains('[') => None,
        [.., code] if US_FEET.contains(&code) => Some(1200.0 / 3937.0),
        [.., code] if FEET.contains(&code) => Some(0.3048),
        [_, _] => Some(1.0),
        _ => None,
    }
}

/// Whether a point could be a longitude and a latitude.
pub(crate) fn fits_lon_lat(point: DVec2) -> bool {
    point.x.abs() <= 180.0 + OVERSHOOT && point.y.abs() <= 90.0 + OVERSHOOT
}

/// Whether it could be once whole turns are taken off its longitude.
pub(super) fn wraps_to_lon_lat(point: DVec2) -> bool {
    point.x.abs() <= FARTHEST_LONGITUDE && fits_lon_lat(point.with_x(0.0))
}

/// What to do about a point that is to be a longitude and a latitude; `None` if it is one. Some maps
/// count from 0° to 360°, but more is taken only on the user's word.
pub(super) fn advice_on_degrees(point: DVec2, choice: Coordinates) -> Option<&'static str> {
    if !wraps_to_lon_lat(point) {
        Some("`--coordinates planar` takes them as they are")
    } else if point.x.abs() > 360.0 + OVERSHOOT && choice != Coordinates::LonLat {
        Some("`--coordinates lonlat` wraps them, and `--coordinates planar` takes them as they are")
    } else {
        None
    }
}

/// `point` with whole turns added to bring it nearest to `longitude`.
fn beside(point: DVec2, longitude: f64) -> DVec2 {
    point.with_x(point.x + 360.0 * ((longitude - point.x) / 360.0).round())
}
