use glam::DVec3;

use crate::geometry::UpAxis;
use crate::sort;

/// Directions whose sine is below this are parallel, as rounding alone could part them.
const PARALLEL_SINE: f64 = 1e-12;

/// Arriving at a crossroad in 3D: the plane of the road and its horizontal normal.
///
/// ```
/// use skelbook::{DVec3, geometry::UpAxis, roads::Approach};
///
/// let northwards = Approach::new(DVec3::NEG_Y, DVec3::ZERO, UpAxis::Z).unwrap();
/// let (west, north, east) = (DVec3::NEG_X, DVec3::Y, DVec3::X);
/// assert_eq!(northwards.first_on_the_right(&[west, north, east]), Some(2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approach {
    /// The crossroad.
    pub centre: DVec3,
    /// The unit vector back along the road.
    pub back: DVec3,
    /// The level unit vector to the traveller's right.
    pub right: DVec3,
}

/// A road out of a crossroad, as seen from an [`Approach`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Turn {
    /// Its index among the exits given.
    pub exit: usize,
    /// Its far end, projected onto the plane.
    pub projected: DVec3,
    /// Degrees from the way back, up to ±180: positive on the right, negative on the left.
    pub angle: f64,
}

impl Approach {
    /// Travelling `from` a point to the `centre`. `None` if that is straight up, down or nowhere.
    pub fn new(from: DVec3, centre: DVec3, up: UpAxis) -> Option<Self> {
        let back = (from - centre).try_normalize()?;
        let right = up.join(glam::DVec2::ZERO, 1.0).cross(back);
        (right.length() > PARALLEL_SINE).then(|| Self {
            centre,
            back,
            right: right.normalize(),
        })
    }

    /// The roads to the points `exits`, from the first on the right round to the last on the left,
    /// and then any that leads straight back. One square to the plane has no angle and is left out.
    pub fn turns(&self, exits: &[DVec3]) -> Vec<Turn> {
        let turn = |(exit, &end): (usize, &DVec3)| {
            let road = end - self.centre;
            let noise = PARALLEL_SINE * road.length();
            let [back, right] = [self.back, self.right]
                .map(|axis| road.dot(axis))
                .map(|part| if part.abs() > noise { part } else { 0.0 });
            (back != 0.0 || right != 0.0).then(|| Turn {
                exit,
                projected: self.centre + self.back * back + self.right * right,
                angle: libm::atan2(right, back).to_degrees(),
            })
        };
        let mut turns: Vec<Turn> = exits.iter().enumerate().filter_map(turn).collect();
        let swept = |turn: &Turn| turn.angle + if turn.angle > 0.0 { 0.0 } else { 360.0 };
        sort::by_number(&mut turns, swept);
        turns
    }

    /// The index of the first of [`Approach::turns`].
    pub fn first_on_the_right(&self, exits: &[DVec3]) -> Option<usize> {
        self.turns(exits).first().map(|turn| turn.exit)
    }
}
