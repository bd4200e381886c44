//! The two operations that change the front: collapsing a side and splitting a wall.

use glam::DVec2;

use super::{Hit, Mover, Path, Real, StopId, Stuck, Vector, Wavefront};
use crate::geometry::ids::Id;
use crate::geometry::triangulation::{Beyond, MeshSide, TriangleId};
use crate::skeleton::{ArcId, FaceId};

/// Vertices whose velocities differ by less than this share meet where they are now. Moving them on
/// to where they are closest would hardly narrow the gap, but would put a kink into a smooth front.
const SIDE_BY_SIDE: f64 = 0.01;

impl<R: Real> Wavefront<'_, R> {
    /// Removes a triangle whose `side` has no length. On a wall this is an edge event; on a spoke
    /// two vertices meet, and the triangle beyond follows.
    ///
    /// ```text
    ///        apex                 apex
    ///   A    /  \    B          A  |  B
    ///       /    \        =>       |
    ///    tail -- head             stop
    ///        side
    /// ```
    pub(super) fn collapse(&mut self, side: MeshSide) {
        self.voids.push(side);
        while let Some(side) = self.voids.pop() {
            if !self.mesh.triangle(side.triangle()).removed {
                self.collapse_one(side);
                self.mesh_changed();
            }
        }
    }

    fn collapse_one(&mut self, side: MeshSide) {
        let (mut slow, mut fast) = (side, side.next());
        let certainty = |corner| {
            let mover = self.mover(self.mesh.corner(corner));
            (!mover.is_stopped(), mover.speed)
        };
        if certainty(fast) < certainty(slow) {
            (slow, fast) = (fast, slow);
        }
        let [anchor, other] = [slow, fast].map(|corner| self.mover(self.mesh.corner(corner)));
        let gap = other.at(self.now) - anchor.at(self.now);
        let drift = other.velocity - anchor.velocity;
        let moment = if drift.rounded().abs().element_sum() < SIDE_BY_SIDE * anchor.speed {
            R::ZERO
        } else {
            self.closest_moment(gap, drift)
        };
        let place = anchor.at(self.now) + anchor.velocity * moment;
        let stop = self.halt(slow, place, None);
        let other_stop = self.halt(fast, place, Some(stop));
        if other_stop != stop {
            self.trace.merge(stop, other_stop);
        }

        let beyond = self.mesh.beyond(side);
        if let Some(face) = beyond.face() {
            self.trace.stops[stop].collapsed = face;
        }
        self.glue(side, Beyond::VOID);
        self.glue(side.next(), self.mesh.beyond(side.previous()));
        self.discard(side.triangle());
    }

    /// Removes a triangle whose apex has landed on `wall`. Its other sides become walls.
    ///
    /// ```text
    ///      A  apex  B
    ///       _/    \_        =>       A    B
    ///   tail ------ head         tail - stop - head
    ///         wall
    /// ```
    pub(super) fn split(&mut self, wall: MeshSide) -> Result<(), Stuck> {
        let beyond = self.mesh.beyond(wall);
        let corners = self.mesh.corners_from(wall);
        let (Some(face), false) = (beyond.face(), corners[2].is_direction()) else {
            return Err(self.stuck("a vertex has left the plane", wall.triangle()));
        };
        let [tail, head, apex] = corners.map(|vertex| self.mover(vertex));
        let (height, rate) = self.clearance(&self.lines[face], [tail, head], apex);
        let place =
            apex.at(self.now) + apex.velocity * self.zero_moment(height.rounded(), rate.rounded());
        let path = apex.path;
        let ends = [tail.path, head.path];
        let stop = self.halt(wall.previous(), place, None);
        self.trace.hits.push(Hit {
            place: stop,
            face,
            path,
            wall: ends,
        });

        self.glue(wall.next(), beyond);
        self.glue(wall.previous(), beyond);
        self.discard(wall.triangle());
        self.mesh_changed();
        Ok(())
    }

    /// Ends the path of the vertex at `corner`, at `stop` or a new one, unless it has ended already.
    fn halt(&mut self, corner: MeshSide, place: Vector<R>, stop: Option<StopId>) -> StopId {
        let vertex = self.mesh.corner(corner);
        let mover = *self.mover(vertex);
        if mover.is_stopped() {
            return mover.stop;
        }
        let time = self.world_time();
        let stop = stop.unwrap_or_else(|| {
            self.trace
                .add_stop(self.job.units.to_world(place.rounded()), time)
        });
        let path = &mut self.trace.paths[mover.path];
        path.to = stop;
        path.died = time;
        self.lines[mover.faces[1]].last_tail = mover.path;
        self.lines[mover.faces[0]].last_head = mover.path;
        self.movers[vertex] = Mover {
            faces: mover.faces,
            ..Mover::stopped(place, stop, mover.path)
        };
        self.stopped.push(vertex);

        // A moving vertex always has a wall on either hand, so both walks end.
        let mut around = Some(corner);
        while let Some(side) = around {
            self.suspect(side.triangle());
            around = self.mesh.clockwise(side);
        }
        around = self.mesh.anticlockwise(corner);
        while let Some(side) = around {
            self.suspect(side.triangle());
            around = self.mesh.anticlockwise(side);
        }
        stop
    }

    /// Lets whatever lies beyond `side`, of a triangle about to go, border on `other` instead.
    fn glue(&mut self, side: MeshSide, other: Beyond) {
        let beyond = self.mesh.beyond(side);
        let pair = beyond
            .twin()
            .map(|twin| (twin, other))
            .or(other.twin().map(|twin| (twin, beyond)));
        if let Some((twin, across)) = pair {
            self.mesh.attach(twin, across);
            self.suspect(twin.triangle());
            if across == Beyond::VOID {
                self.voids.push(twin);
            }
        } else if let (Some(right), Some(left)) = (beyond.face(), other.face()) {
            self.add_ridge(side, left, right);
        }
    }

    /// Two walls have met face to face along `side`.
    fn add_ridge(&mut self, side: MeshSide, left: FaceId, right: FaceId) {
        let [from, to] = [side, side.next()]
            .map(|end| self.halt(end, self.position(self.mesh.corner(end)), None));
        let time = self.world_time();
        let velocity = DVec2::ZERO;
        self.trace.paths.push(Path {
            from,
            to,
            born: time,
            died: time,
            velocity,
            left,
            right,
            arc: ArcId::NONE,
        });
    }

    fn discard(&mut self, triangle: TriangleId) {
        self.mesh.triangle_mut(triangle).removed = true;
        self.queue.remove(triangle);
        self.renew_patience();
    }
}
