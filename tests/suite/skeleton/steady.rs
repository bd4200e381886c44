//! Results survive what happens to real drawings: turning, scaling and rounding.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use skelbook::DVec2;
use skelbook::geometry::{Polygon, Ring, Shape, repair, validate};
use skelbook::skeleton::{CentrelineOptions, Offsetter, Options, Side, Skeleton};

use super::centrelines::furthest_apart;
use super::families::{
    Outcome, Random, drop_collinear, mapped, octilinear_tiling, pick, polyomino, triangle_tiling,
    try_seeds, turned,
};

/// Rounding to centimetres may change an area or a volume by this share.
const SHARE: f64 = 0.02;

/// Fails with every fault that `check` finds in `count` seeds.
pub fn try_random(count: u64, check: fn(&mut Random) -> Outcome) {
    let fault = |seed| {
        let fault = check(&mut Random::seed_from_u64(seed)).err()?;
        Some(format!("seed {seed}: {fault}"))
    };
    let faults: Vec<String> = (0..count).into_par_iter().filter_map(fault).collect();
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

/// A few overlapping rectangles on a grid, as a house or a plot.
fn plan(unit: f64, random: &mut Random) -> Shape {
    loop {
        let count = random.random_range(2..=4);
        let rectangle = |_| {
            let [x, y, width, depth] =
                [0..=6, 0..=6, 2..=7, 2..=7].map(|range| f64::from(random.random_range(range)));
            let corners = [
                (x, y),
                (x + width, y),
                (x + width, y + depth),
                (x, y + depth),
            ];
            Polygon {
                rings: vec![Ring::from_points(corners)],
            }
        };
        let polygons = (0..count).map(rectangle).collect();
        let (mut shape, _) = repair(&Shape { polygons }).unwrap().outline.to_shape();
        if shape.polygons.len() == 1 {
            shape.rings_mut().for_each(drop_collinear);
            return mapped(shape, |point| point * unit);
        }
    }
}

/// Turned, and rounded to centimetres.
fn surveyed(shape: &Shape, random: &mut Random) -> Shape {
    mapped(turned(shape.clone(), random), |point| {
        (point * 100.0).round() / 100.0
    })
}

fn inward(shape: &Shape, step_degrees: f64) -> Outcome<Skeleton> {
    let options = Options::default().with_step_angle(step_degrees.to_radians());
    Ok(Skeleton::build(shape, Side::Inward, &options)?)
}

fn fault(what: String, shape: &Shape) -> Outcome {
    let vertices = shape
        .vertices()
        .map(|at| [at.position.x, at.position.y, at.weight]);
    Err(format!("{what} in {:?}", Vec::from_iter(vertices)).into())
}

fn check_setbacks(random: &mut Random) -> Outcome {
    const DISTANCE: f64 = 1.7;
    let mut plot = plan(5.0, random);
    for vertex in plot.vertices_mut() {
        vertex.weight = pick(&[1.0, 3.0, 5.0], random);
    }
    let rough = surveyed(&plot, random);
    let tidy = inward(&plot, 0.0)?;
    let right = tidy.offset(DISTANCE)?.area();
    let [mitred, stepped] = [inward(&rough, 0.0)?, inward(&rough, 5.0)?];
    let error = |skeleton: &Skeleton| -> Outcome<f64> {
        Ok((skeleton.offset(DISTANCE)?.area() - right).abs() / plot.area())
    };
    if error(&stepped)? > SHARE {
        fault(
            format!("with steps the area is off by {}", error(&stepped)?),
            &plot,
        )
    } else if error(&mitred)? > SHARE && mitred.overruns(DISTANCE)?.is_empty() {
        fault("an overrun is not found".into(), &rough)
    } else if !tidy.overruns(DISTANCE)?.is_empty() || !stepped.overruns(DISTANCE)?.is_empty() {
        fault("steps are taken for an overrun".into(), &rough)
    } else {
        Ok(())
    }
}

fn check_gables(random: &mut Random) -> Outcome {
    let house = plan(2.0, random);
    let roof = |mut shape: Shape| -> Outcome<_> {
        let ends = inward(&shape, 0.0)?.hip_ends();
        for (vertex, edge) in shape.vertices_mut().zip(0..) {
            vertex.weight = f64::from(!ends.contains(&edge));
        }
        Ok((
            ends,
            inward(&shape, 5.0)?.solid(&Default::default())?.volume(),
        ))
    };
    let (tidy, rough) = (roof(house.clone())?, roof(surveyed(&house, random))?);
    if tidy.0 != rough.0 || (tidy.1 - rough.1).abs() > SHARE * tidy.1 {
        return fault(format!("{tidy:?} becomes {rough:?}"), &house);
    }
    Ok(())
}

fn check_centrelines(random: &mut Random) -> Outcome {
    let shape = match random.random() {
        true => plan(1.0, random),
        false => pick(&[polyomino, triangle_tiling, octilinear_tiling], random)(random),
    };
    let angle = pick(&[0.0, random.random_range(0.0..7.0)], random);
    let scale = pick(&[0.1, 0.3048, 25.4], random);
    let change = DVec2::from_angle(angle) * scale;
    let moved = mapped(shape.clone(), |point| change.rotate(point));
    for (main, extend, prune) in [
        (false, false, None),
        (true, true, None),
        (false, true, Some(1.0)),
    ] {
        let lines = |shape: &Shape, scale: f64, change: DVec2| -> Outcome<Vec<Vec<DVec2>>> {
            let mut options = CentrelineOptions::default();
            options.main = main;
            options.extend = extend;
            options.prune = prune.map(|length| length * scale);
            let lines = Offsetter::new(shape.clone())
                .centreline()?
                .lines(&options)?;
            Ok(lines
                .iter()
                .map(|line| line.iter().map(|at| change.rotate(at.position)).collect())
                .collect())
        };
        let (tidy, other) = (lines(&shape, 1.0, change)?, lines(&moved, scale, DVec2::X)?);
        let is_kept = |line: &Vec<DVec2>| {
            other
                .iter()
                .any(|other| furthest_apart(line, other) < 1e-6 * scale)
        };
        if tidy.len() != other.len() || !tidy.iter().all(is_kept) {
            return fault(
                format!("the lines change with main {main}, extend {extend}"),
                &shape,
            );
        }
    }
    Ok(())
}

#[test]
fn a_rounded_plot_keeps_its_setbacks_or_has_an_overrun() {
    try_random(2000, check_setbacks);
}

#[test]
fn overruns_are_found_only_between_unequal_weights() {
    try_seeds(60, |family, seed| {
        let (shape, options, mut random) = family.case_on_map(seed);
        let size = shape.bounds().map_or(1.0, |bounds| bounds.diagonal());
        let is_weighted = shape.vertices().any(|vertex| vertex.weight != 1.0);
        for side in [Side::Inward, Side::Outward] {
            let skeleton = Skeleton::build(&shape, side, &options)?;
            for overrun in skeleton.overruns(size * random.random_range(0.0..0.1))? {
                validate(&Shape::from(overrun.region.polygons[0].clone()))?;
                if !is_weighted {
                    return Err(overrun.to_string().into());
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_rounded_house_gets_the_same_gables() {
    try_random(2000, check_gables);
}

#[test]
fn a_centreline_does_not_depend_on_the_unit_or_on_north() {
    try_random(2000, check_centrelines);
}

#[test]
fn near_equal_walls_get_their_gables_by_vertex_order() {
    for (depth, ends) in [
        (10.0, [0, 2]),
        (9.95, [0, 2]),
        (10.05, [0, 2]),
        (9.8, [1, 3]),
    ] {
        let house = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, depth), (0.0, depth)]);
        assert_eq!(inward(&house, 0.0).unwrap().hip_ends(), ends, "{depth}");
    }
}

#[test]
fn a_square_keeps_its_line_when_it_is_rounded() {
    let square = Shape::from_points([(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]);
    for seed in 0..200 {
        let rough = surveyed(&square, &mut Random::seed_from_u64(seed));
        let (a, b) = rough.edges().next().unwrap();
        let along = (b.position - a.position).normalize();
        let centreline = Offsetter::new(rough).centreline().unwrap();
        let line = centreline.lines(&Default::default()).unwrap().remove(0);
        let run = line[line.len() - 1].position - line[0].position;
        assert!(
            (run.dot(along).abs() - 2.0).abs() < 0.02,
            "seed {seed}: {run}"
        );
    }
}

#[test]
fn a_rhombus_is_crossed_from_side_to_side() {
    let rhombus = Shape::from_points([(0.0, 0.0), (5.0, 0.0), (8.0, 4.0), (3.0, 4.0)]);
    let mut options = CentrelineOptions::default();
    options.extend = true;
    let lines = Offsetter::new(rhombus)
        .centreline()
        .unwrap()
        .lines(&options)
        .unwrap();
    let line: Vec<DVec2> = lines[0].iter().map(|point| point.position).collect();
    assert!(
        furthest_apart(&line, &[DVec2::new(1.5, 2.0), DVec2::new(6.5, 2.0)]) < 1e-9,
        "{line:?}"
    );
}
