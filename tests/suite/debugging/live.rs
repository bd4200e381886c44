//! `live`, and the trace in `compare`.

use std::fs;

use tempfile::TempDir;

use super::column;
use super::programs::{looping, with_program};
use crate::formats::wrappers::state_of;
use crate::sketchbook::{Run, skelbook};

const DONE: &str = "echo GEOMETRYCOLLECTION EMPTY";

fn render(folder: &TempDir, options: &str) -> Run {
    skelbook(
        folder.path(),
        &format!(
            "render live --program ./program --size 300x200 --csv -o saved/case.png {options}"
        ),
    )
}

fn saved(folder: &TempDir, name: &str) -> Vec<String> {
    column(&folder.path().join("saved/case.csv"), name)
}

#[test]
fn both_outputs_are_the_log_and_a_case_holds_it_but_not_the_command() {
    let folder = with_program(&looping(
        "echo \"tip: POINT ($distance 0)\"; echo ---; echo \"tip: POINT (1 1)\"; echo 'POINT (7 7)' >&2; echo 'POINT (9 9)'",
    ));
    render(&folder, "-i shape.wkt -d 3").succeeds();
    assert_eq!(saved(&folder, "layer"), ["input", "answer", "tip", "log"]);
    assert_eq!(
        saved(&folder, "wkt")[1..],
        ["POINT (9 9)", "POINT (1 1)", "POINT (7 7)"]
    );
    render(&folder, "-i shape.wkt -d 3 --set step=0").succeeds();
    assert_eq!(saved(&folder, "wkt")[2..], ["POINT (3 0)"]);

    skelbook(folder.path(), "check --program ./program").ends(0, "1 the same");
    let state = state_of(&fs::read(folder.path().join("saved/case.png")).unwrap());
    assert!(!String::from_utf8(state).unwrap().contains("program"));
    fs::remove_file(folder.path().join("program")).unwrap();
    skelbook(folder.path(), "check").ends(0, "1 the same");
}

#[test]
fn ask_chooses_the_question() {
    let folder = with_program(&looping(&format!("echo \"$wkt\" > asked; {DONE}")));
    for (ask, start) in [
        ("polygon", "POLYGON (("),
        ("pair", "GEOMETRYCOLLECTION (POLYGON"),
        ("points", "MULTIPOINT ("),
        ("line", "LINESTRING ("),
    ] {
        render(&folder, &format!("--set ask={ask}")).succeeds();
        let asked = fs::read_to_string(folder.path().join("asked")).unwrap();
        assert!(asked.starts_with(start), "{asked}");
        fs::write(folder.path().join("again.wkt"), &asked).unwrap();
        render(&folder, &format!("--set ask={ask} -i again.wkt")).succeeds();
        assert_eq!(
            fs::read_to_string(folder.path().join("asked")).unwrap(),
            asked
        );
    }
}

#[test]
fn a_programs_slider_is_a_key_and_a_saved_field() {
    let body = looping(&format!(
        "echo \"tip: POINT (${{SLIDER_reach:-2}} 0)\"; {DONE}"
    ));
    let folder = with_program(&format!("echo SLIDER reach 2 0 9\n{body}"));
    let field = || {
        let state = state_of(&fs::read(folder.path().join("saved/case.png")).unwrap());
        serde_json::from_slice::<serde_json::Value>(&state).unwrap()["parameters"]["reach"].as_f64()
    };
    render(&folder, "").succeeds();
    assert_eq!(field(), Some(2.0));
    render(&folder, "--set reach=7").succeeds();
    assert_eq!(
        (field(), &*saved(&folder, "wkt")[1]),
        (Some(7.0), "POINT (7 0)")
    );
    skelbook(folder.path(), "check --program ./program").ends(0, "1 the same");
    skelbook(folder.path(), "check").ends(0, "1 the same");
    render(&folder, "--set reach=10").ends(2, "a whole number from 0 to 9");
    render(&folder, "--set raech=3").ends(2, "did you mean `reach`");
}

#[test]
fn the_hunt_reduces_a_failed_assertion_a_crash_and_a_hang() {
    // Each goes wrong from five points on.
    for (fault, words) in [
        (
            "echo \"12:00:01 ERROR FAIL too many: $wkt\" >&2",
            "FAIL too many",
        ),
        ("exit 3", "a crash"),
        ("sleep 60", "a hang"),
    ] {
        let folder = with_program(&looping(&format!(
            "case $wkt in *,*,*,*,*) {fault};; esac; {DONE}"
        )));
        let hunt = "hunt live --program ./program --set ask=points --set points=3 --set generator=lattice --set time-limit=1";
        let run = skelbook(folder.path(), hunt)
            .ends(1, words)
            .ends(1, "to 5 vertices");
        assert!(run.out.starts_with("MULTIPOINT"));
    }
    let folder = with_program(&looping(&format!("echo no FAIL here; {DONE}")));
    skelbook(folder.path(), "hunt live --program ./program --tries 50").ends(0, "Nothing failed");
}

#[test]
fn a_program_that_forgets_to_answer_is_told_how() {
    render(&with_program("echo 'tip: POINT (1 2)'"), "")
        .ends(0, "ends with GEOMETRYCOLLECTION EMPTY");
}

#[test]
fn each_answer_of_compare_has_just_its_own_trace() {
    let folder = with_program(&looping(
        "echo \"at $distance\" >&2; echo --- >&2; echo 'tip: POINT (1 2) label=here' >&2; right",
    ));
    let sweep = "render compare --program ./program -i shape.wkt --sweep 1:20 --frames 20 --set step=0 -o out.svg";
    skelbook(folder.path(), sweep).succeeds();
    for frame in 0..20 {
        let picture =
            fs::read_to_string(folder.path().join(format!("out_{frame:04}.svg"))).unwrap();
        let notes = Vec::from_iter(
            picture
                .split(">at ")
                .skip(1)
                .map(|rest| rest.split('<').next().unwrap()),
        );
        assert!(
            notes.len() == 1
                && (notes[0].parse::<f64>().unwrap() - f64::from(frame + 1)).abs() < 1e-9,
            "{notes:?}"
        );
        assert!(!picture.contains(">here<"));
    }
    skelbook(
        folder.path(),
        "render compare --program ./program -i shape.wkt -o out.svg",
    )
    .succeeds();
    assert!(
        fs::read_to_string(folder.path().join("out.svg"))
            .unwrap()
            .contains(">here<")
    );
}
