//! Thickened lines and points, against the rectangles and joins that a pen covers.

use std::f64::consts::PI;

use rand::RngExt;
use skelbook::DVec2;
use skelbook::geometry::{Polygon, Ring, Shape, Vertex, repair, validate};
use skelbook::skeleton::{Cap, Join, Offsetter, Options};

use super::families::{Outcome, Random, pick};
use super::steady::try_random;

const HALF_WIDTH: f64 = 3.0;

fn lines(lines: &[&[(f64, f64)]]) -> Shape {
    let vertices = |line: &&[(f64, f64)]| line.iter().copied().map(Vertex::new).collect();
    Shape::from_lines(lines.iter().map(vertices))
}

fn capped(shape: &Shape, cap: Cap) -> Offsetter {
    Offsetter::with_options(shape.clone(), Options::default().with_cap(Some(cap)))
}

#[track_caller]
fn assert_area(offsetter: &Offsetter, distance: f64, expected: f64) {
    let area = offsetter.offset(distance).unwrap().area();
    assert!((area - expected).abs() < 1e-9, "{area}, not {expected}");
}

fn united_area(polygons: Vec<Polygon>) -> Outcome<f64> {
    Ok(repair(&Shape { polygons })?.outline.to_shape().0.area())
}

/// A rectangle for each segment, and a wedge for each join. A round one is drawn inside its arc.
fn pen_marks(points: &[DVec2], join: Join) -> Vec<Polygon> {
    let aside = |a: DVec2, b: DVec2| (b - a).normalize().perp() * HALF_WIDTH;
    let rectangle = |&[a, b]: &[DVec2; 2]| {
        let aside = aside(a, b);
        Ring::from_points([a - aside, b - aside, b + aside, a + aside])
    };
    let wedge = |&[a, b, c]: &[DVec2; 3]| {
        let turn = (b - a).angle_to(c - b);
        let start = aside(a, b) * -turn.signum();
        let at = |share: f64| start.rotate(DVec2::from_angle(turn * share));
        let between = match join {
            Join::Mitre => vec![at(0.5) / (turn / 2.0).cos()],
            Join::Round => (1..50).map(|step| at(f64::from(step) / 50.0)).collect(),
            _ => Vec::new(),
        };
        let corners = [vec![DVec2::ZERO, start], between, vec![at(1.0)]].concat();
        Ring::from_points(corners.into_iter().map(|corner| b + corner))
    };
    let rings = (points.array_windows().map(rectangle)).chain(points.array_windows().map(wedge));
    rings.map(|ring| Polygon { rings: vec![ring] }).collect()
}

fn check_line(random: &mut Random) -> Outcome {
    let mut points = vec![DVec2::ZERO];
    let mut heading = 0.0;
    for _ in 0..random.random_range(2..=5) {
        heading += random.random_range(-2.5..2.5);
        let step = DVec2::from_angle(heading) * pick(&[0.5, 2.0, 30.0], random);
        points.push(((points[points.len() - 1] + step) * 100.0).round() / 100.0);
    }
    let join = pick(Join::ALL, random);
    let cap = match join {
        Join::Bevel => pick(Cap::ALL, random),
        _ => Cap::Butt,
    };
    let line = Shape::from_lines([points.iter().copied().map(Vertex::new).collect()]);
    let options = Options::default().with_join(join).with_cap(Some(cap));
    let band = Offsetter::with_options(line, options)
        .offset(-HALF_WIDTH)?
        .shape;
    validate(&band)?;

    let marks = pen_marks(&points, join);
    let right = united_area(marks.clone())?;
    let missing = united_area([marks, band.polygons.clone()].concat())? - band.area();
    // Round joins, and slight bends that are not bevelled, stray by the arc tolerance of 0.1%.
    let stray = if join == Join::Mitre { 1e-6 } else { 0.002 };
    if missing > 1e-6 * right || (cap == Cap::Butt && band.area() > right * (1.0 + stray)) {
        return Err(format!("{} for {right}: {points:?}, {join:?}, {cap:?}", band.area()).into());
    }
    Ok(())
}

#[test]
fn a_thickened_line_covers_its_rectangles_and_joins() {
    try_random(2000, check_line);
}

#[test]
fn butt_caps_of_a_short_cross_do_not_block_its_sides() {
    let cross = lines(&[&[(-2.0, 0.0), (2.0, 0.0)], &[(0.0, -2.0), (0.0, 2.0)]]);
    assert_area(&capped(&cross, Cap::Butt), -10.0, 144.0);
}

#[test]
fn a_stroke_has_no_seams_and_knows_its_edges() {
    let mut elbow = lines(&[&[(0.0, 0.0), (10.0, 0.0), (10.0, 5.0)]]);
    elbow.vertices_mut().for_each(|vertex| vertex.height = 7.0);
    let band = capped(&elbow, Cap::Butt).offset(-1.0).unwrap();
    let sides = band.shape.vertices().zip(&band.edges);
    let mut moved: Vec<u32> = sides
        .filter(|(at, _)| at.weight == 1.0)
        .map(|(_, &edge)| edge)
        .collect();
    moved.sort_unstable();
    assert_eq!((band.shape.vertex_count(), moved), (6, vec![0, 1, 2, 3]));
    assert!(band.shape.vertices().all(|vertex| vertex.height == 7.0));
}

#[test]
fn each_segment_of_a_rounded_line_keeps_its_own_width() {
    for kink in [-0.01, 0.0, 0.01] {
        let mut line = [(0.0, 0.0), (10.0, kink), (30.0, 0.0)].map(Vertex::new);
        line[1].weight = 2.0;
        let band = capped(&Shape::from_lines([line.into()]), Cap::Butt).offset(-1.0);
        assert!((band.unwrap().area() - 100.0).abs() < 0.01, "{kink}");
    }
}

#[test]
fn a_dead_end_with_a_butt_cap_opens_into_its_whole_slot() {
    let street = [
        (50.0, 0.0),
        (50.0, 40.0),
        (50.5, 40.0),
        (50.0, 40.0),
        (50.0, 0.0),
    ];
    let rest = [(100.0, 0.0), (100.0, 100.0), (0.0, 100.0), (0.0, 0.0)];
    let block = capped(
        &Shape::from_points(street.into_iter().chain(rest)),
        Cap::Butt,
    );
    assert_area(&block, 3.0, 94.0 * 94.0 - 37.0 * 6.0 - 3.5 * 3.0);
    assert_area(&block, -3.0, 106.0 * 106.0);
    assert_area(&block, 60.0, 0.0);
}

#[test]
fn a_point_or_a_line_of_no_length_takes_the_form_of_the_cap() {
    let point: &[_] = &[(5.0, 5.0)];
    for dot in [lines(&[point]), lines(&[&[(5.0, 5.0); 3]])] {
        let square = capped(&dot, Cap::Square);
        assert_area(&square, -2.0, 16.0);
        assert_area(&square, 2.0, 0.0);
        assert_eq!(square.warnings(), [""; 0]);
        let disc = capped(&dot, Cap::Round).offset(-2.0).unwrap();
        assert!((1.0..1.001).contains(&(disc.area() / (4.0 * PI))));
        for dropped in [capped(&dot, Cap::Butt), Offsetter::new(dot)] {
            assert_area(&dropped, -2.0, 0.0);
            assert_eq!(dropped.warnings().len(), 1);
        }
    }
    let beside = lines(&[&[(0.0, 2.0), (10.0, 2.0)], point]);
    assert_area(&capped(&beside, Cap::Square), -2.0, 56.0 + 12.0);
}
