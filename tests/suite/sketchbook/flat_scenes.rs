use skelbook::geometry::Ring;
use skelbook::scene::{Camera, Image, View};
use skelbook::sketch::prelude::*;

const INK: Colour = Colour::grey(220);
const SIZE: DVec2 = DVec2::splat(200.0);

/// One unit is one pixel, and the origin is in the middle.
fn camera() -> Camera {
    let bounds = Bounds::around([DVec2::splat(-84.0), DVec2::splat(84.0)]).unwrap();
    Camera::fitting(Extent::flat(bounds), SIZE)
}

fn picture(draw: impl FnOnce(&mut Scene)) -> Image {
    let mut scene = Scene::new();
    draw(&mut scene);
    scene.to_image(&View::new(camera(), SIZE))
}

/// The area that is covered, in pixels.
fn ink(image: &Image) -> f64 {
    let pixels = (0..image.height()).flat_map(|y| (0..image.width()).map(move |x| (x, y)));
    let level = |(x, y)| f64::from(image.pixel(x, y).g - palette::GROUND.g);
    pixels.map(level).sum::<f64>() / f64::from(INK.g - palette::GROUND.g)
}

fn diamond(radius: f64) -> Ring {
    Ring::from_points([DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(|p| p * radius + 0.3))
}

#[test]
fn fills_of_every_size_cover_their_area_but_not_their_holes() {
    for radius in [4.0, 15.0, 23.0, 25.0, 90.0] {
        let shape = Shape::from_rings([diamond(radius), diamond(radius / 2.0)]);
        let covered = ink(&picture(|scene| scene.fill(&shape, INK)));
        assert!(
            (covered / shape.area() - 1.0).abs() < 0.02,
            "{radius}: {covered}"
        );
    }
}

#[test]
fn a_line_has_its_width_at_every_angle() {
    for degrees in (0..180).step_by(15) {
        for width in [0.5, 1.5, 4.0] {
            let half = DVec2::from_angle(f64::from(degrees).to_radians()) * 80.0;
            let covered = ink(&picture(|s| s.line(-half, half, Stroke::new(INK, width))));
            assert!(
                (covered / (160.0 * width) - 1.0).abs() < 0.03,
                "{degrees}°: {covered}"
            );
        }
    }
}

#[test]
fn dashes_cover_half_however_short_the_segments() {
    let points = (0..=160).map(|x| DVec2::new(f64::from(x) - 80.0, 0.5));
    let covered = ink(&picture(|s| s.polyline(points, Stroke::from(INK).dashed())));
    assert!((80.0..100.0).contains(&covered), "{covered}");
}

#[test]
fn a_translucent_line_is_no_darker_at_its_joints() {
    let points = [-50.0, 0.5, 50.0].map(|x| DVec2::new(x, -0.5));
    let image = picture(|scene| scene.polyline(points, Stroke::new(INK.alpha(0.5), 3.0)));
    assert_eq!(image.pixel(100, 100), image.pixel(80, 100));
    assert_eq!(image.pixel(100, 100), Colour::grey(120));
}

#[test]
fn far_and_endless_coordinates_spoil_nothing() {
    let half_plane = Shape::from_points([[-1e12, -1e12], [1e12, 1e12], [1e12, -1e12]]);
    let image = picture(|scene| {
        scene.fill(&half_plane, INK);
        for wild in [f64::NAN, f64::INFINITY] {
            scene.line(DVec2::splat(wild), DVec2::splat(wild), INK);
            scene.marker(DVec2::splat(wild), Marker::Flag, 4.0, INK);
            scene.label(DVec2::splat(wild), "lost", INK);
        }
    });
    assert!((ink(&image) - 20_000.0).abs() < 100.0);
    assert_eq!(image.pixel(150, 150), INK);
}

#[test]
fn zooming_keeps_the_point_under_the_pointer() {
    let (mut camera, pixel) = (camera(), DVec2::new(30.0, 170.0));
    let before = View::new(camera, SIZE).on_level(pixel, 0.0).unwrap();
    camera.zoom(1e6, pixel, SIZE);
    let view = View::new(camera, SIZE);
    assert!(view.project(before).unwrap().distance(pixel) < 1e-3);
    assert!((view.pixel() * 1e6 - 1.0).abs() < 1e-9);
}

#[test]
fn crowded_labels_thin_out_and_return_under_zoom() {
    let mut scene = Scene::new();
    for number in 0..5 {
        scene.label(DVec2::new(0.0, f64::from(number) - 2.0), "<a & b>", INK);
    }
    let shown = |camera| {
        let svg = scene.to_svg(&View::new(camera, SIZE)).unwrap();
        svg.matches(">&lt;a &amp; b&gt;</text>").count()
    };
    let mut near = camera();
    near.zoom(30.0, SIZE / 2.0, SIZE);
    assert_eq!((shown(camera()), shown(near)), (1, 5));
}

#[test]
fn density_multiplies_the_pixels_and_nothing_else() {
    let mut scene = Scene::new();
    scene.marker(DVec2::ZERO, Marker::Dot, 10.0, INK);
    let image = scene.to_image(&View::new(camera(), SIZE).with_density(2.0));
    assert_eq!((image.width(), image.height()), (400, 400));
    assert!((ink(&image) / (400.0 * std::f64::consts::PI) - 1.0).abs() < 0.01);
}
