//! How the cost grows on the regular shapes of CAD and GIS, which are full of ties.

use std::f64::consts::{PI, TAU};
use std::hint::black_box;

use skelbook_core::DVec2;
use skelbook_core::geometry::{Ring, Shape};
use skelbook_core::skeleton::{Options, Side, Skeleton};

use crate::measure::race;
use crate::{Fallible, readable};

const SIZES: [usize; 2] = [5_000, 50_000];

type Family = (&'static str, fn(usize) -> Shape);

const FAMILIES: [Family; 15] = [
    ("circle", |count| Shape::from_points(circle(count, 100.0))),
    ("circle in `f32`", |count| {
        Shape::from_points(circle(count, 1000.0).map(|point| point.as_vec2().as_dvec2()))
    }),
    ("half disc", |count| {
        Shape::from_points(half_circle(count, 100.0))
    }),
    ("annulus", |count| {
        Shape::from_rings([100.0, 60.0].map(|radius| Ring::from_points(circle(count / 2, radius))))
    }),
    ("gear", |count| {
        cogged(count, |index| 100 + 5 * (index / 2 % 2))
    }),
    ("stadium", |count| {
        let end = || half_circle(count / 2, 50.0);
        Shape::from_points(end().chain(end().map(|point| -point - 300.0 * DVec2::Y)))
    }),
    ("densified frame", |count| {
        let square = |low: f64, high: f64| {
            [(low, low), (high, low), (high, high), (low, high)].map(DVec2::from)
        };
        let spacing = 640.0 / count as f64;
        Shape::from_rings(
            [square(0.0, 100.0), square(20.0, 80.0)].map(|ring| densified(&ring, spacing)),
        )
    }),
    ("densified turned L", |count| {
        let corners = [
            (0.0, 0.0),
            (100.0, 0.0),
            (100.0, 30.0),
            (30.0, 30.0),
            (30.0, 100.0),
            (0.0, 100.0),
        ];
        let turned =
            corners.map(|corner| DVec2::from_angle(17_f64.to_radians()).rotate(corner.into()));
        Shape::from_rings([densified(&turned, 400.0 / count as f64)])
    }),
    ("ellipse", |count| {
        Shape::from_points(circle(count, 100.0).map(|point| point * DVec2::new(1.0, 0.5)))
    }),
    ("sector", |count| {
        Shape::from_points(
            circle(count * 4 / 3, 100.0)
                .take(count)
                .chain([DVec2::ZERO]),
        )
    }),
    ("sine wave", |count| {
        let along = |index| index as f64 / count as f64;
        let wave =
            (0..=count).map(|index| (300.0 * along(index), 10.0 * (30.0 * along(index)).sin()));
        Shape::from_points(wave.chain([(300.0, -50.0), (0.0, -50.0)]))
    }),
    ("star", |count| {
        cogged(count, |index| 100 - 50 * (index % 2))
    }),
    ("half disc with a round hole", |count| {
        pierced(count, 10.0, 50.0)
    }),
    ("half disc with a pinhole", |count| {
        pierced(count, 1.0, 20.0)
    }),
    ("square with a round hole", |count| {
        let corners = [(-50.0, -50.0), (50.0, -50.0), (50.0, 50.0), (-50.0, 50.0)];
        Shape::from_rings([
            Ring::from_points(corners),
            Ring::from_points(circle(count, 40.0)),
        ])
    }),
];

fn pierced(count: usize, radius: f64, height: f64) -> Shape {
    let hole = circle(count / 2, radius).map(|point| point + height * DVec2::Y);
    Shape::from_rings([
        Ring::from_points(half_circle(count / 2, 100.0)),
        Ring::from_points(hole),
    ])
}

fn circle(count: usize, radius: f64) -> impl Iterator<Item = DVec2> {
    (0..count).map(move |index| radius * DVec2::from_angle(index as f64 * TAU / count as f64))
}

fn half_circle(count: usize, radius: f64) -> impl Iterator<Item = DVec2> {
    (0..=count).map(move |index| radius * DVec2::from_angle(index as f64 * PI / count as f64))
}

fn cogged(count: usize, radius: fn(usize) -> usize) -> Shape {
    Shape::from_points(
        circle(count, 1.0)
            .enumerate()
            .map(|(index, point)| point * radius(index) as f64),
    )
}

fn densified(corners: &[DVec2], spacing: f64) -> Ring {
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    Ring::from_points(edges.flat_map(|(&a, &b)| {
        let pieces = (a.distance(b) / spacing).ceil();
        (0..pieces as usize).map(move |piece| a.lerp(b, piece as f64 / pieces))
    }))
}

/// A square with a grid of holes: an easy shape, as the measure of the others.
fn plate(count: usize) -> Shape {
    let side = (count / 16).isqrt();
    let hole = |index: usize| {
        let centre = DVec2::new((index % side) as f64, (index / side) as f64) * 10.0 + 5.0;
        Ring::from_points(circle(16, 3.0).map(|point| point + centre))
    };
    let corners =
        [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| corner * 10.0 * side as f64);
    Shape::from_rings(
        [Ring::from_points(corners)]
            .into_iter()
            .chain((0..side * side).map(hole)),
    )
}

pub fn table() -> Fallible {
    println!(
        "\n| Shape | Inward | Growth | Plates | Outward | Growth | Plates |\n|---|---|---|---|---|---|---|"
    );
    let sweep = |shape: &Shape, side| {
        black_box(Skeleton::build(shape, side, &Options::default()).expect("a skeleton"));
    };
    let plate = plate(SIZES[1]);
    for (name, make) in FAMILIES {
        let [small, large] = SIZES.map(make);
        print!("| {name} |");
        for side in [Side::Inward, Side::Outward] {
            let [few, many, plate] =
                race([&|| sweep(&small, side), &|| sweep(&large, side), &|| {
                    sweep(&plate, Side::Inward)
                }]);
            print!(
                " {} | {:.0}× | {:.1} |",
                readable(many),
                many / few,
                many / plate
            );
        }
        println!();
    }
    Ok(())
}
