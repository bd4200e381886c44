//! An independent wavefront that tries every event at every step, and the engine's agreement with it.

use rand::{RngExt, SeedableRng};
use skelbook::DVec2;
use skelbook::geometry::{Shape, generators, repair};
use skelbook::skeleton::{Offsetter, Side};

use super::families::{Random, general, jittered, weighted};

/// The points with `normal · p = offset + weight × time`.
#[derive(Clone, Copy)]
struct Line {
    normal: DVec2,
    offset: f64,
    weight: f64,
}

/// Where two lines meet at `time`, and that point's velocity.
fn corner(a: Line, b: Line, time: f64) -> (DVec2, DVec2) {
    let solve =
        |p: f64, q: f64| (a.normal.perp() * q - b.normal.perp() * p) / a.normal.perp_dot(b.normal);
    (
        solve(a.offset + a.weight * time, b.offset + b.weight * time),
        solve(a.weight, b.weight),
    )
}

/// The corner at which edge `index` starts.
fn start(ring: &[Line], index: usize, time: f64) -> (DVec2, DVec2) {
    corner(
        ring[(index + ring.len() - 1) % ring.len()],
        ring[index % ring.len()],
        time,
    )
}

enum Change {
    Collapse {
        ring: usize,
        edge: usize,
    },
    Split {
        ring: usize,
        corner: usize,
        other: usize,
        edge: usize,
    },
}

fn next_change(rings: &[Vec<Line>], now: f64) -> Option<(f64, Change)> {
    let mut changes = Vec::new();
    for (other, lines) in rings.iter().enumerate() {
        for (edge, line) in lines.iter().enumerate() {
            let along = -line.normal.perp();
            let (tail, head) = (start(lines, edge, now), start(lines, edge + 1, now));
            let growth = (head.1 - tail.1).dot(along);
            if growth < 0.0 {
                changes.push((
                    (head.0 - tail.0).dot(along) / -growth,
                    Change::Collapse { ring: other, edge },
                ));
            }
            for (ring, corners) in rings.iter().enumerate() {
                for corner in 0..corners.len() {
                    let is_near =
                        ring == other && (corner + 1 + lines.len() - edge) % lines.len() <= 3;
                    let (point, velocity) = start(corners, corner, now);
                    let closing = line.weight - velocity.dot(line.normal);
                    let wait = (point - tail.0).dot(line.normal) / closing;
                    let past = |end: (DVec2, DVec2)| {
                        (point - end.0 + (velocity - end.1) * wait).dot(along)
                    };
                    if !is_near
                        && closing > 0.0
                        && wait > 1e-11
                        && past(tail) > 0.0
                        && past(head) < 0.0
                    {
                        changes.push((
                            wait,
                            Change::Split {
                                ring,
                                corner,
                                other,
                                edge,
                            },
                        ));
                    }
                }
            }
        }
    }
    changes.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
}

/// The offset's area. The shape must be clean and free of ties.
fn area(shape: &Shape, distance: f64) -> f64 {
    let (mut shape, _) = repair(shape).unwrap().outline.to_shape();
    if distance < 0.0 {
        shape.rings_mut().for_each(|ring| ring.reverse());
    }
    let lines = |ring: &skelbook::geometry::Ring| {
        let edges = ring
            .edges()
            .map(|(a, b)| (a, (b.position - a.position).normalize().perp()));
        edges
            .map(|(a, normal)| Line {
                normal,
                offset: normal.dot(a.position),
                weight: a.weight,
            })
            .collect()
    };
    let mut rings: Vec<Vec<Line>> = shape.rings().map(lines).collect();
    let mut now = 0.0;
    while let Some((wait, change)) =
        next_change(&rings, now).filter(|next| now + next.0 < distance.abs())
    {
        now += wait;
        match change {
            Change::Collapse { ring, edge } => drop(rings[ring].remove(edge)),
            Change::Split {
                ring,
                corner,
                other,
                edge,
            } if ring == other => {
                let count = rings[ring].len();
                let hit = (edge + count - corner) % count;
                rings[ring].rotate_left(corner);
                let rest = rings[ring][hit..].to_vec();
                rings[ring].truncate(hit + 1);
                rings.push(rest);
            }
            Change::Split {
                ring,
                corner,
                other,
                edge,
            } => {
                let mut joined = std::mem::take(&mut rings[other]);
                joined.rotate_left(edge);
                joined.push(joined[0]);
                rings[ring].splice(corner..corner, joined);
            }
        }
        rings.retain(|ring| ring.len() >= 3);
    }
    let twice = |ring: &Vec<Line>| -> f64 {
        let point = |index| start(ring, index, distance.abs()).0;
        (0..ring.len())
            .map(|index| point(index).perp_dot(point(index + 1)))
            .sum()
    };
    rings.iter().map(twice).sum::<f64>() / 2.0 * distance.signum()
}

/// Compares the engine on `shape` with brute force on `nearby`, to a share of the bounding square.
fn assert_agree(shape: Shape, nearby: &Shape, share: f64, random: &mut Random) {
    let size = shape.bounds().unwrap().diagonal();
    let offsetter = Offsetter::new(shape);
    let depth = offsetter.skeleton(Side::Inward).unwrap().max_distance();
    for distance in [
        random.random_range(0.0..depth),
        -random.random_range(0.0..size / 8.0),
    ] {
        let (found, expected) = (
            offsetter.offset(distance).unwrap().area(),
            area(nearby, distance),
        );
        let wkt = skelbook::formats::shape_csv(offsetter.shape());
        assert!(
            (found - expected).abs() <= share * size * size,
            "{found} ≠ {expected} at {distance}\n{wkt}"
        );
    }
}

#[test]
fn general_shapes_agree_with_brute_force() {
    for seed in 0..400 {
        let random = &mut Random::seed_from_u64(seed);
        let shape = jittered(general(random), 0.1, random);
        let shape = if seed % 2 == 0 {
            weighted(shape, random)
        } else {
            shape
        };
        assert_agree(shape.clone(), &shape, 1e-9, random);
    }
}

#[test]
fn ties_agree_with_brute_force_on_a_nearby_shape() {
    for seed in 0..200 {
        let random = &mut Random::seed_from_u64(seed);
        let shape = generators::grid(random.random_range(6..30), seed);
        let nearby = jittered(
            shape.clone(),
            shape.bounds().unwrap().diagonal() * 1e-5,
            random,
        );
        assert_agree(shape, &nearby, 2e-4, random);
    }
}
