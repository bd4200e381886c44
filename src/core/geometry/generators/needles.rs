use super::{CENTRE, MAX_POINTS, REACH, dice::Dice, polar};
use crate::geometry::Shape;

/// Straight, bent and forked, each into the material and out of it.
const KINDS: usize = 6;

/// A needle and the corner before it have this many vertices on average.
const POINTS_PER_NEEDLE: usize = 6;

/// A round polygon of about `points` vertices (at least 36) with zero-width needles: straight,
/// bent and forked ones, both into the material and out of it.
pub fn needles(points: usize, seed: u64) -> Shape {
    let count = (points.min(MAX_POINTS) / POINTS_PER_NEEDLE).max(KINDS);
    let mut dice = Dice::new("needles", seed);
    let mut kinds: Vec<usize> = (0..count).map(|index| index % KINDS).collect();
    for index in 1..count {
        kinds.swap(index, dice.below(index + 1));
    }

    // Each needle keeps to its own sector, so none can meet another.
    let sector = 1.0 / count as f64;
    let longest = (5.0 * sector).min(0.4) * REACH;
    let body = REACH - 0.7 * longest;
    let phase = dice.unit();
    let corners: Vec<_> = (0..count)
        .map(|index| {
            polar(
                body + dice.between(-0.2, 0.2) * longest,
                phase + index as f64 * sector,
            )
        })
        .collect();

    let mut ring = Vec::new();
    for (index, kind) in kinds.into_iter().enumerate() {
        let middle = phase + (index as f64 + 0.5) * sector;
        let chord = (corners[index] + corners[(index + 1) % count]) / 2.0;
        let radius = chord.length().min(REACH - longest);
        let length = dice.between(0.8, 1.0)
            * if kind % 2 == 0 {
                longest
            } else {
                -0.8 * longest
            };
        let at = |out: f64, aside: f64| polar(radius + out * length, middle + aside * sector);
        // Sectors narrow towards the centre, so an inner needle takes a larger share of its sector.
        let spread = dice.between(0.8, 1.0) * if length > 0.0 { 0.22 } else { 0.42 };
        let (base, knee) = (at(0.0, 0.0), at(0.55, 0.0));
        ring.extend([corners[index], base]);
        match kind / 2 {
            0 => ring.push(at(1.0, dice.between(-0.5, 0.5) * spread)),
            1 => ring.extend([knee, at(0.9, dice.sign() * spread), knee]),
            _ => ring.extend([knee, at(1.0, -spread), knee, at(0.92, spread), knee]),
        }
        ring.push(base);
    }
    Shape::from_points(ring.into_iter().map(|point| CENTRE + point))
}
