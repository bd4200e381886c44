//! Reporting how far parallel work has come.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::parallel;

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

/// [`parallel::map`], with reports.
pub(crate) fn map_with_progress<T: Send, U: Send>(
    items: Vec<T>,
    progress: Progress,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let count = progress_counter(items.len(), progress);
    parallel::map(items, |item| {
        count();
        work(item)
    })
}
