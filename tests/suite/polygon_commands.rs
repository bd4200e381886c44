//! `offset` and `skeleton`, run as a user runs them.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use skelbook::DVec3;
use skelbook::formats::parse_shape;

const OBLONG: &str = "POLYGON ((0 0, 10 0, 10 4, 0 4))";

/// 558.000 m by 1,114.123 m.
const PARCEL: &str = r#"{"type":"Feature","id":7,"properties":{"name":"<b> & =1","offset_distance":"mine","tags":[1,null]},
    "geometry":{"type":"Polygon","coordinates":[[[24.995,59.995],[25.005,59.995],[25.005,60.005],[24.995,60.005]]]}}"#;

pub struct Run {
    pub status: i32,
    out: String,
    pub said: String,
}

pub fn start(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_skelbook"));
    command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    // A command that is refused ends without reading.
    if let Err(error) = child.stdin.take().unwrap().write_all(input.as_bytes()) {
        assert_eq!(error.kind(), std::io::ErrorKind::BrokenPipe);
    }
    let done = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: done.status.code().unwrap(),
        out: text(done.stdout),
        said: text(done.stderr),
    }
}

#[track_caller]
pub fn output(arguments: &str, input: &str) -> String {
    run(arguments, input).0
}

/// The standard output and standard error of a command that must succeed.
#[track_caller]
pub fn run(arguments: &str, input: &str) -> (String, String) {
    let run = finish(&mut start(arguments), input);
    assert_eq!(run.status, 0, "{}", run.said);
    (run.out, run.said)
}

/// The standard error of a command that must fail with this `status`.
#[track_caller]
pub fn refusal(status: i32, arguments: &str, input: &str) -> String {
    let run = finish(&mut start(arguments), input);
    assert_eq!(run.status, status, "{}", run.said);
    run.said
}

pub fn areas(lines: &str) -> Vec<f64> {
    lines
        .lines()
        .map(|line| parse_shape(line).unwrap().area())
        .collect()
}

#[test]
fn there_is_a_line_for_each_shape_and_distance_in_order() {
    let sides = || (1..200).map(|side| f64::from(side) * 2.0);
    let squares: String = sides()
        .map(|s| format!("POLYGON ((0 0, {s} 0, {s} {s}, 0 {s}))\n"))
        .collect();
    let expected: Vec<f64> = sides()
        .flat_map(|s| [(s + 2.0).powi(2), (s - 2.0).powi(2)])
        .collect();
    let lines = output("offset - --distance -1,1", &squares);
    assert_eq!(areas(&lines), expected);
    assert_eq!(lines.lines().nth(1), Some("MULTIPOLYGON EMPTY"));
    assert_eq!(
        areas(&output("offset - -d 0 --merge", &squares)),
        [398.0 * 398.0]
    );
}

#[test]
fn the_mitre_limit_cuts_corners() {
    let area = areas(&output("offset - -d -1 --mitre-limit 1", OBLONG))[0];
    assert!((area - (72.0 - 4.0 * (2f64.sqrt() - 1.0).powi(2))).abs() < 1e-12);
}

#[test]
fn every_export_opens_again() {
    let holed = "POLYGON ((0 0, 10 0, 10 8, 0 8), (4 3, 6 3, 6 5, 4 5))";
    for format in ["wkt", "geojson", "svg", "csv"] {
        let reopened = |command: &str, flags: &str| {
            let export = output(&format!("{command} --format {format}"), holed);
            areas(&output(&format!("offset - -d 0{flags}"), &export))
        };
        assert_eq!(reopened("offset - -d 1,-1", ""), [32.0, 120.0], "{format}");
        assert_eq!(
            reopened("skeleton - --faces", " --merge"),
            [76.0],
            "{format}"
        );
        if format != "wkt" {
            assert_eq!(reopened("skeleton -", ""), [76.0], "{format}");
        }
    }
}

#[test]
fn each_offset_edge_names_its_source() {
    let clockwise = "x,y,weight\n0,0,1\n0,4,0\n10,4,2\n10,0,1\n";
    let table = output("offset - -d 1 --format csv", clockwise);
    let mut rows: Vec<_> = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').skip(5).take(5).collect::<Vec<_>>().join(" "))
        .collect();
    rows.sort();
    assert_eq!(rows, ["1 1 0 1 3", "1 4 0 1 0", "8 1 0 2 2", "8 4 0 0 1"]);
}

#[test]
fn degrees_are_offset_in_metres_and_keep_their_properties() {
    let text = output("offset - -d 100 --format geojson", PARCEL);
    assert!((parse_shape(&text).unwrap().area() / (358.000 * 914.123) - 1.0).abs() < 1e-5);
    let feature = &serde_json::from_str::<Value>(&text).unwrap()["features"][0];
    let properties = &feature["properties"];
    assert_eq!(
        json!([
            feature["id"],
            properties["name"],
            properties["tags"],
            properties["offset_distance"],
            properties["offset_distance_"]
        ]),
        json!([7, "<b> & =1", [1, null], "mine", 100.0])
    );
    let corner = parse_shape(&output("offset - -d 100", PARCEL))
        .unwrap()
        .bounds()
        .unwrap()
        .min;
    assert!((corner.y - (59.995 + 100.0 / 111_412.3)).abs() < 1e-6);
    assert_eq!(
        output("offset - -d 100 --coordinates planar", PARCEL),
        "MULTIPOLYGON EMPTY\n"
    );
    assert!(
        output("offset - -d 100 --format svg", PARCEL)
            .contains("<title>&lt;b&gt; &amp; =1</title>")
    );
}

#[test]
fn the_up_axis_is_carried_and_takes_no_part() {
    let lifted = output(
        "offset - -d 1 --up y",
        "POLYGON Z ((0 7 0, 10 7 0, 10 7 4, 0 7 4))",
    );
    for point in ["1 7 1", "9 7 1", "9 7 3", "1 7 3"] {
        assert!(lifted.contains(point), "{lifted}");
    }
}

#[test]
fn the_summary_counts_the_inward_skeleton() {
    let summary: Value = serde_json::from_str(&output("skeleton - --summary", OBLONG)).unwrap();
    let found = ["vertices", "nodes", "arcs", "faces", "max_distance"]
        .map(|key| summary[key].as_f64().unwrap());
    assert_eq!(found, [4.0, 6.0, 5.0, 4.0, 2.0]);
}

#[test]
fn an_outward_skeleton_stops_at_the_horizon() {
    assert!(output("skeleton - --outward --horizon 3", OBLONG).contains("(10 4, 13 7)"));
    let faces = output("skeleton - --outward --horizon 3 --faces", OBLONG);
    assert_eq!(areas(&faces), [16.0 * 10.0 - 40.0]);
}

#[test]
fn roofs_hold_the_volume_that_their_pitch_gives() {
    let gabled = "shape,x,y,weight\n1,0,0,1\n1,10,0,0\n1,10,4,1\n1,0,4,0\n2,20,0,1\n2,26,0,1\n2,26,6,1\n2,20,6,1\n";
    for (axis, up) in [("y", DVec3::Y), ("z", DVec3::Z)] {
        let obj = output(
            &format!("skeleton - --format obj --pitch 30 --up {axis}"),
            gabled,
        );
        let triples = |tag: &'static str| {
            let lines = obj.lines().filter_map(move |line| line.strip_prefix(tag));
            lines.map(|line| {
                line.split(' ')
                    .map(|number| number.parse().unwrap())
                    .collect::<Vec<f64>>()
            })
        };
        let vertices: Vec<_> = triples("v ")
            .map(|numbers| DVec3::from_slice(&numbers))
            .collect();
        let prism = |face: Vec<f64>| {
            let [a, b, c] = [0, 1, 2].map(|corner| vertices[face[corner] as usize - 1]);
            (b - a).cross(c - a).dot(up) * (a + b + c).dot(up) / 6.0
        };
        let volume: f64 = triples("f ").map(prism).sum();
        assert!(
            (volume - (40.0 + 36.0) / 3f64.sqrt()).abs() < 1e-9,
            "{volume}"
        );
    }
}

#[test]
fn a_bad_shape_is_reported_and_the_rest_are_done() {
    let run = finish(
        &mut start("offset - -d 1"),
        &format!("{OBLONG}\nPOLYGON ((0 0, NaN 1))\n{OBLONG}"),
    );
    assert_eq!((run.status, areas(&run.out)), (1, vec![16.0, 16.0]));
    assert!(
        run.said
            .contains("standard input, line 2: expected a finite number"),
        "{}",
        run.said
    );
}

#[test]
fn mistakes_in_the_arguments_exit_2() {
    for (arguments, cause) in [
        ("offset -", "--distance"),
        ("offset - -d 1,nan", "finite"),
        ("offset - -d 1 --mitre-limit 0.5", "at least 1"),
        ("offset - -d 1 -o a.dxf", "cannot write .dxf"),
        ("offset - -d 1 -o a.obj", "no mesh"),
        ("skeleton - --pitch 90 --summary", "less than 90"),
    ] {
        let run = finish(&mut start(arguments), OBLONG);
        assert!(
            run.status == 2 && run.said.contains(cause),
            "{arguments}: {}",
            run.said
        );
    }
}

#[test]
fn a_failure_harms_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.wkt");
    fs::write(&path, OBLONG).unwrap();
    let status =
        |arguments: &str| finish(start(arguments).current_dir(&folder), "POLYGON ((").status;
    assert_eq!(
        [
            status("offset - -d 1 -o plot.wkt"),
            status("offset plot.wkt -d 1 -o ./plot.wkt")
        ],
        [1, 2]
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), OBLONG);
    assert_eq!(status("offset plot.wkt -d 1 -o INSET.CSV"), 0);
    assert_eq!(
        parse_shape(&fs::read_to_string(folder.path().join("INSET.CSV")).unwrap())
            .unwrap()
            .area(),
        16.0
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = start("offset - -d 1").spawn().unwrap();
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all(OBLONG.as_bytes())
        .unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr.len()), (Some(0), 0));
}

#[test]
fn the_table_of_every_polygon_sketch_opens_as_its_shape() {
    let folder = tempfile::tempdir().unwrap();
    for sketch in [
        "edge-events",
        "split-events",
        "spikes",
        "weights",
        "multigon",
        "heights",
        "skeleton",
    ] {
        let run = finish(
            start(&format!("render {sketch} -i - -d 1 -o table.csv")).current_dir(&folder),
            OBLONG,
        );
        assert_eq!(run.status, 0, "{}", run.said);
        let table = fs::read_to_string(folder.path().join("table.csv")).unwrap();
        assert_eq!(areas(&output("offset - -d 1", &table))[0], 16.0, "{sketch}");
    }
}

#[test]
fn a_face_that_touches_itself_is_written_as_valid_polygons() {
    // The fast lower edge swallows the slow hole, and joins up again behind it.
    let plot = "ring,x,y,weight\n0,0,0,5\n0,60,1,1\n0,63,50,1\n0,0,52,1\n1,28,3,0.2\n1,33,3.5,0.2\n1,30,7,0.2\n";
    let faces = parse_shape(&output("skeleton - --faces", plot)).unwrap();
    assert!((faces.area() - parse_shape(plot).unwrap().area()).abs() < 1e-9);
    assert!(faces.polygons.iter().any(|face| face.rings.len() > 1));
    for face in faces.polygons {
        skelbook::geometry::validate(&skelbook::geometry::Shape::from_rings(face.rings)).unwrap();
    }
}
