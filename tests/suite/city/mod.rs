//! Lots, buildings, and the files that a city goes out as.

mod buildings;
pub mod commands;
mod land_use;
mod lots;
mod models;
mod shadows;
mod street_maps;
mod terrain;

use skelbook::DVec2;
use skelbook::city::{LotOptions, Lots, Method};
use skelbook::geometry::{Polygon, Ring};
use skelbook::roads::{Level, Network, NetworkGenerator, Pattern, Road, RoadClass, Widths};

fn street(points: &[(f64, f64)]) -> Road {
    Road::from_points(points.iter().copied(), RoadClass::Residential)
}

/// A block whose inset is `width` by `height`, with its corner at the origin.
fn block(width: f64, height: f64) -> Road {
    let (right, top) = (width + 5.0, height + 5.0);
    street(&[
        (-5.0, -5.0),
        (right, -5.0),
        (right, top),
        (-5.0, top),
        (-5.0, -5.0),
    ])
}

fn options(method: Method, change: impl Fn(&mut LotOptions)) -> LotOptions {
    let mut options = LotOptions::default();
    options.method = method;
    change(&mut options);
    options
}

fn divide(network: &Network, options: &LotOptions) -> Lots {
    let lots = Lots::new(network, &Widths::default(), options, &|_| {}).unwrap();
    assert!(lots.errors.is_empty(), "{:?}", lots.errors);
    lots
}

/// A generated town with a bridge across it, a motorway through it and a lane that leaves it.
fn town(seed: u64) -> Network {
    let pattern = Pattern::ALL[seed as usize % 3];
    let mut network = NetworkGenerator::new(pattern, 90).generate(seed);
    // Map coordinates, and blocks of several sizes.
    let (scale, shift) = (1.5 + (seed % 4) as f64, DVec2::new(5e5, 4e6));
    for point in network.roads.iter_mut().flat_map(|road| &mut road.points) {
        *point = (point.truncate() * scale + shift).extend(0.0);
    }
    let bounds = network.bounds().unwrap();
    let line = |shares: &[(f64, f64)], class| {
        Road::from_points(
            shares
                .iter()
                .map(|&share| bounds.min + bounds.size() * DVec2::from(share)),
            class,
        )
    };
    let mut bridge = line(&[(0.1, 0.2), (0.5, 0.45), (0.9, 0.5)], RoadClass::Primary);
    bridge.level = Level::Bridge;
    let motorway = line(&[(0.3, -0.1), (0.4, 1.1)], RoadClass::Motorway);
    let lane = line(
        &[(0.8, 0.7), (1.2, 0.8), (1.3, 0.6), (1.25, 0.55)],
        RoadClass::Residential,
    );
    network.roads.extend([bridge, motorway, lane]);
    network
}

fn edges(polygon: &Polygon) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    let edges = polygon.rings.iter().flat_map(Ring::edges);
    edges.map(|(a, b)| [a.position, b.position])
}

fn distance_to([a, b]: [DVec2; 2], point: DVec2) -> f64 {
    let share = (point - a).dot(b - a) / (b - a).length_squared();
    a.lerp(b, share.clamp(0.0, 1.0)).distance(point)
}

fn distance_between(first: [DVec2; 2], second: [DVec2; 2]) -> f64 {
    let straddles = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| {
        (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
    };
    let ends = first
        .map(|end| distance_to(second, end))
        .into_iter()
        .chain(second.map(|end| distance_to(first, end)));
    match straddles(first, second) && straddles(second, first) {
        true => 0.0,
        false => ends.fold(f64::INFINITY, f64::min),
    }
}
