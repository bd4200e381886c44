use std::fs;
use std::path::Path;

use serde_json::json;
use skelbook::city::{BuildingOptions, Buildings, LotOptions, Lots, Model};
use skelbook::formats::{Projection, city_glb, city_obj, read_picture, read_prefab};
use skelbook::roads::Widths;

use super::super::wrappers::glb;
use super::{Damage, campaign, damage, rewrite, wrapped};
use crate::city::commands::Folder;
use crate::roads::network;

/// Tells whether a model is read. If so, it must stand in a city and be exported.
fn builder() -> impl Fn(&Path) -> bool {
    let roads = network("0 0, 50 0, 50 50, 0 50, 0 0");
    let lots = Lots::new(&roads, &Widths::default(), &LotOptions::default(), &|_| {}).unwrap();
    let mut options = BuildingOptions::default();
    (options.generate, options.prefab_scale) = (false, 0.2);
    move |path| {
        let Ok(prefab) = read_prefab(path) else {
            return false;
        };
        assert!(prefab.size().is_finite());
        let buildings = Buildings::new(&lots, &roads, &[prefab], &options).unwrap();
        let model = Model::new(lots.bounds.centre(), vec![buildings.group]);
        city_glb(&model, &Projection::default()).unwrap();
        let obj = city_obj(&model, "city").obj;
        let mut numbers = obj.lines().filter(|line| line.starts_with('v'));
        assert!(numbers.all(|line| !line.contains("NaN") && !line.contains("inf")));
        true
    }
}

/// Two triangles with every attribute and a texture, under nested nodes.
fn textured(picture: &[u8]) -> Vec<u8> {
    let floats: [f32; 32] = [
        0., 0., 0., 0., 0., 1., 0., 0., 4., 0., 0., 0., 0., 1., 1., 0., 0., 3., 0., 0., 0., 1., 0.,
        1., 4., 3., 2., 0., 1., 0., 1., 1.,
    ];
    let binary = [
        floats.map(f32::to_le_bytes).as_flattened(),
        &[0, 0, 1, 0, 2, 0, 3, 0],
        picture,
    ]
    .concat();
    let vectors = |offset, kind| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind});
    let attributes = json!({"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2, "COLOR_0": 1});
    let json = json!({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
        "nodes": [
            {"children": [1, 2], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1]},
            {"mesh": 0, "translation": [1, 0, 2], "scale": [1, 2, 1]}, {"mesh": 0, "rotation": [0, 1, 0, 0]},
        ],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": 3, "material": 0, "mode": 5}]}],
        "materials": [{"name": "a", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "texCoord": 0}, "roughnessFactor": 1}}],
        "textures": [{"source": 0}], "images": [{"bufferView": 2}],
        "accessors": [
            vectors(0, "VEC3"), vectors(12, "VEC3"), vectors(24, "VEC2"),
            {"bufferView": 1, "componentType": 5123, "count": 4, "type": "SCALAR", "normalized": false},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 128, "byteStride": 32}, {"buffer": 0, "byteOffset": 128, "byteLength": 8},
            {"buffer": 0, "byteOffset": 136, "byteLength": picture.len()},
        ],
        "buffers": [{"byteLength": binary.len()}],
    });
    glb(json.to_string().as_bytes(), &binary)
}

#[test]
fn models() {
    let (folder, builds) = (Folder::new(), builder());
    let path = |name: &str| folder.path(&format!("models/{name}"));
    let smooth = "mtllib cabin.mtl\no a\nv 0 0 0 1 0 0\nv 4 0 0 0 1 0\nv 0 3 1 0 0 1\nvn 0 0 1\nvt 0 1\nusemtl planks\nf 1/1/1 2/1/1 -1/1/1\ng b\nf 3//1 2//1 1//1\nl 1 2\n";
    fs::write(path("smooth.obj"), smooth).unwrap();
    fs::write(
        path("textured.glb"),
        textured(&folder.read("models/planks.png")),
    )
    .unwrap();
    let samples: [(&str, &str, Damage); 5] = [
        ("cabin.obj", "cabin.obj", damage::text),
        ("smooth.obj", "smooth.obj", damage::text),
        ("cabin.mtl", "cabin.obj", damage::text),
        ("marquee.gltf", "marquee.gltf", damage::json),
        ("textured.glb", "textured.glb", wrapped::glb),
    ];
    for (name, model, damage) in samples {
        let sound = fs::read(path(name)).unwrap();
        campaign(name, &sound, damage, |bytes| {
            rewrite(path(name), bytes);
            builds(&path(model))
        });
        fs::write(path(name), sound).unwrap();
    }
}

#[test]
fn pictures() {
    let folder = Folder::new();
    let samples: [(&str, Damage); 2] = [
        ("models/planks.png", wrapped::png),
        ("soil.jpg", damage::bytes),
    ];
    for (name, damage) in samples {
        campaign(name, &folder.read(name), damage, |bytes| {
            rewrite(folder.path(name), bytes);
            read_picture(folder.path(name)).is_ok()
        });
    }
}
