//! Shapes like land on a map: a coarse layout, roughened until it has enough points.

use glam::DVec2;

use super::{
    CENTRE, MAX_POINTS, REACH,
    dice::Dice,
    polar,
    roughen::{gap, roughen},
};
use crate::geometry::{Polygon, Ring, Shape, encloses};

/// The most corners in a coarse outline. Further points add detail to the coast, not more bays.
const COARSE_POINTS: usize = 36;

/// Leaves room on the canvas for the capes that roughening adds.
const COARSE_REACH: f64 = 0.95 * REACH;

/// A simple polygon of `points` vertices (at least 3), with bays and necks that no star has.
pub fn simple(points: usize, seed: u64) -> Shape {
    let points = points.clamp(3, MAX_POINTS);
    let mut dice = Dice::new("simple", seed);
    let outline = tour(points.min(COARSE_POINTS), CENTRE, COARSE_REACH, &mut dice);
    roughen(Shape::from_rings([outline]), points, &mut dice)
}

/// A polygon with 1 to 12 holes and `points` vertices in all (at least 8).
pub fn with_holes(points: usize, seed: u64) -> Shape {
    let points = points.clamp(8, MAX_POINTS);
    let mut dice = Dice::new("holes", seed);
    let holes = ((points as f64).sqrt() as usize / 2).clamp(1, 12);
    let land = holed_blob(points, holes, CENTRE, COARSE_REACH, &mut dice);
    let polygons = vec![land];
    roughen(Shape { polygons }, points, &mut dice)
}

/// Two to nine separate polygons with `points` vertices in all (at least 6).
/// Given enough points, the largest has holes.
pub fn parts(points: usize, seed: u64) -> Shape {
    let points = points.clamp(6, MAX_POINTS);
    let mut dice = Dice::new("parts", seed);
    let count = ((points as f64).sqrt() as usize / 2).clamp(2, 9);
    let share = points / count;
    let mut discs: Vec<(DVec2, f64)> = Vec::new();
    let mut polygons = Vec::new();
    for part in 0..count {
        let room = |point: DVec2| {
            let to_border = REACH - (point - CENTRE).abs().max_element();
            let gaps = discs.iter().map(|&(at, size)| at.distance(point) - size);
            gaps.fold(to_border, f64::min)
        };
        let (centre, radius) = match part {
            0 => (CENTRE + polar(0.45 * REACH, dice.unit()), 0.55 * REACH),
            _ => roomiest(200, room, || {
                CENTRE + DVec2::new(dice.between(-REACH, REACH), dice.between(-REACH, REACH))
            }),
        };
        discs.push((centre, radius));
        let holes = if part == 0 { (share / 10).min(3) } else { 0 };
        polygons.push(holed_blob(share, holes, centre, 0.97 * radius, &mut dice));
    }
    roughen(Shape { polygons }, points, &mut dice)
}

/// Of `tries` candidates, the one with most room, and that room.
fn roomiest(
    tries: usize,
    room: impl Fn(DVec2) -> f64,
    mut candidate: impl FnMut() -> DVec2,
) -> (DVec2, f64) {
    let rated = (0..tries).map(|_| candidate()).map(|at| (at, room(at)));
    rated.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

/// A plump anticlockwise ring round `centre`.
fn blob(corners: usize, centre: DVec2, radius: f64, dice: &mut Dice) -> Ring {
    let phase = dice.unit();
    Ring::from_points((0..corners).map(|index| {
        let turns = phase + (index as f64 + dice.between(-0.2, 0.2)) / corners as f64;
        centre + polar(dice.between(0.62, 1.0) * radius, turns)
    }))
}

/// A blob with holes, using at most `points` vertices.
fn holed_blob(points: usize, holes: usize, centre: DVec2, radius: f64, dice: &mut Dice) -> Polygon {
    let hole_corners = (points / (holes + 2)).clamp(3, 6);
    let corners = (points - holes * hole_corners).min(14);
    let mut rings = vec![blob(corners, centre, radius, dice)];
    for _ in 0..holes {
        let edges = || rings.iter().flat_map(Ring::edges);
        let room = |point: DVec2| {
            let gaps = edges().map(|(a, b)| gap(point, a.position, b.position));
            let is_inside = encloses(edges().map(|(a, b)| [a.position, b.position]), point);
            let side = if is_inside { 1.0 } else { -1.0 };
            side * gaps.fold(f64::INFINITY, f64::min)
        };
        let (middle, room) = roomiest(200, room, || centre + dice.in_disc(radius));
        let size = (0.7 * room).min(0.6 * radius / (1.0 + holes as f64).sqrt());
        let middle = middle + dice.in_disc(0.6 * (room - size));
        let mut hole = blob(hole_corners, middle, size, dice);
        hole.reverse();
        rings.push(hole);
    }
    Polygon { rings }
}

/// A short anticlockwise tour of well-spread points. A tour that no swap can shorten has no crossing.
fn tour(count: usize, centre: DVec2, radius: f64, dice: &mut Dice) -> Ring {
    let mut stops: Vec<DVec2> = Vec::new();
    for _ in 0..count {
        let room = |at: DVec2| stops.iter().map(|s| s.distance(at)).fold(radius, f64::min);
        stops.push(roomiest(4, room, || centre + dice.in_disc(radius)).0);
    }
    let mut shortened = true;
    while std::mem::take(&mut shortened) {
        for first in 0..count {
            for second in first + 2..count {
                let [a, b, c, d] = [first, first + 1, second, second + 1].map(|i| stops[i % count]);
                if a.distance(c) + b.distance(d) < a.distance(b) + c.distance(d) {
                    stops[first + 1..=second].reverse();
                    shortened = true;
                }
            }
        }
    }
    let mut ring = Ring::from_points(stops);
    if ring.signed_area() < 0.0 {
        ring.reverse();
    }
    ring
}
