//! Running the user's program: its manners, its failures, and what may start it.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::{NOTCHED, folder};
use crate::formats::wrappers::{state_of, with_state};
use crate::sketchbook::{Run, skelbook};

/// A folder with `shape.wkt` and the shell script `./program`, in which `right` gives the right
/// answer for `$distance` and `$wkt`.
pub fn with_program(script: &str) -> TempDir {
    let folder = folder(&[("shape.wkt", NOTCHED)]);
    write_program(folder.path(), script);
    folder
}

fn write_program(folder: &Path, script: &str) {
    let skelbook = env!("CARGO_BIN_EXE_skelbook");
    let right =
        format!("right() {{ echo \"$wkt\" | '{skelbook}' offset - --distance=\"$distance\"; }}");
    fs::write(
        folder.join("script"),
        format!("#!/bin/sh\n{right}\n{script}\n"),
    )
    .unwrap();
    // A file that this process has written may be held open by another test's child, and so not run.
    let copied = Command::new("install")
        .args(["script", "program"])
        .current_dir(folder)
        .status();
    assert!(copied.unwrap().success());
}

/// A script that does `body` for each question.
pub fn looping(body: &str) -> String {
    format!("while read -r distance wkt; do\n{body}\ndone")
}

fn render(folder: &TempDir, options: &str) -> Run {
    skelbook(
        folder.path(),
        &format!(
            "render compare -i shape.wkt -d 3 --size 300x200 --csv -o saved/case.png {options}"
        ),
    )
}

#[test]
fn a_program_may_loop_answer_once_or_wait_for_the_end_of_its_input() {
    for (script, most_starts) in [
        (looping("right"), 20),
        ("read -r distance wkt; right".into(), 40),
        (
            "all=$(cat); distance=${all%% *}; wkt=${all#* }; right; exit 7".into(),
            40,
        ),
        (looping("right; echo"), 40),
    ] {
        let folder = with_program(&format!("echo >> starts\n{script}"));
        skelbook(folder.path(), "hunt compare --program ./program --tries 40")
            .ends(0, "Nothing failed in 40 tries");
        let starts = fs::read_to_string(folder.path().join("starts"))
            .unwrap()
            .len();
        assert!(
            starts <= most_starts.max(2 * rayon::current_num_threads() + 2),
            "{starts} starts of {script}"
        );
    }
}

#[test]
fn a_crash_a_hang_and_nonsense_are_findings_with_the_programs_own_words() {
    for (script, finding) in [
        (
            "echo out of cheese >&2; exit 3",
            "a crash: the program ended with no answer (exit status: 3)",
        ),
        ("echo out of cheese >&2; kill -s SEGV $$", "SIGSEGV"),
        (
            "sleep 20 & echo out of cheese >&2; kill -s SEGV $$",
            "SIGSEGV",
        ),
        (
            "echo out of cheese >&2; sleep 60",
            "a hang: no answer within 1 s",
        ),
        ("echo out of cheese >&2; yes", "an answer that is not WKT"),
    ] {
        let folder = with_program(script);
        render(&folder, "--program ./program --set time-limit=1")
            .ends(0, finding)
            .ends(0, "out of cheese");
        fs::remove_file(folder.path().join("program")).unwrap();
        skelbook(folder.path(), "render saved/case.png -o again.png").ends(0, finding);
        skelbook(folder.path(), "check").ends(0, "1 the same");
    }
}

#[test]
fn a_command_that_cannot_start_is_a_usage_error() {
    let folder = with_program("");
    for command in [
        "./missing",
        "./shape.wkt",
        "",
        "'unclosed",
        "sh missing.sh",
        "sh -c no-such-command",
    ] {
        let output = Command::new(env!("CARGO_BIN_EXE_skelbook"))
            .args(["hunt", "compare", "--program", command])
            .current_dir(folder.path())
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && said.contains("cannot be started"),
            "{command}: {said}"
        );
    }
    skelbook(folder.path(), "hunt shrink --program ./program").ends(2, "are for `compare`");
    assert!(!folder.path().join("saved").exists());
}

#[test]
fn check_asks_the_program_again_only_when_told_to() {
    let folder = with_program(&looping("echo >> asked; right"));
    assert_eq!(render(&folder, "--program ./program").succeeds().err, "");
    skelbook(folder.path(), "check --program ./program").ends(0, "1 the same");
    write_program(
        folder.path(),
        &looping("echo >> asked; distance=3.002; right"),
    );
    skelbook(folder.path(), "check --program ./program").ends(1, "wkt: was");

    let asked = folder.path().join("asked");
    fs::remove_file(&asked).unwrap();
    let path = folder.path().join("saved/case.png");
    let case = fs::read(&path).unwrap();
    let mut state: serde_json::Value = serde_json::from_slice(&state_of(&case)).unwrap();
    assert!(
        !state.to_string().contains("program"),
        "the command is not saved"
    );
    state["program"] = "./program".into();
    state["parameters"]["program"] = "./program".into();
    fs::write(&path, with_state(&case, state.to_string().as_bytes())).unwrap();
    skelbook(folder.path(), "check").ends(0, "1 the same");
    fs::write(folder.path().join("trap.toml"), "program = './program'").unwrap();
    render(&folder, "--settings trap.toml").ends(1, "no setting `program`");
    assert!(!asked.exists());
}

#[test]
fn nothing_that_the_program_started_outlives_skelbook() {
    let eventually = |holds: &dyn Fn() -> bool| {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !holds() {
            assert!(Instant::now() < deadline);
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    for is_killed in [false, true] {
        // The reader of a pipe sees its end only when every process that holds it has ended.
        let folder = with_program("exec 3> alive; sleep 600 & touch started; wait");
        let run = |program: &str| {
            let mut command = Command::new(program);
            command
                .current_dir(folder.path())
                .stderr(std::process::Stdio::null());
            command
        };
        assert!(run("mkfifo").arg("alive").status().unwrap().success());
        let alive = folder.path().join("alive");
        let reader = std::thread::spawn(move || fs::read(alive).unwrap());
        let limit = if is_killed {
            "time-limit=600"
        } else {
            "time-limit=1"
        };
        let arguments = [
            "render",
            "compare",
            "--program",
            "./program",
            "--set",
            limit,
            "-o",
            "out.csv",
        ];
        let mut skelbook = run(env!("CARGO_BIN_EXE_skelbook"))
            .args(arguments)
            .spawn()
            .unwrap();
        eventually(&|| folder.path().join("started").exists());
        if is_killed {
            skelbook.kill().unwrap();
        }
        assert_eq!(skelbook.wait().unwrap().success(), !is_killed);
        eventually(&|| reader.is_finished());
    }
}

#[test]
fn verdicts_pass_the_mended_program_and_pictures_warn_of_the_buggy_one() {
    let folder = with_program(&looping("distance=1; right"));
    render(&folder, "--program ./program").ends(0, "an extra part");
    let check = |options| {
        skelbook(
            folder.path(),
            &format!("check --program ./program {options}"),
        )
    };
    check("").ends(0, "passes by its picture, but the answer is wrong");
    check("--verdicts").ends(1, "an extra part");
    write_program(folder.path(), &looping("right"));
    assert_eq!(check("--verdicts").ends(0, "1 right").err, "");

    write_program(folder.path(), "exit 3");
    let case = || fs::read(folder.path().join("saved/case.png")).unwrap();
    let before = case();
    check("--update").ends(1, "not accepted, as it is a crash");
    assert!(case() == before);
}

#[test]
fn a_flat_list_of_rings_is_an_answer() {
    let folder = with_program(&looping(
        "echo '[[[4, 4], [6, 4], [6, 6], [4, 6]], [[1, 1], [9, 1], [9, 9], [1, 9]]]'",
    ));
    let frame =
        "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (4.5 4.5, 5.5 4.5, 5.5 5.5, 4.5 5.5, 4.5 4.5))";
    let pair = "POLYGON ((1 1, 9 1, 9 9, 1 9, 1 1))\nPOLYGON ((4 4, 6 4, 6 6, 4 6, 4 4))";
    for (shape, judge, is_right) in [
        (pair, "difference", true),
        (pair, "union", false),
        (frame, "skeleton", false),
    ] {
        fs::write(folder.path().join("shape.wkt"), shape).unwrap();
        let said = render(&folder, &format!("--program ./program --set judge={judge}"))
            .succeeds()
            .err;
        assert!(
            said.is_empty() == is_right && !said.contains("not WKT"),
            "{said}"
        );
    }
}
