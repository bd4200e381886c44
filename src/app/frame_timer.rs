//! The time that a picture costs our own code, apart from the driver's. `SKELBOOK_TIMES=1` has it
//! printed.

use std::io::Write;
use std::time::Duration;

use crate::platform::Instant;

pub(super) struct FrameTimer {
    pub is_on: bool,
    frame_began: Instant,
    /// The part of this frame in which the window only waited for a picture.
    pub waited: Duration,
    /// How long the picture that came in this frame took to make, if one came.
    pub picture: Option<Duration>,
}

impl Default for FrameTimer {
    fn default() -> Self {
        Self {
            is_on: std::env::var_os("SKELBOOK_TIMES").is_some_and(|wanted| wanted != "0"),
            frame_began: Instant::now(),
            waited: Duration::ZERO,
            picture: None,
        }
    }
}

impl FrameTimer {
    pub fn begin_frame(&mut self) {
        self.frame_began = Instant::now();
        self.waited = Duration::ZERO;
    }

    /// Tells of this frame's new picture, if it has one. The driver has had the time since `handed_over`.
    pub fn report(&mut self, maker: &str, handed_over: Instant) {
        let Some(picture) = self.picture.take().filter(|_| self.is_on) else {
            return;
        };
        let window = (handed_over - self.frame_began).saturating_sub(self.waited);
        let [picture, window, driver] =
            [picture, window, handed_over.elapsed()].map(|time| time.as_secs_f64() * 1e3);
        let line = format!(
            "{maker}: picture {picture:.2} ms, window {window:.2} ms, driver {driver:.2} ms"
        );
        // With nobody left to read, there is nobody to tell either.
        self.is_on = writeln!(std::io::stdout(), "{line}").is_ok();
    }
}
