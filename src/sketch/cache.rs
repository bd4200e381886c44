use std::any::Any;
use std::ops::Deref;
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::Result;
use super::guard::GivenUp;

/// The result of a stage. Cheap to clone, and equal only to its clones, so that it can be part of
/// a later stage's key.
#[derive(Debug)]
pub struct Cached<T>(Arc<T>);

impl<T> Cached<T> {
    /// The value as an `Arc`, as [`Scene::mesh`](crate::scene::Scene::mesh) takes it.
    pub fn shared(&self) -> Arc<T> {
        self.0.clone()
    }
}

impl<T> Clone for Cached<T> {
    fn clone(&self) -> Self {
        Self(self.shared())
    }
}

impl<T> PartialEq for Cached<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Cached<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// A stage's name and its place in the code, so that sketches cannot clash by choosing one name.
type Site = (&'static str, &'static Location<'static>);

/// Failures are kept too, or a slow one would be tried again for every picture.
type Outcome<T> = OnceLock<Result<Cached<T>, String>>;

/// A key and its [`Outcome`].
type Content = Arc<dyn Any + Send + Sync>;

#[derive(Debug)]
struct Entry {
    site: Site,
    content: Content,
    fresh: bool,
}

/// What has been computed so far, and how far the current work has come.
#[derive(Debug, Default)]
pub struct Cache {
    entries: Arc<Mutex<Vec<Entry>>>,
    progress: Mutex<Progress>,
    is_abandoned: AtomicBool,
    /// Only a job has these.
    needs: Option<Mutex<Needs>>,
    pub(super) is_for_card: bool,
}

/// What a job has used.
#[derive(Debug, Default)]
struct Needs {
    /// No other job can sweep these away while this one is kept.
    results: Vec<Content>,
    files: Vec<PathBuf>,
}

/// A task's name, and the share of it that is done if it says.
type Progress = Option<(String, Option<f64>)>;

/// Puts the outer task back when an inner one ends, even by unwinding.
struct Resumption<'a>(&'a Cache, Progress);

impl Drop for Resumption<'_> {
    fn drop(&mut self) {
        *locked(&self.0.progress) = self.1.take();
    }
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    /// An empty cache.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same results, for one job that can be abandoned without the others.
    pub(crate) fn for_job(&self) -> Self {
        Self {
            entries: self.entries.clone(),
            needs: Some(Mutex::default()),
            ..Self::default()
        }
    }

    /// The same, for a job whose picture the graphics card is to draw.
    pub(crate) fn for_card(&self) -> Self {
        Self {
            is_for_card: true,
            ..self.for_job()
        }
    }

    pub(super) fn watch(&self, path: &Path) {
        if let Some(needs) = &self.needs {
            locked(needs).files.push(path.into());
        }
    }

    /// The files that this job's stages depend on.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        (self.needs.as_ref()).map_or(Vec::new(), |needs| locked(needs).files.clone())
    }

    /// Ends the job when it next begins a stage or tells its progress.
    pub(crate) fn abandon(&self) {
        self.is_abandoned.store(true, Relaxed);
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }

    /// Unwinds, because an error would be kept as the result of the stage.
    pub(super) fn stop_if_abandoned(&self) {
        if self.is_abandoned() && cfg!(panic = "unwind") {
            std::panic::resume_unwind(Box::new(GivenUp));
        }
    }

    #[track_caller]
    pub(super) fn get<K, T>(
        &self,
        stage: &'static str,
        key: K,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Cached<T>>
    where
        K: PartialEq + Send + Sync + 'static,
        T: Send + Sync + 'static,
    {
        let content = self.slot::<K, T>((stage, Location::caller()), key);
        if let Some(needs) = &self.needs {
            locked(needs).results.push(content.clone());
        }
        let (_, outcome) = (content.downcast_ref::<(K, Outcome<T>)>())
            .expect("a slot has the type that it was asked for");
        let compute = || match compute() {
            Ok(value) => Ok(Cached(Arc::new(value))),
            Err(error) => Err(error.to_string()),
        };
        // Waiting for another job to finish the stage counts as working on it.
        let outcome =
            (outcome.get()).unwrap_or_else(|| self.during(stage, || outcome.get_or_init(compute)));
        Ok(outcome.clone()?)
    }

    fn slot<K, T>(&self, site: Site, key: K) -> Content
    where
        K: PartialEq + Send + Sync + 'static,
        T: Send + Sync + 'static,
    {
        let mut entries = locked(&self.entries);
        for entry in entries.iter_mut().filter(|entry| entry.site == site) {
            let content = entry.content.downcast_ref::<(K, Outcome<T>)>();
            if content.is_some_and(|(known, _)| *known == key) {
                entry.fresh = true;
                return entry.content.clone();
            }
        }
        let content = Arc::new((key, Outcome::<T>::new()));
        entries.push(Entry {
            site,
            content: content.clone(),
            fresh: true,
        });
        content
    }

    /// Of each stage that ran since the last sweep, forgets the results that were not used,
    /// unless a job still needs them.
    pub(super) fn sweep(&self) {
        let mut entries = locked(&self.entries);
        let fresh = entries.iter().filter(|entry| entry.fresh);
        let used: Vec<Site> = fresh.map(|entry| entry.site).collect();
        entries.retain_mut(|entry| {
            std::mem::take(&mut entry.fresh)
                || !used.contains(&entry.site)
                || Arc::strong_count(&entry.content) > 1
        });
    }

    /// Names `work` as the task in progress while it runs.
    pub(super) fn during<T>(&self, task: &str, work: impl FnOnce() -> T) -> T {
        self.stop_if_abandoned();
        let outer = locked(&self.progress).replace((task.into(), None));
        let _resumption = Resumption(self, outer);
        work()
    }

    pub(super) fn report(&self, task: &str, share: f64) {
        self.stop_if_abandoned();
        *locked(&self.progress) = Some((task.into(), Some(share.clamp(0.0, 1.0))));
    }

    pub(crate) fn progress(&self) -> Progress {
        locked(&self.progress).clone()
    }
}

#[cfg(test)]
mod tests {
    use super::super::guard::guarded;
    use super::*;

    #[test]
    fn an_abandoned_job_stops_and_leaves_its_stage_to_the_next() {
        let (cache, mut steps) = (Cache::new(), Vec::new());
        let mut count_to_five = |job: &Cache, last_wanted: u8| {
            let count = || {
                for step in 1..=5 {
                    job.report("counting", f64::from(step) / 5.0);
                    steps.push(step);
                    if step == last_wanted {
                        job.abandon();
                    }
                }
                Ok(5)
            };
            guarded(|| Ok(*job.get("counting", (), count)?)).ok()
        };
        let job = cache.for_job();
        assert_eq!(count_to_five(&job, 2), None);
        assert_eq!(job.progress(), None);
        assert_eq!(count_to_five(&cache.for_job(), 9), Some(5));
        assert_eq!(count_to_five(&cache, 9), Some(5));
        assert_eq!(steps, [1, 2, 1, 2, 3, 4, 5]);
    }

    #[test]
    fn pictures_of_one_city_do_not_sweep_away_another_that_is_being_opened() {
        let (cache, mut built) = (Cache::new(), Vec::new());
        let mut picture = |job: &Cache, city: &'static str| {
            let build = || {
                built.push(city);
                Ok(())
            };
            job.get("building", city, build).unwrap();
            job.sweep();
        };
        let (shown, opening) = (cache.for_job(), cache.for_job());
        picture(&shown, "old");
        picture(&opening, "new");
        picture(&cache.for_job(), "old");
        picture(&cache.for_job(), "new");
        drop(shown);
        picture(&cache.for_job(), "new");
        picture(&cache.for_job(), "old");
        assert_eq!(
            built,
            ["old", "new", "old"],
            "only what no job needs is forgotten"
        );
    }
}
