//! What a skeleton is made of.

use glam::DVec2;

use crate::geometry::ids::{Id, id_type};

macro_rules! handle {
    ($name:ident, $list:literal) => {
        id_type! {
            #[doc = concat!("A place in [`Skeleton::", $list, "`](super::Skeleton::", $list, ").")]
            $name
        }

        impl $name {
            /// The handle of the item at `index`.
            pub fn from_index(index: usize) -> Self {
                Id::from_index(index)
            }

            /// The item's index in its list.
            pub fn index(self) -> usize {
                Id::index(self)
            }
        }
    };
}

handle!(NodeId, "nodes");
handle!(ArcId, "arcs");
handle!(FaceId, "faces");

/// A corner of the outline, or the place of an event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it lies.
    pub position: DVec2,
    /// The offset that passes through it; 0 on the outline.
    pub distance: f64,
    /// The height carried here from the outline.
    pub height: f64,
    /// The input vertex here, if any.
    pub vertex: Option<u32>,
}

/// The path of one vertex of the offset, or a ridge where two edges meet face to face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Where it starts.
    pub from: NodeId,
    /// Where it ends, or `None` if it never does.
    pub to: Option<NodeId>,
    /// How far the vertex moves for each unit of distance. Zero on a ridge, which forms all at once.
    pub velocity: DVec2,
    /// The face on its left.
    pub left: FaceId,
    /// The face on its right.
    pub right: FaceId,
    /// Whether the vertex is a point of the front that can split an edge: a reflex corner of the
    /// shape when shrinking, a convex one when inflating.
    pub reflex: bool,
}

/// Where a face's edge comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaceKind {
    /// An input edge, or one piece of an edge that others cross or touch.
    Edge,
    /// The square or butt end of a needle.
    Cap,
    /// The still edge between collinear neighbours of different weight.
    Step,
    /// The cut across a corner that is bevelled, or exceeds the mitre limit.
    Bevel,
    /// One of the straight pieces of a round corner or end.
    Facet,
}

crate::name_variants!(FaceKind {
    Edge: "edge",
    Cap: "cap",
    Step: "step",
    Bevel: "bevel",
    Facet: "facet",
});

/// The region that one edge sweeps. It lies to the left, going from `start` to `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// The input edge; for an added one, the faster of the two beside it.
    pub edge: u32,
    /// Whether the edge was given or added.
    pub kind: FaceKind,
    /// Where the edge begins, before it moves.
    pub start: DVec2,
    /// Where it ends. An added edge starts with no length.
    pub end: DVec2,
    /// The unit direction in which it moves.
    pub normal: DVec2,
    /// How far it moves for each unit of distance.
    pub weight: f64,
}

impl Face {
    /// The unit direction of the edge, which it has even while it has no length.
    pub fn along(&self) -> DVec2 {
        -self.normal.perp()
    }
}

/// What happens to the offset at an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// One or more edges shrink to nothing, and one vertex goes on.
    Edge,
    /// A vertex lands on an edge and cuts it in two.
    Split,
    /// Vertices meet head on, and several go on.
    Vertex,
    /// A piece of the offset disappears.
    Vanish,
}

crate::name_variants!(EventKind {
    Edge: "edge",
    Split: "split",
    Vertex: "vertex",
    Vanish: "vanish",
});

/// A change in the offset's topology. Changes at one place and distance are one event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What happens.
    pub kind: EventKind,
    /// When.
    pub distance: f64,
    /// Where.
    pub position: DVec2,
    /// The node that it leaves.
    pub node: NodeId,
    /// The face whose edge is split, or one whose edge collapses.
    pub face: Option<FaceId>,
    /// The path of the vertex that splits.
    pub arc: Option<ArcId>,
}

/// The pass that built a skeleton. Each runs only if those before it could not be certified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// Plain `f64`.
    Double,
    /// Plain `f64`, with a wider or narrower idea of a tie.
    DoubleRetried,
    /// 31 digits, on the input exactly as given.
    DoubleDouble,
    /// 31 digits, on input shaken in the eleventh digit to break every tie.
    Perturbed,
}
