use std::ops::Range;

use glam::DVec2;

use super::predicates::is_anticlockwise;
use super::{HalfEdges, NONE};

/// Turns the faces of a plane graph into OGC rings, one face after another.
#[derive(Debug)]
pub struct SimpleRings<'a> {
    mesh: &'a HalfEdges,
    points: &'a [DVec2],
    origins: &'a [u32],
    /// The half-edges walked that are in no ring yet, and each point's place among them.
    path: Vec<u32>,
    place_in_path: Vec<u32>,
    halves: Vec<u32>,
    rings: Vec<Range<usize>>,
}

impl<'a> SimpleRings<'a> {
    /// For the `mesh` that was made of `points` and `edges`.
    pub fn new(mesh: &'a HalfEdges, points: &'a [DVec2], edges: &'a [[u32; 2]]) -> Self {
        Self {
            mesh,
            points,
            origins: edges.as_flattened(),
            path: Vec::new(),
            place_in_path: vec![NONE; points.len()],
            halves: Vec::new(),
            rings: Vec::new(),
        }
    }

    /// The half-edges of `face` as simple rings, any anticlockwise one first. Cycles are parted
    /// where they touch themselves, and stretches walked both ways are left out.
    pub fn of(&mut self, face: u32) -> impl ExactSizeIterator<Item = &[u32]> {
        let origin = |half: u32| self.origins[half as usize] as usize;
        self.halves.clear();
        self.rings.clear();
        for &cycle in &self.mesh.faces[face] {
            for &half in self.mesh.cycles[cycle]
                .iter()
                .filter(|&&half| self.mesh.face_of[half as usize ^ 1] != face)
            {
                self.place_in_path[origin(half)] = self.path.len() as u32;
                self.path.push(half);
                let start = self.place_in_path[origin(half ^ 1)];
                if start != NONE {
                    let first = self.halves.len();
                    self.halves.extend(
                        self.path
                            .drain(start as usize..)
                            .inspect(|&half| self.place_in_path[origin(half)] = NONE),
                    );
                    self.rings.push(first..self.halves.len());
                }
            }
        }
        if self.rings.len() > 1 {
            let is_border = |ring: &Range<usize>| {
                is_anticlockwise(ring.len(), |at| {
                    self.points[origin(self.halves[ring.start + at])]
                })
            };
            let border = self.rings.iter().position(is_border).unwrap_or(0);
            self.rings[..=border].rotate_right(1);
        }
        self.rings.iter().map(|ring| &self.halves[ring.clone()])
    }
}
