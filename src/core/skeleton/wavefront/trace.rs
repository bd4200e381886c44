//! What the wavefront writes down as it runs, in world units.

use glam::DVec2;

use crate::geometry::NONE;
use crate::skeleton::Face;

/// A place where vertices stopped. The first stops are the outline's points.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub position: DVec2,
    pub time: f64,
    /// An earlier stop found to be the same one, or this stop's own index.
    pub same_as: u32,
    /// A face whose wall shrank to nothing here.
    pub collapsed: u32,
}

/// The life of one vertex of the front, or a ridge, which takes no time.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub from: u32,
    pub to: u32,
    pub born: f64,
    pub died: f64,
    pub velocity: DVec2,
    pub left: u32,
    pub right: u32,
    /// The public arc, if the path is long enough to have one.
    pub arc: u32,
}

/// A time during which one wall joins the same two vertices. It sweeps a trapezoid.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub tail: u32,
    pub head: u32,
    pub since: f64,
    pub until: f64,
}

/// A vertex landing between the ends of a wall. All but `stop` and `face` are paths.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub stop: u32,
    pub face: u32,
    pub vertex: u32,
    pub wall: [u32; 2],
}

#[derive(Default)]
pub struct Trace {
    pub stops: Vec<Stop>,
    pub paths: Vec<Path>,
    pub spans: Vec<Span>,
    pub hits: Vec<Hit>,
    pub faces: Vec<Face>,
    /// The stops at the two ends of each face's first wall.
    pub bases: Vec<[u32; 2]>,
}

impl Trace {
    pub fn add_stop(&mut self, position: DVec2, time: f64) -> u32 {
        let same_as = self.stops.len() as u32;
        self.stops.push(Stop {
            position,
            time,
            same_as,
            collapsed: NONE,
        });
        same_as
    }

    /// The earliest stop that is the same as `stop`.
    pub fn original(&mut self, mut stop: u32) -> u32 {
        loop {
            let parent = self.stops[stop as usize].same_as;
            if parent == stop {
                return stop;
            }
            self.stops[stop as usize].same_as = self.stops[parent as usize].same_as;
            stop = parent;
        }
    }

    pub fn merge(&mut self, a: u32, b: u32) {
        let (a, b) = (self.original(a), self.original(b));
        self.stops[a.max(b) as usize].same_as = a.min(b);
    }
}

impl Path {
    /// How much of its life is over at `time`, from 0 to 1.
    pub fn share_lived(&self, time: f64) -> f64 {
        if time >= self.died {
            1.0
        } else {
            ((time - self.born) / (self.died - self.born)).max(0.0)
        }
    }
}
