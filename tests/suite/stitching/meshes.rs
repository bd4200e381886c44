use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::DVec2;
use skelbook::city::road_mesh::{
    MeshOptions, PartKind, RoadLayout, RoadMesh, RoadTexture, RoadTextures,
};
use skelbook::geometry::Bounds;
use skelbook::roads::RoadClass::{self, Footway, Primary, Residential, Tertiary};
use skelbook::roads::{Level, Levels, Network, Pattern, Road};

use super::mesh_rules::{Surface, clearances, faults};
use super::{on_threads, samples, town};

fn set_back(setback: f64) -> MeshOptions {
    let mut options = MeshOptions::default();
    options.setback = setback;
    options
}

#[track_caller]
fn sound(network: &Network, options: &MeshOptions) -> RoadMesh {
    let mesh = RoadLayout::new(network, Levels::Ground)
        .unwrap()
        .mesh(options)
        .unwrap();
    let faults = faults(network, Levels::Ground, options, &mesh);
    let (count, first) = (faults.len(), &faults[..faults.len().min(3)]);
    assert!(
        count == 0,
        "{count} faults at setback {}: {first:#?}",
        options.setback
    );
    mesh
}

fn star(arms: &[(f64, f64, RoadClass)]) -> Network {
    let arm = |&(degrees, length, class): &(f64, f64, RoadClass)| {
        Road::from_points(
            [
                DVec2::ZERO,
                DVec2::from_angle(degrees.to_radians()) * length,
            ],
            class,
        )
    };
    arms.iter().map(arm).collect()
}

fn bridge(points: &[(f64, f64)]) -> Road {
    let mut road = Road::from_points(points.iter().copied(), Primary);
    road.level = Level::Bridge;
    road
}

#[test]
fn uvs_run_along_a_ribbon_at_its_classes_tiling() {
    let mut options = MeshOptions::default();
    options.textures = "primary=cobbles@4".parse().unwrap();
    options.widths = "primary=10".parse().unwrap();
    let road = Road::from_points([(0.0, 0.0), (30.0, 0.0), (100.0, 0.0)], Primary);
    let mesh = sound(&Network::from_iter([road]), &options);
    let [part] = &mesh.parts[..] else {
        panic!("expected one part")
    };
    assert_eq!(
        (&part.texture, part.positions.len()),
        (&RoadTexture::Cobbles, 6)
    );
    for (at, uv) in part.positions.iter().zip(&part.uvs) {
        assert_eq!(*uv, DVec2::new(0.5 - at.y / 10.0, at.x / 4.0));
    }
    assert_eq!(Surface::new(&mesh).area(), 1000.0);
}

#[test]
fn the_width_holds_round_a_bend_of_any_angle() {
    for degrees in (-179..180).step_by(7) {
        let way = DVec2::from_angle(f64::from(degrees).to_radians());
        let road = Road::from_points([DVec2::X * -60.0, DVec2::ZERO, way * 60.0], Residential);
        let surface = Surface::new(&sound(&Network::from_iter([road]), &set_back(8.0)));
        for step in 0..72 {
            let point = DVec2::from_angle(f64::from(step * 5).to_radians()) * 2.97;
            assert!(
                surface.over(point).next().is_some(),
                "{degrees}° is pinched at {point}"
            );
        }
    }
}

#[test]
fn arms_are_sorted_by_angle_and_set_back_as_asked() {
    let cross = star(&[90.0, 180.0, 270.0, 0.0].map(|degrees| (degrees, 80.0, Residential)));
    for (asked, got) in [(0.0, 3.0..=3.25), (5.0, 5.0..=5.0), (20.0, 20.0..=20.0)] {
        let mesh = sound(&cross, &set_back(asked));
        let arms = &mesh.junctions[0].arms;
        let roads: Vec<u32> = arms.iter().map(|arm| arm.road).collect();
        assert!(
            (0..4).all(|at| roads[(at + 1) % 4] == (roads[at] + 1) % 4),
            "{roads:?}"
        );
        assert!(
            arms.iter().all(|arm| got.contains(&arm.setback)),
            "{arms:?}"
        );
    }
}

#[test]
fn a_fork_is_set_back_to_where_its_kerbs_part() {
    let fork = star(&[0.0, 20.0, 190.0].map(|degrees| (degrees, 200.0, Residential)));
    let needed = 3.0 / 10_f64.to_radians().tan();
    let arms = &sound(&fork, &set_back(5.0)).junctions[0].arms;
    assert_eq!(arms.len(), 3);
    for arm in arms {
        let least = if arm.road == 2 { 5.0 } else { needed };
        assert!((least..least + 0.3).contains(&arm.setback), "{arm:?}");
    }
}

#[test]
fn junctions_of_any_angles_widths_and_lengths_are_sound() {
    let mut dice = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..400 {
        let mut degrees = 0.0;
        let arm = |_| {
            let turns = [0.7, 6.0, 30.0, 90.0, 180.0, dice.random_range(1.0..200.0)];
            degrees += turns[dice.random_range(0..6)];
            let class = [Primary, Tertiary, Residential, Footway][dice.random_range(0..4)];
            (
                degrees,
                [0.4, 3.0, 15.0, 120.0][dice.random_range(0..4)],
                class,
            )
        };
        let arms: Vec<_> = (0..6).map(arm).collect();
        let network = star(&arms[..dice.random_range(2..=6)]);
        sound(
            &network,
            &set_back([0.0, 3.0, 8.0, 30.0][dice.random_range(0..4)]),
        );
    }
}

#[test]
fn scribbles_and_loops_are_sound() {
    let mut dice = ChaCha8Rng::seed_from_u64(2);
    for case in 0..120 {
        let size = [6.0, 25.0, 90.0][case % 3];
        let mut scribble = |class| {
            let mut point =
                || DVec2::new(dice.random_range(0.0..size), dice.random_range(0.0..size));
            let points = [point(), point(), point(), point()];
            Road::from_points(points.into_iter().cycle().take(4 + case % 2), class)
        };
        let roads = [Residential, Primary][..1 + case / 60]
            .iter()
            .map(|&class| scribble(class));
        sound(
            &roads.collect(),
            &set_back([0.0, 2.0, 8.0, 30.0][case / 2 % 4]),
        );
    }
}

#[test]
fn a_roundabout_keeps_its_island() {
    let rim = (0..=24).map(|step| DVec2::from_angle(f64::from(step % 24 * 15).to_radians()) * 12.0);
    let mut network = Network::from_iter([Road::from_points(rim, Residential)]);
    for _ in 0..2 {
        let surface = Surface::new(&sound(&network, &set_back(8.0)));
        assert!(
            [DVec2::ZERO, DVec2::X * 7.0]
                .iter()
                .all(|&at| surface.over(at).next().is_none())
        );
        network
            .roads
            .push(Road::from_points([(12.0, 0.0), (60.0, 0.0)], Primary));
    }
}

#[test]
fn real_and_generated_streets_are_sound() {
    let [helsinki, gothenburg] = samples();
    sound(&gothenburg, &set_back(8.0));
    for setback in [0.0, 25.0] {
        sound(&helsinki, &set_back(setback));
    }
    for pattern in [Pattern::Organic, Pattern::Radial] {
        sound(&town(pattern, 600, 3), &set_back(8.0));
    }
}

#[test]
fn bridges_pass_over_roads_and_each_other_and_tunnels_are_left_out() {
    let street = |from, to| Road::from_points([from, to], Primary);
    let mut tunnel = street((-50.0, -70.0), (50.0, -70.0));
    tunnel.level = Level::Tunnel;
    let network = Network::from_iter([
        street((0.0, -100.0), (0.0, 100.0)),
        street((-150.0, 0.0), (-100.0, 0.0)),
        bridge(&[(-100.0, 0.0), (100.0, 0.0)]),
        bridge(&[(-40.0, -90.0), (-40.0, 90.0)]),
        tunnel,
    ]);
    let mesh = sound(&network, &set_back(8.0));
    let surface = Surface::new(&mesh);
    let heights = |x, y| {
        let mut heights: Vec<i64> = (surface.over(DVec2::new(x, y)))
            .map(|over| (over.0 * 100.0).round() as i64)
            .collect();
        heights.sort();
        heights.dedup();
        heights
    };
    assert!(mesh.junctions.is_empty());
    assert_eq!(clearances(&network, &mesh)[0].1, 5.5);
    assert_eq!(heights(-40.0, 0.0), [550, 1100]);
    assert_eq!(
        (heights(-100.0, 0.0), heights(30.0, -70.0)),
        (vec![0], vec![])
    );
    let structure = mesh
        .parts
        .iter()
        .filter(|part| part.kind == PartKind::Structure);
    let feet: Vec<_> = (structure.flat_map(|part| &part.positions))
        .filter(|point| point.z == 0.0 && point.truncate().length() < 80.0)
        .collect();
    assert!(
        !feet.is_empty() && feet.iter().all(|foot| foot.x.abs() > 5.5),
        "{feet:?}"
    );

    let flat = RoadLayout::new(&network, Levels::Flat).unwrap();
    assert_eq!(flat.junction_count(), 4);
}

#[test]
fn a_junction_at_a_bridges_foot_does_not_sink_into_the_road_beneath() {
    let network = Network::from_iter([
        Road::from_points([(-80.0, 0.0), (0.0, 0.0)], Primary),
        Road::from_points([(20.0, -60.0), (20.0, 60.0)], Primary),
        bridge(&[(0.0, 0.0), (120.0, 6.0)]),
        bridge(&[(0.0, 0.0), (120.0, -6.0)]),
    ]);
    for setback in [0.0, 8.0, 25.0] {
        let found = clearances(&network, &sound(&network, &set_back(setback)));
        assert!(
            !found.is_empty() && found.iter().all(|at| at.1 > 3.5),
            "{setback}: {found:?}"
        );
    }
}

#[test]
fn a_short_bridge_clears_the_road_beneath_by_raising_its_approaches() {
    for middle in [(1.0, 0.0), (0.0, 0.0)] {
        let network = Network::from_iter([
            Road::from_points([(0.0, -60.0), (0.0, 60.0)], Primary),
            Road::from_points([(-80.0, 0.0), (-7.0, 0.0)], Primary),
            Road::from_points([(7.0, 0.0), (80.0, 0.0)], Primary),
            bridge(&[(-7.0, 0.0), middle, (7.0, 0.0)]),
        ]);
        let surface = Surface::new(&sound(&network, &set_back(8.0)));
        let top = |x: f64, y: f64| {
            surface
                .over(DVec2::new(x, y))
                .map(|over| over.0)
                .fold(0.0, f64::max)
        };
        assert!(top(0.0, 0.0) > 4.49 && top(0.0, 8.0) == 0.0 && top(40.0, 0.0) == 0.0);
        for x in (-40..40).map(f64::from) {
            assert!((top(x, 0.0) - top(x + 1.0, 0.0)).abs() < 0.2001, "{x}");
        }
    }
}

#[test]
fn the_greater_layer_is_on_top() {
    for layers in [[1, 2], [2, 1]] {
        let mut roads = [
            bridge(&[(-99.0, 0.0), (99.0, 0.0)]),
            bridge(&[(0.0, -99.0), (0.0, 99.0)]),
        ];
        [roads[0].layer, roads[1].layer] = layers;
        let surface = Surface::new(&sound(&Network::from_iter(roads), &set_back(8.0)));
        let heights = [DVec2::X, DVec2::Y].map(|way| surface.over(way * 10.0).next().unwrap().0);
        assert_eq!(heights, layers.map(|layer| 5.5 * f64::from(layer)));
    }
}

#[test]
fn a_window_and_any_number_of_threads_give_the_same_mesh() {
    let layout = RoadLayout::new(&samples()[0], Levels::Ground).unwrap();
    let [one, five] =
        [1, 5].map(|threads| on_threads(threads, || layout.mesh(&set_back(8.0)).unwrap()));
    assert!(one == five);
    let window = Bounds {
        min: DVec2::splat(-200.0),
        max: DVec2::splat(200.0),
    };
    let near = layout.mesh_near(window, &set_back(8.0)).unwrap();
    let area_inside = |mesh: &RoadMesh| -> f64 {
        let all = mesh.parts.iter().flat_map(|part| part.corners());
        let inside = all.filter(|corners| corners.iter().all(|at| window.contains(at.truncate())));
        inside.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).sum()
    };
    assert!(near.triangle_count() < one.triangle_count() / 2);
    assert!((area_inside(&near) - area_inside(&one)).abs() < 1e-6);
}

#[test]
fn nothing_and_no_width_give_no_surface() {
    assert_eq!(
        sound(&Network::default(), &set_back(8.0)),
        RoadMesh::default()
    );
    let mut options = set_back(8.0);
    options.widths = "footway=0".parse().unwrap();
    let tee = star(&[
        (0.0, 50.0, Primary),
        (90.0, 50.0, Footway),
        (180.0, 50.0, Primary),
    ]);
    assert!((Surface::new(&sound(&tee, &options)).area() - 1100.0).abs() < 1e-6);
}

#[test]
fn wrong_settings_are_named() {
    let layout = RoadLayout::new(&star(&[(0.0, 9.0, Primary)]), Levels::Ground).unwrap();
    for setback in [-1.0, f64::NAN, 1e9] {
        assert!(
            layout
                .mesh(&set_back(setback))
                .unwrap_err()
                .to_string()
                .contains("setback")
        );
    }
    for (text, complaint) in [
        ("primary", "expected CLASS=TEXTURE"),
        ("primary=marble", "unknown texture `marble`"),
        ("primary=", "unknown texture ``"),
        ("lane=asphalt", "unknown road class `lane`"),
        ("primary=asphalt@0", "repeat from 0.1"),
        ("primary=@nan", "repeat from 0.1"),
    ] {
        let error = text.parse::<RoadTextures>().unwrap_err().to_string();
        assert!(error.contains(complaint), "{text}: {error}");
    }
    let textures: RoadTextures = "primary=tar@2x.png".parse().unwrap();
    assert_eq!(
        textures.of(Primary).texture,
        RoadTexture::File("tar@2x.png".into())
    );
}
