//! The ruler: a length between two points, and with a third the angle at the middle one.

use glam::{DVec2, DVec3};

use crate::app::App;
use crate::sketch::pointer::REACH;
use crate::sketch::rounded;

const DIGITS: usize = 9;

impl App {
    /// What is drawn at `pixel`, or else the ground there.
    fn ruler_place(&self, pixel: DVec2) -> Option<DVec3> {
        let snapped = self.shot()?.scene.snapped(&self.view()?, pixel, REACH);
        snapped.or_else(|| Some(self.place(pixel, 0.0)?.extend(0.0)))
    }

    /// Adds a point, or with `afresh` or after the third, starts again from it.
    pub(super) fn extend_ruler(&mut self, pixel: DVec2, afresh: bool) {
        if afresh || self.canvas.ruler.len() == 3 {
            self.canvas.ruler.clear();
        }
        let place = self.ruler_place(pixel);
        if place.as_ref() != self.canvas.ruler.last() {
            self.canvas.ruler.extend(place);
        }
    }

    /// Where a click would put the next point.
    pub(super) fn ruler_tip(&self) -> Option<DVec3> {
        self.ruler_place(self.canvas.pointer?)
    }

    /// The points that are measured. Until there are two, the pointer is one.
    pub(super) fn ruler_points(&self) -> Vec<DVec3> {
        let mut points = self.canvas.ruler.clone();
        if points.len() == 1 {
            points.extend(self.ruler_tip());
        }
        points
    }

    pub(in crate::app) fn ruler_reading(&self) -> String {
        match self.ruler_points()[..] {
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
