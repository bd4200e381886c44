//! Debugging your own geometry: three sketches, a way to log to them, and an assertion.
//!
//! ```
//! use skelbook::{debug, geo_types::{LineString, Point}};
//!
//! // my_program | skelbook inspect --input -
//! debug::log("path", LineString::from(vec![(0.0, 0.0), (4.0, 0.0), (4.0, 3.0)]));
//! debug::log("tip", Point::new(4.0, 3.0));
//! println!("any other line is a note, and --- starts the next step");
//! ```

mod answers;
mod compare;
mod generators;
mod inspect;
mod judges;
mod live;
mod reference;
mod regions;
mod snapshot;
mod solver;
mod viewer;

use glam::DVec3;

use crate::formats::feature::{Geometry, Path};
use crate::formats::wkt::geometry_wkt;
use crate::geo_types::{self, Geometry as Geo};

pub use compare::Compare;
pub use inspect::Inspect;
pub use live::Live;
pub use snapshot::assert_drawn;

#[cfg(feature = "app")]
pub(crate) use answers::solver_of;
pub(crate) use answers::{guest_of, has_crashed, set_result};
pub(crate) use compare::onset;
#[cfg(feature = "app")]
pub(crate) use inspect::FIND;
pub(crate) use solver::Program;

/// Whether the sketch of `state` is one that asks a program.
pub(crate) fn takes_program(state: &crate::sketch::State) -> bool {
    state.entry.is::<Compare>() || state.entry.is::<Live>()
}

/// Prints `geometry` to standard output as a line of a log, for the layer called `name`.
///
/// It takes a `&`[`Shape`](crate::geometry::Shape), and any geometry of [`geo_types`].
pub fn log(name: &str, geometry: impl Into<geo_types::Geometry>) {
    println!("{}", log_line(name, geometry.into()));
}

fn log_line(name: &str, geometry: Geo) -> String {
    let mut flattened = Geometry::default();
    flatten(geometry, &mut flattened);
    let name = name.replace(char::is_control, " ");
    format!("{name}: {}", geometry_wkt(&flattened))
}

fn flatten(geometry: Geo, into: &mut Geometry) {
    let place = |at: &geo_types::Coord| DVec3::new(at.x, at.y, 0.0);
    let path = |line: &geo_types::LineString| line.coords().map(place).collect::<Path>();
    let rings = |polygon: &geo_types::Polygon| {
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        rings.map(path).collect()
    };
    match geometry {
        Geo::Point(point) => into.points.push(place(&point.0)),
        Geo::Line(line) => into.lines.push(path(&line.into())),
        Geo::LineString(line) => into.lines.push(path(&line)),
        Geo::Polygon(polygon) => into.polygons.push(rings(&polygon)),
        Geo::Rect(rect) => flatten(rect.to_polygon().into(), into),
        Geo::Triangle(triangle) => flatten(triangle.to_polygon().into(), into),
        Geo::MultiPoint(points) => into.points.extend(points.iter().map(|at| place(&at.0))),
        Geo::MultiLineString(lines) => into.lines.extend(lines.iter().map(path)),
        Geo::MultiPolygon(polygons) => into.polygons.extend(polygons.iter().map(rings)),
        Geo::GeometryCollection(members) => {
            members.into_iter().for_each(|member| flatten(member, into))
        }
    }
}
