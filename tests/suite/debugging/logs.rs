//! Logs as programs really print them: with a logger's noise, lists, circles, values and meshes.

use skelbook::sketch::Cache;

use super::inspecting::{cells, state, svg};

/// The layer and the WKT of each feature.
fn drawn(log: &str) -> Vec<String> {
    let state = state("run.log", log);
    let rows = cells(&state, "layer").into_iter().zip(cells(&state, "wkt"));
    rows.map(|(layer, wkt)| format!("{layer}: {wkt}")).collect()
}

#[test]
fn geometry_is_read_wherever_it_stands() {
    const TRIANGLE: &str = "POLYGON ((0 0, 4 0, 0 3, 0 0))";
    for (line, layer) in [
        (
            "2031-03-04 09:15:02,101 DEBUG front: POLYGON ((0 0, 4 0, 0 3, 0 0))",
            "front",
        ),
        (
            "\u{1b}[2m2031-03-04T09:15:02Z\u{1b}[0m \u{1b}[32m INFO\u{1b}[0m geo: front: [(0, 0), (4, 0), (0, 3)]",
            "front",
        ),
        (
            r#"{"level":"debug","msg":"front: POLYGON((0 0,4 0,0 3,0 0))","time":"x"}"#,
            "front",
        ),
        (
            "ValueError: cannot offset <POLYGON ((0 0, 4 0, 0 3, 0 0))> by 2",
            "ValueError",
        ),
        (
            "[src/main.rs:9:5] &ring = [\n    (\n        0.0,\n        0.0,\n    ),\n    (4.0, 0.0),\n    (0.0, 3.0),\n]",
            "ring",
        ),
        (
            "$1 = std::vector of length 3, capacity 4 = {{x = 0, y = 0}, {x = 4, y = 0}, {x = 0, y = 3}}",
            "$1",
        ),
        (
            "$2 = {{first = 0, second = 0}, {first = 4, second = 0}, {first = 0, second = 3}}",
            "$2",
        ),
        (
            "ring: array([[0., 0.],\n       [4., 0.],\n       [0., 3.]])",
            "ring",
        ),
        (
            r#"plot = {"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 3], [0, 0]]]}"#,
            "plot",
        ),
        (
            "state: Front { ring: [Pt { x: 0.0, y: 0.0 }, Pt { x: 4.0, y: 0.0 }, Pt { x: 0.0, y: 3.0 }], age: 2 }",
            "ring",
        ),
        ("[[0, 0], [4, 0], [0, 3]]", "run.log"),
    ] {
        assert_eq!(
            drawn(&format!("{line}\n")),
            [format!("{layer}: {TRIANGLE}")],
            "{line}"
        );
    }
    assert_eq!(
        drawn("a: (1, 2)\nb=[(0, 0), (1, 1)] c = POINT (5 6)\n"),
        [
            "a: POINT (1 2)",
            "b: LINESTRING (0 0, 1 1)",
            "c: POINT (5 6)"
        ]
    );
}

#[test]
fn prose_is_no_geometry_and_what_cannot_be_read_says_why() {
    for line in [
        "dropped (1.0, 2.0), a right turn",
        "[12:30:45] ready",
        "the polygon (a square) is empty",
        "sizes: [1, 2, 3, 4, 5]",
        "(((((((",
    ] {
        assert!(drawn(&format!("{line}\n")).is_empty(), "{line}");
    }
    for (line, reason) in [
        ("a: POLYGON ((0 0, 4 0, 0", "truncated"),
        ("a: [[0, 0], [4, 0], ..., [0, 3]]", "shortened"),
        ("a: CIRCLE (1 2)", "RADIUS"),
        ("a: POINT (1 2) colour=blurple", "#rrggbb"),
    ] {
        let picture = svg(&state("run.log", &format!("{line}\nnext\n")));
        assert!(
            picture.contains("Not drawn") && picture.contains(reason),
            "{line}"
        );
    }
}

#[test]
fn a_loggers_lines_are_one_layer_whose_table_holds_the_steps_so_far() {
    let log = "09:15:02 INFO tip: POINT (1 1)\n09:15:03 INFO ---\n09:15:04 INFO tip: POINT (2 2)\n";
    let mut state = state("run.log", log);
    assert_eq!(
        [cells(&state, "layer"), cells(&state, "step")],
        [["tip", "tip"], ["0", "1"]]
    );
    state.set("classic", "true").unwrap();
    assert_eq!(
        cells(&state, "layer"),
        ["09:15:02 INFO tip", "09:15:04 INFO tip"]
    );
}

#[test]
fn circles_and_arcs_are_drawn_and_features_take_labels_colours_and_values() {
    let log = "c: CIRCLE (0 0, 2) label=\"the disc\" color=#123456\nc: CIRCULARSTRING (5 0, 6 1, 7 0)\nv: POINT (1 1) value=2\nv: POINT (2 1) value=8.5\n";
    let state = state("run.log", log);
    let wkt = cells(&state, "wkt");
    assert!(
        wkt[0].starts_with("CIRCULARSTRING (2 0, ") && wkt[1].contains(" 6 1, "),
        "{wkt:?}"
    );
    assert_eq!(cells(&state, "label"), ["the disc", "", "", ""]);
    assert_eq!(cells(&state, "value"), ["", "", "2", "8.5"]);
    let picture = svg(&state);
    for part in [
        ">the disc<",
        "#123456",
        "v: from 2 in blue to 8.5 in yellow",
        "#5860dc",
        "#fce650",
    ] {
        assert!(picture.contains(part), "{part}");
    }
}

#[test]
fn a_mesh_has_overlaps_gaps_and_flipped_cells_but_no_marks_at_its_corners() {
    let cell = |x: i32, y: i32| [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
    let line = |ring: &[(i32, i32)]| format!("cells: {ring:?}\n");
    let mut cells_of_grid = Vec::from_iter((0..16).map(|index| cell(index % 4, index / 4)));
    let faults = |grid: &[[(i32, i32); 4]]| {
        let state = state(
            "run.log",
            &String::from_iter(grid.iter().map(|ring| line(ring))),
        );
        (cells(&state, "faults").concat(), svg(&state))
    };
    let (sound, picture) = faults(&cells_of_grid);
    assert!(sound.is_empty() && !picture.contains("<text"), "{sound}");
    cells_of_grid[0].reverse();
    cells_of_grid[5] = cell(3, 3);
    let (unsound, _) = faults(&cells_of_grid);
    for words in [
        "the cell from vertex 0 runs against the others",
        "cells overlap, with an area of 1",
        "cells leave a gap, with an area of 1",
    ] {
        assert!(unsound.contains(words), "{unsound}");
    }
}

#[test]
fn a_search_marks_the_steps_whose_notes_hold_the_text() {
    let mut state = state(
        "run.log",
        "a Split\n---\nan edge\n---\n---\nsplit again\nand a split\n",
    );
    state.set("find", "split").unwrap();
    let scrub = state.shoot(&Cache::new()).scrub;
    assert_eq!(
        Vec::from_iter(scrub.ticks().iter().map(|tick| tick.at)),
        [0.0, 3.0]
    );
    assert_eq!(scrub.next(0.0, true), Some(3.0));
}

#[test]
fn no_layer_is_dark() {
    for layer in 0..40 {
        let others = String::from_iter((0..layer).map(|other| format!("{other}: POINT EMPTY\n")));
        let mut state = state("run.log", &format!("{others}last: POINT (0 0)\n"));
        state.set_size(65, 65).unwrap();
        let colour = state.shoot(&Cache::new()).image().pixel(32, 32);
        let [r, g, b] =
            [colour.r, colour.g, colour.b].map(|level| (f64::from(level) / 255.0).powf(2.2));
        assert!(0.2126 * r + 0.7152 * g + 0.0722 * b > 0.34, "{colour:?}");
    }
}
