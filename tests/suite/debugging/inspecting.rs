//! `inspect`: geometry as it was given, logs, and faults.

use std::fs;

use skelbook::DVec2;
use skelbook::debug::Inspect;
use skelbook::scene::{Camera, Extent, View};
use skelbook::sketch::prelude::*;
use skelbook::sketch::{Book, Cache, State};

use super::{column, folder};
use crate::sketchbook::skelbook;

const LOG: &str = "\
starting
a: POINT (1 2)
b: LINESTRING (0 0, 5 5)
b: POINT (9 9)
---
Polygon (3 vertices) is next
a: POINT (3 4)
---
12:30 tip: POINT (7 7)
POINT (0 1)
b: POLYGON EMPTY
---
";

pub fn state(name: &str, text: &str) -> State {
    let mut state = Book::new().sketch(Inspect).state("inspect").unwrap();
    state.set_sources(vec![Source::from_bytes(name, text.into()).unwrap()]);
    state
}

pub fn cells(state: &State, name: &str) -> Vec<String> {
    let table = state.table(&Cache::new()).unwrap();
    table
        .column(name)
        .unwrap()
        .into_iter()
        .map(Into::into)
        .collect()
}

pub fn svg(state: &State) -> String {
    state.shoot(&Cache::new()).ok().unwrap().svg().unwrap()
}

#[test]
fn a_layer_stays_until_a_later_step_draws_it_again() {
    let mut state = state("run.txt", LOG);
    assert_eq!(state.shoot(&Cache::new()).scrub.range(), 0.0..=2.0);
    assert_eq!(cells(&state, "layer"), ["a", "b", "12:30 tip", "run.txt"]);
    state.set_distance(1.0).unwrap();
    assert_eq!(
        cells(&state, "wkt"),
        ["POINT (3 4)", "LINESTRING (0 0, 5 5)", "POINT (9 9)"]
    );
    let picture = svg(&state);
    assert!(picture.contains("3 vertices) is next") && !picture.contains("starting"));
    state.set("show.step-before", "true").unwrap();
    assert!(svg(&state).len() > picture.len(), "the ghost is drawn");
    state.set("hidden", "b").unwrap();
    assert_eq!(cells(&state, "layer"), ["a"]);
}

#[test]
fn each_fault_is_named_and_nothing_is_repaired() {
    for (wkt, faults) in [
        ("POLYGON ((0 0, 4 0, 0 3, 0 0))", ""),
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", "edges 0 and 2 cross"),
        ("LINESTRING (0 0, 2 2, 2 0, 0 2)", "edges 0 and 2 cross"),
        ("MULTILINESTRING ((0 0, 2 2), (2 0, 0 2, 0 3))", ""),
        (
            "POLYGON ((0 0, 4 0, 4 0, 0 3, 0 0))",
            "vertex 2 repeats vertex 1",
        ),
        (
            "POLYGON ((0 0, 4 0, 9 0, 4 0, 0 3, 0 0))",
            "a spike turns back at vertex 2",
        ),
        (
            "POLYGON ((0 0, 4 0, 0 3))",
            "the ring is open: vertex 2 is not where vertex 0 is",
        ),
        (
            "POLYGON ((0 0, 4 0, NaN 1, 0 3, 0 0))",
            "vertex 2 is NaN, 1.0",
        ),
        ("MULTIPOINT ((0 0), (inf 1))", "vertex 1 is inf, 1.0"),
        (
            "POLYGON ((0 0, 4 0, 0 3, 0 0), (5 5, 6 5, 5 6, 5 5))",
            "the hole from vertex 3 lies outside its ring",
        ),
        (
            "POLYGON ((0 0, 4 0, 2 2, 4 4, 0 4, 2 2, 0 0))",
            "a ring touches itself by edge 5",
        ),
        ("POINT (6672105.000000001 0.1)", ""),
    ] {
        let state = state("shape.wkt", wkt);
        assert_eq!(cells(&state, "faults"), [faults], "{wkt}");
        assert_eq!(cells(&state, "wkt"), [wkt]);
        state.shoot(&Cache::new()).ok().unwrap().image();
    }
}

#[test]
fn a_nan_is_shown_in_every_format_that_can_hold_one() {
    for (name, text) in [
        (
            "a.geojson",
            r#"{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [NaN, 1], [0, 3], [0, 0]]]}"#,
        ),
        ("a.txt", "[(0, 0), (4, 0), (nan, 1), (0, 3)]"),
        ("a.csv", "x,y\n0,0\n4,0\nnan,1\n0,3\n"),
    ] {
        assert_eq!(
            cells(&state(name, text), "faults"),
            ["vertex 2 is NaN, 1.0"],
            "{name}"
        );
    }
}

#[test]
fn close_vertices_are_flagged_and_spread_in_their_order() {
    let mut state = state("a.wkt", "LINESTRING (0 0, 5 5, 5.0001 5, 5.0002 5, 10 0)");
    assert!(svg(&state).contains(">×3<"));
    state.set("spread", "40").unwrap();
    let spread = svg(&state);
    assert!(
        [">1<", ">2<", ">3<"]
            .iter()
            .all(|number| spread.contains(number))
    );
    assert!(!spread.contains("×3"));
}

#[test]
fn a_ring_shows_its_winding_and_area_and_a_vertex_all_its_digits() {
    let state = state("a.wkt", "POLYGON ((0 0, 0 3, 4.000000000000001 0, 0 0))");
    assert!(svg(&state).contains(">clockwise, area 6<"));
    let hover = state.with_frame(&Cache::new(), |sketch, frame| {
        let pixel = frame.view().project(DVec2::new(4.0, 0.0)).unwrap();
        sketch.describe(frame, &Pointer::new(frame.view(), pixel))
    });
    let expected = "a.wkt, vertex 2\nx: 4.000000000000001\ny: 0\nring: clockwise, area 6";
    assert_eq!(hover.unwrap().unwrap().text, expected);
}

#[test]
fn what_is_past_a_limit_is_said() {
    let log: String = (0..203)
        .map(|layer| format!("layer {layer}: POINT ({layer} 0)\n"))
        .collect();
    let state = state("many.log", &log);
    assert_eq!(cells(&state, "layer").len(), 200);
    assert!(svg(&state).contains("Dropped 3 geometries of layers after the first 200"));
}

#[test]
fn the_deepest_zoom_parts_neighbouring_numbers_and_pans_by_single_pixels() {
    let at = DVec2::new(385_000.25, 6_672_105.5);
    let size = DVec2::splat(800.0);
    let bounds = Bounds::around([at]).unwrap().grown(50.0);
    let mut camera = Camera::fitting(Extent::flat(bounds), size);
    camera.pan(DVec2::new(70.0, -30.0), size);
    let pixel = View::new(camera, size).project(at).unwrap();
    for _ in 0..300 {
        camera.zoom(1.2, View::new(camera, size).project(at).unwrap(), size);
    }
    let seen = |camera, point| View::new(camera, size).project(point).unwrap();
    assert!(seen(camera, at).distance(pixel) < 0.01);
    assert!(seen(camera, at.with_y(at.y.next_up())).distance(pixel) > 10.0);
    for pixels in 1..50 {
        camera.pan(DVec2::Y, size);
        assert!(seen(camera, at).distance(pixel + DVec2::Y * f64::from(pixels)) < 0.01);
    }
}

#[test]
fn files_are_layers_and_points_or_mixed_kinds_open_here_by_themselves() {
    let folder = folder(&[
        ("a.wkt", "POLYGON ((0 0, 4 0, 0 3, 0 0))"),
        (
            "points.geojson",
            r#"{"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}"#,
        ),
        (
            "mixed.wkt",
            "POLYGON ((0 0, 4 0, 0 3, 0 0))\nLINESTRING (0 0, 9 9)",
        ),
        ("run.txt", LOG),
    ]);
    let layers = |arguments: &str| {
        skelbook(folder.path(), &format!("render {arguments} -o out.csv")).succeeds();
        column(&folder.path().join("out.csv"), "layer")
    };
    assert_eq!(
        layers("inspect -i a.wkt -i points.geojson -i a.wkt"),
        ["a.wkt", "points.geojson", "a.wkt (2)"]
    );
    assert_eq!(layers("points.geojson"), ["points.geojson"]);
    assert_eq!(layers("mixed.wkt"), ["mixed.wkt"; 2]);
    assert_eq!(layers("run.txt -d 0"), ["a", "b", "b"]);

    skelbook(
        folder.path(),
        "render run.txt -d 1 --size 200x200 --csv -o saved/run.png",
    )
    .succeeds();
    fs::remove_file(folder.path().join("run.txt")).unwrap();
    skelbook(folder.path(), "check").ends(0, "1 the same");
}
