//! A city as binary glTF: y up, north along −z, in metres.

use std::borrow::Cow;
use std::io::{self, Write};

use glam::DVec2;
use serde_json::{Map, Value, json};

use super::glb_buffer::{Buffer, Data};
use super::{Interner, VERSION, pictures_of, to_linear, to_y_up};
use crate::city::model::{Instance, Material, Part, Rgb};
use crate::city::{Model, Picture};
use crate::formats::glb::{GlbWriter, INDEX_BUFFER, List, VERTEX_BUFFER, asset, padding};
use crate::formats::{Contents, FormatError, Projection};

/// A part needs no vertex colours if its material carries the tint.
fn primitive<'a>(
    buffer: &mut Buffer<'a>,
    part: &'a Part,
    material: usize,
    has_colours: bool,
) -> Value {
    let mut attributes = Map::new();
    let has_pictures = part.material.pictures().next().is_some();
    let has_normal_map = part.material.normal_map.is_some();
    for (name, data, is_needed) in [
        ("POSITION", Data::Positions, true),
        ("NORMAL", Data::Normals, true),
        ("TEXCOORD_0", Data::Uvs, has_pictures),
        ("COLOR_0", Data::Colours, has_colours),
        ("TANGENT", Data::Tangents, has_normal_map),
    ] {
        if is_needed {
            attributes.insert(name.into(), buffer.add(data, part).into());
        }
    }
    let indices = match part.vertex_count() < u16::MAX.into() {
        true => buffer.add(Data::ShortIndices, part),
        false => buffer.add(Data::LongIndices, part),
    };
    json!({ "attributes": attributes, "indices": indices, "material": material })
}

fn material(material: &Material, tint: Option<Rgb>, pictures: &Interner<Picture>) -> Value {
    let [red, green, blue] = tint.unwrap_or([255; 3]).map(to_linear);
    let mut value = json!({
        "name": material.name,
        "doubleSided": material.is_two_sided,
        "pbrMetallicRoughness": {
            "baseColorFactor": [red, green, blue, 1.0],
            "metallicFactor": 0.0,
            "roughnessFactor": material.roughness,
        },
    });
    let texture = |picture| json!({ "index": pictures.number(picture) });
    if let Some(picture) = &material.picture {
        value["pbrMetallicRoughness"]["baseColorTexture"] = texture(picture);
    }
    if let Some(map) = &material.normal_map {
        value["normalTexture"] = texture(map);
    }
    if let Some(map) = &material.occlusion_map {
        value["occlusionTexture"] = texture(map);
    }
    value
}

fn node(node: &Instance, mesh: usize, origin: DVec2) -> Value {
    let translation = to_y_up((node.at - origin).extend(node.base).as_vec3().to_array());
    let mut value = json!({ "name": node.name, "mesh": mesh, "translation": translation });
    if node.along != DVec2::X {
        let half = (DVec2::X + node.along).normalize_or(DVec2::Y).as_vec2();
        value["rotation"] = json!([0.0, half.y, 0.0, half.x]);
    }
    if node.scale != 1.0 {
        value["scale"] = json!(vec![node.scale as f32; 3]);
    }
    let known = node.extras.iter().filter(|(_, value)| !value.is_null());
    let extras = Map::from_iter(known.map(|(key, value)| (key.to_string(), value.clone())));
    if !extras.is_empty() {
        value["extras"] = extras.into();
    }
    value
}

/// The model as a GLB with its textures inside. `projection` tells where on the globe it is.
pub fn city_glb(model: &Model, projection: &Projection) -> Result<Vec<u8>, FormatError> {
    let glb = lay_out_glb(model, projection)?;
    let mut file = Vec::with_capacity(glb.writer.file_length);
    glb.write_to(&mut file).expect("memory takes every write");
    Ok(file)
}

/// A GLB that is laid out. Its vertices stay in the model until they are written.
pub(crate) struct Glb<'a> {
    /// The JSON before the accessors and after them. It is in pieces, as joining them would copy it.
    json: [Vec<String>; 2],
    buffer: Buffer<'a>,
    pictures: Vec<&'a Picture>,
    writer: GlbWriter,
}

impl Contents for Glb<'_> {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let [before, after] = (self.json.each_ref()).map(|pieces| pieces.iter().map(Cow::from));
        let accessors = self.buffer.accessors().map(Cow::from);
        self.writer
            .begin(out, before.chain(accessors).chain(after))?;
        self.buffer.write_to(out)?;
        for picture in &self.pictures {
            out.write_all(&picture.file)?;
            out.write_all(&[0; 3][..padding(picture.file.len())])?;
        }
        Ok(())
    }
}

/// See [`city_glb`].
pub(crate) fn lay_out_glb<'a>(
    model: &'a Model,
    projection: &Projection,
) -> Result<Glb<'a>, FormatError> {
    let solids = Interner::of(model.nodes().map(|node| &node.solid));
    let parts = solids.items.iter().flat_map(|solid| &solid.parts);
    let materials = Interner::of(parts.clone().map(|part| &part.material));
    let pictures = pictures_of(&materials);
    // A material that is only ever given one tint carries it, and needs no vertex colours.
    let mut tints: Vec<Option<Option<Rgb>>> = vec![None; materials.items.len()];
    for part in parts {
        let only = tints[materials.number(&part.material)].get_or_insert(Some(part.tints[0]));
        *only = only.filter(|only| part.tints.runs().all(|(tint, _)| tint == *only));
    }

    let mut buffer = Buffer::default();
    let [mut meshes, mut nodes, mut groups] = <[List; 3]>::default();
    for group in model.groups.iter().filter(|group| !group.nodes.is_empty()) {
        let first = nodes.count;
        for each in &group.nodes {
            if solids.number(&each.solid) == meshes.count {
                let stored = |part: &'a Part| {
                    let number = materials.number(&part.material);
                    primitive(&mut buffer, part, number, tints[number] == Some(None))
                };
                let primitives: Vec<Value> = each.solid.parts.iter().map(stored).collect();
                meshes.push(json!({ "name": each.name, "primitives": primitives }));
            }
            nodes.push(node(each, solids.number(&each.solid), model.origin));
        }
        let children: Vec<usize> = (first..nodes.count).collect();
        groups.push(nodes.push(json!({ "name": group.name, "children": children })));
    }

    let [mut views, mut images, mut textures, mut surfaces] = <[List; 4]>::default();
    let mut length = 0;
    let mut add_view = |bytes: usize, mut view: Value| {
        view["buffer"] = 0.into();
        view["byteOffset"] = length.into();
        view["byteLength"] = bytes.into();
        length += bytes + padding(bytes);
        views.push(view)
    };
    for view in &buffer.views {
        let target = match view.stride {
            Some(stride) => json!({ "target": VERTEX_BUFFER, "byteStride": stride }),
            None => json!({ "target": INDEX_BUFFER }),
        };
        add_view(view.length, target);
    }
    for picture in &pictures.items {
        let view = add_view(picture.file.len(), json!({}));
        let (_, media_type) = picture.encoding.extension_and_media_type();
        let image = images.push(json!({ "bufferView": view, "mimeType": media_type }));
        textures.push(json!({ "source": image, "sampler": 0 }));
    }
    for (each, tint) in materials.items.iter().zip(tints) {
        surfaces.push(material(each, tint.flatten(), &pictures));
    }

    let asset = asset(VERSION, model.origin, projection.to_lon_lat(model.origin));
    let [mut scenes, mut buffers, mut samplers] = <[List; 3]>::default();
    let mut before = vec![format!(r#"{{"asset":{asset}"#)];
    if groups.count > 0 {
        let roots = &groups.text;
        scenes.push(format_args!(r#"{{"name":"city","nodes":[{roots}]}}"#));
        buffers.push(json!({ "byteLength": length }));
        before.push(r#","scene":0"#.into());
    }
    if images.count > 0 {
        samplers.push(json!({ "magFilter": 9729, "minFilter": 9987 }));
    }
    #[rustfmt::skip]
    before.extend(members([
        ("scenes", scenes), ("nodes", nodes), ("meshes", meshes), ("materials", surfaces),
        ("textures", textures), ("images", images), ("samplers", samplers),
    ]));
    let mut after = members([("bufferViews", views), ("buffers", buffers)]);
    after.push("}".into());
    let kept: usize = before.iter().chain(&after).map(String::len).sum();
    let json_length = kept + buffer.accessors().map(|piece| piece.len()).sum::<usize>();
    let too_large = "the city is more than the 4 GiB that a GLB can hold; crop it";
    Ok(Glb {
        json: [before, after],
        buffer,
        pictures: pictures.items,
        writer: GlbWriter::new(json_length, length, too_large)?,
    })
}

/// The lists that are not empty, as further members of an object.
fn members<const N: usize>(lists: [(&str, List); N]) -> Vec<String> {
    let member = |(key, list): (&str, List)| [format!(r#","{key}":["#), list.text, "]".into()];
    let filled = lists.into_iter().filter(|(_, list)| list.count > 0);
    filled.flat_map(member).collect()
}
