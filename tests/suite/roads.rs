//! Networks, turns and blocks.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::geometry::{Bounds, Shape, SpikeRole, UpAxis, spikes, validate};
use skelbook::roads::{
    Approach, Block, GraphOptions, Level, Levels, Network, NetworkError, NetworkGenerator, Pattern,
    Prune, Road, RoadClass, StreetGraph, Widths,
};
use skelbook::{DVec2, DVec3};

use crate::repair::shape;

pub const PATTERNS: [Pattern; 3] = [Pattern::Organic, Pattern::Grid, Pattern::Radial];
const SQUARE: &str = "0 0, 100 0, 100 100, 0 100, 0 0";

/// Residential roads from text: `;` parts roads and `,` points.
pub fn network(text: &str) -> Network {
    shape(text)
        .rings()
        .map(|ring| Road::from_points(ring.points(), RoadClass::Residential))
        .collect()
}

pub fn blocks(network: &Network) -> Vec<Block> {
    StreetGraph::new(network, &GraphOptions::default())
        .unwrap()
        .blocks()
}

fn areas(network: &Network, options: GraphOptions) -> Vec<f64> {
    let blocks = StreetGraph::new(network, &options).unwrap().blocks();
    let mut areas: Vec<f64> = blocks.iter().map(|block| block.area.round()).collect();
    areas.sort_by(f64::total_cmp);
    areas
}

#[test]
fn turns_sort_from_the_way_back_on_any_slope_and_up_axis() {
    for up in [UpAxis::Y, UpAxis::Z] {
        let centre = DVec3::new(3.0, 4.0, 5.0);
        let approach = Approach::new(centre + up.join(DVec2::NEG_Y, -0.75), centre, up).unwrap();
        let (back, right) = (up.join(DVec2::NEG_Y * 0.8, -0.6), up.join(DVec2::X, 0.0));
        let exits = [
            (-5.0, 0.5),
            (170.0, -2.0),
            (5.0, 3.0),
            (90.0, 0.0),
            (0.0, 0.0),
        ]
        .map(|(degrees, lift): (f64, f64)| {
            let flat = DVec2::from_angle(degrees.to_radians());
            centre + back * flat.x + right * flat.y + back.cross(right) * lift
        });
        let turns: Vec<_> = approach
            .turns(&exits)
            .iter()
            .map(|turn| (turn.exit, (turn.angle * 1e6).round() / 1e6))
            .collect();
        assert_eq!(
            turns,
            [(2, 5.0), (3, 90.0), (1, 170.0), (0, -5.0), (4, 0.0)]
        );
        assert_eq!(
            Approach::new(up.join(DVec2::ZERO, 1.0), DVec3::ZERO, up),
            None
        );
    }
}

#[test]
fn an_island_is_a_hole_and_the_outer_face_is_the_city() {
    let roads = network(&format!(
        "{SQUARE}; 10 10, 30 10, 30 60, 10 60, 10 10; 200 0, 210 0, 210 10, 200 0"
    ));
    let graph = StreetGraph::new(&roads, &GraphOptions::default()).unwrap();
    let found: Vec<_> = graph
        .blocks()
        .iter()
        .map(|block| (block.area, block.polygon.rings.len()))
        .collect();
    assert_eq!(found, [(9000.0, 2), (1000.0, 1), (50.0, 1)]);
    assert_eq!(graph.blocks()[1].centre, DVec2::new(20.0, 35.0));
    assert!(
        graph.blocks()[0]
            .centre
            .abs_diff_eq(DVec2::new(480.0, 465.0) / 9.0, 1e-12)
    );
    assert_eq!(graph.outer_face().area(), 10_050.0);
}

#[test]
fn near_misses_snap_within_the_tolerance_only() {
    let options = GraphOptions::default().with_snap(Some(0.5));
    assert_eq!(
        areas(&network(&format!("{SQUARE}; 50 0, 50 99.999")), options),
        [5000.0; 2]
    );
    assert_eq!(
        areas(&network(&format!("{SQUARE}; 50 0, 50 99")), options),
        [10_000.0]
    );
    let refused = StreetGraph::new(&network(SQUARE), &options.with_snap(Some(-1.0)));
    assert_eq!(refused.unwrap_err(), NetworkError::Snap(-1.0));
}

#[test]
fn bridges_and_tunnels_bound_blocks_only_when_flat() {
    for level in [Level::Bridge, Level::Tunnel] {
        let mut roads = network(&format!("{SQUARE}; 25 -10, 25 110"));
        roads.roads[1].level = level;
        assert_eq!(areas(&roads, GraphOptions::default()), [10_000.0]);
        assert_eq!(
            areas(&roads, GraphOptions::default().with_levels(Levels::Flat)),
            [2500.0, 7500.0]
        );
    }
}

#[test]
fn dead_ends_and_orphans_are_spikes_until_pruned() {
    let roads = network(&format!(
        "{SQUARE}; 50 0, 50 20, 60 30; 50 20, 40 30; 20 70, 50 70, 80 80"
    ));
    for (prune, tips, streets) in [
        (Prune::Nothing, 4, 10),
        (Prune::Orphans, 2, 8),
        (Prune::DeadEnds, 0, 5),
    ] {
        let graph = StreetGraph::new(&roads, &GraphOptions::default().with_prune(prune)).unwrap();
        let block = &graph.blocks()[0];
        let spikes = spikes(&block.to_shape(&Widths::UNIT)).unwrap();
        let found = spikes
            .iter()
            .flatten()
            .filter(|spike| spike.role == SpikeRole::Crucial)
            .count();
        assert_eq!((found, graph.streets().len()), (tips, streets), "{prune:?}");
        assert_eq!(block.polygon.rings[0].vertices.len(), 5);
    }
}

#[test]
fn sides_know_their_road_and_height() {
    let mut roads = network(SQUARE);
    roads.roads.push(Road::new(
        vec![DVec3::new(20.0, 0.0, 8.0), DVec3::new(60.0, 0.0, 4.0)],
        RoadClass::Primary,
    ));
    let sides: Vec<_> = blocks(&roads)[0]
        .sides()
        .take(3)
        .map(|side| (side.start.x, side.height, side.road, side.class))
        .collect();
    let (narrow, wide) = (RoadClass::Residential, RoadClass::Primary);
    assert_eq!(
        sides,
        [
            (0.0, 0.0, 0, narrow),
            (20.0, 4.0, 1, wide),
            (60.0, 2.0, 0, narrow)
        ]
    );
}

#[test]
fn a_block_keeps_every_corner_however_many() {
    let corners = (0..=20_000).map(|step| {
        DVec2::from_angle(f64::from(step % 20_000) * std::f64::consts::TAU / 2e4) * 1e4
    });
    let ring_road = Network {
        roads: vec![Road::from_points(corners, RoadClass::Trunk)],
    };
    assert_eq!(
        blocks(&ring_road)[0].polygon.rings[0].vertices.len(),
        20_000
    );
}

#[test]
fn cropping_cuts_roads_on_the_border() {
    let window = Bounds {
        min: DVec2::ZERO,
        max: DVec2::splat(10.0),
    };
    let roads = network("-10 2, 5 2, 5 22, 7 22, 7 6; 20 0, 20 10; -1 1, 1 -1");
    assert_eq!(roads.cropped(window), network("0 2, 5 2, 5 10; 7 10, 7 6"));
}

fn part_count(graph: &StreetGraph) -> usize {
    let mut parents: Vec<usize> = (0..graph.nodes().len()).collect();
    for street in graph.streets() {
        let [a, b] = street.ends.map(|end| {
            let mut root = end as usize;
            while parents[root] != root {
                root = parents[root];
            }
            root
        });
        parents[a.max(b)] = a.min(b);
    }
    parents
        .iter()
        .enumerate()
        .filter(|(node, parent)| node == *parent)
        .count()
}

fn assert_faces_add_up(network: &Network) {
    let graph = StreetGraph::new(network, &GraphOptions::default()).unwrap();
    let blocks = graph.blocks();
    assert_eq!(
        graph.nodes().len() + blocks.len(),
        graph.streets().len() + part_count(&graph),
        "Euler's formula"
    );
    let mut halves: Vec<usize> = graph.cycles().flatten().map(|half| half.index()).collect();
    halves.sort_unstable();
    assert!(
        halves.into_iter().eq(0..2 * graph.streets().len()),
        "each half-edge once"
    );
    for (index, block) in blocks.iter().enumerate() {
        assert!(
            block
                .sides()
                .all(|side| graph.block_of(side.half_edge) == Some(index))
        );
        assert_eq!(
            validate(&Shape {
                polygons: vec![block.polygon.clone()]
            }),
            Ok(())
        );
    }
    let city = graph.outer_face();
    assert_eq!(validate(&city), Ok(()));
    let total: f64 = blocks.iter().map(|block| block.area).sum();
    assert!((total - city.area()).abs() <= 1e-9 * total);
}

#[test]
fn faces_add_up_on_generated_networks() {
    for (pattern, seed) in PATTERNS
        .into_iter()
        .flat_map(|pattern| (0..8).map(move |seed| (pattern, seed)))
    {
        assert_faces_add_up(&NetworkGenerator::new(pattern, 20 << seed).generate(seed));
    }
}

#[test]
fn faces_add_up_on_scribbles() {
    for seed in 0..400 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let turn = DVec2::from_angle(seed as f64);
        let mut point = |size: i32| {
            DVec2::new(
                random.random_range(0..size).into(),
                random.random_range(0..size).into(),
            )
        };
        let mut road = |size| {
            let corner = point(12);
            Road::from_points(
                (0..4).map(|_| turn.rotate(corner + point(size)) + 5e5),
                RoadClass::Road,
            )
        };
        assert_faces_add_up(
            &(0..seed % 30)
                .map(|index| road(if index % 5 == 0 { 12 } else { 3 }))
                .collect(),
        );
    }
}

#[test]
fn generators_give_the_size_asked_for_with_classes_dead_ends_and_hills() {
    for pattern in PATTERNS {
        let generator = NetworkGenerator::new(pattern, 3000).with_hills(20.0);
        let roads = generator.generate(7);
        assert!(roads == generator.generate(7) && roads != generator.generate(8));
        assert!((2600..3400).contains(&roads.segment_count()), "{pattern:?}");
        for class in [
            RoadClass::Primary,
            RoadClass::Secondary,
            RoadClass::Residential,
        ] {
            assert!(
                roads.roads.iter().any(|road| road.class == class),
                "{pattern:?} {class}"
            );
        }
        let highest = roads
            .roads
            .iter()
            .flat_map(|road| &road.points)
            .map(|point| point.z.abs())
            .fold(0.0, f64::max);
        assert!((5.0..=20.0).contains(&highest));
        assert!(
            blocks(&roads)
                .iter()
                .any(|block| block.sides().count() > block.polygon.rings[0].vertices.len())
        );
        assert!(
            (0..20)
                .all(|seed| !blocks(&NetworkGenerator::new(pattern, 20).generate(seed)).is_empty())
        );
    }
}
