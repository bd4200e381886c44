//! What has been made from shared values, kept for as long as they live.

use std::sync::{Arc, Weak};

use foldhash::HashMap;

/// By the source's address, which nothing else can have while it is referred to weakly.
pub(crate) struct WeakCache<Source, Made>(HashMap<usize, (Weak<Source>, Made)>);

impl<Source, Made> Default for WeakCache<Source, Made> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<Source, Made> WeakCache<Source, Made> {
    pub fn find(&self, source: &Arc<Source>) -> Option<&Made> {
        Some(&self.0.get(&Arc::as_ptr(source).addr())?.1)
    }

    pub fn get(&mut self, source: &Arc<Source>, make: impl FnOnce(&Source) -> Made) -> &Made {
        let entry = self.0.entry(Arc::as_ptr(source).addr());
        let (_, made) = entry.or_insert_with(|| (Arc::downgrade(source), make(source)));
        made
    }

    /// Drops what was made from sources that are gone.
    pub fn tidy(&mut self) {
        self.0.retain(|_, (source, _)| source.strong_count() > 0);
    }
}
