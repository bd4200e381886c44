use std::fs;

use skelbook::formats::parse_shape;
use skelbook::geometry::corners::offset_parallel;
use skelbook::geometry::{generators, validate};
use tempfile::tempdir;

use super::skelbook;

#[test]
fn the_table_holds_the_generated_shape_bit_for_bit() {
    let folder = tempdir().unwrap();
    let run = |arguments| skelbook(folder.path(), arguments).succeeds();
    run("render shrink --seed 9 --set points=23 -o a.csv");
    run("render shrink --input a.csv --set points=5 -o b.csv");
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        parse_shape(&read("a.csv")).unwrap(),
        generators::star(23, 9)
    );
    assert_eq!(read("a.csv"), read("b.csv"));
}

#[test]
fn a_picture_reopens_as_the_same_picture_and_an_svg_as_the_same_shape() {
    let folder = tempdir().unwrap();
    let run = |arguments| skelbook(folder.path(), arguments).succeeds();
    run("render helsinki-footprints -d -2.5 --set look=clean --size 200x120 --csv -o a.png");
    run("render a.png -o b.png --csv");
    run("render a.png -o c.svg");
    run("render c.svg -d -2.5 -o c.csv");
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    assert!(read("a.png") == read("b.png"));
    assert!(read("a.csv") == read("c.csv"));
    let shape = parse_shape(&String::from_utf8(read("a.csv")).unwrap()).unwrap();
    assert_eq!(shape.polygons.len(), 12);
}

#[test]
fn listed_settings_are_a_settings_file_and_set_overrides_it() {
    let folder = tempdir().unwrap();
    let run = |arguments| skelbook(folder.path(), arguments).succeeds();
    let listed = run("list shrink").out.replace("points = 10", "points = 5");
    fs::write(folder.path().join("s.toml"), format!("seed = 4\n{listed}")).unwrap();
    run("render shrink --settings s.toml -o a.csv");
    run("render shrink --settings s.toml --set points=6 -o b.csv");
    let read = |name| parse_shape(&fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(read("a.csv").unwrap(), generators::star(5, 4));
    assert_eq!(read("b.csv").unwrap(), generators::star(6, 4));
}

#[test]
fn a_sweep_gives_numbered_frames_or_one_animation() {
    let folder = tempdir().unwrap();
    let run = |arguments: &str| skelbook(folder.path(), arguments).succeeds();
    let sweep = "render shrink --size 64x64 --sweep -10:50 --frames 3 -o";
    run(&format!("{sweep} frames/f.png"));
    run(&format!("{sweep} sweep.gif"));
    run("render frames/f_0000.png -d 20 -o middle.png");
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    assert!(read("frames/f_0001.png") == read("middle.png"));
    assert!(read("frames/f_0002.png") != read("middle.png"));
    let gif = read("sweep.gif");
    let frames = gif::Decoder::new(&gif[..]).unwrap().into_iter();
    assert_eq!(frames.map(Result::unwrap).count(), 3);
}

#[test]
fn hunting_the_parallel_method_finds_a_small_self_crossing_offset() {
    let folder = tempdir().unwrap();
    let hunt = "hunt shrink --set method=parallel --set points=30 -d 40";
    let found = skelbook(folder.path(), hunt).ends(1, "edges cross");
    let shape = parse_shape(&found.out).unwrap();
    assert_eq!(shape.vertex_count(), 4);
    validate(&shape).unwrap();
    validate(&offset_parallel(&shape, 40.0).shape).unwrap_err();
    skelbook(folder.path(), "check").ends(0, "1 the same");
    skelbook(folder.path(), "hunt shrink --set method=parallel").ends(1, "edges cross");
    skelbook(folder.path(), "hunt shrink --set method=parallel -d 0").ends(1, "edges cross");
    skelbook(folder.path(), "hunt shrink --tries 600").ends(0, "Nothing failed in 600 tries");
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("bad.wkt"), "POLYGON ((0 0, 1 x").unwrap();
    for (arguments, status, saying) in [
        ("shrnk", 2, "did you mean `shrink`?"),
        ("shrink --set methd=normals", 2, "did you mean `method`?"),
        ("shrink --set method=paralel", 2, "did you mean `parallel`?"),
        ("shrink --set points=2", 2, "a whole number from 3"),
        ("shrink --set points", 2, "KEY=VALUE"),
        ("shrink --distance nan", 2, "finite"),
        ("shrink --size 0x9", 2, "each side"),
        ("shrink --size 16000x16000 --density 2", 2, "each side"),
        ("shrink --size 9000x9000", 2, "pixels at most"),
        (
            "shrink --input none.wkt",
            1,
            "none.wkt: there is no such file",
        ),
        ("shrink --input bad.wkt", 1, "bad.wkt"),
        ("shrink --input helsinki-roads", 1, "expected polygons"),
    ] {
        skelbook(folder.path(), &format!("render {arguments} -o out.png")).ends(status, saying);
    }
    skelbook(folder.path(), "render shrink -o out.jpg").ends(2, "expected .png");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn one_bad_shape_is_reported_and_the_rest_are_drawn() {
    let folder = tempdir().unwrap();
    let wkt = "POLYGON ((0 0, 1 0, 0 1, 0 0))\nPOLYGON ((0 0, 1 NaN, 0 1, 0 0))\n";
    fs::write(folder.path().join("two.wkt"), wkt).unwrap();
    skelbook(folder.path(), "render two.wkt -o out.csv").ends(1, "line 2");
    let table = fs::read_to_string(folder.path().join("out.csv")).unwrap();
    assert_eq!(table.lines().count(), 4);
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_window_points_to_render() {
    let folder = tempdir().unwrap();
    let run = skelbook(folder.path(), "").ends(1, "skelbook render shrink");
    assert!(!run.err.contains("panicked"), "{}", run.err);
}

#[test]
fn the_blocks_sketch_obeys_the_coordinates_flag() {
    let folder = tempfile::tempdir().unwrap();
    let ring = r#"{"type":"LineString","coordinates":[[0,0],[30,0],[30,20],[0,20],[0,0]]}"#;
    fs::write(folder.path().join("ring.geojson"), ring).unwrap();
    let arguments = "render blocks --input ring.geojson --coordinates planar -o blocks.csv";
    skelbook(folder.path(), arguments).succeeds();
    let table = fs::read_to_string(folder.path().join("blocks.csv")).unwrap();
    assert!(table.contains("\n0,600,15,10,"), "{table}");
}

#[test]
fn no_output_replaces_an_input_or_half_a_case() {
    let folder = tempdir().unwrap();
    let run = |arguments| skelbook(folder.path(), arguments);
    let files = [
        ("a.csv", "x,y\n0,0\n4,0\n0,3\n"),
        ("w.csv", "class,width\nroad,9\n"),
        ("b.csv", "old"),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    for arguments in [
        "render a.csv -o a.csv",
        "render a.csv --csv -o a.png",
        "render shrink -i croatia -i a.csv --size 32x32 -o a.csv",
        "blocks b.csv --inset roads --widths w.csv -o w.csv",
    ] {
        run(arguments).ends(2, "is the input");
    }
    fs::create_dir(folder.path().join("b.png")).unwrap();
    run("render a.csv --csv -o b.png").ends(1, "could not write b.png");
    for (name, text) in files {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 4);
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.wkt"), "POLYGON ((0 0, 4 0, 0 3))").unwrap();
    fs::write(
        folder.path().join("r.wkt"),
        "LINESTRING (0 0, 90 0, 90 90, 0 0)",
    )
    .unwrap();
    skelbook(folder.path(), "render a.wkt --size 32x32 -o saved/a.png").succeeds();
    let named_pipe = cfg!(unix).then_some("offset a.wkt -d 1 -o /dev/stdout");
    let commands = [
        "--help",
        "list",
        "list city",
        "completions bash",
        "check",
        "offset a.wkt -d 1",
        "skeleton a.wkt --summary -o a.svg",
        "blocks r.wkt",
        "lots r.wkt",
    ];
    for arguments in commands.into_iter().chain(named_pipe) {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_skelbook"));
        let done = (command
            .args(arguments.split(' '))
            .current_dir(&folder)
            .stdout(closed)
            .output())
        .unwrap();
        assert!(
            done.status.success() && done.stderr.is_empty(),
            "{arguments}: {done:?}"
        );
    }
}

#[test]
#[cfg(unix)]
fn a_texture_is_never_read_from_a_stream() {
    let folder = tempdir().unwrap();
    let run = |texture| {
        skelbook(
            folder.path(),
            &format!("render city --set ground-texture={texture} -o a.png"),
        )
    };
    run("-").ends(1, "-: no such file");
    run("/dev/null").ends(1, "expected a plain file");
}

#[test]
fn every_command_takes_a_sample_and_a_slip_gets_the_nearest_name() {
    let folder = tempdir().unwrap();
    let run = |arguments| skelbook(folder.path(), arguments);
    run("offset croatia -d 9").ends(0, "MULTIPOLYGON EMPTY");
    run("skeleton helsinki-footprints --summary").ends(0, "\"shape\":12");
    run("blocks helsinki-roads").ends(0, "POLYGON ((");
    run("offset croatai -d 9").ends(1, "did you mean `croatia`?");
    run("ofset a.wkt -d 1").ends(2, "did you mean `offset`?");
    run("help offset").ends(0, "--distance");
}

#[test]
fn a_picture_with_no_shape_says_that_it_opens_in_pixels() {
    let folder = tempdir().unwrap();
    skelbook(folder.path(), "render half-edges -o a.svg").succeeds();
    skelbook(folder.path(), "offset a.svg -d 0").ends(0, "its shapes are in pixels");
}

#[test]
fn the_tables_of_the_city_sketches_open_as_their_polygons() {
    let folder = tempfile::tempdir().unwrap();
    let ring = "LINESTRING (0 0, 120 0, 120 80, 0 80, 0 0)";
    fs::write(folder.path().join("ring.wkt"), ring).unwrap();
    for (sketch, column) in [("blocks", "inset_area"), ("lots", "area"), ("city", "area")] {
        let arguments = format!("render {sketch} --input ring.wkt -o table.csv");
        skelbook(folder.path(), &arguments).succeeds();
        let mut table = csv::Reader::from_path(folder.path().join("table.csv")).unwrap();
        let headers = table.headers().unwrap().clone();
        let cell = |row: &csv::StringRecord, name| {
            let index = headers.iter().position(|title| title == name).unwrap();
            row[index].parse::<f64>().unwrap()
        };
        let rows: Vec<_> = table.records().map(|row| row.unwrap()).collect();
        let shapes = skelbook(folder.path(), "offset table.csv --distance 0").succeeds();
        assert!(!rows.is_empty() && rows.len() == shapes.out.lines().count());
        for (row, wkt) in rows.iter().zip(shapes.out.lines()) {
            let area = skelbook::formats::parse_shape(wkt).unwrap().area();
            // A building's area is written with five digits.
            assert!(
                (area / cell(row, column) - 1.0).abs() < 1e-4,
                "{sketch}: {row:?}"
            );
            assert_eq!(cell(row, "skelbook_format"), 1.0);
        }
    }
}
