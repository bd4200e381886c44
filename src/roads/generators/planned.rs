//! Grids and wheels: long straight or circular streets, with gaps and dead ends in the minor ones.

use std::f64::consts::TAU;

use glam::DVec2;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{SPACING, heading};
use crate::roads::{Network, Road, RoadClass};

/// The chance that a minor street misses a segment, and that it stops part of the way along one.
const GAP_CHANCE: f64 = 0.06;
const DEAD_END_CHANCE: f64 = 0.07;

/// The class of the street that is `count` streets from the middle one.
fn class_at(count: usize) -> RoadClass {
    match count.trailing_zeros() {
        0 | 1 => RoadClass::Residential,
        2 => RoadClass::Tertiary,
        3 => RoadClass::Secondary,
        _ => RoadClass::Primary,
    }
}

/// Adds a street through `points`, in pieces if it is minor.
fn lay(points: &[DVec2], class: RoadClass, random: &mut ChaCha8Rng) -> Vec<Road> {
    let mut roads = Vec::new();
    let mut finish = |piece: &mut Vec<DVec2>| {
        if piece.len() > 1 {
            roads.push(Road::from_points(piece.iter().copied(), class));
        }
        piece.clear();
    };
    let mut piece: Vec<DVec2> = Vec::new();
    for &point in points {
        if let (Some(&last), RoadClass::Residential) = (piece.last(), class) {
            let chance: f64 = random.random();
            if chance < DEAD_END_CHANCE {
                piece.push(last + (point - last) * random.random_range(0.35..0.6));
            }
            if chance < DEAD_END_CHANCE + GAP_CHANCE {
                finish(&mut piece);
            }
        }
        piece.push(point);
    }
    finish(&mut piece);
    roads
}

/// Rising distances from 0, unevenly spaced.
fn stations(count: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    let steps = std::iter::successors(Some(0.0), |at| {
        Some(at + SPACING * random.random_range(0.65..1.25))
    });
    steps.take(count + 1).collect()
}

pub(super) fn grid(segments: usize, random: &mut ChaCha8Rng) -> Network {
    let cells = ((segments as f64 / (2.0 - 2.0 * GAP_CHANCE)).sqrt() as usize).max(1);
    let (xs, ys) = (stations(cells, random), stations(cells, random));
    let middle = DVec2::new(xs[cells], ys[cells]) / 2.0;
    let turn = heading(random.random_range(-0.3..0.3));
    let crossing =
        |column: usize, row: usize| turn.rotate(DVec2::new(xs[column], ys[row]) - middle);
    let mut network = Network::default();
    for line in 0..=cells {
        let class = match line % cells {
            0 => RoadClass::Secondary,
            _ => class_at(line.abs_diff(cells / 2)),
        };
        let row = Vec::from_iter((0..=cells).map(|along| crossing(along, line)));
        let column = Vec::from_iter((0..=cells).map(|along| crossing(line, along)));
        network.roads.extend(lay(&row, class, random));
        network.roads.extend(lay(&column, class, random));
    }
    network
}

pub(super) fn radial(segments: usize, random: &mut ChaCha8Rng) -> Network {
    let first_spokes = random.random_range(5..=8usize);
    // Each ring's radius and number of spokes, which doubles when the blocks grow too wide.
    let mut rings: Vec<(f64, usize)> = Vec::new();
    let (mut radius, mut spokes, mut made) = (0.0, first_spokes, 0);
    while rings.len() < 2 || made + spokes < segments {
        radius += SPACING * random.random_range(0.7..1.15);
        if TAU * radius / spokes as f64 > 1.3 * SPACING {
            spokes *= 2;
        }
        rings.push((radius, spokes));
        made += 2 * spokes;
    }
    let start = random.random_range(0.0..TAU);
    let place = |radius: f64, spoke: usize| {
        heading(start + TAU * (spoke % spokes) as f64 / spokes as f64) * radius
    };
    let mut network = Network::default();
    for (index, &(radius, count)) in rings.iter().enumerate() {
        let class = if index == 0 || index + 1 == rings.len() {
            RoadClass::Secondary
        } else {
            class_at(index)
        };
        // A ring has a corner at each spoke that leaves it outwards.
        let corners = rings.get(index + 1).map_or(count, |outer| outer.1);
        let corner = |corner: usize| place(radius, corner * (spokes / corners));
        let points = Vec::from_iter((0..=corners).map(corner));
        network.roads.extend(lay(&points, class, random));
    }
    for spoke in 0..spokes {
        let first = rings.partition_point(|&(_, count)| spoke % (spokes / count) != 0);
        let class = match (rings[first].1 / rings[0].1, rings[first].1 * 4 < spokes) {
            (1, _) => RoadClass::Primary,
            (_, true) => RoadClass::Tertiary,
            _ => RoadClass::Residential,
        };
        let crossed = rings[first.saturating_sub(1)..].iter();
        let points = Vec::from_iter(crossed.map(|ring| place(ring.0, spoke)));
        network.roads.extend(lay(&points, class, random));
    }
    network
}
