//! The forms that servers and converters give, and those that are not read.

use serde_json::json;

use super::{areas, assert_refused, map_bytes, map_file, on_map, read, shape};

#[test]
fn buildings_and_plots_come_in_every_form() {
    for (name, area) in [
        ("building-part.osm", 10_000.0),
        ("overpass-courtyard.osm", 8400.0),
        ("esri.json", 10_000.0),
        ("zipped.zip", 10_000.0),
    ] {
        assert!(
            (map_file(name).merged().area() - area).abs() < 5.0,
            "{name}"
        );
    }
    for name in ["esri.json", "zipped.zip"] {
        let record = map_file(name).records.remove(0).unwrap();
        assert_eq!(record.properties.get("name").unwrap(), "plot");
    }
}

#[test]
fn streets_come_as_overpass_json_and_as_polygons() {
    for (name, count) in [("overpass.json", 1), ("roundabout-as-polygon.geojson", 2)] {
        let blocks = shape("a.wkt", on_map(&format!("blocks {name}")).0);
        assert!(
            blocks.polygons.len() == count && (blocks.area() - 1e4).abs() < 5.0,
            "{name}"
        );
    }
}

#[test]
fn a_relation_in_overpass_json_carries_its_ways() {
    let way = |id: i32, corners: &[(f64, f64)]| {
        let points = corners
            .iter()
            .map(|(lon, lat)| json!({ "lon": lon, "lat": lat }));
        json!({ "type": "way", "ref": id, "geometry": Vec::from_iter(points) })
    };
    let members = [
        way(1, &[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0)]),
        json!({ "type": "node", "ref": 9, "lon": 1, "lat": 1 }),
        way(2, &[(0.0, 0.0), (0.0, 4.0), (4.0, 4.0)]),
        way(3, &[(1.0, 1.0), (3.0, 1.0), (3.0, 2.0), (1.0, 1.0)]),
    ];
    let tags = json!({ "type": "multipolygon", "building": "yes" });
    let relation = json!({ "type": "relation", "id": 1, "members": members, "tags": tags });
    let file = read("a", json!({ "elements": [relation] }).to_string()).unwrap();
    assert_eq!(areas(&file), [Some(15.0)]);
}

#[test]
fn a_server_that_stopped_early_is_quoted() {
    assert!(
        on_map("blocks overpass-timed-out.osm")
            .1
            .contains("Query timed out")
    );
    assert_refused(
        "a",
        r#"{"elements":[],"remark":"out of memory"}"#,
        "out of memory",
    );
    let esri = String::from_utf8(map_bytes("esri.json")).unwrap();
    let file = read(
        "a",
        esri.replacen('{', r#"{"exceededTransferLimit":true,"#, 1),
    )
    .unwrap();
    assert!(file.warnings[0].contains("features are missing"));
}

#[test]
fn a_part_within_a_building_is_left_out() {
    let map = String::from_utf8(map_bytes("building-part.osm")).unwrap();
    let whole = r#"<way id="2"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="building" v="yes"/></way></osm>"#;
    let file = read("a", map.replace("</osm>", whole)).unwrap();
    let ids = file
        .records
        .iter()
        .flatten()
        .map(|record| record.id().unwrap());
    assert_eq!(Vec::from_iter(ids), ["way/2"]);
}

#[test]
fn only_the_latest_version_of_an_object_counts() {
    let history = String::from_utf8(map_bytes("history.osh")).unwrap();
    assert_refused("history.osh", &*history, "found none");
    let rebuilt = r#"<way id="1" version="3"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="building" v="yes"/></way></osm>"#;
    assert_eq!(
        shape("a", history.replace("</osm>", rebuilt)).vertex_count(),
        3
    );
}

#[test]
fn esri_rings_find_their_outline_and_a_measure_is_no_height() {
    let text = r#"{"hasM":true,"spatialReference":{"wkid":102100,"latestWkid":3857},"rings":[
        [[0,0,7],[0,4,7],[4,4,7],[4,0,7]],[[5,0,7],[5,1,7],[6,1,7],[6,0,7]],[[1,1,7],[2,1,7],[2,2,7],[1,2,7]]]}"#;
    let shape = read("a", text).unwrap().records.remove(0).unwrap().shape;
    assert_eq!(
        Vec::from_iter(shape.polygons.iter().map(|part| part.area())),
        [15.0, 1.0]
    );
    assert!(shape.vertices().all(|vertex| vertex.height == 0.0));
}

#[test]
fn an_archive_is_checked_before_it_is_trusted() {
    let sound = map_bytes("zipped.zip");
    assert_refused("a.zip", &sound[..sound.len() - 30], "truncated or damaged");
    let entries = (0..sound.len()).filter(|&at| sound[at..].starts_with(b"PK\x01\x02"));
    for (field, cause) in [
        (16, "truncated or damaged"),
        (27, "limit of 1024 MiB"),
        (10, "unzip it first"),
    ] {
        let mut bytes = sound.clone();
        entries.clone().for_each(|at| bytes[at + field] ^= 0x7f);
        assert_refused("a.zip", bytes, cause);
    }
    let mut twice = sound.clone();
    let name = sound
        .windows(4)
        .rposition(|window| window == b".shx")
        .unwrap();
    twice[name + 3] = b'p';
    assert_refused("a.zip", twice, "holds 2 shapefiles");
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    let cases: [(&[u8], &str); 6] = [
        (b"SQLite format 3\0", "GeoPackage"),
        (
            &map_bytes("plot.kml"),
            "KML, which is not read; convert it with `ogrmerge.py -single -f GeoJSON -o out.geojson 'my plot'`",
        ),
        (b"999\r\nmade by hand\r\n  0\r\nSECTION\r\n", "DXF"),
        (b"fgb\x03fgb\x01", "FlatGeobuf"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"BZh61AY&SY", "`bzip2 -dk 'my plot'`"),
    ];
    for (bytes, saying) in cases {
        assert_refused("my plot", bytes, saying);
    }
}
