//! The ruler: a length between two points, and with a third the angle at the middle one.

use glam::{DVec2, DVec3};

use super::Canvas;
use crate::app::session::Session;
use crate::sketch::pointer::REACH;
use crate::sketch::rounded;

const DIGITS: usize = 9;

impl Canvas {
    /// What is drawn at `pixel`, or else the ground there.
    fn ruler_place(&self, session: &Session, pixel: DVec2) -> Option<DVec3> {
        let scene = &session.shot()?.scene;
        let snapped = scene.snapped(&session.view()?, pixel, REACH);
        snapped.or_else(|| Some(self.place(session, pixel, 0.0)?.extend(0.0)))
    }

    /// Adds a point, or with `afresh` or after the third, starts again from it.
    pub(super) fn extend_ruler(&mut self, session: &Session, pixel: DVec2, afresh: bool) {
        if afresh || self.ruler.len() == 3 {
            self.ruler.clear();
        }
        let place = self.ruler_place(session, pixel);
        if place.as_ref() != self.ruler.last() {
            self.ruler.extend(place);
        }
    }

    /// Where a click would put the next point.
    pub(super) fn ruler_tip(&self, session: &Session) -> Option<DVec3> {
        self.ruler_place(session, self.pointer?)
    }

    /// The points that are measured. Until there are two, the pointer is one.
    pub(super) fn ruler_points(&self, session: &Session) -> Vec<DVec3> {
        let mut points = self.ruler.clone();
        if points.len() == 1 {
            points.extend(self.ruler_tip(session));
        }
        points
    }

    pub fn ruler_reading(&self, session: &Session) -> String {
        match self.ruler_points(session)[..] {
            [from, to] => {
                let run = to - from;
                let direction = run.truncate().to_angle().to_degrees();
                let [length, direction, x, y] =
                    [run.length(), direction, run.x, run.y].map(|value| rounded(value, DIGITS));
                format!(
                    "length {length} at {direction}°\nacross {x}, up {y}. A third click gives an angle."
                )
            }
            [from, corner, to] => {
                let [back, on] = [from - corner, to - corner];
                let angle = back.cross(on).length().atan2(back.dot(on)).to_degrees();
                let [angle, first, second] =
                    [angle, back.length(), on.length()].map(|value| rounded(value, DIGITS));
                format!("angle {angle}°\nbetween lengths {first} and {second}")
            }
            _ => "Drag, or click two points. It snaps to vertices and lines. Esc ends.".into(),
        }
    }
}
