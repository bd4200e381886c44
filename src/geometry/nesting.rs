//! Which rings lie inside which.

use glam::DVec2;

use super::Ring;

/// For each probe, the rings that wind round it, in order, each with its winding number.
pub(crate) fn rings_round(rings: &[Ring], probes: &[DVec2]) -> Vec<Vec<(usize, i32)>> {
    let mut by_height: Vec<usize> = (0..probes.len()).collect();
    by_height.sort_by(|&a, &b| probes[a].y.total_cmp(&probes[b].y));
    let mut found: Vec<Vec<(usize, i32)>> = vec![Vec::new(); probes.len()];
    for (index, ring) in rings.iter().enumerate() {
        for (a, b) in ring.edges() {
            // Taking every edge upwards makes the two sides of a needle cancel exactly.
            let (low, high, turn) = match a.position.y < b.position.y {
                true => (a.position, b.position, 1),
                false => (b.position, a.position, -1),
            };
            let first = by_height.partition_point(|&probe| probes[probe].y < low.y);
            let level = by_height[first..].iter();
            for &probe in level.take_while(|&&probe| probes[probe].y < high.y) {
                if (high - low).perp_dot(probes[probe] - low) <= 0.0 {
                    continue;
                }
                match found[probe].last_mut() {
                    Some((last, winding)) if *last == index && *winding == -turn => {
                        found[probe].pop();
                    }
                    Some((last, winding)) if *last == index => *winding += turn,
                    _ => found[probe].push((index, turn)),
                }
            }
        }
    }
    found
}

/// For each ring, the larger rings round it. Rings that cross are judged by one point of each.
pub(crate) fn enclosing_rings(rings: &[Ring]) -> Vec<Vec<usize>> {
    if rings.len() < 2 {
        return vec![Vec::new(); rings.len()];
    }
    let areas: Vec<f64> = rings.iter().map(|ring| ring.signed_area().abs()).collect();
    let probes: Vec<DVec2> = rings.iter().map(point_just_inside).collect();
    let larger = |outer: usize, inner: usize| (areas[outer], inner) > (areas[inner], outer);
    (rings_round(rings, &probes).into_iter().enumerate())
        .map(|(inner, round)| {
            let round = round.into_iter().map(|(outer, _)| outer);
            round.filter(|&outer| larger(outer, inner)).collect()
        })
        .collect()
}

/// How far inside its ring a probe lies, as a share of the longest edge: enough to be clear of a
/// ring that runs along that edge.
const PROBE_DEPTH: f64 = 1e-6;

fn point_just_inside(ring: &Ring) -> DVec2 {
    let edges = ring
        .edges()
        .map(|(a, b)| (a.position, b.position - a.position));
    let longest = edges.max_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
    let (start, along) = longest.unwrap_or_default();
    start + along / 2.0 + along.perp() * PROBE_DEPTH.copysign(ring.signed_area())
}
