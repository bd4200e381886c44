//! What must hold for every shape, tried on every family.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use skelbook::DVec2;
use skelbook::geometry::{Shape, repair, validate};
use skelbook::skeleton::{Options, Precision, Side, Skeleton, SkeletonError};

use super::centrelines::is_inside;
use super::families::{FAMILIES, Random, mapped, turned};

/// Areas must agree to this share of (perimeter × size).
const AREA_SHARE: f64 = 1e-6;

/// Here reflex corners meet so nearly that rounding to map coordinates decides which arrives first.
/// Both skeletons are certified: it is the skeleton itself that jumps.
const KNOWN_JUMPS: [&str; 2] = [
    "whole weights, seed 18124, Outward: after shift: the area",
    "near-parallel edges, seed 2879, Outward: after shift: the area",
];

/// A vertex that moves faster than this has walls that are almost parallel.
const FAST_SPEED: f64 = 1e5;

/// Of a shape's events, at most this many are visited.
const EVENTS_VISITED: usize = 6;

type Outcome<T = ()> = Result<T, String>;

fn offset(skeleton: &Skeleton, distance: f64) -> Outcome<Shape> {
    let shape = skeleton
        .offset(distance)
        .map_err(|error| error.to_string())?
        .shape;
    validate(&shape).map_err(|fault| format!("the offset at {distance} is invalid: {fault}"))?;
    Ok(shape)
}

fn area_allowance(shape: &Shape, size: f64) -> f64 {
    let perimeter: f64 = shape
        .edges()
        .map(|(a, b)| a.position.distance(b.position))
        .sum();
    AREA_SHARE * size * perimeter.max(size)
}

/// Offsets are valid at, just before and just after events.
fn check_events(skeleton: &Skeleton, random: &mut Random) -> Outcome {
    let events = skeleton.events();
    if !events.is_sorted_by(|a, b| a.distance <= b.distance) {
        return Err("the events are out of order".into());
    }
    for _ in 0..EVENTS_VISITED.min(events.len()) {
        let distance = events[random.random_range(0..events.len())].distance;
        let nudge = libm::pow(10.0, random.random_range(-16.0..-6.0));
        for factor in [1.0, 1.0 - nudge, 1.0 + nudge] {
            offset(skeleton, (distance * factor).min(skeleton.reach()))?;
        }
    }
    Ok(())
}

/// Uniting an offset with the one inside it changes nothing.
fn check_nested(offsets: &[Shape], side: Side, size: f64) -> Outcome {
    for pair in offsets.windows(2) {
        let larger = &pair[usize::from(side == Side::Outward)];
        let polygons = pair
            .iter()
            .flat_map(|shape| shape.polygons.clone())
            .collect();
        let union = repair(&Shape { polygons }).map_err(|error| error.to_string())?;
        let excess = union.outline.to_shape().0.area() - larger.area();
        if excess.abs() > area_allowance(larger, size) {
            return Err(format!("the offsets are not nested: {excess} sticks out"));
        }
    }
    Ok(())
}

/// The certificate allows a fast vertex the most, so its inward arc is held to the shape here.
fn check_fast_arcs(skeleton: &Skeleton, shape: &Shape) -> Outcome {
    let arcs = (skeleton.arcs().iter()).filter(|arc| arc.velocity.length() > FAST_SPEED);
    let mut ends = arcs.filter_map(|arc| Some(skeleton[arc.to?].position));
    match ends.find(|&end| !is_inside(end, shape, skeleton.tolerance())) {
        Some(end) => Err(format!("a fast vertex has left the shape, for {end}")),
        None => Ok(()),
    }
}

/// Seen from above, a closed roof covers its shape exactly once.
fn check_roof(skeleton: &Skeleton, shape: &Shape, size: f64) -> Outcome {
    // Only the outside of a shape, or an edge that stands still, can leave a part unswept.
    let may_stay_open =
        skeleton.side() == Side::Outward || skeleton.faces().iter().any(|face| face.weight == 0.0);
    let roof = match skeleton.roof(45.0) {
        Ok(roof) => roof,
        Err(SkeletonError::OpenRoof { .. }) if may_stay_open => return Ok(()),
        Err(error) => return Err(format!("no roof: {error}")),
    };
    let shadow = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| roof.vertices[corner as usize].truncate());
        (b - a).perp_dot(c - a) / 2.0
    };
    let areas = || roof.triangles.iter().map(shadow);
    for covered in [areas().sum::<f64>(), areas().map(f64::abs).sum()] {
        if (covered - shape.area()).abs() > area_allowance(shape, size) {
            return Err(format!("the roof covers {covered} of {}", shape.area()));
        }
    }
    Ok(())
}

/// A sweep that stops at a distance, or at an event, gives the same offset there.
fn check_stopped(
    shape: &Shape,
    whole: &Skeleton,
    options: &Options,
    distance: f64,
    size: f64,
    random: &mut Random,
) -> Outcome {
    let event = whole
        .events()
        .choose(random)
        .map(|event| event.distance.min(whole.reach()));
    for reach in event.into_iter().chain([distance]) {
        let stopped = Skeleton::build(
            shape,
            whole.side(),
            &options.clone().with_reach(Some(reach)),
        );
        let area = offset(
            &stopped.map_err(|error| format!("stopped at {reach}: {error}"))?,
            reach,
        )?
        .area();
        let expected = offset(whole, reach)?;
        if (area - expected.area()).abs() > area_allowance(&expected, size.max(reach)) {
            return Err(format!(
                "stopped at {reach}, the area is {area}, not {}",
                expected.area()
            ));
        }
    }
    Ok(())
}

/// The same shape told differently, and the factor by which it was scaled.
fn retold(shape: &Shape, how: u64, random: &mut Random) -> (&'static str, Shape, f64) {
    let mut shape = shape.clone();
    match how % 5 {
        0 => {
            shape.rings_mut().for_each(|ring| ring.reverse());
            ("reversal", shape, 1.0)
        }
        1 => {
            for ring in shape.rings_mut() {
                let start = random.random_range(0..ring.vertices.len());
                ring.vertices.rotate_left(start);
            }
            ("start vertex", shape, 1.0)
        }
        2 => ("rotation", turned(shape, random), 1.0),
        3 => {
            let scale = libm::pow(10.0, random.random_range(-6.0..9.0));
            ("scale", mapped(shape, |point| point * scale), scale)
        }
        _ => {
            // In metres, these shapes would be smaller than anything on a map.
            let shift = DVec2::new(random.random_range(1e5..9e5), random.random_range(1e6..9e6));
            ("shift", mapped(shape, |point| point * 16.0 + shift), 16.0)
        }
    }
}

/// Checks one side of one shape, and returns the passes that built it and its retelling.
fn check(
    shape: &Shape,
    side: Side,
    options: &Options,
    how: u64,
    random: &mut Random,
) -> Outcome<[Precision; 2]> {
    let build = |shape| Skeleton::build(shape, side, options).map_err(|error| error.to_string());
    let skeleton = build(shape)?;
    check_events(&skeleton, random)?;

    let size = shape
        .bounds()
        .map_or(0.0, |bounds| bounds.diagonal())
        .max(1.0);
    let depth = if side == Side::Inward {
        skeleton.max_distance().min(size) * 1.05
    } else {
        size / 3.0
    };
    let mut distances = [
        0.0,
        random.random(),
        random.random(),
        random.random::<f64>(),
    ]
    .map(|share| share * share * depth);
    distances.sort_by(f64::total_cmp);
    let offsets = distances
        .iter()
        .map(|&distance| offset(&skeleton, distance))
        .collect::<Outcome<Vec<_>>>()?;
    check_nested(&offsets, side, size)?;
    check_roof(&skeleton, &offsets[0], size)?;
    if side == Side::Inward {
        check_fast_arcs(&skeleton, &offsets[0])?;
    }
    if how.is_multiple_of(4) {
        check_stopped(shape, &skeleton, options, distances[2], size, random)?;
    }

    let (name, other, scale) = retold(shape, how, random);
    let named = |fault| format!("after {name}: {fault}");
    let other = build(&other).map_err(named)?;
    check_events(&other, random).map_err(named)?;
    for (distance, expected) in distances.iter().zip(&offsets) {
        let area = offset(&other, distance * scale).map_err(named)?.area() / (scale * scale);
        if (area - expected.area()).abs() > area_allowance(expected, size) {
            return Err(named(format!(
                "the area at {distance} is {area}, not {}",
                expected.area()
            )));
        }
    }
    Ok([skeleton.precision(), other.precision()])
}

/// Tries `count` seeds of each family, prints how often each pass was needed, and fails on any fault.
fn try_families(count: u64) {
    let mut faults = Vec::new();
    let mut total = BTreeMap::new();
    for family in &FAMILIES {
        let try_seed = |seed: u64| {
            let (shape, options, mut random) = family.case(seed);
            [Side::Inward, Side::Outward].map(|side| {
                let outcome = check(&shape, side, &options, seed, &mut random);
                outcome.map_err(|fault| format!("{}, seed {seed}, {side:?}: {fault}", family.name))
            })
        };
        let mut passes = BTreeMap::new();
        for outcome in (0..count)
            .into_par_iter()
            .flat_map_iter(try_seed)
            .collect::<Vec<_>>()
        {
            match outcome {
                Ok(used) => used
                    .iter()
                    .for_each(|&pass| *passes.entry(pass).or_insert(0_u64) += 1),
                Err(fault) if KNOWN_JUMPS.iter().any(|jump| fault.starts_with(jump)) => {
                    println!("{fault}")
                }
                Err(fault) => faults.push(fault),
            }
        }
        println!("{:22}{passes:?}", family.name);
        passes
            .into_iter()
            .for_each(|(pass, builds)| *total.entry(pass).or_insert(0) += builds);
    }
    println!(
        "{} shapes; builds by pass: {total:?}",
        count * FAMILIES.len() as u64
    );
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn every_family_keeps_every_property() {
    try_families(150);
}

/// In `f64`, three edges of this shape miss their last event and move on for ever.
#[test]
fn a_front_that_outlives_its_shape_is_not_certified() {
    let family = FAMILIES
        .iter()
        .find(|family| family.name == "near-parallel edges");
    let (shape, options, mut random) = family.unwrap().case(6438);
    let [pass, _] = check(&shape, Side::Inward, &options, 6438, &mut random).unwrap();
    assert_eq!(pass, Precision::DoubleRetried);
}

#[test]
fn shapes_that_the_long_test_found_keep_every_property() {
    for (name, seed, side) in [
        // A right angle between unequal weights, and a bevel's corner that an event grazes.
        ("weighted scraps", 26255, Side::Outward),
        ("triangle tilings", 38023, Side::Outward),
        // The round end of a corridor closes, and must not be taken for a tip to round.
        ("curves", 44239, Side::Inward),
        // Just before a ring closes, its two sides cross by less than the tolerance.
        ("curves", 37724, Side::Inward),
    ] {
        let family = FAMILIES.iter().find(|family| family.name == name);
        let (shape, options, mut random) = family.unwrap().case(seed);
        if side == Side::Outward {
            check(&shape, Side::Inward, &options, seed, &mut random).unwrap();
        }
        check(&shape, side, &options, seed, &mut random).unwrap();
    }
}

#[test]
#[ignore = "takes many minutes"]
fn a_million_shapes_keep_every_property() {
    try_families(1_000_000_u64.div_ceil(FAMILIES.len() as u64));
}
