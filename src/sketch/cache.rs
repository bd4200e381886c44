use std::any::Any;
use std::ops::Deref;
use std::panic::Location;
use std::sync::{Arc, Mutex, OnceLock};

use crate::platform::locked;

/// The result of a stage. Cheap to clone, and equal only to its clones, so that it can be part of
/// a later stage's key.
#[derive(Debug)]
pub struct Cached<T>(pub(super) Arc<T>);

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
pub(super) type Site = (&'static str, &'static Location<'static>);

pub(super) type Shared = Arc<dyn Any + Send + Sync>;

/// What a stage's result depends on.
pub(super) trait Key: Any + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<K: PartialEq + Send + Sync + 'static> Key for K {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

pub(super) struct Slot {
    key: Box<dyn Key>,
    /// Failures are kept too, or a slow one would be tried again for every picture.
    pub outcome: OnceLock<Result<Shared, String>>,
}

impl std::fmt::Debug for Slot {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.outcome.fmt(f)
    }
}

#[derive(Debug)]
struct Entry {
    site: Site,
    slot: Arc<Slot>,
    fresh: bool,
}

/// What has been computed so far.
#[derive(Debug, Default)]
pub struct Cache {
    entries: Arc<Mutex<Vec<Entry>>>,
}

impl Cache {
    /// An empty cache.
    pub fn new() -> Self {
        Self::default()
    }

    /// Another handle to the same results.
    pub(super) fn share(&self) -> Self {
        let entries = self.entries.clone();
        Self { entries }
    }

    /// The slot of `site` that has this `key`, or else a new one, which is then kept.
    pub(super) fn slot(&self, site: Site, key: Box<dyn Key>) -> Arc<Slot> {
        let mut entries = locked(&self.entries);
        let is_known = |entry: &&mut Entry| entry.site == site && (*key).equals(&*entry.slot.key);
        if let Some(entry) = entries.iter_mut().find(is_known) {
            entry.fresh = true;
            return entry.slot.clone();
        }
        let outcome = OnceLock::new();
        let new = Arc::new(Slot { key, outcome });
        entries.push(Entry {
            site,
            slot: new.clone(),
            fresh: true,
        });
        new
    }

    /// Of each stage that ran since the last sweep, forgets the results that were not used,
    /// unless a job still holds them.
    pub(super) fn sweep(&self) {
        let mut entries = locked(&self.entries);
        let fresh = entries.iter().filter(|entry| entry.fresh);
        let used: Vec<Site> = fresh.map(|entry| entry.site).collect();
        entries.retain_mut(|entry| {
            std::mem::take(&mut entry.fresh)
                || !used.contains(&entry.site)
                || Arc::strong_count(&entry.slot) > 1
        });
    }
}
