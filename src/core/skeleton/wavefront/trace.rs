//! What the wavefront writes down as it runs, in world units.

use glam::DVec2;

use crate::geometry::ids::{Id, IdVec, id_type};
use crate::skeleton::{ArcId, Face, FaceId};

id_type! {
    /// A [`Stop`].
    StopId
}

id_type! {
    /// A [`Path`].
    PathId
}

id_type! {
    /// A [`Span`].
    SpanId
}

/// A place where vertices stopped. The first stops are the outline's points.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub position: DVec2,
    pub time: f64,
    /// An earlier stop found to be the same one, or this stop itself.
    pub same_as: StopId,
    /// A face whose wall shrank to nothing here.
    pub collapsed: FaceId,
}

/// The life of one vertex of the front, or a ridge, which takes no time.
///
/// A `Place` is a stop while the front moves, and a node once the skeleton is assembled.
#[derive(Clone, Copy, Debug)]
pub struct Path<Place> {
    pub from: Place,
    /// `NONE` if the vertex never stops.
    pub to: Place,
    pub born: f64,
    pub died: f64,
    pub velocity: DVec2,
    pub left: FaceId,
    pub right: FaceId,
    /// The public arc, if the path is long enough to have one.
    pub arc: ArcId,
}

/// A time during which one wall joins the same two vertices. It sweeps a trapezoid.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub tail: PathId,
    pub head: PathId,
    pub since: f64,
    pub until: f64,
}

/// A vertex landing between the ends of a wall.
#[derive(Clone, Copy, Debug)]
pub struct Hit<Place> {
    pub place: Place,
    pub face: FaceId,
    /// The path of the vertex that lands.
    pub path: PathId,
    /// The paths of the wall's two ends.
    pub wall: [PathId; 2],
}

pub struct Trace {
    pub stops: IdVec<StopId, Stop>,
    pub paths: IdVec<PathId, Path<StopId>>,
    pub spans: IdVec<SpanId, Span>,
    pub hits: Vec<Hit<StopId>>,
    pub faces: IdVec<FaceId, Face>,
    /// The stops at the two ends of each face's first wall.
    pub bases: IdVec<FaceId, [StopId; 2]>,
}

impl Trace {
    pub fn add_stop(&mut self, position: DVec2, time: f64) -> StopId {
        self.stops.add(Stop {
            position,
            time,
            same_as: self.stops.next_id(),
            collapsed: FaceId::NONE,
        })
    }

    /// The earliest stop that is the same as `stop`.
    pub fn original(&mut self, mut stop: StopId) -> StopId {
        loop {
            let parent = self.stops[stop].same_as;
            if parent == stop {
                return stop;
            }
            self.stops[stop].same_as = self.stops[parent].same_as;
            stop = parent;
        }
    }

    pub fn merge(&mut self, a: StopId, b: StopId) {
        let (a, b) = (self.original(a), self.original(b));
        self.stops[a.max(b)].same_as = a.min(b);
    }
}

impl<Place> Path<Place> {
    /// How much of its life is over at `time`, from 0 to 1.
    pub fn share_lived(&self, time: f64) -> f64 {
        if time >= self.died {
            1.0
        } else {
            ((time - self.born) / (self.died - self.born)).max(0.0)
        }
    }
}
