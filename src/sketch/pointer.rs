//! Pointing at things, and what a sketch may do about it.

use glam::{DVec2, DVec3};
use skelbook_core::internal::{encloses, share_along};

use crate::geometry::{Polygon, Ring, Shape, Vertex};
use crate::scene::{Point, View};

/// How near the pointer must be to something, in pixels.
pub(crate) const REACH: f64 = 9.0;

/// Where the pointer is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pointer {
    /// In the picture.
    pub pixel: DVec2,
    /// On the ground; infinitely far off if the pointer is in the sky.
    pub position: DVec2,
    /// The world distance within which things count as pointed at.
    pub reach: f64,
}

impl Pointer {
    /// The pointer at `pixel` of a view.
    pub fn new(view: &View, pixel: DVec2) -> Self {
        Self {
            pixel,
            position: view.on_level(pixel, 0.0).unwrap_or(DVec2::INFINITY),
            reach: REACH * view.pixel(),
        }
    }
}

/// A tooltip, and the thing that it is about.
#[derive(Clone, Debug, PartialEq)]
pub struct Hover {
    /// A heading, then lines of the form `name: value`.
    pub text: String,
    pub(crate) marked: Vec<DVec3>,
}

impl Hover {
    /// A tooltip whose first line is its heading.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            marked: Vec::new(),
        }
    }

    /// Highlights one point, or the line through several.
    pub fn marking(mut self, points: impl IntoIterator<Item = impl Point>) -> Self {
        self.marked = points.into_iter().map(Point::in_space).collect();
        self
    }

    /// Highlights the line through `points` and back to the first.
    pub fn marking_ring(self, points: impl IntoIterator<Item = impl Point>) -> Self {
        let mut hover = self.marking(points);
        hover.marked.extend(hover.marked.first().copied());
        hover
    }
}

/// A change that a sketch asks for in answer to the pointer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Sets [`Frame::selection`](super::Frame::selection), whose meaning is up to the sketch.
    Select(Option<u64>),
    /// Replaces the shape with an edited one, keeping the view.
    Reshape(Shape),
    /// Opens a shape in the polygon sketches.
    Open(Shape),
    /// Sets a parameter, as `--set` does.
    Set(String, String),
    /// Moves the scrub.
    Scrub(f64),
}

/// The index of the least of `gaps`, if that is within reach.
pub(crate) fn within_reach(gaps: impl Iterator<Item = Option<f64>>) -> Option<usize> {
    let seen = (0..)
        .zip(gaps)
        .filter_map(|(index, gap)| Some((index, gap?)));
    let near = seen.filter(|&(_, gap)| gap <= REACH);
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}

/// Whether `point` is inside `polygon`, by the even-odd rule.
pub(crate) fn fills(polygon: &Polygon, point: DVec2) -> bool {
    let edges = polygon.rings.iter().flat_map(Ring::edges);
    encloses(edges.map(|(from, to)| [from.position, to.position]), point)
}

pub(crate) fn vertex_at(shape: &Shape, view: &View, pixel: DVec2) -> Option<usize> {
    let gap = |vertex: &Vertex| Some(view.project(vertex)?.distance(pixel));
    within_reach(shape.vertices().map(gap))
}

pub(crate) fn edge_at(shape: &Shape, view: &View, pixel: DVec2) -> Option<usize> {
    within_reach(shape.edges().map(|(from, to)| {
        let ends = [view.project(from)?, view.project(to)?];
        let foot = ends[0].lerp(ends[1], share_along(pixel, ends));
        Some(foot.distance(pixel))
    }))
}
