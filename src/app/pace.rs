//! Trading pixels for time, so that a heavy 3D view keeps up with the pointer.

use std::time::Duration;

/// What painting a moving view may take.
const BUDGET: Duration = Duration::from_millis(33);

/// The shares of the screen's resolution to choose from. Below the last, triangles cost more than
/// pixels do.
const SHARES: [f64; 5] = [1.0, 0.8, 0.64, 0.5, 0.4];

/// A finer share is taken only if it would leave this much to spare, so that it does not flicker.
const SPARE: f64 = 0.2;

#[derive(Default)]
pub(super) struct Pace {
    rank: usize,
}

impl Pace {
    /// The share of the screen's resolution for the next picture of a view in motion.
    pub fn share(&self) -> f64 {
        SHARES[self.rank]
    }

    /// Takes note that a picture at `share` was painted in `time`.
    pub fn learn(&mut self, share: f64, time: Duration) {
        let fits = |rank: &usize| {
            let expected = time.mul_f64((SHARES[*rank] / share).powi(2));
            expected <= BUDGET.mul_f64(if *rank < self.rank { 1.0 - SPARE } else { 1.0 })
        };
        self.rank = (0..SHARES.len()).find(fits).unwrap_or(SHARES.len() - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_resolution_follows_the_load_and_holds_still_near_the_budget() {
        let mut pace = Pace::default();
        let mut settle = |full_milliseconds: f64| {
            [(); 3].map(|()| {
                let time = full_milliseconds / 1e3 * pace.share().powi(2);
                pace.learn(pace.share(), Duration::from_secs_f64(time));
                pace.share()
            })
        };
        assert_eq!(settle(30.0), [1.0; 3]);
        assert_eq!(settle(120.0), [0.5; 3]);
        assert_eq!(settle(2000.0), [0.4; 3]);
        assert_eq!(settle(36.0), [0.8; 3]);
        assert_eq!(settle(30.0), [0.8; 3]);
        assert_eq!(settle(10.0), [1.0; 3]);
    }
}
