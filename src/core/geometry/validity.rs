//! The OGC validity test, in exact arithmetic.
//!
//! Once no edges cross or overlap and no ring touches itself, the rings form a plane graph. The
//! shape is then valid if all edges round each face agree on whose material it is, and each
//! polygon has one face.

use std::ops::ControlFlow;

use glam::DVec2;

use super::noding::{Graph, Piece, Split, for_close_pairs};
use super::predicates::{
    MAX_COORDINATE, crossing_point, is_anticlockwise, is_inside_segment, segments_cross,
};
use super::{HalfEdges, NONE, Shape};

/// A way in which a shape can break the OGC rules for multipolygons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidityKind {
    /// A coordinate is not finite, or is beyond [`MAX_COORDINATE`].
    #[error("a coordinate is out of range")]
    Coordinate,
    /// A ring has fewer than three distinct points.
    #[error("a ring has too few points")]
    TooFewPoints,
    /// Two edges cross.
    #[error("edges cross")]
    Crossing,
    /// Two edges share a stretch.
    #[error("edges overlap")]
    Overlap,
    /// A ring passes through a point twice.
    #[error("a ring touches itself")]
    SelfTouch,
    /// A hole is not within its outline, or holes or polygons overlap each other.
    #[error("rings are wrongly nested")]
    Nesting,
    /// Holes cut a polygon in two.
    #[error("a polygon's interior is disconnected")]
    Disconnected,
}

/// What is wrong with a shape, and where.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{kind} at ({}, {}), by edge {edge}", .position.x, .position.y)]
#[non_exhaustive]
pub struct Invalidity {
    /// The rule that is broken.
    pub kind: InvalidityKind,
    /// The place.
    pub position: DVec2,
    /// An edge there, numbered through the whole shape.
    pub edge: u32,
}

/// Tests whether `shape` is a valid OGC multipolygon. Winding and repeated points do not matter.
///
/// ```
/// use skelbook_core::geometry::{Shape, validate};
///
/// let bow_tie = Shape::from_points([(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]);
/// assert_eq!(validate(&bow_tie).unwrap_err().to_string(), "edges cross at (1, 1), by edge 0");
/// ```
pub fn validate(shape: &Shape) -> Result<(), Invalidity> {
    let (mut graph, rings) = read_rings(shape)?;
    let touches = find_touches(&graph)?;
    if !touches.is_empty() {
        graph.rewire(touches, |point| point, usize::MAX);
    }
    let mut runs = Vec::with_capacity(rings.len());
    let mut rest = &graph.pieces[..];
    let mut last_ring_at = vec![NONE; graph.points.len()];
    let mut edges_seen = 0;
    for (ring, index) in rings.iter().zip(0..) {
        let run;
        (run, rest) = rest.split_at(rest.partition_point(|piece| piece.segment < ring.end));
        for &piece in run {
            // Edges are numbered as they are first used.
            if piece.half != 2 * edges_seen {
                return Err(fault(&graph, InvalidityKind::Overlap, piece));
            }
            edges_seen += 1;
        }
        for &piece in run {
            let [start, _] = graph.ends(piece.half);
            if std::mem::replace(&mut last_ring_at[start as usize], index) == index {
                return Err(fault(&graph, InvalidityKind::SelfTouch, piece));
            }
        }
        runs.push(run);
    }
    if rings.len() > 1 {
        check_faces(&graph, &rings, &runs, shape.polygons.len())
    } else {
        Ok(())
    }
}

struct RingInfo {
    /// One past its last vertex.
    end: u32,
    polygon: u32,
    is_hole: bool,
}

fn fault(graph: &Graph, kind: InvalidityKind, piece: Piece) -> Invalidity {
    Invalidity {
        kind,
        position: graph.positions(graph.ends(piece.half))[0],
        edge: piece.segment,
    }
}

fn read_rings(shape: &Shape) -> Result<(Graph, Vec<RingInfo>), Invalidity> {
    let count = shape.vertex_count();
    let mut points = Vec::with_capacity(count);
    let mut segments = Vec::with_capacity(count);
    let mut rings = Vec::new();
    for (part, polygon) in shape.polygons.iter().zip(0..) {
        for (index, ring) in part.rings.iter().enumerate() {
            let first = points.len() as u32;
            let end = first + ring.vertices.len() as u32;
            for (position, edge) in ring.points().zip(first..) {
                if !position.abs().cmple(DVec2::splat(MAX_COORDINATE)).all() {
                    return Err(Invalidity {
                        kind: InvalidityKind::Coordinate,
                        position,
                        edge,
                    });
                }
                points.push(position);
                segments.push([edge, if edge + 1 == end { first } else { edge + 1 }]);
            }
            if ring
                .edges()
                .filter(|(a, b)| a.position != b.position)
                .nth(2)
                .is_none()
            {
                let position = ring.points().next().unwrap_or_default();
                return Err(Invalidity {
                    kind: InvalidityKind::TooFewPoints,
                    position,
                    edge: first,
                });
            }
            rings.push(RingInfo {
                end,
                polygon,
                is_hole: index > 0,
            });
        }
    }
    Ok((Graph::welded(&points, &segments), rings))
}

/// The points that lie inside edges, or the first crossing found.
fn find_touches(graph: &Graph) -> Result<Vec<Split>, Invalidity> {
    let mut touches = Vec::new();
    let compare = |first: u32, second: u32| {
        let [ends, other_ends] = [first, second].map(|edge| graph.edges[edge as usize]);
        let line = graph.positions(ends);
        let other_line = graph.positions(other_ends);
        let joined = ends.iter().filter(|end| other_ends.contains(end)).count();
        if joined == 0 && segments_cross(line, other_line) {
            return ControlFlow::Break((
                InvalidityKind::Crossing,
                crossing_point(line, other_line),
                first,
            ));
        }
        let mut contacts = joined;
        for (edge, line, theirs) in [(first, line, other_ends), (second, other_line, ends)] {
            for point in theirs {
                let position = graph.points[point as usize];
                if is_inside_segment(position, line) {
                    touches.push((edge, point));
                    contacts += 1;
                    if contacts > 1 {
                        return ControlFlow::Break((InvalidityKind::Overlap, position, edge));
                    }
                }
            }
        }
        ControlFlow::Continue(())
    };
    match for_close_pairs(&graph.points, &graph.edges, |_| true, 0.0, compare) {
        ControlFlow::Continue(()) => Ok(touches),
        ControlFlow::Break((kind, position, edge)) => {
            let piece = graph.pieces.iter().find(|piece| piece.half / 2 == edge);
            Err(Invalidity {
                kind,
                position,
                edge: piece.map_or(0, |piece| piece.segment),
            })
        }
    }
}

fn check_faces(
    graph: &Graph,
    rings: &[RingInfo],
    runs: &[&[Piece]],
    polygons: usize,
) -> Result<(), Invalidity> {
    let mesh = HalfEdges::new(&graph.points, &graph.edges);
    // The polygon that each face is the material of, or `NONE` if it is empty.
    let mut owners = vec![None; mesh.faces.len()];
    owners[0] = Some(NONE);
    let mut interiors = vec![None; polygons];
    let mut disconnected = None;
    for (ring, run) in rings.iter().zip(runs) {
        let corner = |at: usize| graph.positions(graph.ends(run[at].half))[0];
        let material_on_right = is_anticlockwise(run.len(), corner) == ring.is_hole;
        for &piece in *run {
            let inner = piece.half as usize ^ usize::from(material_on_right);
            let (material, empty) = (mesh.face_of[inner], mesh.face_of[inner ^ 1]);
            for (face, owner) in [(material, ring.polygon), (empty, NONE)] {
                if *owners[face as usize].get_or_insert(owner) != owner {
                    return Err(fault(graph, InvalidityKind::Nesting, piece));
                }
            }
            if *interiors[ring.polygon as usize].get_or_insert(material) != material {
                disconnected.get_or_insert(piece);
            }
        }
    }
    disconnected.map_or(Ok(()), |piece| {
        Err(fault(graph, InvalidityKind::Disconnected, piece))
    })
}
