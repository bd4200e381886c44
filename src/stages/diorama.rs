//! A part of a city prepared for looking at: only what is in view, and less of it from far off.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use glam::{DVec2, DVec3};
use skelbook_core::internal::box_of;

use crate::city::model::{Instance, Material, Part};
use crate::city::progress::{Progress, map_with_progress};
use crate::city::{Group, Picture};
use crate::geometry::Bounds;
use crate::scene::gpu::Solid;
use crate::scene::{Colour, Mesh, Texture, View, corners};
use crate::{parallel, sort};

/// Nodes are drawn together with those in the same square of this many metres.
const SQUARE: f64 = 200.0;

/// Past this many triangles in view, the further squares are drawn roughly.
const MOST_TRIANGLES: usize = 700_000;

/// Drawn roughly, a square keeps only the triangles that cover this many square metres of ground.
const LEAST_ROUGH_AREA: f64 = 18.0;

/// For the graphics card, a group is cut into about this many tiles, so that a picture takes the
/// same work to plan whatever the city's size. But a tile of few triangles is not worth a call.
const TILES: usize = 64;
const FEW_TRIANGLES: usize = 32_000;

/// The meshes of a [`Group`], each made when it first comes into view.
#[derive(Debug)]
pub struct Diorama {
    group: Arc<Group>,
    /// By the address of their pictures.
    textures: HashMap<usize, Arc<Texture>>,
    squares: Vec<Square>,
}

#[derive(Debug)]
struct Square {
    nodes: Vec<usize>,
    extent: [DVec3; 2],
    triangles: usize,
    /// In full, and roughly.
    meshes: [OnceLock<Vec<Arc<Mesh>>>; 2],
}

/// Halves `squares` across their longer side until no piece has more than `most` triangles.
fn split<'a, 'b>(squares: &'a mut [&'b Square], most: usize) -> Vec<&'a [&'b Square]> {
    if squares.len() < 2 || squares.iter().map(|square| square.triangles).sum::<usize>() <= most {
        return vec![squares];
    }
    let centre = |square: &Square| square.bounds().centre();
    let bounds = Bounds::around(squares.iter().map(|square| centre(square)));
    let axis = bounds.map_or(0, |bounds| bounds.size().max_position());
    sort::by_number(squares, |square| centre(square)[axis]);
    let (first, second) = squares.split_at_mut(squares.len() / 2);
    [split(first, most), split(second, most)].concat()
}

impl Square {
    fn bounds(&self) -> Bounds {
        box_of(self.extent.map(DVec3::truncate))
    }
}

impl Diorama {
    /// Sorts the group's nodes by place, and makes no mesh yet.
    pub fn new(group: Arc<Group>) -> Self {
        let (mut squares, mut textures) = (BTreeMap::new(), HashMap::default());
        for (index, node) in group.nodes.iter().enumerate() {
            let key: [i64; 2] = (node.at / SQUARE).floor().as_i64vec2().into();
            let square = squares.entry(key).or_insert_with(|| Square {
                nodes: Vec::new(),
                extent: [DVec3::INFINITY, DVec3::NEG_INFINITY],
                triangles: 0,
                meshes: Default::default(),
            });
            square.nodes.push(index);
            for corner in corners(node.solid.extent().map(|corner| corner.as_dvec3())) {
                let corner = node.place(corner.as_vec3());
                square.extent = [square.extent[0].min(corner), square.extent[1].max(corner)];
            }
            for part in &node.solid.parts {
                square.triangles += part.triangles.len();
                if let Some(picture) = &part.material.picture {
                    textures
                        .entry(Arc::as_ptr(picture).addr())
                        .or_insert_with(|| Texture::new(picture.image.clone()).into());
                }
            }
        }
        Self {
            group,
            textures,
            squares: squares.into_values().collect(),
        }
    }

    /// The meshes that may show in `view`.
    pub fn in_view(&self, view: &View) -> Vec<Arc<Mesh>> {
        let centre = DVec3::from(view.camera().centre).truncate();
        self.meshes_of(|square| view.may_see(square.extent), centre)
    }

    /// The meshes over `window`.
    pub fn over(&self, window: Bounds) -> Vec<Arc<Mesh>> {
        self.meshes_of(|square| square.bounds().intersects(window), window.centre())
    }

    /// All of it, packed for a graphics card.
    pub(super) fn tiles(&self, progress: Progress) -> Vec<Arc<Solid>> {
        let total: usize = self.squares.iter().map(|square| square.triangles).sum();
        let mut squares = Vec::from_iter(&self.squares);
        let tiles = split(&mut squares, FEW_TRIANGLES.max(total / TILES));
        let pack = |squares: &[&Square]| {
            let stays = |[a, b, c]: [DVec3; 3]| {
                self.group.is_unbroken || (b - a).cross(c - a).z >= 2.0 * LEAST_ROUGH_AREA
            };
            Arc::new(Solid::new(&self.build(squares, false), stays))
        };
        map_with_progress(tiles, progress, pack)
    }

    fn meshes_of(&self, is_wanted: impl Fn(&&Square) -> bool, centre: DVec2) -> Vec<Arc<Mesh>> {
        let mut squares = Vec::from_iter(self.squares.iter().filter(is_wanted));
        let distance = |square: &&Square| square.bounds().centre().distance_squared(centre);
        sort::by_number(&mut squares, distance);
        let mut total = 0;
        let fine = squares.iter().take_while(|square| {
            total += square.triangles;
            total <= MOST_TRIANGLES
        });
        let fine = fine.count().max(1);
        let meshes = parallel::map(squares.iter().enumerate(), |(rank, square)| {
            let is_rough = rank >= fine && !self.group.is_unbroken;
            let build = || self.build(&[square], is_rough);
            square.meshes[usize::from(is_rough)].get_or_init(build)
        });
        meshes.into_iter().flatten().cloned().collect()
    }

    /// A mesh for each material.
    fn build(&self, squares: &[&Square], is_rough: bool) -> Vec<Arc<Mesh>> {
        let mut meshes: Vec<(&Arc<Material>, Mesh)> = Vec::new();
        let nodes = squares.iter().flat_map(|square| &square.nodes);
        for node in nodes.map(|&index| &self.group.nodes[index]) {
            for part in &node.solid.parts {
                let known = (meshes.iter()).position(|(own, _)| Arc::ptr_eq(own, &part.material));
                let index = known.unwrap_or_else(|| {
                    meshes.push((&part.material, self.empty_mesh(&part.material)));
                    meshes.len() - 1
                });
                append(&mut meshes[index].1, node, part, is_rough);
            }
        }
        meshes.retain(|(_, mesh)| !mesh.triangles.is_empty());
        meshes.into_iter().map(|(_, mesh)| mesh.into()).collect()
    }

    fn empty_mesh(&self, material: &Material) -> Mesh {
        let texture = |picture: &Arc<Picture>| self.textures[&Arc::as_ptr(picture).addr()].clone();
        Mesh {
            texture: (material.picture.as_ref()).map(|picture| (Vec::new(), texture(picture))),
            one_sided: !material.is_two_sided,
            ..Mesh::new(Vec::new(), Vec::new(), Colour::grey(255))
        }
    }
}

fn append(mesh: &mut Mesh, node: &Instance, part: &Part, is_rough: bool) {
    let mut numbers = vec![None; part.positions.len()];
    for triangle in part.triangles.iter() {
        let [a, b, c] =
            triangle.map(|corner| part.positions[corner as usize].truncate().as_dvec2());
        if is_rough && (b - a).perp_dot(c - a) * node.scale * node.scale < 2.0 * LEAST_ROUGH_AREA {
            continue;
        }
        let mut number = |at: usize| {
            *numbers[at].get_or_insert_with(|| {
                let [red, green, blue] = part.tints[at];
                mesh.positions.push(node.place(part.positions[at]));
                mesh.colours.push(Colour::rgb(red, green, blue));
                if let Some((uvs, _)) = &mut mesh.texture {
                    uvs.push(part.uvs[at].as_dvec2());
                }
                mesh.positions.len() as u32 - 1
            })
        };
        let renumbered = triangle.map(|corner| number(corner as usize));
        mesh.triangles.push(renumbered);
    }
}
