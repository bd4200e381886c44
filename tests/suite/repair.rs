//! Repair and spikes on shapes whose answers are known.

use skelbook::DVec2;
use skelbook::geometry::{
    Bounds, NodingError, Outline, OutlineEdge, Polygon, RepairError, Ring, Shape, SpikeRole,
    SpikeSide, repair, spikes, validate,
};

/// A shape from text: `|` parts polygons, `;` rings and `,` points.
pub fn shape(text: &str) -> Shape {
    let point = |text: &str| {
        let (x, y) = text.trim().split_once(' ').unwrap();
        DVec2::new(x.parse().unwrap(), y.parse().unwrap())
    };
    let ring = |text: &str| Ring::from_points(text.split(',').map(point));
    let polygon = |text: &str| Polygon {
        rings: text.split(';').map(ring).collect(),
    };
    Shape {
        polygons: text.split('|').map(polygon).collect(),
    }
}

fn needles(outline: &Outline) -> impl Iterator<Item = &OutlineEdge> {
    outline
        .edges
        .iter()
        .filter(|edge| edge.filled[0] == edge.filled[1])
}

#[test]
fn a_clean_shape_comes_back_unchanged() {
    let mut input = shape("0.1 0, 5 0, 9 0, 9 9, 0 9; 2 2, 2 4, 4 4 | 20 0, 21 0, 21 1");
    for (vertex, index) in input.vertices_mut().zip(0..) {
        (vertex.height, vertex.weight) = (f64::from(index) * 0.1, f64::from(index));
    }
    assert_eq!(
        repair(&input).unwrap().outline.to_shape(),
        (input, (0..11).collect())
    );
}

#[test]
fn rings_fill_even_odd_and_polygons_unite() {
    // The shape, then its area, polygons, rings, inner needle edges and outer needle edges.
    let cases = [
        ("0 0, 4 4, 4 0, 0 4", 8.0, [2, 2, 0, 0]),
        ("0 0, 2 0, 2 2, 0 2; 1 1, 3 1, 3 3, 1 3", 6.0, [2, 2, 0, 0]),
        ("0 0, 2 0, 2 2, 0 2 | 1 1, 3 1, 3 3, 1 3", 7.0, [1, 1, 0, 0]),
        ("0 0, 2 0, 2 2, 0 2 | 2 0, 4 0, 4 2, 2 2", 8.0, [1, 1, 0, 0]),
        ("0 0, 2 0, 2 2, 0 2, 0 0, 2 0, 2 2, 0 2", 0.0, [0, 0, 0, 0]),
        (
            "0 0, 4 0, 4 4, 0 4; 1 1, 2 1, 2 2, 1 2; 2 1, 3 1, 3 2, 2 2",
            14.0,
            [1, 2, 0, 0],
        ),
        ("0 0, 4 0, 4 4, 0 4; 1 0, 2 0, 2 2, 1 2", 14.0, [1, 1, 0, 0]),
        ("0 0, 2 0, 1 1, 3 1, 2 0, 4 0, 4 4, 0 4", 15.0, [1, 2, 0, 0]),
        ("0 0, 4 0, 4 4, 0 4; 2 0, 3 2, 2 4, 1 2", 12.0, [2, 2, 0, 0]),
        (
            "0 0, 2 0, 2 1, 1 2, 3 2, 2 1, 2 0, 4 0, 4 4, 0 4",
            15.0,
            [1, 2, 1, 0],
        ),
        ("0 0, 4 0, 4 4, 0 4; 1 1, 3 1", 16.0, [1, 1, 1, 0]),
        (
            "0 0, 2 0, 2 -1, 2 -3, 2 0, 4 0, 4 4, 0 4",
            16.0,
            [1, 1, 0, 2],
        ),
        ("0 0, 4 0, 4 4, 0 4 | 1 1, 3 1", 16.0, [1, 1, 0, 0]),
        (
            "0 0, 4 0, 4 4, 0 4; 1 1, 3 1 | 0 0, 2 0, 2 2, 0 2",
            16.0,
            [1, 1, 1, 0],
        ),
        ("0 0, 1 1, 2 2", 0.0, [0, 0, 0, 2]),
    ];
    for (text, area, counts) in cases {
        let outline = repair(&shape(text)).unwrap().outline;
        let (clean, _) = outline.to_shape();
        let count = |inner| {
            needles(&outline)
                .filter(|edge| edge.filled[0] == inner)
                .count()
        };
        let found = [
            clean.polygons.len(),
            clean.rings().count(),
            count(true),
            count(false),
        ];
        assert_eq!((clean.area(), found), (area, counts), "{text}");
    }
}

#[test]
fn each_side_of_a_needle_keeps_its_own_edge() {
    for tip in [4, -4] {
        let mut input = shape(&format!("0 0, 5 0, 5 {tip}, 5 0, 9 0, 9 9, 0 9"));
        input.polygons[0].rings[0].vertices[1].weight = 2.0;
        for _winding in 0..2 {
            let outline = repair(&input).unwrap().outline;
            let needle = needles(&outline).next().unwrap();
            let [from, to] = needle.ends.map(|end| outline.points[end as usize].position);
            let west = usize::from(to.y < from.y);
            assert_eq!((needle.weight[west], needle.weight[1 - west]), (2.0, 1.0));
            input.rings_mut().for_each(Ring::reverse);
        }
    }
}

#[test]
fn heights_are_averaged_at_a_crossing() {
    let mut input = shape("0 0, 4 4, 4 0, 0 4");
    input.polygons[0].rings[0].vertices[1].height = 8.0;
    let crossing = repair(&input).unwrap().outline.points[4];
    assert_eq!(
        (crossing.position, crossing.height, crossing.vertex),
        (DVec2::splat(2.0), 2.0, None)
    );
}

#[test]
fn a_ring_of_one_point_is_dropped_with_a_warning() {
    let repaired = repair(&shape("0 0, 4 0, 0 4; 1 1, 1 1")).unwrap();
    assert_eq!(
        repaired.warnings,
        ["ring 1 is the single point (1, 1) and was dropped"]
    );
    assert_eq!(repaired.outline.points.len(), 3);
    assert_eq!(
        repair(&Shape::default()).unwrap().outline.to_shape().0,
        Shape::default()
    );
}

#[test]
fn bad_numbers_name_their_vertex() {
    assert!(matches!(
        repair(&shape("0 0, 1 0, NaN 1")),
        Err(RepairError::Coordinate { vertex: 2, .. })
    ));
    let mut input = shape("0 0, 1 0, 0 1");
    input.polygons[0].rings[0].vertices[1].weight = -1.0;
    assert!(matches!(
        repair(&input),
        Err(RepairError::Weight {
            vertex: 1,
            value: -1.0,
            ..
        })
    ));
}

#[test]
fn too_many_crossings_are_refused() {
    let zigzag = |step: u32| DVec2::new(f64::from(step), f64::from(step % 2) * 1502.0 - 1.0);
    let rings = [
        Ring::from_points((0..1500).map(zigzag)),
        Ring::from_points((0..1500).map(|step| -zigzag(step).perp() + DVec2::Y * 1500.0)),
    ];
    assert_eq!(
        repair(&Shape::from_rings(rings)),
        Err(NodingError::TooManyCrossings.into())
    );
}

#[test]
fn many_nested_rings_find_their_outlines() {
    let square = |x: u32, half: u32| {
        let corners = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)];
        Ring::from_points(corners.map(|corner| {
            DVec2::from(corner) * f64::from(half)
                + DVec2::new(f64::from(x % 3), f64::from(x)) * 100.0
        }))
    };
    let input = Shape::from_rings((0..20).flat_map(|x| (1..=40).map(move |half| square(x, half))));
    let (clean, _) = repair(&input).unwrap().outline.to_shape();
    assert_eq!((clean.polygons.len(), validate(&clean)), (400, Ok(())));
    for polygon in &clean.polygons {
        let [outline, hole] =
            [0, 1].map(|ring| Bounds::around(polygon.rings[ring].points()).unwrap());
        assert_eq!(outline, hole.grown(1.0));
    }
}

#[test]
fn spikes_have_tips_shafts_and_bases() {
    use SpikeRole::{Base, Crucial, Minor};
    let forked = shape("0 0, 5 0, 5 4, 3 4, 3 4, 5 4, 7 4, 5 4, 5 0, 9 0, 12 0, 9 0, 9 9, 0 9");
    let found: Vec<_> = spikes(&forked)
        .unwrap()
        .into_iter()
        .map(|spike| spike.map(|spike| (spike.role, spike.side)))
        .collect();
    let inner = [Base, Minor, Crucial, Crucial, Minor, Crucial, Minor, Base]
        .map(|role| Some((role, SpikeSide::Inner)));
    let outer = [Base, Crucial, Base].map(|role| Some((role, SpikeSide::Outer)));
    assert_eq!(found, [&[None][..], &inner, &outer, &[None, None]].concat());
}
