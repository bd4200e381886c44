//! The offset that is made with no skeleton, held to the one that is read off the full sweep.

use rand::RngExt;
use rand::seq::IndexedRandom;
use skelbook::geometry::{Ring, Shape, validate};
use skelbook::skeleton::{Join, Offset, Offsetter, Options, Side, Skeleton};
use skelbook_core::internal::{offset_once, shortcut, shortcut_in_any_order};

use super::families::{FAMILIES, Family, Outcome, Random, pick, try_seeds};

const SEEDS: u64 = 120;

/// One case in four is on a map, and one in three has any join.
fn case(family: &Family, seed: u64) -> (Offsetter, Random) {
    let (shape, mut options, mut random) = match seed % 4 {
        1 => family.case_on_map(seed),
        _ => family.case(seed),
    };
    if seed.is_multiple_of(3) {
        options.join = pick(Join::ALL, &mut random);
        options.arc_tolerance = pick(&[0.001, 0.02, 0.1], &mut random);
    }
    (Offsetter::with_options(shape, options), random)
}

fn size(offsetter: &Offsetter) -> f64 {
    offsetter.shape().bounds().unwrap().diagonal()
}

/// A small distance, a large one, one past an event, and one within rounding of that event or near it.
fn distances(skeleton: &Skeleton, size: f64, random: &mut Random) -> Vec<f64> {
    let mut distances = vec![
        size * libm::pow(10.0, random.random_range(-5.0..-1.0)),
        size * random.random_range(0.0..0.25),
    ];
    if let Some(event) = skeleton.events().choose(random) {
        let nudge = libm::pow(10.0, random.random_range(-16.0..-5.0));
        distances.push(event.distance * random.random_range(1.0..1.5));
        distances.push(event.distance * (1.0 + random.random_range(-nudge..nudge)));
    }
    distances
}

/// How far a vertex is from its twin. Between edges that run on nearly in line, rounding slides a
/// vertex along them, so there it is measured across each, as the certificate does.
fn widest_gap(ring: &Ring, twin: &Ring) -> f64 {
    let at = |index: usize| twin.vertices[index % twin.vertices.len()].position;
    let gap = |index: usize| {
        let shift = ring.vertices[(index + 1) % ring.vertices.len()].position - at(index + 1);
        let [arriving, leaving] =
            [index, index + 1].map(|from| (at(from + 1) - at(from)).normalize());
        if arriving.dot(leaving) > 0.0 {
            (shift.perp_dot(arriving).abs()).max(shift.perp_dot(leaving).abs())
        } else {
            shift.length()
        }
    };
    (0..ring.vertices.len()).map(gap).fold(0.0, f64::max)
}

fn compare(quick: &Offset, full: &Offset, tolerance: f64) -> Outcome {
    validate(&quick.shape)?;
    let lengths = || (full.shape.edges()).map(|(a, b)| a.position.distance(b.position));
    if (quick.area() - full.area()).abs() > tolerance * lengths().sum::<f64>() {
        return Err(format!("the area is {}, not {}", quick.area(), full.area()).into());
    }
    let layout = |offset: &Offset| {
        let sizes = |rings: &[Ring]| Vec::from_iter(rings.iter().map(|ring| ring.vertices.len()));
        Vec::from_iter((offset.shape.polygons.iter()).map(|polygon| sizes(&polygon.rings)))
    };
    if layout(quick) != layout(full) || quick.edges != full.edges {
        // Digits below the tolerance decide which of the edges shorter than that are left out.
        if lengths().any(|length| length < tolerance) {
            return Ok(());
        }
        return Err(format!("the edges are {:?}, not {:?}", quick.edges, full.edges).into());
    }
    for (ours, theirs) in quick.shape.vertices().zip(full.shape.vertices()) {
        // A bevel's weight is computed, so its last digit may differ.
        if (ours.weight - theirs.weight).abs() > 1e-12 || ours.height != theirs.height {
            return Err(format!("a vertex is {ours:?}, not {theirs:?}").into());
        }
    }
    let rings = quick.shape.rings().zip(full.shape.rings());
    let gap = rings.fold(0.0, |gap, (ring, twin)| widest_gap(ring, twin).max(gap));
    if gap > tolerance {
        return Err(format!("a vertex is off by {gap}").into());
    }
    Ok(())
}

fn check(family: &Family, seed: u64) -> Outcome {
    let (offsetter, mut random) = case(family, seed);
    for side in [Side::Inward, Side::Outward] {
        let skeleton = offsetter.skeleton(side)?;
        for distance in distances(skeleton, size(&offsetter), &mut random) {
            let distance = distance * side.sign();
            if let Some(loose) = shortcut_in_any_order(&offsetter, distance) {
                let full = offsetter.offset(distance).unwrap().shape;
                let length: f64 = full
                    .edges()
                    .map(|(a, b)| a.position.distance(b.position))
                    .sum();
                let tolerance = offsetter.skeleton(Side::of(distance)).unwrap().tolerance();
                let (area, expected) = (loose.shape.area(), full.area());
                assert!(
                    (area - expected).abs() <= tolerance * length,
                    "{area} for {expected}"
                );
            }
            if let Some(quick) = shortcut(&offsetter, distance) {
                compare(&quick, &offsetter.offset(distance)?, skeleton.tolerance())
                    .map_err(|fault| format!("at {distance}, {fault}"))?;
            }
        }
    }
    Ok(())
}

#[test]
fn the_shortcut_gives_the_offset_of_the_full_sweep() {
    try_seeds(SEEDS, check);
}

#[test]
fn it_does_so_where_its_certificate_alone_would_not_tell() {
    for (name, seed) in [
        // A wall passes over a needle that stands still.
        ("weighted scraps", 1394),
        // A vertex that an event has made is about to split a wall.
        ("random weights", 157),
        // A needle's tip is too fast to be placed.
        ("near-parallel edges", 1609),
    ] {
        let family = FAMILIES.iter().find(|family| family.name == name).unwrap();
        check(family, seed).unwrap();
    }
}

#[test]
#[ignore = "takes a minute or two"]
fn the_shortcut_gives_the_offset_of_the_full_sweep_on_many_more_shapes() {
    try_seeds(10_000, check);
}

#[test]
fn the_shortcut_is_taken_by_most_shapes_of_every_family_even_past_events() {
    let [mut all_tries, mut past_events] = [0; 2];
    for family in &FAMILIES {
        let [mut tries, mut taken] = [0; 2];
        for seed in 0..SEEDS / 2 {
            let (offsetter, _) = case(family, seed);
            let distance = 0.043 * size(&offsetter);
            for side in [Side::Inward, Side::Outward] {
                let skeleton = offsetter.skeleton(side).unwrap();
                // The shortcut's certificate cannot see a wall that stands still.
                if skeleton.faces().iter().any(|face| face.weight == 0.0) {
                    continue;
                }
                tries += 1;
                if shortcut(&offsetter, distance * side.sign()).is_some() {
                    let first = skeleton.events().first();
                    taken += 1;
                    past_events += u32::from(first.is_some_and(|event| event.distance < distance));
                }
            }
        }
        assert!(2 * taken > tries, "{}: {taken} of {tries}", family.name);
        all_tries += tries;
    }
    assert!(4 * past_events > all_tries, "{past_events} of {all_tries}");
}

#[test]
fn where_the_shortcut_gives_up_the_full_sweep_answers() {
    let plot = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
    let mut hill = plot.clone();
    hill.vertices_mut().next().unwrap().height = 1.0;
    // At the very distance of an event, and with heights, which depend on later events.
    for (shape, distance) in [(plot.clone(), 2.0), (hill, 1.0)] {
        let offsetter = Offsetter::new(shape);
        assert_eq!(shortcut(&offsetter, distance), None);
        let expected = offsetter.offset(distance).unwrap().shape;
        assert_eq!(offset_once(&offsetter, distance).unwrap().shape, expected);
    }
    let near = Offsetter::with_options(plot, Options::default().with_reach(Some(0.5)));
    for distance in [1.0, f64::NAN] {
        let [quick, full] = [offset_once(&near, distance), near.offset(distance)];
        assert_eq!(
            quick.unwrap_err().to_string(),
            full.unwrap_err().to_string()
        );
    }
}
