//! Runs work without the GIL, on all cores, and gives it up at Ctrl+C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::parallel;
use crate::sketch::{Result, guarded};

/// How often Python is asked whether a signal has come.
const POLL: Duration = Duration::from_millis(20);

/// So little WKB takes about as long as starting threads would.
const FEW_BYTES: usize = 2048;

/// A lone shape up to this size is done before anyone could press Ctrl+C.
const LONE_BYTES: usize = 200_000;

/// What is made of one shape, its warnings, and its error.
type Outcome<T> = (Option<T>, Vec<String>, Option<String>);

/// Messages, each with the position of its shape.
pub(super) type Remarks = Vec<(usize, String)>;

/// The results in order, the warnings and the errors.
pub(super) type Results<T> = (Vec<Option<T>>, Remarks, Remarks);

pub(super) fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// What `work` returns, or the exception of a signal. Then `stop` is called, and the work ends by itself.
pub(super) fn interruptibly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
    stop: impl FnOnce(),
) -> PyResult<T> {
    // The threads of a lasting pool would be missing in a process that is forked from this one.
    let pool = rayon::ThreadPoolBuilder::new().build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (sender, mut receiver) = mpsc::channel();
    // Nobody listens after an interruption.
    pool.spawn(move || drop(sender.send(guarded(work))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(result) => return result.map_err(value_error),
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
        }
        if let Err(signal) = py.check_signals() {
            stop();
            return Err(signal);
        }
    }
}

/// Does `work` on each item, whose geometries take `bytes` in all. It may ask whether it is still wanted.
pub(super) fn for_each<Item: Send + 'static, T: Send + 'static>(
    py: Python,
    items: Vec<Option<Item>>,
    bytes: usize,
    work: impl Fn(Item, &dyn Fn() -> bool) -> Result<(T, Vec<String>)> + Send + Sync + 'static,
) -> PyResult<Results<T>> {
    let stop = Arc::new(AtomicBool::new(false));
    let is_stopped = stop.clone();
    let attempt = move |item: Option<Item>| -> Outcome<T> {
        let is_wanted = || !is_stopped.load(Relaxed);
        let item = item.filter(|_| is_wanted());
        match item.map(|item| guarded(|| work(item, &is_wanted))) {
            None => (None, Vec::new(), None),
            Some(Ok((result, warnings))) => (Some(result), warnings, None),
            Some(Err(error)) => (None, Vec::new(), Some(error.to_string())),
        }
    };
    let outcomes = if bytes <= FEW_BYTES || (items.len() == 1 && bytes <= LONE_BYTES) {
        py.detach(|| items.into_iter().map(attempt).collect())
    } else {
        let all = || Ok(parallel::map(items, attempt));
        interruptibly(py, all, || stop.store(true, Relaxed))?
    };

    let mut results: Results<T> = Default::default();
    for (position, (result, warnings, error)) in outcomes.into_iter().enumerate() {
        results.0.push(result);
        results
            .1
            .extend(warnings.into_iter().map(|text| (position, text)));
        results.2.extend(error.map(|text| (position, text)));
    }
    Ok(results)
}
