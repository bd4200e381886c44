//! `skelbook blocks`, run as a user would.

use std::process::Command;

use skelbook::formats::{Input, ShapeOptions, parse_shape, read_shapes};

use crate::road_files::OSM;

/// A block of 100 by 60 with a primary road to the south and a dead end from the north.
const ROADS: &str = "road,x,y,class\n1,0,0,primary\n1,100,0,primary\n\
    2,100,0,residential\n2,100,60,residential\n2,0,60,residential\n2,0,0,residential\n\
    3,50,60,residential\n3,50,40,residential\n";

struct Run {
    status: i32,
    out: String,
    errors: String,
    folder: tempfile::TempDir,
}

fn blocks(roads: &str, options: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("roads.txt"), roads).unwrap();
    std::fs::write(
        folder.path().join("widths.csv"),
        "class,width,pavement\nprimary,20,0",
    )
    .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_skelbook"));
    let output = command
        .current_dir(&folder)
        .args(["blocks", "roads.txt"])
        .args(options.split_whitespace())
        .output()
        .unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        status: output.status.code().unwrap(),
        out,
        errors,
        folder,
    }
}

#[test]
fn blocks_print_as_polygons_without_needles() {
    let run = blocks(ROADS, "");
    assert_eq!(
        (run.status, &*run.out, &*run.errors),
        (0, "POLYGON ((0 0, 100 0, 100 60, 50 60, 0 60, 0 0))\n", "")
    );
}

#[test]
fn insets_follow_the_distance_or_the_table() {
    for (options, area) in [
        ("--inset 2", 96.0 * 56.0 - 4.0 * 20.0),
        ("--inset -1", 102.0 * 62.0),
        ("--inset 2 --prune dead-ends", 96.0 * 56.0),
        ("--inset roads", 90.0 * 46.5 - 10.0 * 20.0),
        (
            "--inset roads --widths primary=16+2",
            90.0 * 45.0 - 10.0 * 20.0,
        ),
        (
            "--inset roads --widths widths.csv",
            90.0 * 45.0 - 10.0 * 20.0,
        ),
    ] {
        let found = parse_shape(&blocks(ROADS, options).out).unwrap().area();
        assert!((found - area).abs() < 1e-9, "{options}: {found}");
    }
    assert_eq!(blocks(ROADS, "--inset 31").out, "");
}

#[test]
fn every_output_format_opens_again_as_the_same_land() {
    let area = parse_shape(&blocks(OSM, "--inset roads").out)
        .unwrap()
        .area();
    for name in ["out.wkt", "out.geojson", "out.svg", "out.csv"] {
        let run = blocks(OSM, &format!("--inset roads -o {name}"));
        let input = Input::open(run.folder.path().join(name)).unwrap();
        let file = read_shapes(&input, &ShapeOptions::default()).unwrap();
        assert!((file.merged().area() - area).abs() < 1e-3, "{name}");
        if name.ends_with("geojson") {
            let record = file.records[0].as_ref().unwrap();
            assert!(
                record
                    .shape
                    .bounds()
                    .unwrap()
                    .centre()
                    .abs_diff_eq((10.0005, 0.0005).into(), 1e-4)
            );
            assert_eq!(
                record.properties.get("streets").unwrap(),
                "Fish & Chip Lane"
            );
        }
    }
}

#[test]
fn levels_choose_whether_the_bridge_cuts_the_block() {
    assert_eq!(
        ["", "--levels flat"].map(|options| blocks(OSM, options).out.lines().count()),
        [1, 2]
    );
}

#[test]
fn mistakes_are_named_with_the_right_exit_status() {
    for (roads, options, status, message) in [
        (ROADS, "--inset wide", 2, "or `roads`"),
        (
            ROADS,
            "--inset roads --widths lane=3",
            2,
            "unknown road class `lane`",
        ),
        (ROADS, "--crop 1,2,3", 2, "XMIN,YMIN,XMAX,YMAX"),
        (ROADS, "--classes primary", 0, "the roads enclose no block"),
        (
            "POLYGON ((0 0, 1 0, 0 1, 0 0))",
            "",
            1,
            "roads.txt: expected roads",
        ),
        (
            "LINESTRING (0 0, 9 0, 0 9, 0 0)\nLINESTRING (0 0, x)",
            "",
            1,
            "roads.txt, line 2",
        ),
    ] {
        let run = blocks(roads, options);
        assert!(
            run.status == status && run.errors.contains(message),
            "{options}: {} {}",
            run.status,
            run.errors
        );
    }
}
