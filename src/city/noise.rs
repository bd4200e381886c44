//! Smooth random fields, the same on every platform.

use glam::DVec2;

/// A number from 0 up to 1 that depends only on its arguments (SplitMix64's finaliser).
pub(super) fn white_noise(x: i64, y: i64, seed: u64) -> f64 {
    let mix = |mut bits: u64| {
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    };
    let start = mix(seed.wrapping_add(0x9e37_79b9_7f4a_7c15));
    (mix(mix(start ^ x as u64) ^ y as u64) >> 11) as f64 / (1u64 << 53) as f64
}

/// From 0 to 1, with about one rise or fall for each unit, and repeating after `period` units.
pub(super) fn value_noise(at: DVec2, period: i64, seed: u64) -> f64 {
    let (square, share) = (at.floor().as_i64vec2(), at - at.floor());
    let share = share * share * (3.0 - 2.0 * share);
    let corner = |x: i64, y: i64| {
        let wrap = |index: i64, step: i64| match index.wrapping_add(step) {
            // Dividing is slow, and seldom needed.
            near if (0..period).contains(&near) => near,
            near if (-period..0).contains(&near) => near + period,
            far => far.rem_euclid(period),
        };
        white_noise(wrap(square.x, x), wrap(square.y, y), seed)
    };
    let row = |y: i64| corner(0, y) + (corner(1, y) - corner(0, y)) * share.x;
    row(0) + (row(1) - row(0)) * share.y
}

/// From 0 at 0 or less to 1 at 1 or more, with no crease.
pub(super) fn smoothstep(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The period of a field that is not to repeat.
pub(super) const NO_PERIOD: i64 = i64::MAX;
