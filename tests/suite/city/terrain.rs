//! Cities on a terrain, from a height map, and from a seed. `.ci/check-terrain` measures their meshes.

use std::io::Cursor;

use skelbook::DVec3;
use tiff::encoder::{TiffEncoder, colortype::Gray32Float};
use tiff::tags::Tag;

use super::commands::Folder;
use super::land_use::{harbour, layer};

/// Streets 100 m apart on a plane that climbs by `slope` to the east.
fn hillside(slope: f64) -> Folder {
    let mut text = "road,x,y,z\n".to_owned();
    for (road, at, along) in
        (0..8).flat_map(|road| [0.0, 300.0].map(|along| (road, f64::from(road / 2) * 100.0, along)))
    {
        let (x, y) = if road % 2 == 0 {
            (at, along)
        } else {
            (along, at)
        };
        text += &format!("{road},{x},{y},{}\n", slope * x);
    }
    let folder = Folder::new();
    std::fs::write(folder.path("hill.csv"), text).unwrap();
    folder
}

fn points(folder: &Folder, name: &str, unit: f64) -> Vec<DVec3> {
    let points = Vec::from_iter(
        layer(folder, name, unit)
            .into_iter()
            .flat_map(|(_, paths)| paths.concat()),
    );
    assert!(!points.is_empty());
    points
}

/// A GeoTIFF of 100 by 100 pixels of `step`, from its north-west corner, with the `height` of each.
fn geotiff(
    epsg: u16,
    [west, north]: [f64; 2],
    step: f64,
    height: impl Fn(f64, f64) -> f64,
) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut file = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = file.new_image::<Gray32Float>(100, 100).unwrap();
    let key = if epsg == 4326 { 2048 } else { 3072 };
    let tags = image.encoder();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &[1, 1, 0, 1, key, 0, 1, epsg][..])
        .unwrap();
    tags.write_tag(Tag::ModelPixelScaleTag, &[step, step, 0.0][..])
        .unwrap();
    tags.write_tag(
        Tag::ModelTiepointTag,
        &[0.0, 0.0, 0.0, west, north, 0.0][..],
    )
    .unwrap();
    tags.write_tag(Tag::GdalNodata, "-1").unwrap();
    let along = |index: u16| (f64::from(index) + 0.5) * step;
    let pixel = |at: u16| height(west + along(at % 100), north - along(at / 100)) as f32;
    image
        .write_data(&Vec::from_iter((0..10_000).map(pixel)))
        .unwrap();
    bytes.into_inner()
}

fn png(depth: png::BitDepth, width: u32, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, 2);
    encoder.set_depth(depth);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(samples)
        .unwrap();
    bytes
}

#[test]
fn the_ground_goes_through_the_roads_own_heights() {
    let folder = hillside(0.12);
    folder.run("city hill.csv --set terrain=roads -o out.geojson", 0);
    assert!(
        points(&folder, "road", 1.0)
            .iter()
            .all(|at| (at.z - 0.12 * at.x).abs() < 0.02)
    );
    let in_town = |at: &&DVec3| at.x.min(at.y) > 0.0 && at.x.max(at.y) < 300.0;
    for name in ["parcel", "tree"] {
        let points = points(&folder, name, 1.0);
        assert!(
            points
                .iter()
                .filter(in_town)
                .all(|at| (at.z - 0.12 * at.x).abs() < 1.5),
            "{name}"
        );
    }
    for (facts, rings) in layer(&folder, "building", 1.0) {
        assert!(
            rings[0]
                .iter()
                .all(|at| (at.z - facts["floor"].as_f64().unwrap()).abs() < 0.01)
        );
    }
    folder.run("city hill.csv -o out.geojson", 0);
    assert!(points(&folder, "road", 1.0).iter().all(|at| at.z == 0.0));
    let [_, said] = folder.run("city roads.csv --set terrain=roads -o out.geojson", 0);
    assert!(said.contains("the roads have no heights"), "{said}");
}

#[test]
fn steep_land_is_left_to_trees() {
    let folder = hillside(0.6);
    let count = |options: &str| {
        folder.run(
            &format!(
                "city hill.csv --set terrain=roads --set roadside=false {options} -o out.geojson"
            ),
            0,
        );
        ["building", "tree"].map(|name| layer(&folder, name, 1.0).len())
    };
    let ([none, more], [many, fewer]) = (count(""), count("--set max-slope=60"));
    assert!(
        none == 0 && many > 50 && more > fewer,
        "{none} {more} {many} {fewer}"
    );
}

#[test]
fn models_stand_on_their_floors_in_obj() {
    let folder = hillside(0.12);
    let options = "--set terrain=roads --set models=models/cabin.obj";
    folder.run(&format!("city hill.csv {options} -o out.geojson"), 0);
    folder.run(&format!("city hill.csv {options} -o out.obj"), 0);
    let (triangles, buildings) = (folder.triangles("out.obj"), layer(&folder, "building", 1.0));
    let (facts, _) = buildings
        .iter()
        .rfind(|(facts, _)| facts["building"] == "model")
        .unwrap();
    let own = triangles
        .iter()
        .filter(|it| it.0 == format!("building_{}", facts["parcel"]));
    let lowest = own
        .flat_map(|it| it.2)
        .map(|at| at.y)
        .fold(f64::INFINITY, f64::min);
    assert!((lowest - facts["floor"].as_f64().unwrap()).abs() < 0.01);
}

#[test]
fn a_geotiff_is_placed_by_its_coordinate_system() {
    // In Web Mercator, a degree at the equator is this long.
    const DEGREE: f64 = 111_319.49;
    let plane = |x: f64, y: f64| 200.0 + 0.05 * x + 0.02 * y;
    let in_degrees = geotiff(4326, [-0.002, 0.008], 1e-4, |x, y| {
        plane(x * DEGREE, y * DEGREE)
    });
    let folder = harbour();
    for file in [in_degrees, geotiff(3857, [-200.0, 800.0], 10.0, plane)] {
        std::fs::write(folder.path("map.tif"), file).unwrap();
        folder.run(
            "city map.osm --set terrain=map.tif --set land-use=false -o out.geojson",
            0,
        );
        assert!(
            points(&folder, "road", DEGREE)
                .iter()
                .all(|at| (at.z - plane(at.x, at.y)).abs() < 0.02)
        );
    }
}

#[test]
fn a_png_is_stretched_over_the_ground_with_north_up() {
    let folder = hillside(0.0);
    std::fs::write(
        folder.path("map.png"),
        png(png::BitDepth::Sixteen, 1, &[255, 255, 0, 0]),
    )
    .unwrap();
    folder.run(
        "city hill.csv --set terrain=map.png --set terrain-height=20 -o out.geojson",
        0,
    );
    // The ground reaches 89 m past the roads, so the pixels' middles are at 30.5 and 269.5.
    let roads = points(&folder, "road", 1.0);
    let mut middle = roads.iter().filter(|at| (100.0..=200.0).contains(&at.y));
    assert!(middle.clone().count() > 0);
    assert!(middle.all(|at| (at.z - 20.0 * (at.y - 30.5) / 239.0).abs() < 0.02));
}

#[test]
fn a_height_map_that_will_not_do_is_named_with_the_cause() {
    let folder = harbour();
    let map = |epsg, west, hole: f64| {
        geotiff(epsg, [west, 800.0], 10.0, |x, y| {
            if (x - hole).abs().max((y - 100.0).abs()) < 15.0 {
                -1.0
            } else {
                5.0
            }
        })
    };
    let (sound, grey) = (
        map(3857, -200.0, 300.0),
        png(png::BitDepth::Sixteen, 1, &[0; 4]),
    );
    for (bytes, cause) in [
        (&sound[..sound.len() / 2], "truncated or damaged"),
        (&grey[..grey.len() - 20], "truncated or damaged"),
        (
            &map(3857, -200.0, 500.0),
            "a hole under the city, near column",
        ),
        (&map(3857, 100.0, 0.0), "does not cover the city"),
        (&map(32767, -200.0, 0.0), "no coordinate system"),
        (&png(png::BitDepth::Eight, 1, &[0; 2]), "found 8-bit grey"),
        (b"ncols 4", "expected a height map"),
    ] {
        std::fs::write(folder.path("map.tif"), bytes).unwrap();
        let [_, said] = folder.run("city map.osm --set terrain=map.tif -o out.glb", 1);
        assert!(said.contains("map.tif") && said.contains(cause), "{said}");
    }
    // Surveys often have no heights for water.
    std::fs::write(folder.path("map.tif"), sound).unwrap();
    folder.run("city map.osm --set terrain=map.tif -o out.glb", 0);
    let [_, said] = folder.run("city map.osm --set terrain=hils -o out.glb", 2);
    assert!(said.contains("flat, roads, hills or a file"), "{said}");
}

#[test]
fn a_seed_alone_gives_a_city() {
    let folder = Folder::new();
    let city = |threads, pattern: &str, seed: u8| {
        let options =
            format!("--set pattern={pattern} --set segments=100 --set terrain=hills --seed {seed}");
        folder.run_on(threads, &format!("city {options} -o new.glb"), 0);
        folder.read("new.glb")
    };
    for pattern in skelbook::roads::Pattern::NAMES {
        assert!(
            city("1", pattern, 8) == city("3", pattern, 8)
                && city("2", pattern, 8) != city("2", pattern, 9)
        );
    }
    assert!(folder.run("city -o new.glb", 2)[1].contains("pattern=NAME"));
    assert!(folder.run("city roads.csv --set pattern=grid -o new.glb", 2)[1].contains("no file"));

    // A case that was generated opens as one, although the sketch has files too.
    folder.run(
        "render lots --set pattern=grid --set segments=100 --size 99x99 -o grid.png",
        0,
    );
    folder.run("check grid.png", 0);
}

#[test]
fn a_polygon_of_ones_own_is_divided() {
    let folder = Folder::new();
    let fields = "POLYGON ((0 0, 0 50, 120 50, 120 0, 0 0))\nPOLYGON ((120 0, 200 0, 200 50, 120 50, 120 0))";
    std::fs::write(folder.path("fields.wkt"), fields).unwrap();
    folder.run("lots fields.wkt -o out.geojson", 0);
    let lots = layer(&folder, "parcel", 1.0);
    let area = |block: u8| {
        let own = lots.iter().filter(|(facts, _)| facts["block"] == block);
        own.map(|(facts, _)| facts["area"].as_f64().unwrap())
            .sum::<f64>()
            .round()
    };
    assert!(lots.len() > 10 && [area(0), area(1)] == [6000.0, 4000.0]);
}

#[test]
fn render_aims_the_camera() {
    let folder = hillside(0.0);
    let aim = "--camera x=-5,y=20,z=3,span=80,yaw=40,pitch=10";
    folder.run(
        &format!("render city -i hill.csv --size 64x64 {aim} -o low.png"),
        0,
    );
    let mut decoder = png::Decoder::new(Cursor::new(folder.read("low.png")))
        .read_info()
        .unwrap();
    decoder.finish().unwrap();
    let state = decoder.info().compressed_latin1_text[0].get_text().unwrap();
    let camera = r#"{"centre":[-5.0,20.0,3.0],"span":80.0,"orbit":{"yaw":40.0,"pitch":10.0}}"#;
    assert!(state.contains(camera), "{state}");
    assert!(folder.run("render shrink --camera yaw=3 -o flat.png", 2)[1].contains("is for 3D"));
    assert!(folder.run("render shrink --camera span=0 -o flat.png", 2)[1].contains("above 0"));
}
