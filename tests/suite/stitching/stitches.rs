use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::DVec2;
use skelbook::roads::stitch::{
    JoinRules, LinkOptions, Mosaic, Placement, Shares, SourceCity, Stitched, TileOptions, stitch,
};
use skelbook::roads::{GraphOptions, Network, Pattern, Road, RoadClass, StreetGraph};

use super::plane::length;
use super::stitch_rules::checked;
use super::{on_threads, open, samples, town};

fn tiles(change: impl FnOnce(&mut TileOptions)) -> TileOptions {
    let mut options = TileOptions::default();
    change(&mut options);
    options
}

fn sample_cities() -> [SourceCity; 2] {
    let [helsinki, gothenburg] = samples();
    [("Helsinki", helsinki), ("Gothenburg", gothenburg)]
        .map(|(name, roads)| SourceCity::new(name, &roads).unwrap())
}

fn tiles_of(mosaic: &Mosaic, source: usize) -> Vec<usize> {
    let all = 0..mosaic.tiles().len();
    all.filter(|&at| mosaic.tiles()[at].source == source)
        .collect()
}

#[test]
fn the_rules_hold_under_any_settings() {
    let [helsinki, gothenburg] = samples();
    let networks = [&helsinki, &gothenburg, &town(Pattern::Organic, 2500, 1)];
    let (mut dice, mut links_made) = (ChaCha8Rng::seed_from_u64(1), 0);
    for seed in 0..40 {
        let options = tiles(|options| {
            options.size = DVec2::new(
                dice.random_range(500.0..900.0),
                dice.random_range(500.0..900.0),
            );
            (options.columns, options.rows) = (dice.random_range(1..=4), dice.random_range(1..=4));
            options.placement = [Placement::Random, Placement::Grouped][seed % 2];
            options.range = [None, Some(700.0)][dice.random_range(0..2)];
            options.min_nodes = dice.random_range(0..[25, 4][seed % 2]);
            options.gap = dice.random_range(2.0..50.0);
            options.tries = dice.random_range(1..8);
        });
        let mut links = LinkOptions::default();
        links.reach = options.gap / 2.0 + [0.0, 20.0, 90.0][seed % 3];
        links.max_length = dice.random_range(20.0..200.0);
        links.per_end = dice.random_range(1..=3);
        links.joins = ["usual", "same", "residential: secondary,primary"][dice.random_range(0..3)]
            .parse()
            .unwrap();
        links_made += checked(&networks, &options, &links, seed as u64)
            .1
            .links
            .len();
    }
    assert!(links_made > 400, "only {links_made} links were checked");
}

#[test]
fn tiles_are_shared_by_counts_or_ratio() {
    let cities = sample_cities();
    for (text, expected) in [
        ("", [8, 7]),
        ("11, 4", [11, 4]),
        ("0,15", [0, 15]),
        ("1:3", [4, 11]),
    ] {
        let options = tiles(|options| {
            (options.columns, options.rows, options.shares) = (5, 3, text.parse().unwrap())
        });
        let mosaic = Mosaic::new(&cities.each_ref(), &options, &JoinRules::default(), 1).unwrap();
        assert_eq!(
            [0, 1].map(|source| tiles_of(&mosaic, source).len()),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_grouped_source_is_one_region_with_unbroken_streets() {
    let towns = [1, 2, 3].map(|seed| town(Pattern::Organic, 4000, seed));
    let options = tiles(|options| {
        (options.columns, options.rows, options.size) = (5, 5, DVec2::splat(900.0));
        (options.placement, options.shares) = (Placement::Grouped, Shares::Counts(vec![7, 6, 12]));
        options.min_nodes = 1;
    });
    let (mosaic, city) = checked(&towns.each_ref(), &options, &LinkOptions::default(), 1);
    for source in 0..3 {
        let own: Vec<_> = tiles_of(&mosaic, source)
            .into_iter()
            .map(|at| mosaic.tiles()[at])
            .collect();
        let mut reached = vec![own[0]];
        for _ in &own {
            let adjoins = |at: DVec2| {
                reached
                    .iter()
                    .any(|tile| tile.bounds.centre().distance(at) < 181.0)
            };
            reached = own
                .iter()
                .copied()
                .filter(|tile| adjoins(tile.bounds.centre()))
                .collect();
        }
        assert_eq!(reached.len(), [7, 6, 12][source]);
        let shift = |at: usize| own[at].window.min - own[at].bounds.min;
        assert!((0..own.len()).all(|at| shift(at).distance(shift(0)) < 1e-9));
    }
    // No road stops on a line of the grid, except at the edge or in the gap at a seam's corner.
    let own = &city.network.roads[..city.source_of.len()];
    for end in own
        .iter()
        .flat_map(|road| [road.points[0], road.points[road.points.len() - 1]])
    {
        let from_lines = ((end.truncate() + 540.0).rem_euclid(DVec2::splat(180.0)) - 90.0).abs();
        let is_inner =
            end.truncate().abs().max_element() < 449.0 && from_lines.max_element() > 15.1;
        assert!(
            !is_inner || from_lines.min_element() > 1e-6,
            "a road is cut at {end}"
        );
    }
}

/// Two tiles of 200 m side by side, crossed from west to east by roads at these heights.
fn ladder(west: &[f64], east: &[f64], change: impl FnOnce(&mut LinkOptions)) -> Stitched {
    let source = |heights: &[f64]| -> Network {
        let across =
            |&y: &f64| Road::from_points([(-100.0, y), (100.0, y)], RoadClass::Residential);
        heights.iter().chain(&[-100.0, 100.0]).map(across).collect()
    };
    let options = tiles(|options| {
        (options.columns, options.rows, options.size) = (2, 1, DVec2::new(400.0, 200.0));
        (options.placement, options.min_nodes) = (Placement::Grouped, 0);
    });
    let mut links = LinkOptions::default();
    change(&mut links);
    checked(&[&source(west), &source(east)], &options, &links, 1).1
}

#[test]
fn ends_join_the_nearest_opposite_within_the_limits() {
    let joined = |change: fn(&mut LinkOptions)| {
        let city = ladder(&[0.0, 60.0], &[-25.0, 10.0, 58.0], change);
        let height = |end: usize| city.ends[end].position.y.round() as i32;
        let pairs: Vec<_> = city
            .links
            .iter()
            .map(|link| link.ends.map(height))
            .collect();
        (pairs, (city.joined_share() * 100.0).round())
    };
    assert_eq!(joined(|_| {}), (vec![[60, 58], [0, 10], [0, -25]], 100.0));
    assert_eq!(
        joined(|links| links.per_end = 1),
        (vec![[60, 58], [0, 10]], 80.0)
    );
    assert_eq!(
        joined(|links| links.max_length = 31.0),
        (vec![[60, 58]], 40.0)
    );
    assert_eq!(
        joined(|links| links.joins = "primary".parse().unwrap()),
        (vec![], 0.0)
    );
}

#[test]
fn the_connected_share_is_that_of_the_street_graph() {
    let cities = sample_cities();
    for max_length in [0.0, 35.0, 80.0] {
        let mut links = LinkOptions::default();
        links.max_length = max_length;
        let city = stitch(&cities.each_ref(), &TileOptions::default(), &links, 5).unwrap();
        let graph = StreetGraph::new(&city.network, &GraphOptions::default()).unwrap();
        let mut part: Vec<usize> = (0..graph.nodes().len()).collect();
        let streets = || {
            graph
                .streets()
                .iter()
                .map(|street| street.ends.map(|end| end as usize))
        };
        while streets().any(|[a, b]| part[a] != part[b]) {
            streets().for_each(|[a, b]| {
                (part[a], part[b]) = (part[a].min(part[b]), part[a].min(part[b]))
            });
        }
        let mut lengths = vec![0.0; part.len()];
        streets()
            .for_each(|[a, b]| lengths[part[a]] += graph.nodes()[a].distance(graph.nodes()[b]));
        let share = lengths.iter().copied().fold(0.0, f64::max) / lengths.iter().sum::<f64>();
        assert!(
            (share - city.connected_share).abs() < 1e-6,
            "{share} {}",
            city.connected_share
        );
    }
}

#[test]
fn matching_joins_more_ends_than_blind_choice() {
    let cities = sample_cities();
    let mean = |tries| {
        let options = tiles(|options| options.tries = tries);
        let city =
            |seed| stitch(&cities.each_ref(), &options, &LinkOptions::default(), seed).unwrap();
        (0..8)
            .map(|seed| city(seed).joined_share() / 8.0)
            .sum::<f64>()
    };
    let (blind, matched) = (mean(1), mean(48));
    assert!(matched > blind + 0.15, "{matched} against {blind}");
}

#[test]
fn a_seed_gives_one_city_on_any_number_of_threads() {
    let cities = sample_cities();
    let city = |seed| {
        stitch(
            &cities.each_ref(),
            &TileOptions::default(),
            &LinkOptions::default(),
            seed,
        )
    };
    let [one, five] = [1, 5].map(|threads| on_threads(threads, || city(3).unwrap()));
    assert!(one == five && one != city(4).unwrap());
}

#[test]
fn an_impossible_setting_is_named() {
    type Change = fn(&mut TileOptions);
    let cases: [(Change, &str); 13] = [
        (
            |o| o.min_nodes = 5000,
            "with 5000 nodes in each tile (the best had",
        ),
        (
            |o| o.range = Some(100.0),
            "offers 200 × 200 m within range, but a window of 350 × 350",
        ),
        (|o| o.range = Some(f64::NAN), "range of more than 0"),
        (
            |o| (o.placement, o.size) = (Placement::Grouped, DVec2::splat(3000.0)),
            "Helsinki offers",
        ),
        (
            |o| o.shares = Shares::Counts(vec![9, 9]),
            "add up to 18, but there are 16 tiles",
        ),
        (
            |o| o.shares = Shares::Counts(vec![16]),
            "each of the 2 sources, found 1",
        ),
        (|o| o.shares = Shares::Ratio(vec![0, 0]), "all 0"),
        (|o| o.columns = usize::MAX, "1 to 64 columns and rows"),
        (|o| o.rows = 0, "1 to 64 columns and rows"),
        (|o| o.rows = 40, "at least twice the gap"),
        (|o| o.size.x = f64::NAN, "a side, found NaN"),
        (|o| o.gap = 0.0, "gap at the seams"),
        (|o| o.tries = 0, "1 to 256 tries"),
    ];
    let (cities, mut links) = (sample_cities(), LinkOptions::default());
    for (change, complaint) in cases {
        let error = stitch(&cities.each_ref(), &tiles(change), &links, 1).unwrap_err();
        assert!(error.to_string().contains(complaint), "{error}");
    }
    links.reach = 5.0;
    let error = stitch(&cities.each_ref(), &TileOptions::default(), &links, 1).unwrap_err();
    assert!(
        error.to_string().contains("cut 15 m from a seam"),
        "{error}"
    );
    assert!(stitch(&[], &TileOptions::default(), &links, 1).is_err());
    assert!(SourceCity::new("void", &Network::default()).is_err());
    assert!(
        ["", "lane", "primary:", "a:b:c"]
            .iter()
            .all(|text| text.parse::<JoinRules>().is_err())
    );
    assert!(
        ["1,,2", "-1,3", "1:2,3", "x"]
            .iter()
            .all(|text| text.parse::<Shares>().is_err())
    );
}

#[test]
fn the_sketch_saves_a_road_file_of_the_chosen_classes() {
    let folder = tempfile::tempdir().unwrap();
    let towns = [Pattern::Grid, Pattern::Organic].map(|pattern| town(pattern, 3000, 1));
    for (name, town) in ["a.csv", "b.csv"].iter().zip(&towns) {
        std::fs::write(folder.path().join(name), skelbook::formats::roads_csv(town)).unwrap();
    }
    let saved = |more: &str| {
        let words = format!("render stitch --input a.csv --input b.csv --seed 9 -o new.csv {more}");
        let mut command = Command::new(env!("CARGO_BIN_EXE_skelbook"));
        let done = command
            .current_dir(&folder)
            .args(words.split_whitespace())
            .output()
            .unwrap();
        assert!(
            done.status.success(),
            "{}",
            String::from_utf8_lossy(&done.stderr)
        );
        open(folder.path().join("new.csv"))
    };
    let city = checked(
        &towns.each_ref(),
        &TileOptions::default(),
        &LinkOptions::default(),
        9,
    )
    .1;
    assert!(saved("") == city.network);
    let homes = saved("--set classes=residential");
    assert!(
        length(&homes) > 0.0
            && homes
                .roads
                .iter()
                .all(|road| road.class == RoadClass::Residential)
    );
}

#[test]
fn links_bend_into_their_roads() {
    // The number of links that turn by over 20° somewhere, of all.
    let kinks = |smooth: bool| {
        let mut options = LinkOptions::default();
        options.smooth = smooth;
        let samples = super::samples();
        let (_, city) = checked(
            &[&samples[0], &samples[1]],
            &TileOptions::default(),
            &options,
            1,
        );
        let is_kinked = |link: &&skelbook::roads::stitch::Link| {
            let [before, after] = link.ends.map(|end| {
                let end = city.ends[end];
                let points = Vec::from_iter(city.network.roads[end.road].plan());
                let is_first = points[0].distance(end.position) < 0.05;
                points[if is_first { 1 } else { points.len() - 2 }]
            });
            let path = Vec::from_iter(
                [before]
                    .into_iter()
                    .chain(city.network.roads[link.road].plan())
                    .chain([after]),
            );
            (path.array_windows())
                .any(|[a, b, c]| (b - a).angle_to(c - b).abs() > 20f64.to_radians())
        };
        (
            city.links.iter().filter(is_kinked).count(),
            city.links.len(),
        )
    };
    let [straight, smooth] = [false, true].map(kinks);
    assert!(
        smooth.1 == straight.1 && 2 * straight.0 > straight.1 && 10 * smooth.0 < smooth.1,
        "{straight:?} {smooth:?}"
    );
}
