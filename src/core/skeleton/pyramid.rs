//! The weights that make a roof end in one apex.

use glam::DVec2;

use super::tolerance::NEAR_EQUAL_SHARE;
use crate::geometry::{Polygon, Ring, Shape, orient};

/// Weighs the edges of a repaired shape so that, from eaves `overhang` outside them, all those of
/// one part reach its apex together. The steepest gets weight 1.
///
/// Returns whether every part has an apex. One that has none is left as it is.
pub fn weigh_as_pyramid(shape: &mut Shape, overhang: f64) -> bool {
    let mut all_pointed = true;
    for polygon in &mut shape.polygons {
        let Some(apex) = apex(polygon) else {
            all_pointed = false;
            continue;
        };
        let ring = &mut polygon.rings[0];
        let runs: Vec<f64> = (ring.edges())
            .map(|(a, b)| {
                (b.position - a.position)
                    .normalize()
                    .perp_dot(apex - a.position)
                    + overhang
            })
            .collect();
        let shortest = runs.iter().copied().fold(f64::INFINITY, f64::min);
        for (vertex, run) in ring.vertices.iter_mut().zip(runs) {
            vertex.weight = run / shortest;
        }
    }
    all_pointed
}

/// The centroid of the polygon's kernel: the region from which all its walls can be seen.
fn apex(polygon: &Polygon) -> Option<DVec2> {
    let [ring] = &polygon.rings[..] else {
        return None;
    };
    let points: Vec<DVec2> = ring.points().collect();
    let mut kernel = ring.clone();
    for index in 0..points.len() {
        let [a, b, c] = [0, 1, 2].map(|step| points[(index + step) % points.len()]);
        if orient(a, b, c) < 0.0 {
            kernel = left_of([b, c], &left_of([a, b], &kernel));
        }
    }
    // Where two walls in line face opposite ways, rounding alone may leave a sliver between them.
    if kernel.signed_area() <= NEAR_EQUAL_SHARE * ring.signed_area() {
        return None;
    }
    let origin = points[0];
    let corners = kernel
        .edges()
        .map(|(a, b)| [a.position - origin, b.position - origin]);
    let moment: DVec2 = corners.map(|[a, b]| (a + b) * a.perp_dot(b)).sum();
    Some(origin + moment / (6.0 * kernel.signed_area()))
}

/// The part of `ring` on the left of the line through two points.
fn left_of([from, to]: [DVec2; 2], ring: &Ring) -> Ring {
    let mut points = Vec::new();
    for (a, b) in ring.edges() {
        let [start, end] = [a, b].map(|vertex| (to - from).perp_dot(vertex.position - from));
        if start >= 0.0 {
            points.push(a.position);
        }
        if (start < 0.0) != (end < 0.0) {
            points.push(a.position.lerp(b.position, start / (start - end)));
        }
    }
    Ring::from_points(points)
}
