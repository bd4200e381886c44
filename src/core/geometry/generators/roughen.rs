//! Adds detail to a clean shape, keeping it clean: long edges are bent wherever there is room.

use glam::DVec2;

use super::{CANVAS, dice::Dice};
use crate::geometry::{Bounds, HashGrid, Ring, Shape, box_of};

/// The furthest that a new point moves off its edge, as a share of the edge's length.
const BEND: f64 = 0.3;

/// The gap that a bend keeps from other edges, as a share of the edge's length.
const CLEARANCE: f64 = 0.12;

/// The distance from `point` to the segment from `a` to `b`.
pub(super) fn gap(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    let along = ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0);
    point.distance(a + (b - a) * along)
}

/// `shape` with vertices added until it has `target`.
pub(super) fn roughen(mut shape: Shape, target: usize, dice: &mut Dice) -> Shape {
    while shape.vertex_count() < target {
        let edges: Vec<[DVec2; 2]> = (shape.edges())
            .map(|(a, b)| [a.position, b.position])
            .collect();
        let length = |edge: usize| edges[edge][0].distance(edges[edge][1]);
        let mut longest: Vec<usize> = (0..edges.len()).collect();
        longest.sort_by(|&a, &b| length(b).total_cmp(&length(a)));
        longest.truncate((target - edges.len()).min(edges.len().div_ceil(2)));

        let mut obstacles = Obstacles(HashGrid::new(length(longest[0])));
        edges.iter().for_each(|&edge| obstacles.add(edge));
        let mut bends = vec![None; edges.len()];
        for edge in longest {
            let [a, b] = edges[edge];
            let bend = obstacles.find_bend(a, b, dice);
            obstacles.add([a, bend]);
            obstacles.add([bend, b]);
            bends[edge] = Some(bend);
        }

        let mut bends = bends.into_iter();
        for ring in shape.rings_mut() {
            let pairs = ring.points().zip(&mut bends);
            *ring = Ring::from_points(pairs.flat_map(|(at, bend)| [Some(at), bend]).flatten());
        }
    }
    shape
}

/// The edges that a bend must keep clear of.
struct Obstacles(HashGrid<[DVec2; 2]>);

impl Obstacles {
    fn add(&mut self, edge: [DVec2; 2]) {
        self.0.insert(box_of(edge), edge);
    }

    /// A point to lead the edge from `a` to `b` through; its middle if there is no room.
    fn find_bend(&self, a: DVec2, b: DVec2, dice: &mut Dice) -> DVec2 {
        let canvas = Bounds {
            min: DVec2::ZERO,
            max: DVec2::splat(CANVAS),
        };
        for boldness in [1.0, 1.0, 0.7, 0.4, 0.2] {
            let aside = dice.sign() * dice.between(0.15, 1.0) * BEND * boldness;
            let bend = a + (b - a) * dice.between(0.38, 0.62) + (b - a).perp() * aside;
            if canvas.contains(bend) && self.leaves_room(a, bend, b) {
                return bend;
            }
        }
        (a + b) / 2.0
    }

    fn leaves_room(&self, a: DVec2, bend: DVec2, b: DVec2) -> bool {
        let length = a.distance(b);
        let clearance = CLEARANCE * length;
        let side = |from: DVec2, to: DVec2, point: DVec2| (to - from).perp_dot(point - from);
        let crosses = |[p, q]: [DVec2; 2], end: DVec2| {
            side(p, q, end) * side(p, q, bend) < 0.0
                && side(end, bend, p) * side(end, bend, q) < 0.0
        };
        let in_the_way = |point: DVec2| {
            let sides = [
                side(a, bend, point),
                side(bend, b, point),
                side(b, a, point),
            ];
            let swallowed = sides.iter().all(|&s| s > 0.0) || sides.iter().all(|&s| s < 0.0);
            let grazed = gap(point, a, bend).min(gap(point, bend, b)) < clearance;
            point != a && point != b && (swallowed || grazed)
        };
        let window = box_of([a, b]).grown(BEND * length + clearance);
        self.0
            .near(window)
            .filter(|&edge| edge != [a, b])
            .all(|[p, q]| {
                gap(bend, p, q) >= clearance
                    && !(crosses([p, q], a) || crosses([p, q], b))
                    && !(in_the_way(p) || in_the_way(q))
            })
    }
}
