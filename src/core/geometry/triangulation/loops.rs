//! Linking the outline's walls into loops.

use glam::DVec2;

use crate::geometry::NONE;
use crate::geometry::predicates::by_angle;

/// A wall, seen from a point where several loops touch.
struct Ray {
    from: u32,
    to: u32,
    is_leaving: bool,
    wall: u32,
}

/// For each wall, the one before it. Where rings touch, that is the next one anticlockwise.
pub fn arriving_walls(points: &[DVec2], walls: &[[u32; 2]]) -> Option<Vec<u32>> {
    const SEVERAL: u32 = NONE - 1;
    let mut into = vec![NONE; points.len()];
    for (wall, &[_, head]) in (0..).zip(walls) {
        into[head as usize] = if into[head as usize] == NONE {
            wall
        } else {
            SEVERAL
        };
    }
    let mut arriving: Vec<u32> = walls.iter().map(|wall| into[wall[0] as usize]).collect();

    if arriving.iter().all(|&wall| wall < SEVERAL) {
        return Some(arriving);
    }

    let mut rays = Vec::new();
    for (wall, &[tail, head]) in (0..).zip(walls) {
        for (from, to, is_leaving) in [(tail, head, true), (head, tail, false)] {
            if into[from as usize] == SEVERAL {
                rays.push(Ray {
                    from,
                    to,
                    is_leaving,
                    wall,
                });
            }
        }
    }
    let at = |point: u32| points[point as usize];
    // Along a needle the arriving wall sorts first, as the leaving one sweeps the wedge after it.
    rays.sort_unstable_by(|a, b| {
        a.from
            .cmp(&b.from)
            .then_with(|| by_angle(at(a.from), at(a.to), at(b.to)))
            .then(a.is_leaving.cmp(&b.is_leaving))
    });
    for star in rays.chunk_by(|a, b| a.from == b.from) {
        for (ray, following) in star
            .iter()
            .zip(star.iter().cycle().skip(1))
            .filter(|pair| pair.0.is_leaving)
        {
            arriving[ray.wall as usize] = if following.is_leaving {
                NONE
            } else {
                following.wall
            };
        }
    }
    arriving
        .iter()
        .all(|&wall| wall < SEVERAL)
        .then_some(arriving)
}
