//! `roof` and `centreline`, run as a user runs them.

use std::collections::HashSet;
use std::fs;

use serde_json::{Value, json};
use skelbook::DVec3;
use skelbook::formats::read_prefab;

use crate::polygon_commands::{finish, output, run, start};

const OBLONG: &str = "POLYGON ((0 0, 10 0, 10 4, 0 4))";
const ON_MAP: &str =
    "POLYGON ((332705.2 6655205.3, 332715.2 6655205.3, 332715.2 6655209.3, 332705.2 6655209.3))";

type Triangles = Vec<[DVec3; 3]>;

fn obj_triangles(obj: &str) -> Triangles {
    let rows = |tag: &'static str| {
        let numbers = |row: &str| row.split(' ').map(|word| word.parse().unwrap()).collect();
        let rows = obj.lines().filter_map(move |line| line.strip_prefix(tag));
        rows.map(numbers).collect::<Vec<Vec<f64>>>()
    };
    let vertices = rows("v ");
    let corner = |number: f64| DVec3::from_slice(&vertices[number as usize - 1]);
    let triangle = |face: &Vec<f64>| [face[0], face[1], face[2]].map(corner);
    rows("f ").iter().map(triangle).collect()
}

fn stl_triangles(stl: &[u8]) -> Triangles {
    let triangle = |record: &[u8]| {
        let words = record.as_chunks().0.iter();
        let numbers: Vec<f64> = words.map(|&word| f32::from_le_bytes(word).into()).collect();
        [3, 6, 9].map(|first| DVec3::from_slice(&numbers[first..]))
    };
    stl[84..].chunks(50).map(triangle).collect()
}

/// The volume of a mesh that must be closed once its vertices are joined in single precision.
#[track_caller]
fn volume(triangles: &Triangles) -> f64 {
    let mut sides = HashSet::new();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|at| (at.as_vec3() + 0.0).to_array().map(f32::to_bits));
        assert!(
            [[a, b], [b, c], [c, a]]
                .into_iter()
                .all(|side| sides.insert(side))
        );
    }
    assert!(sides.iter().all(|&[a, b]| sides.contains(&[b, a])));
    triangles
        .iter()
        .map(|&[a, b, c]| a.dot(b.cross(c)) / 6.0)
        .sum()
}

/// The volume and the height of what `roof` makes, to three decimals.
#[track_caller]
fn measured(flags: &str, input: &str) -> [f64; 2] {
    let triangles = obj_triangles(&output(format!("roof - {flags}").trim(), input));
    let top = triangles
        .iter()
        .flatten()
        .map(|at| at.z)
        .fold(0.0, f64::max);
    [volume(&triangles), top].map(|number| (number * 1e3).round() / 1e3)
}

fn written(flags: &str, input: &str, name: &str) -> (tempfile::TempDir, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = start(&format!("roof - {flags} -o {name}"));
    let done = finish(command.current_dir(folder.path()), input);
    assert_eq!(done.status, 0, "{}", done.said);
    let bytes = fs::read(folder.path().join(name)).unwrap();
    (folder, bytes)
}

fn building(tags: Value) -> String {
    let outline = json!({ "type": "Polygon", "coordinates": [[[0, 0], [10, 0], [10, 4], [0, 4]]] });
    json!({ "type": "Feature", "id": 7, "properties": tags, "geometry": outline }).to_string()
}

#[test]
fn the_options_give_the_solids_of_arithmetic() {
    assert_eq!(measured("", OBLONG), [34.667, 2.0]);
    assert_eq!(
        measured("--pitch 45,90,45,90 --walls 3", OBLONG),
        [160.0, 5.0]
    );
    assert_eq!(
        measured("--shape gabled --walls 3 --max-height 1", OBLONG),
        [150.0, 4.0]
    );
    assert_eq!(
        measured("--shape gabled --walls 3 --overhang 1", OBLONG),
        [228.0, 6.0]
    );
    assert_eq!(measured("--pitch 90,90,45,90", OBLONG), [80.0, 4.0]);
    assert_eq!(measured("--pitch 30,90,60,90", OBLONG), [34.641, 1.732]);
    assert_eq!(
        measured("--shape gabled --profile 1:60", OBLONG),
        [47.321, 2.732]
    );
    assert_eq!(measured("--shape flat --walls 2", OBLONG), [80.0, 2.0]);
    assert_eq!(measured("--rounded 0.5 --walls 1", OBLONG)[1], 1.5);
}

#[test]
fn a_pyramid_rises_to_one_apex() {
    let tagged = building(json!({ "roof:shape": "pyramidal", "building:levels": "1" }));
    assert_eq!(measured("--coordinates planar", &tagged), [146.667, 5.0]);
    assert_eq!(
        measured("--shape pyramidal --overhang 1", OBLONG),
        [72.0, 3.0]
    );
    // The apex of an L stands over the square from which both arms can be seen.
    let ell = "POLYGON ((0 0, 20 0, 20 4, 4 4, 4 20, 0 20))";
    assert_eq!(measured("--shape cone", ell), [96.0, 2.0]);
    let you = "POLYGON ((0 0, 9 0, 9 9, 6 9, 6 3, 3 3, 3 9, 0 9))";
    let (roof, said) = run("roof - --shape pyramidal", you);
    assert!(said.contains("has no apex"), "{said}");
    assert_eq!(roof, output("roof -", you));
}

#[test]
fn rounding_a_house_does_not_change_its_gables() {
    let houses = include_str!("../fixtures/rounded/gable.wkt").lines();
    let volumes: Vec<f64> = houses
        .map(|house| measured("--shape gabled", house)[0])
        .collect();
    assert!((volumes[1] / volumes[0] - 1.0).abs() < 0.01, "{volumes:?}");
}

#[test]
fn a_centreline_is_the_same_in_another_unit() {
    for shapes in [
        include_str!("../fixtures/rounded/centre-scale.wkt"),
        include_str!("../fixtures/rounded/centre-twig.wkt"),
    ] {
        let widths = |shape: &str, scale: f64| {
            let table = output("centreline - --format csv", shape);
            let width = |row: &str| row.split(',').nth(5).unwrap().parse::<f64>().unwrap();
            let widths = table.lines().skip(1).map(width);
            let mut widths: Vec<i64> = widths
                .map(|width| (width * scale * 1e6).round() as i64)
                .collect();
            widths.sort_unstable();
            widths
        };
        let (large, small) = shapes.split_once('\n').unwrap();
        assert_eq!(widths(large, 1.0), widths(small, 10.0));
    }
}

#[test]
fn a_sliver_with_no_centreline_gets_a_warning() {
    let (lines, said) = run("centreline -", "POLYGON ((0 0, 100 0, 100 1e-9, 0 1e-9))");
    assert_eq!(lines, "MULTILINESTRING EMPTY\n");
    assert!(said.contains("no centreline"), "{said}");
    assert_eq!(run("centreline -", OBLONG).1, "");
}

#[test]
fn tags_give_what_the_options_leave_open() {
    let tagged =
        |flags: &str, tags| measured(&format!("--coordinates planar{flags}"), &building(tags));
    let gabled = json!({ "height": "10 m", "roof:shape": "gabled", "roof:angle": 45 });
    assert_eq!(tagged("", gabled.clone()), [360.0, 10.0]);
    assert_eq!(tagged(" --walls 1", gabled.clone()), [80.0, 3.0]);
    assert_eq!(tagged(" --shape flat", gabled), [400.0, 10.0]);
    let storeys = json!({ "height": 7, "building:levels": "2", "roof:shape": "gabled" });
    assert_eq!(tagged(" --default-walls 50", storeys), [260.0, 7.0]);
    assert_eq!(tagged(" --default-walls 5", json!({}))[1], 7.0);
    assert_eq!(tagged("", json!({ "building:levels": 2 }))[1], 8.0);
    assert_eq!(
        tagged("", json!({ "height": "10'", "roof:shape": "dome" }))[1],
        3.048
    );
    assert_eq!(
        tagged("", json!({ "roof:height": "0,5", "roof:shape": "mansard" }))[1],
        0.5
    );
    assert_eq!(tagged("", json!({ "height": 1, "roof:angle": 45 }))[1], 1.0);
    assert_eq!(
        tagged("", json!({ "other_tags": "\"roof:shape\"=>\"flat\"" })),
        [120.0, 3.0]
    );

    let odd = building(json!({ "height": "tall", "roof:shape": "onion" }));
    let said = run("roof - --coordinates planar", &odd).1;
    assert!(said.contains("tall") && said.contains("onion"), "{said}");
}

#[test]
fn map_coordinates_are_written_from_a_stated_origin() {
    let (obj, said) = run("roof -", ON_MAP);
    assert!(obj.starts_with("# skelbook solid, format 1, Z up, origin 332710 6655207\n"));
    assert!(said.contains("origin 332710 6655207"), "{said}");
    let (_, stl) = written("--shape gabled", ON_MAP, "a.stl");
    assert!(String::from_utf8_lossy(&stl[..80]).contains("origin 332710 6655207"));
    assert!((volume(&stl_triangles(&stl)) - 40.0).abs() < 1e-4);
    assert!(output("roof - --origin 0,0", ON_MAP).contains("\nv 332705.2 6655205.3 0\n"));
}

#[test]
fn solids_that_touch_stay_apart_in_single_precision() {
    let touching =
        "POLYGON ((0 0, 10 0, 10 4, 0 4), (5 0, 6 2, 4 2))\nPOLYGON ((10 0, 12 0, 12 4, 10 4))";
    let (_, stl) = written("--shape flat --walls 1 --up y", touching, "a.stl");
    assert!((volume(&stl_triangles(&stl)) - 46.0).abs() < 1e-4);
}

#[test]
fn a_glb_opens_again_and_carries_the_properties() {
    let house = building(json!({ "name": "Mill", "height": 9 }));
    let (folder, glb) = written("--coordinates planar", &house, "a.glb");
    let prefab = read_prefab(folder.path().join("a.glb")).unwrap();
    assert_eq!(prefab.size().to_array(), [10.0, 4.0, 9.0]);
    let node = r#"{"name":"Mill","mesh":0,"extras":{"name":"Mill","height":9,"id":"7"}}"#;
    assert!(String::from_utf8_lossy(&glb).contains(node));
}

#[test]
fn mistakes_are_named() {
    for (arguments, status, cause) in [
        ("roof - --pitch 90", 2, "never closes"),
        ("roof - --pitch 95", 2, "0 to 89.9"),
        ("roof - --pitch 30,0,30,30", 2, "pitch 0"),
        ("roof - --pitch 30,40", 1, "4 edges"),
        ("roof - --pitch 90,90,90,90", 1, "stays open"),
        ("roof - --pitch 0", 1, "flat roof"),
        ("roof - --walls -1", 2, "0 or more"),
        ("roof - --walls 1e60", 1, "cannot hold"),
        ("roof - --profile 2:30,1:20", 2, "must rise"),
        ("roof - -o a.svg", 2, ".glb"),
        ("centreline - --prune -1", 2, "0 or more"),
        ("centreline - --format obj", 2, "no mesh"),
        ("centreline - --mitre-limit 2", 2, "leave out"),
    ] {
        let done = finish(&mut start(arguments), OBLONG);
        assert_eq!(done.status, status, "{arguments}: {}", done.said);
        assert!(done.said.contains(cause), "{arguments}: {}", done.said);
    }
}

#[test]
fn there_is_a_centreline_for_each_shape_in_order() {
    let shapes = format!("{OBLONG}\nPOLYGON ((0 0, 1 1, 2 2))");
    let lines = output("centerline -", &shapes);
    assert_eq!(
        lines,
        "MULTILINESTRING ((2 2, 8 2))\nMULTILINESTRING EMPTY\n"
    );
    let main = output("centreline - --main --extend", &shapes);
    assert_eq!(main, "LINESTRING (0 2, 2 2, 8 2, 10 2)\nLINESTRING EMPTY\n");
    let rows = output("centreline - --format csv", OBLONG);
    assert_eq!(
        rows,
        "shape,line,x,y,z,width,skelbook_format\n1,0,2,2,0,4,1\n1,0,8,2,0,4,1\n"
    );
    assert!(output("centreline - --format svg", OBLONG).contains("centreline of shape 1"));
}

#[test]
fn a_river_across_the_antimeridian_has_a_width_in_metres_for_each_point() {
    let banks = [
        [179.99, 0.0],
        [-179.99, 0.0],
        [-179.99, 0.001],
        [179.99, 0.001],
    ];
    let outline = json!({ "type": "Polygon", "coordinates": [banks] });
    let river =
        json!({ "type": "Feature", "id": 7, "properties": { "name": "a" }, "geometry": outline });
    let written = output("centreline - --format geojson", &river.to_string());
    let feature = &serde_json::from_str::<Value>(&written).unwrap()["features"][0];
    assert_eq!(
        [&feature["id"], &feature["properties"]["name"]],
        [&json!(7), &json!("a")]
    );
    let widths: Vec<Vec<f64>> =
        serde_json::from_value(feature["properties"]["widths"].clone()).unwrap();
    let lines: Vec<Vec<Value>> =
        serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
    assert_eq!(lines.len(), 2);
    assert!(lines.iter().map(Vec::len).eq(widths.iter().map(Vec::len)));
    assert!(
        widths
            .iter()
            .flatten()
            .all(|width| (width - 110.574).abs() < 0.01)
    );
}
