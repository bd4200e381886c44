//! Meshes: a depth buffer finds the nearest triangle at each sample, and only that one is shaded.
//!
//! Triangles are scanned in homogeneous coordinates (after Olano and Greer, 1997), which needs no
//! clipping at the eye and gives perspective-correct weights for free.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};
use rayon::prelude::*;

use super::{BAND_ROWS, Band, Quality};
use crate::scene::view::NEAR;
use crate::scene::{Colour, Mesh, View};

const TRIANGLES_PER_TASK: usize = 16_384;
const NOTHING: u32 = u32::MAX;

/// The unit vector to the sun: high, and to the right of the opening view.
const SUN: Vec3 = Vec3::new(0.48, -0.6, 0.64);
const SUNLIGHT: Vec3 = Vec3::new(0.56, 0.53, 0.47);
const SKYLIGHT: Vec3 = Vec3::new(0.58, 0.6, 0.65);

/// A mesh's index and a triangle's within it.
type TriangleId = (u32, u32);

pub(super) struct Solids<'a> {
    meshes: &'a [Arc<Mesh>],
    orbits: bool,
    /// Samples along each side of a pixel.
    samples: usize,
    /// Each mesh's vertices, homogeneous, in units of samples.
    seen: Vec<Vec<DVec3>>,
    /// For each task, the triangles that reach each band.
    bins: Vec<Vec<Vec<TriangleId>>>,
}

/// A triangle as three linear functions of (x, y, 1), all positive inside it.
struct Edges {
    lines: [DVec3; 3],
    determinant: f64,
}

impl Edges {
    fn new([a, b, c]: [DVec3; 3]) -> Self {
        let determinant = a.dot(b.cross(c));
        let lines = [b.cross(c), c.cross(a), a.cross(b)].map(|line| line * determinant.signum());
        Self { lines, determinant }
    }

    /// The samples of a row that are inside. Neighbours compute the same ends, so leave no gap.
    fn span(&self, y: f64, width: usize) -> std::ops::Range<usize> {
        let (mut left, mut right) = (0, width);
        for line in self.lines {
            let rest = line.y * y + line.z;
            let end = (0.5 - rest / line.x) as usize;
            if line.x > 0.0 {
                left = left.max(end);
            } else if line.x < 0.0 {
                right = right.min(end);
            } else if rest < 0.0 {
                right = 0;
            }
        }
        left..right.max(left)
    }

    fn weights(&self, at: DVec2) -> DVec3 {
        let weights = DVec3::from(self.lines.map(|line| line.dot(at.extend(1.0))));
        weights / weights.element_sum()
    }
}

/// The rows of samples that a triangle may cover, if any.
fn rows_of(corners: [DVec3; 3], [width, height]: [usize; 2]) -> Option<std::ops::Range<usize>> {
    if corners.iter().any(|corner| corner.z < NEAR) {
        return (corners.iter().any(|corner| corner.z >= NEAR)).then_some(0..height);
    }
    let [a, b, c] = corners.map(|corner| corner.truncate() / corner.z + 0.5);
    let (min, max) = (a.min(b).min(c), a.max(b).max(c));
    let rows = min.y as usize..(max.y as usize).min(height);
    ((min.x as usize) < (max.x as usize).min(width) && !rows.is_empty()).then_some(rows)
}

impl<'a> Solids<'a> {
    pub fn new(meshes: &'a [Arc<Mesh>], view: &View, quality: Quality) -> Self {
        let samples = if quality == Quality::Full { 2 } else { 1 };
        let fine = view.with_density(view.density() * samples as f64);
        let project = |mesh: &Arc<Mesh>| {
            let positions = mesh.positions.par_iter().with_min_len(TRIANGLES_PER_TASK);
            positions.map(|&point| fine.homogeneous(point)).collect()
        };
        let mut solids = Self {
            meshes,
            orbits: view.camera().orbits(),
            samples,
            seen: meshes.par_iter().map(project).collect(),
            bins: Vec::new(),
        };
        let size = view.device_size().map(|side| side * samples);
        let band_rows = BAND_ROWS * samples;
        let ids = meshes.par_iter().enumerate().flat_map(|(index, mesh)| {
            let triangles = (0..mesh.triangles.len() as u32).into_par_iter();
            (triangles.with_min_len(TRIANGLES_PER_TASK)).map(move |at| (index as u32, at))
        });
        let empty = || vec![Vec::new(); size[1].div_ceil(band_rows)];
        let bin = |mut bins: Vec<Vec<TriangleId>>, id| {
            if let Some(rows) = rows_of(solids.corners(id), size) {
                for bin in &mut bins[rows.start / band_rows..=(rows.end - 1) / band_rows] {
                    bin.push(id);
                }
            }
            bins
        };
        solids.bins = ids.fold(empty, bin).collect();
        solids
    }

    fn triangle(&self, (mesh, triangle): TriangleId) -> (&Mesh, [usize; 3]) {
        let mesh = &self.meshes[mesh as usize];
        (mesh, mesh.triangles[triangle as usize].map(|i| i as usize))
    }

    fn corners(&self, id: TriangleId) -> [DVec3; 3] {
        self.triangle(id).1.map(|i| self.seen[id.0 as usize][i])
    }

    pub fn paint(&self, band: &mut Band) {
        let ids: Vec<TriangleId> = (self.bins.iter())
            .flat_map(|bins| bins[band.top / BAND_ROWS].iter().copied())
            .collect();
        let samples = self.samples;
        let (width, rows) = (
            band.width * samples,
            band.top * samples..band.bottom * samples,
        );
        let mut nearest = vec![(f32::NEG_INFINITY, NOTHING); width * rows.len()];
        for (index, &id) in ids.iter().enumerate() {
            self.scan(id, index as u32, width, &rows, &mut nearest);
        }

        if self.orbits {
            band.nearness = vec![0.0; band.pixels.len()];
        }
        let mut surfaces: Vec<Option<Box<Surface>>> = ids.iter().map(|_| None).collect();
        for (y, row) in band.pixels.chunks_mut(band.width).enumerate() {
            for (x, pixel) in row.iter_mut().enumerate() {
                let ground = Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into());
                let (mut sum, mut farthest) = (Vec3::ZERO, f32::INFINITY);
                let mut last = (NOTHING, ground);
                for sample_y in y * samples..(y + 1) * samples {
                    for sample_x in x * samples..(x + 1) * samples {
                        let (nearness, index) = nearest[sample_y * width + sample_x];
                        if index == NOTHING {
                            last = (NOTHING, ground);
                        } else if index != last.0 {
                            let surface = surfaces[index as usize]
                                .get_or_insert_with(|| Box::new(self.surface(ids[index as usize])));
                            let at = DVec2::new(sample_x as f64, (rows.start + sample_y) as f64);
                            last = (index, surface.colour(at + 0.5, samples as f64));
                        }
                        sum += last.1;
                        farthest = farthest.min(nearness);
                    }
                }
                let mean = sum / (samples * samples) as f32 + 0.5;
                *pixel = [mean.x as u8, mean.y as u8, mean.z as u8, 255];
                if let Some(nearness) = band.nearness.get_mut(y * band.width + x) {
                    *nearness = farthest;
                }
            }
        }
    }

    fn scan(
        &self,
        id: TriangleId,
        index: u32,
        width: usize,
        rows: &std::ops::Range<usize>,
        nearest: &mut [(f32, u32)],
    ) {
        let corners = self.corners(id);
        let edges = Edges::new(corners);
        let reached = rows_of(corners, [width, rows.end]);
        let Some(reached) = reached.filter(|_| edges.determinant.is_normal()) else {
            return;
        };
        // From straight above, higher is nearer.
        let (mesh, vertices) = self.triangle(id);
        let values = vertices.map(|i| {
            if self.orbits {
                1.0
            } else {
                mesh.positions[i].z
            }
        });
        let plane: DVec3 = (0..3).map(|i| edges.lines[i] * values[i]).sum();
        let plane = plane / edges.determinant.abs();
        for row in reached.start.max(rows.start)..reached.end {
            let y = row as f64 + 0.5;
            let span = edges.span(y, width);
            if span.is_empty() {
                continue;
            }
            let mut nearness = plane.dot(DVec3::new(span.start as f64 + 0.5, y, 1.0));
            for sample in &mut nearest[(row - rows.start) * width..][span] {
                if nearness as f32 >= sample.0 {
                    *sample = (nearness as f32, index);
                }
                nearness += plane.x;
            }
        }
    }

    fn surface(&self, id: TriangleId) -> Surface<'_> {
        let (mesh, vertices) = self.triangle(id);
        let edges = Edges::new(self.corners(id));
        let mut light = Vec3::ONE;
        if mesh.lit {
            let [a, b, c] = vertices.map(|i| mesh.positions[i]);
            // The picture's y runs down, so a triangle that faces the eye has a negative determinant.
            let facing = (b - a).cross(c - a) * -edges.determinant.signum();
            let normal = facing.normalize_or_zero().as_vec3();
            light = SUNLIGHT * normal.dot(SUN).max(0.0) + SKYLIGHT * (0.8 + 0.2 * normal.z);
        }
        let lit = |Colour { r, g, b, .. }| Vec3::new(r.into(), g.into(), b.into()) * light;
        let colours = vertices.map(|i| lit(*mesh.colours.get(i).unwrap_or(&mesh.colour)));
        Surface {
            plain: mesh.texture.is_none() && colours == [colours[0]; 3],
            mesh,
            vertices,
            edges,
            colours,
        }
    }
}

/// A triangle that shows, ready to be shaded.
struct Surface<'a> {
    mesh: &'a Mesh,
    vertices: [usize; 3],
    edges: Edges,
    colours: [Vec3; 3],
    plain: bool,
}

impl Surface<'_> {
    fn colour(&self, at: DVec2, pixel: f64) -> Vec3 {
        if self.plain {
            return self.colours[0];
        }
        let weights = self.edges.weights(at);
        let colour: Vec3 = (0..3).map(|i| self.colours[i] * weights[i] as f32).sum();
        let Some((uvs, texture)) = &self.mesh.texture else {
            return colour;
        };
        let uv_of = |weights: DVec3| (0..3).map(|i| uvs[self.vertices[i]] * weights[i]).sum();
        let uv: DVec2 = uv_of(weights);
        let change = |step: DVec2| (uv_of(self.edges.weights(at + step * pixel)) - uv).abs();
        colour * texture.sample(uv, change(DVec2::X).max(change(DVec2::Y)))
    }
}
