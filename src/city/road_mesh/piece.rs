//! The convex polygons that a road mesh is made from.

use glam::{DVec2, DVec3};

use crate::geometry::Bounds;
use crate::roads::{Level, RoadClass};

/// Metres. Pieces that overlap by less only touch, and a triangle that is thinner is dropped.
pub(super) const TOLERANCE: f64 = 1e-5;

/// The greatest angle of one step round a curved kerb. It costs under 1% of the width.
const ARC_STEP: f64 = std::f64::consts::PI / 12.0;

/// What a triangle belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PartKind {
    /// A road between junctions. `u` runs from 0 at its left kerb to 1 at its right, and `v` along
    /// it, by 1 for each repeat of the texture.
    Ribbon,
    /// A junction. Its texture is laid along the world's axes.
    Patch,
    /// The girders and piers of bridges.
    Structure,
}

impl std::fmt::Display for PartKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["ribbon", "patch", "structure"][*self as usize])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Corner {
    pub at: DVec3,
    pub uv: DVec2,
}

impl Corner {
    #[inline]
    pub fn new(at: DVec3, uv: DVec2) -> Self {
        Self { at, uv }
    }

    pub fn place(&self) -> DVec2 {
        self.at.truncate()
    }
}

/// Which part a piece goes into. Of two that overlap, the lesser stays whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub on_ground: bool,
    pub kind: PartKind,
    /// Whether it only fills what a patch has missed.
    pub is_filler: bool,
    pub class: RoadClass,
}

impl Rank {
    pub fn level(self) -> Level {
        match self.on_ground {
            true => Level::Ground,
            false => Level::Bridge,
        }
    }
}

/// A convex polygon, anticlockwise.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub corners: Vec<Corner>,
    pub rank: Rank,
    pub road: u32,
}

impl Piece {
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.corners.iter().map(Corner::place)).expect("a piece has corners")
    }
}

/// Whether a triangle runs anticlockwise and is thicker than [`TOLERANCE`].
pub(super) fn is_solid([a, b, c]: [DVec2; 3]) -> bool {
    let longest = (a.distance_squared(b).max(b.distance_squared(c))).max(c.distance_squared(a));
    (b - a).perp_dot(c - a) > TOLERANCE * longest.sqrt()
}

/// The solid triangles of a convex polygon.
pub(super) fn triangles(corners: &[Corner]) -> impl Iterator<Item = [Corner; 3]> + '_ {
    (2..corners.len())
        .map(|at| [corners[0], corners[at - 1], corners[at]])
        .filter(|triangle| is_solid(triangle.map(|corner| corner.place())))
}

/// The signed angle from one direction to another, the same on every platform.
pub(super) fn turn(from: DVec2, to: DVec2) -> f64 {
    libm::atan2(from.perp_dot(to), from.dot(to))
}

/// The directions strictly between `from` and `from` turned by `angle`, with their shares of it.
pub(super) fn arc(from: DVec2, angle: f64) -> impl Iterator<Item = (DVec2, f64)> {
    let steps = (angle.abs() / ARC_STEP).ceil() as usize;
    (1..steps).map(move |step| {
        let share = step as f64 / steps as f64;
        let (sin, cos) = libm::sincos(angle * share);
        (DVec2::new(cos, sin).rotate(from), share)
    })
}
