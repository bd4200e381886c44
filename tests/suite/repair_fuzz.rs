//! Repair on tangles drawn on small grids, where nearly everything touches or overlaps.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::DVec2;
use skelbook::geometry::{Outline, Polygon, Ring, Shape, repair, snap_tolerance, validate};

fn tangle(random: &mut ChaCha8Rng) -> Shape {
    let size = random.random_range(2..8);
    let longest = if random.random_ratio(1, 8) { 40 } else { 9 };
    let ring = |random: &mut ChaCha8Rng| {
        let count = random.random_range(1..longest);
        let mut coordinate = || f64::from(random.random_range(0..=size));
        let mut ring = Ring::from_points((0..count).map(|_| (coordinate(), coordinate())));
        for vertex in &mut ring.vertices {
            vertex.weight = f64::from(random.random_range(1..4));
        }
        ring
    };
    let polygon = |random: &mut ChaCha8Rng| Polygon {
        rings: (0..random.random_range(1..3))
            .map(|_| ring(random))
            .collect(),
    };
    Shape {
        polygons: (0..random.random_range(1..3))
            .map(|_| polygon(random))
            .collect(),
    }
}

fn moved(shape: &Shape, mut to: impl FnMut(DVec2) -> DVec2) -> Shape {
    let mut shape = shape.clone();
    shape
        .vertices_mut()
        .for_each(|vertex| vertex.position = to(vertex.position));
    shape
}

fn contains(shape: &Shape, point: DVec2) -> bool {
    shape.polygons.iter().any(|polygon| {
        let edges = polygon.rings.iter().flat_map(Ring::edges);
        let crossings = edges.filter(|(a, b)| {
            let (a, b) = (a.position - point, b.position - point);
            (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(b) > 0.0) == (b.y > 0.0)
        });
        crossings.count() % 2 == 1
    })
}

/// Checks every promise of an outline by brute force.
fn assert_plane_graph(outline: &Outline, tolerance: f64) {
    let at = |index: u32| outline.points[index as usize].position;
    let side = |[a, b]: [u32; 2], c: u32| {
        let [a, b, c] = [a, b, c].map(|index| robust::Coord {
            x: at(index).x,
            y: at(index).y,
        });
        robust::orient2d(a, b, c)
    };
    let parts = |line, [c, d]: [u32; 2]| side(line, c) * side(line, d) < 0.0;
    for (index, edge) in outline.edges.iter().enumerate() {
        let [a, b] = edge.ends;
        assert!(at(a).distance(at(b)) > tolerance);
        for other in &outline.edges[..index] {
            assert!(
                other.ends != [a, b] && other.ends != [b, a],
                "an edge repeats"
            );
            assert!(
                !(parts(edge.ends, other.ends) && parts(other.ends, edge.ends)),
                "edges cross"
            );
        }
        for point in (0..outline.points.len() as u32).filter(|point| !edge.ends.contains(point)) {
            let (along, to) = (at(b) - at(a), at(point) - at(a));
            let nearest = along * (to.dot(along) / along.length_squared()).clamp(0.0, 1.0);
            assert!(
                to.distance(nearest) > tolerance,
                "a point is beside an edge"
            );
        }
    }
    for point in 0..outline.points.len() as u32 {
        assert!(
            outline.edges.iter().any(|edge| edge.ends.contains(&point)),
            "a point is unused"
        );
    }
}

/// Repairs `shape`, checks the result, and returns its area and the length of its needles.
fn checked_repair(shape: &Shape, random: &mut ChaCha8Rng) -> (f64, f64) {
    let bounds = shape.bounds().unwrap();
    let outline = repair(shape).unwrap().outline;
    assert_plane_graph(&outline, snap_tolerance(bounds));
    let (clean, sources) = outline.to_shape();
    assert_eq!(validate(&clean), Ok(()), "{shape:?}");
    let weights: Vec<f64> = shape.vertices().map(|vertex| vertex.weight).collect();
    assert!(
        clean
            .vertices()
            .map(|vertex| vertex.weight)
            .eq(sources.iter().map(|&edge| weights[edge as usize]))
    );
    for polygon in &clean.polygons {
        assert!(
            polygon.rings[1..]
                .iter()
                .all(|hole| hole.signed_area() < 0.0)
        );
        assert!(polygon.rings[0].signed_area() > 0.0);
    }
    for _ in 0..20 {
        let point =
            bounds.min - 0.5 + (bounds.size() + 1.0) * DVec2::new(random.random(), random.random());
        assert_eq!(
            contains(&clean, point),
            contains(shape, point),
            "{point} in {shape:?}"
        );
    }
    let needles = outline
        .edges
        .iter()
        .filter(|edge| edge.filled[0] == edge.filled[1]);
    let lengths = needles
        .map(|edge| edge.ends.map(|end| outline.points[end as usize].position))
        .map(|[a, b]| a.distance(b));
    (clean.area(), lengths.sum())
}

fn cases() -> u64 {
    std::env::var("SKELBOOK_REPAIR_CASES").map_or(600, |count| count.parse().unwrap())
}

#[test]
fn tangles_repair_alike_when_rotated_and_shifted() {
    for seed in 0..cases() {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let shape = tangle(&mut random);
        let (area, needles) = checked_repair(&shape, &mut random);
        let turn = DVec2::from_angle(random.random_range(0.0..7.0));
        for shift in [DVec2::ZERO, DVec2::new(3.5e6, -6.7e6)] {
            let copy = moved(&shape, |point| turn.rotate(point) + shift);
            let (copy_area, copy_needles) = checked_repair(&copy, &mut random);
            assert!((copy_area - area).abs() < 1e-6, "seed {seed}");
            assert!(
                (copy_needles - needles).abs() < 1e-5,
                "seed {seed}: {copy_needles} {needles}"
            );
        }
    }
}

#[test]
fn noise_the_size_of_the_tolerance_still_gives_a_plane_graph() {
    for seed in 0..cases() {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let shape = tangle(&mut random);
        let noise = snap_tolerance(shape.bounds().unwrap()) * random.random_range(0.5..12.0);
        let noisy = moved(&shape, |point| {
            point + noise * DVec2::new(random.random(), random.random())
        });
        checked_repair(&noisy, &mut random);
    }
}

#[test]
fn the_weight_on_each_side_ignores_winding() {
    let sides = |shape: &Shape| {
        let outline = repair(shape).unwrap().outline;
        let key = |end: u32| {
            (outline.points[end as usize].position * 1e6 + 0.123)
                .as_i64vec2()
                .to_array()
        };
        let side = |edge: &skelbook::geometry::OutlineEdge, side: usize| {
            (
                key(edge.ends[side]),
                key(edge.ends[1 - side]),
                edge.filled[side],
                edge.weight[side] as u8,
            )
        };
        let mut sides: Vec<_> = outline
            .edges
            .iter()
            .flat_map(|edge| [side(edge, 0), side(edge, 1)])
            .collect();
        sides.sort_unstable();
        sides
    };
    for seed in 0..cases() {
        let shape = tangle(&mut ChaCha8Rng::seed_from_u64(seed));
        let mut reversed = shape.clone();
        reversed.rings_mut().for_each(Ring::reverse);
        assert!(sides(&shape) == sides(&reversed), "seed {seed}");
    }
}

#[test]
fn crowds_of_tangles_repair_to_a_plane_graph() {
    for seed in 0..cases() / 200 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let turn = DVec2::from_angle(seed as f64);
        let mut crowd = Shape::default();
        while crowd.vertex_count() < 700 {
            let place = DVec2::new(random.random(), random.random()) * 60.0;
            let part = moved(&tangle(&mut random), |point| {
                turn.rotate(point + place.round())
            });
            crowd.polygons.extend(part.polygons);
        }
        checked_repair(&crowd, &mut random);
    }
}
