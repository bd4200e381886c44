use crate::skeleton::{EventKind, NodeId, Offset, Skeleton};

/// A number for each polygon of an offset of `skeleton`, which stays the same as the distance
/// changes: pieces count from 0 in order of how long they will last. At a split the longer-lived
/// part keeps the number. Pieces that never vanish are numbered as they stand in the offset.
pub fn piece_numbers(skeleton: &Skeleton, offset: &Offset) -> Vec<usize> {
    // Nodes are in order of distance, so the last that can be reached is where a piece ends.
    let mut last_reached: Vec<usize> = (0..skeleton.nodes.len()).collect();
    let reach = |last: &[usize], to: Option<NodeId>| to.map_or(usize::MAX, |to| last[to.index()]);
    for arc in skeleton.arcs.iter().rev() {
        last_reached[arc.from.index()] =
            last_reached[arc.from.index()].max(reach(&last_reached, arc.to));
    }
    let vanishings = skeleton
        .events
        .iter()
        .filter(|event| event.kind == EventKind::Vanish);
    let endings: Vec<usize> = vanishings.map(|event| event.node.index()).collect();

    let mut arcs = offset.arcs.iter();
    (offset.shape.polygons.iter().enumerate())
        .map(|(index, polygon)| {
            let own = arcs
                .by_ref()
                .take(polygon.rings.iter().map(|ring| ring.vertices.len()).sum());
            match own
                .flatten()
                .map(|&arc| reach(&last_reached, skeleton.arcs[arc].to))
                .max()
            {
                None | Some(usize::MAX) => index,
                Some(end) => endings.len() - endings.partition_point(|&node| node <= end),
            }
        })
        .collect()
}
