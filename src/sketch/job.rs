//! One piece of work on a cache: how far it has come, what it has used, and the means to stop it.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::panic::Location;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::Result;
use super::cache::{Cache, Cached, Key, Shared, Site, Slot};
use super::guard::Cancelled;
use crate::platform::browser::tell_progress;
use crate::platform::{Instant, Stamp, locked};

/// A task's name, and the share of it that is done if it says.
type Progress = Option<(String, Option<f64>)>;

#[derive(Debug)]
pub(crate) struct Job {
    pub(super) cache: Cache,
    pub started: Instant,
    /// Whether its picture is for the window's graphics card, and not for the rasteriser.
    pub is_for_gpu: AtomicBool,
    /// Whether it is for a step of a scrub, so that slow parts may wait for a second picture.
    pub is_draft: AtomicBool,
    has_deferred: AtomicBool,
    /// Whether its picture shows work in progress, and so is to be followed by another.
    pub is_provisional: AtomicBool,
    /// Whether whatever is far slower than usual may be taken for a hang.
    pub is_hasty: bool,
    /// No other job can sweep these away while this one is kept.
    used: Mutex<Vec<Arc<Slot>>>,
    /// The files that its results depend on, as they were when it read them.
    pub files: Mutex<BTreeMap<PathBuf, Stamp>>,
    progress: Mutex<Progress>,
    is_cancelled: AtomicBool,
}

/// Puts the outer task back when an inner one ends, even by unwinding.
struct ProgressGuard<'a>(&'a Job, Progress);

impl Drop for ProgressGuard<'_> {
    fn drop(&mut self) {
        *locked(&self.0.progress) = self.1.take();
    }
}

impl Job {
    pub fn new(cache: &Cache) -> Self {
        Self {
            cache: cache.share(),
            started: Instant::now(),
            is_for_gpu: false.into(),
            is_draft: false.into(),
            has_deferred: false.into(),
            is_provisional: false.into(),
            is_hasty: false,
            used: Mutex::default(),
            files: Mutex::default(),
            progress: Mutex::default(),
            is_cancelled: false.into(),
        }
    }

    /// Says whether to leave out a slow part. If so, the window asks again when the scrub rests.
    pub fn defer(&self) -> bool {
        self.has_deferred
            .store(self.is_draft.load(Relaxed), Relaxed);
        self.has_deferred()
    }

    pub fn has_deferred(&self) -> bool {
        self.has_deferred.load(Relaxed)
    }

    /// Ends the job when it next begins a stage or tells its progress.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Whether nobody waits for it any more.
    pub fn is_abandoned(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    /// Never true where a job cannot unwind, as it would go on with results that were cut short.
    pub fn is_cancelled(&self) -> bool {
        self.is_abandoned() && cfg!(panic = "unwind")
    }

    /// Unwinds, because an error would be kept as the result of the stage.
    pub fn stop_if_cancelled(&self) {
        if self.is_cancelled() {
            std::panic::resume_unwind(Box::new(Cancelled));
        }
    }

    #[track_caller]
    pub(super) fn cached<K, T>(
        &self,
        stage: &'static str,
        key: K,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Cached<T>>
    where
        K: PartialEq + Send + Sync + 'static,
        T: Send + Sync + 'static,
    {
        // Generic code may keep several types of result at one place.
        let key = Box::new((key, TypeId::of::<T>()));
        let site = (stage, Location::caller());
        let mut compute = Some(compute);
        let value = self.fill(site, key, &mut || {
            Ok(Arc::new(compute.take().expect("it is called once")()?))
        })?;
        Ok(Cached(value.downcast().expect("its type is in the key")))
    }

    /// The part of [`Self::cached`] that need not be compiled again for every stage.
    fn fill(
        &self,
        site @ (stage, _): Site,
        key: Box<dyn Key>,
        compute: &mut dyn FnMut() -> Result<Shared>,
    ) -> Result<Shared> {
        let slot = self.cache.slot(site, key);
        locked(&self.used).push(slot.clone());
        let outcome = &slot.outcome;
        // Waiting for another job to finish the stage counts as working on it.
        let outcome = outcome.get().unwrap_or_else(|| {
            self.stop_if_cancelled();
            tell_progress("stage", || stage.into());
            let outer = locked(&self.progress).replace((stage.into(), None));
            let _guard = ProgressGuard(self, outer);
            outcome.get_or_init(|| compute().map_err(|error| error.to_string()))
        });
        Ok(outcome.clone()?)
    }

    pub(super) fn report(&self, task: &str, share: f64) {
        self.stop_if_cancelled();
        tell_progress("stage", || format!("{task}, {:.0}%", 100.0 * share));
        *locked(&self.progress) = Some((task.into(), Some(share.clamp(0.0, 1.0))));
    }

    pub fn progress(&self) -> Progress {
        locked(&self.progress).clone()
    }
}

#[cfg(test)]
mod tests {
    use super::super::guard::guarded;
    use super::*;

    #[test]
    fn a_cancelled_job_stops_and_leaves_its_stage_to_the_next() {
        let (cache, mut steps) = (Cache::new(), Vec::new());
        let mut count_to_five = |job: &Job, last_wanted: u8| {
            let count = || {
                for step in 1..=5 {
                    job.report("counting", f64::from(step) / 5.0);
                    steps.push(step);
                    if step == last_wanted {
                        job.cancel();
                    }
                }
                Ok(5)
            };
            guarded(|| Ok(*job.cached("counting", (), count)?)).ok()
        };
        let job = Job::new(&cache);
        assert_eq!(count_to_five(&job, 2), None);
        assert_eq!(job.progress(), None);
        assert_eq!(count_to_five(&Job::new(&cache), 9), Some(5));
        assert_eq!(count_to_five(&Job::new(&cache), 9), Some(5));
        assert_eq!(steps, [1, 2, 1, 2, 3, 4, 5]);
    }

    #[test]
    fn pictures_of_one_city_do_not_sweep_away_another_that_is_being_opened() {
        let (cache, mut built) = (Cache::new(), Vec::new());
        let mut picture = |job: &Job, city: &'static str| {
            let build = || {
                built.push(city);
                Ok(())
            };
            job.cached("building", city, build).unwrap();
            job.cache.sweep();
        };
        let (shown, opening) = (Job::new(&cache), Job::new(&cache));
        picture(&shown, "old");
        picture(&opening, "new");
        picture(&Job::new(&cache), "old");
        picture(&Job::new(&cache), "new");
        drop(shown);
        picture(&Job::new(&cache), "new");
        picture(&Job::new(&cache), "old");
        assert_eq!(
            built,
            ["old", "new", "old"],
            "only what no job needs is forgotten"
        );
    }
}
