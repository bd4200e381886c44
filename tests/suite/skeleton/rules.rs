//! The geometry rules and the skeleton's structure, on shapes whose answers are plain arithmetic.

use skelbook::DVec2;
use skelbook::formats::parse_shape;
use skelbook::geometry::{Ring, Shape, generators};
use skelbook::skeleton::{
    EventKind, FaceId, FaceKind, Offsetter, Options, Precision, Side, Skeleton, SkeletonError,
};

use super::families::{FAMILIES, mapped};

fn shape(rings: &str) -> Shape {
    parse_shape(&format!("POLYGON ({rings})")).unwrap()
}

fn with_weights(mut shape: Shape, weights: &[f64]) -> Shape {
    shape
        .vertices_mut()
        .zip(weights)
        .for_each(|(vertex, &weight)| vertex.weight = weight);
    shape
}

fn inward(shape: &Shape) -> Skeleton {
    Skeleton::build(shape, Side::Inward, &Options::default()).unwrap()
}

#[track_caller]
fn assert_areas(offsetter: &Offsetter, expected: &[(f64, f64, usize)]) {
    for &(distance, area, polygons) in expected {
        let offset = offsetter.offset(distance).unwrap();
        assert!(
            (offset.area() - area).abs() < 1e-6,
            "{} ≠ {area} at {distance}",
            offset.area()
        );
        assert_eq!(offset.shape.polygons.len(), polygons, "at {distance}");
    }
}

fn kinds(skeleton: &Skeleton) -> Vec<EventKind> {
    skeleton.events().iter().map(|event| event.kind).collect()
}

const SQUARE: &str = "(0 0, 100 0, 100 100, 0 100, 0 0)";
const NEEDLE: &str = "(0 0, 50 0, 50 40, 50 0, 100 0, 100 100, 0 100, 0 0)";

#[test]
fn a_square_has_one_node_in_every_pass() {
    for first in [
        Precision::Double,
        Precision::DoubleRetried,
        Precision::DoubleDouble,
        Precision::Perturbed,
    ] {
        let skeleton =
            Skeleton::build_from(&shape(SQUARE), Side::Inward, &Options::default(), first).unwrap();
        assert_eq!(skeleton.precision(), first);
        assert_eq!(
            (
                skeleton.nodes().len(),
                skeleton.arcs().len(),
                skeleton.faces().len()
            ),
            (5, 4, 4)
        );
        assert_eq!(kinds(&skeleton), [EventKind::Vanish]);
        assert!(skeleton.events()[0].position.distance(DVec2::splat(50.0)) < 1e-7);
    }
}

#[test]
fn the_slower_passes_agree_with_the_first() {
    // These families have no weights or sharp tips, whose ties have several right answers.
    for family in FAMILIES
        .iter()
        .filter(|family| family.name.contains("polyominoes") || family.name == "general")
    {
        for seed in 0..30 {
            let (shape, ..) = family.case(seed);
            let size = shape.bounds().unwrap().diagonal();
            for side in [Side::Inward, Side::Outward] {
                let area = |first| {
                    Skeleton::build_from(&shape, side, &Options::default(), first)
                        .unwrap()
                        .offset(size * 0.0713)
                        .unwrap()
                        .area()
                };
                let [plain, exact, shaken] = [
                    Precision::Double,
                    Precision::DoubleDouble,
                    Precision::Perturbed,
                ]
                .map(area);
                assert!(
                    (plain - exact).abs().max((plain - shaken).abs()) < 1e-8 * size * size,
                    "{}, seed {seed}",
                    family.name
                );
            }
        }
    }
}

#[test]
fn a_notch_splits_the_edge_opposite() {
    let skeleton = inward(&shape("(0 0, 100 0, 100 40, 50 10, 0 40, 0 0)"));
    let split = skeleton.events()[0];
    assert_eq!(
        (
            split.kind,
            skeleton.faces()[split.face.unwrap().index()].edge
        ),
        (EventKind::Split, 0)
    );
    let arc = skeleton.arcs()[split.arc.unwrap().index()];
    assert!(arc.reflex && skeleton.nodes()[arc.from.index()].vertex == Some(3));
    assert!((split.distance - 10.0 / (1.0 + 34.0_f64.sqrt() / 5.0)).abs() < 1e-12);
    assert_eq!(
        skeleton
            .offset(split.distance)
            .unwrap()
            .shape
            .polygons
            .len(),
        2
    );
    assert_eq!(
        skeleton
            .offset(split.distance * 0.999)
            .unwrap()
            .shape
            .polygons
            .len(),
        1
    );
}

#[test]
fn a_hole_that_just_reaches_the_outline_stays_a_hole() {
    let skeleton = inward(&shape(&format!(
        "{SQUARE}, (50 10, 60 20, 50 30, 40 20, 50 10)"
    )));
    let offset = skeleton.offset(skeleton.events()[0].distance).unwrap();
    assert_eq!(
        offset
            .shape
            .polygons
            .iter()
            .map(|polygon| polygon.rings.len())
            .collect::<Vec<_>>(),
        [2]
    );
}

#[test]
fn needles_get_square_caps_one_way_and_vanish_the_other() {
    let inner = Offsetter::new(shape(NEEDLE));
    assert_areas(
        &inner,
        &[(5.0, 7700.0, 1), (0.0, 10_000.0, 1), (-5.0, 12_100.0, 1)],
    );
    let corners: Vec<DVec2> = inner
        .offset(5.0)
        .unwrap()
        .shape
        .vertices()
        .map(|vertex| vertex.position)
        .collect();
    assert!(corners.contains(&DVec2::new(45.0, 45.0)) && corners.contains(&DVec2::new(55.0, 45.0)));
    let caps = inner
        .skeleton(Side::Inward)
        .unwrap()
        .faces()
        .iter()
        .filter(|face| face.kind == FaceKind::Cap);
    assert_eq!(caps.count(), 1);

    let outer = shape("(0 0, 50 0, 50 -40, 50 0, 100 0, 100 100, 0 100, 0 0)");
    assert_areas(
        &Offsetter::new(outer),
        &[(5.0, 8100.0, 1), (-5.0, 12_500.0, 1)],
    );
    let dashes = shape("(0 0, 10 0, 0 0, 0 0), (14 0, 20 0, 14 0, 14 0), (30 0, 31 0, 30 0, 30 0)");
    assert_areas(
        &Offsetter::new(dashes),
        &[(-1.0, 46.0, 3), (-3.0, 198.0, 2)],
    );
    let line = shape("(0 0, 30 0, 0 0, 0 0)");
    assert_areas(
        &Offsetter::new(line),
        &[(1.0, 0.0, 0), (0.0, 0.0, 0), (-1.0, 64.0, 1)],
    );
    assert_areas(
        &Offsetter::new(Shape::default()),
        &[(1.0, 0.0, 0), (-1.0, 0.0, 0)],
    );
}

#[test]
fn collinear_neighbours_of_different_weight_step() {
    let stepped = with_weights(shape("(0 0, 50 0, 100 0, 100 60, 0 60, 0 0)"), &[1.0, 2.0]);
    assert_areas(
        &Offsetter::new(stepped),
        &[(5.0, 4275.0, 1), (-5.0, 7975.0, 1)],
    );
    // The low stair catches up with the high one at 10, and then neither eats the other.
    let stairs = with_weights(
        shape("(0 0, 50 0, 50 10, 100 10, 100 100, 0 100, 0 0)"),
        &[2.0, 0.0, 1.0, 0.0, 0.0, 0.0],
    );
    assert_areas(
        &Offsetter::new(stairs),
        &[(20.0, 50.0 * 60.0 + 50.0 * 70.0, 1)],
    );
}

#[test]
fn the_step_angle_keeps_a_nearly_straight_neighbour() {
    let bent = with_weights(
        shape("(0 0, 50 -0.01, 100 0, 100 60, 0 60, 0 0)"),
        &[1.0, 2.0],
    );
    let area = |options| {
        Offsetter::with_options(bent.clone(), options)
            .offset(5.0)
            .unwrap()
            .area()
    };
    assert!((area(Options::default()) - 4050.0).abs() < 2.0);
    assert!((area(Options::default().with_step_angle(0.1)) - 4275.0).abs() < 2.0);
}

#[test]
fn a_mitre_limit_cuts_corners_square() {
    let limited = |limit| {
        Offsetter::with_options(
            shape(SQUARE),
            Options::default().with_mitre_limit(Some(limit)),
        )
    };
    let cut = 10.0 * (2.0_f64.sqrt() - 1.0);
    assert_areas(
        &limited(1.0),
        &[(-10.0, 14_400.0 - 4.0 * cut * cut, 1), (10.0, 6400.0, 1)],
    );
    assert_areas(&limited(1.5), &[(-10.0, 14_400.0, 1)]);
    assert!(matches!(
        limited(0.5).offset(1.0),
        Err(SkeletonError::OutOfRange {
            name: "mitre limit",
            ..
        })
    ));
}

#[test]
fn of_two_colliding_tips_one_goes_on() {
    let pincers = shape("(-9 -9, -3.9 -9, -1 -1, -4.1 -9, -9 -9)");
    let mut pair = pincers.clone();
    pair.polygons
        .extend(mapped(pincers, |point| point * DVec2::new(-1.0, 1.0)).polygons);
    let tied = Offsetter::new(pair.clone());
    assert!(kinds(tied.skeleton(Side::Outward).unwrap()).contains(&EventKind::Vertex));
    pair.polygons[0].rings[0]
        .vertices
        .iter_mut()
        .for_each(|vertex| vertex.position.y += 1e-7);
    let nudged = Offsetter::new(pair).offset(-1.0).unwrap().area();
    assert!((tied.offset(-1.0).unwrap().area() - nudged).abs() < 1e-4);
}

#[test]
fn each_offset_edge_knows_its_input_edge() {
    let mut clockwise = generators::with_random_weights(generators::with_holes(40, 3), 3);
    clockwise.rings_mut().for_each(Ring::reverse);
    let input: Vec<_> = clockwise
        .edges()
        .map(|(a, b)| (*a, (b.position - a.position).normalize()))
        .collect();
    let offsetter = Offsetter::new(clockwise.clone());
    for distance in [-30.0_f64, 0.0, 12.0] {
        let offset = offsetter.offset(distance).unwrap();
        assert!(offset.edges.len() > 10 && offset.edges.len() == offset.shape.vertex_count());
        for ((a, b), &edge) in offset.shape.edges().zip(&offset.edges) {
            let (start, along) = input[edge as usize];
            for end in [a, b] {
                let moved = along.perp_dot(end.position - start.position).abs();
                assert!((moved - start.weight * distance.abs()).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn gables_stand_upright() {
    let house = inward(&with_weights(
        shape("(0 0, 100 0, 100 40, 0 40, 0 0)"),
        &[1.0, 0.0, 1.0, 0.0],
    ));
    let roof = house.roof(45.0).unwrap();
    assert_eq!(roof.triangles.len(), 6);
    for (triangle, face) in roof.triangles.iter().zip(&roof.faces) {
        let [a, b, c] = triangle.map(|corner| roof.vertices[corner as usize]);
        let face = house.faces()[face.index()];
        let expected = (-face.normal).extend(face.weight).normalize();
        assert!((b - a).cross(c - a).normalize().distance(expected) < 1e-12);
    }
    let still = inward(&with_weights(shape(SQUARE), &[0.0; 4]));
    assert_eq!(still.offset(1e9).unwrap().area(), 10_000.0);
    assert!(matches!(
        still.roof(45.0),
        Err(SkeletonError::OpenRoof { .. })
    ));
}

#[test]
fn faces_and_triangles_share_out_the_shape() {
    let shape = generators::with_holes(60, 5);
    let area = |ring: Vec<skelbook::DVec3>| {
        Ring::from_points(ring.iter().map(|point| point.truncate())).signed_area()
    };
    for (side, horizon) in [(Side::Inward, 1e9), (Side::Outward, 40.0)] {
        let skeleton = Skeleton::build(&shape, side, &Options::default()).unwrap();
        let rings = (0..skeleton.faces().len())
            .flat_map(|face| skeleton.face_rings(FaceId::from_index(face), horizon));
        let swept = (skeleton.offset(horizon).unwrap().area() - shape.area()).abs();
        assert!((rings.map(area).sum::<f64>() - swept).abs() < 1e-6);
    }
    let skeleton = inward(&shape);
    let areas: Vec<f64> = skeleton
        .triangles_at(15.0)
        .into_iter()
        .map(|corners| Ring::from_points(corners).signed_area())
        .collect();
    assert!(areas.iter().all(|&area| area > 0.0));
    assert!((areas.iter().sum::<f64>() - skeleton.offset(15.0).unwrap().area()).abs() < 1e-6);
}

#[test]
fn heights_do_not_jump_at_events() {
    for seed in 0..10 {
        let shape = generators::with_random_heights(generators::with_holes(30, seed), seed);
        let skeleton = inward(&shape);
        let height_near = |distance: f64, point: DVec2| {
            let offset = skeleton.offset(distance).unwrap().shape;
            let nearest = offset.edges().map(|(a, b)| {
                let run = b.position - a.position;
                let share = ((point - a.position).dot(run) / run.length_squared()).clamp(0.0, 1.0);
                (
                    point.distance(a.position + run * share),
                    a.height + (b.height - a.height) * share,
                )
            });
            nearest.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
        };
        let events = skeleton.events().iter();
        let survived: Vec<_> = events
            .filter(|event| event.kind != EventKind::Vanish)
            .collect();
        assert!(!survived.is_empty(), "seed {seed}");
        for event in survived {
            let after = skeleton.offset(event.distance + 1e-7).unwrap();
            assert!(!after.is_empty(), "seed {seed}: {event:?}");
            for (a, b) in after.shape.edges() {
                let before = height_near(event.distance - 1e-7, a.position.midpoint(b.position));
                assert!(
                    (before - a.height.midpoint(b.height)).abs() < 1e-2,
                    "seed {seed}: {event:?}"
                );
            }
        }
    }
}

#[test]
fn long_collinear_runs_are_triangulated_and_swept() {
    let corners = [
        DVec2::ZERO,
        DVec2::new(8.0, 6.0),
        DVec2::new(2.0, 14.0),
        DVec2::new(-6.0, 8.0),
    ];
    let point = |index: usize| {
        corners[index / 500].lerp(corners[(index / 500 + 1) % 4], (index % 500) as f64 / 500.0)
    };
    let dense = Ring::from_points((0..2000).map(point));
    let frame = Ring::from_points([(-50.0, -50.0), (50.0, -50.0), (50.0, 50.0), (-50.0, 50.0)]);
    assert_areas(
        &Offsetter::new(Shape::from_rings([dense.clone()])),
        &[(1.0, 64.0, 1), (-1.0, 144.0, 1)],
    );
    assert_areas(
        &Offsetter::new(Shape::from_rings([frame, dense])),
        &[(-1.0, 102.0 * 102.0 - 64.0, 1)],
    );
}

#[test]
fn bad_numbers_are_refused_by_name() {
    let square = Offsetter::new(shape(SQUARE));
    assert!(matches!(
        square.offset(f64::NAN),
        Err(SkeletonError::OutOfRange {
            name: "distance",
            ..
        })
    ));
    assert!(matches!(
        square.offset(-1e300),
        Err(SkeletonError::TooFar { .. })
    ));
    assert!(square.offset(1e300).unwrap().is_empty());
    let error = Offsetter::new(with_weights(shape(SQUARE), &[1.0, -2.0]))
        .offset(1.0)
        .unwrap_err();
    assert!(
        error.to_string().contains("vertex 1 has the weight -2"),
        "{error}"
    );
}

#[test]
fn extreme_sizes_and_weights_give_the_same_offset() {
    for (scale, weight) in [(1e-90, 1.0), (1e90, 1.0), (1.0, 1e-60), (1.0, 1e60)] {
        let scaled = with_weights(mapped(shape(NEEDLE), |point| point * scale), &[weight; 7]);
        let area = Offsetter::new(scaled)
            .offset(5.0 * scale / weight)
            .unwrap()
            .area();
        assert!(
            (area / scale / scale - 7700.0).abs() < 1e-6,
            "scale {scale}, weight {weight}"
        );
    }
}
