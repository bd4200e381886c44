//! How noding grows where edges meet at one point, or have boxes that all overlap.

use std::f64::consts::TAU;

use skelbook::DVec2;
use skelbook::roads::{Network, Road, RoadClass};

use super::{RUNS, blocks, least};

const CENTRE: DVec2 = DVec2::new(123.4567, -76.543_21);

/// The ends of an edge, from its number and the number of edges.
type Family = fn(f64, f64) -> [DVec2; 2];

const FAMILIES: [(&str, Family); 7] = [
    ("End at one point", |index, count| {
        [CENTRE, rim(index / count, 1000.0)]
    }),
    ("The same, of many lengths", |index, count| {
        let length = 100.0 + 900.0 * (index * 0.618_034).fract();
        [CENTRE, rim(index / count, length)]
    }),
    ("Cross exactly at one point", |index, count| {
        let end = DVec2::new(index - count / 2.0, count);
        [end, -end]
    }),
    ("Diameters, rounded to millimetres", |index, count| {
        let end = |side: f64| rim((index / count + side) / 2.0, 1000.0);
        [0.0, 1.0].map(|side| (end(side) * 1e3).round() / 1e3)
    }),
    ("Star", |index, count| {
        [index, index + 1.0].map(|at| rim(at / count, 100.0 + 900.0 * (at % 2.0)))
    }),
    ("Gear", |index, count| {
        [index, index + 1.0].map(|at| rim(at / count, 900.0 + 100.0 * ((at / 2.0).floor() % 2.0)))
    }),
    ("Slanted comb", |index, count| {
        let corner = |at: f64| DVec2::new(at / count, (at / 2.0).floor() % 2.0);
        [index, index + 1.0].map(|at| corner(at).rotate(DVec2::new(800.0, 600.0)))
    }),
];

fn rim(turns: f64, radius: f64) -> DVec2 {
    CENTRE + radius * DVec2::from_angle(TAU * turns)
}

pub fn report() {
    println!("\n| Edges | 1,000 | 10,000 | Ratio |\n|---|---|---|---|");
    for (name, family) in FAMILIES {
        let [quick, slow] = [1000, 10_000].map(|count: u32| {
            let road =
                |index: u32| Road::from_points(family(index.into(), count.into()), RoadClass::Road);
            let network: Network = (0..count).map(road).collect();
            least(RUNS, || blocks(&network).1)
        });
        println!(
            "| {name} | {:.1} ms | {:.1} ms | {:.1} |",
            quick * 1e3,
            slow * 1e3,
            slow / quick
        );
    }
}
