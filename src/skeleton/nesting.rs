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
            holes.push((front, bounds, -area));
        }
    }
    if !holes.is_empty() {
        shells.sort_by(|a, b| a.area.total_cmp(&b.area));
    }
    for (hole, bounds, area) in holes {
        let larger = &shells[shells.partition_point(|shell| shell.area < area)..];
        let may_hold = |shell: &&Shell| {
            let room = shell.bounds.grown(thinnest);
            room.contains(bounds.min) && room.contains(bounds.max)
        };
        // The smallest outline round the hole owns it. The last candidate needs no test.
        let mut candidates = larger.iter().filter(may_hold).peekable();
        while let Some(shell) = candidates.next() {
            let rings = &mut polygons[shell.polygon];
            if candidates.peek().is_none() || encloses(&rings[0].ring, probe(&hole.ring)) {
                rings.push(hole);
                break;
            }
        }
    }
    polygons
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
