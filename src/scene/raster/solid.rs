//! Meshes: a depth buffer finds the nearest triangle at each sample, and only that one is shaded.
//!
//! Triangles are scanned in homogeneous coordinates (after Olano and Greer, 1997), which needs no
//! clipping at the eye and gives perspective-correct weights for free.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec4};

use super::super::view::NEAR;
use super::edges::Edges;
use super::surface::Surface;
use super::{BAND_ROWS, Band};
use crate::parallel;
use crate::scene::{Mesh, Scene, Sunlight, View};

const TRIANGLES_PER_TASK: usize = 16_384;
/// How many triangles stay ready to be shaded, so that the next row of pixels finds them.
const READY: usize = 1024;
const NOTHING: u32 = u32::MAX;

/// A mesh's index and a triangle's within it.
type TriangleId = (u32, u32);

pub(super) struct Solids<'a> {
    meshes: &'a [Arc<Mesh>],
    sunlight: Option<&'a Sunlight>,
    orbits: bool,
    /// Samples along each side of a pixel.
    samples: usize,
    /// Each mesh's vertices, homogeneous, in units of samples.
    seen: Vec<Vec<DVec3>>,
    /// For each task, the triangles that reach each band.
    bins: Vec<Vec<Vec<TriangleId>>>,
}

/// The rows of samples that a triangle may cover, if any.
fn rows_of(corners: [DVec3; 3], [width, height]: [usize; 2]) -> Option<Range<usize>> {
    if corners.iter().any(|corner| corner.z < NEAR) {
        return (corners.iter().any(|corner| corner.z >= NEAR)).then_some(0..height);
    }
    let [a, b, c] = corners.map(|corner| corner.truncate() / corner.z + 0.5);
    let (min, max) = (a.min(b).min(c), a.max(b).max(c));
    let rows = min.y as u32 as usize..(max.y as u32 as usize).min(height);
    ((min.x as u32) < (max.x as u32).min(width as u32) && !rows.is_empty()).then_some(rows)
}

impl<'a> Solids<'a> {
    pub fn new(scene: &'a Scene, view: &View, samples: usize) -> Self {
        let meshes = &scene.meshes;
        let fine = view.with_density(view.density() * samples as f64);
        let project = |mesh: &Arc<Mesh>| {
            let tasks = mesh.positions.chunks(TRIANGLES_PER_TASK);
            let seen =
                |points: &[DVec3]| Vec::from_iter(points.iter().map(|&at| fine.homogeneous(at)));
            parallel::map(tasks, seen).concat()
        };
        let mut solids = Self {
            meshes,
            sunlight: scene.sunlight.as_deref(),
            orbits: view.camera().orbits(),
            samples,
            seen: parallel::map(meshes, project),
            bins: Vec::new(),
        };
        let size = view.device_size().map(|side| side * samples);
        let band_rows = BAND_ROWS * samples;
        let tasks = (0..).zip(meshes).flat_map(|(index, mesh)| {
            let starts = (0..mesh.triangles.len()).step_by(TRIANGLES_PER_TASK);
            starts.map(move |start| (index, mesh, start))
        });
        let bin = |(index, mesh, start): (u32, &Arc<Mesh>, usize)| {
            let mut bins = vec![Vec::new(); size[1].div_ceil(band_rows)];
            for triangle in (start..mesh.triangles.len()).take(TRIANGLES_PER_TASK) {
                let id = (index, triangle as u32);
                let [a, b, c] = solids.corners(id);
                let is_culled = mesh.one_sided && a.dot(b.cross(c)) >= 0.0;
                if !is_culled && let Some(rows) = rows_of([a, b, c], size) {
                    for bin in &mut bins[rows.start / band_rows..=(rows.end - 1) / band_rows] {
                        bin.push(id);
                    }
                }
            }
            bins
        };
        solids.bins = parallel::map(tasks, bin);
        solids
    }

    fn triangle(&self, (mesh, triangle): TriangleId) -> (&Mesh, [usize; 3]) {
        let mesh = &self.meshes[mesh as usize];
        (mesh, mesh.triangles[triangle as usize].map(|i| i as usize))
    }

    #[inline]
    fn corners(&self, id: TriangleId) -> [DVec3; 3] {
        let ([a, b, c], seen) = (self.triangle(id).1, &self.seen[id.0 as usize]);
        [seen[a], seen[b], seen[c]]
    }

    pub fn paint(&self, band: &mut Band) {
        let ids: Vec<TriangleId> = (self.bins.iter())
            .flat_map(|bins| bins[band.top / BAND_ROWS].iter().copied())
            .collect();
        let samples = self.samples;
        let width = band.width * samples;
        let rows = band.top * samples..band.bottom * samples;
        let mut nearest = vec![(f32::NEG_INFINITY, NOTHING); width * rows.len()];
        for (index, &id) in ids.iter().enumerate() {
            self.scan(id, index as u32, width, &rows, &mut nearest);
        }

        match samples {
            1 => self.shade::<1>(band, &ids, &nearest),
            _ => self.shade::<2>(band, &ids, &nearest),
        }
    }

    /// Colours each pixel by the mean of its samples, shading each triangle in it once.
    fn shade<const SAMPLES: usize>(
        &self,
        band: &mut Band,
        ids: &[TriangleId],
        nearest: &[(f32, u32)],
    ) {
        const UNKNOWN: [u8; 4] = [0; 4];
        let stride = band.width.div_ceil(4);
        if self.orbits {
            band.nearness = vec![Vec4::ZERO; stride * BAND_ROWS];
        }
        let mut plain = vec![UNKNOWN; ids.len()];
        let mut ready: Vec<Option<(u32, Surface)>> = vec![None; READY.min(ids.len())];
        let mut colour_of = |index: u32, x: usize, y: usize| {
            let known = &mut plain[index as usize];
            if *known != UNKNOWN {
                return *known;
            }
            let surface = match &mut ready[index as usize % READY] {
                Some((last, surface)) if *last == index => surface,
                other => {
                    let id = ids[index as usize];
                    let (mesh, vertices) = self.triangle(id);
                    let surface =
                        Surface::new(mesh, vertices, &Edges::new(self.corners(id)), self.sunlight);
                    if let Some(colour) = surface.plain() {
                        *known = colour;
                        return colour;
                    }
                    &mut other.insert((index, surface)).1
                }
            };
            surface.colour(DVec2::new(x as f64, y as f64) + 0.5, SAMPLES as f64)
        };

        let width = band.width * SAMPLES;
        let rows = band.pixels.chunks_mut(band.width);
        let rows = rows.zip(nearest.chunks(width * SAMPLES));
        for (y, (pixels, nearest)) in rows.enumerate() {
            for (x, pixel) in pixels.iter_mut().enumerate() {
                let place = |sample: usize| (x * SAMPLES + sample % SAMPLES, sample / SAMPLES);
                let samples = (0..SAMPLES * SAMPLES)
                    .map(place)
                    .map(|(x, y)| (x, y, nearest[y * width + x]));
                if samples.clone().all(|(_, _, (_, index))| index == NOTHING) {
                    continue;
                }
                let (mut sum, mut farthest) = ([0_u16; 4], f32::INFINITY);
                let mut last = (NOTHING, *pixel);
                for (across, down, (nearness, index)) in samples {
                    if index == NOTHING {
                        last = (index, *pixel);
                    } else if index != last.0 {
                        let row = (band.top + y) * SAMPLES + down;
                        last = (index, colour_of(index, across, row));
                    }
                    sum = std::array::from_fn(|channel| sum[channel] + u16::from(last.1[channel]));
                    farthest = farthest.min(nearness);
                }
                let count = (SAMPLES * SAMPLES) as u16;
                *pixel = sum.map(|total| ((total + count / 2) / count) as u8);
                if let Some(nearness) = band.nearness.get_mut(y * stride + x / 4) {
                    nearness[x % 4] = farthest;
                }
            }
        }
    }

    fn scan(
        &self,
        id: TriangleId,
        index: u32,
        width: usize,
        rows: &Range<usize>,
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
        let values = match self.orbits {
            true => [1.0; 3],
            false => vertices.map(|i| mesh.positions[i].z),
        };
        let plane: DVec3 = (0..3).map(|i| edges.lines[i] * values[i]).sum();
        let plane = plane / edges.determinant.abs();
        let spans = edges.spans(width);
        for row in reached.start.max(rows.start)..reached.end {
            let y = row as f64 + 0.5;
            let span = spans(y);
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
}
