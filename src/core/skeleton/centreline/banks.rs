//! Casting rays at the outline from inside.

use glam::DVec2;

use crate::geometry::{BoxIndex, Outline, OutlineEdge, box_of};
use crate::skeleton::tolerance::STRAIGHT;

/// Edges count as longer by this share, so that a ray cannot slip between two at their corner.
const OVERLAP: f64 = 1e-9;

/// The edges of a valid shape, each with the material on its left.
#[derive(Clone, Debug)]
pub struct Banks {
    edges: Vec<[DVec2; 2]>,
    index: BoxIndex,
}

/// The ends of an edge that is no needle.
pub fn material_on_left(edge: &OutlineEdge) -> [u32; 2] {
    let [from, to] = edge.ends;
    if edge.filled[0] {
        [from, to]
    } else {
        [to, from]
    }
}

impl Banks {
    /// `outline` must have no needles.
    pub fn of(outline: &Outline) -> Self {
        let at = |point: u32| outline.points[point as usize].position;
        let edges = outline.edges.iter().map(material_on_left);
        let edges: Vec<[DVec2; 2]> = edges.map(|ends| ends.map(at)).collect();
        let roomy_box =
            |&[from, to]: &[DVec2; 2]| box_of([from, to]).grown(OVERLAP * from.distance(to));
        let index = BoxIndex::new(edges.iter().map(roomy_box));
        Self { edges, index }
    }

    /// Where the way from `origin` to `origin + ray` first leaves the shape, and the direction of
    /// the edge there. Only the first `most` edges near it are tried.
    pub fn landing(&self, origin: DVec2, ray: DVec2, most: usize) -> Option<(DVec2, DVec2)> {
        let hit = |edge: usize| {
            let [from, to] = self.edges[edge];
            let along = to - from;
            let facing = ray.perp_dot(along);
            let way = (from - origin).perp_dot(along) / facing;
            let share = (from - origin).perp_dot(ray) / facing;
            let is_on_edge = (-OVERLAP..=1.0 + OVERLAP).contains(&share);
            // Along an edge, rounding alone would say where the two lines cross.
            let is_facing = facing > STRAIGHT * ray.length() * along.length();
            let is_hit = is_facing && is_on_edge && (0.0..=1.0).contains(&way);
            is_hit.then(|| (way, from + along * share.clamp(0.0, 1.0), along))
        };
        let near = self.index.touching(box_of([origin, origin + ray]));
        let hits = near.take(most).filter_map(hit);
        let (_, point, along) = hits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((point, along.normalize()))
    }
}
