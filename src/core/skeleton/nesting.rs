//! Sorting the loops of a front into outlines and their holes.

use glam::DVec2;

use super::front::FrontRing;
use crate::geometry::{Bounds, Ring};

struct Shell {
    area: f64,
    bounds: Bounds,
    polygon: usize,
}

/// Each outline followed by its holes. Loops thinner than `thinnest` are dropped.
pub fn nest(rings: Vec<FrontRing>, thinnest: f64) -> Vec<Vec<FrontRing>> {
    let (mut polygons, mut shells, mut holes) = (Vec::new(), Vec::new(), Vec::new());
    for front in rings {
        let Some(bounds) = Bounds::around(front.ring.points()) else {
            continue;
        };
        let area = front.ring.signed_area();
        // A needle-sharp mitre can be far longer than the shape, so the shorter side stands for width.
        if area.abs()
            <= thinnest
                * bounds
                    .size()
                    .max_element()
                    .min(1e3 * bounds.size().min_element())
        {
            continue;
        }
        if area > 0.0 {
            shells.push(Shell {
                area,
                bounds,
                polygon: polygons.len(),
            });
            polygons.push(vec![front]);
        } else {
            holes.push((front, bounds));
        }
    }
    if holes.is_empty() {
        return polygons;
    }

    shells.sort_by(|a, b| a.area.total_cmp(&b.area));
    let candidates = candidates(&shells, &holes, thinnest);
    let mut rest = &candidates[..];
    for (index, (hole, _)) in holes.into_iter().enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|pair| pair.0 == index));
        // The smallest outline round the hole owns it. The last candidate needs no test.
        if let Some((last, smaller)) = own.split_last() {
            let holds =
                |pair: &&(usize, usize)| encloses(&polygons[pair.1][0].ring, probe(&hole.ring));
            let owner = smaller.iter().find(holds).unwrap_or(last).1;
            polygons[owner].push(hole);
        }
    }
    polygons
}

/// Each (hole, polygon) whose boxes nest, by hole and then in the order of `shells`.
fn candidates(shells: &[Shell], holes: &[(FrontRing, Bounds)], margin: f64) -> Vec<(usize, usize)> {
    let mut by_bottom: Vec<(Bounds, usize)> = holes.iter().map(|hole| hole.1).zip(0..).collect();
    by_bottom.sort_unstable_by(|a, b| a.0.min.y.total_cmp(&b.0.min.y));
    let mut pairs = Vec::with_capacity(holes.len());
    for shell in shells {
        let room = shell.bounds.grown(margin);
        let level = &by_bottom[by_bottom.partition_point(|hole| hole.0.min.y < room.min.y)..];
        let level = level.iter().take_while(|hole| hole.0.min.y <= room.max.y);
        let within = level.filter(|hole| room.contains(hole.0.min) && room.contains(hole.0.max));
        pairs.extend(within.map(|hole| (hole.1, shell.polygon)));
    }
    pairs.sort_by_key(|pair| pair.0);
    pairs
}

/// A point an irrational share along the longest edge, where no other ring will touch.
fn probe(ring: &Ring) -> DVec2 {
    let edges = ring.edges().map(|(a, b)| (a.position, b.position));
    let longest = edges.max_by(|p, q| {
        p.0.distance_squared(p.1)
            .total_cmp(&q.0.distance_squared(q.1))
    });
    longest.map_or(DVec2::ZERO, |(a, b)| a.lerp(b, std::f64::consts::FRAC_1_PI))
}

fn encloses(ring: &Ring, point: DVec2) -> bool {
    let edges = ring
        .edges()
        .map(|(a, b)| (a.position - point, b.position - point));
    let crosses = |(a, b): &(DVec2, DVec2)| {
        (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(*b) > 0.0) == (b.y > 0.0)
    };
    edges.filter(crosses).count() % 2 == 1
}
