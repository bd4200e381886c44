//! Keeping vertices apart in single precision.
//!
//! Most programs read a mesh in single precision and join the vertices that then coincide. Where
//! a solid touches itself or has tiny details, that would leave it no longer manifold.

use foldhash::HashMap;
use glam::{DVec3, I64Vec3, Vec3};

use crate::geometry::UpAxis;

/// The points of a grid that are in use, each with how many others have been turned away from it.
pub(super) type Taken = HashMap<I64Vec3, i64>;

/// The finest grid whose points single precision holds exactly.
pub(super) struct Grid {
    step: DVec3,
}

impl Grid {
    /// For coordinates up to `reach` on each axis.
    pub fn reaching(reach: DVec3) -> Self {
        /// Leaves room for the vertices that are moved.
        const MARGIN: f64 = 1.01;
        let step = |reach: f64| {
            let furthest = ((reach * MARGIN) as f32).min(f32::MAX);
            f64::from(furthest - furthest.next_down())
        };
        let step = reach.map(step);
        Self { step }
    }

    /// Moves each vertex whose grid point is taken to a free one beside it, at the same height.
    pub fn part(&self, vertices: &mut [DVec3], taken: &mut Taken) {
        for vertex in vertices {
            let home = self.steps_to(*vertex).as_i64vec3();
            let mut point = home;
            while taken.contains_key(&point) {
                let tries = taken.entry(home).or_default();
                *tries += 1;
                // Squares of growing size, so that a crowd stays close.
                let side = tries.isqrt();
                let along = *tries - side * side;
                point = home + I64Vec3::new(along.min(side), side.min(2 * side - along), 0);
            }
            taken.insert(point, 0);
            if point != home {
                *vertex = (point.as_dvec3() * self.step).with_z(vertex.z);
            }
        }
    }

    /// Vertices that are equal in single precision get the same answer.
    fn steps_to(&self, vertex: DVec3) -> DVec3 {
        (vertex.as_vec3().as_dvec3() / self.step).round()
    }

    /// The nearest grid point, as a file holds it.
    pub fn snap(&self, vertex: DVec3, up: UpAxis) -> Vec3 {
        let point = self.steps_to(vertex) * self.step;
        // Adding 0 turns −0 into 0, for readers that compare bytes.
        up.join(point.truncate(), point.z).as_vec3() + 0.0
    }
}
