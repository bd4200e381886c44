//! Shapes given by a radius at each angle.

use glam::DVec2;

use super::{CANVAS, CENTRE, MAX_POINTS, REACH, dice::Dice, polar};
use crate::geometry::Shape;

/// `points` vertices (at least 3) at equal angles, with radii between 0.10 and 0.47 of the canvas.
pub fn star(points: usize, seed: u64) -> Shape {
    let points = points.clamp(3, MAX_POINTS);
    let mut dice = Dice::new("star", seed);
    Shape::from_points((0..points).map(|index| {
        let radius = dice.between(0.10 * CANVAS, REACH);
        CENTRE + polar(radius, index as f64 / points as f64)
    }))
}

/// A snowflake of about `points` vertices with 2 to 8 mirror lines, so that its events come in ties.
pub fn symmetric(points: usize, seed: u64) -> Shape {
    let points = points.clamp(4, MAX_POINTS);
    let mut dice = Dice::new("symmetric", seed);
    let most = (points / 4).clamp(2, 8);
    let fewest = most.min(3);
    let mirrors = fewest + dice.below(most - fewest + 1);
    let steps = ((points + mirrors) / (2 * mirrors)).max(1);

    let mut radii = vec![0.0; steps + 1];
    radii[0] = REACH;
    radii[steps] = dice.between(0.3, 0.55) * REACH;
    fill_between_ends(&mut radii, 0.45 * REACH, &mut dice);

    let count = 2 * mirrors * steps;
    Shape::from_points((0..count).map(|index| {
        let from_tip = index % (2 * steps);
        let radius = radii[from_tip.min(2 * steps - from_tip)];
        CENTRE + polar(radius, 0.25 + index as f64 / count as f64)
    }))
}

/// Midpoint displacement: large swings between far radii and small ones between neighbours.
fn fill_between_ends(radii: &mut [f64], swing: f64, dice: &mut Dice) {
    let last = radii.len() - 1;
    if last < 2 {
        return;
    }
    let mean = (radii[0] + radii[last]) / 2.0;
    let (low, high) = ((mean - swing).max(0.2 * REACH), (mean + swing).min(REACH));
    radii[last / 2] = dice.between(low, high);
    fill_between_ends(&mut radii[..=last / 2], swing * 0.6, dice);
    fill_between_ends(&mut radii[last / 2..], swing * 0.6, dice);
}

/// Below this many points a curve's loops would be cut short.
const FEWEST_FOR_LOOPS: usize = 40;

/// One ring of `points` vertices (at least 5) that loops over itself.
pub fn self_crossing(points: usize, seed: u64) -> Shape {
    let points = points.clamp(5, MAX_POINTS);
    let mut dice = Dice::new("crossing", seed);
    let turns = (0..points).map(|index| index as f64 / points as f64);
    if points < FEWEST_FOR_LOOPS {
        // A ring that goes twice round the centre must cross itself.
        // With an even count, the second lap is shifted so that its points fall between the first's.
        let stagger = (1 - points % 2) as f64 / points as f64;
        return Shape::from_points(turns.map(|turn| {
            let angle = 2.0 * turn + if turn < 0.5 { 0.0 } else { stagger };
            CENTRE + polar(dice.between(0.35, 1.0) * REACH, angle)
        }));
    }
    let loops = (3 + dice.below(3)) as f64;
    let wheels = [
        (1.0, 1.0),
        (dice.between(0.65, 0.9), -loops),
        (dice.between(0.15, 0.3), 2.0),
        (dice.between(0.05, 0.12), loops + 4.0),
    ]
    .map(|(radius, rate)| (radius, rate, dice.unit()));
    let at = |turn: f64| -> DVec2 {
        let arms = wheels.iter();
        arms.map(|&(radius, rate, phase)| polar(radius, rate * turn + phase))
            .sum()
    };
    let curve: Vec<DVec2> = turns.map(at).collect();
    let furthest = curve.iter().map(|point| point.length()).fold(0.0, f64::max);
    Shape::from_points(curve.iter().map(|&p| CENTRE + p * (REACH / furthest)))
}
