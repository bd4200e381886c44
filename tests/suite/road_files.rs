//! Reading and writing road networks.

use std::io::Read;

use skelbook::formats::{
    FormatError, Input, RoadFile, RoadOptions, read_roads, read_widths, roads_csv, roads_geojson,
    roads_wkt,
};
use skelbook::roads::{ClassSet, Level, NetworkGenerator, Pattern, RoadClass};

use crate::formats::wrappers::{pbf, pbf_square};
use crate::roads::{blocks, network};

/// A block a thousandth of a degree square on the equator, among things that are not its roads.
pub const OSM: &str = r#"<?xml version="1.0"?>
<osm version="0.6">
 <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="99"/>
  <tag k="highway" v="primary"/><tag k="name" v="Fish &amp; Chip Lane"/><tag k="oneway" v="-1"/><tag k="maxspeed" v="30 mph"/></way>
 <way id="2"><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="highway" v="residential"/><tag k="tunnel" v="building_passage"/></way>
 <way id="3"><nd ref="1"/><nd ref="3"/><tag k="highway" v="trunk"/><tag k="bridge" v="viaduct"/></way>
 <way id="4"><nd ref="2"/><nd ref="4"/><tag k="highway" v="footway"/></way>
 <way id="5"><nd ref="2"/><nd ref="4"/><tag k="highway" v="residential"/><tag k="area" v="yes"/></way>
 <way id="6" action="delete"><nd ref="2"/><nd ref="4"/><tag k="highway" v="primary"/></way>
 <node id="1" lat="0" lon="10"/><node id="2" lat="0" lon="10.001"/>
 <node id="4" lat="0.001" lon="10"><tag k="highway" v="crossing"/></node><node id="3" lat="0.001" lon="10.001"/>
</osm>"#;

fn read_with(bytes: impl Into<Vec<u8>>, options: RoadOptions) -> Result<RoadFile, FormatError> {
    read_roads(&Input::from_bytes("roads", bytes)?, &options, &|_| {})
}

fn read(bytes: impl Into<Vec<u8>>) -> RoadFile {
    read_with(bytes, RoadOptions::default()).unwrap()
}

#[test]
fn osm_xml_keeps_attributes_and_counts_its_faults() {
    let file = read(OSM);
    let [lane, passage, bridge] = &file.network.roads[..] else {
        panic!("{file:?}")
    };
    assert_eq!(
        (lane.name.as_deref(), lane.class, lane.one_way),
        (Some("Fish & Chip Lane"), RoadClass::Primary, true)
    );
    assert!(lane.points[0].y > 0.0, "oneway=-1 turns the road round");
    assert_eq!(
        (
            lane.speed_limit.map(f64::round),
            passage.level,
            bridge.level
        ),
        (Some(48.0), Level::Ground, Level::Bridge)
    );
    assert_eq!(
        file.warnings,
        [
            "cut 1 way where the file lacks a node",
            "found 1 id out of order, which does no harm"
        ]
    );
    // A degree is 111,319 m along the equator and 110,574 m across it.
    assert!((blocks(&file.network)[0].area - 111.319 * 110.574).abs() < 1.0);

    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(OSM.as_bytes(), Default::default())
        .read_to_end(&mut packed)
        .unwrap();
    assert_eq!(read(packed).network, file.network);
}

#[test]
fn pbf_gives_the_same_block_as_xml_and_no_cut_of_it_passes() {
    let bytes = pbf(&pbf_square("Lane", 1));
    let area = |file: RoadFile| blocks(&file.network)[0].area;
    assert!((area(read(bytes.clone())) - area(read(OSM))).abs() < 1e-6);
    for length in 0..bytes.len() {
        assert!(
            read_with(&bytes[..length], RoadOptions::default()).is_err(),
            "{length}"
        );
    }
}

#[test]
fn classes_and_a_box_choose_roads() {
    let only = |classes: &str| {
        read_with(
            OSM,
            RoadOptions::default().with_classes(classes.parse().unwrap()),
        )
    };
    assert_eq!(only("all").unwrap().network.roads.len(), 4);
    assert_eq!(only("-trunk").unwrap().network.roads.len(), 2);
    assert!(
        only("steps")
            .unwrap_err()
            .to_string()
            .contains("only 5 roads outside the chosen classes (steps)")
    );
    assert!(
        "primery"
            .parse::<ClassSet>()
            .unwrap_err()
            .to_string()
            .contains("`primery`")
    );

    let cropped = |text| read_with(OSM, RoadOptions::default().with_crop(text)?);
    let south_west = cropped("9,-1,10.0005,0.0005").unwrap();
    assert_eq!(
        south_west
            .network
            .bounds()
            .unwrap()
            .size()
            .round()
            .to_array(),
        [56.0, 55.0]
    );
    assert!(
        cropped("0,0,1,1")
            .unwrap_err()
            .to_string()
            .contains("span 10,0,10.001,0.001")
    );
    assert!(cropped("1,2,3").is_err());
}

#[test]
fn every_text_format_gives_the_same_roads() {
    let mut expected = network("200 0, 204.5 0; 204.5 0, 200 3");
    expected
        .roads
        .iter_mut()
        .for_each(|road| road.class = RoadClass::Road);
    for text in [
        "road,x,y\na,200,0\na,204.5,0\nb,204.5,0\nb,200,3",
        "Streets\r\nY;X;Road\r\n0;200;1\r\n0;204,5;1\r\n\r\n0;204,5;2\r\n3;200;2\r\n",
        "1,200,0\n1,204.5,0\n2,204.5,0\n2,200,3",
        "XCoord,YCoord,START_NODE,END_NODE,EDGE,LENGTH\n200,0,1,2,1,9\n204.5,0,2,1,1,9\n204.5,0,2,3,2,9\n200,3,3,2,2,9",
        "1,200,0,road\n1,204.5,0,road\n2,204.5,0,road\n2,200,3,road",
        "linestring(200 0,204.5 0)\nMULTILINESTRING ((204.5 0, 200 3))",
        "id,wkt\n1,\"LINESTRING (200 0, 204.5 0)\"\n2,\"LINESTRING (204.5 0, 200 3)\"",
        r#"{"type":"MultiLineString","coordinates":[[[200,0],[204.5,0]],[[204.5,0],[200,3]]]}"#,
    ] {
        assert_eq!(read(text).network, expected, "{text}");
    }
}

#[test]
fn strays_are_counted_and_a_bad_feature_spares_the_rest() {
    let file = read(
        "LINESTRING (0 0, 9 0)\nPOINT (1 1)\nPOINT (2 2)\nPOLYGON ((0 0, 1 0, 0 1, 0 0))\nLINESTRING (0 0, nan 1)",
    );
    assert_eq!(file.warnings, ["skipped 1 polygon", "skipped 2 points"]);
    assert_eq!((file.network.roads.len(), file.errors.len()), (1, 1));
}

#[test]
fn a_class_may_change_along_a_road() {
    let roads = read("road,x,y,class\n1,0,0,primary\n1,5,0,Living Street\n1,9,0,")
        .network
        .roads;
    let found: Vec<_> = roads
        .iter()
        .map(|road| (road.class, road.length()))
        .collect();
    assert_eq!(
        found,
        [(RoadClass::Primary, 5.0), (RoadClass::LivingStreet, 4.0)]
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        ("road,x,y\n1,0,0\n1,NaN,0", "roads, line 3: column `x`"),
        ("road,x,y\n1,0,0\n1,5", "roads, line 3: column `y`"),
        ("x,y\n0,0\n1,0\n0,1", "no column `road`"),
        ("POLYGON ((0 0, 1 0, 0 1, 0 0))", "found only 1 polygon"),
        ("road,x,y\n", "expected roads, found none"),
        (
            "road,lon,lat\n1,0,0\n1,500,0",
            "expected longitude and latitude",
        ),
        (&OSM.replace("</osm>", ""), "ends before `</osm>`"),
        (
            &OSM.replace("lat=\"0\"", "lat=\"north\""),
            "line 10: expected a number for `lat`, found `north`",
        ),
    ] {
        let message = read_with(text, RoadOptions::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn saved_roads_open_again() {
    let mut roads = NetworkGenerator::new(Pattern::Radial, 60)
        .with_hills(9.0)
        .generate(1);
    let first = &mut roads.roads[0];
    (first.name, first.one_way, first.level, first.speed_limit) = (
        Some("=\"A\", Street".into()),
        true,
        Level::Tunnel,
        Some(30.5),
    );
    assert!(roads_csv(&roads).contains(",\"'="), "a name is no formula");
    assert_eq!(read(roads_csv(&roads)).network, roads);
    assert_eq!(
        read(roads_geojson(&roads, &Default::default())).network,
        roads
    );
    assert_eq!(
        read(roads_wkt(&roads)).network.roads[1].points,
        roads.roads[1].points
    );

    let file = read(OSM);
    let again = read(roads_geojson(&file.network, &file.projection));
    let place = again
        .projection
        .to_lon_lat(again.network.roads[0].points[0].truncate())
        .unwrap();
    assert!(place.abs_diff_eq((10.001, 0.001).into(), 1e-9));
}

#[test]
fn a_table_changes_widths() {
    let read = |text: &str| read_widths(&Input::from_bytes("widths", text)?);
    assert_eq!(
        read("Class;Width;Pavement\nprimary;14,5;3\nservice;5;\n").unwrap(),
        "primary=14.5+3, service=5".parse().unwrap()
    );
    assert!(
        read("class,width\nprimary,-1")
            .unwrap_err()
            .to_string()
            .starts_with("widths, line 2: expected a width")
    );
}

#[test]
fn a_misspelt_class_is_named_with_the_nearest() {
    let table =
        "road,x,y,class\n1,0,0,primary\n1,9,0,\n2,9,0,residental\n2,9,9,\n3,9,9,platform\n3,0,9,";
    assert_eq!(
        read(table).warnings,
        [
            "the class `residental` (line 4) is unknown, and counts as `other`; did you mean `residential`?",
            "the class `platform` (line 6) is unknown, and counts as `other`",
            "left out 2 roads outside the chosen classes; choose `all` to keep them",
        ]
    );
    for (text, saying) in [
        ("class,width\nprimery,9", "did you mean `primary`?"),
        ("class,width\n", "found none"),
    ] {
        let error = read_widths(&Input::from_bytes("widths", text).unwrap()).unwrap_err();
        assert!(error.to_string().ends_with(saying), "{error}");
    }
}

#[test]
fn a_name_padded_with_nul_is_saved_as_text() {
    let network = read(pbf(&pbf_square("Lane\0\0", 1))).network;
    assert_eq!(
        read(roads_csv(&network)).network.roads[0].name.as_deref(),
        Some("Lane")
    );
}
