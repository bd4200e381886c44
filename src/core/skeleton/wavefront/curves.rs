//! Finely drawn curves as they shrink to a point.
//!
//! Long before that, their edges are shorter and their triangles thinner than the tolerance. Taken
//! as ties, they would pull the whole curve together and be flipped without end. So such flaws are
//! *overlooked*, and each edge waits for its own event.

use super::inspect::Flaw;
use super::{Real, Vector, Wavefront};
use crate::geometry::triangulation::{MeshSide, VertexId};

/// A convex corner that turns by less than this many radians is *gentle*: part of a curve.
const GENTLE_TURN: f64 = 0.01;

/// Gentle corners coincide only within this share of the tolerance.
const GENTLE_SHARE: f64 = 1.0 / 256.0;

/// How the current event treats flaws on curves.
#[derive(Clone, Copy, PartialEq)]
pub enum Leniency {
    /// It would overlook them, but has met none.
    Unused,
    Used,
    /// It mends them like any other.
    Withdrawn,
}

impl<R: Real> Wavefront<'_, R> {
    /// Whether a side that is shorter than the tolerance joins gentle corners that have yet to meet.
    pub(super) fn is_early(&self, side: MeshSide, gap: Vector<R>) -> bool {
        let length = match self.mesh.beyond(side).face() {
            Some(face) => gap.dot(self.lines[face].along).rounded(),
            None => gap.rounded().length(),
        };
        let [tail, head, _] = self.mesh.corners_from(side);
        length > GENTLE_SHARE * self.tolerance
            && self.is_gentle(tail)
            && self.is_gentle(head)
            && self.overlook()
    }

    /// Whether the triangle is flat only because it stands on a tiny piece of a curve.
    pub(super) fn is_on_curve(&self, flaw: Flaw) -> bool {
        let Flaw::Flat(side) = flaw else { return false };
        let [tail, head, apex] = self.mesh.corners_from(side);
        self.is_gentle(apex) && (self.is_gentle(tail) || self.is_gentle(head)) && self.overlook()
    }

    fn overlook(&self) -> bool {
        let is_lenient = self.leniency.get() != Leniency::Withdrawn;
        if is_lenient {
            self.leniency.set(Leniency::Used);
        }
        is_lenient
    }

    /// If overlooking has left a corner with no width, has the event's triangles inspected again
    /// without it. That happens where a corridor with round ends closes.
    pub(super) fn withdraw_leniency(&mut self) -> bool {
        if self.leniency.get() != Leniency::Used {
            return false;
        }
        let live = self
            .changed
            .iter()
            .filter(|&&triangle| !self.mesh.triangle(triangle).removed);
        if !live
            .flat_map(|triangle| triangle.sides())
            .any(|side| self.leaves_closed_corner(side))
        {
            return false;
        }
        self.leniency.set(Leniency::Withdrawn);
        for index in 0..self.changed.len() {
            self.suspect(self.changed[index]);
        }
        true
    }

    fn leaves_closed_corner(&self, side: MeshSide) -> bool {
        let is_stopped = self.mover(self.mesh.corner(side)).is_stopped();
        let (Some(after), true) = (self.mesh.beyond(side).face(), is_stopped) else {
            return false;
        };
        let fan = std::iter::successors(Some(side), |&corner| self.mesh.anticlockwise(corner));
        let before = fan
            .last()
            .and_then(|last| self.mesh.beyond(last.previous()).face());
        before.is_some_and(|before| {
            let [arriving, leaving] = [before, after].map(|face| self.lines[face].along);
            arriving.cross(leaving).rounded().abs() < GENTLE_TURN * -arriving.dot(leaving).rounded()
        })
    }

    fn is_gentle(&self, vertex: VertexId) -> bool {
        self.convex_turn(vertex)
            .is_some_and(|[sine, cosine]| sine < GENTLE_TURN * cosine)
    }

    /// The sine and cosine of the front's turn at `vertex`, if that is clearly to the left.
    pub(super) fn convex_turn(&self, vertex: VertexId) -> Option<[f64; 2]> {
        let [before, after] = self.mover(vertex).faces.map(|face| self.lines.get(face));
        let (before, after) = (before?, after?);
        let sine = before.along.cross(after.along).rounded();
        (sine > before.slack.max(after.slack))
            .then(|| [sine, before.along.dot(after.along).rounded()])
    }
}
