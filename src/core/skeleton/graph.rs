use glam::DVec2;

use super::source::Source;
use super::tolerance::Pass;
use super::wavefront::{PathId, Span, SpanId};
use super::{Arc, ArcId, Event, Face, FaceId, Node, NodeId, Precision, Side, SkeletonError};
use crate::geometry::ids::IdVec;

/// A path of the finished skeleton, whose ends are nodes.
pub(super) type Path = super::wavefront::Path<NodeId>;

/// The certified straight skeleton of a shape, on one side.
///
/// Distances within a skeleton are never negative, whichever the side.
///
/// ```
/// use skelbook_core::geometry::Shape;
/// use skelbook_core::skeleton::{Options, Side, Skeleton};
///
/// let square = Shape::from_points([(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]);
/// let skeleton = Skeleton::build(&square, Side::Inward, &Options::default())?;
/// assert_eq!((skeleton.nodes().len(), skeleton.arcs().len()), (5, 4));
/// assert_eq!(skeleton.max_distance(), 2.0);
/// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub(super) source: std::sync::Arc<Source>,
    pub(super) side: Side,
    pub(super) pass: Pass,
    pub(super) nodes: IdVec<NodeId, Node>,
    pub(super) arcs: IdVec<ArcId, Arc>,
    pub(super) faces: IdVec<FaceId, Face>,
    pub(super) events: Vec<Event>,
    /// The nodes at the ends of each face's edge.
    pub(super) bases: IdVec<FaceId, [NodeId; 2]>,
    /// The arcs, and the vertices that lived only between the parts of one merged event.
    pub(super) paths: IdVec<PathId, Path>,
    /// In order of their start.
    pub(super) spans: IdVec<SpanId, Span>,
    /// The distances, in order, near which the offset may touch itself.
    pub(super) delicate: Vec<f64>,
    /// The distances, in order, at which two edges meet face to face.
    pub(super) ridges: Vec<f64>,
    /// Whether any of the front is left after the last event.
    pub(super) endless: bool,
    /// The speed of the slowest face.
    pub(super) least_weight: f64,
    pub(super) face_index: std::sync::OnceLock<super::face_rings::FaceIndex>,
    /// If the needles are stroked, the skeleton of all the rest.
    pub(super) without_needles: Option<Box<Self>>,
    /// The skeleton that overruns are measured against.
    pub(super) stepped: std::sync::OnceLock<Result<Box<Self>, SkeletonError>>,
}

macro_rules! index_by {
    ($($id:ty => $field:ident: $part:ty),+) => {$(
        impl std::ops::Index<$id> for Skeleton {
            type Output = $part;

            fn index(&self, id: $id) -> &$part {
                &self.$field[id]
            }
        }
    )+};
}
index_by!(NodeId => nodes: Node, ArcId => arcs: Arc, FaceId => faces: Face);

impl Skeleton {
    /// The side that was swept.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The outline's corners, then the events' nodes in order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The arcs, in order of their start.
    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    /// One face for each edge of the repaired outline, then the caps, steps, bevels and facets.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The events in order of distance.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The distance of the last event, or 0 if there is none.
    pub fn max_distance(&self) -> f64 {
        self.events.last().map_or(0.0, |event| event.distance)
    }

    /// The pass that built this skeleton.
    pub fn precision(&self) -> Precision {
        self.pass.precision
    }

    /// How far a node near the shape may be from its exact place: what [`Skeleton::verify`] allows.
    pub fn tolerance(&self) -> f64 {
        self.source.tolerances.verify()
    }

    /// What was dropped or changed to make the shape usable.
    pub fn warnings(&self) -> &[String] {
        &self.source.warnings
    }

    /// Where an arc's vertex is at `distance`; at its nearer end if it does not exist then.
    pub fn arc_point(&self, arc: ArcId, distance: f64) -> DVec2 {
        let arc = &self.arcs[arc];
        let from = &self.nodes[arc.from];
        match arc.to.map(|to| &self.nodes[to]) {
            Some(to) if distance >= to.distance => to.position,
            _ => from.position + arc.velocity * (distance - from.distance).max(0.0),
        }
    }

    pub(super) fn path_point(&self, path: &Path, distance: f64) -> DVec2 {
        self.nodes[path.from].position + path.velocity * (distance - path.born)
    }

    pub(super) fn path_height(&self, path: &Path, distance: f64) -> f64 {
        let from = self.nodes[path.from].height;
        if self.source.is_level {
            return from;
        }
        let to = self.nodes.get(path.to).map_or(from, |node| node.height);
        from + (to - from) * path.share_lived(distance)
    }
}
