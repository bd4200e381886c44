//! What differs between platforms: the clock, threads, the clipboard, the state folder, files'
//! stamps and child processes. The rest of the library gets these from here.

// Much here serves only the window.
#![cfg_attr(not(feature = "app"), allow(dead_code))]

#[cfg(feature = "app")]
pub(crate) mod clipboard;
pub(crate) mod process;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

pub(crate) use std::time::Instant;

/// As much as a main thread has, so that a sketch which renders also runs in the window.
const STACK_BYTES: usize = 8 << 20;

/// The local date and time, fit for a file name.
pub(crate) fn timestamp() -> String {
    chrono::Local::now().format("%Y-%m-%d_%H-%M-%S").to_string()
}

/// Runs `work` in the background.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) {
    // Boxed, so that the machinery of a thread is compiled once.
    fn start(work: Box<dyn FnOnce() + Send>) {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn(work).expect("the system can start a thread");
    }
    start(Box::new(work));
}

/// A panic in one job must not spoil what it shares with the others.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where to keep what should outlast a window.
pub(crate) fn state_folder() -> Option<PathBuf> {
    let given = ["XDG_STATE_HOME", "LOCALAPPDATA"].map(std::env::var_os);
    let base = match given.into_iter().flatten().find(|path| !path.is_empty()) {
        Some(path) => PathBuf::from(path),
        None => std::env::home_dir()?.join(".local/state"),
    };
    Some(base.join("skelbook"))
}

/// What changes when a file does; `None` while there is no such file.
pub(crate) type Stamp = Option<(SystemTime, u64)>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
