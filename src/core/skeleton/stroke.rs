//! Thickening lines and points as a pen does: as the union of rectangles, joins and dots.
//!
//! A front cannot do this where a line has a butt cap or a bevel. Those move more slowly than the
//! sides, so they overrun them or stand in their way, and what one edge has swept no other may.
//! A point has no edge to start a front from.

use std::f64::consts::{FRAC_PI_2, PI};

use foldhash::HashSet;
use glam::DVec2;

use super::front::{FrontRing, into_polygons};
use super::tolerance::STRAIGHT;
use super::wavefront::corner_velocity;
use super::{Cap, FaceId, FaceKind, Offset, Options, Side, Skeleton, SkeletonError};
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::{
    Ring, Shape, Vertex, polar, share_along, snap_tolerance, subtract, validate,
};

/// Pieces are united this many at a time. All at once, most of their crossings would be found only
/// to be thrown away, and a wide pen makes quadratically many.
const UNITED_AT_ONCE: usize = 8;

/// A corner of a piece, and the input edge behind the edge that leaves it.
type Corner = (Vertex, u32);

impl Skeleton {
    /// `swept` with the needles and points that the front leaves out.
    pub(super) fn stroked(&self, swept: Offset, distance: f64) -> Result<Offset, SkeletonError> {
        let mut pieces = Vec::new();
        if self.without_needles.is_some() {
            pieces = self.needle_pieces(distance);
        }
        if self.side == Side::Outward {
            let dots = self.source.dots.iter();
            pieces.extend(dots.map(|&centre| dot(centre, distance, &self.source.options)));
        }
        if pieces.is_empty() || distance == 0.0 {
            return Ok(swept);
        }
        let kept = match self.side {
            Side::Inward => swept.shape.polygons.len(),
            Side::Outward => usize::MAX,
        };
        let whole = combined([swept, union(&mut pieces)?], kept)?;
        let size = whole.shape.bounds();
        let snap = size.map_or(0.0, snap_tolerance);
        // An edge may need its seam to get past a corner that touches it.
        let tidy = without_seams(&whole, snap);
        Ok(if validate(&tidy.shape).is_ok() {
            tidy
        } else {
            whole
        })
    }

    /// The rectangle on each side of each needle, and the joins and caps at its ends.
    fn needle_pieces(&self, distance: f64) -> Vec<Offset> {
        // The first path with a face on its left starts at the head of its edge.
        let mut next = IdVec::from(vec![FaceId::NONE; self.faces.len()]);
        for path in self.paths.iter().rev() {
            next[path.left] = path.right;
        }
        let given = || (self.faces.ids()).filter(|&face| self[face].kind == FaceKind::Edge);
        let bases: HashSet<_> = given().map(|face| self.bases[face]).collect();
        let is_needle = |face: FaceId| bases.contains(&[self.bases[face][1], self.bases[face][0]]);

        let mut pieces = Vec::new();
        for face in given() {
            let mut chain = vec![face, next[face]];
            while let Some(&added) = chain.last().filter(|&&at| self[at].kind != FaceKind::Edge) {
                chain.push(next[added]);
            }
            if is_needle(face) {
                pieces.push(self.rectangle(face, distance));
            }
            if is_needle(face) || is_needle(chain[chain.len() - 1]) {
                pieces.extend(self.wedge(&chain, distance));
            }
        }
        pieces
    }

    fn rectangle(&self, face: FaceId, distance: f64) -> Offset {
        let moved = self.movement(face) * distance;
        piece(vec![
            self.corner(face, 0, DVec2::ZERO, None),
            self.corner(face, 1, DVec2::ZERO, None),
            self.corner(face, 1, moved, Some(face)),
            self.corner(face, 0, moved, None),
        ])
    }

    /// What fills the gap between the rectangles of the first and last faces of `chain`, if there is
    /// one. The faces between are those that the engine added at their corner.
    fn wedge(&self, chain: &[FaceId], distance: f64) -> Option<Offset> {
        let (first, last) = (chain[0], chain[chain.len() - 1]);
        let [before, after] = [first, last].map(|face| self[face].along());
        let is_tip = self.bases[first][0] == self.bases[last][1];
        if !is_tip && before.perp_dot(after) >= 0.0 {
            return None;
        }
        let corner = |velocity: DVec2, face| self.corner(first, 1, velocity * distance, face);
        let mut corners = vec![
            corner(DVec2::ZERO, None),
            corner(self.movement(first), Some(first)),
        ];
        for &[left, right] in chain.array_windows() {
            let velocity = corner_velocity(&self[left], &self[right]);
            // Between unequal weights a mitre can leave the gap, and race along one of the edges.
            let slack = STRAIGHT * velocity.length();
            if velocity.dot(before) >= -slack && velocity.dot(after) <= slack {
                corners.push(corner(velocity, Some(right)));
            }
        }
        corners.push(corner(self.movement(last), None));
        Some(piece(corners))
    }

    fn movement(&self, face: FaceId) -> DVec2 {
        self[face].normal * self[face].weight
    }

    /// One `end` of a face's edge, moved. A still edge leaves it, or else that of the face `leaving`.
    fn corner(&self, face: FaceId, end: usize, moved: DVec2, leaving: Option<FaceId>) -> Corner {
        let node = &self[self.bases[face][end]];
        let vertex = Vertex {
            position: node.position + moved,
            height: node.height,
            weight: leaving.map_or(0.0, |face| self[face].weight),
        };
        (vertex, self[leaving.unwrap_or(face)].edge)
    }
}

/// A disc, whose sides touch the true circle from outside, or a square along the axes.
fn dot((centre, edge): Corner, distance: f64, options: &Options) -> Offset {
    let corners: Vec<DVec2> = if options.cap == Some(Cap::Round) {
        let sides = 4.0 * (FRAC_PI_2 / options.facet_turn()).ceil();
        let radius = libm::cos(PI / sides).recip();
        let corner = |index| polar(radius, (f64::from(index) + 0.5) / sides);
        (0..sides as u32).map(corner).collect()
    } else {
        let square = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        square.map(DVec2::from).into()
    };
    let placed = |corner: DVec2| {
        let position = centre.position + corner * centre.weight * distance;
        (Vertex { position, ..centre }, edge)
    };
    piece(corners.into_iter().map(placed).collect())
}

fn piece(corners: Vec<Corner>) -> Offset {
    Offset::of_polygons(vec![vec![ring_of(corners)]])
}

fn ring_of(corners: Vec<Corner>) -> FrontRing {
    let (vertices, edges): (Vec<_>, _) = corners.into_iter().unzip();
    FrontRing {
        arcs: vec![None; vertices.len()],
        ring: Ring { vertices },
        edges,
        crooked: false,
    }
}

/// Empties `pieces`. Those that follow each other should lie near each other.
fn union(pieces: &mut [Offset]) -> Result<Offset, SkeletonError> {
    if let [only] = pieces {
        return Ok(std::mem::take(only));
    }
    let groups = pieces.chunks_mut(pieces.len().div_ceil(UNITED_AT_ONCE));
    let parts: Result<Vec<_>, _> = groups.map(union).collect();
    combined(parts?, usize::MAX)
}

/// The first `kept` polygons of the `parts`, united, less the others.
pub(super) fn combined(
    parts: impl IntoIterator<Item = Offset>,
    kept: usize,
) -> Result<Offset, SkeletonError> {
    let mut all = Shape::default();
    let mut sources = Vec::new();
    for part in parts {
        all.polygons.extend(part.shape.polygons);
        sources.extend(part.edges);
    }
    let (shape, edges) = subtract(&all, kept).map_err(SkeletonError::of_repair)?;
    Ok(Offset {
        shape,
        arcs: vec![None; edges.len()],
        edges: edges.iter().map(|&edge| sources[edge as usize]).collect(),
    })
}

/// Leaves out the vertices at which two pieces of one straight edge meet.
fn without_seams(offset: &Offset, snap: f64) -> Offset {
    let mut edges = offset.edges.iter().copied();
    let mut rings = Vec::new();
    for ring in offset.shape.rings() {
        let corners: Vec<Corner> = ring.vertices.iter().copied().zip(&mut edges).collect();
        let is_needed = |&index: &usize| {
            let [before, at, after] =
                [corners.len() - 1, 0, 1].map(|step| corners[(index + step) % corners.len()]);
            let ends = [before.0.position, after.0.position];
            let nearest = ends[0].lerp(ends[1], share_along(at.0.position, ends));
            let is_same_edge =
                before.0.weight == at.0.weight && (before.1 == at.1 || at.0.weight == 0.0);
            !is_same_edge || nearest.distance(at.0.position) > snap
        };
        let needed = (0..corners.len()).filter(is_needed);
        rings.push(ring_of(needed.map(|index| corners[index]).collect()));
    }
    Offset::of_polygons(into_polygons(rings, snap).0)
}
