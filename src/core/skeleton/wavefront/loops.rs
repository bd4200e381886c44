//! Linking the outline's walls into loops.

use glam::DVec2;

use super::NONE;
use crate::geometry::predicates::by_angle;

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

    let mut rays = Vec::new();
    for (wall, &[tail, head]) in (0..).zip(walls) {
        rays.extend((into[tail as usize] == SEVERAL).then_some((tail, head, true, wall)));
        rays.extend((into[head as usize] == SEVERAL).then_some((head, tail, false, wall)));
    }
    let at = |point: u32| points[point as usize];
    // Along a needle the arriving wall sorts first, as the leaving one sweeps the wedge after it.
    rays.sort_unstable_by(|a, b| {
        a.0.cmp(&b.0)
            .then_with(|| by_angle(at(a.0), at(a.1), at(b.1)))
            .then(a.2.cmp(&b.2))
    });
    for star in rays.chunk_by(|a, b| a.0 == b.0) {
        for (ray, following) in star
            .iter()
            .zip(star.iter().cycle().skip(1))
            .filter(|pair| pair.0.2)
        {
            arriving[ray.3 as usize] = if following.2 { NONE } else { following.3 };
        }
    }
    arriving
        .iter()
        .all(|&wall| wall < SEVERAL)
        .then_some(arriving)
}
