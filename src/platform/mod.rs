//! What differs between platforms: the clock, threads, the clipboard, the state folder, files'
//! stamps, child processes and the browser's page. The rest of the library gets these from here.

// Much here serves only the window.
#![cfg_attr(not(feature = "app"), allow(dead_code))]

pub(crate) mod browser;
#[cfg(feature = "app")]
pub(crate) mod clipboard;
mod family;
pub(crate) mod process;
pub(crate) mod words;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

pub(crate) use browser::IS_BROWSER;
#[cfg(target_family = "wasm")]
pub(crate) use browser::Instant;
#[cfg(not(target_family = "wasm"))]
pub(crate) use std::time::Instant;

/// As much as a main thread has, so that a sketch which renders also runs in the window.
const STACK_BYTES: usize = 8 << 20;

/// The local date and time, fit for a file name.
pub(crate) fn timestamp() -> String {
    if IS_BROWSER {
        return browser::fetch_text("timestamp").expect("the page tells the time");
    }
    chrono::Local::now().format("%Y-%m-%d_%H-%M-%S").to_string()
}

/// Runs `work` in the background; in a browser, at once.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) {
    // Boxed, so that the machinery of a thread is compiled once.
    fn start(work: Box<dyn FnOnce() + Send>) {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn(work).expect("the system can start a thread");
    }
    if IS_BROWSER {
        work()
    } else {
        start(Box::new(work))
    }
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

/// Makes `folder`, and closes it to other users. Windows does that for all of the profile.
pub(crate) fn make_private_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    #[cfg(unix)]
    fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    Ok(())
}

/// Waits until `file` is on its disk, unless its file system cannot tell, as some network shares cannot.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| {
        if cannot_sync(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

fn cannot_sync(error: &io::Error) -> bool {
    // Those that Rust has no kind for: ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED, or ENOTTY and ENOTSUP.
    let codes: &[i32] = match std::env::consts::OS {
        "windows" => &[1, 50],
        "macos" => &[25, 45],
        _ => &[],
    };
    matches!(
        error.kind(),
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput
    ) || error
        .raw_os_error()
        .is_some_and(|code| codes.contains(&code))
}

pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file() || browser::file(path).is_some()
}

/// What changes when a file does; `None` while there is no such file.
pub(crate) type Stamp = Option<(SystemTime, u64)>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_file_that_cannot_be_synced_is_no_failure_but_a_full_disk_is() {
        let device = File::create("/dev/null").unwrap();
        assert!(device.sync_all().is_err());
        sync(&device).unwrap();
        assert!(!cannot_sync(&io::ErrorKind::StorageFull.into()));
    }

    #[test]
    fn a_folder_that_others_could_read_becomes_private() {
        let folder = tempfile::tempdir().unwrap();
        fs::set_permissions(&folder, PermissionsExt::from_mode(0o755)).unwrap();
        make_private_folder(folder.path()).unwrap();
        assert_eq!(
            folder.path().metadata().unwrap().permissions().mode() & 0o777,
            0o700
        );
    }
}
