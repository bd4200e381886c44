//! Gives each side of each outline edge the input edge that moves towards it.
//!
//! The two edges of a needle lie on top of each other, so only the rest of their ring can tell
//! which is on the left: each keeps the material on the same hand as the boundary next to it.

use super::CutShape;
use super::fill::{Fill, needle_runs};
use crate::geometry::OutlineEdge;

/// What each edge of the graph is in the outline, if anything.
pub(super) fn assign(cut: &CutShape, fill: &Fill) -> Vec<Option<OutlineEdge>> {
    let sides = Sides { cut, fill };
    let mut material_on_left = None;
    let classify = |(&ends, edge): (&[u32; 2], u32)| {
        let filled = sides.filled(2 * edge);
        let pieces = if filled[0] != filled[1] {
            [sides.boundary_piece(edge)?; 2]
        } else {
            let run = sides.needle(edge)?;
            let on_left = material_on_left.get_or_insert_with(|| sides.hands())[run[0] as usize];
            match on_left {
                Some(on_left) => {
                    // An inner needle's edges move towards the material, an outer needle's away.
                    let leftwards = 2 * edge + u32::from(on_left != filled[0]);
                    [
                        sides.heaviest_along(run, leftwards)?,
                        sides.heaviest_along(run, leftwards ^ 1)?,
                    ]
                }
                None => sides.either_way(run, 2 * edge)?,
            }
        };
        Some(OutlineEdge {
            ends,
            filled,
            source: pieces.map(|piece| cut.graph.pieces[piece as usize].segment),
            weight: pieces.map(|piece| sides.weight(piece)),
        })
    };
    cut.graph.edges.iter().zip(0..).map(classify).collect()
}

struct Sides<'a> {
    cut: &'a CutShape,
    fill: &'a Fill,
}

impl Sides<'_> {
    fn half(&self, piece: u32) -> u32 {
        self.cut.graph.pieces[piece as usize].half
    }

    fn weight(&self, piece: u32) -> f64 {
        self.cut.source(piece).start.weight
    }

    fn filled(&self, half: u32) -> [bool; 2] {
        [half, half ^ 1].map(|half| self.fill.filled[half as usize])
    }

    /// Where edges coincide the heaviest counts, a choice that their order cannot change.
    fn heaviest(&self, pieces: impl Iterator<Item = u32>) -> Option<u32> {
        pieces.min_by(|&a, &b| self.weight(b).total_cmp(&self.weight(a)))
    }

    fn heaviest_along(&self, pieces: &[u32], half: u32) -> Option<u32> {
        self.heaviest(
            pieces
                .iter()
                .copied()
                .filter(|&piece| self.half(piece) == half),
        )
    }

    /// For a needle whose ring gives no hand, such as a hole with no area. Any choice of sides would
    /// depend on winding or rotation, so if the weights differ the heavier moves both ways.
    fn either_way(&self, run: &[u32], half: u32) -> Option<[u32; 2]> {
        let pair = [
            self.heaviest_along(run, half)?,
            self.heaviest_along(run, half ^ 1)?,
        ];
        let is_even = self.weight(pair[0]) == self.weight(pair[1]);
        Some(if is_even {
            pair
        } else {
            [self.heaviest(pair.into_iter())?; 2]
        })
    }

    fn boundary_piece(&self, edge: u32) -> Option<u32> {
        let source = |piece| self.cut.source(piece);
        let odd = |run: &&[u32]| run.len() % 2 == 1;
        let by_polygon =
            self.fill.pieces_on[edge].chunk_by(|&a, &b| source(a).polygon == source(b).polygon);
        let by_ring = by_polygon
            .filter(odd)
            .flat_map(|run| run.chunk_by(|&a, &b| source(a).ring == source(b).ring));
        self.heaviest(by_ring.filter(odd).flatten().copied())
    }

    /// The pieces that make `edge` a needle, if it is one.
    fn needle(&self, edge: u32) -> Option<&[u32]> {
        let covered = &self.fill.covered[2 * edge as usize..][..2];
        let [left, right] = self.filled(2 * edge);
        if left != right || covered != [false; 2] {
            return None;
        }
        needle_runs(self.cut, &self.fill.pieces_on[edge]).next()
    }

    /// For the first piece of each needle edge, whether its ring has the material on its left there.
    fn hands(&self) -> Vec<Option<bool>> {
        let pieces: Vec<u32> = (0..self.cut.graph.pieces.len() as u32).collect();
        let mut from_boundary = vec![None; pieces.len()];
        let mut on_left = vec![None; pieces.len()];
        for ring in pieces.chunk_by(|&a, &b| self.cut.source(a).ring == self.cut.source(b).ring) {
            self.hands_from_boundary(ring, &mut from_boundary);
            for (first, run) in self.needles_of(ring) {
                on_left[first as usize] = from_boundary[first as usize].filter(|&hand| {
                    run.iter()
                        .all(|&piece| from_boundary[piece as usize] == Some(hand))
                });
            }
        }
        on_left
    }

    /// Each needle edge of a ring once: its first piece, and all its pieces.
    fn needles_of(&self, ring: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
        let needle = |&piece: &u32| Some((piece, self.needle(self.half(piece) / 2)?));
        ring.iter()
            .filter_map(needle)
            .filter(|&(piece, run)| run[0] == piece)
    }

    /// Gives each piece off the boundary the hand of the boundary before and after it, if they agree.
    fn hands_from_boundary(&self, ring: &[u32], hands: &mut [Option<bool>]) {
        let hand = |&piece: &u32| {
            let [left, right] = self.filled(self.half(piece));
            (left != right).then_some(left)
        };
        let (first, mut before) = (ring.iter().find_map(hand), ring.iter().rev().find_map(hand));
        let mut runs = ring.chunk_by(|a, b| hand(a) == hand(b)).peekable();
        while let Some(run) = runs.next() {
            let after = runs.peek().map_or(first, |next| hand(&next[0]));
            match hand(&run[0]) {
                None if before == after => {
                    run.iter().for_each(|&piece| hands[piece as usize] = before)
                }
                None => {}
                own => before = own,
            }
        }
    }
}
