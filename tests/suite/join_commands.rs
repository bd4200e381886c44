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
            said.contains("at vertex 1, edges of different weight"),
            kink != "0",
            "{said}"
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
