//! The user's own buildings.

use skelbook::DVec3;
use skelbook::formats::{read_picture, read_prefab};

use super::commands::Folder;

#[test]
fn models_are_measured_with_their_transforms() {
    let folder = Folder::new();
    let size = |name: &str| read_prefab(folder.path(name)).unwrap().size();
    assert_eq!(size("models/cabin.obj"), DVec3::new(6.0, 8.0, 5.0));
    assert!(size("models/marquee.gltf").distance(DVec3::new(16.0, 10.0, 9.0)) < 1e-4);
    // A whole city is a model too, and the same in both formats.
    folder.run("city roads.csv --set trees=10 -o city.glb", 0);
    folder.run("city roads.csv --set trees=10 -o city.obj", 0);
    assert!(size("city.glb").distance(size("city.obj")) < 1e-3 && size("city.glb").x > 331.0);
}

#[test]
fn models_stand_only_where_they_fit_and_face_the_street() {
    let folder = Folder::new();
    let city = "city roads.csv --set roadside=false --set irregularity=0 --set models=models --set generate=false";
    // The lots are 18 m wide, so with its gaps the 16 m marquee fits none.
    let [_, warning] = folder.run(&format!("{city} -o city.obj"), 0);
    assert!(
        warning.contains("marquee.gltf stands on no lot"),
        "{warning}"
    );
    let triangles = folder.triangles("city.obj");
    let gables: Vec<_> = triangles
        .iter()
        .filter(|(_, material, _)| material.starts_with("front"))
        .collect();
    assert_eq!(gables.len(), 16);
    for (_, material, [a, b, c]) in gables {
        assert!(material.ends_with("ff0000") && (c.y - 5.0).abs() < 1e-3);
        assert!(
            (a.z.abs() - 44.0).abs() < 0.05,
            "the setback is 4 m from a block 96 m deep"
        );
        assert!((b - a).cross(c - a).normalize().z * a.z.signum() > 0.999);
    }

    folder.run(&format!("{city} --set gap=0.5 -o city.glb"), 0);
    let gltf = folder.gltf("city.glb");
    let meshes = |model: &str| -> Vec<u64> {
        let nodes = gltf["nodes"].as_array().unwrap().iter();
        nodes
            .filter(|node| node["extras"]["model"] == model)
            .map(|node| node["mesh"].as_u64().unwrap())
            .collect()
    };
    let (cabins, marquees) = (meshes("cabin.obj"), meshes("marquee.gltf"));
    assert!(cabins.len() + marquees.len() == 16 && cabins.len().min(marquees.len()) > 2);
    assert!(
        cabins.iter().all(|&mesh| mesh == cabins[0]),
        "copies share one mesh"
    );
}

#[test]
fn a_faulty_model_is_refused_with_its_cause() {
    let folder = Folder::new();
    for (name, from, to, saying) in [
        (
            "cabin.obj",
            "v 13 5 4",
            "v NaN 5 4",
            "line 11: expected a finite number, found `NaN`",
        ),
        (
            "cabin.obj",
            "f 5 6 9",
            "f 5 6 99",
            "line 27: expected the number of one of the 10 `v` lines, found `99`",
        ),
        (
            "cabin.obj",
            "f 5 6 9",
            "f 5/1 6/-180 9/2",
            "one of the 4 `vt` lines, found `-180`",
        ),
        ("cabin.obj", "\nf ", "\n# ", "with triangles"),
        (
            "marquee.gltf",
            "\"count\": 12",
            "\"count\": 15",
            "accessor 1 runs past",
        ),
        (
            "marquee.gltf",
            "\"count\": 12",
            "\"count\": 900000000000",
            "the limit of 4000000 triangles",
        ),
        ("marquee.gltf", "\"count\": 5", "\"count\": 4", "vertex 4"),
        ("marquee.gltf", "[1]", "[0]", "its own ancestor"),
        (
            "marquee.gltf",
            "\"scene\": 0",
            "\"extensionsRequired\": [\"KHR_draco_mesh_compression\"]",
            "draco",
        ),
    ] {
        let text = String::from_utf8(folder.read(&format!("models/{name}"))).unwrap();
        let path = folder.path(&format!("models/bad-{name}"));
        std::fs::write(&path, text.replace(from, to)).unwrap();
        let error = read_prefab(&path).unwrap_err().to_string();
        assert!(error.contains(saying) && error.contains("bad-"), "{error}");
    }
    let huge = skelbook::scene::Image::from_fn(8193, 1, |_, _| skelbook::scene::Colour::grey(0));
    std::fs::write(folder.path("huge.png"), huge.to_png().unwrap()).unwrap();
    let error = read_picture(folder.path("huge.png")).unwrap_err();
    assert!(error.to_string().contains("the limit is 8192"));
}

#[test]
fn a_colour_has_one_number_or_three() {
    let folder = Folder::new();
    let paint = |lines: &str| {
        std::fs::write(
            folder.path("models/cabin.mtl"),
            format!("newmtl roof\n{lines}"),
        )
    };
    paint("Ks 1 0\nKd 0.2").unwrap();
    folder.run(
        "city roads.csv --set models=models/cabin.obj -o city.obj",
        0,
    );
    assert!(
        folder
            .triangles("city.obj")
            .iter()
            .any(|(_, paint, _)| paint.starts_with("roof") && paint.ends_with("333333"))
    );
    paint("Kd 1 0").unwrap();
    let error = read_prefab(folder.path("models/cabin.obj"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("cabin.mtl, line 2: expected a colour"),
        "{error}"
    );
}

/// A city of one odd model, written as `city.obj`, and what was said.
fn built_of(name: &str, status: i32) -> (Folder, String) {
    let folder = Folder::new();
    std::fs::copy(
        format!("tests/fixtures/odd-models/{name}"),
        folder.path(name),
    )
    .unwrap();
    let settings = "--set roadside=false --set generate=false --set trees=0";
    let [_, said] = folder.run(
        &format!("city roads.csv {settings} --set models={name} -o city.obj"),
        status,
    );
    (folder, said)
}

#[test]
fn a_concave_face_covers_only_itself() {
    let mut triangles = built_of("concave.obj", 0).0.triangles("city.obj");
    triangles.retain(|(_, material, _)| material.starts_with("model"));
    let first = triangles
        .iter()
        .filter(|(object, ..)| *object == triangles[0].0);
    let area: f64 = first
        .map(|(.., [a, b, c])| (b - a).cross(c - a).length() / 2.0)
        .sum();
    assert!((area - 206.0).abs() < 0.1, "{area}");
}

#[test]
fn a_texture_transform_tiles_the_picture() {
    let obj = String::from_utf8(built_of("texture-transform.gltf", 0).0.read("city.obj")).unwrap();
    let (_, models) = obj.split_once("\nusemtl model").unwrap();
    let us = models
        .lines()
        .filter_map(|line| line.strip_prefix("vt ")?.split(' ').next()?.parse().ok());
    assert_eq!(us.fold(0.0, f64::max), 4.0);
}

#[test]
fn a_needed_extension_is_refused_and_a_missing_mtl_is_a_warning() {
    assert!(
        built_of("specgloss.gltf", 1)
            .1
            .contains("needs the extension `KHR_materials_pbrSpec")
    );
    assert!(
        built_of("nomtl.obj", 0)
            .1
            .contains("warning: nomtl.obj: there is no `gone.mtl`")
    );
}
