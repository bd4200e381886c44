//! The moving front, kept inside a triangulation whose corners move with it.
//!
//! | Word | Meaning |
//! |---|---|
//! | front | The outline as it is now. The triangles cover what it has not swept yet |
//! | wall | A side of a triangle that is an edge of the front. It moves to its left, into the triangle |
//! | spoke | A side that two triangles share |
//! | face | All that one edge of the outline sweeps. After a split, several walls sweep one face |
//! | mover | A vertex of the front, with its velocity |
//! | direction | One of three vertices at infinity, which close the mesh round an inflating shape |
//! | fan | The triangles round a vertex, from the wall that leaves it to the wall that arrives |
//! | stop | A place and time at which vertices start or end. Stops become the skeleton's nodes |
//! | path | The straight run of one vertex from a stop to the next. Paths become its arcs |
//! | ridge | A path that takes no time: the line along which two walls meet face to face |
//! | span | A stretch of time for which one wall joins the same two paths. It sweeps a trapezoid |
//! | hit | A vertex landing between the ends of a wall, which splits the wall |
//!
//! Every event flattens a triangle, so only triangles are watched. When one collapses the clock
//! stops, and the mesh is *settled* by looking at positions alone: points that coincide are joined,
//! a vertex on a wall cuts it, and flat triangles are flipped, until all that remains has area.
//! Only then does each changed corner get a velocity. Simultaneous events (*ties*) therefore need
//! no cases of their own, and no vertex ever has infinite speed.
//!
//! Features about as large as the tolerance can be judged inconsistently. The run then gives up or
//! leaves a trace that fails verification, and the caller tries another [`Pass`].

mod corner;
mod curves;
mod fans;
mod forecast;
mod inspect;
mod joints;
mod lookahead;
mod units;

mod queue;

mod real;
#[cfg(test)]
mod sanity;
mod settle;
mod shortcut;
mod start;
mod surgery;

mod trace;

mod vector;

use std::cell::Cell;

use glam::DVec2;

use super::tolerance::{self, Pass};
use super::{FaceId, Options, Side};
use crate::geometry::Outline;
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::triangulation::{Beyond, Mesh, MeshSide, TriangleId, VertexId};
pub use units::WorkingUnits;

use curves::Leniency;
use joints::Rules;
pub use joints::corner_velocity;
pub use lookahead::fetch;
use queue::Queue;
pub use real::DoubleDouble;
use real::Real;
pub use settle::CROWDED;
pub use shortcut::shortcut_offset;
pub use trace::{Hit, Path, PathId, Span, SpanId, StopId, Trace};
use vector::Vector;

/// The reason for abandoning a run that is no longer wanted.
pub const CANCELLED: &str = "cancelled";

/// The caller is asked after this many events whether to go on: about every millisecond.
const EVENTS_BETWEEN_QUESTIONS: u64 = 1024;

/// What to sweep, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub outline: &'a Outline,
    pub direction: Side,
    pub options: &'a Options,
    /// For a centreline, which points of the outline are mitred whatever the join. Otherwise empty.
    pub mitred: &'a [bool],
    pub units: WorkingUnits,
    /// The outline's snap tolerance, in world units.
    pub snap: f64,
    /// Events later than this, in working time, are left out.
    pub horizon: f64,
    pub pass: Pass,
    /// Asked now and then. Once it says no, the run is abandoned as [`CANCELLED`].
    pub is_wanted: &'a dyn Fn() -> bool,
}

impl Job<'_> {
    /// Events then add no wall, since the arcs round one would make a loop round no hole.
    fn is_for_centreline(&self) -> bool {
        !self.mitred.is_empty()
    }
}

/// Why and where a run was abandoned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stuck {
    pub reason: &'static str,
    pub position: DVec2,
    pub time: f64,
}

impl Beyond {
    /// A wall that sweeps `face`. Faces are numbered like the outline's walls.
    fn sweeping(face: FaceId) -> Self {
        Self::wall(face.index())
    }

    /// The face that the side sweeps, if it is a wall.
    #[inline]
    fn face(self) -> Option<FaceId> {
        self.wall_number().map(FaceId::from_index)
    }
}

/// A vertex of the front.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Mover<R> {
    origin: Vector<R>,
    velocity: Vector<R>,
    born: R,
    /// A bound on the length of the velocity.
    speed: f64,
    path: PathId,
    /// Where it has stopped in the current event, or `NONE` while it moves.
    stop: StopId,
    /// The faces of the wall that arrives and the wall that leaves.
    faces: [FaceId; 2],
}

impl<R: Real> Mover<R> {
    fn stopped(origin: Vector<R>, stop: StopId, path: PathId) -> Self {
        Self {
            origin,
            velocity: Vector::ZERO,
            born: R::ZERO,
            speed: 0.0,
            path,
            stop,
            faces: [FaceId::NONE; 2],
        }
    }

    fn is_stopped(&self) -> bool {
        self.stop != StopId::NONE
    }

    fn at(&self, time: R) -> Vector<R> {
        self.origin + self.velocity * (time - self.born)
    }
}

/// The direction and speed that all walls of one face share. They move to their left.
#[derive(Clone, Copy)]
struct Line<R> {
    along: Vector<R>,
    weight: R,
    /// The angle by which rounding in the input may have turned it.
    slack: f64,
    /// The paths that last ended at the tail and at the head of one of its walls.
    last_tail: PathId,
    last_head: PathId,
}

impl<R: Real> Line<R> {
    fn new(along: Vector<R>, weight: R, slack: f64) -> Self {
        Self {
            along,
            weight,
            slack,
            last_tail: PathId::NONE,
            last_head: PathId::NONE,
        }
    }

    fn normal(&self) -> Vector<R> {
        self.along.left()
    }
}

pub struct Wavefront<'a, R> {
    job: Job<'a>,
    mesh: Mesh,
    movers: IdVec<VertexId, Mover<R>>,
    lines: IdVec<FaceId, Line<R>>,
    queue: Queue<R>,
    trace: Trace,
    now: R,
    /// A vertex this close to a line is on it.
    tolerance: f64,
    /// How far the clock may be off through rounding. It matters to very fast vertices.
    jitter: f64,
    /// Triangles that may have lost their area in the current event.
    suspects: Vec<TriangleId>,
    /// Triangles that need a new collapse time when it is over.
    changed: Vec<TriangleId>,
    stopped: Vec<VertexId>,
    spare_movers: Vec<VertexId>,
    /// Sides of no length whose triangles are still to be removed.
    voids: Vec<MeshSide>,
    /// Corners that have started again with many triangles round them.
    wide_fans: Vec<MeshSide>,
    /// How often a huge fan has been forecast.
    huge_fans_met: usize,
    /// With more faces than this, added walls must be replacing each other without end.
    most_faces: usize,
    scratch: Vec<MeshSide>,
    rules: Rules<'a>,
    /// Steps allowed before the clock must advance or a triangle disappear.
    patience: usize,
    leniency: Cell<Leniency>,
    /// How many more triangles may be visited in long runs of flat ones. Beyond that, more digits
    /// are the quicker way, as they make the runs short.
    long_runs_left: usize,
}

impl<R: Real> Wavefront<'_, R> {
    /// Runs to the end and returns the record.
    pub fn sweep(job: Job) -> Result<Trace, Stuck> {
        let mut front = Wavefront::<R>::start(job)?;
        front.advance(f64::INFINITY)?;
        Ok(front.trace)
    }

    /// Runs to `distance` and returns the triangles that have no corner at infinity.
    pub fn triangles_at(job: Job, distance: f64) -> Result<Vec<[DVec2; 3]>, Stuck> {
        let time = distance / job.units.duration();
        let mut front = Wavefront::<R>::start(job)?;
        front.advance(time)?;
        let place = |vertex| {
            job.units
                .to_world(front.mover(vertex).at(R::of(time)).rounded())
        };
        let finite =
            (front.live_triangles()).filter(|corners| !corners.iter().any(|c| c.is_direction()));
        Ok(finite.map(|corners| corners.map(place)).collect())
    }

    fn live_triangles(&self) -> impl Iterator<Item = [VertexId; 3]> {
        let live = self
            .mesh
            .triangles
            .iter()
            .filter(|triangle| !triangle.removed);
        live.map(|triangle| triangle.corners)
    }

    fn advance(&mut self, until: f64) -> Result<(), Stuck> {
        // No shape is known to need this many events. The limit makes sure that the loop ends.
        let size = self.mesh.triangles.len() as u64 + 100;
        let mut events_left = size * size;
        let mut last_progress = self.now;
        while let Some((time, triangle)) = self.queue.first() {
            if time.rounded() > until {
                break;
            }
            self.set_clock(time);
            if (time - last_progress).rounded() > self.tolerance + self.jitter {
                last_progress = time;
                self.renew_patience();
            }
            events_left -= 1;
            if events_left == 0 {
                return Err(self.stuck("the events do not end", triangle));
            }
            if events_left.is_multiple_of(EVENTS_BETWEEN_QUESTIONS) && !(self.job.is_wanted)() {
                return Err(self.stuck(CANCELLED, triangle));
            }
            self.look_ahead();
            self.handle_collapse(triangle)?;
        }
        Ok(())
    }

    fn set_clock(&mut self, time: R) {
        self.now = time;
        // Outward, coordinates and their rounding grow with time.
        let growth = match self.job.direction {
            Side::Inward => 1.0,
            Side::Outward => 1.0 + time.rounded(),
        };
        self.tolerance = self.job.pass.tie / self.job.units.length * growth;
        self.jitter = tolerance::CLOCK_ROUNDING_STEPS * R::EPSILON * time.rounded();
    }

    /// Marks the end of a change to the mesh. Unit tests check the whole mesh here.
    fn mesh_changed(&self) {
        #[cfg(test)]
        self.assert_sane();
    }

    fn renew_patience(&mut self) {
        self.patience = 1000 + 16 * self.mesh.triangles.len();
    }

    fn mover(&self, vertex: VertexId) -> &Mover<R> {
        &self.movers[vertex]
    }

    fn position(&self, vertex: VertexId) -> Vector<R> {
        self.mover(vertex).at(self.now)
    }

    /// The vector from a vertex to another, which may be a direction.
    fn heading(&self, from: VertexId, to: VertexId) -> Vector<R> {
        if to.is_direction() {
            self.mover(to).origin
        } else {
            self.position(to) - self.position(from)
        }
    }

    fn world_time(&self) -> f64 {
        self.now.rounded() * self.job.units.duration()
    }

    fn stuck(&self, reason: &'static str, triangle: TriangleId) -> Stuck {
        let [a, b, c] = self.mesh.triangle(triangle).corners;
        let position = self
            .job
            .units
            .to_world(self.position(a.max(b).max(c)).rounded());
        Stuck {
            reason,
            position,
            time: self.world_time(),
        }
    }
}
