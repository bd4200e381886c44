//! Cutting the flat pieces of a surface into triangles that fit together.
//!
//! Rounding can make a thin piece touch or cross itself. Its triangles must still have exactly its
//! boundary, or the surface would get a gap or a fin there.

use glam::{DVec2, DVec3};

use super::{FaceId, Skeleton, SkeletonError};
use crate::geometry::{Ring, Shape, share_along, triangulate};

/// Slivers are cut off a tangled facet up to each of these widths in turn, in verify tolerances.
const SLIVER_WIDTHS: [f64; 5] = [0.0, 0.01, 0.1, 1.0, 10.0];

/// A flat piece of a surface. Its corners are numbers in a list of places, each (x, y, distance).
pub struct Facet {
    /// Each with the facet on its left.
    pub rings: Vec<Vec<u32>>,
    /// The face that it is part of, or `None` if it is level.
    pub face: Option<FaceId>,
}

/// Joins steps into rings of three corners or more. The first ring starts at `first`, if it can.
pub fn link_rings<T: Copy + Ord>(mut steps: Vec<[T; 2]>, first: Option<T>) -> Vec<Vec<T>> {
    steps.retain(|step| step[0] != step[1]);
    steps.sort_unstable();
    let mut used = vec![false; steps.len()];
    let mut rings = Vec::new();
    for start in first.into_iter().chain(steps.iter().map(|step| step[0])) {
        let mut ring = Vec::new();
        let mut corner = start;
        while let Some(index) = (steps.partition_point(|step| step[0] < corner)..steps.len())
            .take_while(|&index| steps[index][0] == corner)
            .find(|&index| !used[index])
        {
            used[index] = true;
            ring.push(corner);
            corner = steps[index][1];
        }
        if ring.len() >= 3 {
            rings.push(ring);
        }
    }
    rings
}

/// Leaves out the corners, off the outline, that only two facets share.
///
/// Such a corner lies on the straight line between them. If rounding has moved it off that line,
/// both could cut it off as a triangle, and those two would stand back to back as a fin.
pub fn drop_passing_corners(facets: &mut [Facet], places: &[DVec3]) {
    let mut uses = vec![0; places.len()];
    for &corner in facets.iter().flat_map(|facet| &facet.rings).flatten() {
        uses[corner as usize] += 1;
    }
    let is_needed = |&corner: &u32| uses[corner as usize] > 2 || places[corner as usize].z == 0.0;
    for facet in facets {
        for ring in &mut facet.rings {
            ring.retain(is_needed);
        }
    }
}

impl Skeleton {
    /// Anticlockwise triangles whose boundary is the facet's rings, edge for edge.
    pub(super) fn cover(
        &self,
        Facet { mut rings, face }: Facet,
        places: &[DVec3],
    ) -> Result<Vec<[u32; 3]>, SkeletonError> {
        let flatten = |corner: u32| self.flatten(places[corner as usize], face);
        let mut triangles = Vec::new();
        for width in SLIVER_WIDTHS.map(|width| width * self.tolerance()) {
            if width > 0.0 {
                for ring in &mut rings {
                    cut_slivers(ring, flatten, width, &mut triangles);
                }
            }
            rings.retain(|ring| ring.len() >= 3);
            let mut insets = [0.0, width / 4.0, -width / 4.0].into_iter();
            if let Some(rest) = insets.find_map(|inset| cover_exactly(&rings, flatten, inset)) {
                triangles.extend(rest);
                return Ok(triangles);
            }
        }
        let place = places[rings[0][0] as usize];
        Err(SkeletonError::Unsound {
            reason: "a face cannot be cut into triangles",
            position: place.truncate(),
            distance: place.z,
        })
    }

    /// Seen from above, a gable has no area. So a face is cut up in coordinates of its own: the way
    /// along its edge, and the distance.
    fn flatten(&self, place: DVec3, face: Option<FaceId>) -> DVec2 {
        let Some(face) = face else {
            return place.truncate();
        };
        let base = &self.nodes[self.bases[face][0]];
        DVec2::new(
            (place.truncate() - base.position).dot(self.faces[face].along()),
            (place.z - base.distance) * self.source.tolerances.top_weight,
        )
    }
}

/// `None` if the rings cross, or have parts so thin that the triangles leave them out.
///
/// Each corner is taken to lie `inset` further in, which parts the corners that only touch. A negative
/// inset opens a facet that is pinched shut.
fn cover_exactly(
    rings: &[Vec<u32>],
    flatten: impl Fn(u32) -> DVec2,
    inset: f64,
) -> Option<Vec<[u32; 3]>> {
    let corners = rings.concat();
    match corners[..] {
        [] => return Some(Vec::new()),
        [a, b, c] => return Some(vec![[a, b, c]]),
        _ => {}
    }
    let flat = |ring: &Vec<u32>| {
        Ring::from_points((0..ring.len()).map(|at| {
            let [before, corner, after] = ear(ring, at + ring.len() - 1).map(&flatten);
            let along =
                (corner - before).normalize_or_zero() + (after - corner).normalize_or_zero();
            corner + along.perp().normalize_or_zero() * inset
        }))
    };
    let filled = triangulate(&Shape::from_rings(rings.iter().map(flat))).ok()?;
    let points = filled.points.iter();
    let numbers: Vec<u32> = points
        .map(|point| Some(corners[point.vertex? as usize]))
        .collect::<Option<_>>()?;
    let mut triangles = filled.triangles;
    for corner in triangles.as_flattened_mut() {
        *corner = numbers[*corner as usize];
    }

    // With the rings turned round, every side must meet one that runs the other way.
    let mut sides: Vec<[u32; 2]> = triangles.iter().flat_map(|ring| sides_of(ring)).collect();
    let ring_sides = rings.iter().flat_map(|ring| sides_of(ring));
    sides.extend(ring_sides.map(|[from, to]| [to, from]));
    let mut opposite: Vec<[u32; 2]> = sides.iter().map(|&[from, to]| [to, from]).collect();
    sides.sort_unstable();
    opposite.sort_unstable();
    (sides == opposite).then_some(triangles)
}

/// Three corners in a row.
fn ear(ring: &[u32], first: usize) -> [u32; 3] {
    [first, first + 1, first + 2].map(|index| ring[index % ring.len()])
}

fn sides_of(ring: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    let ends = ring.iter().zip(ring.iter().cycle().skip(1));
    ends.map(|(&from, &to)| [from, to])
}

/// Cuts off each corner at which the ring turns back on itself to within `width`.
fn cut_slivers(
    ring: &mut Vec<u32>,
    flatten: impl Fn(u32) -> DVec2,
    width: f64,
    triangles: &mut Vec<[u32; 3]>,
) {
    let is_beside = |point: DVec2, [from, to]: [DVec2; 2]| {
        let nearest = from.lerp(to, share_along(point, [from, to]));
        nearest.distance(point) <= width
    };
    let mut at = 0;
    let mut kept = 0;
    while ring.len() >= 3 && kept < ring.len() {
        let count = ring.len();
        let ear = ear(ring, at);
        let [before, tip, after] = ear.map(&flatten);
        if is_beside(before, [tip, after]) || is_beside(after, [tip, before]) {
            triangles.push(ear);
            ring.remove((at + 1) % count);
            at = at.saturating_sub(1);
            kept = 0;
        } else {
            at = (at + 1) % count;
            kept += 1;
        }
    }
}
