//! A city as Wavefront OBJ, with its MTL and textures: y up, north along −z, in metres.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{Interner, VERSION, pictures_of, to_y_up};
use crate::city::model::{Instance, Material, Part, Rgb};
use crate::city::{Model, Picture};
use crate::formats::Contents;
use crate::formats::obj::ObjWriter;
use crate::parallel;

/// How many nodes are held as text at once. A block of buildings takes half a megabyte.
const BATCH: usize = 256;

/// One word that no reader can take for a statement, a comment, an option or a path.
fn word(text: &str) -> String {
    text.replace(|letter: char| !letter.is_alphanumeric(), "_")
}

fn tint_of(part: &Part, triangle: &[u32; 3]) -> Rgb {
    part.tints[triangle[0] as usize]
}

/// OBJ has no vertex colours, so each tint of a material is a material of its own.
fn material_name(material: &Material, number: usize, [red, green, blue]: Rgb) -> String {
    let name = word(&material.name);
    format!("{name}_{number}_{red:02x}{green:02x}{blue:02x}")
}

/// An OBJ, and the files that it refers to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObjFiles {
    /// The OBJ itself.
    pub obj: String,
    /// The name and content of each file that must lie beside it: the MTL and the textures.
    pub beside: Vec<(String, Vec<u8>)>,
}

/// The model as OBJ. The names of the files beside it start with `stem`.
pub fn city_obj(model: &Model, stem: &str) -> ObjFiles {
    let (obj, beside) = lay_out_obj(model, stem);
    let mut text = Vec::new();
    obj.write_to(&mut text).expect("memory takes every write");
    let obj = String::from_utf8(text).expect("it was written from text");
    ObjFiles { obj, beside }
}

/// An OBJ whose text is made only as it is written.
pub(crate) struct Obj<'a> {
    model: &'a Model,
    materials: Interner<'a, Material>,
    stem: String,
}

/// See [`city_obj`].
pub(crate) fn lay_out_obj<'a>(model: &'a Model, stem: &str) -> (Obj<'a>, Vec<(String, Vec<u8>)>) {
    let solids = Interner::of(model.nodes().map(|node| &node.solid));
    let parts = solids.items.iter().flat_map(|solid| &solid.parts);
    let materials = Interner::of(parts.clone().map(|part| &part.material));
    let mut used = BTreeSet::new();
    for part in parts {
        let number = materials.number(&part.material);
        used.extend(part.tints.runs().map(|(tint, _)| (number, tint)));
    }
    let is_unsafe = |letter: char| !letter.is_alphanumeric() && !"-.".contains(letter);
    let stem = stem.replace(is_unsafe, "_");
    let stem = stem.trim_start_matches(['-', '.']);
    let beside = library(&materials, &used, stem);
    let stem = stem.into();
    (
        Obj {
            model,
            materials,
            stem,
        },
        beside,
    )
}

impl Contents for Obj<'_> {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { model, stem, .. } = self;
        let glam::DVec2 { x, y } = model.origin;
        writeln!(
            out,
            "# skelbook city, format {VERSION}, Y up, origin {x} {y}\nmtllib {stem}.mtl"
        )?;
        let objects = model.nodes().scan(1, |next, node| {
            let count: usize = node.solid.parts.iter().map(Part::vertex_count).sum();
            Some((node, std::mem::replace(next, *next + count)))
        });
        let text = |(node, first)| object(node, first, model, &self.materials);
        parallel::map_in_batches(BATCH, objects, text)
            .try_for_each(|text| out.write_all(text?.as_bytes()))
    }
}

fn object(
    node: &Instance,
    first: usize,
    model: &Model,
    materials: &Interner<Material>,
) -> io::Result<String> {
    let mut obj = ObjWriter::starting_at(first);
    obj.line(format_args!("o {}", word(&node.name)));
    let round = |number: f64| (number * 1e4).round() / 1e4 + 0.0;
    for part in &node.solid.parts {
        let part = &*part.loaded()?;
        let normals = part.normals();
        let uvs = part.uvs.iter().chain(std::iter::repeat(&glam::Vec2::ZERO));
        for ((&position, normal), uv) in part.positions.iter().zip(&*normals).zip(uvs) {
            let position = node.place(position) - model.origin.extend(0.0);
            let turned = node.along.rotate(normal.truncate().as_dvec2());
            let normal = turned.extend(normal.z.into());
            obj.numbers("v", &to_y_up(position.to_array()).map(round));
            obj.numbers("vn", &to_y_up(normal.to_array()).map(round));
            obj.numbers("vt", &[uv.x.into(), 1.0 - f64::from(uv.y)].map(round));
        }
        let number = materials.number(&part.material);
        let mut triangles = Vec::from_iter(part.triangles.iter());
        triangles.sort_by_cached_key(|triangle| tint_of(part, triangle));
        for run in triangles.chunk_by(|a, b| tint_of(part, a) == tint_of(part, b)) {
            let name = material_name(&part.material, number, tint_of(part, &run[0]));
            obj.line(format_args!("usemtl {name}"));
            run.iter().for_each(|&triangle| obj.face(triangle, true));
        }
        obj.first_vertex += part.positions.len();
    }
    Ok(obj.text)
}

fn library(
    materials: &Interner<Material>,
    used: &BTreeSet<(usize, Rgb)>,
    stem: &str,
) -> Vec<(String, Vec<u8>)> {
    let pictures = pictures_of(materials);
    let file = |(number, picture): (usize, &&Picture)| {
        let (extension, _) = picture.encoding.extension_and_media_type();
        let name = format!("{stem}_texture_{number}.{extension}");
        (name, picture.file.clone())
    };
    let mut files: Vec<_> = pictures.items.iter().enumerate().map(file).collect();
    let mut text = format!("# skelbook city, format {VERSION}\n");
    for &(number, tint) in used {
        let material = materials.items[number];
        let [red, green, blue] = tint.map(|channel| f64::from(channel) / 255.0);
        let name = material_name(material, number, tint);
        text += &format!("\nnewmtl {name}\nKd {red:.4} {green:.4} {blue:.4}\nKs 0 0 0\nillum 1\n");
        let maps = [
            ("map_Kd", &material.picture),
            ("norm", &material.normal_map),
            ("map_Ka", &material.occlusion_map),
        ];
        for (key, picture) in maps {
            if let Some(picture) = picture {
                text += &format!("{key} {}\n", files[pictures.number(picture)].0);
            }
        }
    }
    files.push((format!("{stem}.mtl"), text.into()));
    files
}
