//! Files for cutters and plotters: `--nest`, `--units`, `--cut` and `--repeat`.

use skelbook::formats::parse_shape;

use crate::sketchbook::{Run, skelbook};

const PLATE: &str = r#"<path id="plate" d="M10 10H60V40H10Z"/><path d="M20 20H30V26H20Z"/>"#;

fn drawing(page: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" {page}><g fill="none" stroke="black">{body}</g></svg>"#
    )
}

fn in_mm(body: &str) -> String {
    drawing(r#"width="70mm" height="50mm" viewBox="0 0 70 50""#, body)
}

fn run(text: &str, command: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part"), text).unwrap();
    skelbook(folder.path(), &command.replacen(' ', " part ", 1))
}

#[track_caller]
fn assert_areas(text: &str, options: &str, expected: &[f64]) {
    let out = run(text, &format!("offset {options}")).succeeds().out;
    let areas = Vec::from_iter(out.lines().map(|line| parse_shape(line).unwrap().area()));
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-5 * expected;
    assert!(
        areas.len() == expected.len() && areas.iter().zip(expected).all(is_near),
        "{areas:?}"
    );
}

#[test]
fn a_kerf_makes_a_plates_holes_smaller() {
    assert_areas(&in_mm(PLATE), "--nest -d -0.5", &[1536.0]);
    assert_areas(&in_mm(PLATE), "--nest --merge -d -0.5", &[1536.0]);
    run(&in_mm(PLATE), "offset -d -0.5").ends(0, "`--nest` makes it a hole");
    let filled = in_mm(PLATE).replace("none", "red");
    assert_eq!(run(&filled, "offset -d 1").succeeds().err, "");
    let twice = r#"<path fill="red" d="M10 10V40H60V10Z"/>"#;
    let island = r#"<path d="M22 22h2v2h-2z"/>"#;
    assert_areas(
        &in_mm(&format!("{PLATE}{twice}{island}")),
        "--nest -d 0",
        &[1440.0, 4.0],
    );
    run(
        &in_mm(&format!(r#"{PLATE}<path d="M25 22h9v2h-9z"/>"#)),
        "offset --nest -d 0",
    )
    .ends(0, "cross or touch");
}

#[test]
fn loose_lines_are_joined_whatever_their_order_and_direction() {
    let lines = "LINESTRING (100 60, 100 0)\nLINESTRING (10 10, 20 10, 20 20, 10 20, 10 10)\nLINESTRING (0 0, 100 0)\n\
        LINESTRING (100 0, 0 0)\nLINESTRING (5 5, 5 5)\nLINESTRING (100 60, 0 60, 0 0.0001)";
    assert_areas(lines, "--nest -d 1", &[5540.0]);
    run(lines, "offset -d 1").ends(1, "`--nest` joins them");
    run(&lines.replace("0 0.0001", "0 0.25"), "offset --nest -d 1").ends(1, "line 3: expected lines that close, found 1 open outline; the narrowest gap is 0.25 wide, at 0 0");

    let edges = r#"<line x2="8" y2="0"/><line x1="8" x2="0" y2="6"/><line y1="6"/>"#;
    assert_areas(
        &in_mm(edges).replace(r#"fill="none""#, ""),
        "--nest -d 0",
        &[24.0],
    );
    run(&in_mm(edges), "offset -d 0").ends(1, "`--nest` joins those");
}

#[test]
fn lines_shorter_than_a_gap_may_be_keep_their_order() {
    let at = |step: u32| {
        let (sin, cos) = (f64::from(step % 500) / 500.0 * std::f64::consts::TAU).sin_cos();
        format!("{} {}", 50.0 + cos, 50.0 + sin)
    };
    let hole =
        (0..500).map(|step| format!("LINESTRING ({}, {})\n", at(step * 7), at(step * 7 + 1)));
    let lines = String::from_iter(hole) + "LINESTRING (0 0, 900 0, 0 900, 0 0)";
    let shape = parse_shape(&run(&lines, "offset --nest -d 0").succeeds().out).unwrap();
    assert!(
        (405_000.0 - shape.area() - 250.0 * (std::f64::consts::TAU / 500.0).sin()).abs() < 1e-6
    );
}

#[test]
fn a_nested_case_opens_nested() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("part.wkt"),
        "MULTILINESTRING ((0 0, 9 0), (0 0, 0 9, 9 0))",
    )
    .unwrap();
    skelbook(
        folder.path(),
        "render part.wkt --nest --units cm --csv -o saved/part.png",
    )
    .succeeds();
    skelbook(folder.path(), "check").ends(0, "1 the same");
    assert!(
        std::fs::read_to_string(folder.path().join("saved/part.csv"))
            .unwrap()
            .contains("normal_x")
    );
}

#[test]
fn units_are_those_on_paper() {
    for (page, side) in [
        (r#"width="100mm" height="100mm""#, ["50mm"; 2]),
        (
            r#"width="210mm" height="297mm" viewBox="0 0 21000 29700""#,
            ["5000"; 2],
        ),
        (
            r#"width="20cm" height="10cm" viewBox="0 0 100 100" preserveAspectRatio="none""#,
            ["25", "50"],
        ),
        (
            r#"width="200mm" height="100mm" viewBox="-9 -9 100 100" preserveAspectRatio="xMinYMax slice""#,
            ["25"; 2],
        ),
    ] {
        let svg = drawing(
            page,
            &format!(
                r#"<rect x="20" y="20" width="{}" height="{}"/>"#,
                side[0], side[1]
            ),
        );
        assert_areas(&svg, "--units mm -d 5", &[1600.0]);
        assert_areas(&svg, "--units cm -d 0.5", &[16.0]);
        run(&svg, "offset -d 5").ends(0, "--units");
        // With or without the option, the result lies where the input did.
        let place = |svg: &str| {
            parse_shape(&run(svg, "offset --units mm -d 0").succeeds().out)
                .unwrap()
                .bounds()
                .unwrap()
        };
        for units in ["", "--units in"] {
            let again = place(
                &run(&svg, &format!("offset -d 0 --cut --format svg {units}"))
                    .succeeds()
                    .out,
            );
            assert!(
                again.min.distance(place(&svg).min) + again.max.distance(place(&svg).max) < 1e-3,
                "{page}"
            );
        }
    }
    assert_eq!(run(&in_mm(PLATE), "offset --nest -d 1").succeeds().err, "");
    assert_areas(
        &drawing("", r#"<rect width="96" height="192"/>"#),
        "--units in -d 0",
        &[2.0],
    );
    run(
        "POLYGON ((0 0, 30 0, 0 40))",
        "offset --units mm -d 0 --format svg",
    )
    .ends(0, r#"width="33mm" height="43mm""#);
    let degrees = r#"{"type": "Polygon", "coordinates": [[[0, 0], [3, 0], [0, 4]]]}"#;
    run(degrees, "offset --units mm -d 0").ends(1, "this is a map");
}

#[test]
fn a_cutting_file_has_only_the_results_and_cuts_from_the_inside() {
    let svg = in_mm(&format!(r#"{PLATE}<path id="pin" d="M22 22h2v2h-2z"/>"#));
    let cut = run(&svg, "offset --nest -d -0.5 --cut --format svg")
        .succeeds()
        .out;
    let paths = Vec::from_iter(
        cut.lines()
            .filter(|line| line.starts_with("<path fill=\"none\"")),
    );
    assert_eq!(cut.lines().count(), paths.len() + 2, "{cut}");
    assert!(
        paths[0].ends_with("id=\"pin\"/>") && paths[1].ends_with("id=\"plate\"/>"),
        "{cut}"
    );
    assert!(paths[1].find("20.5") < paths[1].find("60.5"), "{cut}");
    assert_areas(&cut, "--nest -d 0", &[9.0, 1536.0]);
    run(&svg, "offset -d 1 --cut").ends(2, "--cut writes SVG");
}

#[test]
fn a_step_repeats_until_nothing_is_left() {
    let square = "POLYGON ((0 0, 10 0, 10 10, 0 10))";
    assert_areas(square, "-d 2 --repeat", &[36.0, 4.0]);
    assert_areas(square, "-d 0.5,2 --repeat", &[81.0, 36.0, 9.0]);
    run(square, "offset -d -1 --repeat").ends(2, "a last step that shrinks");
    run(square, "offset -d 1e-5 --repeat").ends(1, "still left after 10000 steps");
    let table = run(
        &format!("{square}\n{square}"),
        "offset -d 2 --repeat --format csv",
    )
    .succeeds()
    .out;
    assert_areas(&table, "-d 0", &[36.0, 4.0, 36.0, 4.0]);
}
