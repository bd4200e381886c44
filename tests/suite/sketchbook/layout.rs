//! The layout in docs/architecture.md: a folder imports only from those below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top down. `src/core` is a package of its own, so Cargo keeps it at the bottom.
const FOLDERS: [&str; 11] = [
    "cli", "app", "debug", "stages", "sketch", "scene", "formats", "city", "roads", "image",
    "platform",
];

/// Released paths that lead from a low folder to a higher one.
const DETOURS: [(&str, &str); 2] = [("stages", "stages"), ("Diorama", "stages")];

/// The host and the scene lie above these, but know nothing of them.
const CITY_FOLDERS: [&str; 2] = ["city", "roads"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() {
        return entries(&path).flat_map(rust_files).collect();
    }
    Vec::from_iter(
        path.extension()
            .is_some_and(|end| end == "rs")
            .then_some(path),
    )
}

fn first_word(text: &str) -> &str {
    let is_break = |letter: char| !letter.is_alphanumeric() && letter != '_';
    text.trim_start().split(is_break).next().unwrap()
}

/// The first word of `path`, or of each path in a group such as `{city::Lots, roads}`.
fn heads(path: &str) -> Vec<&str> {
    if !path.starts_with('{') {
        return vec![first_word(path)];
    }
    let mut found = Vec::new();
    let mut depth = 0;
    for (at, letter) in path.char_indices() {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        match (depth, letter) {
            (0, _) => break,
            (1, '{' | ',') => found.push(first_word(&path[at + 1..])),
            _ => {}
        }
    }
    found
}

/// The folders that `source` may not use from `folder`, but does. `depth` is the number of
/// `super::` that lead from its module to the crate's root.
fn forbidden_imports(folder: &str, depth: usize, source: &str) -> Vec<&'static str> {
    let mut forbidden: Vec<&str> = FOLDERS.into_iter().take_while(|&f| f != folder).collect();
    if matches!(folder, "sketch" | "scene") {
        forbidden.extend(CITY_FOLDERS);
    }
    let is_code = |line: &&str| !line.trim_start().starts_with("//");
    let code = source.lines().filter(is_code).collect::<Vec<_>>().join(" ");
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let mut used: Vec<&str> = code.split("crate::").skip(1).flat_map(heads).collect();
    for (name, target) in DETOURS {
        let names_it = |path: &str| heads(path).contains(&name);
        if ["sketch::", "scene::"]
            .iter()
            .any(|start| code.split(start).skip(1).any(names_it))
        {
            used.push(target);
        }
    }
    forbidden.retain(|folder| used.contains(folder));
    forbidden
}

#[test]
fn no_folder_imports_from_one_above_it() {
    let src = root().join("src");
    for path in entries(&src).filter(|path| path.is_dir() && !path.ends_with("core")) {
        let folder = path.file_name().unwrap().to_str().unwrap();
        assert!(
            FOLDERS.contains(&folder),
            "give src/{folder} a place in the layout"
        );
        for file in rust_files(path.clone()) {
            let parts = file.strip_prefix(&src).unwrap().components().count();
            let depth = parts - usize::from(file.ends_with("mod.rs"));
            let found = forbidden_imports(folder, depth, &fs::read_to_string(&file).unwrap());
            assert!(found.is_empty(), "{} uses {found:?}", file.display());
        }
    }
}

#[test]
fn an_upward_import_is_seen_however_it_is_written() {
    let found = |source| forbidden_imports("scene", 2, source);
    assert_eq!(found("use crate::sketch::Frame;"), ["sketch"]);
    assert_eq!(
        found("use crate::{\n formats::{Input, cli},\n roads,\n};"),
        ["roads"]
    );
    assert_eq!(found("let lots = super::super::city::lots();"), ["city"]);
    assert_eq!(found("use crate::scene::{Diorama, Mesh};"), ["stages"]);
    assert!(found("// See crate::cli.\nuse crate::formats::Input;").is_empty());
}

#[test]
fn the_library_names_no_sample() {
    let listed = super::skelbook(root(), "list --samples").succeeds().out;
    let names: Vec<&str> = listed
        .lines()
        .filter_map(|line| line.split(' ').next())
        .collect();
    assert!(names.contains(&"croatia"), "{listed}");
    for file in rust_files(root().join("src")) {
        let source = fs::read_to_string(&file).unwrap().to_lowercase();
        let named = names.iter().find(|&name| source.contains(name));
        assert_eq!(named, None, "in {}", file.display());
    }
}
