//! Setting the front on the outline. The start is an event like any other, with every vertex stopped.

use glam::DVec2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::curves::Leniency;
use super::queue::Queue;
use super::{
    CANCELLED, Job, Line, Mover, PathId, Real, Rules, Side, StopId, Stuck, Trace, Vector, Wavefront,
};
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::triangulation::{FAR_DIRECTIONS, Mesh, mesh_left_of};
use crate::skeleton::{Face, FaceKind, Precision, tolerance};

/// Events may multiply the faces by this, and add the spare ones. They seldom add any.
const FACES_GROWTH: usize = 4;
const SPARE_FACES: usize = 100_000;

impl<'a, R: Real> Wavefront<'a, R> {
    pub(super) fn start(job: Job<'a>) -> Result<Self, Stuck> {
        let mut front = Self::unsettled(job)?;
        front.settle()?;
        front.most_faces = FACES_GROWTH * front.trace.faces.len() + SPARE_FACES;
        Ok(front)
    }

    /// The mesh in which the corners first start, if mending it takes only flips.
    pub(super) fn first_mesh(job: Job<'a>) -> Option<Mesh> {
        let mut front = Self::unsettled(job).ok()?;
        front.mend_suspects().ok()?;
        let is_whole = front.live_triangles().count() == front.mesh.triangles.len();
        is_whole.then_some(front.mesh)
    }

    fn unsettled(job: Job<'a>) -> Result<Self, Stuck> {
        let (mut trace, walls) = first_trace(job);
        let points: Vec<DVec2> = trace
            .stops
            .iter()
            .map(|stop| job.units.to_working(stop.position))
            .collect();
        let tangled = Stuck {
            reason: "the outline is tangled",
            position: job.units.to_world(DVec2::ZERO),
            time: 0.0,
        };
        let mesh = mesh_left_of(&points, &walls).ok_or(tangled)?;
        if !(job.is_wanted)() {
            let reason = CANCELLED;
            return Err(Stuck { reason, ..tangled });
        }

        let mut movers = Vec::with_capacity(points.len() + walls.len() + FAR_DIRECTIONS.len());
        movers.extend(
            FAR_DIRECTIONS.map(|far| Mover::stopped(Vector::of(far), StopId::NONE, PathId::NONE)),
        );
        let stopped = |(stop, &point)| Mover::stopped(Vector::of(point), stop, PathId::NONE);
        movers.extend(trace.stops.ids().zip(&points).map(stopped));
        let finite = &mut movers[FAR_DIRECTIONS.len()..];
        if let Some(seed) = job.pass.shake {
            shake(finite, &points, &walls, seed);
        }

        let snap = job.snap / job.units.length;
        let line = |(face, base): (&mut Face, &[u32; 2])| {
            let run: Vector<R> = finite[base[1] as usize].origin - finite[base[0] as usize].origin;
            let length = run.length();
            let along = run.over(length);
            face.normal = match job.pass.shake {
                None => along.left().rounded(),
                Some(_) => (points[base[1] as usize] - points[base[0] as usize])
                    .normalize()
                    .perp(),
            };
            let slack = tolerance::slack(snap, length.rounded());
            Line::new(along, R::of(face.weight / job.units.speed), slack)
        };
        let lines = trace.faces.iter_mut().zip(&walls).map(line).collect();

        let movers = IdVec::from(movers);
        let count = mesh.triangles.len();
        let mut front = Self {
            job,
            mesh,
            stopped: movers.ids().skip(FAR_DIRECTIONS.len()).collect(),
            spare_movers: Vec::with_capacity(movers.len()),
            movers,
            lines,
            queue: Queue::new(count),
            trace,
            now: R::ZERO,
            tolerance: 0.0,
            jitter: 0.0,
            suspects: Vec::with_capacity(count),
            changed: Vec::with_capacity(count),
            voids: Vec::new(),
            wide_fans: Vec::new(),
            huge_fans_met: 0,
            most_faces: usize::MAX,
            scratch: Vec::with_capacity(16),
            rules: Rules::new(job.options),
            patience: 0,
            leniency: Leniency::Unused.into(),
            long_runs_left: if job.pass.precision < Precision::DoubleDouble {
                10_000 + 4 * count
            } else {
                usize::MAX
            },
        };
        front.set_clock(R::ZERO);
        front.renew_patience();
        front.mesh_changed();
        front
            .mesh
            .triangles
            .ids()
            .for_each(|triangle| front.suspect(triangle));
        Ok(front)
    }
}

/// A stop for each point, and a face for each side of an edge that looks into the region to sweep.
/// Also returns the points at the ends of each face's wall.
fn first_trace(job: Job) -> (Trace, Vec<[u32; 2]>) {
    let points = &job.outline.points;
    let edges = &job.outline.edges;
    let mut trace = Trace {
        stops: IdVec::with_capacity(2 * points.len()),
        paths: IdVec::with_capacity(2 * edges.len()),
        spans: IdVec::with_capacity(3 * edges.len() + edges.len() / 2),
        faces: IdVec::with_capacity(edges.len()),
        bases: IdVec::with_capacity(edges.len()),
        hits: Vec::new(),
    };
    for point in points {
        trace.add_stop(point.position, 0.0);
    }
    let mut walls = Vec::with_capacity(edges.len());
    for edge in edges {
        for hand in 0..2 {
            if edge.filled[hand] == (job.direction == Side::Inward) {
                let base = [edge.ends[hand], edge.ends[1 - hand]];
                let [start, end] = base.map(|point| points[point as usize].position);
                trace.faces.push(Face {
                    edge: edge.source[hand],
                    kind: FaceKind::Edge,
                    start,
                    end,
                    normal: DVec2::ZERO,
                    weight: edge.weight[hand],
                });
                trace
                    .bases
                    .push(base.map(|point| StopId::from_index(point as usize)));
                walls.push(base);
            }
        }
    }
    (trace, walls)
}

/// Moves each point by a tiny share of its shortest edge, which breaks ties but turns no edge much.
fn shake<R: Real>(movers: &mut [Mover<R>], points: &[DVec2], walls: &[[u32; 2]], seed: u64) {
    let mut room = vec![1.0_f64; points.len()];
    for wall in walls {
        let length = points[wall[0] as usize].distance(points[wall[1] as usize]);
        for &end in wall {
            room[end as usize] = room[end as usize].min(length);
        }
    }
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for (mover, room) in movers.iter_mut().zip(room) {
        let nudge = DVec2::new(random.random(), random.random()) - 0.5;
        mover.origin = mover.origin + Vector::of(nudge * room * tolerance::SHAKE_SHARE);
    }
}
