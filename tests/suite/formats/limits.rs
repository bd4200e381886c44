//! Files past a limit, and small ones that would unfold past it.

use std::fs;

use serde_json::{Value, json};
use skelbook::formats::{Input, RoadOptions, read_prefab, read_roads};
use skelbook::sketch::{Book, Cache};

use super::wrappers::{field, number, pbf, pbf_frame, pbf_square, png, state_of, with_state, zlib};
use super::{areas, assert_refused, read};
use crate::city::commands::Folder;
use crate::sketchbook::onion::Onion;

#[cfg(unix)]
#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((1 << 30) + 1).unwrap();
    let error = Input::open(sparse.path()).unwrap_err();
    assert!(error.to_string().contains("limit of 1024 MiB"));
}

/// Each file is bad from its start, so only counting beforehand can give the limit as the cause.
#[test]
fn vertices_and_features_are_counted_before_they_are_read() {
    let vertices = "limit of 20000000 vertices";
    assert_refused(
        "a.wkt",
        "POLYGON (".to_owned() + &",".repeat(20_000_001),
        vertices,
    );
    let features = "limit of 5000000 features";
    assert_refused("a.wkt", "()".repeat(5_000_001), features);
    assert_refused(
        "a.json",
        r#"{"features":["#.to_owned() + &",".repeat(5_000_000),
        features,
    );
    assert_refused("a.json", "{}".repeat(5_000_001), features);
}

#[test]
fn a_header_is_counted_for_each_row_that_gets_a_copy() {
    let table = format!(
        "wkt,{}\nPOLYGON EMPTY\n{}",
        "a".repeat(100_000),
        ",1\n".repeat(22_000)
    );
    assert_refused("a.csv", table, "bytes of properties");
}

#[test]
fn a_way_is_counted_for_each_relation_that_gets_a_copy() {
    let way = format!(r#"<way id="1">{}</way>"#, r#"<nd ref="1"/>"#.repeat(10_001));
    let relation = r#"<relation id="1"><member type="way" ref="1"/><tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>"#;
    let relations = (0..2000).map(|id| relation.replace("id=\"1", &format!("id=\"{id}")));
    let map = format!("<osm>{way}{}</osm>", relations.collect::<String>());
    assert_refused("a.osm", map, "limit of 20000000 vertices");
}

#[test]
fn a_pbf_unpacks_only_as_far_as_it_says_and_may() {
    let block = |stated| {
        pbf_frame(
            "OSMData",
            &[number(2, stated), field(3, &zlib(&[0; 99]))].concat(),
        )
    };
    let start = pbf(&pbf_square("Hall", 1));
    for (rest, saying) in [
        (block(5), "does not unpack to the size that it states"),
        (block(33 << 20), "bytes in one PBF block"),
        (
            block(32 << 20).repeat(128),
            "limit of 4096 MiB when unpacked",
        ),
    ] {
        assert_refused("a.pbf", [&start[..], &rest].concat(), saying);
    }
    assert_refused(
        "a.pbf",
        pbf(&pbf_square(&"a".repeat(4097), 1)),
        "4096 bytes in one tag",
    );
}

#[test]
fn a_long_street_name_is_cut() {
    let table = format!("road,x,y,name\n1,0,0,{}\n1,9,0,", "é".repeat(300));
    let input = Input::from_bytes("a.csv", table).unwrap();
    let file = read_roads(&input, &RoadOptions::default(), &|_| {}).unwrap();
    assert_eq!(file.network.roads[0].name, Some("é".repeat(255) + "…"));
    assert_eq!(file.warnings, ["cut 1 name after 255 letters"]);
}

#[test]
fn an_svg_is_measured_with_all_that_it_copies() {
    let svg = |body: String| format!("<svg>{body}</svg>");
    let copies = |first: &str, levels| {
        let level = |n| {
            format!(
                r#"<g id="a{}">{}</g>"#,
                n + 1,
                format!(r##"<use href="#a{n}"/>"##).repeat(10)
            )
        };
        svg(first.to_owned() + &(0..levels).map(level).collect::<String>())
    };
    let path = format!(r#"<path id="a0" d="M0 0{}"/>"#, "L1 2".repeat(3000));
    let entity = format!(r#"<!DOCTYPE svg [<!ENTITY a "{}">]>"#, "a".repeat(50_000));
    let nested = "<g>".repeat(60) + &"</g>".repeat(60);
    for (text, saying) in [
        (copies(r#"<g id="a0"/>"#, 9), "1000000 elements"),
        (copies(&path, 4), "20000000 vertices"),
        (copies(r##"<use id="a0" href="#a1"/>"##, 1), "uses itself"),
        (entity + &svg("&a;".repeat(30_000)), "1024 MiB"),
        (
            svg(format!(
                "<style>x {}{{fill:red}}</style>{nested}",
                "g ".repeat(30)
            )),
            "style sheet",
        ),
    ] {
        assert_refused("a.svg", text, saying);
    }
}

#[test]
fn decoration_is_not_copied_and_hides_nothing() {
    let svg = r##"<svg><defs><marker id="m"><rect width="9" height="9"/></marker><mask id="k"/><filter id="f"/>
        <clipPath id="c"><rect id="r" width="1" height="5"/></clipPath><pattern id="p"/></defs>
        <path d="M0 0H2V3H0Z" marker-mid="url(#m)" mask="url(#k)" clip-path="url(#c)" style="filter:url(#f)" fill="url(#p)"/>
        <use href="#r"/></svg>"##;
    let file = read("a.svg", svg).unwrap();
    assert_eq!(areas(&file), [Some(6.0), Some(5.0)]);
    assert_eq!(file.warnings, ["clip paths and masks are ignored"]);
}

#[test]
fn a_model_is_measured_before_it_is_built() {
    let folder = Folder::new();
    let mut strip: Value = serde_json::from_slice(&folder.read("models/marquee.gltf")).unwrap();
    strip["meshes"][0]["primitives"][0]["mode"] = 5.into();
    strip["bufferViews"][1]["byteStride"] = 0.into();
    strip["accessors"][1]["count"] = 4_000_001.into();
    for (name, text, saying) in [
        ("a.gltf", strip.to_string(), "4000000 triangles"),
        ("a.gltf", "{}".repeat(500_001), "500000 objects"),
        (
            "a.obj",
            "f".to_owned() + &" 1".repeat(4_000_003),
            "4000000 triangles",
        ),
        (
            "a.obj",
            "o ".to_owned() + &"a".repeat(5000),
            "bytes in a name",
        ),
    ] {
        fs::write(folder.path(name), text).unwrap();
        let error = read_prefab(folder.path(name)).unwrap_err().to_string();
        assert!(error.contains(saying), "{error}");
    }
}

#[test]
fn materials_share_a_texture() {
    let folder = Folder::new();
    let library = "newmtl planks\nmap_Kd planks.png\nnewmtl roof\nmap_Kd ../models/planks.png\n";
    fs::write(folder.path("models/cabin.mtl"), library).unwrap();
    folder.run(
        "city roads.csv --set models=models/cabin.obj -o city.obj",
        0,
    );
    let planks = folder.read("models/planks.png");
    let files = folder.path("").read_dir().unwrap().map(Result::unwrap);
    let is_copy =
        |file: &fs::DirEntry| file.path().is_file() && fs::read(file.path()).unwrap() == planks;
    assert_eq!(files.filter(is_copy).count(), 1);
}

#[test]
fn a_case_is_measured_before_it_is_opened() {
    let (book, file) = (
        Book::new().sketch(Onion),
        tempfile::NamedTempFile::new().unwrap(),
    );
    let mut state = book.state("onion").unwrap();
    state.set_size(16, 16).unwrap();
    let sound = state.shoot(&Cache::new()).png().unwrap();
    let with = |key: &str, value| {
        let mut state: Value = serde_json::from_slice(&state_of(&sound)).unwrap();
        state[key] = value;
        with_state(&sound, state.to_string().as_bytes())
    };
    let gzip = json!({ "name": "a", "hash": "0", "base64": "H4sIAAAAAAAAAwMAAAAAAAAAAAA=" });
    let huge = [60_000u32.to_be_bytes(); 2].concat();
    for (case, saying) in [
        (
            with("parameters", json!({ "a": "a".repeat(1 << 20) })),
            "bytes of settings",
        ),
        (
            with("parameters", json!({ "points": 1_000_001 })),
            "from 3 to 1000000",
        ),
        (with("inputs", json!(vec![0; 257])), "256 inputs"),
        (with("inputs", json!([gzip])), "its input a is damaged"),
        (with("size", json!([9000, 9000])), "pixels at most"),
        (
            with_state(&sound, &vec![b' '; (64 << 20) + 1]),
            "limit of 64 MiB",
        ),
        (
            png(&vec![(*b"IHDR", [&huge[..], &[8, 0, 0, 0, 0]].concat())]),
            "16384 pixels a side",
        ),
    ] {
        fs::write(&file, case).unwrap();
        let error = book.open_case(&file).unwrap_err().to_string();
        assert!(error.contains(saying), "{error}");
    }
    let error = state.set_from_toml(&" ".repeat((1 << 20) + 1)).unwrap_err();
    assert!(error.to_string().contains("bytes of settings"));
}
