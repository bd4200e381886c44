//! Noticing that a file has changed on disk.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::sleep::Waker;
use crate::platform::{IS_BROWSER, Stamp, spawn, stamp};

const INTERVAL: Duration = Duration::from_millis(150);

#[derive(Default)]
pub(super) struct Watcher {
    pub paths: Vec<PathBuf>,
    /// The watching ends when this is dropped.
    has_changed: Arc<AtomicBool>,
}

impl Watcher {
    /// Says whether a file has changed, and from here on watches `files`, which were as given.
    pub fn update(&mut self, files: BTreeMap<PathBuf, Stamp>, waker: &Waker) -> bool {
        let has_changed = self.has_changed.swap(false, Relaxed);
        if files.keys().ne(&self.paths) && !IS_BROWSER {
            self.paths = files.keys().cloned().collect();
            self.has_changed = Arc::default();
            let (flag, waker) = (Arc::downgrade(&self.has_changed), waker.clone());
            let mut known = files;
            spawn(move || {
                let mut previous = known.clone();
                while let Some(flag) = flag.upgrade().filter(|_| !known.is_empty()) {
                    // A file that is still being written, or being replaced, gets time to settle.
                    let look =
                        |(path, old): (&PathBuf, &Stamp)| (path.clone(), stamp(path).or(*old));
                    let now: BTreeMap<_, _> = known.iter().map(look).collect();
                    if now != known && now == previous {
                        known.clone_from(&now);
                        flag.store(true, Relaxed);
                        waker.wake();
                    }
                    previous = now;
                    drop(flag);
                    std::thread::sleep(INTERVAL);
                }
            });
        }
        has_changed
    }
}
