//! Noticing that an opened file has changed on disk.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::App;
use super::tasks::Post;
use crate::sketch::{Stamp, stamp};

const INTERVAL: Duration = Duration::from_millis(150);

/// Watches until it is dropped.
#[derive(Default)]
pub(super) struct Watcher {
    pub paths: Arc<Vec<PathBuf>>,
}

fn stamps(paths: &[PathBuf]) -> Vec<Stamp> {
    paths.iter().map(|path| stamp(path)).collect()
}

impl Watcher {
    pub fn new(paths: Vec<PathBuf>, post: Post) -> Self {
        let paths = Arc::new(paths);
        let (mut known, watched) = (stamps(&paths), Arc::downgrade(&paths));
        if !paths.is_empty() {
            std::thread::spawn(move || {
                let mut previous = known.clone();
                while let Some(now) = watched.upgrade().map(|paths| stamps(&paths)) {
                    // A file that is still being written, or being replaced, gets time to settle.
                    let is_gone = |(now, known): (&Stamp, &Stamp)| now.is_none() && known.is_some();
                    if !now.iter().zip(&known).any(is_gone) && now != known && now == previous {
                        known.clone_from(&now);
                        post.send(App::reload);
                    }
                    previous = now;
                    std::thread::sleep(INTERVAL);
                }
            });
        }
        Self { paths }
    }
}
