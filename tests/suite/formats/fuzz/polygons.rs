use std::fs;

use skelbook::formats::{FormatError, Input, ShapeFile, ShapeOptions, read_shapes, shape_csv};

use super::super::wrappers::{pbf, pbf_square};
use super::super::{export, map_bytes, read, shapefile, triangle};
use super::{Damage, campaign, damage, rewrite, wrapped};

const SVG: &str = r##"<!DOCTYPE svg [<!ENTITY e "2">]>
<svg xmlns="http://www.w3.org/2000/svg" width="9" viewBox="0 0 9 9">
<style>g .a { fill: url(#p); stroke: red; stroke-width: 2 }</style>
<defs><pattern id="p" width="1" height="1"><rect id="r" width="&e;" height="3" rx="1"/></pattern></defs>
<g id="g" transform="rotate(9) scale(2 3)"><path class="a" d="M0 0Q9 0 4 4A2 3 0 1 1 0 4ZM1 1H5V5c1 2 3 4 0 2Z"/></g>
<use href="#r" x="4"/>
<use href="#g" transform="matrix(1 0 0 1 5 5)"/>
<svg width="4" height="4" viewBox="0 0 2 2"><circle r="1" cx="50%"/></svg>
<polygon fill-rule="evenodd" points="0,0 4,4 4,0 0,4"/>
</svg>"##;

const BUILDINGS: &str = r#"<osm>
<node id="1" lon="10" lat="1"/><node id="2" lon="10.1" lat="1"/>
<node id="3" lon="10.1" lat="1.1"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3" lon="10.1" lat="1.1"/></way>
<way id="2"><nd ref="1"/><nd ref="3"/></way>
<way id="3"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="building" v="a &amp; b"/></way>
<relation id="1"><member type="way" ref="1"/>
<member type="way" ref="2"/>
<tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>
</osm>"#;

const GEOJSON: &str = r#"{"crs":null,"skelbook":{"version":1,"coordinates":"lonlat"},"features":[
{"type":"Feature","id":1,"properties":{"a":[1],"b\"":"é"},"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0,2],[0,89]]]}},
{"type":"GeometryCollection","geometries":[{"type":"MultiPolygon","coordinates":[[[[0,0],[4,0],[0,4]],[[1,1],[2,1],[1,2]]]]}]}]}"#;

/// Whether all of the file was read. What was must be usable.
fn is_accepted(file: Result<ShapeFile, FormatError>) -> bool {
    let Ok(file) = file else { return false };
    let shape = file.merged();
    assert!(
        (shape.vertices())
            .all(|v| v.position.is_finite() && v.height.is_finite() && v.weight >= 0.0)
    );
    for record in file.records.iter().flatten() {
        serde_json::from_str::<&serde_json::value::RawValue>(record.properties.as_json()).unwrap();
    }
    assert!(
        file.crs
            .projection([])
            .to_lon_lat(Default::default())
            .is_none_or(|at| at.is_finite())
    );
    file.errors().next().is_none()
}

#[test]
fn text() {
    // The font is most of an export, and nothing reads it.
    let export: String = (export(&triangle()).split_inclusive('\n'))
        .filter(|line| !line.starts_with("<style>"))
        .collect();
    let samples: [(&str, &str, Damage); 9] = [
        (
            "wkt",
            "SRID=1;GEOMETRYCOLLECTION (POINT (1 1),\n  MULTIPOLYGON Z (((0 0 1, 4 0 1, 0 4 2)), EMPTY))\nPOLYGON ((0 0, 1 0, 0 1))",
            damage::text,
        ),
        (
            "spreadsheet",
            "Plot\nshape;ring;x;y;weight\na;0;0,5;0;1\na;0;\"1.004,5\";0;2\n\nb;1;0;4;\n",
            damage::text,
        ),
        ("no header", "0 0 0\n0 4 0\n0 0 4\n", damage::text),
        (
            "wkt column",
            "id,name,wkt\n1,\"a\nb\",\"POLYGON ((0 0, 1 0, 0 1))\"\n2,,\n",
            damage::text,
        ),
        ("saved table", &shape_csv(&triangle()), damage::text),
        ("geojson", GEOJSON, damage::json),
        ("svg", SVG, damage::text),
        ("exported svg", &export, damage::text),
        ("osm buildings", BUILDINGS, damage::text),
    ];
    for (name, sound, damage) in samples {
        campaign(name, sound.as_bytes(), damage, |bytes| {
            is_accepted(read("a", bytes))
        });
    }
}

#[test]
fn the_forms_of_servers_and_archives() {
    let overpass = String::from_utf8(map_bytes("overpass.json")).unwrap();
    let samples: [(&str, Vec<u8>, Damage); 5] = [
        (
            "overpass json",
            overpass.replace("highway", "building").into(),
            damage::json,
        ),
        (
            "overpass geometry",
            map_bytes("overpass-courtyard.osm"),
            damage::text,
        ),
        ("esri json", map_bytes("esri.json"), damage::json),
        ("named system", map_bytes("crs-4612.geojson"), damage::json),
        ("zip", map_bytes("zipped.zip"), damage::bytes),
    ];
    for (name, sound, damage) in samples {
        campaign(name, &sound, damage, |bytes| is_accepted(read("a", bytes)));
    }
}

#[test]
fn pbf_buildings() {
    let sound = pbf(&pbf_square("Hall", 1));
    let damage: Damage = |_, random| wrapped::pbf(&pbf_square("Hall", 1), random);
    campaign("pbf buildings", &sound, damage, |bytes| {
        is_accepted(read("a", bytes))
    });
}

#[test]
fn shapefiles() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plots.shp");
    shapefile::write_plots(&path);
    let prj = r#"PROJCS["a",GEOGCS["b",DATUM["c",SPHEROID["d",6378137,298.3]],UNIT["Degree",0.01745]],PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",9],UNIT["Foot",0.3048]]"#;
    fs::write(path.with_extension("prj"), prj).unwrap();
    let parts: [(&str, Damage); 4] = [
        ("shp", damage::bytes),
        ("shx", damage::bytes),
        ("dbf", damage::bytes),
        ("prj", damage::text),
    ];
    for (extension, damage) in parts {
        let part = path.with_extension(extension);
        let sound = fs::read(&part).unwrap();
        campaign(extension, &sound, damage, |bytes| {
            rewrite(&part, bytes);
            let file =
                Input::open(&path).and_then(|input| read_shapes(&input, &ShapeOptions::default()));
            // A damaged companion is passed over, and the place on the globe or the properties are lost.
            let is_whole = |file: &ShapeFile| {
                file.warnings.is_empty()
                    && file
                        .crs
                        .projection([])
                        .to_lon_lat(Default::default())
                        .is_some()
            };
            file.as_ref().is_ok_and(is_whole) & is_accepted(file)
        });
        fs::write(&part, sound).unwrap();
    }
}
