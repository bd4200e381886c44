//! Meshes packed into one pair of buffers.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use glam::{DVec2, DVec3};

use super::grid::{Grid, extent_of};
use crate::scene::{Mesh, Texture};

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Corner {
    pub at: [i32; 3],
    pub uv: [f32; 2],
    pub colour: [u8; 4],
}

/// What was one mesh.
#[derive(Debug)]
pub(crate) struct Part {
    triangles: Range<usize>,
    /// Where those end that are drawn even from far off.
    rough_end: usize,
    pub texture: Option<Arc<Texture>>,
    pub is_lit: bool,
    pub is_one_sided: bool,
}

impl Part {
    pub fn triangles(&self, is_rough: bool) -> Range<usize> {
        match is_rough {
            true => self.triangles.start..self.rough_end,
            false => self.triangles.clone(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Solid {
    pub parts: Vec<Part>,
    /// Emptied when they go to the card, as a city's are too large to keep twice.
    pub buffers: Mutex<(Vec<Corner>, Vec<[u32; 3]>)>,
    pub(super) grid: Grid,
    pub(super) extent: [DVec3; 2],
    pub(super) triangles: usize,
}

/// A large model in pieces, which are left out or drawn roughly one by one.
pub(crate) type Tiles = Arc<Vec<Arc<Solid>>>;

impl Solid {
    /// From far off, only the triangles that `stays` are drawn.
    pub fn new(meshes: &[Arc<Mesh>], stays: impl Fn([DVec3; 3]) -> bool) -> Self {
        let extent = extent_of(meshes.iter().flat_map(|mesh| &mesh.positions).copied());
        let grid = Grid::over(extent);
        let mut corners = Vec::with_capacity(meshes.iter().map(|mesh| mesh.positions.len()).sum());
        let mut triangles = Vec::new();
        let mut parts = Vec::new();
        for mesh in meshes {
            let first_corner = corners.len() as u32;
            corners.extend(corners_of(mesh, &grid));
            let start = triangles.len();
            let mut details = Vec::new();
            for triangle in &mesh.triangles {
                let places = triangle.map(|corner| mesh.positions[corner as usize]);
                let corners = triangle.map(|corner| first_corner + corner);
                match places.iter().all(|at| at.is_finite()) {
                    true if stays(places) => triangles.push(corners),
                    true => details.push(corners),
                    false => {}
                }
            }
            let rough_end = triangles.len();
            triangles.append(&mut details);
            parts.push(Part {
                triangles: start..triangles.len(),
                rough_end,
                texture: mesh.texture.as_ref().map(|(_, texture)| texture.clone()),
                is_lit: mesh.lit,
                is_one_sided: mesh.one_sided,
            });
        }
        Self {
            parts,
            grid,
            extent,
            triangles: triangles.len(),
            buffers: Mutex::new((corners, triangles)),
        }
    }
}

fn corners_of(mesh: &Mesh, grid: &Grid) -> impl Iterator<Item = Corner> {
    let uvs = mesh.texture.as_ref().map_or(&[][..], |(uvs, _)| uvs);
    // Whole repeats change nothing, and at map coordinates would take all the digits.
    let repeats = uvs.first().map_or(DVec2::ZERO, |uv| uv.floor());
    (mesh.positions.iter().enumerate()).map(move |(index, &at)| Corner {
        at: grid.point(at).into(),
        uv: (uvs.get(index)).map_or([0.0; 2], |uv| (uv - repeats).as_vec2().into()),
        colour: mesh.colour_at(index).opaque_pixel(),
    })
}
