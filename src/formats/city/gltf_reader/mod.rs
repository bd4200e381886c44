//! A building from glTF or GLB: the triangles of its scene, with their base colours and pictures.

mod document;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Mat3, Mat4, Quat, Vec2, Vec3};

use super::picture::Textures;
use super::{check_model_size, from_linear, from_y_up};
use crate::city::Picture;
use crate::city::model::{Material, Part, Solid};
use crate::formats::limits::{MAX_MODEL_PARTS, MAX_NAME_BYTES, at_most};
use crate::formats::{FormatError, Input};
use document::{File, Node, Primitive, item};

pub(super) fn read(input: &Input, folder: &super::Folder) -> Result<Solid, FormatError> {
    let file = File::open(input, folder)?;
    let document = &file.document;
    let mut reader = Reader {
        file: &file,
        materials: HashMap::new(),
        pictures: HashMap::new(),
        textures: Textures::default(),
    };
    let roots = &item(&document.scenes, document.scene, "scene")?.nodes;
    let mut pending: Vec<(usize, Mat4)> =
        roots.iter().map(|&root| (root, Mat4::IDENTITY)).collect();
    let (mut placed, mut seen) = (Vec::new(), vec![false; document.nodes.len()]);
    while let Some((index, parent)) = pending.pop() {
        let node = item(&document.nodes, index, "node")?;
        if std::mem::replace(&mut seen[index], true) {
            bail!("node {index} has two parents, or is its own ancestor");
        }
        let transform = parent * transform(node);
        pending.extend(node.children.iter().map(|&child| (child, transform)));
        let Some(mesh) = node.mesh else { continue };
        for primitive in &item(&document.meshes, mesh, "mesh")?.primitives {
            placed.push((primitive, transform));
            at_most(placed.len(), MAX_MODEL_PARTS, "parts in a model")?;
        }
    }
    check_size(&file, placed.iter().map(|&(primitive, _)| primitive))?;
    let parts =
        (placed.into_iter()).map(|(primitive, transform)| reader.part(primitive, transform));
    let parts = parts.collect::<Result<_, _>>()?;
    Ok(Solid { parts })
}

/// Primitives may share their data, so the counts that they state are summed before any is read.
fn check_size<'a>(
    file: &File,
    primitives: impl Iterator<Item = &'a Primitive>,
) -> Result<(), FormatError> {
    let (mut vertices, mut triangles) = (0usize, 0usize);
    for primitive in primitives {
        let own =
            (primitive.attributes.get("POSITION")).map_or(Ok(0), |&index| file.count(index))?;
        let corners = (primitive.indices).map_or(Ok(own), |index| file.count(index))?;
        let is_strip_or_fan = matches!(primitive.mode, Some(5 | 6));
        vertices = vertices.saturating_add(own);
        triangles = triangles.saturating_add(corners / if is_strip_or_fan { 1 } else { 3 });
        check_model_size(vertices, triangles)?;
    }
    Ok(())
}

fn transform(node: &Node) -> Mat4 {
    let rotation = (node.rotation).and_then(|given| glam::Vec4::from(given).try_normalize());
    let from_parts = Mat4::from_scale_rotation_translation(
        node.scale.map_or(Vec3::ONE, Vec3::from),
        rotation.map_or(Quat::IDENTITY, Quat::from_vec4),
        node.translation.into(),
    );
    (node.matrix.as_ref()).map_or(from_parts, Mat4::from_cols_array)
}

/// A material, its linear colour, which set of UVs it uses, and how it moves them.
type Paint = (Arc<Material>, Vec3, usize, Affine2);

fn uv_transform(given: &document::TextureTransform) -> Affine2 {
    // The turn is anticlockwise on the picture, whose v runs down.
    let (sin, cos) = libm::sincosf(given.rotation);
    let [u, v] = given.scale.unwrap_or([1.0; 2]);
    let axes = [Vec2::new(cos, -sin) * u, Vec2::new(sin, cos) * v];
    Affine2::from_cols(axes[0], axes[1], given.offset.into())
}

struct Reader<'a> {
    file: &'a File<'a>,
    materials: HashMap<Option<usize>, Paint>,
    pictures: HashMap<usize, Arc<Picture>>,
    textures: Textures,
}

impl Reader<'_> {
    fn picture(&mut self, texture: usize) -> Result<Option<Arc<Picture>>, FormatError> {
        let Some(image) = item(&self.file.document.textures, texture, "texture")?.source else {
            return Ok(None);
        };
        if !self.pictures.contains_key(&image) {
            self.pictures
                .insert(image, self.textures.decode(&self.file.image(image)?)?);
        }
        Ok(self.pictures.get(&image).cloned())
    }

    fn paint(&mut self, index: Option<usize>) -> Result<Paint, FormatError> {
        if let Some(known) = self.materials.get(&index) {
            return Ok(known.clone());
        }
        let usual = document::Material::default();
        let given = index.map_or(Ok(&usual), |index| {
            item(&self.file.document.materials, index, "material")
        })?;
        let name = given.name.as_deref().unwrap_or("model");
        at_most(name.len(), MAX_NAME_BYTES, "bytes in a name")?;
        let surface = &given.pbr_metallic_roughness;
        let texture = surface.base_color_texture.as_ref();
        let picture = texture.map_or(Ok(None), |texture| self.picture(texture.index))?;
        let material = Material {
            roughness: surface.roughness_factor.unwrap_or(1.0).clamp(0.0, 1.0),
            is_two_sided: given.double_sided,
            ..Material::new(name, picture)
        };
        let colour = Vec3::from_slice(&surface.base_color_factor.unwrap_or([1.0; 4]));
        let (set, for_uvs) = texture.map_or((0, Affine2::IDENTITY), |used| {
            let moved = &used.extensions.transform;
            let set = moved.tex_coord.unwrap_or(used.tex_coord);
            (set, uv_transform(moved))
        });
        let paint = (material.into(), colour, set, for_uvs);
        Ok(self.materials.entry(index).or_insert(paint).clone())
    }

    /// An attribute, which must have `count` elements if it is there and that is given.
    fn attribute<const N: usize>(
        &self,
        primitive: &Primitive,
        name: &str,
        count: Option<usize>,
    ) -> Result<Vec<[f32; N]>, FormatError> {
        let Some(&accessor) = primitive.attributes.get(name) else {
            return Ok(Vec::new());
        };
        let stated = self.file.count(accessor)?;
        if count.is_some_and(|count| count != stated) {
            bail!("accessor {accessor} has not one {name} for each position");
        }
        self.file.read(accessor)
    }

    fn part(&mut self, primitive: &Primitive, transform: Mat4) -> Result<Part, FormatError> {
        let (material, colour, set, for_uvs) = self.paint(primitive.material)?;
        let positions = self.attribute::<3>(primitive, "POSITION", None)?;
        let count = Some(positions.len());
        let normals = self.attribute::<3>(primitive, "NORMAL", count)?;
        let uvs = self.attribute::<2>(primitive, &format!("TEXCOORD_{set}"), count)?;
        let colours = self.attribute::<3>(primitive, "COLOR_0", count)?;
        let corners: Vec<u32> = match primitive.indices {
            Some(accessor) => {
                Vec::from_iter(self.file.read(accessor)?.iter().map(|&[at]| at as u32))
            }
            None => (0..positions.len() as u32).collect(),
        };
        if let Some(&corner) = corners.iter().max() {
            item(&positions, corner as usize, "vertex")?;
        }
        let mut part = Part::new(material);
        let mut faces = triangles(&corners, primitive.mode);
        if transform.determinant() < 0.0 {
            faces.iter_mut().for_each(|triangle| triangle.reverse());
        }
        let mut order: Vec<u32> = (0..positions.len() as u32).collect();
        // Without normals each triangle gets its own vertices, so that it is shaded flat.
        if normals.is_empty() {
            order = faces.concat();
            faces = triangles(&Vec::from_iter(0..order.len() as u32), None);
        }
        part.triangles.extend(faces);
        let for_normals = Mat3::from_mat4(transform).inverse().transpose();
        for at in order.into_iter().map(|at| at as usize) {
            let position = transform.transform_point3(positions[at].into());
            part.positions.push(from_y_up(position.into()));
            let normal = |&normal| from_y_up((for_normals * Vec3::from(normal)).into());
            part.given_normals.extend(normals.get(at).map(normal));
            let uv = |&uv| for_uvs.transform_point2(Vec2::from_array(uv));
            part.uvs.push(uvs.get(at).map_or(Vec2::ZERO, uv));
            let own = colours.get(at).map_or(Vec3::ONE, |&own| own.into());
            part.tints.push((colour * own).to_array().map(from_linear));
        }
        Ok(part)
    }
}

/// The triangles of a list, a strip or a fan. Points and lines have none.
fn triangles(corners: &[u32], mode: Option<u32>) -> Vec<[u32; 3]> {
    let triangle: fn(usize) -> [usize; 3] = match mode {
        None | Some(4) => return corners.as_chunks().0.into(),
        Some(5) => |last| [last - 2 + last % 2, last - 1 - last % 2, last],
        Some(6) => |last| [0, last - 1, last],
        _ => return Vec::new(),
    };
    Vec::from_iter((2..corners.len()).map(|last| triangle(last).map(|at| corners[at])))
}
