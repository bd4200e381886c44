//! A city as binary glTF: y up, north along −z, in metres.

use glam::{DVec2, Vec3};
use serde_json::{Map, Value, json};

use super::{Register, VERSION, to_linear, to_y_up};
use crate::city::model::{Instance, Material, Part, Rgb};
use crate::city::{Model, Picture};
use crate::formats::{FormatError, Projection};
use crate::image::decode::Encoding;

const UNSIGNED_BYTE: u32 = 5121;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

/// The kinds of data, each kept together in one buffer view, with the bytes from vertex to vertex.
const VECTORS: (usize, Option<usize>) = (0, Some(12));
const UVS: (usize, Option<usize>) = (1, Some(8));
const COLOURS: (usize, Option<usize>) = (2, Some(4));
const TANGENTS: (usize, Option<usize>) = (3, Some(16));
const INDICES: (usize, Option<usize>) = (4, None);

/// A JSON array that is kept as text, since a large city has millions of small values.
#[derive(Default)]
struct List {
    text: String,
    count: usize,
}

impl List {
    fn push(&mut self, item: impl std::fmt::Display) -> usize {
        use std::fmt::Write;
        // Writing to a string cannot fail.
        let _ = write!(
            self.text,
            "{}{item}",
            if self.count == 0 { "" } else { "," }
        );
        self.count += 1;
        self.count - 1
    }
}

struct View {
    kind: (usize, Option<usize>),
    bytes: Vec<u8>,
}

#[derive(Default)]
struct Geometry {
    views: Vec<View>,
    accessors: List,
}

impl Geometry {
    /// Stores `count` elements and returns their accessor. `more` is JSON that starts with a comma.
    fn store<const N: usize>(
        &mut self,
        kind: (usize, Option<usize>),
        (component, shape, count): (u32, &str, usize),
        more: &str,
        values: impl Iterator<Item = [u8; N]>,
    ) -> usize {
        let view = self
            .views
            .iter()
            .position(|view| view.kind == kind)
            .unwrap_or_else(|| {
                self.views.push(View {
                    kind,
                    bytes: Vec::new(),
                });
                self.views.len() - 1
            });
        let bytes = &mut self.views[view].bytes;
        let offset = bytes.len();
        values.for_each(|value| bytes.extend_from_slice(&value));
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        self.accessors.push(format_args!(
            r#"{{"bufferView":{view},"byteOffset":{offset},"componentType":{component},"count":{count},"type":"{shape}"{more}}}"#
        ))
    }

    fn vectors(&mut self, vectors: &[Vec3], more: &str) -> usize {
        let numbers = vectors.iter().flat_map(|vector| to_y_up(vector.to_array()));
        self.store(
            VECTORS,
            (FLOAT, "VEC3", vectors.len()),
            more,
            numbers.map(f32::to_le_bytes),
        )
    }

    /// `light` gives the linear value of each sRGB one, unless the material carries the tint.
    fn primitive(&mut self, part: &Part, material: usize, light: Option<&[u8; 256]>) -> Value {
        let count = part.positions.len();
        let places = part
            .positions
            .iter()
            .map(|at| Vec3::from(to_y_up(at.to_array())));
        let (min, max) = places.fold((Vec3::MAX, Vec3::MIN), |(min, max), at| {
            (min.min(at), max.max(at))
        });
        let range = format!(
            r#","min":{},"max":{}"#,
            json!(min.to_array()),
            json!(max.to_array())
        );
        let mut attributes = json!({
            "POSITION": self.vectors(&part.positions, &range),
            "NORMAL": self.vectors(&part.normals, ""),
        });
        if part.material.pictures().next().is_some() {
            let numbers = part
                .uvs
                .iter()
                .flat_map(|uv| uv.to_array())
                .map(f32::to_le_bytes);
            attributes["TEXCOORD_0"] = self.store(UVS, (FLOAT, "VEC2", count), "", numbers).into();
        }
        if let Some(light) = light {
            let colour = |tint: &Rgb| {
                let [red, green, blue] = tint.map(|channel| light[usize::from(channel)]);
                [red, green, blue, 255]
            };
            let (form, colours) = (
                (UNSIGNED_BYTE, "VEC4", count),
                part.tints.iter().map(colour),
            );
            attributes["COLOR_0"] = self
                .store(COLOURS, form, r#","normalized":true"#, colours)
                .into();
        }
        // Only the ground has a normal map, and its picture lies with east to the right.
        if part.material.normal_map.is_some() {
            let numbers = (0..count)
                .flat_map(|_| [1.0, 0.0, 0.0, 1.0])
                .map(f32::to_le_bytes);
            attributes["TANGENT"] = self
                .store(TANGENTS, (FLOAT, "VEC4", count), "", numbers)
                .into();
        }
        let corners = part.triangles.as_flattened();
        let form = |component| (component, "SCALAR", corners.len());
        let indices = match count < u16::MAX.into() {
            true => self.store(
                INDICES,
                form(UNSIGNED_SHORT),
                "",
                corners.iter().map(|&at| (at as u16).to_le_bytes()),
            ),
            false => self.store(
                INDICES,
                form(UNSIGNED_INT),
                "",
                corners.iter().map(|at| at.to_le_bytes()),
            ),
        };
        json!({ "attributes": attributes, "indices": indices, "material": material })
    }
}

fn material(material: &Material, tint: Option<Rgb>, pictures: &Register<Picture>) -> Value {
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
    for (key, map) in [
        ("normalTexture", &material.normal_map),
        ("occlusionTexture", &material.occlusion_map),
    ] {
        if let Some(map) = map {
            value[key] = texture(map);
        }
    }
    value
}

fn node(node: &Instance, mesh: usize, origin: DVec2) -> Value {
    let translation = to_y_up((node.at - origin).extend(0.0).as_vec3().to_array());
    let mut value = json!({ "name": node.name, "mesh": mesh, "translation": translation });
    if node.along != DVec2::X {
        let half = (DVec2::X + node.along).normalize_or(DVec2::Y).as_vec2();
        value["rotation"] = json!([0.0, half.y, 0.0, half.x]);
    }
    if node.scale != 1.0 {
        value["scale"] = json!(vec![node.scale as f32; 3]);
    }
    let known = node.extras.iter().filter(|(_, value)| !value.is_null());
    let extras: Map<_, _> = known
        .map(|(key, value)| (key.to_string(), value.clone()))
        .collect();
    if !extras.is_empty() {
        value["extras"] = extras.into();
    }
    value
}

/// The model as a GLB with its textures inside. `projection` tells where on the globe it is.
pub fn city_glb(model: &Model, projection: &Projection) -> Result<Vec<u8>, FormatError> {
    let solids = Register::of(model.nodes().map(|node| &node.solid));
    let parts = solids.items.iter().flat_map(|solid| &solid.parts);
    let materials = Register::of(parts.clone().map(|part| &part.material));
    let pictures = Register::of(
        materials
            .items
            .iter()
            .flat_map(|material| material.pictures()),
    );
    // A material that is only ever given one tint carries it, and needs no vertex colours.
    let mut tints: Vec<Option<Option<Rgb>>> = vec![None; materials.items.len()];
    for part in parts {
        let only = tints[materials.number(&part.material)].get_or_insert(Some(part.tints[0]));
        *only = only.filter(|only| part.tints.iter().all(|tint| tint == only));
    }

    let light = std::array::from_fn(|channel| (to_linear(channel as u8) * 255.0 + 0.5) as u8);
    let (mut geometry, [mut meshes, mut nodes, mut groups]) =
        (Geometry::default(), <[List; 3]>::default());
    for group in model.groups.iter().filter(|group| !group.nodes.is_empty()) {
        let first = nodes.count;
        for each in &group.nodes {
            if solids.number(&each.solid) == meshes.count {
                let primitive = |part: &Part| {
                    let number = materials.number(&part.material);
                    geometry.primitive(
                        part,
                        number,
                        (tints[number] == Some(None)).then_some(&light),
                    )
                };
                let primitives: Vec<Value> = each.solid.parts.iter().map(primitive).collect();
                meshes.push(json!({ "name": each.name, "primitives": primitives }));
            }
            nodes.push(node(each, solids.number(&each.solid), model.origin));
        }
        let children: Vec<usize> = (first..nodes.count).collect();
        groups.push(nodes.push(json!({ "name": group.name, "children": children })));
    }

    let [mut views, mut images, mut textures, mut surfaces] = <[List; 4]>::default();
    let (mut blobs, mut length) = (Vec::new(), 0);
    let mut add_view = |bytes, mut view: Value| {
        let bytes: &[u8] = bytes;
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), length.into(), bytes.len().into());
        length += bytes.len().next_multiple_of(4);
        blobs.push(bytes);
        views.push(view)
    };
    for View {
        kind: (_, stride),
        bytes,
    } in &geometry.views
    {
        add_view(
            bytes,
            stride.map_or(
                json!({ "target": 34963 }),
                |stride| json!({ "target": 34962, "byteStride": stride }),
            ),
        );
    }
    for picture in &pictures.items {
        let kind = if picture.encoding == Encoding::Png {
            "image/png"
        } else {
            "image/jpeg"
        };
        let image = images
            .push(json!({ "bufferView": add_view(&picture.file, json!({})), "mimeType": kind }));
        textures.push(json!({ "source": image, "sampler": 0 }));
    }
    for (each, tint) in materials.items.iter().zip(tints) {
        surfaces.push(material(each, tint.flatten(), &pictures));
    }

    let mut extras = json!({ "skelbook": VERSION, "origin": model.origin.to_array() });
    if let Some(place) = projection.to_lon_lat(model.origin) {
        extras["origin_lon_lat"] = json!(place.to_array());
    }
    let asset = json!({ "version": "2.0", "generator": "skelbook", "extras": extras });
    let [mut scenes, mut buffers, mut samplers] = <[List; 3]>::default();
    if groups.count > 0 {
        scenes.push(format_args!(
            r#"{{"name":"city","nodes":[{}]}}"#,
            groups.text
        ));
        buffers.push(json!({ "byteLength": length }));
    }
    if images.count > 0 {
        samplers.push(json!({ "magFilter": 9729, "minFilter": 9987 }));
    }
    let mut text = format!(
        r#"{{"asset":{asset}{}"#,
        if groups.count > 0 {
            r#","scene":0"#
        } else {
            ""
        }
    );
    #[rustfmt::skip]
    let lists = [
        ("scenes", scenes), ("nodes", nodes), ("meshes", meshes), ("materials", surfaces),
        ("textures", textures), ("images", images), ("samplers", samplers),
        ("accessors", geometry.accessors), ("bufferViews", views), ("buffers", buffers),
    ];
    for (key, list) in lists.iter().filter(|(_, list)| list.count > 0) {
        text.extend([",\"", key, "\":[", &list.text, "]"]);
    }
    container(&(text + "}"), &blobs, length)
}

/// The header, the JSON chunk, and a binary chunk of `length` bytes that holds `blobs`, each padded.
fn container(json: &str, blobs: &[&[u8]], length: usize) -> Result<Vec<u8>, FormatError> {
    let json_length = json.len().next_multiple_of(4);
    let total = 20 + json_length + if length > 0 { 8 + length } else { 0 };
    let too_large =
        |_| FormatError::new("the city is more than the 4 GiB that a GLB can hold; crop it");
    let mut file = Vec::with_capacity(u32::try_from(total).map_err(too_large)? as usize);
    let word = |number: usize| (number as u32).to_le_bytes();
    file.extend([*b"glTF", word(2), word(total), word(json_length), *b"JSON"].as_flattened());
    file.extend(json.as_bytes());
    file.resize(20 + json_length, b' ');
    if length > 0 {
        file.extend([word(length), *b"BIN\0"].as_flattened());
    }
    for &blob in blobs {
        file.extend(blob);
        file.resize(file.len().next_multiple_of(4), 0);
    }
    Ok(file)
}
