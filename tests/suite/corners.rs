use std::f64::consts::SQRT_2;

use skelbook::DVec2;
use skelbook::formats::parse_shape;
use skelbook::geometry::corners::{corners, offset_by_normals, offset_parallel};
use skelbook::geometry::{Ring, Shape, generators};

fn shape(text: &str) -> Shape {
    parse_shape(text).unwrap()
}

#[test]
fn holes_are_reflex_in_any_winding_and_order() {
    let mut holed = shape("POLYGON ((0 0, 9 0, 9 9, 0 9), (3 3, 6 3, 6 6, 3 6))");
    for round in 0..4 {
        assert_eq!(corners(&holed).len(), 8);
        for corner in corners(&holed) {
            let on_hole = corner.position.x % 9.0 != 0.0;
            let to_middle = (DVec2::splat(4.5) - corner.position).signum();
            assert_eq!(corner.reflex, on_hole);
            assert_eq!(corner.angle, if on_hole { 270.0 } else { 90.0 });
            assert_eq!(
                corner.velocity,
                if on_hole { -to_middle } else { to_middle }
            );
            assert_eq!(corner.speed, SQRT_2);
        }
        holed.polygons[0].rings[0].reverse();
        holed.polygons[0].rings.rotate_left(round % 2);
    }
}

#[test]
fn tips_have_no_raw_normal_and_point_along_their_needle() {
    for (tip_y, angle) in [(4, 360.0), (-4, 0.0)] {
        let mut needle = shape(&format!(
            "POLYGON ((0 0, 5 0, 5 {tip_y}, 5 0, 9 0, 9 9, 0 9))"
        ));
        for index in [2, 4] {
            let tip = corners(&needle)[index];
            assert_eq!(
                (tip.raw_normal, tip.normal, tip.angle),
                (DVec2::ZERO, DVec2::Y, angle)
            );
            needle.rings_mut().for_each(Ring::reverse);
        }
    }
}

#[test]
fn repeats_share_their_corner_and_a_lone_point_stays_still() {
    let found = corners(&shape("POLYGON ((0 0, 4 0, 4 0, 4 4, 0 4), (2 2, 2 2))"));
    assert_eq!(
        [found[1].velocity, found[2].velocity],
        [DVec2::new(-1.0, 1.0); 2]
    );
    assert_eq!(found[5].speed, 0.0);
}

#[test]
fn the_parallel_offset_moves_each_edge_by_its_weight() {
    let star = generators::with_random_weights(generators::star(12, 3), 3);
    let moved = offset_parallel(&star, 2.0).shape;
    assert_eq!(moved.vertex_count(), 12);
    for ((a, b), (c, d)) in star.edges().zip(moved.edges()) {
        let inward = (b.position - a.position).normalize().perp();
        for end in [c, d] {
            assert!((inward.dot(end.position - a.position) - 2.0 * a.weight).abs() < 1e-9);
        }
    }
}

#[test]
fn edges_flip_after_they_collapse() {
    let oblong = shape("POLYGON ((0 0, 10 0, 10 4, 0 4))");
    assert_eq!(offset_parallel(&oblong, 1.9).flipped, [0; 0]);
    assert_eq!(offset_parallel(&oblong, 2.1).flipped, [1, 3]);
    let by_normals = offset_by_normals(&oblong, SQRT_2).shape;
    assert!((by_normals.area() - 16.0).abs() < 1e-12);
}
