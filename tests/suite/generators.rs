use skelbook::DVec2;
use skelbook::formats::shape_csv;
use skelbook::geometry::Shape;
use skelbook::geometry::corners::corners;
use skelbook::geometry::generators::{self, CANVAS, Generator};

fn fingerprint(shape: &Shape) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(shape_csv(shape).as_bytes());
    crc.sum()
}

fn crossings(shape: &Shape) -> usize {
    let edges: Vec<_> = shape
        .edges()
        .map(|(a, b)| (a.position, b.position))
        .collect();
    let parts = |(a, b): (DVec2, DVec2), (c, d): (DVec2, DVec2)| {
        (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
    };
    let with_earlier = |(index, &edge)| {
        edges[..index]
            .iter()
            .filter(|&&other| parts(edge, other) && parts(other, edge))
            .count()
    };
    edges.iter().enumerate().map(with_earlier).sum()
}

#[test]
fn seeds_give_the_same_shapes_for_ever() {
    let print = |kind: &Generator| fingerprint(&kind.generate(200, 1));
    let found: Vec<_> = Generator::ALL.iter().map(print).collect();
    assert_eq!(
        found,
        [
            429767909, 731857814, 470750065, 506879051, 1089779071, 813096, 2971089733, 1806938220
        ]
    );
    let dressed = generators::with_random_heights(
        generators::with_random_weights(generators::star(10, 1), 1),
        1,
    );
    assert_eq!(fingerprint(&dressed), 2609428218);
}

#[test]
fn a_star_has_equal_angles_and_radii_in_range() {
    for (index, vertex) in generators::star(360, 5).vertices().enumerate() {
        let arm = vertex.position - 400.0;
        assert!((80.0..=376.0).contains(&arm.length()));
        assert!(
            arm.normalize()
                .distance(DVec2::from_angle((index as f64).to_radians()))
                < 1e-12
        );
    }
}

#[test]
fn shapes_are_clean_and_stay_on_the_canvas() {
    for &kind in Generator::ALL {
        assert_eq!(Generator::from_name(kind.name()), Some(kind));
        for (points, seed) in (0..70).chain([150, 400, 900]).zip(0..) {
            let shape = kind.generate(points, seed);
            let case = format!("{kind:?} with {points} points");
            let bounds = shape.bounds().unwrap();
            assert!(
                bounds.min.min_element() >= 0.0 && bounds.max.max_element() <= CANVAS,
                "{case}"
            );
            assert_eq!(crossings(&shape) > 0, kind == Generator::Crossing, "{case}");
            if kind != Generator::Crossing {
                // The material is on the left of every edge only if holes lie inside their outline.
                let corners = corners(&shape);
                assert_eq!(corners.len(), shape.vertex_count(), "{case}");
                for ((a, b), corner) in shape.edges().zip(corners) {
                    assert!(
                        (b.position - a.position).perp_dot(corner.edge_normal) > 0.0,
                        "{case}"
                    );
                }
            }
        }
    }
}

#[test]
fn large_shapes_have_about_as_many_points_as_asked() {
    for &kind in Generator::ALL {
        let count = kind.generate(10_000, 2).vertex_count();
        assert!(count.abs_diff(10_000) <= 8, "{kind:?} has {count}");
    }
}
