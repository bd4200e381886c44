//! RFC 7946 keeps longitudes within ±180°, so what runs past that is cut there and moved back.

use std::ops::RangeInclusive;

use skelbook_core::internal::{box_of, share_along, subtract};

use super::{JsonGeometry, shape_json};
use crate::formats::crs::OVERSHOOT;
use crate::formats::feature::Path;
use crate::formats::rings::shape_of;
use crate::geometry::{Bounds, Polygon, Ring, Shape, UpAxis};

/// Which copy of the world a longitude is in. The usual one is 0.
fn turn(longitude: f64) -> i32 {
    (longitude / 360.0).round() as i32
}

/// The copies of the world that lie between two longitudes.
fn turns(west: f64, east: f64) -> RangeInclusive<i32> {
    let first = turn(west + OVERSHOOT);
    first..=turn(east - OVERSHOOT).max(first)
}

/// `geometry` within ±180°. One with a point that is nowhere is left as it is.
pub(super) fn cut_geometry(geometry: JsonGeometry) -> JsonGeometry {
    let runs_past = geometry.any_position(|at| at.x.abs() > 180.0 + OVERSHOOT);
    if !runs_past || geometry.any_position(|at| !at.is_finite()) {
        return geometry;
    }
    let shape = match &geometry {
        JsonGeometry::Point(at) => {
            return JsonGeometry::Point(at.with_x(at.x - 360.0 * f64::from(turn(at.x))));
        }
        JsonGeometry::Lines(lines) => return JsonGeometry::Lines(cut_lines(lines)),
        JsonGeometry::Polygon(rings) => shape_of(std::slice::from_ref(rings)),
        JsonGeometry::MultiPolygon(polygons) => shape_of(polygons),
    };
    cut_at_antimeridian(&shape).map_or(geometry, |(shape, _)| shape_json(&shape, UpAxis::Z))
}

pub(crate) fn cut_lines(lines: &[Path]) -> Vec<Path> {
    let mut pieces: Vec<Path> = Vec::new();
    for &[from, to] in lines.iter().flat_map(|line| line.array_windows()) {
        let mut crossed: Vec<i32> = turns(from.x.min(to.x), from.x.max(to.x)).collect();
        if to.x < from.x {
            crossed.reverse();
        }
        for turn in crossed {
            let middle = 360.0 * f64::from(turn);
            let [start, end] = [from, to].map(|at| {
                let x = at.x.clamp(middle - 180.0, middle + 180.0);
                let is_cut = x != at.x && from.x != to.x;
                let share = (x - from.x) / (to.x - from.x);
                if is_cut { from.lerp(to, share) } else { at }.with_x(x - middle)
            });
            match pieces.last_mut().filter(|last| last.last() == Some(&start)) {
                Some(last) => last.push(end),
                None => pieces.push(vec![start, end]),
            }
        }
    }
    pieces
}

/// `shape` within ±180°, and for each edge the edge of `shape` that it lies on, unless it is a cut.
/// `None` if it is within them already, or is too tangled to cut.
pub(crate) fn cut_at_antimeridian(shape: &Shape) -> Option<(Shape, Vec<Option<usize>>)> {
    let bounds = shape.bounds()?;
    let turns = turns(bounds.min.x, bounds.max.x);
    if turns == (0..=0) {
        return None;
    }
    let (mut whole, mut sources) = (Shape::default(), Vec::new());
    for middle in turns.map(|turn| 360.0 * f64::from(turn)) {
        let (mut piece, edges) = between(shape, bounds, [middle - 180.0, middle + 180.0])?;
        (piece.vertices_mut()).for_each(|vertex| vertex.position.x -= middle);
        whole.polygons.extend(piece.polygons);
        sources.extend(edges);
    }
    Some((whole, sources))
}

fn between(
    shape: &Shape,
    bounds: Bounds,
    [west, east]: [f64; 2],
) -> Option<(Shape, Vec<Option<usize>>)> {
    let Bounds { min, max } = bounds.grown(bounds.diagonal());
    let mut all = shape.clone();
    for [from, to] in [[min.x, west], [east, max.x]] {
        let beyond = box_of([min.with_x(from), max.with_x(to)]);
        let rings = vec![Ring::from_points(beyond.corners())];
        (all.polygons).extend((from < to).then_some(Polygon { rings }));
    }
    let (mut piece, sources) = subtract(&all, shape.polygons.len()).ok()?;
    let edges: Vec<_> = shape.edges().collect();
    let own = |edge: u32| Some(edge as usize).filter(|&edge| edge < edges.len());
    let sources: Vec<Option<usize>> = sources.into_iter().map(own).collect();

    // Subtracting averages heights with those of the boxes, so they are taken from the edges again.
    let mut rest = &sources[..];
    for ring in piece.rings_mut() {
        let count = ring.vertices.len();
        let own = rest.split_off(..count)?;
        for (at, vertex) in ring.vertices.iter_mut().enumerate() {
            let (from, to) = edges[own[at].or(own[(at + count - 1) % count])?];
            let share = share_along(vertex.position, [from.position, to.position]);
            vertex.height = from.height + (to.height - from.height) * share;
        }
    }
    Some((piece, sources))
}
