//! What must hold for every shape, tried on every family.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use skelbook::DVec2;
use skelbook::geometry::{Ring, Shape, repair, validate};
use skelbook::skeleton::{Options, Precision, Side, Skeleton, SkeletonError};

use super::centrelines::is_inside;
use super::families::{FAMILIES, Random, jittered, mapped, turned};

/// Areas must agree to this share of (perimeter × size).
const AREA_SHARE: f64 = 1e-6;

/// How many shaken copies of a shape may be tried to repeat a jump of its offset.
const SHAKES: usize = 64;

/// They are shaken by up to this many rounding steps: the width of a tie in map coordinates.
const SHAKEN_STEPS: f64 = 32.0;

/// Jumps are accidents. If more than one shape in this many has one, a rule for ties is broken.
const SHAPES_PER_JUMP: u64 = 50_000;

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
fn retold(
    shape: &Shape,
    options: &Options,
    how: u64,
    random: &mut Random,
) -> (&'static str, Shape, f64) {
    let is_point = |ring: &Ring| ring.edges().all(|(a, b)| a.position == b.position);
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
        // A point has no direction, so what it thickens to is aligned with the axes.
        2 if options.cap.is_some() && shape.rings().any(is_point) => {
            ("quarter turn", mapped(shape, DVec2::perp), 1.0)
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

/// Whether `shape` gets the `area` at a distance when it is shaken by no more than `amount`. Where
/// corners barely hit or miss each other, the skeleton itself jumps, and both offsets are right.
fn jumps_to(
    area: f64,
    allowance: f64,
    shape: &Shape,
    amount: f64,
    area_of: impl Fn(&Shape) -> Outcome<f64>,
) -> Outcome<bool> {
    let mut random = Random::seed_from_u64(0);
    for _ in 0..SHAKES {
        let shaken = jittered(shape.clone(), amount, &mut random);
        if (area_of(&shaken)? - area).abs() <= allowance {
            return Ok(true);
        }
    }
    Ok(false)
}

/// How a shape that has no fault has fared.
struct Checked {
    /// The passes that built it and its retelling.
    passes: [Precision; 2],
    /// How its offset has jumped, if it has.
    jump: Option<String>,
}

/// Checks one side of one shape.
fn check(
    shape: &Shape,
    side: Side,
    options: &Options,
    how: u64,
    random: &mut Random,
) -> Outcome<Checked> {
    let build =
        |shape: &Shape| Skeleton::build(shape, side, options).map_err(|error| error.to_string());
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

    let (name, other, scale) = retold(shape, options, how, random);
    let named = |fault| format!("after {name}: {fault}");
    let largest = other
        .vertices()
        .map(|vertex| vertex.position.abs().max_element());
    let rounding = f64::EPSILON * largest.fold(0.0, f64::max) / scale;
    let other = build(&other).map_err(named)?;
    let mut jump = None;
    check_events(&other, random).map_err(named)?;
    for (distance, expected) in distances.iter().zip(&offsets) {
        let area = offset(&other, distance * scale).map_err(named)?.area() / (scale * scale);
        let allowance = area_allowance(expected, size);
        if (area - expected.area()).abs() > allowance {
            let fault = named(format!(
                "the area at {distance} is {area}, not {}",
                expected.area()
            ));
            let area_of = |shape: &Shape| Ok(offset(&build(shape)?, *distance)?.area());
            let is_rounded = matches!(name, "rotation" | "scale" | "shift");
            if !is_rounded || !jumps_to(area, allowance, shape, SHAKEN_STEPS * rounding, area_of)? {
                return Err(fault);
            }
            jump = Some(fault);
        }
    }
    let passes = [skeleton.precision(), other.precision()];
    Ok(Checked { passes, jump })
}

/// Tries `count` seeds of each family, prints how often each pass was needed, and fails on any fault.
fn try_families(count: u64) {
    let mut faults = Vec::new();
    let mut jumps = Vec::new();
    let mut total = BTreeMap::new();
    for family in &FAMILIES {
        let try_seed = |seed: u64| {
            let (shape, options, mut random) = family.case(seed);
            [Side::Inward, Side::Outward].map(|side| {
                let named = |text| format!("{}, seed {seed}, {side:?}: {text}", family.name);
                let checked = check(&shape, side, &options, seed, &mut random).map_err(named)?;
                Ok((checked.passes, checked.jump.map(named)))
            })
        };
        let mut passes = BTreeMap::new();
        for outcome in (0..count)
            .into_par_iter()
            .flat_map_iter(try_seed)
            .collect::<Vec<Outcome<_>>>()
        {
            match outcome {
                Ok((used, jump)) => {
                    for pass in used {
                        *passes.entry(pass).or_insert(0_u64) += 1;
                    }
                    jumps.extend(jump);
                }
                Err(fault) => faults.push(fault),
            }
        }
        println!("{:22}{passes:?}", family.name);
        passes
            .into_iter()
            .for_each(|(pass, builds)| *total.entry(pass).or_insert(0) += builds);
    }
    let shapes = count * FAMILIES.len() as u64;
    println!("{shapes} shapes; builds by pass: {total:?}");
    println!("{} jumps:\n{}", jumps.len(), jumps.join("\n"));
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
    assert!(
        jumps.len() as u64 <= shapes / SHAPES_PER_JUMP,
        "too many jumps"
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
    let checked = check(&shape, Side::Inward, &options, 6438, &mut random).unwrap();
    assert_eq!(checked.passes[0], Precision::DoubleRetried);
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
        let checked = check(&shape, side, &options, seed, &mut random).unwrap();
        assert_eq!(checked.jump, None);
    }
}

#[test]
fn only_an_area_that_shaking_gives_counts_as_a_jump() {
    // Shaken, either half of the front overruns the other. Nothing gives an area in between.
    let mut plot = Shape::from_points([(0., 0.), (5., 0.), (10., 0.), (10., 9.), (0., 9.)]);
    plot.polygons[0].rings[0].vertices[0].weight = 2.0;
    let area_of = |shape: &Shape| {
        let skeleton = Skeleton::build(shape, Side::Inward, &Options::default()).unwrap();
        Ok(offset(&skeleton, 1.0)?.area())
    };
    let jumps = |area, amount| jumps_to(area, 1e-4, &plot, amount, area_of).unwrap();
    assert!(jumps(48.0, 1e-6) && jumps(56.0, 1e-6));
    assert!(!jumps(50.0, 1e-6) && !jumps(48.0, 1e-13));
}

/// `SKELBOOK_SHAPES` sets another number.
#[test]
#[ignore = "takes many minutes"]
fn a_million_shapes_keep_every_property() {
    let shapes =
        std::env::var("SKELBOOK_SHAPES").map_or(1_000_000_u64, |text| text.parse().unwrap());
    try_families(shapes.div_ceil(FAMILIES.len() as u64));
}

#[test]
fn the_offsets_that_jump_when_shifted_jump_when_shaken_too() {
    for (name, seed) in [("whole weights", 18124), ("near-parallel edges", 2879)] {
        let family = FAMILIES.iter().find(|family| family.name == name);
        let (shape, options, mut random) = family.unwrap().case(seed);
        check(&shape, Side::Inward, &options, seed, &mut random).unwrap();
        let checked = check(&shape, Side::Outward, &options, seed, &mut random).unwrap();
        assert!(checked.jump.is_some(), "{name}");
    }
}
