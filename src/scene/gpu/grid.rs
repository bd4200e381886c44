//! Coordinates for a card that has no `f64`.
//!
//! At map coordinates an `f32` is good to half a metre. So places are whole numbers on a grid over
//! their own box. The card subtracts the grid point nearest the camera, which is exact, and only
//! then goes over to `f32`.

use glam::{DVec3, IVec3, Vec3};

/// The steps from a grid's centre to its side. The difference of two points still fits an `i32`.
const REACH: f64 = 1e9;

/// Places are trusted to this many steps, which also covers the card's rounding of far ones.
const DOUBT: f64 = 128.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    pub centre: DVec3,
    step: DVec3,
}

/// A grid point `at` lies `(at - anchor) * scale + shift` from some origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub anchor: IVec3,
    pub scale: Vec3,
    pub shift: Vec3,
}

/// The least and the greatest corner of the box round the finite ones of `points`.
pub(super) fn extent_of(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    let boxes = points.into_iter().filter(|at| at.is_finite());
    let joined = |a: [DVec3; 2], b: [DVec3; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    boxes.map(|at| [at; 2]).reduce(joined).unwrap_or_default()
}

impl Grid {
    pub fn over([min, max]: [DVec3; 2]) -> Self {
        let half = max / 2.0 - min / 2.0;
        Self {
            centre: min + half,
            step: (half / REACH).max(DVec3::splat(f64::MIN_POSITIVE)),
        }
    }

    pub fn point(&self, at: DVec3) -> IVec3 {
        self.nearest(at - self.centre)
    }

    fn nearest(&self, from_centre: DVec3) -> IVec3 {
        let steps = (from_centre / self.step).clamp(DVec3::splat(-REACH), DVec3::splat(REACH));
        // Casting is much quicker than `round`.
        (steps + DVec3::splat(0.5).copysign(steps)).as_ivec3()
    }

    /// The smallest pixel in which the grid does not show.
    pub fn finest_pixel(&self) -> f64 {
        DOUBT * self.step.max_element()
    }

    /// In lengths of `unit`, from the origin that the grid's centre lies at `centre` from.
    pub fn placed(&self, centre: DVec3, unit: f64) -> Placement {
        let anchor = self.nearest(-centre);
        Placement {
            anchor,
            scale: (self.step / unit).as_vec3(),
            shift: ((centre + anchor.as_dvec3() * self.step) / unit).as_vec3(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_millimetre_survives_at_the_edge_of_a_large_map() {
        let corner = DVec3::new(532_100.0, 4_556_300.0, 0.0);
        let grid = Grid::over([corner, corner + DVec3::new(55e3, 40e3, 300.0)]);
        let camera = corner + DVec3::new(54_990.123, 12.456, 7.0);
        let place = grid.placed(grid.centre - camera, 1e-3);
        for millimetres in [DVec3::ZERO, DVec3::X, DVec3::new(-700.0, 333.0, 1.0)] {
            let steps = grid.point(camera + millimetres * 1e-3) - place.anchor;
            let found = steps.as_vec3() * place.scale + place.shift;
            assert!(found.as_dvec3().distance(millimetres) < 0.02, "{found}");
        }
    }
}
