//! Damaged files give an error or finite shapes, never a panic. `FUZZ_ROUNDS` lengthens the run.

use std::fs;
use std::panic::catch_unwind;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::formats::{FormatError, Input, ShapeFile, ShapeOptions, read_shapes, shape_csv};

use super::{read, triangle};

const SPLINTERS: [&str; 22] = [
    "(", ")", ",", ";", "\"", "\n", "\r", "#", "[", "]", "{", "<", "/", "é", "\u{2003}", "e308",
    "NaN", "-", "EMPTY", " Z ", "SRID=", "\0",
];

fn rounds(usual: usize) -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(usual, |text| text.parse().unwrap())
}

fn damaged(sound: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..=bytes.len());
        let end = (at + random.random_range(0..12)).min(bytes.len());
        match random.random_range(0..10) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            3 => bytes[at..end].fill([0, 0x7f, 0xff][end % 3]),
            4..7 if at < end => bytes[at] = random.random(),
            _ => drop(bytes.splice(
                at..at,
                SPLINTERS[random.random_range(0..SPLINTERS.len())].bytes(),
            )),
        }
    }
    bytes
}

fn is_usable(file: Result<ShapeFile, FormatError>) -> bool {
    file.map_or(true, |file| {
        file.merged()
            .vertices()
            .all(|v| v.position.is_finite() && v.height.is_finite() && v.weight >= 0.0)
    })
}

#[test]
fn damaged_text_never_panics() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" viewBox="0 0 9 9"><g transform="rotate(9)"><path d="M0 0Q9 0 4 4A2 3 0 1 1 0 4ZM1 1H5V5Z"/></g></svg>"#;
    let samples = [
        "SRID=1;GEOMETRYCOLLECTION (POINT (1 1),\n  MULTIPOLYGON Z (((0 0 1, 4 0 1, 0 4 2)), EMPTY))\nPOLYGON ((0 0, 1 0, 0 1))",
        "Plot\nshape;ring;x;y;weight\na;0;0,5;0;1\na;0;\"1.004,5\";0;2\n\nb;1;0;4;\n",
        "0 0 0\n0 4 0\n0 0 4\n",
        "id,wkt\n1,\"POLYGON ((0 0, 1 0, 0 1))\"\n2,\n",
        r#"{"crs":null,"features":[{"type":"Feature","id":1,"properties":{"a":[1]},"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0,2],[0,89]]]}}]}"#,
        &shape_csv(&triangle()),
        svg,
    ];
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for sample in samples {
        assert!(read("sample", sample).is_ok(), "{sample}");
        for _ in 0..rounds(300) {
            let bytes = damaged(sample.as_bytes(), &mut random);
            let survived = catch_unwind(|| is_usable(read("sample", &bytes[..])));
            assert!(survived.unwrap_or(false), "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn damaged_shapefiles_never_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plots.shp");
    super::shapefile::write_plots(&path);
    let prj = r#"PROJCS["a",GEOGCS["b",DATUM["c",SPHEROID["d",6378137,298.3]],UNIT["Degree",0.01745]],PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",9],UNIT["Foot",0.3048]]"#;
    fs::write(path.with_extension("prj"), prj).unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for part in ["shp", "shx", "dbf", "prj"].map(|extension| path.with_extension(extension)) {
        let sound = fs::read(&part).unwrap();
        for _ in 0..rounds(200) {
            let bytes = damaged(&sound, &mut random);
            fs::write(&part, &bytes).unwrap();
            let open = || read_shapes(&Input::open(&path)?, &ShapeOptions::default());
            assert!(
                catch_unwind(|| is_usable(open())).unwrap_or(false),
                "{part:?}: {}",
                bytes.escape_ascii()
            );
        }
        fs::write(&part, sound).unwrap();
    }
}
