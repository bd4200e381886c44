//! From the wavefront's trace to nodes, arcs and events.

use glam::DVec2;

use super::graph::Path;
use super::source::Source;
use super::tolerance::{self, Pass, Tolerances};
use super::wavefront::{self, Hit, PathId, StopId, Trace};
use super::{Arc, ArcId, Event, EventKind, FaceId, Node, NodeId, Side, Skeleton, heights};
use crate::geometry::ids::{Id, IdVec};

/// A path that misses its last node by more than this many rounding steps gets a corrected velocity.
const AIM_ROUNDING_STEPS: f64 = 256.0;

/// What meets at a node.
#[derive(Clone, Copy, Default)]
struct Traffic {
    arriving: u32,
    leaving: u32,
    /// It has a ridge or a fast vertex, or it was merged from several stops.
    awkward: bool,
}

impl Traffic {
    /// A lone edge or triangle shrinking to a point: the offset cannot touch itself near it.
    fn is_plain(self) -> bool {
        !self.awkward && matches!((self.arriving, self.leaving), (2, 1) | (3, 0))
    }
}

pub fn assemble(
    mut trace: Trace,
    source: std::sync::Arc<Source>,
    side: Side,
    pass: Pass,
) -> Skeleton {
    let tolerances = &source.tolerances;
    merge_close_stops(&mut trace, &source);
    close_spans(&mut trace);
    let (mut nodes, node_of) = number_nodes(&trace, &source);
    let Trace {
        stops,
        paths,
        spans,
        hits,
        faces,
        bases,
    } = trace;
    let bases = bases.map(|ends| ends.map(|stop| node_of[stop]));
    let hit_on_node = |hit: Hit<StopId>| Hit {
        place: node_of[hit.place],
        face: hit.face,
        path: hit.path,
        wall: hit.wall,
    };
    let hits: Vec<Hit<NodeId>> = hits.into_iter().map(hit_on_node).collect();
    let mut paths = paths.map(|path| Path {
        from: node_of[path.from],
        to: node_of.get(path.to).copied().unwrap_or(NodeId::NONE),
        born: path.born,
        died: path.died,
        velocity: path.velocity,
        left: path.left,
        right: path.right,
        arc: path.arc,
    });

    let mut traffic = IdVec::from(vec![Traffic::default(); nodes.len()]);
    let mut arcs = IdVec::with_capacity(paths.len());
    let mut ridges = Vec::new();
    for path in paths.iter_mut() {
        let (from, to) = (path.from, path.to);
        if from == to {
            traffic[from].awkward = true;
            path.velocity = DVec2::ZERO;
            continue;
        }
        let is_ridge = nodes
            .get(to)
            .is_some_and(|end| is_instant(&nodes[from], end, tolerances));
        if is_ridge && path.born == path.died {
            ridges.push(path.born);
        }
        let is_fast =
            path.velocity.abs().max_element() > tolerance::FAST_VERTEX * tolerances.top_weight;
        traffic[from].leaving += u32::from(!is_ridge);
        traffic[from].awkward |= is_ridge || is_fast;
        if let Some(end) = traffic.get_mut(to) {
            end.arriving += u32::from(!is_ridge);
            end.awkward |= is_ridge || is_fast;
            aim(path, nodes[from].position, nodes[to].position, tolerances);
        }
        let turn = faces[path.left].normal.perp_dot(faces[path.right].normal);
        path.arc = arcs.add(Arc {
            from,
            to: (to != NodeId::NONE).then_some(to),
            velocity: if is_ridge { DVec2::ZERO } else { path.velocity },
            left: path.left,
            right: path.right,
            reflex: !is_ridge && turn < -tolerance::STRAIGHT,
        });
    }

    let corners = nodes.partition_point(|node| node.distance == 0.0);
    let mut events = list_events(&nodes, &traffic, corners);
    let mut delicate = vec![0.0];
    for (stop, &node) in stops
        .iter()
        .zip(node_of.iter())
        .skip(source.outline.points.len())
    {
        if node == NodeId::NONE || !traffic[node].is_plain() {
            delicate.push(stop.time);
        }
        if let Some(event) = events.get_mut(node.index().wrapping_sub(corners))
            && stop.collapsed != FaceId::NONE
        {
            event.face.get_or_insert(stop.collapsed);
        }
    }
    mark_splits(&mut events, &hits, &paths, corners);
    heights::carry(&mut nodes, corners, &paths, &hits);

    let endless = paths.iter().any(|path| path.to == NodeId::NONE);
    let least_weight = faces
        .iter()
        .map(|face| face.weight)
        .fold(f64::INFINITY, f64::min);
    Skeleton {
        source,
        side,
        pass,
        nodes,
        arcs,
        faces,
        events,
        bases,
        paths,
        spans,
        delicate,
        ridges,
        endless,
        least_weight,
        face_index: Default::default(),
        without_needles: None,
        stepped: Default::default(),
    }
}

fn is_instant(from: &Node, to: &Node, tolerances: &Tolerances) -> bool {
    to.distance - from.distance <= tolerances.time_for(tolerances.merge())
}

/// Joins the stops that rounding or shaking pulled apart.
fn merge_close_stops(trace: &mut Trace, source: &Source) {
    let tolerances = &source.tolerances;
    let first_event = StopId::from_index(source.outline.points.len());
    for path in trace.paths.ids() {
        let wavefront::Path { from, to, .. } = trace.paths[path];
        if to == StopId::NONE {
            continue;
        }
        let (from, to) = (trace.original(from), trace.original(to));
        let (a, b) = (&trace.stops[from], &trace.stops[to]);
        let reach = tolerances.merge() * tolerances.growth_at(a.position);
        let is_close = (a.position - b.position).abs().max_element() <= reach
            && (a.time - b.time).abs() <= tolerances.time_for(reach);
        if is_close && from.max(to) >= first_event {
            trace.merge(from, to);
        }
    }
}

/// A span lasts until its tail dies or starts another.
fn close_spans(trace: &mut Trace) {
    let mut ends: IdVec<PathId, f64> = trace.paths.iter().map(|path| path.died).collect();
    for span in trace.spans.iter_mut().rev() {
        span.until = std::mem::replace(&mut ends[span.tail], span.since);
    }
    trace.spans.retain(|span| span.since < span.until);
}

/// The nodes, and the node of each stop. Points on no wall of this side get none.
fn number_nodes(trace: &Trace, source: &Source) -> (IdVec<NodeId, Node>, IdVec<StopId, NodeId>) {
    let points = &source.outline.points;
    let mut is_used: IdVec<StopId, bool> = (0..trace.stops.len())
        .map(|stop| stop >= points.len())
        .collect();
    for &[start, _] in trace.bases.iter() {
        is_used[start] = true;
    }
    let mut nodes = IdVec::with_capacity(trace.stops.len());
    let mut node_of = IdVec::from(vec![NodeId::NONE; trace.stops.len()]);
    for (id, stop) in trace.stops.ids().zip(trace.stops.iter()) {
        if stop.same_as != id {
            node_of[id] = node_of[stop.same_as];
        } else if is_used[id] {
            let point = points.get(id.index());
            node_of[id] = nodes.add(Node {
                position: stop.position,
                distance: stop.time,
                height: point.map_or(0.0, |point| point.height),
                vertex: point.and_then(|point| point.vertex),
            });
        }
    }
    (nodes, node_of)
}

/// Makes the path end on its last node, so that the offset moves along the certified arcs.
///
/// A velocity that is already right is kept, as it gives round numbers for round input.
fn aim(path: &mut Path, from: DVec2, to: DVec2, tolerances: &Tolerances) {
    let life = path.died - path.born;
    let miss = (from + path.velocity * life - to).abs().max_element();
    if life > 0.0 && miss > (AIM_ROUNDING_STEPS * tolerances.rounding()).min(tolerances.snap) {
        path.velocity = (to - from) / life;
    }
}

fn list_events(nodes: &[Node], traffic: &[Traffic], corners: usize) -> Vec<Event> {
    let event = |index: usize| {
        let kind = match traffic[index].leaving {
            0 => EventKind::Vanish,
            1 => EventKind::Edge,
            _ if traffic[index].arriving < 2 => EventKind::Split,
            _ => EventKind::Vertex,
        };
        let Node {
            position, distance, ..
        } = nodes[index];
        Event {
            kind,
            distance,
            position,
            node: NodeId::from_index(index),
            face: None,
            arc: None,
        }
    };
    (corners..nodes.len()).map(event).collect()
}

fn mark_splits(
    events: &mut [Event],
    hits: &[Hit<NodeId>],
    paths: &IdVec<PathId, Path>,
    corners: usize,
) {
    for hit in hits {
        let at_an_end = hit
            .wall
            .iter()
            .filter_map(|&end| paths.get(end))
            .any(|end| end.to == hit.place || end.from == hit.place);
        if let Some(event) = events.get_mut(hit.place.index().wrapping_sub(corners))
            && matches!(event.kind, EventKind::Split | EventKind::Vertex)
            && !at_an_end
        {
            event.kind = EventKind::Split;
            event.face = Some(hit.face);
            let arc = paths
                .get(hit.path)
                .map(|path| path.arc)
                .filter(|&arc| arc != ArcId::NONE);
            event.arc = event.arc.or(arc);
        }
    }
}
