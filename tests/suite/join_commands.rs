//! Joins, lines and setbacks on the command line.

use std::f64::consts::PI;

use super::polygon_commands::{areas, output, refusal, run};

const ELBOW: &str = "LINESTRING (0 0, 10 0, 10 10)";

#[track_caller]
fn assert_area(arguments: &str, input: &str, expected: f64, allowed: f64) {
    let found = areas(&output(&format!("offset - {arguments}"), input));
    assert!(
        found.len() == 1 && (found[0] - expected).abs() <= allowed,
        "{found:?} ≠ {expected}"
    );
}

#[test]
fn each_join_and_cap_adds_its_own_area_to_a_line() {
    // The two strips overlap in one unit square.
    for (options, corner, ends) in [
        ("", 1.0, 4.0),
        (" --join miter --cap butt", 1.0, 0.0),
        (" --join bevel", 0.5, 4.0),
        (" --join round", PI / 4.0, PI),
        (" --join round --cap square", PI / 4.0, 4.0),
        (" --ends round", 1.0, PI),
    ] {
        assert_area(
            &format!("--lines -d -1{options}"),
            ELBOW,
            39.0 + corner + ends,
            0.003,
        );
    }
}

#[test]
fn lines_are_read_from_each_kind_of_file() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20"><path fill="none" stroke="red" d="M0 0H10V10"/></svg>"#;
    let json = r#"{"type":"MultiLineString","coordinates":[[[0,0],[10,0]],[[10,10],[10,0]]]}"#;
    let roads = "road,x,y\na,0,0\na,10,0\nb,10,0\nb,10,10\n";
    for input in [
        svg,
        json,
        roads,
        "x,y\n0,0\n10,0\n10,10\n",
        &format!("id,wkt\n1,\"{ELBOW}\"\n"),
    ] {
        assert_area("--lines --coordinates planar -d -1", input, 44.0, 1e-9);
    }
    assert!(refusal(1, "offset - --lines -d -1", "[[0,0],[9,0],[9,9]]").contains("LINESTRING"));
    assert!(refusal(1, "offset - -d -1", ELBOW).contains("--lines"));
}

#[test]
fn a_closed_line_keeps_its_hole_and_a_polygon_stays_filled() {
    let ring = "(0 0, 10 0, 10 10, 0 10, 0 0)";
    assert_area(
        "--lines -d -1",
        &format!("LINESTRING {ring}"),
        144.0 - 64.0,
        1e-9,
    );
    assert_area("--lines -d -1", &format!("POLYGON ({ring})"), 144.0, 1e-9);
}

#[test]
fn merged_lines_are_one_network_with_one_skeleton() {
    let cross = "LINESTRING (-5 0, 5 0)\nLINESTRING (0 -5, 0 5)";
    assert_area("--lines --merge --cap butt -d -1", cross, 36.0, 1e-9);
    let arcs = output("skeleton - --lines --merge --horizon 1", cross);
    assert_eq!(arcs.matches("(0 0, ").count(), 4, "{arcs}");
    assert!(
        run("offset - --lines -d 1", cross)
            .1
            .contains("a negative distance thickens")
    );
}

#[test]
fn a_step_angle_gives_each_side_its_setback_however_it_is_kinked() {
    for kink in ["0.001", "-0.001", "0"] {
        let plot = format!("x,y,weight\n0,0,20\n50,0,10\n100,{kink},10\n100,100,10\n0,100,10\n");
        assert_area("-d 1 --step-angle 5", &plot, 6000.0, 0.05);
        assert_eq!(run("offset - -d 1 --step-angle 5", &plot).1, "");
        let said = run("offset - -d 1", &plot).1;
        assert_eq!(
            said.contains("`--step-angle 1` keeps them apart"),
            kink != "0",
            "{said}"
        );
    }
}

#[test]
fn an_overrun_is_named_though_its_edges_meet_only_during_the_sweep() {
    let plots = include_str!("../fixtures/rounded/setback.csv");
    let said = run("offset - -d 1", plots).1;
    let said: Vec<&str> = said.lines().collect();
    assert_eq!(said.len(), 2, "{said:?}");
    assert!(
        said[0].contains("line 8: edge 0 loses its setback to edge 2"),
        "{said:?}"
    );
    assert!(
        said[1].contains("line 14: edge 2 loses its setback to edge 0"),
        "{said:?}"
    );
    for command in ["skeleton -", "roof -"] {
        assert!(
            run(command, plots).1.contains("`--step-angle 1`"),
            "{command}"
        );
    }
    let (stepped, said) = run("offset - -d 1 --step-angle 1", plots);
    assert_eq!(said, "");
    for area in areas(&stepped) {
        assert!((area - (2.25 * 29.0 + 97.75 * 26.0)).abs() < 0.1, "{area}");
    }
}

#[test]
fn an_overrun_that_changes_nothing_noticeable_is_not_named() {
    let plot = |kink: f64, weight: f64| {
        format!("x,y,weight\n0,0,{weight}\n50,{kink},1\n100,0,1\n100,60,1\n0,60,1\n")
    };
    for (input, distance, is_named) in [
        (plot(0.01, 2.0), 3.0, true),
        (plot(0.01, 2.0), -3.0, true),
        (plot(0.01, 1.001), 3.0, false),
        // The mitre has not got far, has got far, and has nothing left to change.
        (plot(6.0, 2.0), 0.1, false),
        (plot(6.0, 2.0), 5.0, true),
        (plot(0.01, 2.0), 40.0, false),
        // A corner that was meant.
        (plot(25.0, 2.0), 5.0, false),
    ] {
        let said = run(&format!("offset - -d {distance}"), &input).1;
        assert_eq!(
            said.contains("--step-angle"),
            is_named,
            "{input} at {distance}"
        );
    }
}

#[test]
fn a_butt_cap_takes_nothing_from_the_band() {
    let lines = include_str!("../fixtures/rounded/butt.wkt");
    let found = areas(&output("offset - --lines --cap butt -d -3", lines));
    assert_eq!(found[0], 610.5);
    assert!((found[1] - 610.32).abs() < 0.01, "{found:?}");
    let said = |horizon| {
        run(
            &format!("skeleton - --lines --cap butt --horizon {horizon}"),
            lines,
        )
        .1
    };
    assert_eq!(said(0.1), "");
    assert!(said(3.0).contains("do not add up to the offset"));
}

#[test]
fn points_thicken_as_lines_do() {
    for point in ["POINT (3 4)", "LINESTRING (3 4, 3 4)"] {
        assert_area("--lines -d -2", point, 16.0, 0.0);
        assert_area("--lines --join round -d -2", point, 4.0 * PI, 0.01);
        assert!(
            run("offset - --lines --cap butt -d -2", point)
                .1
                .contains("dropped")
        );
    }
    assert_area("--lines -d -2", "MULTIPOINT (0 0, 1 0, 9 9)", 36.0, 0.0);
    assert!(refusal(1, "offset - -d -2", "POINT (3 4)").contains("--lines"));
}

#[test]
fn a_horizon_leaves_each_edge_its_band_and_the_core() {
    let parts = |horizon: f64| {
        let command = format!("skeleton - --faces --horizon {horizon} --format csv");
        let table = output(&command, "POLYGON ((0 0, 10 0, 10 4, 0 4))");
        let part = |row: &str| {
            let cells: Vec<&str> = row.split(',').collect();
            let area = areas(row.split('"').nth(1).unwrap())[0];
            format!("{} {}: {area}", cells[1], cells[4])
        };
        table
            .lines()
            .skip(1)
            .map(part)
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(
        parts(1.0),
        "face 0: 9, face 1: 3, face 2: 9, face 3: 3, core : 16"
    );
    for horizon in [2.0, 50.0] {
        assert_eq!(
            parts(horizon),
            "face 0: 16, face 1: 4, face 2: 16, face 3: 4"
        );
    }
}

#[test]
fn weights_come_from_a_property() {
    let feature = |geometry: &str, weights: &str| {
        format!(r#"{{"type":"Feature","properties":{{"w":{weights}}},"geometry":{geometry}}}"#)
    };
    let clockwise = r#"{"type":"Polygon","coordinates":[[[0,0],[0,10],[20,10],[20,0],[0,0]]]}"#;
    let arguments = "--coordinates planar --weights w";
    for (weights, area) in [
        ("[1,2,3,0]", 16.0 * 8.0),
        (r#""1, 2, 3, 0""#, 16.0 * 8.0),
        ("2", 16.0 * 6.0),
    ] {
        assert_area(
            &format!("{arguments} -d 1"),
            &feature(clockwise, weights),
            area,
            1e-9,
        );
    }
    let line = feature(
        r#"{"type":"LineString","coordinates":[[0,0],[10,0],[30,0]]}"#,
        "[1,2]",
    );
    assert_area(
        &format!("{arguments} --lines --cap butt -d -1"),
        &line,
        20.0 + 80.0,
        1e-9,
    );
    for (weights, cause) in [
        ("[1,2]", "each of 4 edges"),
        ("[1,-2,1,1]", "0 or more"),
        ("null", "found none"),
    ] {
        let said = refusal(
            1,
            &format!("offset - {arguments} -d 1"),
            &feature(clockwise, weights),
        );
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_mitre_limit_goes_with_no_other_join() {
    assert!(refusal(2, "offset - -d 1 --join round --mitre-limit 2", "").contains("is for mitres"));
}
