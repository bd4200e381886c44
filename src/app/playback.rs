//! Moving by keys: from event to event, through the steps of a log, or playing.

use std::time::Duration;

use glam::DVec2;

use super::session::Session;
use crate::formats::rings::is_usable;
use crate::formats::strands::strands;
use crate::geometry::Bounds;
use crate::platform::Instant;
use crate::scene::{Camera, Extent, View};
use crate::sketch::{Result, STEP};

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
    if let Some(point) = scrub.ticks_at(next).first().map(|tick| tick.position)
        && point.is_finite()
    {
        let size = session.state.picture_size();
        let is_inside = |pixel: DVec2| pixel.min(size - pixel).min_element() >= MARGIN;
        let misses = |view: View| !view.project(point).is_some_and(is_inside);
        if session.view().is_some_and(misses) {
            session.move_camera(|camera, _| camera.centre_on(point));
        }
    }
    session.scrub_to(next);
}

/// The step of a program's log that is asked for, and the last, if the log has steps.
pub(super) fn trace_steps(session: &Session) -> Option<(f64, f64)> {
    let last = session.shot()?.scene.last_step as f64;
    let settings = &session.state.settings;
    let step = settings
        .value(STEP.spec.name)
        .map(|_| settings.get(&STEP))?;
    (last > 0.0).then_some((
        if step < 0.0 {
            last
        } else {
            step.floor().min(last)
        },
        last,
    ))
}

/// The last step is kept as such, so that it stays the last when the log changes its length.
pub(super) fn set_trace_step(session: &mut Session, step: f64, last: f64) -> Result<()> {
    let step = if step >= last {
        -1.0
    } else {
        step.round().max(0.0)
    };
    session.state.set(STEP.spec.name, &step.to_string())
}

pub(super) fn trace_step(session: &mut Session, forwards: bool) -> Result<()> {
    match trace_steps(session) {
        Some((now, last)) => {
            set_trace_step(session, now + if forwards { 1.0 } else { -1.0 }, last)?
        }
        None if session.state.takes_logs() => step(session, forwards),
        None => session
            .notices
            .info("There are no steps here. A program starts one with a line ---"),
    }
    Ok(())
}

/// Fits what a log shows in this step. If that is in view already, or there is no log, fits all.
pub(super) fn fit(session: &mut Session) {
    let of_step = || {
        let shot = session
            .shot()
            .filter(|shot| shot.scene.last_step > 0 && shot.state.takes_logs())?;
        let drawings = shot
            .scene
            .layers
            .iter()
            .filter(|layer| layer.is_shown)
            .map(|layer| &layer.drawing);
        let arcs = drawings
            .clone()
            .flat_map(|drawing| &drawing.marks)
            .flat_map(|(_, mark)| &mark.arcs);
        let points = drawings
            .flat_map(|drawing| strands(drawing))
            .flat_map(|strand| strand.points);
        let points = points.filter(|&&at| is_usable(at)).map(|at| at.truncate());
        let extent = Extent::flat(Bounds::around(
            points.chain(arcs.flat_map(|arc| arc.outline())),
        )?);
        let camera = Camera::fitting(extent, session.state.picture_size());
        Some(
            camera
                .clearing_caption(&shot.scene, extent, session.state.picture_size())
                .unwrap_or(camera),
        )
    };
    session.state.camera = of_step().filter(|&camera| session.state.camera != Some(camera));
    session.is_fitted &= session.state.camera.is_none();
}
