//! Points of high degree, whose edges are all close to each other there.
//!
//! Two such spokes can meet anywhere else only if the far end of one lies on the other. So each far
//! end is searched for as a fragment of its own, and spokes of one hub are never paired.

use glam::DVec2;

use super::cell::{Fragment, LEAF_SIZE};
use crate::geometry::NONE;

/// The degree of each point, if any is a hub.
pub(super) struct Hubs(Vec<u32>);

impl Hubs {
    pub fn find(point_count: usize, edges: &[[u32; 2]]) -> Option<Self> {
        if edges.len() <= LEAF_SIZE {
            return None;
        }
        let mut degrees = vec![0; point_count];
        for &end in edges.as_flattened() {
            degrees[end as usize] += 1;
        }
        degrees.iter().copied().any(is_hub).then_some(Self(degrees))
    }

    /// Marks the spokes among whole `fragments` of `edges`, and adds their far ends.
    pub fn mark(&self, fragments: &mut Vec<Fragment>, edges: &[[u32; 2]]) {
        for at in 0..fragments.len() {
            let fragment = fragments[at];
            let ends = edges[fragment.segment as usize];
            let degrees = ends.map(|end| self.0[end as usize]);
            let near = usize::from(degrees[1] > degrees[0]);
            if is_hub(degrees[near]) {
                fragments[at].hub = ends[near];
                fragments.push(Fragment {
                    ends: [fragment.ends[1 - near]; 2],
                    ..fragment
                });
            }
        }
    }
}

fn is_hub(degree: u32) -> bool {
    degree as usize > LEAF_SIZE
}

/// Moves the spokes of the commonest hub in the cell at `start` to its end, and returns where they
/// start. They are cut back to where they may meet something else, so that they fall apart.
pub(super) fn set_spokes_aside(
    stack: &mut Vec<Fragment>,
    start: usize,
    position_of: impl Fn(u32) -> DVec2,
    reach: f64,
) -> usize {
    let hub = commonest_hub(&stack[start..]);
    if hub == NONE {
        return stack.len();
    }
    let spokes: Vec<Fragment> = stack.extract_if(start.., |own| own.hub == hub).collect();
    let first_spoke = stack.len();
    let centre = position_of(hub);
    let distances = stack[start..].iter().map(|loose| loose.distance_to(centre));
    let clear_radius = distances.fold(f64::INFINITY, f64::min) - 2.0 * reach;
    stack.extend(spokes.into_iter().filter_map(|spoke| {
        let [a, b] = spoke.ends.map(|end| clear_radius - end.distance(centre));
        spoke.clipped(a, b)
    }));
    first_spoke
}

/// By Boyer and Moore's vote, so any one of them if none has a majority.
fn commonest_hub(fragments: &[Fragment]) -> u32 {
    let mut leader = NONE;
    let mut lead = 0;
    for fragment in fragments.iter().filter(|fragment| fragment.hub != NONE) {
        if lead == 0 {
            leader = fragment.hub;
        }
        lead += if fragment.hub == leader { 1 } else { -1 };
    }
    leader
}
