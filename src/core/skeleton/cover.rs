//! A quick way through the last part of the certificate, for a sweep that stopped at its reach.
//!
//! The engine hands over the triangles that were left. They are not trusted. But if all of them run
//! anticlockwise and their sides cancel down to the last front, that front winds round no point the
//! wrong way, and so cannot overlap itself.

use std::num::Wrapping;

use glam::DVec2;

use super::verify::hash;
use super::wavefront::PathId;
use super::{Side, Skeleton};
use crate::geometry::ids::Id;
use crate::geometry::triangulation::FAR_DIRECTIONS;

#[derive(Clone, Copy)]
struct Point {
    /// A place, or the direction of a point at infinity.
    position: DVec2,
    is_far: bool,
    hashes: [Wrapping<u64>; 2],
}

/// A hash of the side from one point to another, which its reverse cancels.
fn side(from: &Point, to: &Point) -> Wrapping<u64> {
    from.hashes[0] * to.hashes[1] - from.hashes[1] * to.hashes[0]
}

fn is_anticlockwise(mut corners: [&Point; 3]) -> bool {
    let Some(first) = corners.iter().position(|corner| !corner.is_far) else {
        return false;
    };
    corners.rotate_left(first);
    let heading = |to: &Point| match to.is_far {
        true => to.position,
        false => to.position - corners[0].position,
    };
    heading(corners[1]).perp_dot(heading(corners[2])) > 0.0
}

impl Skeleton {
    /// Whether the triangles in `cover` fill exactly what the last front leaves unswept.
    pub(super) fn is_covered(&self) -> bool {
        if self.cover.is_empty() {
            return false;
        }
        let reach = self.reach();
        let places = self.paths.iter().map(|path| self.path_point(path, reach));
        let point = |(index, position)| Point {
            position,
            is_far: index < FAR_DIRECTIONS.len(),
            hashes: [hash(2 * index + 1), hash(2 * index + 2)],
        };
        let points: Vec<Point> = (FAR_DIRECTIONS.into_iter().chain(places))
            .enumerate()
            .map(point)
            .collect();
        let of_path = |path: PathId| &points[FAR_DIRECTIONS.len() + path.index()];

        let mut sides = Wrapping(0);
        for triangle in &self.cover {
            let [a, b, c] = triangle.map(|corner| &points[corner as usize]);
            if !is_anticlockwise([a, b, c]) {
                return false;
            }
            sides += side(a, b) + side(b, c) + side(c, a);
        }
        for span in self.spans.iter().filter(|span| span.until == f64::INFINITY) {
            sides -= side(of_path(span.tail), of_path(span.head));
        }
        if self.side == Side::Outward {
            // The directions run clockwise, and the unswept region is within them.
            let [a, b, c] = [0, 1, 2].map(|index| &points[index]);
            sides += side(a, b) + side(b, c) + side(c, a);
        }
        sides.0 == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::generators;
    use crate::skeleton::Options;

    fn stopped(side: Side) -> Skeleton {
        let options = Options::default().with_reach(Some(20.0));
        Skeleton::build(&generators::simple(60, 1), side, &options).unwrap()
    }

    #[test]
    fn only_the_right_triangles_cover_what_is_unswept() {
        for side in [Side::Inward, Side::Outward] {
            assert!(stopped(side).is_covered());
            let mut gap = stopped(side);
            gap.cover.pop();
            assert!(!gap.is_covered());
            let mut twice = stopped(side);
            twice.cover.extend_from_within(..1);
            assert!(!twice.is_covered());
        }
    }

    #[test]
    fn a_front_that_crosses_itself_is_never_covered() {
        for side in [Side::Inward, Side::Outward] {
            let mut crossings = 0;
            for index in 0..stopped(side).paths.len() {
                let mut skeleton = stopped(side);
                skeleton.paths[PathId::from_index(index)].velocity *= 10.0;
                let is_covered = skeleton.is_covered();
                skeleton.cover.clear();
                let overlaps = skeleton.verify_last_front().is_err();
                assert!(!(is_covered && overlaps), "path {index}");
                crossings += usize::from(overlaps);
            }
            assert!(crossings > 10, "{crossings}");
        }
    }
}
