//! Curves as chains of straight edges.

use glam::{DAffine2, DVec2, DVec3};
use usvg::tiny_skia_path::{self, PathSegment, Point};

use crate::formats::FormatError;
use crate::formats::feature::Path;
use crate::formats::limits::{Budget, coordinate};

/// The furthest that an edge strays from its curve, as a share of the curve's own size. A circle
/// gets 96 edges and loses 0.07% of its area, however large or small it is.
const FLATNESS: f64 = 5e-4;

#[derive(Default)]
pub(super) struct Subpath {
    pub points: Path,
    closed: bool,
}

impl Subpath {
    pub fn is_closed(&self) -> bool {
        self.closed || self.points.first() == self.points.last()
    }
}

/// The number that the file most likely held: usvg keeps `f32`, and a cast would turn 0.1 into 0.10000000149.
pub(super) fn widen(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::NAN)
}

pub(super) fn flatten(
    path: &tiny_skia_path::Path,
    transform: DAffine2,
    budget: &mut Budget,
) -> Result<Vec<Subpath>, FormatError> {
    let place =
        |point: Point| transform.transform_point2(DVec2::new(widen(point.x), widen(point.y)));
    let mut subpaths: Vec<Subpath> = Vec::new();
    for segment in path.segments() {
        if matches!(segment, PathSegment::MoveTo(_)) {
            subpaths.push(Subpath::default());
        }
        let Some(subpath) = subpaths.last_mut() else {
            continue;
        };
        let pen = subpath.points.last().unwrap_or(&DVec3::ZERO).truncate();
        let points = match segment {
            PathSegment::MoveTo(to) | PathSegment::LineTo(to) => vec![place(to)],
            PathSegment::QuadTo(control, to) => quadratic([pen, place(control), place(to)]),
            PathSegment::CubicTo(first, second, to) => {
                cubic([pen, place(first), place(second), place(to)])
            }
            PathSegment::Close => {
                subpath.closed = true;
                continue;
            }
        };
        budget.take_vertices(points.len())?;
        for point in points {
            (subpath.points).push(DVec3::new(coordinate(point.x)?, coordinate(point.y)?, 0.0));
        }
    }
    Ok(subpaths)
}

pub(super) fn quadratic([from, control, to]: [DVec2; 3]) -> Vec<DVec2> {
    let [first, second] = [from, to].map(|end| end.lerp(control, 2.0 / 3.0));
    cubic([from, first, second, to])
}

/// Points along a Bézier curve after its start, as many as Wang's formula asks for.
pub(super) fn cubic([a, b, c, d]: [DVec2; 4]) -> Vec<DVec2> {
    let size = a.distance(b) + b.distance(c) + c.distance(d);
    let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
    // Editors write straight edges as curves too.
    let off_chord =
        |point: DVec2| (d - a).perp_dot(point - a).abs() > FLATNESS * a.distance_squared(d);
    let straight = a != d && !off_chord(b) && !off_chord(c);
    let needed = (0.75 * bend / (FLATNESS * size)).sqrt().ceil() as usize;
    let steps = if straight { 1 } else { needed };
    let at = |step: usize| {
        let t = step as f64 / steps as f64;
        let [first, middle, last] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
        first.lerp(middle, t).lerp(middle.lerp(last, t), t)
    };
    (1..steps).map(at).chain([d]).collect()
}
