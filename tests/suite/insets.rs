//! Blocks pulled back from their roads.

use skelbook::DVec2;
use skelbook::city::{Inset, Insetter, inset_blocks};
use skelbook::geometry::validate;
use skelbook::roads::{Block, Network, NetworkGenerator, Road, RoadClass, Widths};

use crate::roads::{PATTERNS, blocks, network};

/// Setbacks of 10 for primary roads and 5 for residential ones.
fn widths() -> Widths {
    "primary=14+3, residential=6+2".parse().unwrap()
}

/// The first block of these roads, the first of which is primary, and its inset.
fn inset(text: &str) -> (Block, Inset) {
    let mut roads = network(text);
    roads.roads[0].class = RoadClass::Primary;
    let block = blocks(&roads).remove(0);
    let inset = Insetter::new(&block, &widths()).inset(1.0).unwrap();
    assert_clear_of_roads(&block, &inset, &widths());
    (block, inset)
}

fn distance(point: DVec2, (a, b): (DVec2, DVec2)) -> f64 {
    point.distance(a.lerp(
        b,
        ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0),
    ))
}

fn assert_clear_of_roads(block: &Block, inset: &Inset, widths: &Widths) {
    assert_eq!(validate(&inset.shape), Ok(()));
    assert_eq!(inset.frontages.len(), inset.shape.vertex_count());
    for (from, to) in block.to_shape(widths).edges() {
        let road = (from.position, to.position);
        for (a, b) in inset.shape.edges() {
            let edge = (a.position, b.position);
            let gap = distance(edge.0, road)
                .min(distance(road.0, edge))
                .min(distance(road.1, edge));
            assert!(gap > from.weight - 1e-6, "{edge:?} is {gap} from {road:?}");
        }
    }
}

#[test]
fn each_side_moves_by_its_own_setback_and_names_its_road() {
    let (_, inset) = inset("0 0, 100 0; 100 0, 100 60, 0 60, 0 0");
    assert!((inset.shape.area() - 90.0 * 45.0).abs() < 1e-9);
    for ((a, b), side) in inset.shape.edges().zip(&inset.frontages) {
        let southern = a.position.y.max(b.position.y) < 10.1;
        assert_eq!(
            (side.road, side.class),
            if southern {
                (0, RoadClass::Primary)
            } else {
                (1, RoadClass::Residential)
            }
        );
    }
}

#[test]
fn the_block_steps_where_the_class_changes_however_slight_the_bend() {
    for bend in [0.0, 1e-9, 1e-4, 0.5, 3.0]
        .into_iter()
        .flat_map(|bend| [bend, -bend])
    {
        let (_, inset) = inset(&format!("0 0, 100 0; 100 0, 400 {bend}, 400 60, 0 60, 0 0"));
        let expected = 390.0 * 50.0 - 105.0 * 5.0 - 145.0 * bend;
        assert!(
            (inset.shape.area() - expected).abs() <= 1e-6 + 2.5 * bend.abs(),
            "{bend}: {}",
            inset.shape.area()
        );
    }
}

#[test]
fn a_short_wide_road_keeps_its_room_after_its_side_would_collapse() {
    let (_, inset) = inset("0 0, 1 0; 1 0, 100 60, -100 60, 0 0");
    assert!((inset.shape.bounds().unwrap().min.y - 10.0).abs() < 1e-9);
}

#[test]
fn a_dead_end_is_a_slot_and_an_orphan_a_hole() {
    let (_, inset) = inset("50 0, 50 30; 0 0, 100 0, 100 100, 0 100, 0 0; 30 70, 70 70");
    assert!((inset.shape.area() - (8100.0 - 20.0 * 35.0 - 50.0 * 10.0)).abs() < 1e-9);
    assert_eq!(inset.shape.rings().count(), 2);
}

#[test]
fn a_sharp_corner_does_not_spear_the_block() {
    let corners = [
        (0, 0),
        (99, 0),
        (100, 50),
        (101, 0),
        (200, 0),
        (200, 400),
        (0, 400),
        (0, 0),
    ];
    let road = Road::from_points(
        corners.map(|(x, y)| (f64::from(x), f64::from(y))),
        RoadClass::Road,
    );
    let inset = Insetter::new(&blocks(&Network { roads: vec![road] })[0], &Widths::UNIT)
        .inset(5.0)
        .unwrap();
    let tip = inset
        .shape
        .vertices()
        .map(|vertex| vertex.position.y)
        .filter(|&y| y < 390.0)
        .fold(0.0, f64::max);
    assert!((55.0..60.1).contains(&tip), "{tip}");
}

#[test]
fn generated_cities_stay_clear_of_their_roads() {
    for (pattern, seed) in PATTERNS.into_iter().zip(1..) {
        let blocks = blocks(
            &NetworkGenerator::new(pattern, 1500)
                .with_hills(10.0)
                .generate(seed),
        );
        let mut land = 0.0;
        for (block, inset) in blocks
            .iter()
            .zip(inset_blocks(&blocks, &Widths::default(), 1.0))
        {
            let inset = inset.unwrap();
            assert_clear_of_roads(block, &inset, &Widths::default());
            land += inset.shape.area();
        }
        let share = land / blocks.iter().map(|block| block.area).sum::<f64>();
        assert!((0.4..0.8).contains(&share), "{pattern:?} {share}");
    }
}
