//! Which rings lie inside which.

use std::borrow::Borrow;

use glam::DVec2;

use super::{Ring, orient};

/// Calls `found(probe, ring)` wherever a ring has a probe inside it, by the even-odd rule.
///
/// This is [`encloses`](super::encloses) for many points at once, and as exact. It visits each edge
/// once, where asking about each probe in turn would visit it once for every probe.
pub fn for_rings_round(
    rings: &[impl Borrow<Ring>],
    probes: &[DVec2],
    mut found: impl FnMut(usize, usize),
) {
    let mut by_height: Vec<(DVec2, usize)> = probes.iter().copied().zip(0..).collect();
    by_height.sort_unstable_by(|a, b| a.0.y.total_cmp(&b.0.y));
    let mut inside = vec![false; probes.len()];
    let mut crossed = Vec::new();
    for (index, ring) in rings.iter().map(Borrow::borrow).enumerate() {
        let Some(mut from) = ring.points().next_back() else {
            continue;
        };
        // Taking every edge upwards makes the two sides of a needle cancel exactly.
        let mut pass = |low, high, (position, probe): (DVec2, usize)| {
            if orient(low, high, position) > 0.0 {
                inside[probe] ^= true;
                crossed.push(probe);
            }
        };
        let mut lower_probes = by_height.partition_point(|probe| probe.0.y < from.y);
        for to in ring.points() {
            while lower_probes < probes.len() && by_height[lower_probes].0.y < to.y {
                pass(from, to, by_height[lower_probes]);
                lower_probes += 1;
            }
            while lower_probes > 0 && by_height[lower_probes - 1].0.y >= to.y {
                lower_probes -= 1;
                pass(to, from, by_height[lower_probes]);
            }
            from = to;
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
    if rings.len() < 2 {
        return vec![Nesting::default(); rings.len()];
    }
    let areas: Vec<f64> = rings.iter().map(Ring::signed_area).collect();
    nesting_of(&Vec::from_iter(0..rings.len()), rings, &areas)
}

/// The nesting of only the `wanted` rings, among `rings` with these signed `areas`.
pub fn nesting_of(wanted: &[usize], rings: &[impl Borrow<Ring>], areas: &[f64]) -> Vec<Nesting> {
    let mut all = vec![Nesting::default(); wanted.len()];
    let probe = |&ring: &usize| point_just_inside(rings[ring].borrow(), areas[ring]);
    let probes: Vec<DVec2> = wanted.iter().map(probe).collect();
    let larger = |a: usize, b: usize| (areas[a].abs(), b) > (areas[b].abs(), a);
    for_rings_round(rings, &probes, |probe, outer| {
        let Nesting { depth, parent } = &mut all[probe];
        if larger(outer, wanted[probe]) {
            *depth += 1;
            if parent.is_none_or(|parent| larger(parent, outer)) {
                *parent = Some(outer);
            }
        }
    });
    all
}

/// How far inside its ring a probe lies, as a share of the longest edge: enough to be clear of a
/// ring that runs along that edge.
const PROBE_DEPTH: f64 = 1e-6;

fn point_just_inside(ring: &Ring, signed_area: f64) -> DVec2 {
    let (mut start, mut along) = (DVec2::ZERO, DVec2::ZERO);
    for (a, b) in ring.edges() {
        let run = b.position - a.position;
        if run.length_squared() >= along.length_squared() {
            start = a.position;
            along = run;
        }
    }
    start + along / 2.0 + along.perp() * PROBE_DEPTH.copysign(signed_area)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::generators::{CANVAS, Generator};
    use crate::geometry::ring_encloses;

    #[test]
    fn many_probes_get_the_answers_of_one_at_a_time() {
        for generator in [Generator::Holes, Generator::Parts, Generator::Crossing] {
            let shape = generator.generate(60, 1);
            let rings: Vec<&Ring> = shape.rings().collect();
            // Each probe is level with a vertex, where a ray could count two edges or none.
            let row = |y| (0..20).map(move |x| DVec2::new(f64::from(x) * CANVAS / 20.0, y));
            let probes: Vec<DVec2> = shape
                .vertices()
                .flat_map(|vertex| row(vertex.position.y))
                .collect();
            let mut found = vec![vec![false; rings.len()]; probes.len()];
            for_rings_round(&rings, &probes, |probe, ring| found[probe][ring] = true);
            assert!(found.concat().contains(&true));
            for (&probe, found) in probes.iter().zip(found) {
                let expected: Vec<bool> = rings
                    .iter()
                    .map(|ring| ring_encloses(ring, probe))
                    .collect();
                assert_eq!(found, expected, "{probe}");
            }
        }
    }
}
