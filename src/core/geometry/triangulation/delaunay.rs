//! Flipping a mesh towards the Delaunay one, whose fat triangles collapse far less often.

use glam::DVec2;

use super::mesh::{Mesh, VertexId};
use crate::geometry::predicates::orient;

/// Each triangle earns this many flips. Needing more means that their count is quadratic.
const FLIPS_EACH: usize = 4;

/// The flips that may be made before they are earned, besides one for each triangle.
const FLIPS_ADVANCED: usize = 8192;

/// Points this nearly on one circle are left as they are, or rounding could flip them for ever.
const COCIRCULAR: f64 = 1e-13;

/// Flips among the first `finite` triangles, which have no corner at infinity. False if it gave up.
pub fn improve(mesh: &mut Mesh, points: &[DVec2], finite: usize) -> bool {
    let mut flips_left = FLIPS_ADVANCED + finite;
    let mut doubtful = Vec::with_capacity(32);
    // Triangles are taken in the order in which they were made, and compared only with earlier
    // ones. The earlier part is then already Delaunay, which keeps the flips few.
    for newest in mesh.triangles.ids().take(finite) {
        flips_left += FLIPS_EACH;
        doubtful.extend(newest.sides());
        while let Some(side) = doubtful.pop() {
            let Some(twin) = mesh
                .beyond(side)
                .twin()
                .filter(|twin| twin.triangle() <= newest)
            else {
                continue;
            };
            let at = |vertex: VertexId| points[vertex.point() as usize];
            let [tail, head, apex] = mesh.corners_from(side).map(at);
            let far = at(mesh.corner(twin.previous()));
            let apex_cos = (tail - apex).dot(head - apex);
            let apex_sin = (tail - apex).perp_dot(head - apex);
            let far_cos = (head - far).dot(tail - far);
            let far_sin = (head - far).perp_dot(tail - far);
            let size = (apex_cos.abs() + apex_sin.abs()) * (far_cos.abs() + far_sin.abs());
            if apex_cos * far_sin + far_cos * apex_sin < -COCIRCULAR * size
                && orient(apex, tail, far) > 0.0
                && orient(far, head, apex) > 0.0
            {
                if flips_left == 0 {
                    return false;
                }
                flips_left -= 1;
                mesh.flip(side, twin);
                #[cfg(test)]
                mesh.assert_joined(|a, b| a == b);
                doubtful.extend([side, twin, side.previous(), twin.previous()]);
            }
        }
    }
    true
}
