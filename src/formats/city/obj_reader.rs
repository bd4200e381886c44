//! A building from Wavefront OBJ, with the colours and pictures of its MTL.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::picture::Textures;
use super::{Folder, check_model_size, faces, from_y_up, obj_check, open_needed, path_beside};
use crate::city::Picture;
use crate::city::model::{Material, Part, Rgb, Solid};
use crate::formats::error::quoted;
use crate::formats::limits::{MAX_MODEL_PARTS, at_most};
use crate::formats::{FormatError, Input};

type Library = (Vec<tobj::Material>, HashMap<String, usize>);

const UNPAINTED: Rgb = [204; 3];

pub(super) fn read(
    input: &Input,
    folder: &Folder,
    warnings: &mut Vec<String>,
) -> Result<Solid, FormatError> {
    let text = input.text();
    obj_check::check(&text)?;
    let options = tobj::LoadOptions {
        single_index: true,
        triangulate: false,
        ignore_points: true,
        ignore_lines: true,
    };
    let (failure, libraries) = (RefCell::new(None), RefCell::new(Libraries::default()));
    let library = |name: &Path| {
        let read = (libraries.borrow_mut()).read(&path_beside(folder, &name.to_string_lossy()));
        read.map_err(|error| {
            failure.borrow_mut().get_or_insert(error);
            tobj::LoadError::OpenFileFailed
        })
    };
    let (models, library) = tobj::load_obj_buf(&mut text.as_bytes(), &options, library)
        .map_err(|error| format_error!("not a readable OBJ: {error}"))?;
    if let Some(error) = failure.into_inner() {
        return Err(error);
    }
    warnings.extend(libraries.into_inner().warnings);
    let library = library.unwrap_or_default();
    let (mut textures, mut pictures) = (Textures::default(), HashMap::new());
    let mut picture = |name: &str| {
        let path = path_beside(folder, name);
        let read = || textures.read(&open_needed(&path)?);
        pictures.entry(identity(&path)).or_insert_with(read).clone()
    };
    let (mut paints, mut solid, mut vertices) = (HashMap::new(), Solid::default(), 0);
    for mut mesh in models.into_iter().map(|model| model.mesh) {
        triangulate(&mut mesh);
        vertices += mesh.positions.len() / 3;
        check_model_size(vertices, 0)?;
        if let std::collections::hash_map::Entry::Vacant(entry) = paints.entry(mesh.material_id) {
            let material = mesh.material_id.and_then(|id| library.get(id));
            entry.insert(paint(material, &mut picture)?);
        }
        solid.parts.push(part(&mesh, &paints[&mesh.material_id]));
    }
    Ok(solid)
}

/// The parser would cut each face as a fan, which covers more than a concave one.
fn triangulate(mesh: &mut tobj::Mesh) {
    if mesh.face_arities.is_empty() {
        return;
    }
    let (points, _) = mesh.positions.as_chunks();
    let (mut indices, mut start) = (Vec::new(), 0);
    for count in mesh.face_arities.drain(..) {
        let face = &mesh.indices[start..][..count as usize];
        start += face.len();
        let corner = |&index: &u32| Vec3::from(points[index as usize]).as_dvec3();
        let triangles = faces::triangles(&Vec::from_iter(face.iter().map(corner)));
        indices.extend(triangles.as_flattened().iter().map(|&at| face[at]));
    }
    mesh.indices = indices;
}

/// One file, however a model spells its path.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The MTL files that have been read.
#[derive(Default)]
struct Libraries {
    read: HashSet<PathBuf>,
    materials: usize,
    warnings: Vec<String>,
}

impl Libraries {
    /// The materials at `path`; none if they have been given already, or the file is missing.
    fn read(&mut self, path: &Path) -> Result<Library, FormatError> {
        if !self.read.insert(identity(path)) {
            return Ok(Library::default());
        }
        if !path.exists() {
            let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
            let warning = format!("there is no {name}, so its materials are plain grey");
            self.warnings.push(warning);
            return Ok(Library::default());
        }
        let input = open_needed(path)?;
        let text = input.text();
        self.materials += text.matches("newmtl").count();
        at_most(self.materials, MAX_MODEL_PARTS, "materials")?;
        let read = obj_check::plain_library(&text).and_then(|plain| {
            let library = tobj::load_mtl_buf(&mut plain.as_bytes());
            library.map_err(|error| format_error!("not a readable MTL: {error}"))
        });
        read.map_err(|error| format_error!("needs {}", error.in_file(input.name())))
    }
}

fn byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// The material, its tint, and the scale and offset of its picture.
type Paint = (Arc<Material>, Rgb, [Vec2; 2]);

/// The first two numbers after an option of `map_Kd`. One that is left out is `usual`.
fn option(line: &str, name: &str, usual: f32) -> Vec2 {
    let words = line.split_whitespace().skip_while(|&word| word != name);
    let mut numbers = words.skip(1).map_while(|word| word.parse().ok()).fuse();
    Vec2::from([(); 2].map(|()| numbers.next().unwrap_or(usual)))
}

fn paint(
    given: Option<&tobj::Material>,
    picture: impl FnOnce(&str) -> Result<Arc<Picture>, FormatError>,
) -> Result<Paint, FormatError> {
    // Options such as `-s 1 1 1` stand before the file's name.
    let line = given.and_then(|given| given.diffuse_texture.as_deref());
    let (options, file) = match line {
        Some(line) if line.starts_with('-') => (line, line.split_whitespace().last()),
        file => ("", file),
    };
    let picture = file.map(picture).transpose()?;
    let tint = match given.and_then(|given| given.diffuse) {
        Some(colour) => colour.map(byte),
        None if picture.is_some() => [255; 3],
        None => UNPAINTED,
    };
    let mut material = Material::new(given.map_or("model", |given| &given.name), picture);
    material.is_two_sided = true;
    let mapping = [option(options, "-s", 1.0), option(options, "-o", 0.0)];
    Ok((material.into(), tint, mapping))
}

fn part(mesh: &tobj::Mesh, (material, tint, [scale, offset]): &Paint) -> Part {
    let count = mesh.positions.len() / 3;
    // A list that only some faces give cannot be matched to its vertices.
    let whole = |list: &'_ [f32], width: usize| list.len() == count * width;
    let triple = |list: &[f32], at: usize| [0, 1, 2].map(|axis| list[3 * at + axis]);
    let mut part = Part::new(material.clone());
    let corners = mesh.indices.iter().map(|&corner| corner as usize);
    // Without normals each triangle gets its own vertices, so that it is shaded flat.
    let has_normals = whole(&mesh.normals, 3);
    let (order, indices): (Vec<usize>, _) = match has_normals {
        true => ((0..count).collect(), mesh.indices.clone()),
        false => (corners.collect(), (0..mesh.indices.len() as u32).collect()),
    };
    for &at in &order {
        part.positions.push(from_y_up(triple(&mesh.positions, at)));
        (part.given_normals).extend(has_normals.then(|| from_y_up(triple(&mesh.normals, at))));
        part.uvs.push(match whole(&mesh.texcoords, 2) {
            true => {
                let uv = Vec2::from_slice(&mesh.texcoords[2 * at..]) * *scale + *offset;
                uv.with_y(1.0 - uv.y)
            }
            false => Vec2::ZERO,
        });
        let own = whole(&mesh.vertex_color, 3).then(|| triple(&mesh.vertex_color, at).map(byte));
        part.tints.push(own.unwrap_or(*tint));
    }
    part.triangles.extend(indices.as_chunks().0.iter().copied());
    part
}
