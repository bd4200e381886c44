//! Moving the scrub by keys: from event to event, or playing.

use std::time::Duration;

use glam::DVec2;

use super::session::Session;
use crate::platform::Instant;
use crate::scene::View;

/// Playing crosses the whole timeline in this time.
const PLAY_SECONDS: f64 = 10.0;
/// But it takes no more whole steps than this in a second.
const PLAY_STEPS_PER_SECOND: f64 = 4.0;

/// An event that is nearer to the canvas's edge than this many pixels is brought to the middle.
const MARGIN: f64 = 16.0;

/// When playing last moved the scrub, and where to before snapping.
#[derive(Default)]
pub(super) struct Playback(Option<(Instant, f64)>);

impl Playback {
    /// Moves the scrub on if it is playing, and says when to come again.
    pub fn advance(&mut self, session: &mut Session) -> Option<Duration> {
        let last = self.0.take();
        let scrub = session.scrub().filter(|_| session.is_playing)?;
        let [low, high] = scrub.range;
        let fastest = (scrub.step).map_or(f64::INFINITY, |step| step * PLAY_STEPS_PER_SECOND);
        let speed = ((high - low) / PLAY_SECONDS).min(fastest);
        let value = match last {
            Some((then, value)) => value + speed * then.elapsed().as_secs_f64(),
            None if session.distance() >= scrub.snapped(high) => scrub.snapped(0.0),
            None => session.distance(),
        };
        session.state.distance = Some(scrub.snapped(value));
        session.is_playing = value < high;
        self.0 = Some((Instant::now(), value));
        Some(Duration::from_millis(20))
    }
}

/// Goes to the next event or the previous, and brings it into view.
pub(super) fn step(session: &mut Session, forwards: bool) {
    let Some(scrub) = session.scrub() else { return };
    let Some(next) = scrub.next(session.distance(), forwards) else {
        return;
    };
    if let Some(point) = scrub.ticks_at(next).first().map(|tick| tick.position) {
        let size = session.state.picture_size();
        let is_inside = |pixel: DVec2| pixel.min(size - pixel).min_element() >= MARGIN;
        let misses = |view: View| !view.project(point).is_some_and(is_inside);
        if session.view().is_some_and(misses) {
            session.move_camera(|camera, _| camera.centre_on(point));
        }
    }
    session.scrub_to(next);
}
