//! Reporting how far parallel work has come.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Is given the share of some work that is done. It may end the work by unwinding.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// How many times progress is reported, at most.
const REPORTS: usize = 200;

/// A function to call for each of `total` pieces of work, from any thread.
pub(crate) fn progress_counter(total: usize, progress: Progress) -> impl Fn() + Sync {
    let done = AtomicUsize::new(0);
    move || {
        let before = done.fetch_add(1, Relaxed);
        if before.is_multiple_of(total / REPORTS + 1) {
            progress(before as f64 / total as f64);
        }
    }
}
