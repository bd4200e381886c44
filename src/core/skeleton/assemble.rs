//! From the wavefront's trace to nodes, arcs and events.

use glam::DVec2;

use super::source::Source;
use super::tolerance::{self, Pass, Tolerances};
use super::wavefront::{Hit, NONE, Path, Trace};
use super::{Arc, ArcId, Event, EventKind, FaceId, Node, NodeId, Side, Skeleton, heights};

/// A path that misses its last node by more than this many rounding steps is aimed at it instead.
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
    let (mut nodes, node_of) = number_nodes(&mut trace, &source);
    let Trace {
        stops,
        mut paths,
        spans,
        mut hits,
        faces,
        mut bases,
    } = trace;
    bases
        .iter_mut()
        .flatten()
        .for_each(|stop| *stop = node_of[*stop as usize]);
    hits.iter_mut()
        .for_each(|hit| hit.stop = node_of[hit.stop as usize]);

    let mut traffic = vec![Traffic::default(); nodes.len()];
    let mut arcs = Vec::with_capacity(paths.len());
    for path in &mut paths {
        path.from = node_of[path.from as usize];
        path.to = node_of.get(path.to as usize).copied().unwrap_or(NONE);
        let (from, to) = (path.from as usize, path.to as usize);
        if from == to {
            traffic[from].awkward = true;
            path.velocity = DVec2::ZERO;
            continue;
        }
        let is_ridge = to < nodes.len() && is_instant(&nodes[from], &nodes[to], tolerances);
        let is_fast =
            path.velocity.abs().max_element() > tolerance::FAST_VERTEX * tolerances.top_weight;
        traffic[from].leaving += u32::from(!is_ridge);
        traffic[from].awkward |= is_ridge || is_fast;
        if let Some(end) = traffic.get_mut(to) {
            end.arriving += u32::from(!is_ridge);
            end.awkward |= is_ridge || is_fast;
            aim(path, nodes[from].position, nodes[to].position, tolerances);
        }
        let turn = faces[path.left as usize]
            .normal
            .perp_dot(faces[path.right as usize].normal);
        path.arc = arcs.len() as u32;
        arcs.push(Arc {
            from: NodeId(path.from),
            to: (path.to != NONE).then_some(NodeId(path.to)),
            velocity: if is_ridge { DVec2::ZERO } else { path.velocity },
            left: FaceId(path.left),
            right: FaceId(path.right),
            reflex: !is_ridge && turn < -tolerance::STRAIGHT,
        });
    }

    let corners = nodes.partition_point(|node| node.distance == 0.0);
    let mut events = list_events(&nodes, &traffic, corners);
    let mut delicate = vec![0.0];
    for (stop, &node) in stops.iter().zip(&node_of).skip(source.outline.points.len()) {
        if node == NONE || !traffic[node as usize].is_plain() {
            delicate.push(stop.time);
        }
        if let Some(event) = events.get_mut((node as usize).wrapping_sub(corners))
            && stop.collapsed != NONE
        {
            event.face.get_or_insert(FaceId(stop.collapsed));
        }
    }
    mark_splits(&mut events, &hits, &paths, corners);
    heights::carry(&mut nodes, corners, &paths, &hits);

    let endless = paths.iter().any(|path| path.to == NONE);
    let face_index = Default::default();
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
        endless,
        face_index,
    }
}

fn is_instant(from: &Node, to: &Node, tolerances: &Tolerances) -> bool {
    to.distance - from.distance <= tolerances.time_for(tolerances.merge())
}

/// Joins the stops that rounding or shaking pulled apart.
fn merge_close_stops(trace: &mut Trace, source: &Source) {
    let (tolerances, corners) = (&source.tolerances, source.outline.points.len() as u32);
    for index in 0..trace.paths.len() {
        let Path { from, to, .. } = trace.paths[index];
        if to == NONE {
            continue;
        }
        let (from, to) = (trace.original(from), trace.original(to));
        let (a, b) = (&trace.stops[from as usize], &trace.stops[to as usize]);
        let reach = tolerances.merge() * tolerances.growth_at(a.position);
        let is_close = (a.position - b.position).abs().max_element() <= reach
            && (a.time - b.time).abs() <= tolerances.time_for(reach);
        if is_close && from.max(to) >= corners {
            trace.merge(from, to);
        }
    }
}

/// A span lasts until its tail dies or starts another.
fn close_spans(trace: &mut Trace) {
    let mut ends: Vec<f64> = trace.paths.iter().map(|path| path.died).collect();
    for span in trace.spans.iter_mut().rev() {
        span.until = std::mem::replace(&mut ends[span.tail as usize], span.since);
    }
    trace.spans.retain(|span| span.since < span.until);
}

/// The nodes, and the node of each stop. Points on no wall of this side get none.
fn number_nodes(trace: &mut Trace, source: &Source) -> (Vec<Node>, Vec<u32>) {
    let points = &source.outline.points;
    let mut node_of = vec![0; trace.stops.len()];
    node_of[..points.len()].fill(NONE);
    for index in 0..trace.bases.len() {
        node_of[trace.bases[index][0] as usize] = 0;
    }
    let mut nodes = Vec::with_capacity(trace.stops.len());
    for (index, stop) in trace.stops.iter().enumerate() {
        if stop.same_as as usize != index {
            node_of[index] = node_of[stop.same_as as usize];
        } else if node_of[index] != NONE {
            node_of[index] = nodes.len() as u32;
            let (height, vertex) = points
                .get(index)
                .map_or((0.0, None), |p| (p.height, p.vertex));
            nodes.push(Node {
                position: stop.position,
                distance: stop.time,
                height,
                vertex,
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
            node: NodeId(index as u32),
            face: None,
            arc: None,
        }
    };
    (corners..nodes.len()).map(event).collect()
}

fn mark_splits(events: &mut [Event], hits: &[Hit], paths: &[Path], corners: usize) {
    for hit in hits {
        let path = |index: u32| paths.get(index as usize);
        let at_an_end = hit
            .wall
            .iter()
            .filter_map(|&end| path(end))
            .any(|end| end.to == hit.stop || end.from == hit.stop);
        if let Some(event) = events.get_mut((hit.stop as usize).wrapping_sub(corners))
            && matches!(event.kind, EventKind::Split | EventKind::Vertex)
            && !at_an_end
        {
            event.kind = EventKind::Split;
            event.face = Some(FaceId(hit.face));
            let arc = path(hit.vertex)
                .map(|path| path.arc)
                .filter(|&arc| arc != NONE);
            event.arc = event.arc.or(arc.map(ArcId));
        }
    }
}
