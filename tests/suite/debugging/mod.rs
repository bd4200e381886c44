//! Debugging one's own geometry: `inspect`, `compare`, the hunt and the assertion.

mod algorithms;
#[cfg(unix)]
mod hunting;
mod inspecting;
mod judging;
#[cfg(unix)]
mod live;
mod logs;
#[cfg(unix)]
mod programs;
mod snapshots;

use std::fs;
use std::path::Path;

use tempfile::{TempDir, tempdir};

/// A notch at vertex 4 reaches the floor, and splits the inset in two.
const NOTCHED: &str = "POLYGON ((0 0, 40 0, 40 20, 26 20, 20 5.333333333333333, 12 20, 0 20, 0 0))";

/// A folder that holds these files.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// One column of a CSV file.
fn column(path: &Path, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let index = reader
        .headers()
        .unwrap()
        .iter()
        .position(|title| title == name)
        .unwrap();
    reader
        .records()
        .map(|row| row.unwrap()[index].to_owned())
        .collect()
}
