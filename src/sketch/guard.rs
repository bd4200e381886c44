//! Turns a sketch's panic into an error.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::Result;

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    static EXPECTED: Cell<bool> = const { Cell::new(false) };
    static PLACE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// A panic that was caught.
#[derive(Debug, thiserror::Error)]
#[error("panicked{place}: {message}")]
pub(crate) struct Panic {
    pub place: String,
    message: String,
}

/// What work unwinds with when the user no longer wants it.
#[derive(Debug, thiserror::Error)]
#[error("the work was given up")]
pub(super) struct Cancelled;

/// While `expected`, a guarded panic on this thread is no bug, and is not printed even on request.
pub(crate) fn expect_panic(expected: bool) {
    EXPECTED.set(expected);
}

/// Runs `work`. A panic is printed only if `RUST_BACKTRACE` asks, as a hunt may cause thousands.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let mut work = Some(work);
    let mut outcome = None;
    catch_panic(&mut || outcome = work.take().map(|work| work()))?;
    outcome.expect("work that did not panic has ended")
}

/// The part of [`guarded`] that need not be compiled again for every caller.
fn catch_panic(work: &mut dyn FnMut()) -> Result<()> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        let traced = std::env::var_os("RUST_BACKTRACE").is_some_and(|wanted| wanted != "0");
        panic::set_hook(Box::new(move |info| {
            let place = info.location().map(|at| format!(" at {at}"));
            PLACE.set(place.unwrap_or_default());
            if (traced && !EXPECTED.get()) || !GUARDED.get() {
                usual(info);
            }
        }));
    });
    let outer = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    outcome.map_err(|payload| -> super::Error {
        if payload.is::<Cancelled>() {
            return Cancelled.into();
        }
        let message = (payload.downcast_ref::<String>().map(String::as_str))
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Box::new(Panic {
            place: PLACE.take(),
            message: message.into(),
        })
    })
}
