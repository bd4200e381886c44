//! Centrelines follow the middle of a shape, and stay in it.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use skelbook::DVec2;
use skelbook::geometry::{Ring, Shape};
use skelbook::skeleton::{CentrePoint, CentrelineOptions, Offsetter};

use super::families::{FAMILIES, Family, Outcome, Random, try_seeds};

type Line = Vec<CentrePoint>;

fn lines(shape: &Shape, change: impl FnOnce(&mut CentrelineOptions)) -> Vec<Line> {
    let mut options = CentrelineOptions::default();
    change(&mut options);
    Offsetter::new(shape.clone())
        .centreline()
        .unwrap()
        .lines(&options)
        .unwrap()
}

fn positions(line: &Line) -> Vec<DVec2> {
    line.iter().map(|point| point.position).collect()
}

fn ends(line: &Line) -> [[f64; 2]; 2] {
    let rounded = |point: CentrePoint| ((point.position * 1e6).round() / 1e6).to_array();
    [line[0], line[line.len() - 1]].map(rounded)
}

fn gap(point: DVec2, segments: impl Iterator<Item = [DVec2; 2]>) -> f64 {
    let gap = |[a, b]: [DVec2; 2]| {
        let share = (point - a).dot(b - a) / (b - a).length_squared();
        point.distance(a.lerp(b, share.clamp(0.0, 1.0)))
    };
    segments.map(gap).fold(f64::INFINITY, f64::min)
}

/// The furthest that a point of either line is from the other.
pub fn furthest_apart(first: &[DVec2], second: &[DVec2]) -> f64 {
    let gaps = |from: &[DVec2], to: &[DVec2]| {
        let gap = |&point: &DVec2| gap(point, to.array_windows().copied());
        from.iter().map(gap).fold(0.0, f64::max)
    };
    gaps(first, second).max(gaps(second, first))
}

/// A band round `curve` with mitred joins and butt ends. `half` gives each bank point's offset.
fn thickened(curve: &[DVec2], mut half: impl FnMut() -> f64) -> Shape {
    let mitre = |at: usize| {
        let before = (curve[at] - curve[at.saturating_sub(1)]).normalize_or_zero();
        let after = (curve[(at + 1).min(curve.len() - 1)] - curve[at]).normalize_or_zero();
        (before + after).perp() / (1.0 + before.dot(after))
    };
    let right = (0..curve.len()).map(|at| (at, -1.0));
    let left = (0..curve.len()).rev().map(|at| (at, 1.0));
    let bank = |(at, side): (usize, f64)| curve[at] + mitre(at) * side * half();
    Shape::from_points(right.chain(left).map(bank))
}

fn sampled(count: u32, point: impl Fn(f64) -> DVec2) -> Vec<DVec2> {
    let shares = (0..=count).map(|index| f64::from(index) / f64::from(count));
    shares.map(point).collect()
}

fn meander(count: u32) -> Vec<DVec2> {
    sampled(count, |share| {
        DVec2::new(40.0 * share, 3.0 * (2.0 * TAU * share).sin())
    })
}

#[test]
fn a_rectangle_has_its_ridge_whatever_its_weights() {
    let mut hall = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
    hall.polygons[0].rings[0].vertices[0].weight = 3.0;
    assert_eq!(ends(&lines(&hall, |_| {})[0]), [[2.0, 2.0], [8.0, 2.0]]);
    let extended = lines(&hall, |options| options.extend = true);
    assert_eq!(ends(&extended[0]), [[0.0, 2.0], [10.0, 2.0]]);
}

#[test]
fn a_shape_whose_middle_is_a_point_has_a_line_through_it() {
    let square = Shape::from_points([(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]);
    let [start, end] = ends(&lines(&square, |options| options.extend = true)[0]).map(DVec2::from);
    assert_eq!(start.midpoint(end), DVec2::splat(2.0));
    assert_eq!(start.distance(end), 4.0);
}

#[test]
fn the_thinnest_shapes_have_a_line() {
    for width in [1e-6, 1e-8, 2e-9, 5e-10] {
        let strip = [(0.0, 0.0), (1.0, 0.0), (1.0, width), (0.0, width)];
        for corners in [&strip[..], &strip[..3]] {
            let found = lines(&Shape::from_points(corners.to_vec()), |_| {});
            assert_eq!(found.len(), 1, "{corners:?}");
        }
    }
}

#[test]
fn ends_are_met_in_the_middle_whatever_their_form() {
    let extended = |points: &[(f64, f64)]| {
        let shape = Shape::from_points(points.to_vec());
        ends(&lines(&shape, |options| options.extend = true)[0])
    };
    let slanted = [(0., 0.), (20., 0.), (22., 4.), (1., 4.)];
    let pointed = [
        (0., 0.),
        (20., 0.),
        (25., 2.),
        (20., 4.),
        (0., 4.),
        (-1., 2.),
    ];
    let dotted = [
        (0., 0.),
        (1., 0.),
        (20., 0.),
        (20., 1.),
        (20., 4.),
        (0., 4.),
        (0., 3.5),
    ];
    assert_eq!(extended(&slanted), [[0.5, 2.0], [21.0, 2.0]]);
    assert_eq!(extended(&pointed), [[-1.0, 2.0], [25.0, 2.0]]);
    assert_eq!(extended(&dotted), [[0.0, 2.0], [20.0, 2.0]]);
}

#[test]
fn a_thickened_curve_comes_back_within_a_twentieth_of_its_width() {
    let spiral = sampled(400, |share| {
        DVec2::from_angle(3.0 * TAU * share) * (4.0 + 12.0 * share)
    });
    let bends = [
        (0., 0.),
        (9., 0.),
        (9., 9.),
        (18., 4.),
        (24., 10.),
        (40., 10.),
    ];
    for curve in [
        meander(200),
        meander(24),
        spiral,
        bends.map(DVec2::from).to_vec(),
    ] {
        let found = lines(&thickened(&curve, || 1.0), |options| options.extend = true);
        assert_eq!(found.len(), 1);
        let apart = furthest_apart(&positions(&found[0]), &curve);
        assert!(apart < 0.05 * 2.0, "{apart} from {:?}", curve[0]);
        assert!(found[0].iter().all(|point| (point.width - 2.0).abs() < 0.1));
    }
}

#[test]
fn a_noisy_bank_moves_the_line_by_less_than_the_noise() {
    let curve = meander(400);
    for seed in 0..20 {
        let mut random = Random::seed_from_u64(seed);
        let river = thickened(&curve, || random.random_range(0.8..1.2));
        let found = lines(&river, |options| options.extend = true);
        assert_eq!(found.len(), 1, "seed {seed}");
        let apart = furthest_apart(&positions(&found[0]), &curve);
        assert!(apart < 0.2, "seed {seed}: {apart}");
    }
}

#[test]
fn a_sharp_reflex_corner_leaves_the_line_midway() {
    for lean in [0.0, 1.0, 2.5] {
        let notch = [(9.9 + lean, 0.0), (10.0, 2.0), (10.1 + lean, 0.0)];
        let rest = [(20.0, 0.0), (20.0, 4.0), (0.0, 4.0), (0.0, 0.0)];
        let shape = Shape::from_points(notch.into_iter().chain(rest));
        let line = lines(&shape, |options| options.main = true).remove(0);
        let highest = line.iter().map(|at| at.position.y).fold(0.0, f64::max);
        assert!((highest - 3.0).abs() < 0.05, "{highest}");
    }
}

#[test]
fn twigs_go_by_their_length_and_the_main_path_is_the_longest() {
    let tee = [
        (0., 0.),
        (30., 0.),
        (30., 2.),
        (12., 2.),
        (12., 8.),
        (10., 8.),
        (10., 2.),
        (0., 2.),
    ];
    let tee = Shape::from_points(tee);
    let count = |prune| lines(&tee, |options| options.prune = prune).len();
    assert_eq!(
        [None, Some(5.9), Some(6.1), Some(1e9)].map(count),
        [3, 3, 1, 1]
    );
    let main = lines(&tee, |options| options.main = true);
    assert_eq!(
        main.iter().map(ends).collect::<Vec<_>>(),
        [[[1.0, 1.0], [29.0, 1.0]]]
    );

    let mut options = CentrelineOptions::default();
    options.prune = Some(-1.0);
    let refusal = Offsetter::new(tee)
        .centreline()
        .unwrap()
        .lines(&options)
        .unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "the pruning length is -1; expected 0 or more"
    );
}

#[test]
fn a_loop_round_a_hole_outlives_any_pruning() {
    let circle = |radius: f64| {
        let point = |index| DVec2::from_angle(f64::from(index) * PI / 30.0) * radius;
        Ring::from_points((0..60).map(point))
    };
    let moat = Shape::from_rings([circle(10.0), circle(8.0)]);
    for main in [false, true] {
        let found = lines(&moat, |options| {
            options.prune = Some(f64::INFINITY);
            options.main = main;
        });
        assert_eq!(found.len(), 1);
        assert_eq!(found[0].first(), found[0].last());
        assert!(
            found[0]
                .iter()
                .all(|at| (at.position.length() - 9.0).abs() < 0.02)
        );
    }
}

/// Whether `point` is in a valid shape, or within `tolerance` of it.
pub fn is_inside(point: DVec2, shape: &Shape, tolerance: f64) -> bool {
    let edges = || shape.edges().map(|(a, b)| [a.position, b.position]);
    let passes = |&[a, b]: &[DVec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
    };
    edges().filter(passes).count() % 2 == 1 || gap(point, edges()) <= tolerance
}

fn check_family(family: &Family, seed: u64) -> Outcome {
    let (shape, _, mut random) = family.case_on_map(seed);
    let clean = Offsetter::new(shape.clone()).offset(0.0)?.shape;
    let tolerance = clean
        .bounds()
        .map_or(0.0, |bounds| 1e-8 * bounds.diagonal());
    let mut options = CentrelineOptions::default();
    options.prune = [None, Some(0.0), Some(1e9)][seed as usize % 3];
    options.main = seed.is_multiple_of(5);
    options.extend = random.random();
    let found = Offsetter::new(shape).centreline()?.lines(&options)?;
    if found.is_empty() != clean.polygons.is_empty() {
        return Err(format!("{} lines for an area of {}", found.len(), clean.area()).into());
    }
    let has_no_hole = clean.rings().count() == clean.polygons.len();
    if has_no_hole && options.prune == Some(1e9) && found.len() > clean.polygons.len() {
        return Err("there is a loop round no hole".into());
    }
    let segments = found.iter().flat_map(|line| line.array_windows());
    let samples =
        |[a, b]: &[CentrePoint; 2]| sampled(4, |share| a.position.lerp(b.position, share));
    let mut points = segments.flat_map(samples);
    match points.find(|&point| !is_inside(point, &clean, tolerance)) {
        Some(point) => Err(format!("{point} is outside with {options:?}").into()),
        None => Ok(()),
    }
}

#[test]
fn every_family_has_a_centreline_inside_it() {
    try_seeds(60, check_family);
}

#[test]
fn shapes_that_the_long_test_found_have_a_sound_centreline() {
    for (name, seed) in [
        // In `f64`, a corridor closes to a corner whose walls have just crossed.
        ("near-parallel edges", 598),
        // Rounded corners collide, nearly and exactly.
        ("near-parallel edges", 827),
        ("symmetric", 239),
    ] {
        let family = FAMILIES.iter().find(|family| family.name == name);
        check_family(family.unwrap(), seed).unwrap();
    }
}

#[test]
#[ignore = "takes a minute"]
fn many_more_shapes_have_a_centreline_inside_them() {
    try_seeds(2000, check_family);
}
