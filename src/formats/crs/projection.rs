//! The plane that geometry is done on, and the ways to and from it.

use std::sync::Arc;

use glam::DVec2;

use super::grid::{MapGrid, Placement};
use super::stereographic::Stereographic;
use super::{Crs, beside, fits_lon_lat};
use crate::geometry::Bounds;

/// A grid that stretches lengths by no more than this share is worked on as it is, as surveyors
/// do. National grids keep well within it.
const TRUE_SCALE: f64 = 0.005;

/// A grid's scale is measured over this many metres.
const PROBE: f64 = 10.0;

/// Within this many metres a grid's scale hardly changes.
const EVEN_SPAN: f64 = 10_000.0;

/// Converts between a file's coordinates and metres on a plane. The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Projection {
    method: Method,
    /// The file's system, if that is a map grid.
    grid: Option<MapGrid>,
    /// Whether GeoJSON stays in that system.
    keeps_grid: bool,
}

#[derive(Clone, Debug, Default)]
enum Method {
    #[default]
    Identity,
    Local(Stereographic),
    /// The grid itself, with the angles of the geometry's middle if it has one.
    Grid(MapGrid, Option<DVec2>),
    /// A local plane in place of a grid whose units are not lengths on the ground, and its middle.
    Ground(Arc<Placement>, Stereographic, DVec2),
}

impl Crs {
    /// The way to metres that suits geometry at these points.
    pub fn projection(&self, points: impl IntoIterator<Item = DVec2>) -> Projection {
        let method = match self {
            Self::Unknown => Method::Identity,
            Self::Projected(grid) => method_on(grid, &Vec::from_iter(points)),
            Self::LonLat => Method::Local(Stereographic::about(centre_on_globe(points))),
        };
        let grid = match self {
            Self::Projected(grid) => Some(grid.clone()),
            _ => None,
        };
        let is_on_earth = |grid: &MapGrid| {
            grid.placement
                .as_ref()
                .is_ok_and(|it| it.datum.is_earthly())
        };
        Projection {
            method,
            keeps_grid: grid.as_ref().is_some_and(|grid| !is_on_earth(grid)),
            grid,
        }
    }
}

fn method_on(grid: &MapGrid, points: &[DVec2]) -> Method {
    let Ok(placement) = &grid.placement else {
        return Method::Grid(grid.clone(), None);
    };
    let bounds = Bounds::around(points.iter().copied());
    let is_true_at = |point| is_true_to_scale(placement, point, grid.metres_per_unit);
    let is_true = |bounds: Bounds| {
        let is_small = bounds.diagonal() * grid.metres_per_unit < EVEN_SPAN;
        is_true_at(bounds.centre()) && (is_small || bounds.corners().into_iter().all(is_true_at))
    };
    if !placement.is_angular() && bounds.is_none_or(is_true) {
        let middle = bounds.and_then(|bounds| placement.to_angles(bounds.centre()));
        return Method::Grid(grid.clone(), middle);
    }
    let middle = centre_on_globe(points.iter().filter_map(|&at| placement.to_angles(at)));
    Method::Ground(placement.clone(), placement.plane(middle), middle)
}

fn is_true_to_scale(placement: &Placement, point: DVec2, metres_per_unit: f64) -> bool {
    let Some(plane) = placement
        .to_angles(point)
        .map(|angles| placement.plane(angles))
    else {
        return false;
    };
    // An equal-area grid may be true along both axes and yet sheared.
    let ways = [DVec2::X, DVec2::Y, DVec2::ONE.normalize()];
    ways.into_iter().all(|way| {
        let end = placement.to_angles(point + way * PROBE / metres_per_unit);
        end.is_some_and(|end| (plane.forward(end).length() / PROBE - 1.0).abs() <= TRUE_SCALE)
    })
}

/// The middle of the narrower of two boxes: one cut at the antimeridian, and one at Greenwich.
/// If some longitudes run on past 180°, it is on the same turn as the first.
fn centre_on_globe(points: impl IntoIterator<Item = DVec2>) -> DVec2 {
    let mut points = points.into_iter().peekable();
    let Some(&first) = points.peek() else {
        return DVec2::ZERO;
    };
    let (mut boxes, mut runs_on): (Option<[Bounds; 2]>, _) = (None, false);
    for mut point in points {
        if !fits_lon_lat(point) {
            (point, runs_on) = (beside(point, 0.0), true);
        }
        let eastward = point.with_x(point.x + if point.x < 0.0 { 360.0 } else { 0.0 });
        let [usual, pacific] =
            boxes.unwrap_or([point, eastward].map(|at| Bounds { min: at, max: at }));
        boxes = Some([usual.including(point), pacific.including(eastward)]);
    }
    let centre = match boxes {
        Some([usual, pacific]) if usual.size().x > 180.0 && pacific.size().x < 180.0 => {
            pacific.centre()
        }
        Some([usual, _]) if usual.size().x >= 359.0 && usual.centre().y.abs() > 60.0 => {
            DVec2::new(0.0, 90f64.copysign(usual.centre().y))
        }
        _ => boxes.map_or(first, |[usual, _]| usual.centre()),
    };
    match runs_on {
        true => beside(centre, first.x),
        false => centre,
    }
}

impl Projection {
    /// From the file's coordinates to metres. A point that is nowhere on the globe may give NaN.
    pub fn to_metres(&self, source: DVec2) -> DVec2 {
        match &self.method {
            Method::Identity => source,
            Method::Local(plane) => plane.forward(source),
            Method::Grid(grid, _) => source * grid.metres_per_unit,
            Method::Ground(placement, plane, _) => {
                (placement.to_angles(source)).map_or(DVec2::NAN, |angles| plane.forward(angles))
            }
        }
    }

    /// From metres back to the file's coordinates. A point that has none may give NaN.
    pub fn to_source(&self, metres: DVec2) -> DVec2 {
        match &self.method {
            Method::Identity => metres,
            Method::Local(plane) => plane.inverse(metres),
            Method::Grid(grid, _) => metres / grid.metres_per_unit,
            Method::Ground(placement, plane, _) => {
                (placement.to_source(plane.inverse(metres))).unwrap_or(DVec2::NAN)
            }
        }
    }

    /// From metres to longitude and latitude on WGS 84, if the file's place on the globe is known.
    /// Longitudes run on past ±180°, so that a shape across the antimeridian stays in one piece.
    pub fn to_lon_lat(&self, metres: DVec2) -> Option<DVec2> {
        let (placement, angles, middle) = match &self.method {
            Method::Identity => return None,
            Method::Local(plane) => return Some(plane.inverse(metres)),
            Method::Grid(grid, middle) => {
                let placement = grid.placement.as_ref().ok()?;
                let angles = placement.to_angles(metres / grid.metres_per_unit)?;
                (placement, angles, middle.unwrap_or(angles))
            }
            Method::Ground(placement, plane, middle) => (placement, plane.inverse(metres), *middle),
        };
        Some(beside(placement.datum.to_wgs84(angles, middle)?, middle.x))
    }

    /// With `keeps`, GeoJSON stays in the file's own system.
    pub(crate) fn keeping_crs(mut self, keeps: bool) -> Self {
        self.keeps_grid |= keeps && self.grid.is_some();
        self
    }

    /// The system that GeoJSON is written in: longitude and latitude if it can be, else the file's.
    pub(crate) fn geojson_crs(&self) -> Crs {
        match (&self.method, &self.grid) {
            (Method::Identity, _) => Crs::Unknown,
            (_, Some(grid)) if self.keeps_grid => Crs::Projected(grid.clone()),
            _ => Crs::LonLat,
        }
    }

    /// From metres to that system.
    pub(crate) fn to_geojson(&self, metres: DVec2) -> DVec2 {
        let degrees = if self.keeps_grid {
            None
        } else {
            self.to_lon_lat(metres)
        };
        degrees.unwrap_or_else(|| self.to_source(metres))
    }

    /// The same for a height.
    pub(crate) fn height_to_geojson(&self, metres: f64) -> f64 {
        if self.keeps_grid {
            metres / self.metres_per_height()
        } else {
            metres
        }
    }

    /// The metres in one unit of the file's heights.
    pub(crate) fn metres_per_height(&self) -> f64 {
        self.grid
            .as_ref()
            .map_or(1.0, |grid| grid.metres_per_height)
    }

    /// The longitude and latitude of (0, 0), if the plane is one of our own making.
    pub(crate) fn local_origin(&self) -> Option<DVec2> {
        match self.method {
            Method::Local(_) | Method::Ground(..) => self.to_lon_lat(DVec2::ZERO),
            _ => None,
        }
    }

    /// By what share the local plane stretches lengths at this point: 0 at its centre.
    pub(crate) fn stretch(&self, metres: DVec2) -> f64 {
        match &self.method {
            Method::Local(plane) | Method::Ground(_, plane, _) => plane.stretch(metres),
            _ => 0.0,
        }
    }
}
