//! What a map's numbers mean: kept systems, heights in feet, SRIDs, servers' replies and other globes.

use serde_json::{Value, json};
use skelbook::formats::{Crs, parse_shape};

use super::{assert_refused, map_file, on_map, read, shape};
use crate::polygon_commands::{finish, run, start};

const PLOT: &str = "0103000020E610000001000000040000000000000000000000000000000000000000000000000010400000000000000000\
    0000000000000000000000000000084000000000000000000000000000000000";

fn first_ring(geojson: &str) -> Vec<Vec<f64>> {
    let document: Value = serde_json::from_str(geojson).unwrap();
    serde_json::from_value(document["features"][0]["geometry"]["coordinates"][0][0].clone())
        .unwrap()
}

fn named(system: &str, kind: &str, coordinates: Value) -> String {
    let geometry = json!({"type": kind, "coordinates": coordinates});
    let crs = json!({"type": "name", "properties": {"name": system}});
    json!({"type": "FeatureCollection", "crs": crs, "features": [{"type": "Feature", "properties": {"plot": "A7"}, "geometry": geometry}]}).to_string()
}

#[test]
fn geojson_can_keep_the_sources_system() {
    let ring = json!([[
        [4468000, 5333000],
        [4468100, 5333000],
        [4468100, 5333060],
        [4468000, 5333060],
        [4468000, 5333000]
    ]]);
    let (plot, roads) = (
        named("EPSG:31468", "Polygon", ring.clone()),
        named("EPSG:31468", "MultiLineString", ring),
    );
    let (inset, _) = run("offset - -d 5 --keep-crs --format geojson", &plot);
    assert!(
        inset.contains("A7") && first_ring(&inset).contains(&vec![4468005.0, 5333005.0]),
        "{inset}"
    );
    for (command, input) in [
        ("offset - -d 5", &plot),
        ("skeleton -", &plot),
        ("centreline -", &plot),
        ("blocks -", &roads),
        ("blocks - --roads", &roads),
        ("lots -", &roads),
    ] {
        let (out, _) = run(&format!("{command} --keep-crs --format geojson"), input);
        assert!(
            out.contains(r#""name":"EPSG:31468""#) && out.contains("[44680"),
            "{command}: {out}"
        );
    }
    let degrees = named("EPSG:4269", "Polygon", json!([[[0, 0], [1, 0], [0, 1]]]));
    assert!(
        run("offset - -d 5 --keep-crs --format geojson", &degrees)
            .0
            .contains("EPSG:4269")
    );
}

#[test]
fn heights_in_feet_become_metres_and_go_back() {
    let top = |ring: Vec<Vec<f64>>| ring.iter().map(|at| at[2]).fold(0.0, f64::max);
    assert!(
        (top(first_ring(
            &on_map("offset feet_z.shp -d 0 --format geojson").0
        )) - 30.480_061)
            .abs()
            < 1e-6
    );
    assert!(
        (top(first_ring(
            &on_map("offset feet_z.shp -d 0 --format geojson --keep-crs").0
        )) - 100.0)
            .abs()
            < 1e-9
    );
    let own = parse_shape(&on_map("offset feet_z.shp -d 0").0).unwrap();
    assert!(
        own.vertices()
            .any(|vertex| (vertex.height - 100.0).abs() < 1e-9)
    );
    for (system, corner, metres) in [
        ("EPSG:2263", [1e6, 2e5], 30.480_061),
        ("EPSG:2263+5703", [1e6, 2e5], 100.0),
        (
            "urn:ogc:def:crs,crs:EPSG::26918,crs:EPSG::8228",
            [5e5, 4.5e6],
            30.48,
        ),
        ("EPSG:4269+6360", [-74.0, 40.0], 30.480_061),
    ] {
        let [x, y] = corner;
        let plot = named(
            system,
            "Polygon",
            json!([[[x, y, 100], [x + 0.5, y, 100], [x, y + 0.5, 100]]]),
        );
        assert!(
            shape("plot", plot)
                .vertices()
                .all(|vertex| (vertex.height - metres).abs() < 1e-6),
            "{system}"
        );
    }
}

#[test]
fn an_srid_in_degrees_keeps_its_meaning_and_warns() {
    let wkt = "SRID=4326;POLYGON ((0 0, 4 0, 0 3, 0 0))";
    for text in [
        wkt.into(),
        PLOT.into(),
        format!("id,geom\n7,{PLOT}"),
        format!("id,geom\n7,\"{wkt}\""),
    ] {
        assert_eq!(shape("plot", text.clone()).area(), 6.0);
        assert!(
            run("offset - -d 0", &text)
                .1
                .contains("SRID 4326 is in degrees")
        );
        assert!(
            !run("offset - -d 0 --coordinates planar", &text)
                .1
                .contains("SRID")
        );
    }
    assert!(
        read("plot", wkt.replace("4326", "32618"))
            .unwrap()
            .warnings
            .is_empty()
    );
    let table = read("plot", format!("id,geom\n7,{PLOT}")).unwrap();
    assert_eq!(
        table.records[0]
            .as_ref()
            .unwrap()
            .properties
            .get("id")
            .unwrap(),
        "7"
    );
}

#[test]
fn an_esri_reply_is_read_for_what_it_is() {
    let measured = shape(
        "reply",
        r#"{"rings": [[[0,0,5], [0,9,6], [9,0,7], [0,0,5]]], "hasM": true}"#,
    );
    assert!(measured.vertices().all(|vertex| vertex.height == 0.0));
    assert_refused(
        "reply",
        r#"{"paths": [[[1000, 1000], [1100, 1000], [1100, 1060]]]}"#,
        "found only 1 line",
    );
    assert_refused(
        "reply",
        r#"{"error": {"code": 400, "message": "Invalid query.", "details": ["No such field."]}}"#,
        "error: Invalid query. No such field.",
    );
    let quantized = r#"{"transform": {"originPosition": "upperLeft", "scale": [0.5, 0.5], "translate": [9, 9]},
        "features": [{"geometry": {"rings": [[[1, 1], [2, 0], [0, 2], [-2, -2]]]}}]}"#;
    assert_refused("reply", quantized, "quantizationParameters");
}

#[test]
fn millers_map_and_the_moon_have_their_own_spheres() {
    let ring = first_ring(&on_map("offset miller.shp -d 0 --format geojson").0);
    assert!(
        ring.iter()
            .any(|at| (at[0] + 100.0).hypot(at[1] - 40.0) < 1e-6),
        "{ring:?}"
    );

    let moon = map_file("moon.shp");
    let side = 1_737_400.0 * 0.001_f64.to_radians();
    assert!(
        (moon.merged().area() / (side * side * 40.0005_f64.to_radians().cos()) - 1.0).abs() < 1e-6
    );
    assert!(matches!(moon.crs, Crs::Projected(_)));
    assert!(
        on_map("offset moon.shp -d 1 --format geojson")
            .0
            .contains("GCS_Moon_2000")
    );
}

#[test]
fn local_metres_come_with_their_origin() {
    let roads = named(
        "EPSG:4326",
        "LineString",
        json!([
            [10.0, 50.0],
            [10.002, 50.0],
            [10.002, 50.001],
            [10.0, 50.001],
            [10.0, 50.0]
        ]),
    );
    for command in ["lots", "blocks"] {
        let (table, said) = run(&format!("{command} - --format csv"), &roads);
        assert!(
            said.contains("longitude 10.0010000, latitude 50.0005000"),
            "{said}"
        );
        let mut rows = csv::Reader::from_reader(table.as_bytes());
        let row: std::collections::HashMap<String, String> =
            rows.deserialize().next().unwrap().unwrap();
        assert!((row["origin_lat"].parse::<f64>().unwrap() - 50.0005).abs() < 1e-9);
    }
}

#[test]
fn standard_input_is_not_replaced_by_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.wkt");
    std::fs::write(&path, "POLYGON ((0 0, 4 0, 0 3))").unwrap();
    let mut command = start("offset - -d 1 -o x.wkt");
    let done = command
        .current_dir(folder.path())
        .stdin(std::fs::File::open(&path).unwrap())
        .output()
        .unwrap();
    assert!(
        String::from_utf8(done.stderr)
            .unwrap()
            .contains("x.wkt is the input")
    );
    assert_eq!(
        std::fs::read_to_string(&path).unwrap(),
        "POLYGON ((0 0, 4 0, 0 3))"
    );
    let piped = finish(
        start("offset - -d 0 -o x.wkt").current_dir(folder.path()),
        "POLYGON ((0 0, 1 0, 0 1))",
    );
    assert_eq!(piped.status, 0);
}
