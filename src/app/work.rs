//! Long work: what the window says of it, and giving it up.

use std::sync::{Arc, Weak};
use std::time::Instant;

use super::App;
use super::picture::PROGRESS_INTERVAL;
use crate::sketch::Cache;

/// A job that is running.
#[derive(Clone)]
pub(super) struct Work {
    pub cache: Arc<Cache>,
    pub since: Instant,
}

impl Work {
    pub fn new(cache: Arc<Cache>) -> Self {
        let since = Instant::now();
        Self { cache, since }
    }

    pub fn is_slow(&self) -> bool {
        self.since.elapsed() >= PROGRESS_INTERVAL
    }

    /// What it is doing and for how long it has run, and the share that is done if it says.
    pub fn progress(&self) -> (String, Option<f64>) {
        let (task, share) = self.cache.progress().unwrap_or(("busy".into(), None));
        let percent = share.map_or(String::new(), |share| format!(" {:.0}%", 100.0 * share));
        let seconds = self.since.elapsed().as_secs();
        (format!("{task}…{percent} ({seconds} s)"), share)
    }
}

/// The jobs other than pictures that the user waits for. One ends when its cache is dropped.
#[derive(Default)]
pub(super) struct Errands(Vec<(Weak<Cache>, Instant)>);

impl Errands {
    pub fn running(&self) -> impl Iterator<Item = Work> {
        let alive = self
            .0
            .iter()
            .filter_map(|&(ref cache, since)| cache.upgrade().map(|cache| Work { cache, since }));
        alive.filter(|work| !work.cache.is_abandoned())
    }
}

impl App {
    /// The cache for a job that shows its progress if it is slow, and that Esc gives up.
    pub fn errand(&mut self) -> Arc<Cache> {
        let cache = Arc::new(self.cache.for_job());
        let Errands(errands) = &mut self.errands;
        errands.retain(|(cache, _)| cache.strong_count() > 0);
        errands.push((Arc::downgrade(&cache), Instant::now()));
        cache
    }

    /// The work that Esc would give up.
    pub fn slow_work(&self) -> Option<Work> {
        let errand = || self.errands.running().find(Work::is_slow);
        (self.opening.iter().find(|work| work.is_slow()).cloned())
            .or_else(|| self.picture.slow_work())
            .or_else(errand)
    }

    /// Gives up the errands, and the picture if it is slow.
    pub fn give_up(&mut self) {
        self.errands.running().for_each(|work| work.cache.abandon());
        if self.picture.slow_work().is_some() {
            self.give_up_picture();
        }
    }
}
