use std::fs;
use std::path::Path;

use shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use shapefile::{Point, Polygon, PolygonRing, Writer};
use skelbook::DVec2;
use skelbook::formats::{Crs, Input, ShapeFile, ShapeOptions, read_shapes};

use super::areas;

const DEGREES: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

/// Two plots, the first in two parts with its hole listed last.
pub fn write_plots(path: &Path) {
    let square = |low: f64, high: f64| {
        [(low, low), (high, low), (high, high), (low, high)]
            .map(|(x, y)| Point::new(x, y))
            .to_vec()
    };
    let first = vec![
        PolygonRing::Outer(square(0.0, 4.0)),
        PolygonRing::Outer(square(5.0, 7.0)),
        PolygonRing::Inner(square(1.0, 2.0)),
    ];
    let table = TableWriterBuilder::new()
        .add_character_field("name".try_into().unwrap(), 20)
        .add_numeric_field("storeys".try_into().unwrap(), 4, 0);
    let mut writer = Writer::from_path(path, table).unwrap();
    for (rings, name) in [
        (first, "Töölö"),
        (vec![PolygonRing::Outer(square(8.0, 9.0))], "Kallio"),
    ] {
        let mut record = Record::default();
        record.insert("name".into(), FieldValue::Character(Some(name.into())));
        record.insert("storeys".into(), FieldValue::Numeric(Some(3.0)));
        writer
            .write_shape_and_record(&Polygon::with_rings(rings), &record)
            .unwrap();
    }
}

fn open(path: &Path) -> ShapeFile {
    read_shapes(&Input::open(path).unwrap(), &ShapeOptions::default()).unwrap()
}

#[test]
fn holes_find_their_outline_and_properties_their_shape() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plots.shp");
    write_plots(&path);
    let file = open(&path);
    let first = file.records[0].as_ref().unwrap();
    assert_eq!(
        first
            .shape
            .polygons
            .iter()
            .map(|part| part.area())
            .collect::<Vec<_>>(),
        [15.0, 4.0]
    );
    assert_eq!(
        first.properties.as_json(),
        r#"{"name":"Töölö","storeys":3}"#
    );

    for companion in ["dbf", "shx"] {
        fs::remove_file(path.with_extension(companion)).unwrap();
    }
    assert_eq!(areas(&open(&path)), [Some(19.0), Some(1.0)]);
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, &bytes[..bytes.len() - 20]).unwrap();
    assert_eq!(areas(&open(&path)), [Some(19.0), None]);
}

#[test]
fn the_prj_gives_units_and_a_place_on_the_globe() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plots.shp");
    write_plots(&path);
    fs::write(path.with_extension("PRJ"), DEGREES).unwrap();
    assert!(matches!(open(&path).crs, Crs::LonLat));

    let feet = format!(
        r#"PROJCS["Local",{DEGREES},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",1000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",117.0],PARAMETER["Scale_Factor",1.0],PARAMETER["Latitude_Of_Origin",30.0],UNIT["Foot",0.3048]]"#
    );
    fs::write(path.with_extension("PRJ"), feet).unwrap();
    let file = open(&path);
    assert!((file.merged().area() - 20.0 * 0.3048 * 0.3048).abs() < 1e-12);
    let origin = file
        .crs
        .projection([])
        .to_lon_lat(DVec2::new(304.8, 0.0))
        .unwrap();
    assert!(origin.distance(DVec2::new(117.0, 30.0)) < 1e-8, "{origin}");
}

#[test]
fn a_prj_with_no_usable_unit_is_passed_over_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plots.shp");
    write_plots(&path);
    for unit in [r#",UNIT["Foot",3e307]"#, r#",UNIT["Foot",x]"#, ""] {
        fs::write(
            path.with_extension("prj"),
            format!(r#"PROJCS["a",{DEGREES}{unit}]"#),
        )
        .unwrap();
        let file = open(&path);
        assert_eq!(file.merged().area(), 20.0);
        assert!(file.warnings[0].contains("taken as they are"), "{unit}");
    }
}
