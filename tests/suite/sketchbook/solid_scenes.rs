use std::sync::Arc;

use skelbook::scene::{Camera, Image, Texture, View};
use skelbook::sketch::prelude::*;

const SIZE: DVec2 = DVec2::splat(200.0);
const CORNERS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

fn view() -> View {
    let bounds = Bounds::around(CORNERS.map(DVec2::from)).unwrap();
    View::new(
        Camera::fitting(Extent::solid(bounds, -0.5..=0.5), SIZE),
        SIZE,
    )
}

fn sheet(radius: f64, slope: f64, colour: Colour) -> Mesh {
    let positions = CORNERS.map(|[x, y]| DVec3::new(x, y, x * slope) * radius);
    Mesh::new(positions.into(), vec![[0, 1, 2], [0, 2, 3]], colour).unlit()
}

fn seen_at(scene: &Scene, point: [f64; 3]) -> Colour {
    let pixel = view().project(DVec3::from(point)).unwrap();
    scene
        .to_image(&view())
        .pixel(pixel.x as usize, pixel.y as usize)
}

#[test]
fn sheets_that_cut_each_other_each_show_where_they_are_on_top() {
    let mut scene = Scene::new();
    scene.mesh(sheet(1.0, 0.2, palette::RED));
    scene.mesh(sheet(1.0, -0.2, palette::BLUE));
    assert_eq!(seen_at(&scene, [0.4, 0.0, 0.08]), palette::RED);
    assert_eq!(seen_at(&scene, [-0.4, 0.0, 0.08]), palette::BLUE);
}

#[test]
fn a_mesh_hides_a_line_under_it_but_not_one_lying_in_it() {
    for (height, expected) in [(-0.2, palette::BLUE), (0.0, palette::RED)] {
        let mut scene = Scene::new();
        scene.mesh(sheet(1.0, 0.0, palette::BLUE));
        let ends = [-0.3, 0.3].map(|x| DVec3::new(x, 0.0, height));
        scene.polyline(ends, Stroke::new(palette::RED, 4.0));
        assert_eq!(seen_at(&scene, [0.0, 0.0, height]), expected);
    }
}

#[test]
fn ground_that_reaches_behind_the_eye_fills_the_picture_without_a_seam() {
    let mut scene = Scene::new();
    scene.mesh(sheet(1e4, 0.0, palette::GREEN));
    let expected = Image::from_fn(200, 200, |_, _| palette::GREEN);
    assert_eq!(scene.to_image(&view()), expected);
}

#[test]
fn a_texture_stays_put_in_perspective() {
    let colours = [palette::RED, palette::BLUE];
    let stripes = Image::from_fn(32, 32, |_, y| colours[y / 16]);
    let uvs = CORNERS.map(|[x, y]| DVec2::new(x, y) * 0.5 + 0.5);
    let white = sheet(1.0, 0.0, Colour::grey(255));
    let mut scene = Scene::new();
    scene.mesh(white.with_texture(uvs.into(), Arc::new(Texture::new(stripes))));
    assert_eq!(seen_at(&scene, [0.0, -0.09, 0.0]), palette::RED);
    assert_eq!(seen_at(&scene, [0.0, 0.09, 0.0]), palette::BLUE);
}

#[test]
fn either_winding_is_lit_alike() {
    let positions = CORNERS.map(|[x, y]| DVec3::new(x, y, 0.0));
    let triangles = vec![[0, 1, 2], [3, 2, 0]];
    let mut scene = Scene::new();
    scene.mesh(Mesh::new(positions.into(), triangles, Colour::grey(200)));
    let one = seen_at(&scene, [0.5, -0.5, 0.0]);
    assert_eq!(one, seen_at(&scene, [-0.5, 0.5, 0.0]));
    assert!(one.g > 170, "a floor faces the sun: {one:?}");
}

#[test]
fn a_one_sided_mesh_shows_only_what_runs_anticlockwise() {
    let positions = CORNERS.map(|[x, y]| DVec3::new(x, y, 0.0));
    let mesh = Mesh::new(positions.into(), vec![[0, 1, 2], [3, 2, 0]], palette::RED);
    let mut scene = Scene::new();
    scene.mesh(mesh.unlit().one_sided());
    assert_eq!(seen_at(&scene, [0.5, -0.5, 0.0]), palette::RED);
    assert_eq!(seen_at(&scene, [-0.5, 0.5, 0.0]), palette::GROUND);
}

#[test]
fn from_above_the_higher_mesh_wins_and_level_edges_are_exact() {
    let bounds = Bounds::around([DVec2::splat(-84.0), DVec2::splat(84.0)]).unwrap();
    let view = View::new(Camera::fitting(Extent::flat(bounds), SIZE), SIZE);
    let mut scene = Scene::new();
    scene.mesh(sheet(50.0, 0.2, palette::RED));
    scene.mesh(sheet(50.0, -0.2, palette::BLUE));
    let expected = Image::from_fn(200, 200, |x, y| match (x, y) {
        (50..100, 50..150) => palette::BLUE,
        (100..150, 50..150) => palette::RED,
        _ => palette::GROUND,
    });
    assert_eq!(scene.to_image(&view), expected);
}

#[test]
fn the_pointer_finds_the_ground_and_the_visible_box_holds_it() {
    let pixel = DVec2::new(3.0, 5.0);
    let ground = view().on_level(pixel, 0.0).unwrap();
    assert!(view().project(ground).unwrap().distance(pixel) < 1e-9);
    assert!(view().visible().contains(ground));
}
