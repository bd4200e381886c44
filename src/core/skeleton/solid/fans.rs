//! Making a mesh manifold where it touches itself at a vertex.

use foldhash::HashMap;

use crate::geometry::NONE;

/// Triangles in which each fan round a vertex has a vertex of its own.
pub struct Fans {
    pub triangles: Vec<[u32; 3]>,
    /// For each new vertex, the old one.
    pub originals: Vec<u32>,
    /// The sides that have no triangle beyond them.
    pub rim: Vec<[u32; 2]>,
}

impl Fans {
    /// Fails, with a vertex, if two triangles run along one side in the same direction.
    pub fn of(triangles: &[[u32; 3]]) -> Result<Self, u32> {
        let corners = triangles.as_flattened();
        let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
        let mut leaving = HashMap::default();
        leaving.reserve(corners.len());
        for (corner, &vertex) in corners.iter().enumerate() {
            let side = [vertex, corners[next(corner)]];
            if leaving.insert(side, corner).is_some() {
                return Err(vertex);
            }
        }
        let twin = |corner: usize| leaving.get(&[corners[next(corner)], corners[corner]]);
        let twins: Vec<Option<usize>> = (0..corners.len()).map(|at| twin(at).copied()).collect();
        let on_rim = || (0..corners.len()).filter(|&corner| twins[corner].is_none());

        let mut renumbered = vec![NONE; corners.len()];
        let mut originals = Vec::new();
        // An open fan must be walked from its first triangle.
        for first in on_rim().chain(0..corners.len()) {
            let mut walk = Some(first);
            while let Some(corner) = walk.filter(|&corner| renumbered[corner] == NONE) {
                if corner == first {
                    originals.push(corners[first]);
                }
                renumbered[corner] = originals.len() as u32 - 1;
                walk = twins[next(next(corner))];
            }
        }
        let side = |corner| [renumbered[corner], renumbered[next(corner)]];
        Ok(Self {
            rim: on_rim().map(side).collect(),
            triangles: renumbered.as_chunks().0.to_vec(),
            originals,
        })
    }
}
