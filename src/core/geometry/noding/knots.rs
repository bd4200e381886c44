//! Places where many edges meet with no point in common. Comparing those edges in pairs would take
//! quadratic time, so such places are found from a sample of pairs, and each is tied in one pass.

use std::cmp::Reverse;

use foldhash::HashMap;
use glam::DVec2;

use super::Graph;
use super::cell::scattered;
use super::contacts::Contacts;

/// A knot has at least this many edges.
const FEWEST_EDGES: usize = 32;

/// With this many pairs for each of n edges, a knot of about √n edges is seen. Smaller ones are
/// left to be compared in pairs.
const SAMPLES_PER_EDGE: usize = 4;

/// What would bring the edges of each knot through one point. An edge joins at most one knot.
pub(super) fn ties(graph: &Graph, tolerance: f64) -> Contacts<'_> {
    let mut ties = Contacts::new(graph, tolerance);
    let mut untied: Vec<u32> = (0..graph.edges.len() as u32).collect();
    for position in busiest_places(graph, tolerance) {
        let passing = |&&edge: &&u32| ties.would_snap(position, edge);
        let edges: Vec<u32> = untied.iter().filter(passing).copied().collect();
        if edges.len() < FEWEST_EDGES {
            continue;
        }
        ties.tie(position, &edges);
        untied.retain(|edge| edges.binary_search(edge).is_err());
    }
    ties
}

/// Where the sampled pairs most often meet, the busiest first. There are at most √n.
fn busiest_places(graph: &Graph, tolerance: f64) -> Vec<DVec2> {
    let count = graph.edges.len();
    let mut sample = Contacts::new(graph, tolerance);
    for step in 0..SAMPLES_PER_EDGE * count {
        let [first, second] = [step % count, scattered(step, count)];
        if first != second {
            sample.compare(first as u32, second as u32);
        }
    }
    let mut places: Vec<(DVec2, usize)> = Vec::new();
    let mut place_in = HashMap::default();
    for position in sample.positions() {
        let place = *place_in.entry(sample.square(position)).or_insert_with(|| {
            places.push((position, 0));
            places.len() - 1
        });
        places[place].1 += 1;
    }
    places.sort_by_key(|&(_, hits)| Reverse(hits));
    places.truncate(count.isqrt());
    places.into_iter().map(|(position, _)| position).collect()
}
