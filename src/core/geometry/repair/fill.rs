//! Decides which faces of a cut shape are material, and which edges are needles.

use super::CutShape;
use crate::geometry::{Groups, HalfEdges};

/// What lies beside each edge of a cut shape.
pub(super) struct Fill {
    /// The pieces on each edge, in input order.
    pub pieces_on: Groups,
    /// Whether there is material on the left of each half-edge.
    pub filled: Vec<bool>,
    /// Whether that material belongs to a polygon that has no needle on the edge.
    pub covered: Vec<bool>,
}

/// Which polygons the current face is inside.
struct Parity {
    inside: Vec<bool>,
    /// Polygons from this one on are taken away rather than added.
    first_cutter: usize,
    /// How many added polygons, and how many cutters.
    counts: [usize; 2],
}

impl Parity {
    fn cross(&mut self, cut: &CutShape, pieces: &[u32]) {
        for &piece in pieces {
            let polygon = cut.source(piece).polygon as usize;
            self.inside[polygon] ^= true;
            let count = &mut self.counts[usize::from(polygon >= self.first_cutter)];
            *count = if self.inside[polygon] {
                *count + 1
            } else {
                *count - 1
            };
        }
    }
}

/// Of the `pieces` on one edge, those of each ring that runs out and back along it.
pub(super) fn needle_runs<'a>(
    cut: &'a CutShape,
    pieces: &'a [u32],
) -> impl Iterator<Item = &'a [u32]> {
    let half = |piece: u32| cut.graph.pieces[piece as usize].half;
    pieces
        .chunk_by(|&a, &b| cut.source(a).ring == cut.source(b).ring)
        .filter(move |run| {
            run.len() % 2 == 0 && run.iter().any(|&piece| half(piece) != half(run[0]))
        })
}

/// Walks the faces depth first from the outside, flipping a polygon's parity at each of its edges.
pub(super) fn fill(cut: &CutShape, first_cutter: usize) -> Fill {
    let graph = &cut.graph;
    let mesh = HalfEdges::new(&graph.points, &graph.edges);
    let pieces_on = Groups::by_key(
        graph.edges.len(),
        graph.pieces.iter().map(|piece| piece.half / 2),
    );
    let polygons = cut.input.last().map_or(0, |edge| edge.polygon as usize + 1);
    let mut parity = Parity {
        inside: vec![false; polygons],
        first_cutter,
        counts: [0; 2],
    };
    let mut filled = vec![false; mesh.face_of.len()];
    let mut covered = filled.clone();
    let mut seen = vec![false; mesh.faces.len()];
    seen[0] = true;
    let mut path = vec![(mesh.around(0), &[][..])];
    while let Some((halves, way_in)) = path.last_mut() {
        let Some(half) = halves.next() else {
            parity.cross(cut, way_in);
            path.pop();
            continue;
        };
        let pieces = &pieces_on[half / 2];
        let mut last_polygon = None;
        let with_needle = needle_runs(cut, pieces)
            .map(|run| cut.source(run[0]).polygon)
            .filter(|&polygon| {
                last_polygon.replace(polygon) != Some(polygon) && parity.inside[polygon as usize]
            });
        let [added, cutters] = parity.counts;
        covered[half as usize] = added + cutters > with_needle.count();
        filled[half as usize] = added > 0 && cutters == 0;
        let beyond = mesh.face_of[half as usize ^ 1];
        if !std::mem::replace(&mut seen[beyond as usize], true) {
            parity.cross(cut, pieces);
            path.push((mesh.around(beyond), pieces));
        }
    }
    Fill {
        pieces_on,
        filled,
        covered,
    }
}
