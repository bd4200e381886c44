//! The files that a program is made from, so that it can be started again when one changes.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Version;
use crate::platform::{Instant, stamp};

#[rustfmt::skip]
const SOURCE_EXTENSIONS: [&str; 50] = [
    "bash", "c", "cc", "cjs", "clj", "cpp", "cs", "cxx", "d", "dart", "ex", "exs", "f90", "fs", "go",
    "h", "hh", "hpp", "hs", "hxx", "inl", "ipp", "java", "jl", "js", "jsx", "kt", "kts", "lua", "m",
    "mjs", "ml", "mts", "nim", "pde", "php", "pl", "pm", "py", "pyx", "r", "rb", "rkt", "rs", "scala",
    "sh", "swift", "ts", "tsx", "zig",
];

/// Folders of other people's code and of what builds make. Hidden folders are passed over too.
const FOREIGN_FOLDERS: [&str; 6] = [
    "node_modules",
    "site-packages",
    "__pycache__",
    "venv",
    "target",
    "build",
];

/// A program may lie in a home folder. The entries nearest to the top are looked at first.
const MAX_ENTRIES: usize = 5000;

/// Stamps are trusted for this many times as long as they took to read…
const RESTS: u32 = 20;
/// …but for less than the window takes to notice a change.
const LONGEST_REST: Duration = Duration::from_millis(100);

pub(super) struct Sources {
    /// Files, and folders to look for source files in.
    roots: Vec<PathBuf>,
    /// Whether the command runs a file that the user may build again.
    pub is_compiled: bool,
    version: Version,
    trusted_until: Instant,
}

impl Sources {
    /// The `words` that are files, the source files in their folders, and what the user wants `watched`.
    pub fn new(words: &[String], watched: &[PathBuf]) -> Self {
        let file = |word: &String| {
            let spellings = [
                word.into(),
                format!("{word}{}", std::env::consts::EXE_SUFFIX).into(),
            ];
            spellings.into_iter().find(|path: &PathBuf| path.is_file())
        };
        let files = Vec::from_iter(words.iter().filter_map(file));
        let starts_with_file = file(&words[0]).is_some();
        // An interpreter's own folder holds nothing of the user's.
        let is_interpreted = starts_with_file && files.len() > 1;
        let folder = |file: &PathBuf| Some(Path::new(".").join(file.parent()?));
        let mut roots = Vec::from_iter(
            files[usize::from(is_interpreted)..]
                .iter()
                .filter_map(folder),
        );
        if roots.is_empty() {
            roots.push(".".into());
        }
        roots.dedup();
        roots.extend(files);
        roots.extend_from_slice(watched);
        Self {
            is_compiled: starts_with_file && !is_interpreted,
            version: look(&roots),
            roots,
            trusted_until: Instant::now(),
        }
    }

    pub fn version(&mut self) -> Version {
        let started = Instant::now();
        if started >= self.trusted_until {
            // A new file matters only once an old one has been changed to use it.
            if self.version.iter().any(|(path, old)| stamp(path) != *old) {
                self.version = look(&self.roots);
            }
            self.trusted_until = started + (RESTS * started.elapsed()).min(LONGEST_REST);
        }
        self.version.clone()
    }
}

fn look(roots: &[PathBuf]) -> Version {
    let files = roots.iter().flat_map(|root| source_files(root));
    Vec::from_iter(files.map(|path| (path.clone(), stamp(&path)))).into()
}

/// What cannot be listed cannot be edited either, and is passed over.
fn source_files(root: &Path) -> Vec<PathBuf> {
    if !root.is_dir() {
        return vec![root.into()];
    }
    let mut found = Vec::new();
    let mut folders = VecDeque::from([root.to_owned()]);
    let mut allowance = 0..MAX_ENTRIES;
    while let Some(folder) = folders.pop_front().filter(|_| !allowance.is_empty()) {
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        for (entry, _) in entries.zip(&mut allowance) {
            let name = entry.file_name().to_string_lossy().to_lowercase();
            let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
            if name.starts_with('.') || FOREIGN_FOLDERS.contains(&&*name) {
                continue;
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back(entry.path());
            } else if SOURCE_EXTENSIONS.contains(&extension) {
                found.push(entry.path());
            }
        }
    }
    found
}
