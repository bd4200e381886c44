//! Which sketch a file opens in.

use std::fs;

use super::{Run, skelbook};

const TRIANGLE: &str = "POLYGON ((0 0, 40 0, 0 30, 0 0))";
const LOOP: &str = "LINESTRING (0 0, 90 0, 90 90, 0 90, 0 0)";

const STREET_MAP: &str = r#"<osm>
<node id="1" lon="0" lat="0"/><node id="2" lon="0.001" lat="0"/><node id="3" lon="0" lat="0.001"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="highway" v="primary"/></way>
<way id="2"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="building" v="yes"/></way>
</osm>"#;

const STREET: &str = r#"{"type": "Feature", "properties": {"highway": "primary"},
"geometry": {"type": "LineString", "coordinates": [[0, 0], [900, 0], [0, 900], [0, 0]]}}"#;
const POINT: &str = r#"{"type": "Point", "coordinates": [1, 2]}"#;
const PLOT: &str = r#"{"type": "Polygon", "coordinates": [[[0, 0], [400, 0], [0, 300]]]}"#;

/// Renders `files` with these arguments before their names, and returns the run and its picture.
fn render(start: &str, files: &[(&str, &str)]) -> (Run, Option<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let names: Vec<&str> = files.iter().map(|file| file.0).collect();
    let arguments = format!("render {start} {} -o out.svg", names.join(" -i "));
    let run = skelbook(folder.path(), &arguments);
    (run, fs::read(folder.path().join("out.svg")).ok())
}

#[track_caller]
fn assert_opens_in(sketch: &str, files: &[(&str, &str)]) {
    let (run, chosen) = render("", files);
    let (_, named) = render(&format!("{sketch} -i"), files);
    assert!(chosen.is_some(), "{files:?}: {}", run.err);
    assert!(chosen == named, "{files:?} did not open in `{sketch}`");
}

#[test]
fn polygons_open_in_the_first_polygon_sketch() {
    for file in [
        ("a.wkt", TRIANGLE),
        ("a.txt", "[[0, 0], [4, 0], [0, 3]]"),
        ("a.csv", "id,x,y,weight\n1,0,0,2\n1,4,0,1\n1,0,3,1"),
        ("a.svg", r#"<svg><path d="M0 0H4V3z"/></svg>"#),
        ("one-damaged.wkt", &format!("{TRIANGLE}\nPOLYGON ((0 0")),
        ("one-nan.wkt", &format!("{TRIANGLE}\nPOINT (nan 0)")),
        ("with-a-street.geojson", &format!("{STREET}\n{PLOT}")),
    ] {
        assert_opens_in("shrink", &[file]);
    }
}

#[test]
fn roads_open_in_blocks() {
    for file in [
        ("a.wkt", LOOP),
        ("a.csv", "road,x,y\n1,0,0\n1,90,0\n1,0,90\n1,0,0"),
        ("a.osm", STREET_MAP),
        ("with-a-point.geojson", &format!("{STREET}\n{POINT}")),
    ] {
        assert_opens_in("blocks", &[file]);
    }
}

#[test]
fn logs_points_and_mixed_geometry_open_in_inspect() {
    for file in [
        ("a.txt", &*format!("shape: {TRIANGLE}")),
        ("a.log", TRIANGLE),
        ("a.geojson", POINT),
        ("a.wkt", &format!("{TRIANGLE}\n{LOOP}")),
    ] {
        assert_opens_in("inspect", &[file]);
        assert_opens_in("inspect", &[("plot.wkt", TRIANGLE), file]);
    }
}

#[test]
fn a_file_of_damaged_polygons_gets_the_message_of_their_reader() {
    for (text, message) in [
        ("POLYGON ((0 0, 4 0", "a.wkt, line 1: expected `,` or `)`"),
        (
            "POLYGON ((0 0,\n4 nan,\n0 3))",
            "a.wkt, line 2: expected a finite number, found NaN",
        ),
    ] {
        render("", &[("a.wkt", text)]).0.ends(1, message);
    }
}
