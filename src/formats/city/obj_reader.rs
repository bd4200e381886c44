//! A building from Wavefront OBJ, with the colours and pictures of its MTL.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use glam::Vec2;

use super::{from_y_up, open_beside, picture::picture_in};
use crate::city::model::{Material, Part, Rgb, Solid};
use crate::formats::limits::MAX_MODEL_VERTICES;
use crate::formats::{FormatError, Input};

const UNPAINTED: Rgb = [204; 3];

pub(super) fn read(input: &Input, folder: &Path) -> Result<Solid, FormatError> {
    let text = input.text();
    if text
        .split_ascii_whitespace()
        .nth(16 * MAX_MODEL_VERTICES)
        .is_some()
    {
        return Err(too_large());
    }
    let options = tobj::LoadOptions {
        single_index: true,
        triangulate: true,
        ignore_points: true,
        ignore_lines: true,
    };
    let failure = RefCell::new(None);
    let library = |name: &Path| {
        let read = open_beside(folder, &name.to_string_lossy()).and_then(|library| {
            tobj::load_mtl_buf(&mut library.text().as_bytes())
                .map_err(|error| FormatError::new(format!("needs {}: {error}", library.name())))
        });
        read.map_err(|error| {
            failure.borrow_mut().get_or_insert(error);
            tobj::LoadError::OpenFileFailed
        })
    };
    let (models, library) = tobj::load_obj_buf(&mut text.as_bytes(), &options, library)
        .map_err(|error| FormatError::new(format!("not a readable OBJ: {error}")))?;
    if let Some(error) = failure.into_inner() {
        return Err(error);
    }
    let library = library.unwrap_or_default();
    let (mut paints, mut solid, mut vertices) = (BTreeMap::new(), Solid::default(), 0);
    for mesh in models.into_iter().map(|model| model.mesh) {
        vertices += mesh.positions.len() / 3;
        if vertices > MAX_MODEL_VERTICES {
            return Err(too_large());
        }
        if let std::collections::btree_map::Entry::Vacant(entry) = paints.entry(mesh.material_id) {
            entry.insert(paint(
                mesh.material_id.and_then(|id| library.get(id)),
                folder,
            )?);
        }
        solid.parts.push(part(&mesh, &paints[&mesh.material_id]));
    }
    Ok(solid)
}

pub(super) fn too_large() -> FormatError {
    FormatError::new(format!(
        "more than the limit of {MAX_MODEL_VERTICES} vertices in a model"
    ))
}

fn byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

fn paint(
    given: Option<&tobj::Material>,
    folder: &Path,
) -> Result<(Arc<Material>, Rgb), FormatError> {
    // Options such as `-s 1 1 1` stand before the file's name.
    let file = (given.and_then(|given| given.diffuse_texture.as_deref())).and_then(|line| {
        if line.starts_with('-') {
            line.split_whitespace().last()
        } else {
            Some(line)
        }
    });
    let picture = file
        .map(|file| picture_in(&open_beside(folder, file)?))
        .transpose()?;
    let usual = if picture.is_some() {
        [255; 3]
    } else {
        UNPAINTED
    };
    let tint = given
        .and_then(|given| given.diffuse)
        .map_or(usual, |colour| colour.map(byte));
    let material = Material::new(given.map_or("model", |given| &given.name), picture);
    Ok((
        Material {
            is_two_sided: true,
            ..material
        }
        .into(),
        tint,
    ))
}

fn part(mesh: &tobj::Mesh, (material, tint): &(Arc<Material>, Rgb)) -> Part {
    let count = mesh.positions.len() / 3;
    // A list that only some faces give cannot be matched to its vertices.
    let whole = |list: &'_ [f32], width: usize| list.len() == count * width;
    let triple = |list: &[f32], at: usize| [0, 1, 2].map(|axis| list[3 * at + axis]);
    let mut part = Part::new(material.clone());
    let corners = mesh.indices.iter().map(|&corner| corner as usize);
    // Without normals each triangle gets its own vertices, so that it is shaded flat.
    let order: Vec<usize> = if whole(&mesh.normals, 3) {
        (0..count).collect()
    } else {
        corners.collect()
    };
    for &at in &order {
        part.positions.push(from_y_up(triple(&mesh.positions, at)));
        part.normals
            .extend(whole(&mesh.normals, 3).then(|| from_y_up(triple(&mesh.normals, at))));
        part.uvs.push(match whole(&mesh.texcoords, 2) {
            true => Vec2::new(mesh.texcoords[2 * at], 1.0 - mesh.texcoords[2 * at + 1]),
            false => Vec2::ZERO,
        });
        part.tints.push(if whole(&mesh.vertex_color, 3) {
            triple(&mesh.vertex_color, at).map(byte)
        } else {
            *tint
        });
    }
    let indices = if whole(&mesh.normals, 3) {
        mesh.indices.clone()
    } else {
        (0..order.len() as u32).collect()
    };
    part.triangles = indices.as_chunks().0.into();
    part
}
