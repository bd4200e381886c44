use std::sync::Arc;

use skelbook::geometry::Bounds;
use skelbook::scene::{Camera, Colour, Extent, Mesh, Scene, ShadowWindow, Sunlight, View};
use skelbook::{DVec2, DVec3};

#[test]
fn a_shadow_falls_away_from_the_sun() {
    let square = |half: f64, height: f64| {
        let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        let corners: [DVec3; 4] = corners.map(|corner| (DVec2::from(corner) * half).extend(height));
        Arc::new(Mesh::new(
            corners.into(),
            vec![[0, 1, 2], [0, 2, 3]],
            Colour::grey(200),
        ))
    };
    let meshes = [square(50.0, 0.0), square(5.0, 20.0)];
    let (bounds, size) = (
        Bounds {
            min: DVec2::splat(-50.0),
            max: DVec2::splat(50.0),
        },
        DVec2::splat(100.0),
    );
    let view = View::new(Camera::fitting(Extent::flat(bounds), size), size);
    let darkened = |hour: f64| {
        let mut scene = Scene::new();
        meshes.iter().for_each(|mesh| scene.mesh(mesh.clone()));
        scene.set_sunlight(Sunlight::new(hour, ShadowWindow::new(&view, bounds), &meshes).into());
        let image = scene.to_image(&view);
        let level = |point: DVec2| {
            let pixel = view.project(point).unwrap();
            image.pixel(pixel.x as usize, pixel.y as usize).r
        };
        // To the north-west, north and north-east of the roof, and the roof itself.
        [(-17.0, 12.0), (0.0, 14.0), (17.0, 12.0), (0.0, 0.0)]
            .map(|point| level(point.into()) < level(DVec2::splat(-40.0)) - 40)
    };
    assert_eq!(darkened(9.5), [true, false, false, false]);
    assert_eq!(darkened(12.0), [false, true, false, false]);
    assert_eq!(darkened(14.5), [false, false, true, false]);
}
