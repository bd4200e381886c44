//! Cuts a model's face into triangles.

use glam::{DVec2, DVec3};
use skelbook_core::internal::triangulate;

use crate::geometry::Shape;

/// Triangles that cover the face with these `corners` and turn as it does, as indices into them.
pub(super) fn triangles(corners: &[DVec3]) -> Vec<[usize; 3]> {
    let fan = (2..corners.len()).map(|at| [0, at - 1, at]);
    let normal_of =
        |[a, b, c]: [usize; 3]| (corners[b] - corners[a]).cross(corners[c] - corners[a]);
    let normal: DVec3 = fan.clone().map(normal_of).sum();
    if fan.clone().all(|each| normal_of(each).dot(normal) >= 0.0) {
        return fan.collect();
    }
    // A face that crosses itself has no right answer.
    concave(corners, normal.normalize()).unwrap_or_else(|| fan.collect())
}

fn concave(corners: &[DVec3], normal: DVec3) -> Option<Vec<[usize; 3]>> {
    let across = normal.any_orthonormal_vector();
    let up = normal.cross(across);
    let flat = |&corner: &DVec3| DVec2::new(corner.dot(across), corner.dot(up));
    let cut = triangulate(&Shape::from_points(corners.iter().map(flat))).ok()?;
    let corner = |point: u32| Some(cut.points[point as usize].vertex? as usize);
    let triangle = |&[a, b, c]: &[u32; 3]| Some([corner(a)?, corner(b)?, corner(c)?]);
    cut.triangles.iter().map(triangle).collect()
}
