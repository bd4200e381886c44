use std::fs;

use shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use shapefile::{PointZ, PolylineZ, Writer};
use skelbook::formats::{FormatError, Input, RoadOptions, read_roads, read_widths, roads_csv};
use skelbook::geometry::MAX_COORDINATE;
use skelbook::roads::{ClassSet, GraphOptions, RoadClass, StreetGraph};

use super::super::wrappers::{pbf, pbf_square};
use super::{Damage, campaign, damage, rewrite, wrapped};
use crate::road_files::OSM;

const GEOJSON: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"highway":["primary"],"name":"=A;\n-b","oneway":-1,"maxspeed":"30 mph"},"geometry":{"type":"LineString","coordinates":[[0,0],[0.1,0,5],[0.1,0.1]]}},
{"type":"Feature","properties":{"tags":{"highway":"trunk","tunnel":false}},"geometry":{"type":"MultiLineString","coordinates":[[[0.1,0.1],[0,0.1]],[[0,0.1],[0,0]]]}}]}"#;

/// Whether all of the file was read. What was must be saved faithfully, and give blocks unless
/// it lies too far out.
fn is_accepted(input: Result<Input, FormatError>) -> bool {
    let options = RoadOptions::default().with_classes(ClassSet::ALL);
    let read = |input| {
        read_roads(&input, &options, &|share| {
            assert!((0.0..=1.0).contains(&share))
        })
    };
    let Ok(file) = input.and_then(read) else {
        return false;
    };
    let roads = &file.network.roads;
    assert!(
        roads
            .iter()
            .all(|road| road.points.len() > 1 && road.points.iter().all(|at| at.is_finite()))
    );
    match StreetGraph::new(&file.network, &GraphOptions::default()) {
        Ok(graph) => assert!(graph.blocks().iter().all(|block| block.area >= 0.0)),
        Err(error) => {
            let mut points = roads.iter().flat_map(|road| &road.points);
            assert!(
                points.any(|at| at.abs().max_element() > MAX_COORDINATE),
                "{error}"
            );
        }
    }
    let saved = Input::from_bytes("saved.csv", roads_csv(&file.network))
        .and_then(read)
        .unwrap();
    let points = |road: &skelbook::roads::Road| road.points.clone();
    assert!(
        saved
            .network
            .roads
            .iter()
            .map(points)
            .eq(roads.iter().map(points))
    );
    file.errors.is_empty()
}

#[test]
fn text() {
    let samples: [(&str, &str, Damage); 9] = [
        ("osm roads", OSM, damage::text),
        (
            "road table",
            "road,x,y,z,class,name,oneway,maxspeed,skelbook_format\n1,0,0,1,primary,\"'=A, \"\"b\"\"\",yes,50,1\n1,9,0,2,trunk,,,,1\n2,9,0,,road,,-1,,1\n2,9,9,,,,,,1\n2,0,0,,,,,,1\n",
            damage::text,
        ),
        (
            "road spreadsheet",
            "Streets\r\nLat;Lon;Road\r\n0;20;1\r\n0;20,5;1\r\n\r\n0;20,5;2\r\n3;20;2\r\n0;20;2\r\n",
            damage::text,
        ),
        (
            "roads with no header",
            "1\t200\t0\troad\n1\t204.5\t0\troad\n2\t204.5\t0\tsteps\n2\t200\t3\tsteps",
            damage::text,
        ),
        (
            "roads parted by spaces",
            "road x y\n1 0 0\n1  1,200.5 0\n1 5 5\n1 0 0\n",
            damage::text,
        ),
        (
            "edge list",
            "XCoord,YCoord,START_NODE,END_NODE,EDGE\n200,0,1,2,1\n204.5,0,2,1,1\n204.5,0,2,3,2\n200,3,3,1,3",
            damage::text,
        ),
        (
            "wkt roads",
            "linestring z(200 0 1,204.5 0 2)\nMULTILINESTRING ((204.5 0, 200 3), (201 9, 201 -1))",
            damage::text,
        ),
        (
            "wkt column of roads",
            "fclass|wkt|bridge\nprimary|LINESTRING (200 0, 204.5 0)|T\ntrack_grade1|LINESTRING (204.5 0, 200 3, 200 0)|F",
            damage::text,
        ),
        ("geojson roads", GEOJSON, damage::json),
    ];
    for (name, sound, damage) in samples {
        campaign(name, sound.as_bytes(), damage, |bytes| {
            is_accepted(Input::from_bytes("a", bytes))
        });
    }
}

#[test]
fn pbf_roads() {
    let sound = pbf(&pbf_square("Lane", 1));
    let damage: Damage = |_, random| wrapped::pbf(&pbf_square("Lane", 1), random);
    campaign("pbf roads", &sound, damage, |bytes| {
        is_accepted(Input::from_bytes("a", bytes))
    });
}

#[test]
fn shapefiles() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roads.shp");
    let name = |name: &str| name.try_into().unwrap();
    let table = (TableWriterBuilder::new().add_character_field(name("type"), 9))
        .add_float_field(name("maxspeed"), 5, 1)
        .add_logical_field(name("bridge"))
        .add_date_field(name("opened"))
        .add_datetime_field(name("checked"))
        .add_integer_field(name("lanes"));
    let (mut writer, mut record) = (Writer::from_path(&path, table).unwrap(), Record::default());
    let day = shapefile::dbase::Date::new(2, 3, 2001).unwrap();
    let noon = shapefile::dbase::Time::new(12, 0, 0).unwrap();
    for (name, value) in [
        ("type", FieldValue::Character(Some("primary".into()))),
        ("maxspeed", FieldValue::Float(Some(50.0))),
        ("bridge", FieldValue::Logical(Some(false))),
        ("opened", FieldValue::Date(Some(day))),
        (
            "checked",
            FieldValue::DateTime(shapefile::dbase::DateTime::new(day, noon)),
        ),
        ("lanes", FieldValue::Integer(2)),
    ] {
        record.insert(name.into(), value);
    }
    let part = |y| {
        [(0.0, 0.0), (5.0, y), (9.0, 0.0)]
            .map(|(x, y)| PointZ::new(x, y, 1.0, 0.0))
            .into()
    };
    let line = PolylineZ::with_parts(vec![part(4.0), part(-4.0)]);
    writer.write_shape_and_record(&line, &record).unwrap();
    drop(writer);

    for extension in ["shp", "dbf"] {
        let part = path.with_extension(extension);
        let sound = fs::read(&part).unwrap();
        campaign(
            &format!("{extension} of roads"),
            &sound,
            damage::bytes,
            |bytes| {
                rewrite(&part, bytes);
                let file = read_roads(
                    &Input::open(&path).unwrap(),
                    &RoadOptions::default(),
                    &|_| {},
                );
                is_accepted(Input::open(&path))
                    && file.is_ok_and(|file| file.network.roads[0].class == RoadClass::Primary)
            },
        );
        fs::write(&part, sound).unwrap();
    }
}

#[test]
fn widths() {
    let sound = b"Widths\nClass;Width (m);Pavement\nprimary;14,5;3\nservice;5;\n";
    campaign("widths", sound, damage::text, |bytes| {
        let widths = Input::from_bytes("a", bytes).and_then(|input| read_widths(&input));
        let check = |widths: skelbook::roads::Widths| {
            assert!((0.0..=15e3).contains(&widths.of(RoadClass::Primary).setback()));
        };
        widths.map(check).is_ok()
    });
}
