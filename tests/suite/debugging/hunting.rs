//! Hunting planted bugs.

use std::fs;

use skelbook::formats::parse_shape;
use skelbook::geometry::{Shape, validate};
use skelbook::skeleton::Offsetter;

use super::programs::{looping, with_program};
use super::{NOTCHED, folder};
use crate::sketchbook::{Run, skelbook};

/// The reduced shape and its distance, which must be valid and easy to type.
#[track_caller]
fn reduced(run: Run, finding: &str) -> (Shape, f64) {
    let run = run.ends(1, finding);
    let shape = parse_shape(&run.out).unwrap();
    validate(&shape).unwrap();
    let distance = run
        .err
        .split_once("at distance ")
        .unwrap()
        .1
        .split_once(',')
        .unwrap()
        .0;
    let numbers = run.out.split([' ', ',', '(', ')']).chain([distance]);
    for number in numbers.filter(|word| word.parse::<f64>().is_ok()) {
        let digits = number.replace(['.', '-'], "");
        assert!(
            digits.trim_matches('0').len() <= 2,
            "{number} in {}",
            run.out
        );
    }
    (shape, distance.parse().unwrap())
}

#[test]
fn a_lost_piece_is_found_reduced_and_saved() {
    let folder = with_program(&looping("right | sed 's/)), ((.*/)))/'"));
    let hunt = "hunt compare --program ./program --set generator=simple --set sides=shrink";
    let (shape, distance) = reduced(skelbook(folder.path(), hunt), "a missing part");
    assert!(shape.vertex_count() <= 6);
    assert_eq!(
        Offsetter::new(shape)
            .offset(distance)
            .unwrap()
            .shape
            .polygons
            .len(),
        2
    );
    skelbook(folder.path(), "check").ends(0, "1 the same");
    skelbook(folder.path(), "check --program ./program").ends(0, "1 the same");
}

#[test]
fn a_missed_split_is_named_with_its_vertex() {
    // With no program, the built-in naive offset stands in.
    let folder = folder(&[("shape.wkt", NOTCHED)]);
    skelbook(folder.path(), "render compare -i shape.wkt -d 3 -o out.csv")
        .ends(0, "wrong from the split at 1.6, vertex 4");
    let hunt = skelbook(folder.path(), "hunt compare -i shape.wkt -d 3");
    assert!(reduced(hunt, "shape.wkt fails").0.vertex_count() <= 5);
}

#[test]
fn a_crash_is_reduced_to_the_same_crash() {
    let script = r#"case $wkt in
        MULTI*) echo "KeyError: $distance" >&2; exit 3;;
        *'), ('*) echo "IndexError: $distance" >&2; exit 3;;
        *) right;;
    esac"#;
    let folder = with_program(&looping(script));
    let (shape, _) = reduced(
        skelbook(folder.path(), "hunt compare --program ./program"),
        "IndexError",
    );
    assert_eq!(
        (
            shape.polygons.len(),
            shape.rings().count(),
            shape.vertex_count()
        ),
        (1, 2, 6)
    );
    let parts = "hunt compare --program ./program --set generator=parts --set points=40";
    let (shape, _) = reduced(skelbook(folder.path(), parts), "KeyError");
    assert_eq!((shape.polygons.len(), shape.vertex_count()), (2, 6));
}

#[test]
fn a_hang_is_reduced() {
    let folder = with_program(&looping(
        "case $distance in -*) sleep 600;; *) right;; esac",
    ));
    fs::write(
        folder.path().join("kite.wkt"),
        "POLYGON ((0 0, 3 0, 4 4, 0 3, 0 0))",
    )
    .unwrap();
    let hunt = "hunt compare --program ./program -i kite.wkt --set time-limit=2";
    let (shape, distance) = reduced(skelbook(folder.path(), hunt), "a hang");
    assert!(shape.vertex_count() == 3 && distance < 0.0);
}

#[test]
fn a_right_program_survives_every_generator() {
    let folder = with_program(&looping("echo \"$wkt\" >> asked; right"));
    skelbook(
        folder.path(),
        "hunt compare --program ./program --tries 100",
    )
    .ends(0, "Nothing failed in 100");
    let asked = fs::read_to_string(folder.path().join("asked")).unwrap();
    let shapes: Vec<Shape> = asked
        .lines()
        .map(|line| parse_shape(line).unwrap())
        .collect();
    let is_square = |shape: &Shape| {
        shape
            .edges()
            .all(|(a, b)| a.position.cmpeq(b.position).any())
    };
    assert!(shapes.iter().all(|shape| validate(shape).is_ok()));
    assert!(shapes.iter().any(is_square) && shapes.iter().any(|shape| shape.polygons.len() > 1));
    assert!(
        shapes
            .iter()
            .any(|shape| shape.rings().count() > shape.polygons.len())
    );
}

#[test]
fn any_polygon_sketch_reduces_a_given_shape() {
    let folder = folder(&[("shape.wkt", NOTCHED)]);
    let hunt = skelbook(
        folder.path(),
        "hunt shrink --input shape.wkt --set method=parallel",
    );
    assert!(reduced(hunt, "shape.wkt fails").0.vertex_count() <= 5);
    skelbook(folder.path(), "hunt spikes --input shape.wkt --tries 20")
        .ends(0, "Nothing failed in 20");
}
