//! The faces of a plane graph, found by walking half-edges.
//!
//! Edge `e` has the half-edges `2e`, from its first end, and `2e + 1`, back again. Each has its
//! face on its left, and is followed by the first half-edge clockwise from its twin:
//!
//! ```text
//!                 |
//!     <-- next -- o -----
//!               ^ |
//!     face  half| |twin
//!               | v
//! ```

use glam::DVec2;

use super::below::half_edges_below;
use super::predicates::{by_angle, by_x_then_y, orient, precedes};
use super::{Groups, NONE};

/// The cycles and faces of a plane graph.
#[derive(Clone, Debug)]
pub struct HalfEdges {
    /// The half-edges of each cycle in walking order, from its lowest-numbered one.
    pub cycles: Groups,
    /// The cycles of each face: its anticlockwise border, then its islands.
    /// Face 0 is the endless one, and has only islands.
    pub faces: Groups,
    /// The face on the left of each half-edge.
    pub face_of: Vec<u32>,
}

impl HalfEdges {
    /// Links and walks `edges`, which must meet only at their ends.
    pub fn new(points: &[DVec2], edges: &[[u32; 2]]) -> Self {
        let origin = |half: u32| points[edges.as_flattened()[half as usize] as usize];
        let next = link(points, edges);
        let mut cycle_of = vec![NONE; next.len()];
        let mut cycles = Groups::with_capacity(next.len());
        for first in 0..next.len() as u32 {
            if cycle_of[first as usize] == NONE {
                let cycle = cycles.len() as u32;
                let after = |&half: &u32| Some(next[half as usize]).filter(|&half| half != first);
                cycles.push(
                    std::iter::successors(Some(first), after)
                        .inspect(|&half| cycle_of[half as usize] = cycle),
                );
            }
        }

        let mut face_of_cycle = vec![0; cycles.len()];
        let mut order = Vec::with_capacity(cycles.len());
        let mut islands = Vec::new();
        for (cycle, halves) in cycles.iter().enumerate() {
            match island_corner(halves, origin) {
                Some(corner) => islands.push((corner, cycle as u32)),
                None => {
                    order.push(cycle as u32);
                    face_of_cycle[cycle] = order.len() as u32;
                }
            }
        }
        let face_count = order.len() + 1;
        order.extend(islands.iter().map(|island| island.1));
        if islands.len() > 1 {
            islands.sort_unstable_by(|a, b| by_x_then_y(a.0, b.0));
            let corners: Vec<DVec2> = islands.iter().map(|island| island.0).collect();
            // Islands are taken from left to right. The cycle below one starts further left, so it
            // has its face already.
            for (island, half) in islands
                .iter()
                .zip(half_edges_below(points, edges, &corners))
            {
                if half != NONE {
                    face_of_cycle[island.1 as usize] =
                        face_of_cycle[cycle_of[half as usize] as usize];
                }
            }
        }

        let keys = order.iter().map(|&cycle| face_of_cycle[cycle as usize]);
        let faces = Groups::by_key(face_count, keys).map(|at| order[at as usize]);
        let face_of = cycle_of
            .into_iter()
            .map(|cycle| face_of_cycle[cycle as usize])
            .collect();
        Self {
            cycles,
            faces,
            face_of,
        }
    }

    /// Every half-edge that has `face` on its left.
    pub fn around(&self, face: u32) -> impl Iterator<Item = u32> + '_ {
        self.faces[face]
            .iter()
            .flat_map(|&cycle| &self.cycles[cycle])
            .copied()
    }
}

/// The half-edge that follows each half-edge.
fn link(points: &[DVec2], edges: &[[u32; 2]]) -> Vec<u32> {
    let origins = edges.as_flattened();
    let mut leaving = Groups::by_key(points.len(), origins.iter().copied());
    let mut next = vec![NONE; origins.len()];
    for (point, &centre) in points.iter().enumerate() {
        let fan = leaving.get_mut(point as u32);
        if fan.len() > 2 {
            let tip = |half: u32| points[origins[half as usize ^ 1] as usize];
            fan.sort_unstable_by(|&a, &b| by_angle(centre, tip(a), tip(b)));
        }
        let mut clockwise = fan.last().copied().unwrap_or(NONE);
        for &twin in fan.iter() {
            next[twin as usize ^ 1] = std::mem::replace(&mut clockwise, twin);
        }
    }
    next
}

/// The leftmost point of a cycle, if the cycle runs round the outside of its part of the graph.
fn island_corner(cycle: &[u32], origin: impl Fn(u32) -> DVec2) -> Option<DVec2> {
    let mut corner = DVec2::INFINITY;
    let mut outside = false;
    let mut before = *cycle.last()?;
    for &half in cycle {
        let point = origin(half);
        if precedes(point, corner) {
            corner = point;
            outside = false;
        }
        if point == corner {
            outside |= orient(origin(before), point, origin(half ^ 1)) <= 0.0;
        }
        before = half;
    }
    outside.then_some(corner)
}
