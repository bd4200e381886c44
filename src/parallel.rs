//! Mapping on all cores, with the results in order.
//!
//! Each use of rayon's iterators compiles its whole scheduler again, which is slow. So work comes
//! here, where one copy runs it through `dyn`.

use std::sync::Mutex;

use rayon::prelude::*;

/// Items may differ in cost a thousandfold, so a thread takes only a few at a time.
const ITEMS_PER_TASK: usize = 16;

/// A batch of cheap items that keeps every core busy.
pub(crate) const LARGE_BATCH: usize = 1 << 14;

/// What `work` makes of each item.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    const ONE_THREAD: &str = "only one thread uses each slot";
    let slot = |item| Mutex::new((Some(item), None));
    let slots: Vec<_> = items.into_iter().map(slot).collect();
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().expect(ONE_THREAD);
        *result = item.take().map(&work);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.extend(slot.into_inner().expect(ONE_THREAD).1);
    }
    results
}

/// The same, but `size` items at a time as results are asked for, so that few are held at once.
pub(crate) fn map_in_batches<T: Send, U: Send>(
    size: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> impl Iterator<Item = U> {
    let mut items = items.into_iter();
    let mut results = Vec::new().into_iter();
    std::iter::from_fn(move || {
        if results.len() == 0 {
            results = map(items.by_ref().take(size), &work).into_iter();
        }
        results.next()
    })
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let indices = (0..count).into_par_iter();
    indices.with_max_len(ITEMS_PER_TASK).for_each(work);
}
