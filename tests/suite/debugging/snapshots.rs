//! The assertion for users' own tests.

use std::panic::catch_unwind;
use std::process::Command;

use skelbook::debug::assert_drawn;
use skelbook::geo_types::{Geometry, Point};
use skelbook::geometry::Shape;

use super::{column, folder};
use crate::sketchbook::skelbook;

/// The variable is read from the environment, so the test runs again in processes of its own.
#[test]
fn a_missing_case_is_made_except_under_ci() {
    for (ci, passes) in [("", true), ("true", false)] {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let run = again
            .args(["--ignored", "a_case_is_made_then_held_to"])
            .env("CI", ci)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&run.stdout);
        assert!(
            said.contains(if passes {
                "1 passed"
            } else {
                "tip.png: it is missing"
            }),
            "{said}"
        );
    }
}

#[test]
#[ignore = "the test above runs it"]
fn a_case_is_made_then_held_to_and_a_change_leaves_a_difference() {
    let folder = folder(&[]);
    let case = folder.path().join("saved/deep/tip.png");
    let draw = |x: f64| {
        let shape = Shape::from_points([(0.0, 0.0), (4.0, 0.0), (0.0, 3.0)]);
        assert_drawn(
            &case,
            [
                ("plot", Geometry::from(&shape)),
                ("tip", Point::new(x, 1.0).into()),
            ],
        );
    };
    draw(1.0);
    assert_eq!(
        column(&case.with_extension("csv"), "wkt"),
        ["POLYGON ((0 0, 4 0, 0 3, 0 0))", "POINT (1 1)"]
    );
    draw(1.0);
    skelbook(folder.path(), "check").ends(0, "1 the same");

    let panic = catch_unwind(|| draw(1.000_001)).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    assert!(
        message.contains("was 1, is 1.000001") && message.contains("tip.diff.png"),
        "{message}"
    );
    assert!(case.with_extension("diff.png").exists());
    draw(1.0);
    assert!(!case.with_extension("diff.png").exists());
}
