//! Large regular shapes, and sweeps that stop early. Their speed is for the benchmark to show.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};

use skelbook::DVec2;
use skelbook::geometry::{Ring, Shape, generators};
use skelbook::skeleton::{Offsetter, Options, Precision, Side, Skeleton, SkeletonError};

fn arc(turn: f64, steps: u32) -> impl Iterator<Item = DVec2> + Clone {
    (0..=steps)
        .map(move |step| 100.0 * DVec2::from_angle(turn * f64::from(step) / f64::from(steps)))
}

#[test]
fn fine_curves_need_only_the_first_pass() {
    let end = arc(PI, 10_000);
    let stadium = end
        .clone()
        .chain(end.map(|point| -point - 300.0 * DVec2::Y));
    let circle = arc(TAU, 20_000).skip(1);
    for (shape, area) in [
        (Shape::from_points(circle), PI * 2500.0),
        (Shape::from_points(stadium), PI * 2500.0 + 100.0 * 300.0),
    ] {
        let skeleton = Skeleton::build(&shape, Side::Inward, &Options::default()).unwrap();
        assert_eq!(skeleton.precision(), Precision::Double);
        assert!((skeleton.max_distance() - 100.0).abs() < 1e-5);
        assert!((skeleton.offset(50.0).unwrap().area() - area).abs() < 1e-3);
    }
}

#[test]
fn a_sweep_stops_at_its_reach() {
    let shape = generators::simple(300, 1);
    let whole = Skeleton::build(&shape, Side::Inward, &Options::default()).unwrap();
    let reach = whole.events()[30].distance;
    let options = Options::default().with_reach(Some(reach));
    let stopped = Skeleton::build(&shape, Side::Inward, &options).unwrap();
    assert_eq!(stopped.events(), &whole.events()[..=30]);
    assert_eq!(
        stopped.offset(reach / 2.0).unwrap().shape,
        whole.offset(reach / 2.0).unwrap().shape
    );
    assert!(matches!(
        stopped.offset(2.0 * reach),
        Err(SkeletonError::TooFar { .. })
    ));
}

#[test]
fn a_reach_does_not_change_heights() {
    let mut shape = generators::simple(30, 1);
    shape
        .vertices_mut()
        .for_each(|vertex| vertex.height = vertex.position.x);
    let inset = |options| {
        Offsetter::with_options(shape.clone(), options)
            .offset(1.0)
            .unwrap()
    };
    assert_eq!(
        inset(Options::default().with_reach(Some(1.0))),
        inset(Options::default())
    );
}

#[test]
fn a_build_can_be_cancelled_at_any_question_and_begun_again() {
    let offsetter = Offsetter::new(generators::star(5000, 1));
    let mut refusals = 0;
    loop {
        let left = Cell::new(refusals);
        match offsetter.skeleton_while(Side::Inward, || left.replace(left.get() - 1) > 0) {
            Ok(_) => break,
            Err(error) => assert_eq!((error, left.get()), (SkeletonError::Cancelled, -1)),
        }
        refusals += 1;
    }
    assert!(refusals >= 6, "it asked only {refusals} times");
    assert!(offsetter.skeleton_while(Side::Inward, || false).is_ok());
}

/// Each corner swallows edge after edge of the arc while it faces half of the hole.
#[test]
fn a_corner_that_faces_a_round_hole_leaves_the_right_area() {
    let hole = arc(TAU, 10_000).skip(1);
    let shape = Shape::from_rings([
        Ring::from_points(arc(PI, 10_000)),
        Ring::from_points(hole.map(|point| 0.2 * point + 50.0 * DVec2::Y)),
    ]);
    let skeleton = Skeleton::build(&shape, Side::Inward, &Options::default()).unwrap();
    assert_eq!(skeleton.precision(), Precision::Double);
    let segment = 8100.0 * (1.0_f64 / 9.0).acos() - 10.0 * 8000_f64.sqrt();
    let area = skeleton.offset(10.0).unwrap().area();
    assert!((area - (segment - PI * 900.0)).abs() < 1e-3, "{area}");
}
