//! A part of a city prepared for looking at: only what is in view, and less of it from far off.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::city::model::{Instance, Material, Part};
use crate::city::{Group, Picture};
use crate::geometry::Bounds;
use crate::scene::{Colour, Mesh, Texture, View};

/// Nodes are drawn together with those in the same square of this many metres.
const SQUARE: f64 = 200.0;

/// Past this many triangles in view, the further squares are drawn roughly.
const MOST_TRIANGLES: usize = 700_000;

/// Drawn roughly, a square keeps only the triangles that cover this many square metres of ground.
const LEAST_ROUGH_AREA: f64 = 18.0;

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

fn corners([min, max]: [DVec3; 2]) -> [DVec3; 8] {
    std::array::from_fn(|bits| {
        DVec3::select(
            glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0),
            max,
            min,
        )
    })
}

impl Square {
    fn is_in(&self, view: &View) -> bool {
        let (seen, size) = (
            corners(self.extent).map(|corner| view.homogeneous(corner)),
            view.size() * view.density(),
        );
        let beyond = |outside: &dyn Fn(&DVec3) -> bool| seen.iter().all(outside);
        !(0..2)
            .any(|axis| beyond(&|at| at[axis] < 0.0) || beyond(&|at| at[axis] > size[axis] * at.z))
    }

    fn bounds(&self) -> Bounds {
        Bounds {
            min: self.extent[0].truncate(),
            max: self.extent[1].truncate(),
        }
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
        let squares = self.squares.iter().filter(|square| square.is_in(view));
        self.meshes_of(
            squares.collect(),
            DVec3::from(view.camera().centre).truncate(),
        )
    }

    /// The meshes over `window`.
    pub fn over(&self, window: Bounds) -> Vec<Arc<Mesh>> {
        let squares = self
            .squares
            .iter()
            .filter(|square| square.bounds().intersects(window));
        self.meshes_of(squares.collect(), window.centre())
    }

    fn meshes_of(&self, mut squares: Vec<&Square>, centre: DVec2) -> Vec<Arc<Mesh>> {
        let distance = |square: &Square| square.bounds().centre().distance_squared(centre);
        squares.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let mut total = 0;
        let fine = squares.iter().take_while(|square| {
            total += square.triangles;
            total <= MOST_TRIANGLES
        });
        let fine = fine.count().max(1);
        (squares.par_iter().enumerate())
            .flat_map_iter(|(rank, square)| {
                let is_rough = rank >= fine;
                square.meshes[usize::from(is_rough)]
                    .get_or_init(|| self.build(square, is_rough))
                    .iter()
                    .cloned()
            })
            .collect()
    }

    /// A mesh for each material.
    fn build(&self, square: &Square, is_rough: bool) -> Vec<Arc<Mesh>> {
        let mut meshes: Vec<(&Arc<Material>, Mesh)> = Vec::new();
        for node in square.nodes.iter().map(|&index| &self.group.nodes[index]) {
            for part in &node.solid.parts {
                let known = meshes
                    .iter()
                    .position(|(material, _)| Arc::ptr_eq(material, &part.material));
                let index = known.unwrap_or_else(|| {
                    meshes.push((&part.material, self.empty_mesh(&part.material)));
                    meshes.len() - 1
                });
                append(&mut meshes[index].1, node, part, is_rough);
            }
        }
        let meshes = meshes.into_iter().map(|(_, mesh)| mesh);
        meshes
            .filter(|mesh| !mesh.triangles.is_empty())
            .map(Arc::new)
            .collect()
    }

    fn empty_mesh(&self, material: &Material) -> Mesh {
        let texture = |picture: &Arc<Picture>| {
            (
                Vec::new(),
                self.textures[&Arc::as_ptr(picture).addr()].clone(),
            )
        };
        Mesh {
            texture: material.picture.as_ref().map(texture),
            one_sided: !material.is_two_sided,
            ..Mesh::new(Vec::new(), Vec::new(), Colour::grey(255))
        }
    }
}

fn append(mesh: &mut Mesh, node: &Instance, part: &Part, is_rough: bool) {
    let mut numbers = vec![None; part.positions.len()];
    for triangle in &part.triangles {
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
