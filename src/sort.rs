//! Stable sorting that is compiled once.
//!
//! Each use of a slice's own `sort_by` compiles the whole algorithm again, which is slow. So only
//! hot loops use that, and all else comes here, where one copy sorts indices through `dyn`.

use std::cmp::Ordering;

pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps_to_sort(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (index, &other) in swaps.iter().enumerate() {
        items.swap(index, other);
    }
}

pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

pub(crate) fn by_number<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    by(items, |a, b| key(a).total_cmp(&key(b)));
}

/// For each index in turn, the one to swap it with.
fn swaps_to_sort(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    for index in 0..count {
        // An item that an earlier swap has moved is followed to where it went.
        while sources[index] < index {
            sources[index] = sources[sources[index]];
        }
    }
    sources
}
