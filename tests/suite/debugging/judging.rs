//! The judges, on results from files.

use skelbook::DVec2;
use skelbook::formats::{parse_shape, shape_wkt};
use skelbook::geometry::{Shape, Vertex};
use skelbook::skeleton::Offsetter;

use super::{NOTCHED, column, folder};
use crate::sketchbook::skelbook;

pub const SQUARE: &str = "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))";

/// What `compare` says is wrong with `result`, and the distance that it was judged at.
fn verdict(shape: &str, result: &str, options: &str) -> (String, String) {
    let folder = folder(&[("shape.wkt", shape), ("result.wkt", result)]);
    let command =
        format!("render compare --input shape.wkt --result result.wkt {options} -o out.csv");
    let said = skelbook(folder.path(), &command).succeeds().err;
    (
        said,
        column(&folder.path().join("out.csv"), "distance").remove(2),
    )
}

pub fn fault(shape: &str, result: &str, options: &str) -> String {
    verdict(shape, result, options).0
}

fn offset(wkt: &str, distance: f64) -> Shape {
    Offsetter::new(parse_shape(wkt).unwrap())
        .offset(distance)
        .unwrap()
        .shape
}

/// The square inflated by 10, with this many chords at each corner.
fn rounded_square(chords: u32) -> String {
    let corners = [(100.0, 100.0), (0.0, 100.0), (0.0, 0.0), (100.0, 0.0)];
    let arc = |(corner, quarter): ((f64, f64), u32)| {
        let turn = move |step| {
            f64::from(quarter * chords + step) / f64::from(chords) * std::f64::consts::FRAC_PI_2
        };
        (0..=chords).map(move |step| DVec2::from(corner) + 10.0 * DVec2::from_angle(turn(step)))
    };
    shape_wkt(&Shape::from_points(
        corners.into_iter().zip(0..).flat_map(arc),
    ))
}

#[test]
fn rounding_winding_start_and_extra_points_are_no_fault() {
    let mut result = offset(NOTCHED, 2.5);
    assert_eq!(result.polygons.len(), 2);
    result.polygons.reverse();
    for ring in result.rings_mut() {
        ring.reverse();
        ring.vertices.rotate_left(2);
        let middle = ring.vertices[0]
            .position
            .midpoint(ring.vertices[1].position);
        ring.vertices.insert(1, Vertex::new(middle));
        ring.vertices
            .iter_mut()
            .for_each(|vertex| vertex.position = (vertex.position * 100.0).round() / 100.0);
    }
    assert_eq!(fault(NOTCHED, &shape_wkt(&result), "-d 2.5"), "");
    assert!(
        fault(
            NOTCHED,
            &shape_wkt(&result),
            "-d 2.5 --set tolerance=0.0001"
        )
        .contains("off by")
    );
}

#[test]
fn a_piece_that_is_just_vanishing_may_be_there_or_not() {
    let speck = "POLYGON ((49.9999 49.9999, 50.0001 49.9999, 50 50.0001, 49.9999 49.9999))";
    assert_eq!(fault(SQUARE, speck, "-d 50"), "");
    assert_eq!(fault(SQUARE, "GEOMETRYCOLLECTION EMPTY", "-d 49.9999"), "");
    assert!(fault(SQUARE, "POLYGON EMPTY", "-d 49").contains("a missing part: off by 2.8"));
}

#[test]
fn the_worst_point_is_found_with_its_size() {
    let bulge = "POLYGON ((10 10, 90 10, 93 50, 90 90, 10 90, 10 10))";
    assert!(fault(SQUARE, bulge, "-d 10").contains("an extra part: off by 3 at (93, 50)"));
    assert_eq!(fault(SQUARE, bulge, "-d 10 --set tolerance=3.1"), "");
    let needle = "POLYGON ((10 10, 90 10, 90 50, 97 50, 90 50, 90 90, 10 90, 10 10))";
    assert!(fault(SQUARE, needle, "-d 10").contains("an extra part: off by 7"));
    let far = "POLYGON ((10 10, 90 10, 1e40 50, 90 90, 10 90, 10 10))";
    assert!(fault(SQUARE, far, "-d 10").contains("an extra part"));
}

#[test]
fn each_judge_takes_its_own_kind_of_offset() {
    let mitred = shape_wkt(&offset(SQUARE, -10.0));
    let twice =
        "MULTIPOLYGON (((-10 -10, 110 -10, 110 110, -10 110, -10 -10)), ((0 0, 9 0, 0 9, 0 0)))";
    for (result, passes) in [
        (&*mitred, [true, false, true]),
        (&rounded_square(8), [false, true, true]),
        (&rounded_square(1), [false; 3]),
        (&shape_wkt(&offset(SQUARE, 10.0)), [false; 3]),
        (twice, [false; 3]),
    ] {
        let by = |judge| fault(SQUARE, result, &format!("-d -10 --set judge={judge}")).is_empty();
        assert_eq!(["skeleton", "round", "valid"].map(by), passes, "{result}");
    }
    assert!(fault(SQUARE, &rounded_square(8), "-d -10").contains("still a valid offset"));
}

#[test]
fn either_outcome_of_a_tie_is_right() {
    // Two equal tips meet on the axis, and one of them goes on.
    let shape = "POLYGON ((-100 0, -41 0, -10 60, -39 0, 39 0, 10 60, 41 0, 100 0, 100 300, -100 300, -100 0))";
    let ours = offset(shape, 2.0);
    let mut mirrored = ours.clone();
    mirrored
        .vertices_mut()
        .for_each(|vertex| vertex.position.x *= -1.0);
    let reach = |shape: &Shape| {
        shape
            .vertices()
            .filter(|vertex| vertex.position.x.abs() < 90.0)
            .max_by(|a, b| a.position.y.total_cmp(&b.position.y))
            .unwrap()
            .position
            .x
    };
    assert!(
        (reach(&ours) - reach(&mirrored)).abs() > 10.0,
        "the offset is lopsided"
    );
    assert_eq!(fault(shape, &shape_wkt(&mirrored), "-d 2"), "");
    assert_ne!(fault(shape, &shape_wkt(&offset(shape, 1.5)), "-d 2"), "");
}

#[test]
fn a_result_is_judged_at_the_distance_that_it_keeps() {
    for distance in [2.5, -7.25] {
        let result = shape_wkt(&offset(NOTCHED, distance));
        assert_eq!(
            verdict(NOTCHED, &result, ""),
            (String::new(), distance.to_string())
        );
    }
}

#[test]
fn a_result_in_degrees_is_laid_flat_with_its_shape() {
    let plot = r#"{"type": "Polygon", "coordinates": [[[24.94, 60.17], [24.941, 60.17], [24.94, 60.171], [24.94, 60.17]]]}"#;
    let folder = folder(&[("plot.geojson", plot)]);
    skelbook(folder.path(), "offset plot.geojson -d 3 -o inset.geojson").succeeds();
    let said = |distance| {
        skelbook(
            folder.path(),
            &format!(
                "render compare -i plot.geojson --result inset.geojson -d {distance} -o out.csv"
            ),
        )
        .succeeds()
        .err
    };
    assert_eq!(said(3), "");
    assert!(said(4).contains("an extra part"));
}

#[test]
fn the_worst_point_is_found_among_many() {
    let shape = include_str!("../../fixtures/worst-shape.wkt");
    let result = include_str!("../../fixtures/worst-result.wkt");
    let said = fault(shape, result, "-d 42 --set judge=round");
    assert!(said.contains("off by 141 at (468.129"), "{said}");
}

#[test]
fn a_valid_offset_goes_no_further_than_a_mitre() {
    let by_valid = |result: &str, distance| {
        fault(NOTCHED, result, &format!("-d {distance} --set judge=valid"))
    };
    for distance in [1.0, -4.0] {
        assert_eq!(
            by_valid(&shape_wkt(&offset(NOTCHED, distance)), distance),
            ""
        );
        let too_far = shape_wkt(&offset(NOTCHED, 3.0 * distance));
        assert!(by_valid(&too_far, distance).contains("further than any mitre goes"));
    }
    assert!(by_valid("POLYGON EMPTY", 1.0).contains("further than any mitre goes"));
    assert_eq!(by_valid("POLYGON EMPTY", 11.0), "");
}

#[test]
fn lines_in_place_of_an_offset_are_kept_and_called_so() {
    let lines = "MULTILINESTRING ((0 0, 50 50), (100 0, 50 50))";
    let folder = folder(&[("shape.wkt", SQUARE), ("result.wkt", lines)]);
    let command = "render compare -i shape.wkt --result result.wkt -d 5 -o out.csv";
    skelbook(folder.path(), command)
        .ends(0, "2 open lines and no polygon")
        .ends(0, "judge=arcs");
    assert_eq!(column(&folder.path().join("out.csv"), "wkt")[2], lines);
}
