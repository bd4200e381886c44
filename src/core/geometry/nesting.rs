//! Which rings lie inside which.

use glam::DVec2;

use super::Ring;

/// Calls `found(probe, ring)` wherever a ring has a probe inside it, by the even-odd rule.
pub fn for_rings_round(rings: &[Ring], probes: &[DVec2], mut found: impl FnMut(usize, usize)) {
    let mut by_height: Vec<usize> = (0..probes.len()).collect();
    by_height.sort_by(|&a, &b| probes[a].y.total_cmp(&probes[b].y));
    let (mut inside, mut crossed) = (vec![false; probes.len()], Vec::new());
    for (index, ring) in rings.iter().enumerate() {
        for (a, b) in ring.edges() {
            // Taking every edge upwards makes the two sides of a needle cancel exactly.
            let (low, high) = match a.position.y < b.position.y {
                true => (a.position, b.position),
                false => (b.position, a.position),
            };
            let first = by_height.partition_point(|&probe| probes[probe].y < low.y);
            let level = by_height[first..].iter();
            for &probe in level.take_while(|&&probe| probes[probe].y < high.y) {
                if (high - low).perp_dot(probes[probe] - low) > 0.0 {
                    inside[probe] ^= true;
                    crossed.push(probe);
                }
            }
        }
        for probe in crossed.drain(..) {
            if std::mem::take(&mut inside[probe]) {
                found(probe, index);
            }
        }
    }
}

/// Where a ring lies among the others.
#[derive(Clone, Copy, Default, Debug)]
pub struct Nesting {
    /// How many larger rings are round it.
    pub depth: usize,
    /// The smallest of them.
    pub parent: Option<usize>,
}

/// The nesting of each ring. Rings that cross are judged by one point of each.
pub fn nesting(rings: &[Ring]) -> Vec<Nesting> {
    let mut all = vec![Nesting::default(); rings.len()];
    if rings.len() < 2 {
        return all;
    }
    let areas: Vec<f64> = rings.iter().map(|ring| ring.signed_area().abs()).collect();
    let probes: Vec<DVec2> = rings.iter().map(point_just_inside).collect();
    let larger = |a: usize, b: usize| (areas[a], b) > (areas[b], a);
    for_rings_round(rings, &probes, |inner, outer| {
        let Nesting { depth, parent } = &mut all[inner];
        if larger(outer, inner) {
            *depth += 1;
            *parent = parent
                .filter(|&parent| larger(outer, parent))
                .or(Some(outer));
        }
    });
    all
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
