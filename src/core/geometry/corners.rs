//! What each input vertex does at the start of an offset, and the two naive offsets built on that.

use glam::DVec2;

use super::nesting::{for_rings_round, nesting};
use super::{Ring, Shape};

/// Unit normals that differ by less than this are parallel: the rest is rounding.
const PARALLEL_NORMALS: f64 = 1e-9;

/// The local geometry of one input vertex. Inward means into the material, whatever the winding.
///
/// A repeated vertex has the values of the corner that it repeats. A ring that crosses itself has
/// one inward side all the way round: the one that most of its area is on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Corner {
    /// Where it lies.
    pub position: DVec2,
    /// The inward unit bisector. At the tip of a needle it lies along the needle.
    pub normal: DVec2,
    /// The sum of its two edges' inward unit normals, which is zero at the tip of a needle.
    pub raw_normal: DVec2,
    /// The angle on the side of the material, in degrees from 0 to 360.
    pub angle: f64,
    /// The length of `velocity`: 1 / sin(half the angle) if both edges have weight 1.
    pub speed: f64,
    /// Its movement for each unit of inward distance. A tip has that of the middle of its cap, and
    /// a step that of the middle of the step.
    pub velocity: DVec2,
    /// Whether the angle is over 180°.
    pub reflex: bool,
    /// The inward unit normal of the edge that leaves it.
    pub edge_normal: DVec2,
    /// The number of the next vertex in its ring.
    pub next: usize,
}

/// The corner at each vertex of `shape`, in the order of [`Shape::vertices`].
///
/// ```
/// use skelbook_core::geometry::{Shape, corners::corners};
///
/// let clockwise = Shape::from_points([(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)]);
/// assert_eq!(corners(&clockwise)[0].velocity, skelbook_core::DVec2::ONE);
/// ```
pub fn corners(shape: &Shape) -> Vec<Corner> {
    let mut all = Vec::with_capacity(shape.vertex_count());
    for polygon in &shape.polygons {
        let first = all.len();
        for (ring, nested) in polygon.rings.iter().zip(nesting(&polygon.rings)) {
            let filled_on_left = (ring.signed_area() >= 0.0) == (nested.depth % 2 == 0);
            add_ring(ring, if filled_on_left { 1.0 } else { -1.0 }, &mut all);
        }
        turn_inner_tips(&polygon.rings, &mut all[first..]);
    }
    all
}

/// `side` is 1 if the material is on the ring's left and −1 if on its right.
fn add_ring(ring: &Ring, side: f64, all: &mut Vec<Corner>) {
    let first = all.len();
    let edges: Vec<Option<(DVec2, f64)>> = (ring.edges())
        .map(|(a, b)| Some(((b.position - a.position).try_normalize()?, a.weight)))
        .collect();
    let real: Vec<(DVec2, f64)> = edges.iter().flatten().copied().collect();
    let mut passed = 0;
    for (index, position) in ring.points().enumerate() {
        let corner = match real.len() {
            0 => Corner::default(),
            count => corner(
                real[(passed + count - 1) % count],
                real[passed % count],
                side,
            ),
        };
        let next = first + (index + 1) % edges.len();
        all.push(Corner {
            position,
            next,
            ..corner
        });
        passed += usize::from(edges[index].is_some());
    }
}

/// The corner between two edges, each given by its heading and weight. A tip comes out convex.
fn corner(
    (before, weight_before): (DVec2, f64),
    (after, weight_after): (DVec2, f64),
    side: f64,
) -> Corner {
    let normal_before = before.perp() * side;
    let edge_normal = after.perp() * side;
    let (sum, difference) = (normal_before + edge_normal, normal_before - edge_normal);
    let mean_weight = (weight_before + weight_after) / 2.0;
    if sum.length() < PARALLEL_NORMALS {
        return Corner {
            normal: after,
            speed: mean_weight,
            velocity: after * mean_weight,
            edge_normal,
            ..Corner::default()
        };
    }
    // The sum and the difference are at right angles, so each part of the motion has its own term.
    let mut velocity = sum * (2.0 * mean_weight / sum.length_squared());
    let straight = difference.length() < PARALLEL_NORMALS;
    if !straight {
        velocity += difference * ((weight_before - weight_after) / difference.length_squared());
    }
    let turn = libm::atan2(side * before.perp_dot(after), before.dot(after));
    Corner {
        normal: sum.normalize() + 0.0,
        raw_normal: sum + 0.0,
        angle: 180.0 - turn.to_degrees(),
        speed: velocity.length(),
        velocity,
        reflex: turn < 0.0 && !straight,
        edge_normal,
        ..Corner::default()
    }
}

/// A tip's own edges cannot tell 0° from 360°; whether it stands in the material does.
fn turn_inner_tips(rings: &[Ring], corners: &mut [Corner]) {
    let is_tip = |c: &&mut Corner| c.raw_normal == DVec2::ZERO && c.normal != DVec2::ZERO;
    let tips: Vec<&mut Corner> = corners.iter_mut().filter(is_tip).collect();
    if tips.is_empty() {
        return;
    }
    let probes: Vec<DVec2> = tips.iter().map(|tip| tip.position).collect();
    let mut in_material = vec![false; tips.len()];
    for_rings_round(rings, &probes, |tip, _| in_material[tip] ^= true);
    for (tip, is_inner) in tips.into_iter().zip(in_material) {
        if is_inner {
            tip.normal = -tip.normal;
            tip.velocity = -tip.velocity;
            tip.angle = 360.0;
            tip.reflex = true;
        }
    }
}

/// A shape whose vertices have been moved with no regard for events.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NaiveOffset {
    /// The moved shape, numbered like the input.
    pub shape: Shape,
    /// The edges that now point backwards.
    pub flipped: Vec<u32>,
}

/// Moves every vertex by `distance` along its normal, which distorts the shape.
pub fn offset_by_normals(shape: &Shape, distance: f64) -> NaiveOffset {
    moved(shape, |corner| corner.normal * distance)
}

/// Moves every vertex so that its edges stay parallel. This is right until the first event; after
/// that edges flip and cross.
pub fn offset_parallel(shape: &Shape, distance: f64) -> NaiveOffset {
    moved(shape, |corner| corner.velocity * distance)
}

fn moved(input: &Shape, step: impl Fn(&Corner) -> DVec2) -> NaiveOffset {
    let mut shape = input.clone();
    for (vertex, corner) in shape.vertices_mut().zip(corners(input)) {
        vertex.position += step(&corner);
    }
    let flipped = (input.edges().zip(shape.edges()).zip(0..))
        .filter(|(((a, b), (c, d)), _)| {
            (b.position - a.position).dot(d.position - c.position) < 0.0
        })
        .map(|(_, edge)| edge)
        .collect();
    NaiveOffset { shape, flipped }
}
