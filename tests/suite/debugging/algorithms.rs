//! The judges of skeletons, triangles, hulls and boolean operations.

use super::judging::{SQUARE, fault};
use super::{NOTCHED, folder};
use crate::sketchbook::skelbook;

/// Each answer must get a finding with these words, or none if there are no words.
#[track_caller]
fn assert_verdicts(judge: &str, question: &str, answers: &[(&str, &str)]) {
    for (answer, words) in answers {
        let said = fault(question, answer, &format!("--set judge={judge}"));
        assert!(
            said.contains(words) && said.is_empty() == words.is_empty(),
            "{answer}: {said}"
        );
    }
}

#[test]
fn a_skeleton_may_be_arcs_in_any_order_or_faces() {
    let oblong = "POLYGON ((0 0, 5 0, 10 0, 10 4, 0 4, 0 0))";
    assert_verdicts(
        "arcs",
        oblong,
        &[
            (
                "MULTILINESTRING ((0 0, 2 2, 0 4), (10 4, 8 2, 10 0), (8 2, 2 2), (5 0, 5 2))",
                "",
            ),
            (
                "MULTILINESTRING ((0 0, 2 2, 8 2, 10 4), (2 2, 0 4), (10 0, 8 2), (0 0, 10 0))",
                "",
            ),
            (
                "MULTIPOLYGON (((0 0, 10 0, 8 2, 2 2, 0 0)), ((10 4, 0 4, 2 2, 8 2, 10 4)))",
                "",
            ),
            (
                "MULTILINESTRING ((0 0, 2 2, 0 4), (10 4, 8 2, 10 0))",
                "an arc is missing",
            ),
            (
                "MULTILINESTRING ((0 0, 5 2, 0 4), (10 4, 5 2, 10 0))",
                "a wrong node at (5, 2)",
            ),
            ("MULTILINESTRING EMPTY", "an arc is missing"),
        ],
    );
}

#[test]
fn a_wrong_skeleton_is_told_its_first_wrong_node_and_the_event_that_it_missed() {
    let folder = folder(&[("shape.wkt", NOTCHED)]);
    let right = skelbook(folder.path(), "skeleton shape.wkt").succeeds().out;
    assert_eq!(fault(NOTCHED, &right, "--set judge=arcs"), "");
    let square = "MULTILINESTRING ((0 0, 50 60), (100 0, 50 60), (0 100, 50 60), (100 100, 50 60))";
    let said = fault(SQUARE, square, "--set judge=arcs");
    assert!(
        said.contains("a wrong node at (50, 60)")
            && said.contains("it misses the vanish event at 50"),
        "{said}"
    );
    // The built-in example knows nothing of splits.
    skelbook(
        folder.path(),
        "render compare -i shape.wkt --set judge=arcs -o out.csv",
    )
    .ends(0, "it misses the split at 1.6, vertex 4");
}

#[test]
fn either_skeleton_of_a_tie_is_right() {
    let shape = "POLYGON ((300 0, 516 216, 340 128, 428 304, 164 304, 252 128, 76 216, 0 40, 164 40, -12 -48, 300 0))";
    let mirror = |wkt: &str| {
        let pairs = wkt.split_inclusive([',', '(', ')']).map(|piece| {
            let (numbers, mark) = piece.split_at(piece.len() - 1);
            match Vec::from_iter(numbers.split_whitespace())[..] {
                [x, y, ..] if x.parse::<f64>().is_ok() => format!("{y} {x}{mark}"),
                _ => piece.replace(" Z", ""),
            }
        });
        String::from_iter(pairs)
    };
    let folder = folder(&[("shape.wkt", shape), ("mirrored.wkt", &mirror(shape))]);
    let other = mirror(
        &skelbook(folder.path(), "skeleton mirrored.wkt")
            .succeeds()
            .out,
    );
    std::fs::write(folder.path().join("other.wkt"), other).unwrap();
    let command = "render compare -i shape.wkt --result other.wkt --set judge=arcs -o out.svg";
    assert_eq!(skelbook(folder.path(), command).succeeds().err, "");
    assert!(
        std::fs::read_to_string(folder.path().join("out.svg"))
            .unwrap()
            .contains("not unique")
    );
}

#[test]
fn triangles_must_cover_the_polygon_once() {
    let dart = "POLYGON ((0 0, 50 20, 100 0, 50 80, 0 0))";
    assert_verdicts(
        "triangles",
        dart,
        &[
            (
                "MULTIPOLYGON (((0 0, 50 20, 50 80, 0 0)), ((50 20, 50 80, 100 0, 50 20)))",
                "",
            ),
            (
                "TIN (((0 0, 50 20, 50 80, 0 0)), ((50 20, 100 0, 50 50, 50 20)), ((50 50, 100 0, 50 80, 50 50)), ((50 20, 50 50, 50 80, 50 20)))",
                "",
            ),
            (
                "MULTIPOLYGON (((0 0, 50 20, 50 80, 0 0)))",
                "triangles leave a gap: an area of 1500",
            ),
            (
                "MULTIPOLYGON (((0 0, 100 0, 50 80, 0 0)))",
                "triangles reach outside the polygon: an area of 1000",
            ),
            (
                "MULTIPOLYGON (((0 0, 50 20, 50 80, 0 0)), ((50 20, 50 80, 100 0, 50 20)), ((0 0, 50 20, 50 80, 0 0)))",
                "triangles overlap",
            ),
            (dart, "a piece that is no triangle: it has 4 corners"),
        ],
    );
}

#[test]
fn a_hull_may_be_a_ring_a_line_or_a_point() {
    assert_verdicts(
        "hull",
        "MULTIPOINT (0 0, 50 0, 100 0, 100 100, 40 30, 0 100, 0 100)",
        &[
            (SQUARE, ""),
            ("LINESTRING (100 100, 100 0, 50 0, 0 0, 0 100)", ""),
            ("MULTIPOINT (0 0, 100 100, 100 0, 0 100)", ""),
            (
                "POLYGON ((0 0, 100 0, 100 100, 0 0))",
                "point 5 lies outside the hull: off by 70.7",
            ),
            (
                "POLYGON ((0 0, 40 30, 100 0, 100 100, 0 100, 0 0))",
                "the outline strays from the convex hull: off by 30 at (40, 30)",
            ),
            (
                "POLYGON ((0 0, 100 100, 100 0, 0 100, 0 0))",
                "the outline strays",
            ),
            ("POLYGON EMPTY", "lies outside the hull"),
        ],
    );
    assert_verdicts(
        "hull",
        "MULTIPOINT (0 0, 4 4, 2 2)",
        &[
            ("LINESTRING (4 4, 0 0)", ""),
            ("POLYGON ((0 0, 2 2, 4 4, 0 0))", ""),
            ("LINESTRING (0 0, 2 2)", "point 1 lies outside"),
        ],
    );
    assert_verdicts(
        "hull",
        "MULTIPOINT (3 4, 3 4)",
        &[
            ("POINT (3 4)", ""),
            ("POINT (3 5)", "lies outside"),
            ("POINT EMPTY", "lies outside"),
        ],
    );
}

#[test]
fn a_boolean_operation_is_judged_by_its_area_alone() {
    let pair = "GEOMETRYCOLLECTION (POLYGON ((0 0, 60 0, 60 60, 0 60, 0 0)), MULTIPOLYGON (((20 20, 40 20, 40 40, 20 40, 20 20)), ((60 0, 90 0, 60 60, 60 0))))";
    let (inner, outer) = (
        "(20 20, 40 20, 40 40, 20 40, 20 20)",
        "(0 0, 60 0, 60 60, 0 60, 0 0)",
    );
    assert_verdicts(
        "union",
        pair,
        &[
            ("POLYGON ((0 0, 0 60, 60 60, 90 0, 0 0))", ""),
            (
                &format!("MULTIPOLYGON (({outer}), ((60 0, 90 0, 60 60, 60 0)))"),
                "",
            ),
            (
                &format!("POLYGON ({outer})"),
                "a missing part: an area of 900",
            ),
            (
                &format!("MULTIPOLYGON (((0 0, 0 60, 60 60, 90 0, 0 0)), ({inner}))"),
                "rings that overlap",
            ),
        ],
    );
    assert_verdicts(
        "intersection",
        pair,
        &[
            (
                &format!("GEOMETRYCOLLECTION (POLYGON ({inner}), LINESTRING (60 0, 60 60))"),
                "",
            ),
            (
                &format!("POLYGON ({outer})"),
                "an extra part: an area of 3200",
            ),
        ],
    );
    assert_verdicts(
        "difference",
        pair,
        &[
            (&format!("POLYGON ({outer}, {inner})"), ""),
            (&format!("MULTILINESTRING ({inner}, {outer})"), ""),
            (&format!("POLYGON ({inner}, {outer})"), "rings that overlap"),
        ],
    );
}

#[test]
fn a_pair_that_is_not_plainly_two_shapes_is_refused() {
    let folder = folder(&[("a.wkt", SQUARE), ("b.wkt", NOTCHED)]);
    let render = |inputs| {
        skelbook(
            folder.path(),
            &format!("render compare --set judge=union {inputs} -o out.csv"),
        )
    };
    render("-i a.wkt").ends(1, "a.wkt: expected two polygons");
    render("-i a.wkt -i b.wkt").succeeds();
}

#[test]
fn every_judge_catches_its_naive_example_and_the_reduced_shape_fails_again() {
    for (judge, most_vertices) in [
        ("arcs", 5),
        ("triangles", 4),
        ("hull", 4),
        ("union", 6),
        ("intersection", 6),
        ("difference", 6),
    ] {
        let folder = folder(&[]);
        let hunt = skelbook(folder.path(), &format!("hunt compare --set judge={judge}"))
            .ends(1, "Reduced from");
        let vertices = hunt
            .err
            .split_once(" vertices.")
            .unwrap()
            .0
            .rsplit(' ')
            .next()
            .unwrap();
        assert!(
            vertices.parse::<usize>().unwrap() <= most_vertices,
            "{}",
            hunt.err
        );
        std::fs::write(folder.path().join("again.wkt"), hunt.out).unwrap();
        skelbook(
            folder.path(),
            &format!("hunt compare --set judge={judge} -i again.wkt"),
        )
        .ends(1, "again.wkt fails");
        skelbook(folder.path(), "check").ends(0, "2 the same");
        skelbook(folder.path(), "check --verdicts").ends(1, "0 right, 0 updated, 2 failed");
    }
}
