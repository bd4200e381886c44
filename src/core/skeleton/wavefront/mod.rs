//! The moving front, kept inside a kinetic triangulation.
//!
//! Every event flattens a triangle, so only triangles are watched. When one collapses the clock
//! stops, and the mesh is *settled* by looking at positions alone: points that coincide are joined,
//! a vertex on a wall cuts it, and flat triangles are flipped, until all that remains has area.
//! Only then does each changed corner get a velocity. Ties therefore need no cases of their own,
//! and no vertex ever has infinite speed.
//!
//! Features about as large as the tolerance can be judged inconsistently. The run then gives up or
//! leaves a trace that fails verification, and the caller tries another [`Pass`].

mod corner;
mod delaunay;
mod first_mesh;
mod forecast;
mod frame;
mod inspect;
mod joints;
mod lookahead;
mod loops;
mod mesh;
mod queue;
mod radial;
mod real;
mod settle;
mod start;
mod surgery;
mod surround;
mod trace;
mod triangulate;
mod vector;

use glam::DVec2;

use super::tolerance::{self, Pass};
use super::{Options, Side};
pub(super) use crate::geometry::NONE;
use crate::geometry::Outline;
pub use first_mesh::fill;
pub use frame::Frame;
use mesh::{DIRECTIONS, Mesh, MeshSide};
use queue::Queue;
pub use real::DoubleDouble;
use real::Real;
pub use trace::{Hit, Path, Span, Trace};
use vector::Vector;

/// What to sweep, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub outline: &'a Outline,
    pub direction: Side,
    pub options: &'a Options,
    pub frame: Frame,
    /// The outline's snap tolerance, in world units.
    pub snap: f64,
    pub pass: Pass,
}

/// Why and where a run was abandoned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stuck {
    pub reason: &'static str,
    pub position: DVec2,
    pub time: f64,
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
    path: u32,
    /// Where it has stopped in the current event, or `NONE` while it moves.
    stop: u32,
    /// The faces of the wall that arrives and the wall that leaves.
    faces: [u32; 2],
}

impl<R: Real> Mover<R> {
    fn stopped(origin: Vector<R>, stop: u32, path: u32) -> Self {
        Self {
            origin,
            velocity: Vector::ZERO,
            born: R::ZERO,
            speed: 0.0,
            path,
            stop,
            faces: [NONE; 2],
        }
    }

    fn is_stopped(&self) -> bool {
        self.stop != NONE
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
    last_tail: u32,
    last_head: u32,
}

impl<R: Real> Line<R> {
    fn new(along: Vector<R>, weight: R, slack: f64) -> Self {
        Self {
            along,
            weight,
            slack,
            last_tail: NONE,
            last_head: NONE,
        }
    }

    fn normal(&self) -> Vector<R> {
        self.along.left()
    }
}

pub struct Wavefront<'a, R> {
    job: Job<'a>,
    mesh: Mesh,
    movers: Vec<Mover<R>>,
    lines: Vec<Line<R>>,
    queue: Queue<R>,
    trace: Trace,
    now: R,
    /// A vertex this close to a line is on it.
    tolerance: f64,
    /// How far the clock may be off through rounding. It matters to very fast vertices.
    jitter: f64,
    suspects: Vec<u32>,
    changed: Vec<u32>,
    stopped: Vec<u32>,
    spare_movers: Vec<u32>,
    /// Sides of no length whose triangles are still to be removed.
    voids: Vec<MeshSide>,
    scratch: Vec<MeshSide>,
    /// The sine of the widest bend at which different weights form a step.
    step_sine: f64,
    /// Steps allowed before the clock must advance or a triangle disappear.
    patience: usize,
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
        let time = distance / job.frame.duration();
        let mut front = Wavefront::<R>::start(job)?;
        front.advance(time)?;
        let place = |vertex| {
            job.frame
                .to_world(front.mover(vertex).at(R::of(time)).rounded())
        };
        let live = front
            .mesh
            .triangles
            .iter()
            .filter(|triangle| !triangle.removed);
        let finite = live.filter(|triangle| triangle.corners.iter().all(|&c| c >= DIRECTIONS));
        Ok(finite.map(|triangle| triangle.corners.map(place)).collect())
    }

    fn advance(&mut self, until: f64) -> Result<(), Stuck> {
        // Flips are at most quadratic in practice; this only guarantees an end.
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
        self.tolerance = self.job.pass.tie / self.job.frame.length * growth;
        self.jitter = tolerance::CLOCK_ROUNDING_STEPS * R::EPSILON * time.rounded();
    }

    fn renew_patience(&mut self) {
        self.patience = 1000 + 16 * self.mesh.triangles.len();
    }

    fn mover(&self, vertex: u32) -> &Mover<R> {
        &self.movers[vertex as usize]
    }

    fn position(&self, vertex: u32) -> Vector<R> {
        self.mover(vertex).at(self.now)
    }

    /// The vector from a vertex to another, which may be a direction.
    fn heading(&self, from: u32, to: u32) -> Vector<R> {
        if to < DIRECTIONS {
            self.mover(to).origin
        } else {
            self.position(to) - self.position(from)
        }
    }

    fn world_time(&self) -> f64 {
        self.now.rounded() * self.job.frame.duration()
    }

    fn stuck(&self, reason: &'static str, triangle: u32) -> Stuck {
        let [a, b, c] = self.mesh.triangle(triangle).corners;
        let position = self
            .job
            .frame
            .to_world(self.position(a.max(b).max(c)).rounded());
        Stuck {
            reason,
            position,
            time: self.world_time(),
        }
    }
}
