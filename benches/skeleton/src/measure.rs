//! Time and memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

use cpu_time::ThreadTime;

const MOST_ROUNDS: usize = 9;

/// Slow jobs get fewer rounds, so that a race lasts about this long.
const RACE_SECONDS: f64 = 1.0;

/// Quick jobs are repeated until a round lasts this long.
const ROUND_SECONDS: f64 = 0.002;

/// The least processor time of each job, in seconds. The jobs take turns, so a busy moment hurts them alike.
pub fn race<const N: usize>(jobs: [&dyn Fn(); N]) -> [f64; N] {
    let timers = jobs.map(|job| move |repeats| mean_seconds(job, repeats));
    race_timers(timers.each_ref().map(|timer| timer as _))
}

pub fn mean_seconds(job: &dyn Fn(), repeats: u32) -> f64 {
    let start = ThreadTime::now();
    (0..repeats).for_each(|_| job());
    start.elapsed().as_secs_f64() / f64::from(repeats)
}

/// A race of jobs that time themselves over some repeats. One that is left out takes for ever.
pub fn race_timers<const N: usize>(timers: [&dyn Fn(u32) -> f64; N]) -> [f64; N] {
    let mut best = timers.map(|timer| timer(1));
    let lap: f64 = best.iter().filter(|seconds| seconds.is_finite()).sum();
    for _ in 0..((RACE_SECONDS / lap) as usize).clamp(1, MOST_ROUNDS) {
        for (best, timer) in best.iter_mut().zip(timers) {
            *best = best.min(timer((ROUND_SECONDS / *best).ceil().min(1e4) as u32));
        }
    }
    best
}

static COUNTING: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// The most heap that `job` holds at once, in megabytes.
pub fn peak_megabytes<T>(job: impl FnOnce() -> T) -> f64 {
    HELD.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    black_box(job());
    COUNTING.store(false, Relaxed);
    PEAK.load(Relaxed) as f64 / 1e6
}

fn count(change: isize) {
    if COUNTING.load(Relaxed) {
        PEAK.fetch_max(HELD.fetch_add(change, Relaxed) + change, Relaxed);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
