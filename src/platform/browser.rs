//! The page, when skelbook runs in a browser. `src/web/worker.js` is the other end.
//!
//! The program has one thread there, in a worker, and a job runs to its end as soon as it is started.
//! So it is the page that shows progress, and that gives work up by starting the worker again.

pub(crate) const IS_BROWSER: bool = cfg!(target_family = "wasm");

#[cfg(target_family = "wasm")]
#[link(wasm_import_module = "page")]
unsafe extern "C" {
    #[link_name = "send"]
    fn send_bytes(topic: *const u8, topic_length: usize, bytes: *const u8, length: usize);
    /// The length of the answer, or -1 if there is none.
    fn prepare(topic: *const u8, topic_length: usize) -> isize;
    /// Copies the answer that was prepared last.
    fn deliver(to: *mut u8);
    safe fn milliseconds() -> f64;
}

/// Tells the page something. Anywhere else, this does nothing.
#[cfg_attr(not(target_family = "wasm"), allow(unused_variables))]
pub(crate) fn send(topic: &str, bytes: impl AsRef<[u8]>) {
    #[cfg(target_family = "wasm")]
    // SAFETY: each pointer goes with its length.
    unsafe {
        let bytes = bytes.as_ref();
        send_bytes(topic.as_ptr(), topic.len(), bytes.as_ptr(), bytes.len());
    }
}

/// Asks the page. Anywhere else, there is no answer.
#[cfg_attr(not(target_family = "wasm"), allow(unused_variables))]
pub(crate) fn fetch(topic: &str) -> Option<Vec<u8>> {
    #[cfg(target_family = "wasm")]
    // SAFETY: the buffer has the length that the page has said.
    unsafe {
        let mut answer = vec![0; prepare(topic.as_ptr(), topic.len()).try_into().ok()?];
        deliver(answer.as_mut_ptr());
        Some(answer)
    }
    #[cfg(not(target_family = "wasm"))]
    None
}

pub(crate) fn fetch_text(topic: &str) -> Option<String> {
    Some(String::from_utf8_lossy(&fetch(topic)?).into())
}

/// A file that was dropped on the page, or picked.
pub(crate) fn file(path: &std::path::Path) -> Option<Vec<u8>> {
    fetch(&format!("file:{}", path.display()))
}

/// `text` is made only if there is a page to show it.
pub(crate) fn tell_progress(topic: &str, text: impl FnOnce() -> String) {
    if IS_BROWSER {
        send(topic, text());
    }
}

#[cfg(target_family = "wasm")]
pub(crate) use clock::Instant;

/// The standard library's clock panics here.
#[cfg(target_family = "wasm")]
mod clock {
    use std::ops::{Add, Sub};
    use std::time::Duration;

    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Instant(Duration);

    impl Instant {
        pub fn now() -> Self {
            Self(Duration::from_secs_f64(super::milliseconds() / 1e3))
        }

        pub fn elapsed(&self) -> Duration {
            Self::now() - *self
        }

        pub fn checked_add(&self, time: Duration) -> Option<Self> {
            self.0.checked_add(time).map(Self)
        }

        pub fn checked_duration_since(&self, earlier: Self) -> Option<Duration> {
            self.0.checked_sub(earlier.0)
        }

        pub fn saturating_duration_since(&self, earlier: Self) -> Duration {
            *self - earlier
        }
    }

    impl Add<Duration> for Instant {
        type Output = Self;

        fn add(self, time: Duration) -> Self {
            Self(self.0 + time)
        }
    }

    impl Sub for Instant {
        type Output = Duration;

        fn sub(self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }
    }
}
