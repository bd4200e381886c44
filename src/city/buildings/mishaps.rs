//! Failures on single lots. The city is built without those parts, and the user is told.

use std::fmt::Display;
use std::sync::Mutex;

use glam::DVec2;
use skelbook_core::internal::by_x_then_y;

/// What the city lacks because of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    Footprint,
    Roof,
    Floor,
}

#[derive(Debug)]
struct Mishap {
    loss: Loss,
    place: DVec2,
    cause: String,
}

/// The failures so far, from all threads.
#[derive(Debug, Default)]
pub(super) struct Mishaps(Mutex<Vec<Mishap>>);

const NOT_POISONED: &str = "nothing panics while it holds the lock";

impl Mishaps {
    /// The value, if there is one. An error is recorded as a `loss` at `place`.
    pub fn note<T>(&self, loss: Loss, place: DVec2, outcome: Result<T, impl Display>) -> Option<T> {
        let record = |error| {
            let cause = format!("{error}");
            self.0
                .lock()
                .expect(NOT_POISONED)
                .push(Mishap { loss, place, cause });
        };
        outcome.map_err(record).ok()
    }

    /// A line for each kind of loss, with its count and one example.
    pub fn into_warnings(self) -> Vec<String> {
        let mut all = self.0.into_inner().expect(NOT_POISONED);
        // Sorting makes the example the same on any number of threads.
        all.sort_by(|a, b| a.loss.cmp(&b.loss).then(by_x_then_y(a.place, b.place)));
        let warning = |alike: &[Mishap]| {
            let Mishap {
                loss,
                place: DVec2 { x, y },
                cause,
            } = &alike[0];
            let what = match loss {
                Loss::Footprint => "footprints that could not be cut from their lots",
                Loss::Roof => "roofs that failed and gave way to a simpler kind",
                Loss::Floor => "lawns, yards and flat roofs that are left out",
            };
            format!(
                "{what}: {}; on the lot at ({x:.1}, {y:.1}), {cause}",
                alike.len()
            )
        };
        all.chunk_by(|a, b| a.loss == b.loss).map(warning).collect()
    }
}
