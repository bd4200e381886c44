//! Finding the ends of a building's wings, where gables belong.

use std::f64::consts::PI;

use super::tolerance::NEAR_EQUAL_SHARE;
use super::{Arc, FaceId, FaceKind, Skeleton};
use crate::geometry::ids::IdVec;

/// Edges that bend by less than this many radians are one wall: surveyed walls have kinks. It lies
/// between the 15° and the 18.4° that people draw.
pub const KINK: f64 = 16.5_f64.to_radians();

/// The two sides of a wing are parallel to within this many radians: between 30° and 33.7°.
const SPLAY: f64 = 32_f64.to_radians();

/// The faces of the edges from one true corner to the next.
struct Wall<'a> {
    faces: Vec<FaceId>,
    corners: [&'a Arc; 2],
    length: f64,
}

impl Skeleton {
    /// The input edges that end a wing, under a triangle of roof. Weight 0 makes gables of them.
    ///
    /// Of two such walls that meet, as in a square, only the shorter is taken; or, if they are nearly
    /// equal, the one whose edge comes first.
    ///
    /// ```
    /// use skelbook_core::geometry::Shape;
    /// use skelbook_core::skeleton::{Options, Side, Skeleton};
    ///
    /// let house = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
    /// assert_eq!(Skeleton::build(&house, Side::Inward, &Options::default())?.hip_ends(), [1, 3]);
    /// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
    /// ```
    pub fn hip_ends(&self) -> Vec<u32> {
        let mut walls = self.walls();
        walls.sort_by_key(|wall| wall.faces.iter().map(|&face| self[face].edge).min());
        let mut wall_of: IdVec<FaceId, Option<usize>> = vec![None; self.faces().len()].into();
        for (index, wall) in walls.iter().enumerate() {
            for &face in &wall.faces {
                wall_of[face] = Some(index);
            }
        }
        let neighbours = |wall: &Wall| {
            let [start, end] = wall.corners;
            [wall_of[start.left], wall_of[end.right]]
        };

        let mut is_end: Vec<bool> = walls.iter().map(|wall| self.ends_wing(wall)).collect();
        for arc in self.arcs() {
            for [own, other] in [[arc.left, arc.right], [arc.right, arc.left]] {
                if let Some(index) = wall_of[own].filter(|&index| wall_of[other] != Some(index)) {
                    let wall = &walls[index];
                    is_end[index] &= neighbours(wall).contains(&wall_of[other])
                        || (is_end[index] && self.is_near_hip(arc, wall));
                }
            }
        }
        let mut edges = Vec::new();
        for (index, wall) in walls.iter().enumerate() {
            let is_better = |other: usize| {
                is_end[other] && walls[other].length < wall.length * (1.0 - NEAR_EQUAL_SHARE)
            };
            if is_end[index] && !neighbours(wall).into_iter().flatten().any(is_better) {
                for neighbour in neighbours(wall).into_iter().flatten() {
                    is_end[neighbour] = false;
                }
                let faces = wall.faces.iter().map(|&face| &self[face]);
                let given = faces.filter(|face| face.kind == FaceKind::Edge);
                edges.extend(given.map(|face| face.edge));
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Whether an arc keeps to the slope of one of the wall's neighbours. Where several faces meet at
    /// a hip or an apex, rounding decides which of them borders on the wall's.
    fn is_near_hip(&self, arc: &Arc, wall: &Wall) -> bool {
        let Some(to) = arc.to else {
            return false;
        };
        let [from, to] = [arc.from, to].map(|node| &self[node]);
        let [start, end] = wall.corners;
        [start.left, end.right].iter().any(|&side| {
            let side = &self[side];
            let run = (from.position.midpoint(to.position) - side.start).dot(side.normal);
            let gap = run - side.weight * from.distance.midpoint(to.distance);
            gap.abs() < NEAR_EQUAL_SHARE * wall.length
        })
    }

    /// How far the outline turns where the arc starts; positive at a convex corner.
    fn turn(&self, arc: &Arc) -> f64 {
        let [before, after] = [arc.left, arc.right].map(|face| self[face].normal);
        libm::atan2(before.perp_dot(after), before.dot(after))
    }

    fn ends_wing(&self, wall: &Wall) -> bool {
        let [first, second] = wall.corners.map(|corner| self.turn(corner));
        first.min(second) > 0.0 && (first + second - PI).abs() < SPLAY
    }

    fn walls(&self) -> Vec<Wall<'_>> {
        let is_corner = |arc: &&Arc| self[arc.from].distance == 0.0;
        let corners = || self.arcs().iter().filter(is_corner);
        let mut end_of: IdVec<FaceId, Option<&Arc>> = vec![None; self.faces().len()].into();
        for corner in corners() {
            end_of[corner.left] = Some(corner);
        }
        let wall_from = |start| {
            let mut wall = Wall {
                faces: Vec::new(),
                corners: [start; 2],
                length: 0.0,
            };
            loop {
                let face = wall.corners[1].right;
                wall.faces.push(face);
                wall.length += self[face].start.distance(self[face].end);
                wall.corners[1] = end_of[face].take()?;
                if self.turn(wall.corners[1]).abs() > KINK {
                    return Some(wall);
                }
            }
        };
        let starts = corners().filter(|corner| self.turn(corner).abs() > KINK);
        starts.filter_map(wall_from).collect()
    }
}
