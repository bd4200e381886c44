use skelbook::DVec2;
use skelbook::formats::{Coordinates, Crs, Input, ShapeOptions, read_shapes};

use super::{areas, assert_refused, read, shape, triangle};

const POLYGON: &str = r#"{"type":"Polygon","coordinates":[[[0,-1],[1200.5,0],[0.25,3],[0,-1]]]}"#;

fn cell(west: f64, south: f64, east: f64, north: f64) -> String {
    format!(
        r#"{{"type":"Polygon","coordinates":[[[{west},{south}],[{east},{south}],[{east},{north}],[{west},{north}]]]}}"#
    )
}

#[test]
fn every_wrapping_gives_the_same_shape() {
    let feature = format!(r#"{{"geometry":{POLYGON},"properties":null,"type":"Feature"}}"#);
    for text in [
        POLYGON.to_owned(),
        format!("\u{1e}{feature}\n"),
        format!("[{feature}]"),
        format!(r#"{{"type":"FeatureCollection","bbox":[0,0,1,1],"features":[{feature}]}}"#),
        format!(r#"{{"type":"GeometryCollection","geometries":[{POLYGON}]}}"#),
    ] {
        assert_eq!(shape("a.JSON", text), triangle());
    }
}

#[test]
fn degrees_become_metres_on_the_ellipsoid() {
    // A degree of WGS 84 at 60° is 55,800.0 m eastward and 111,412.3 m northward.
    let expected = 558.000 * 1114.123;
    for (west, east) in [(24.995, 25.005), (179.995, -179.995)] {
        let area = shape("a.geojson", cell(west, 59.995, east, 60.005)).area();
        assert!((area / expected - 1.0).abs() < 1e-6, "{area}");
    }
}

#[test]
fn metres_go_back_to_the_same_degrees() {
    for centre in [(0.0, 0.0), (-70.0, -33.0), (15.0, 78.0), (100.0, -89.0)].map(DVec2::from) {
        let projection = Crs::LonLat.projection([centre]);
        let point = centre + DVec2::new(3.0, 0.7);
        assert!(
            projection
                .to_source(projection.to_metres(point))
                .distance(point)
                < 1e-11
        );
    }
}

#[test]
fn a_stated_system_or_a_flag_overrides_the_range() {
    let small = cell(0.0, 0.0, 2.0, 3.0);
    let stated = small.replacen(
        '{',
        r#"{"crs":{"type":"name","properties":{"name":"EPSG:3067"}},"#,
        1,
    );
    assert_eq!(shape("a.geojson", stated).area(), 6.0);
    let open = |text: &str, coordinates| {
        let mut options = ShapeOptions::default();
        options.coordinates = coordinates;
        read_shapes(&Input::from_bytes("a", text).unwrap(), &options)
    };
    assert_eq!(
        open(&small, Coordinates::Planar).unwrap().merged().area(),
        6.0
    );
    let refusal = open(POLYGON, Coordinates::LonLat).unwrap_err().to_string();
    assert!(refusal.contains("expected longitude and latitude, found 1200.5 0"));
}

#[test]
fn a_bad_feature_is_named_and_leaves_the_others() {
    let bad = r#"{"type":"Polygon","coordinates":[[0,0],[1,1]]}"#;
    let file = read("a.geojson", format!("{POLYGON}\n{bad}\n{POLYGON}")).unwrap();
    assert_eq!(
        areas(&file),
        [Some(triangle().area()), None, Some(triangle().area())]
    );
    let message = file.errors().next().unwrap().to_string();
    assert!(
        message.starts_with("a.geojson, feature 2: in the coordinates of the Polygon"),
        "{message}"
    );
}

#[test]
fn what_is_bad_is_refused_with_its_cause() {
    let nested = r#"{"type":"GeometryCollection","geometries":["#.repeat(40) + &"]}".repeat(40);
    for (text, cause) in [
        (&POLYGON[..40], "truncated"),
        (&POLYGON.replace("0.25", "\nnan"), "line 2: not valid JSON"),
        (&POLYGON.replace("0.25", "null"), "expected a number for x"),
        (r#"{"type":"Topology"}"#, "found type `Topology`"),
        (
            r#"{"type":"FeatureCollection","features":[]}"#,
            "no geometry",
        ),
        (&nested, "deeper than the limit"),
    ] {
        assert_refused("bad.geojson", text, cause);
    }
}

#[test]
fn properties_keep_their_digits_order_and_text() {
    let properties = "{ \"z\": 12345678901234567890123, \"a b\": \"\\\\\\\" \\u00e9\",\n \"n\": null, \"l\": [1.10, 1e400] }";
    let text = format!(
        r#"{{"type":"Feature","id":"k 7","properties":{properties},"geometry":{POLYGON}}}"#
    );
    let record = read("a.json", text).unwrap().records.remove(0).unwrap();
    assert_eq!(
        record.properties.as_json(),
        r#"{"z":12345678901234567890123,"a b":"\\\" \u00e9","n":null,"l":[1.10,1e400]}"#
    );
    let get = |name| record.properties.get(name);
    assert_eq!((get("a b").unwrap(), get("n")), ("\\\" é".into(), None));
    assert_eq!(record.id().unwrap(), "k 7");
}

#[test]
fn a_bare_nan_spoils_only_a_shape_that_needs_it() {
    let good =
        format!(r#"{{"type":"Feature","properties":{{"NaN":-Infinity}},"geometry":{POLYGON}}}"#);
    let bad = r#"{"type":"Polygon","coordinates":[[[0,0],[1,NaN],[0,1]]]}"#;
    let file = read("a.json", format!("[{good},{bad}]")).unwrap();
    assert_eq!(
        file.records[0].as_ref().unwrap().properties.as_json(),
        r#"{"NaN":null}"#
    );
    let error = file.errors().next().unwrap().to_string();
    assert!(
        error.contains("feature 2") && error.ends_with("a number for y, found null or NaN"),
        "{error}"
    );
    assert!(file.warnings[0].contains("read as null"));
}

#[test]
fn plain_features_are_read_alike_beside_one_that_is_not() {
    let plain = r#"
        {"type":"Feature","id":"a","properties":{"k": [1]},"bbox":[0,0,1,1],
         "geometry":{"type":"Polygon","coordinates":[[[0,0,2],[400.1,0],[0,3,null,7]]]}},
        {"geometry":{"coordinates":[[[[0,0],[0.1234567890123456789,0],[0,300]]]],"type":"MultiPolygon"},
         "properties":null,"type":"Feature"},
        {"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[0,null],[1,0],[0,1]]]}}"#;
    let records = |last: &str| {
        let text = format!(r#"{{"type":"FeatureCollection","features":[{plain}{last}]}}"#);
        read("a.geojson", text).unwrap().records
    };
    let alone = records("");
    let outcomes = Vec::from_iter(alone.iter().map(Result::is_ok));
    assert_eq!(outcomes, [true, true, false]);
    assert_eq!(alone, records(r#",{"type":"Blob"}"#)[..3]);
}
