use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec2, Vec3};
use skelbook_core::internal::{TriangulationError, orient, triangulate};

use super::packed::{Tints, Triangles};
use super::spool::{Record, Spool, Store};
use super::{Material, Rgb};
use crate::geometry::{Polygon, Shape};

/// The triangles of a [`Solid`] that share a material. Each vertex has a position and a tint.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub material: Arc<Material>,
    pub positions: Vec<Vec3>,
    /// Those that a model's file gives. Generated parts have none, which saves a third of their memory.
    pub given_normals: Vec<Vec3>,
    /// From the picture's top left corner. With no picture the list may be empty, for all zeros.
    pub uvs: Vec<Vec2>,
    pub tints: Tints,
    /// Anticlockwise seen from outside. There is at least one.
    pub triangles: Triangles,
    /// If there is one, the positions, UVs and triangles are empty until it is [loaded](Self::loaded).
    spooled: Option<Box<Spooled>>,
}

/// What is kept in memory of a part that has gone to a spool.
#[derive(Clone, Debug)]
struct Spooled {
    record: Record,
    vertices: usize,
    triangles: usize,
    extent: [Vec3; 2],
}

fn extent_of<'a>(points: impl IntoIterator<Item = &'a Vec3>) -> [Vec3; 2] {
    let grow = |[min, max]: [Vec3; 2], &at: &Vec3| [min.min(at), max.max(at)];
    (points.into_iter()).fold([Vec3::INFINITY, Vec3::NEG_INFINITY], grow)
}

impl Part {
    pub fn new(material: Arc<Material>) -> Self {
        Self {
            material,
            positions: Vec::new(),
            given_normals: Vec::new(),
            uvs: Vec::new(),
            tints: Tints::default(),
            triangles: Triangles::default(),
            spooled: None,
        }
    }

    pub fn vertex_count(&self) -> usize {
        (self.spooled.as_ref()).map_or(self.positions.len(), |spooled| spooled.vertices)
    }

    pub fn triangle_count(&self) -> usize {
        (self.spooled.as_ref()).map_or(self.triangles.len(), |spooled| spooled.triangles)
    }

    /// The least and the greatest corner of the box round it.
    pub fn extent(&self) -> [Vec3; 2] {
        (self.spooled.as_ref()).map_or_else(|| extent_of(&self.positions), |spooled| spooled.extent)
    }

    /// Moves the bulk of it to `spool`. If that is full it stays in memory, which does as well.
    fn move_to(&mut self, spool: &Arc<Spool>) {
        let mut words = Vec::with_capacity(5 * self.vertex_count() + 3 * self.triangle_count());
        for [a, b, c] in self.triangles.iter() {
            words.extend_from_slice(&[a.to_ne_bytes(), b.to_ne_bytes(), c.to_ne_bytes()]);
        }
        for at in &self.positions {
            words.extend_from_slice(&[at.x.to_ne_bytes(), at.y.to_ne_bytes(), at.z.to_ne_bytes()]);
        }
        for uv in &self.uvs {
            words.extend_from_slice(&[uv.x.to_ne_bytes(), uv.y.to_ne_bytes()]);
        }
        if let Ok(record) = spool.write(&words) {
            self.spooled = Some(Box::new(Spooled {
                record,
                vertices: self.vertex_count(),
                triangles: self.triangle_count(),
                extent: self.extent(),
            }));
            (self.positions, self.uvs, self.triangles) = Default::default();
        }
    }

    /// The part with all its lists in memory.
    pub fn loaded(&self) -> io::Result<Cow<'_, Self>> {
        let Some(spooled) = &self.spooled else {
            return Ok(Cow::Borrowed(self));
        };
        let words = spooled.record.read()?;
        let (triangles, rest) = words.split_at(3 * spooled.triangles);
        let (positions, uvs) = rest.split_at(3 * spooled.vertices);
        let mut part = Self::new(self.material.clone());
        let (whole, real) = (u32::from_ne_bytes, f32::from_ne_bytes);
        let [triangles, positions] = [triangles, positions].map(|words| words.as_chunks().0.iter());
        (part.triangles).extend(triangles.map(|&[a, b, c]| [whole(a), whole(b), whole(c)]));
        (part.positions).extend(positions.map(|&[x, y, z]| Vec3::new(real(x), real(y), real(z))));
        (part.uvs).extend((uvs.as_chunks().0.iter()).map(|&[u, v]| Vec2::new(real(u), real(v))));
        part.tints = self.tints.clone();
        Ok(Cow::Owned(part))
    }

    /// The unit normal of each vertex.
    pub fn normals(&self) -> Cow<'_, [Vec3]> {
        match self.given_normals.is_empty() {
            true => self.completed_normals().into(),
            false => self.given_normals[..].into(),
        }
    }

    /// Unit normals. A vertex that was given none gets the mean of its triangles', weighted by their areas.
    pub fn completed_normals(&self) -> Vec<Vec3> {
        let mut sums = vec![Vec3::ZERO; self.positions.len()];
        for triangle in self.triangles.iter() {
            let [a, b, c] = triangle.map(|corner| self.positions[corner as usize]);
            for corner in triangle {
                sums[corner as usize] += (b - a).cross(c - a);
            }
        }
        for (sum, given) in sums.iter_mut().zip(&self.given_normals) {
            *sum = given.try_normalize().unwrap_or(*sum);
        }
        Vec::from_iter(sums.into_iter().map(|sum| sum.normalize_or(Vec3::Z)))
    }
}

/// A shape in its own coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solid {
    pub parts: Vec<Part>,
}

impl Solid {
    /// The least and the greatest corner of the box round it.
    pub fn extent(&self) -> [Vec3; 2] {
        extent_of(self.parts.iter().flat_map(|part| &part.positions))
    }
}

/// A material and the tint to give it.
pub(in crate::city) type Paint<'a> = (&'a Arc<Material>, Rgb);

/// Collects faces that are given in the map's coordinates.
pub(in crate::city) struct Builder {
    origin: DVec2,
    parts: Vec<Part>,
}

impl Builder {
    pub fn new(origin: DVec2) -> Self {
        let parts = Vec::new();
        Self { origin, parts }
    }

    /// Adds triangles over vertices, each a position and a UV.
    pub fn add(
        &mut self,
        (material, tint): Paint,
        vertices: impl IntoIterator<Item = (DVec3, DVec2)>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
    ) {
        let known = (self.parts.iter()).position(|part| Arc::ptr_eq(&part.material, material));
        let index = known.unwrap_or_else(|| {
            self.parts.push(Part::new(material.clone()));
            self.parts.len() - 1
        });
        let part = &mut self.parts[index];
        let first = part.positions.len() as u32;
        for (position, uv) in vertices {
            part.positions
                .push((position - self.origin.extend(0.0)).as_vec3());
            part.uvs.push(uv.as_vec2());
            part.tints.push(tint);
        }
        let triangles = triangles.into_iter();
        part.triangles
            .extend(triangles.map(|triangle| triangle.map(|corner| first + corner)));
    }

    /// A convex face, anticlockwise seen from outside, whose picture has no detail to place.
    pub fn face<const N: usize>(&mut self, paint: Paint, corners: [DVec3; N]) {
        let fan = (2..N as u32).map(|corner| [0, corner - 1, corner]);
        self.add(paint, corners.map(|corner| (corner, DVec2::ZERO)), fan);
    }

    /// An upright rectangle that faces right of `ends`. `uvs` are its bottom left and top right.
    pub fn wall(
        &mut self,
        paint: Paint,
        [a, b]: [DVec2; 2],
        [low, high]: [f64; 2],
        [from, to]: [DVec2; 2],
    ) {
        let corners = [
            (a.extend(low), from),
            (b.extend(low), from.with_x(to.x)),
            (b.extend(high), to),
            (a.extend(high), to.with_x(from.x)),
        ];
        self.add(paint, corners, [[0, 1, 2], [0, 2, 3]]);
    }

    /// A level polygon. Its picture repeats every `tile` metres, with north up, from the map's origin.
    pub fn floor(
        &mut self,
        paint: Paint,
        polygon: &Polygon,
        height: f64,
        tile: f64,
    ) -> Result<(), TriangulationError> {
        let corner = (self.origin / tile).floor() * tile;
        let vertex = |at: DVec2| (at.extend(height), (at - corner) / DVec2::new(tile, -tile));
        // Most floors are convex and have four corners, and need no repair.
        if let [ring] = &polygon.rings[..]
            && let [a, b, c, d] = ring.points().take(5).collect::<Vec<_>>()[..]
            && orient(a, b, c).min(orient(a, c, d)) > 0.0
        {
            self.add(paint, [a, b, c, d].map(vertex), [[0, 1, 2], [0, 2, 3]]);
        } else {
            let filled = triangulate(&Shape::from_rings(polygon.rings.clone()))?;
            let vertices = filled.points.iter().map(|point| vertex(point.position));
            self.add(paint, vertices, filled.triangles);
        }
        Ok(())
    }

    /// How much has been added so far.
    pub fn mark(&self) -> Vec<usize> {
        self.parts.iter().map(|part| part.positions.len()).collect()
    }

    /// Moves up all that has been added since `mark`.
    pub fn raise(&mut self, mark: &[usize], metres: f64) {
        let firsts = mark.iter().copied().chain(std::iter::repeat(0));
        for (part, first) in self.parts.iter_mut().zip(firsts) {
            (part.positions[first..].iter_mut()).for_each(|at| at.z += metres as f32);
        }
    }

    pub fn finish(mut self, store: Store) -> Arc<Solid> {
        self.parts.retain(|part| !part.triangles.is_empty());
        for part in &mut self.parts {
            let is_bare = part.material.pictures().next().is_none();
            if is_bare && part.uvs.iter().all(|&uv| uv == Vec2::ZERO) {
                part.uvs.clear();
            }
            if let Some(spool) = store {
                part.move_to(spool);
            }
            part.positions.shrink_to_fit();
            part.uvs.shrink_to_fit();
            part.tints.pack();
            part.triangles.pack();
        }
        self.parts.shrink_to_fit();
        Arc::new(Solid { parts: self.parts })
    }
}
