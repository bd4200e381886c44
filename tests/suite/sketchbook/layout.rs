//! The layout in docs/internals/architecture.md: a folder imports only from those below it, and its
//! modules do not import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// From the top down. `src/core` is a package of its own, so Cargo keeps it at the bottom.
const FOLDERS: [&str; 13] = [
    "web", "python", "cli", "app", "debug", "stages", "sketch", "scene", "formats", "city",
    "roads", "image", "platform",
];

/// Released paths that lead from a low folder to a higher one.
const DETOURS: [(&str, &str); 2] = [("stages", "stages"), ("Diorama", "stages")];

/// The host and the scene lie above these, but know nothing of them.
const CITY_FOLDERS: [&str; 2] = ["city", "roads"];

/// The folders that still have modules which import each other in a circle.
const FOLDERS_WITH_CIRCLES: [&str; 3] = ["core::skeleton", "scene", "sketch"];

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

/// The path at the start of `text`, or each path in a group such as `city::{Lots, roads::Road}`.
fn paths(text: &str) -> Vec<Vec<&str>> {
    let text = text.trim_start();
    if text.starts_with('{') {
        let mut found = Vec::new();
        let mut depth = 0;
        for (at, letter) in text.char_indices() {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match (depth, letter) {
                (0, _) => break,
                (1, '{' | ',') => found.extend(paths(&text[at + 1..])),
                _ => {}
            }
        }
        return found;
    }
    let word = first_word(text);
    let tails = text[word.len()..].strip_prefix("::");
    let tails = tails.map_or(vec![Vec::new()], paths).into_iter();
    tails.map(|tail| [vec![word], tail].concat()).collect()
}

fn heads(text: &str) -> Vec<&str> {
    paths(text).iter().map(|path| path[0]).collect()
}

fn without_comments(source: &str) -> String {
    let is_code = |line: &&str| !line.trim_start().starts_with("//");
    source.lines().filter(is_code).collect::<Vec<_>>().join(" ")
}

/// The folders that `source` may not use from `folder`, but does. `depth` is the number of
/// `super::` that lead from its module to the crate's root.
fn forbidden_imports(folder: &str, depth: usize, source: &str) -> Vec<&'static str> {
    let mut forbidden: Vec<&str> = FOLDERS.into_iter().take_while(|&f| f != folder).collect();
    if matches!(folder, "sketch" | "scene") {
        forbidden.extend(CITY_FOLDERS);
    }
    let code = without_comments(source).replace(&"super::".repeat(depth), "crate::");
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

/// A module's path from the crate's root, such as `city::lots`, and its source.
type Module = (String, String);

fn module_of(file: PathBuf) -> Module {
    let path = file.strip_prefix(root().join("src")).unwrap();
    let path = path.with_extension("");
    let names = path.iter().map(|name| name.to_str().unwrap());
    let names: Vec<&str> = names.filter(|&name| name != "mod").collect();
    (names.join("::"), fs::read_to_string(&file).unwrap())
}

/// The paths from the crate's root that a module names, outside its unit tests.
fn imports((module, source): &Module) -> Vec<String> {
    let code = without_comments(source.split("#[cfg(test)]\nmod tests").next().unwrap());
    let starts = code
        .match_indices("crate::")
        .chain(code.match_indices("super::"));
    let starts = starts.filter(|&(at, _)| !code[..at].ends_with("::"));
    let from_root = |path: Vec<&str>| {
        let mut names: Vec<&str> = module.split("::").collect();
        for name in path {
            match name {
                // `core` is the root of a crate of its own.
                "crate" => names.truncate(usize::from(names[0] == "core")),
                "super" => names.truncate(names.len() - 1),
                _ => names.push(name),
            }
        }
        names.join("::")
    };
    let named = starts.flat_map(|(at, _)| paths(&code[at..]));
    named.map(from_root).collect()
}

/// Each `a -> b` among the modules directly in `folder` that is part of a circle. A folder within
/// it counts as one module, and a name that its `mod.rs` imports as the module that it comes from.
fn circular_imports((folder, source): &Module, modules: &[Module]) -> Vec<String> {
    let prefix = format!("{folder}::");
    let child = |path: &str| Some(first_word(path.strip_prefix(&prefix)?).to_owned());
    let code = without_comments(source);
    let passed_on = code.split("use ").skip(1).flat_map(paths);
    let homes: BTreeMap<&str, &str> = passed_on
        .map(|path| (path[path.len() - 1], path[0]))
        .collect();
    let children: BTreeSet<String> = modules.iter().filter_map(|own| child(&own.0)).collect();
    let mut edges = BTreeSet::new();
    for module in modules {
        let Some(from) = child(&module.0) else {
            continue;
        };
        for name in imports(module).iter().filter_map(|path| child(path)) {
            let to = match homes.get(&*name) {
                Some(&home) if !children.contains(&name) => home.to_owned(),
                _ => name,
            };
            edges.extend((from != to).then(|| (from.clone(), to)));
        }
    }
    let leads_back = |(from, to): &&(String, String)| {
        let mut reached = BTreeSet::from([to]);
        for _ in &children {
            let onwards = edges.iter().filter(|edge| reached.contains(&edge.0));
            reached.extend(onwards.map(|edge| &edge.1).collect::<Vec<_>>());
        }
        reached.contains(from)
    };
    let circular = edges.iter().filter(leads_back);
    circular
        .map(|(from, to)| format!("{folder}: {from} -> {to}"))
        .collect()
}

#[test]
fn no_modules_of_a_folder_import_each_other_in_a_circle() {
    let files = rust_files(root().join("src"));
    let modules: Vec<Module> = files.into_iter().map(module_of).collect();
    assert!(modules.iter().any(|module| module.0 == "formats::geojson"));
    let is_checked = |folder: &&Module| !FOLDERS_WITH_CIRCLES.contains(&&*folder.0);
    let found: Vec<String> = (modules.iter().filter(is_checked))
        .flat_map(|folder| circular_imports(folder, &modules))
        .collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_is_seen_however_it_is_written() {
    let found = |last: &str| {
        let modules = [
            ("city", "mod a; mod b; mod c;\npub use a::{Lot, Plot};"),
            ("city::a", "use super::b::Cell;"),
            ("city::b::inner", "use crate::city::{c::Rim, Error};"),
            ("city::c", last),
        ];
        let modules = modules.map(|(path, source)| (path.to_owned(), source.to_owned()));
        circular_imports(&modules[0], &modules)
    };
    let circle = ["city: a -> b", "city: b -> c", "city: c -> a"];
    assert_eq!(found("use super::a::Lot;"), circle);
    assert_eq!(found("use super::{\n Error,\n Plot,\n};"), circle);
    assert_eq!(found("let lot = crate::city::Lot::new();"), circle);
    assert_eq!(found("use super::b;"), ["city: b -> c", "city: c -> b"]);
    assert!(found("// See super::a.\nuse super::Error;").is_empty());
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
