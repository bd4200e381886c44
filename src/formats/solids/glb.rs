//! Solids as binary glTF, y up. There are no normals: viewers then shade each triangle flat, and
//! triangles can share their vertices, as those of a closed mesh must.

use glam::Vec3;
use serde_json::json;

use super::{Solids, VERSION};
use crate::formats::FormatError;
use crate::formats::glb::{
    FLOAT, GlbWriter, INDEX_BUFFER, List, UNSIGNED_INT, VERTEX_BUFFER, asset,
};
use crate::geometry::UpAxis;

impl Solids {
    /// A node for each solid, with the shape's properties as its extras.
    pub fn glb(&self) -> Result<Vec<u8>, FormatError> {
        let mut places: Vec<u8> = Vec::new();
        let mut corners: Vec<u8> = Vec::new();
        let mut accessors = Vec::new();
        let mut meshes = Vec::new();
        let mut nodes = List::default();
        for (index, named) in self.solids.iter().enumerate() {
            let vertices = named.solid.vertices.iter();
            let points = vertices.map(|&vertex| self.grid.snap(vertex, UpAxis::Y));
            let indices = named.solid.triangles.as_flattened();
            accessors.push(json!({
                "bufferView": 0, "byteOffset": places.len(), "count": points.len(),
                "componentType": FLOAT, "type": "VEC3",
                "min": points.clone().fold(Vec3::MAX, Vec3::min).to_array(),
                "max": points.clone().fold(Vec3::MIN, Vec3::max).to_array(),
            }));
            accessors.push(json!({
                "bufferView": 1, "byteOffset": corners.len(), "count": indices.len(),
                "componentType": UNSIGNED_INT, "type": "SCALAR",
            }));
            let numbers = points.flat_map(|at| at.to_array());
            places.extend(numbers.flat_map(f32::to_le_bytes));
            corners.extend(indices.iter().flat_map(|corner| corner.to_le_bytes()));
            meshes.push(json!({ "primitives": [
                { "attributes": { "POSITION": 2 * index }, "indices": 2 * index + 1, "material": 0 },
            ] }));
            // The properties stay text, so that their numbers keep every digit.
            let name = json!(named.name);
            let extras = named.properties.as_json();
            nodes.push(format!(
                r#"{{"name":{name},"mesh":{index},"extras":{extras}}}"#
            ));
        }

        let asset = asset(VERSION, self.origin, self.origin_lon_lat);
        if nodes.count == 0 {
            return file(&json!({ "asset": asset }).to_string(), &[]);
        }
        let document = json!({
            "asset": asset,
            "scene": 0,
            "scenes": [{ "nodes": Vec::from_iter(0..nodes.count) }],
            "meshes": meshes,
            "materials": [{ "pbrMetallicRoughness": { "metallicFactor": 0 } }],
            "accessors": accessors,
            "bufferViews": [
                { "buffer": 0, "byteLength": places.len(), "byteStride": 12, "target": VERTEX_BUFFER },
                { "buffer": 0, "byteOffset": places.len(), "byteLength": corners.len(), "target": INDEX_BUFFER },
            ],
            "buffers": [{ "byteLength": places.len() + corners.len() }],
        });
        let members = &document.to_string()[1..];
        let text = format!(r#"{{"nodes":[{}],{members}"#, nodes.text);
        file(&text, &[places, corners].concat())
    }
}

fn file(json: &str, binary: &[u8]) -> Result<Vec<u8>, FormatError> {
    let too_large = "the solids are more than the 4 GiB that a GLB can hold";
    let writer = GlbWriter::new(json.len(), binary.len(), too_large)?;
    let mut file = Vec::with_capacity(writer.file_length);
    (writer.begin(&mut file, [json.into()])).expect("memory takes every write");
    file.extend(binary);
    Ok(file)
}
