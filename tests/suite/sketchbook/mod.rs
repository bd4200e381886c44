//! Scenes, the sketch machinery, and the commands that need no window.

mod commands;
mod flat_scenes;
mod layout;
mod offset_numbers;
#[path = "../../../sketches/onion.rs"]
pub mod onion;
mod opening;
mod regression;
mod running;
mod settings;
mod solid_scenes;

use std::path::Path;
use std::process::Command;

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs the program in `folder`, with no display. The arguments are split at spaces.
pub fn skelbook(folder: &Path, arguments: &str) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_skelbook"))
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env("RUST_BACKTRACE", "1")
        .output()
        .unwrap();
    Run {
        status: output.status.code().expect("it ended by itself"),
        out: String::from_utf8_lossy(&output.stdout).into(),
        err: String::from_utf8_lossy(&output.stderr).into(),
    }
}

impl Run {
    #[track_caller]
    pub fn ends(self, status: i32, saying: &str) -> Self {
        let said = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{said}");
        assert!(said.contains(saying), "`{saying}` is not in: {said}");
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.ends(0, "")
    }
}
