use skelbook::DVec2;
use skelbook::city::{LandUse, LotOptions, Lots, Method, Parcel};
use skelbook::geometry::{Bounds, Shape, repair, validate};
use skelbook::roads::{Level, Network, RoadClass, Widths};

use super::{block, distance_between, distance_to, divide, edges, options, street, town};

fn of_use(lots: &Lots, site: usize, land_use: LandUse) -> Vec<&Parcel> {
    let parcels = lots.sites[site].parcels.iter();
    parcels
        .filter(|parcel| parcel.land_use == land_use)
        .collect()
}

/// Parcels that add up to their inset, and whose union with it is no larger, fill it exactly once.
fn assert_partition(lots: &Lots) {
    assert!(!lots.sites.is_empty());
    for site in &lots.sites {
        let mut all = Shape {
            polygons: site.parcels.iter().map(Parcel::polygon).collect(),
        };
        for polygon in &all.polygons {
            validate(&Shape::from_rings(polygon.rings.clone())).unwrap();
        }
        let united = |shape: &Shape| repair(shape).unwrap().outline.to_shape().0.area();
        let mut areas = vec![all.area(), united(&all)];
        all.polygons.extend(site.inset.polygons.clone());
        areas.push(united(&all));
        let inset = site.inset.area();
        assert!(
            areas.iter().all(|area| (area - inset).abs() < 0.05),
            "{areas:?} of {inset}"
        );
    }
}

fn assert_rules(network: &Network, lots: &Lots, options: &LotOptions) {
    let widths = Widths::default();
    let segments = |road: usize| {
        network.roads[road]
            .plan()
            .zip(network.roads[road].plan().skip(1))
    };
    for (_, parcel) in lots.parcels() {
        assert_eq!(parcel.front.is_some(), parcel.land_use == LandUse::Lot);
        let Some(front) = parcel.front else { continue };
        assert!((options.min_area..=options.max_area).contains(&parcel.area));
        assert!(front.width() > options.min_width - 1e-3);
        let road = &network.roads[front.road as usize];
        assert!(options.build_on.contains(road.class) && road.level == Level::Ground);
        let (polygon, mut is_on_its_street) = (parcel.polygon(), false);
        for (index, road) in network.roads.iter().enumerate() {
            let setback = widths.of(road.class).setback();
            let is_near = |&(a, b): &(DVec2, DVec2)| {
                Bounds::around([a, b])
                    .unwrap()
                    .grown(3.0 * setback)
                    .intersects(parcel.bounds)
            };
            for (a, b) in segments(index).filter(is_near) {
                let gaps = edges(&polygon).map(|edge| distance_between(edge, [a, b]));
                let gap = gaps.fold(f64::INFINITY, f64::min);
                assert!(gap > setback - 0.06 && !parcel.contains(a), "{gap} at {a}");
                // A cut corner is up to two setbacks from its road.
                is_on_its_street |= index == front.road as usize && gap < 2.01 * setback;
            }
        }
        assert!(is_on_its_street, "{front:?}");
    }
}

/// `LOT_SEEDS=0..500 cargo test city::lots` tries more towns.
#[test]
fn every_method_keeps_the_rules_in_random_towns() {
    let seeds = std::env::var("LOT_SEEDS").unwrap_or("0..6".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let network = town(seed);
        for &method in Method::ALL {
            let options = options(method, |options| {
                (options.seed, options.irregularity) = (seed, (seed % 5) as f64 / 4.0);
                options.large_block = [5e4, 8e3][seed as usize % 2];
            });
            let options = options.scaled([1.0, 1.0, 0.7, 1.6, 1.0][seed as usize % 5]);
            println!("seed {seed}, {method:?}");
            let lots = divide(&network, &options);
            assert!(lots.count() > 50);
            assert_partition(&lots);
            assert_rules(&network, &lots, &options);
            let fronts = lots.parcels().filter_map(|(_, parcel)| parcel.front);
            let wide = fronts
                .filter(|front| front.width() > options.max_width + 1e-3)
                .count();
            assert!(
                wide * 8 < lots.count(),
                "{wide} of {} are too wide",
                lots.count()
            );
        }
    }
}

#[test]
fn an_even_block_gets_the_lots_that_each_method_promises() {
    let network = Network::from_iter([block(144.0, 96.0)]);
    let even = |method| {
        divide(
            &network,
            &options(method, |options| options.irregularity = 0.0),
        )
    };
    let sizes = |lots: &Lots| -> Vec<DVec2> {
        of_use(lots, 0, LandUse::Lot)
            .iter()
            .map(|lot| lot.bounds.size().round())
            .collect()
    };
    // Two rows back to back, square into the corners.
    assert_eq!(sizes(&even(Method::Skeleton)), [DVec2::new(18.0, 48.0); 16]);

    let ring = even(Method::Offset);
    let courtyards = of_use(&ring, 0, LandUse::Courtyard);
    assert_eq!(courtyards.len(), 1);
    assert!((courtyards[0].area - 88.0 * 40.0).abs() < 1e-6);
    assert!(!sizes(&ring).is_empty());
    assert!(sizes(&ring).iter().all(|size| size.max_element() == 28.0));

    // Halving 36 by 48 across its length would cut the inner lots off, so that cut is turned.
    let halves = even(Method::Obb);
    assert_eq!(halves.sites[0].parcels.len(), 16);
    let count = |x, y| {
        sizes(&halves)
            .iter()
            .filter(|&&size| size == DVec2::new(x, y))
            .count()
    };
    assert_eq!((count(36.0, 24.0), count(18.0, 48.0)), (8, 8));
}

#[test]
fn obb_cuts_the_polygon_and_not_its_box() {
    let corners = [
        (0., 0.),
        (150., 0.),
        (150., 50.),
        (50., 50.),
        (50., 130.),
        (0., 130.),
        (0., 0.),
    ];
    let network = Network::from_iter([street(&corners)]);
    let lots = divide(&network, &options(Method::Obb, |_| {}));
    assert_partition(&lots);
    let area: f64 = of_use(&lots, 0, LandUse::Lot)
        .iter()
        .map(|lot| lot.area)
        .sum();
    assert!((area - (140.0 + 80.0) * 40.0).abs() < 1e-6, "{area}");
}

#[test]
fn a_lone_road_gets_uneven_plots_along_both_sides() {
    let network = Network::from_iter([street(&[(0.0, 0.0), (300.0, 0.0)])]);
    let lots = divide(&network, &LotOptions::default());
    for side in [1.0, -1.0] {
        let plots = of_use(&lots, 0, LandUse::Lot).into_iter();
        let row = plots.filter(|plot| plot.bounds.centre().y * side > 5.0);
        let sizes: Vec<DVec2> = row.map(|plot| plot.bounds.size()).collect();
        assert!((sizes.iter().map(|size| size.x).sum::<f64>() - 310.0).abs() < 1e-6);
        let Bounds { min, max } = Bounds::around(sizes).unwrap();
        assert!(
            min.x >= 9.0 && max.x <= 27.0 && max.y <= 28.001,
            "{min} {max}"
        );
        assert!((max - min).min_element() > 3.0, "{min} {max}");
    }
    let none = options(Method::Skeleton, |options| options.roadside = false);
    assert_eq!(divide(&network, &none).count(), 0);
}

#[test]
fn a_field_is_built_on_only_along_its_roads() {
    let network = Network::from_iter([block(600.0, 400.0)]);
    for &method in Method::ALL {
        let lots = divide(&network, &options(method, |_| {}));
        let border = &lots.sites[0].inset.polygons[0];
        let depth = |at| {
            edges(border)
                .map(|edge| distance_to(edge, at))
                .fold(f64::INFINITY, f64::min)
        };
        let plots = of_use(&lots, 0, LandUse::Lot);
        assert!(
            plots.len() > 80
                && plots
                    .iter()
                    .flat_map(|plot| plot.outline())
                    .all(|at| depth(at) < 28.001)
        );
        assert_eq!(
            lots.parcel_at(DVec2::new(300.0, 200.0)).unwrap().1.land_use,
            LandUse::Open
        );
    }
}

#[test]
fn only_the_chosen_classes_are_built_on() {
    let mut south = street(&[(0.0, 0.0), (200.0, 0.0)]);
    south.class = RoadClass::Primary;
    let network = Network::from_iter([
        south,
        street(&[(200., 0.), (200., 90.), (0., 90.), (0., 0.)]),
    ]);
    for &method in Method::ALL {
        let options = options(method, |options| {
            options.build_on = "primary".parse().unwrap()
        });
        let lots = divide(&network, &options);
        assert!(of_use(&lots, 0, LandUse::Lot).len() > 5);
        assert_rules(&network, &lots, &options);
    }
    let usual = LotOptions::default().build_on;
    assert_eq!(
        usual,
        "all, -motorway, -motorway_link, -trunk_link"
            .parse()
            .unwrap()
    );
}

#[test]
fn a_bridge_within_a_block_is_kept_clear_and_a_tunnel_is_not() {
    let covered = |level| {
        let mut span = street(&[(60.0, 50.0), (90.0, 50.0)]);
        span.level = level;
        let lots = divide(
            &Network::from_iter([block(150.0, 100.0), span]),
            &LotOptions::default(),
        );
        assert_partition(&lots);
        lots.parcel_at(DVec2::new(74.0, 53.0)).unwrap().1.land_use
    };
    assert_eq!(
        [Level::Bridge, Level::Tunnel].map(covered),
        [LandUse::Covered, LandUse::Lot]
    );
}

#[test]
fn a_sliver_joins_its_neighbour() {
    // The tip is far too narrow for a lot of its own, and no land is left over.
    let network = Network::from_iter([street(&[(0., 0.), (170., 0.), (0., 70.), (0., 0.)])]);
    let lots = divide(&network, &LotOptions::default());
    assert!(!lots.sites[0].parcels.is_empty());
    assert!(
        lots.sites[0]
            .parcels
            .iter()
            .all(|parcel| parcel.land_use == LandUse::Lot)
    );
}

#[test]
fn a_new_street_leaves_the_other_blocks_as_they_were() {
    let lines = [0.0, 113.0, 201.0, 330.0];
    let turned = |x: f64, y: f64| (0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y);
    let line =
        |from: (f64, f64), to: (f64, f64)| street(&[turned(from.0, from.1), turned(to.0, to.1)]);
    let grid = lines.map(|at| [line((at, 0.0), (at, 330.0)), line((0.0, at), (330.0, at))]);
    let before = Network::from_iter(grid.concat());
    let mut after = before.clone();
    after.roads.insert(0, line((150.0, 113.0), (160.0, 201.0)));
    for &method in Method::ALL {
        let [old, new] = [&before, &after].map(|network| divide(network, &options(method, |_| {})));
        let is_kept = |parcel: &Parcel| {
            let is_same = |other: &Parcel| {
                parcel.outline().count() == other.outline().count()
                    && parcel
                        .outline()
                        .all(|at| other.outline().any(|corner| corner.distance(at) < 1e-6))
            };
            new.parcels().any(|(_, other)| is_same(other))
        };
        let changed = old
            .sites
            .iter()
            .filter(|site| !site.parcels.iter().all(is_kept));
        assert_eq!(
            changed
                .map(|site| site.outline.area().round())
                .collect::<Vec<_>>(),
            [88.0 * 88.0]
        );
    }
}

#[test]
fn the_seed_matters_and_nonsense_is_refused() {
    let network = Network::from_iter([block(144.0, 96.0)]);
    let seeded = |seed| {
        divide(
            &network,
            &options(Method::Skeleton, |options| options.seed = seed),
        )
        .sites
    };
    assert!(seeded(1) == seeded(1) && seeded(1) != seeded(2));
    let refusal = |network: &Network, change: fn(&mut LotOptions)| {
        let lots = Lots::new(
            network,
            &Widths::default(),
            &options(Method::Obb, change),
            &|_| {},
        );
        lots.unwrap_err().to_string()
    };
    assert!(refusal(&network, |options| options.depth = f64::NAN).contains("`depth` must be from"));
    assert!(refusal(&network, |options| options.min_area = 5e3).contains("more than `max-area`"));
    let endless = Network::from_iter([street(&[(0.0, 0.0), (1e12, 0.0)])]);
    assert!(refusal(&endless, |_| {}).contains("the limit is 10000000"));
    assert_eq!(
        divide(&Network::default(), &LotOptions::default()).count(),
        0
    );
}
