//! Names the parts of needles: places where a ring runs out and back over itself.
//!
//! ```text
//!           o  crucial
//!           |
//!     o-----o  minor (two or more vertices at one place)
//!  crucial  |
//!  ---------o---------  base
//! ```

use super::repair::CutShape;
use super::{RepairError, Shape};

/// The part that a vertex plays in a spike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpikeRole {
    /// A tip, where the ring turns back and an offset puts a square cap.
    Crucial,
    /// A vertex along the needle, passed on the way out or back.
    Minor,
    /// Where the needle leaves the rest of the outline.
    Base,
}

crate::name_variants!(SpikeRole {
    Crucial: "crucial",
    Minor: "minor",
    Base: "base",
});

/// Which way a spike points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpikeSide {
    /// Into the material: it opens into a slot when the shape shrinks.
    Inner,
    /// Out of the material: it thickens when the shape inflates.
    Outer,
}

crate::name_variants!(SpikeSide {
    Inner: "inner",
    Outer: "outer",
});

/// A vertex's place in a spike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spike {
    /// Tip, shaft or base.
    pub role: SpikeRole,
    /// Inner or outer.
    pub side: SpikeSide,
}

/// For each vertex of `shape`, its place in a spike, if it has one.
///
/// The spikes are the needles that [`repair`](super::repair()) keeps. Repeats of a vertex are all
/// given the same answer.
///
/// ```
/// use skelbook_core::geometry::{Shape, SpikeRole, SpikeSide, spikes};
///
/// let ring = [(0., 0.), (5., 0.), (5., 4.), (5., 0.), (9., 0.), (9., 9.), (0., 9.)];
/// let tip = spikes(&Shape::from_points(ring))?[2].unwrap();
/// assert_eq!((tip.role, tip.side), (SpikeRole::Crucial, SpikeSide::Inner));
/// # Ok::<(), skelbook_core::geometry::RepairError>(())
/// ```
pub fn spikes(shape: &Shape) -> Result<Vec<Option<Spike>>, RepairError> {
    let cut = CutShape::new(shape)?;
    let edges = cut.classify();
    let ring_of = |vertex: u32| cut.input[vertex as usize].ring;
    let needle = |half: u32| {
        let edge = edges[half as usize / 2].filter(|edge| edge.filled[0] == edge.filled[1])?;
        Some(if edge.filled[0] {
            SpikeSide::Inner
        } else {
            SpikeSide::Outer
        })
    };
    let mut found = vec![None; cut.input.len()];
    for pieces in cut
        .graph
        .pieces
        .chunk_by(|a, b| ring_of(a.segment) == ring_of(b.segment))
    {
        let ring = ring_of(pieces[0].segment);
        let first = cut.input.partition_point(|edge| edge.ring < ring) as u32;
        let mut passed = 0;
        for vertex in (first..found.len() as u32).take_while(|&vertex| ring_of(vertex) == ring) {
            passed += pieces[passed..]
                .iter()
                .take_while(|piece| piece.segment < vertex)
                .count();
            let arriving = pieces[(passed + pieces.len() - 1) % pieces.len()].half;
            let leaving = pieces[passed % pieces.len()].half;
            let spike = |role, side| Some(Spike { role, side });
            found[vertex as usize] = match (needle(arriving), needle(leaving)) {
                (Some(side), _) if arriving == leaving ^ 1 => spike(SpikeRole::Crucial, side),
                (Some(side), Some(other)) if side == other => spike(SpikeRole::Minor, side),
                (Some(_), Some(_)) => spike(SpikeRole::Base, SpikeSide::Inner),
                (Some(side), None) | (None, Some(side)) => spike(SpikeRole::Base, side),
                (None, None) => None,
            };
        }
    }
    Ok(found)
}
