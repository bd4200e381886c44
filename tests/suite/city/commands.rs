//! `skelbook lots` and `skelbook city`, run as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use skelbook::DVec3;
use skelbook::formats::{Input, ShapeOptions, parse_shape, read_shapes};

/// A name that would be a formula in a spreadsheet, and statements in OBJ and JSON.
const NAME: &str = "=Rua \"}],\nv 9 9 9 #\\";

/// A block whose inset is 144 by 96 from (1000, 2000), its south side one named street.
fn roads() -> String {
    let name = format!("\"{}\"", NAME.replace('"', "\"\""));
    format!(
        "road,x,y,class,name,maxspeed\n1,995,1995,residential,{name},30\n1,1149,1995,residential,{name},30\n\
         2,1149,1995,residential,,\n2,1149,2101,residential,,\n2,995,2101,residential,,\n2,995,1995,residential,,\n"
    )
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.path("roads.csv"), roads()).unwrap();
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        std::fs::create_dir(folder.path("models")).unwrap();
        for name in
            "soil.jpg models/cabin.obj models/cabin.mtl models/planks.png models/marquee.gltf"
                .split(' ')
        {
            std::fs::copy(fixtures.join(name), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Checks the exit status, and returns standard output and standard error.
    #[track_caller]
    pub fn run_on(&self, threads: &str, arguments: &str, status: i32) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_skelbook"));
        command
            .current_dir(&self.0)
            .env("RAYON_NUM_THREADS", threads);
        let output = command.args(arguments.split_whitespace()).output().unwrap();
        let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {}",
            said[1]
        );
        said
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> [String; 2] {
        self.run_on("2", arguments, status)
    }

    /// The JSON of a GLB.
    pub fn gltf(&self, name: &str) -> Value {
        let bytes = self.read(name);
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        serde_json::from_slice(&bytes[20..20 + length]).unwrap()
    }

    /// Each triangle of an OBJ, with its object's and its material's name.
    pub fn triangles(&self, name: &str) -> Vec<(String, String, [DVec3; 3])> {
        let text = String::from_utf8(self.read(name)).unwrap();
        let (mut points, mut found, mut object, mut material) = (Vec::new(), Vec::new(), "", "");
        for line in text.lines() {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["o", name] => object = name,
                ["usemtl", name] => material = name,
                ["v", x, y, z] => points.push(DVec3::from(
                    [x, y, z].map(|text| text.parse::<f64>().unwrap()),
                )),
                ["f", a, b, c] => {
                    let point = |text: &str| {
                        points[text.split('/').next().unwrap().parse::<usize>().unwrap() - 1]
                    };
                    found.push((object.into(), material.into(), [a, b, c].map(point)));
                }
                ["#", ..] | ["mtllib", _] | ["vt", _, _] | ["vn", _, _, _] => {}
                _ => panic!("a stray line: {line}"),
            }
        }
        found
    }
}

#[test]
fn lots_print_as_polygons_that_fill_the_block() {
    let folder = Folder::new();
    let area = |options: &str| -> f64 {
        let [out, errors] =
            folder.run(&format!("lots roads.csv --set roadside=false {options}"), 0);
        assert!(errors.is_empty() && out.lines().all(|line| line.starts_with("POLYGON ((")));
        let areas = out.lines().map(|line| parse_shape(line).unwrap().area());
        areas.sum::<f64>().round()
    };
    assert_eq!([area(""), area("--method obb")], [144.0 * 96.0; 2]);
    assert_eq!(area("--method OFFSET"), 144.0 * 96.0 - 88.0 * 40.0);
    std::fs::write(
        folder.path("mine.toml"),
        "method = 'offset'\ndepth = 20\nshow.roads = false",
    )
    .unwrap();
    assert_eq!(area("--settings mine.toml"), 144.0 * 96.0 - 104.0 * 56.0);
    assert_eq!(
        area("--settings mine.toml --set depth=30"),
        144.0 * 96.0 - 84.0 * 36.0
    );
    // The outskirts reach 89 m past the roads, which take 5 m of it.
    let outskirts = (154.0 + 178.0) * (106.0 + 178.0) - 164.0 * 116.0;
    assert_eq!(area("--method offset --all"), 144.0 * 96.0 + outskirts);
}

#[test]
fn degrees_become_metres_and_go_back_in_geojson() {
    let folder = Folder::new();
    let ring =
        "LINESTRING (10 0, 10.001 0, 10.001 0.001, 10 0.001, 10 0)\nLINESTRING (11 0, 11.1 0)";
    std::fs::write(folder.path("ring.wkt"), ring).unwrap();
    let options = "--coordinates lonlat --set crop=9.9,-1,10.1,1 --set roadside=false";
    folder.run(&format!("lots ring.wkt {options} -o lots.geojson"), 0);
    let map: Value = serde_json::from_slice(&folder.read("lots.geojson")).unwrap();
    let lots = map["features"].as_array().unwrap();
    let area: f64 = lots
        .iter()
        .map(|lot| lot["properties"]["area"].as_f64().unwrap())
        .sum();
    assert!((area - 101.32 * 100.57).abs() < 5.0, "{area}");
    let longitude = lots[0]["geometry"]["coordinates"][0][0][0]
        .as_f64()
        .unwrap();
    assert!((10.0..10.001).contains(&longitude));
}

#[test]
fn files_of_lots_open_again() {
    let folder = Folder::new();
    for name in ["lots.geojson", "lots.csv", "lots.svg"] {
        folder.run(&format!("lots roads.csv --set roadside=false -o {name}"), 0);
        let file = read_shapes(
            &Input::open(folder.path(name)).unwrap(),
            &ShapeOptions::default(),
        );
        let shape = file.unwrap().merged();
        assert_eq!(
            (shape.polygons.len(), shape.area().round()),
            (16, 144.0 * 96.0),
            "{name}"
        );
    }
    assert!(
        String::from_utf8(folder.read("lots.csv"))
            .unwrap()
            .contains("\"'=Rua")
    );
}

#[test]
fn a_glb_has_named_nodes_street_facts_and_its_textures() {
    let folder = Folder::new();
    let maps = "--set ground-texture=soil.jpg --set ground-normal=models/planks.png --set ground-occlusion=soil.jpg";
    folder.run(
        &format!("city roads.csv --set nodes=buildings {maps} -o city.GLB"),
        0,
    );
    let gltf = folder.gltf("city.GLB");
    let nodes = gltf["nodes"].as_array().unwrap();
    let roots = gltf["scenes"][0]["nodes"].as_array().unwrap().iter();
    let roots: Vec<&Value> = roots
        .map(|root| &nodes[root.as_u64().unwrap() as usize]["name"])
        .collect();
    assert_eq!(
        roots,
        ["ground", "pavements", "roads", "buildings", "trees"]
    );
    assert_eq!(
        gltf["asset"]["extras"]["origin"],
        serde_json::json!([1072.0, 2048.0])
    );

    let street = nodes
        .iter()
        .find(|node| node["extras"]["road"] == 0)
        .unwrap();
    assert!(street["name"].as_str().unwrap().starts_with("=Rua \"}],"));
    assert_eq!(
        (&street["extras"]["name"], &street["extras"]["maxspeed"]),
        (&street["name"], &30.0.into())
    );
    // South of the middle is towards +z.
    assert_eq!(street["translation"], serde_json::json!([-77.0, 0.0, 53.0]));
    assert!(nodes.iter().any(
        |node| node["extras"]["street"] == street["name"] && node["extras"]["storeys"].is_u64()
    ));

    let ground = &gltf["materials"][0];
    assert!(ground["normalTexture"].is_object() && ground["occlusionTexture"].is_object());
    assert_eq!(gltf["images"][0]["mimeType"], "image/jpeg");
    assert!(
        gltf["images"]
            .as_array()
            .unwrap()
            .iter()
            .all(|image| image["bufferView"].is_u64())
    );
}

#[test]
fn an_obj_has_its_materials_and_faces_outwards() {
    let folder = Folder::new();
    folder.run(
        "city roads.csv --set nodes=buildings --set ground-colour=#804020 -o my#city.obj",
        0,
    );
    let library = String::from_utf8(folder.read("my_city.mtl")).unwrap();
    assert!(library.contains("newmtl ground_0_804020\nKd 0.5020 0.2510 0.1255\n"));
    let pictures: Vec<&str> = library
        .lines()
        .filter_map(|line| line.strip_prefix("map_Kd "))
        .collect();
    assert!(
        pictures.len() > 5
            && pictures
                .iter()
                .all(|name| folder.read(name).starts_with(b"\x89PNG"))
    );

    let triangles = folder.triangles("my#city.obj");
    assert!(
        triangles
            .iter()
            .any(|(object, ..)| object.starts_with("_Rua_"))
    );
    for (object, material, [a, b, c]) in &triangles {
        assert!(library.contains(&format!("newmtl {material}\n")));
        let normal = (b - a).cross(c - a);
        if ["ground", "road", "paving", "lawn", "roof", "flat_roof"]
            .iter()
            .any(|name| material.starts_with(name))
        {
            assert!(normal.y > -1e-3, "{object} has {material} upside down");
        }
    }
    let pavement = triangles
        .iter()
        .filter(|(object, ..)| object == "pavement_0");
    let paved: f64 = pavement
        .map(|(.., [a, b, c])| (b - a).cross(c - a).y / 2.0)
        .sum();
    assert!((paved - (154.0 * 106.0 - 144.0 * 96.0)).abs() < 0.1);
    // By the divergence theorem, walls that face outwards enclose a positive volume.
    let objects = triangles.chunk_by(|a, b| a.0 == b.0);
    let buildings: Vec<_> = objects
        .filter(|run| run[0].0.starts_with("building"))
        .collect();
    assert!(!buildings.is_empty());
    for building in buildings {
        let origin = building[0].2[0];
        let volume = |(.., [a, b, c]): &(_, _, [DVec3; 3])| {
            (b - a).cross(c - a).x * ((a + b + c) / 3.0 - origin).x / 2.0
        };
        assert!(
            building.iter().map(volume).sum::<f64>() > 50.0,
            "{}",
            building[0].0
        );
    }
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::new();
    let small = "helsinki-roads gothenburg-roads --set city-width=500 --set city-height=500 --set rows=2 \
                 --set columns=2 --set tries=4 --set models=models --set model-share=0.2";
    for name in ["city.glb", "city.obj", "city.geojson"] {
        let bytes = |threads: &str, seed: u32| {
            folder.run_on(threads, &format!("city {small} --seed {seed} -o {name}"), 0);
            folder.read(name)
        };
        let first = bytes("1", 5);
        assert!(first == bytes("7", 5) && first != bytes("2", 6), "{name}");
    }
}

#[test]
fn mistakes_are_named_and_harm_no_file() {
    let folder = Folder::new();
    std::fs::write(folder.path("old.obj"), "precious").unwrap();
    std::fs::create_dir(folder.path("old.mtl")).unwrap();
    std::fs::write(
        folder.path("far.wkt"),
        "LINESTRING (0 0, 10 0)\nLINESTRING (9e6 0, 9e6 10)",
    )
    .unwrap();
    let count = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    for (arguments, status, saying) in [
        ("city roads.csv -o old.obj", 1, "could not write old.mtl"),
        (
            "city roads.csv -o city.fbx",
            2,
            "expected .glb, .obj or .geojson",
        ),
        (
            "city roads.csv -o nowhere/city.glb",
            1,
            "there is no folder nowhere",
        ),
        ("city roads.csv --set rof=flat -o a.glb", 2, "`roof`"),
        (
            "city roads.csv --set min-storeys=9 --set max-storeys=2 -o a.glb",
            2,
            "`min-storeys` (9)",
        ),
        (
            "city roads.csv --set ground-colour=red -o a.glb",
            2,
            "#rrggbb",
        ),
        (
            "city roads.csv --set ground-texture=roads.csv -o a.glb",
            1,
            "roads.csv: expected a PNG or JPEG",
        ),
        (
            "city roads.csv --set models=none.obj -o a.glb",
            1,
            "none.obj: no such file",
        ),
        (
            "city roads.csv --set models=models -o models/cabin.obj",
            2,
            "is the input",
        ),
        ("city far.wkt -o a.glb", 1, "the limit is 1e6 m"),
        ("lots roads.csv -o roads.csv", 2, "is the input"),
        (
            "lots roads.csv --set min-width=30",
            2,
            "`min-width` (30) must not be more than `max-width` (27)",
        ),
        (
            "lots roads.csv --set build-on=canal",
            2,
            "unknown road class `canal`",
        ),
        ("city croatia -o out.glb", 1, "croatia"),
        ("lots croatia", 0, "no lot fits in these polygons"),
    ] {
        let [_, errors] = folder.run(arguments, status);
        assert!(errors.contains(saying), "{arguments}: {errors}");
    }
    assert_eq!(
        (count(), folder.read("old.obj")),
        (before, b"precious".into())
    );
}

#[test]
fn a_city_of_too_many_lots_is_refused_before_they_are_made() {
    let folder = Folder::new();
    let roads = (0..60).map(|row| format!("LINESTRING (0 {row}00, 400000 {row}00)\n"));
    std::fs::write(folder.path("long.wkt"), roads.collect::<String>()).unwrap();
    let [_, error] = folder.run("city long.wkt -o city.glb", 1);
    assert!(error.contains("1185185 lots or more"), "{error}");
}
