//! The offset's own numbers: in tables, in `check`, under the pointer and in the fitted view.

use std::fs;

use skelbook::formats::parse_shape;
use skelbook::sketch::prelude::*;
use skelbook::sketch::{Book, Cache, State};
use tempfile::tempdir;

use super::onion::Onion;
use super::skelbook;
use crate::formats::wrappers::{png, png_chunks, state_of, with_state};

const PLOT: &str = "POLYGON ((0 0, 100 0, 100 40, 0 40, 0 0))";

fn onion(wkt: &str, distance: f64) -> State {
    let mut state = Book::new().sketch(Onion).state("onion").unwrap();
    state.set_shape(parse_shape(wkt).unwrap());
    state.set_distance(distance).unwrap();
    state
}

#[test]
fn a_table_holds_the_offset_and_still_opens_as_the_shape() {
    let table = onion(PLOT, 10.0).table(&Cache::new()).unwrap();
    let expected = [
        "0 from edge 0 at 10 10",
        "1 from edge 1 at 90 10",
        "2 from edge 2 at 90 30",
        "3 from edge 3 at 10 30",
    ];
    assert_eq!(table.column("offset_vertices").unwrap(), expected);
    let text = String::from_utf8(table.to_csv()).unwrap();
    assert_eq!(parse_shape(&text), parse_shape(PLOT));
}

#[test]
fn check_catches_a_change_that_no_pixel_shows_in_every_polygon_sketch() {
    let sketches = [
        "shrink",
        "shrink --set method=parallel",
        "edge-events",
        "split-events",
        "spikes",
        "skeleton",
        "multigon",
    ];
    for sketch in sketches {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("plot.wkt"), PLOT).unwrap();
        skelbook(
            folder.path(),
            &format!("render {sketch} -i plot.wkt -d 10 --size 64x64 --csv -o saved/a.png"),
        )
        .succeeds();
        skelbook(folder.path(), "check").ends(0, "1 the same");
        let path = folder.path().join("saved/a.png");
        let case = fs::read(&path).unwrap();
        let state = String::from_utf8(state_of(&case)).unwrap();
        let moved = state.replace("\"distance\":10.0", "\"distance\":10.002");
        fs::write(&path, with_state(&case, moved.as_bytes())).unwrap();
        skelbook(folder.path(), "check --junit out/report.xml").ends(1, "offset_vertices: was");
        let report = fs::read_to_string(folder.path().join("out/report.xml")).unwrap();
        assert!(
            report.contains(r#"tests="1" failures="1" errors="0""#)
                && report.contains("<failure message="),
            "{report}"
        );
    }
}

#[test]
fn a_case_opens_with_its_text_behind_the_pixels() {
    let folder = tempdir().unwrap();
    skelbook(
        folder.path(),
        "render shrink --size 64x64 --csv -o saved/a.png",
    )
    .succeeds();
    let path = folder.path().join("saved/a.png");
    let mut chunks = png_chunks(&fs::read(&path).unwrap());
    chunks.sort_by_key(|(name, _)| (name == b"IEND", name == b"zTXt"));
    fs::write(&path, png(&chunks)).unwrap();
    skelbook(folder.path(), "check").ends(0, "1 the same");
}

#[test]
fn hovering_the_offset_says_where_it_came_from() {
    let text = |x, y| {
        let hover = onion(PLOT, 10.0).with_frame(&Cache::new(), |sketch, frame| {
            let pixel = frame.view().project(DVec2::new(x, y)).unwrap();
            sketch.describe(frame, &Pointer::new(frame.view(), pixel))
        });
        hover.unwrap().unwrap().text
    };
    assert_eq!(
        text(90.0, 10.0),
        "offset vertex 1\nposition: 90, 10\nbetween: edges 0 and 1\nfrom: vertex 1"
    );
    assert_eq!(
        text(50.0, 30.0),
        "offset edge 2\nlength: 80\ndirection: 180°\nfrom: edge 2"
    );
}

#[test]
fn a_fitted_view_holds_the_sharp_tip_of_an_inflated_offset() {
    let sliver = onion("POLYGON ((0 0, 100 5, 0 10, 0 0))", -10.0);
    let seen = sliver.with_frame(&Cache::new(), |_, frame| {
        Ok((frame.view().visible(), frame.offset()?))
    });
    let (visible, offset) = seen.unwrap();
    assert!(offset.shape.bounds().unwrap().max.x > 290.0);
    assert!(
        offset
            .shape
            .vertices()
            .all(|vertex| visible.contains(vertex.position))
    );
}
