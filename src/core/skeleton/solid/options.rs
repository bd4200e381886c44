//! What a solid is to look like, and the levels at which its slope changes.

use std::f64::consts::FRAC_PI_2;

use crate::skeleton::SkeletonError;

/// A steeper slope would rise far within the tolerance. Weight 0 makes an upright one.
const STEEPEST: f64 = 89.9;

/// The slopes of a rounded profile, which keep it within 0.5% of its radius.
const ROUND_SLOPES: u32 = 8;

/// The form of a [`Solid`](super::Solid). By default it is a bare roof at 45°.
///
/// Pitches are in degrees and hold over edges of weight 1. The roof's heights count from its eaves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolidOptions {
    /// The slope at the eaves, from 0 to 89.9.
    pub pitch: f64,
    /// Heights in rising order, each with the pitch from there up. A pitch of 0 ends the roof flat.
    pub bends: Vec<(f64, f64)>,
    /// The roof is cut off flat at this height.
    pub max_height: Option<f64>,
    /// The height of the upright walls under the eaves.
    pub walls: f64,
    /// How far the eaves reach past every wall. Their underside is level. A flat roof has none.
    pub overhang: f64,
}

impl Default for SolidOptions {
    fn default() -> Self {
        Self {
            pitch: 45.0,
            bends: Vec::new(),
            max_height: None,
            walls: 0.0,
            overhang: 0.0,
        }
    }
}

/// The eaves, a bend or the cap.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub distance: f64,
    pub height: f64,
    /// The rise for each unit of distance from here up.
    pub slope: f64,
}

impl SolidOptions {
    /// These options with the pitch and bends of a rounded bevel: a quarter circle, then flat.
    pub fn rounded(mut self, radius: f64) -> Self {
        let step = FRAC_PI_2 / f64::from(ROUND_SLOPES);
        let pitch_after = |angle: f64| (FRAC_PI_2 - angle - step / 2.0).to_degrees().max(0.0);
        let angles = (1..=ROUND_SLOPES).map(|count| f64::from(count) * step);
        self.pitch = pitch_after(0.0);
        self.bends = angles
            .map(|angle| (radius * libm::sin(angle), pitch_after(angle)))
            .collect();
        self
    }

    pub(super) fn check(&self) -> Result<(), SkeletonError> {
        let check_length = |name, value: f64| {
            let is_good = (0.0..=crate::geometry::MAX_COORDINATE).contains(&value);
            require(is_good, name, value, "a finite number, not negative")
        };
        let check_pitch = |pitch: f64| {
            let is_good = (0.0..=STEEPEST).contains(&pitch);
            require(is_good, "pitch", pitch, "0 to 89.9 degrees")
        };
        check_pitch(self.pitch)?;
        check_length("height cap", self.max_height.unwrap_or(0.0))?;
        check_length("height of the walls", self.walls)?;
        check_length("overhang", self.overhang)?;
        let mut below = 0.0;
        for &(height, pitch) in &self.bends {
            let is_good = height > below && height.is_finite();
            let expected = "a finite number above 0 and above the bend before it";
            require(is_good, "height of a bend", height, expected)?;
            check_pitch(pitch)?;
            below = height;
        }
        Ok(())
    }

    /// From the eaves up, more than `closest` apart. Only the last may be flat.
    pub(super) fn levels(&self, closest: f64) -> Vec<Level> {
        let cap = self.max_height.unwrap_or(f64::INFINITY);
        let bends = self.bends.iter().copied().filter(|bend| bend.0 < cap);
        let mut levels = Vec::new();
        let mut last = Level {
            distance: 0.0,
            height: 0.0,
            slope: slope_of(self.pitch),
        };
        for (height, pitch) in bends.chain(self.max_height.map(|cap| (cap, 0.0))) {
            let run = (height - last.height) / last.slope;
            if !run.is_finite() {
                break;
            }
            if run > closest {
                levels.push(last);
                last.distance += run;
                last.height = height;
            }
            last.slope = slope_of(pitch);
        }
        levels.push(last);
        levels
    }
}

/// The tangent of 45° would be one rounding step short of 1, and that would show in every height.
fn slope_of(pitch: f64) -> f64 {
    if pitch == 45.0 {
        1.0
    } else {
        libm::tan(pitch.to_radians())
    }
}

pub(super) fn require(
    is_good: bool,
    name: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), SkeletonError> {
    let error = SkeletonError::OutOfRange {
        name,
        value,
        expected,
    };
    if is_good { Ok(()) } else { Err(error) }
}
