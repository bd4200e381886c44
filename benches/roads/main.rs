//! Blocks from roads: `cargo bench --bench roads [-- ROADS.csv]`.

mod frames;
mod outside;
mod tangles;

use std::time::Instant;

use cpu_time::ThreadTime;
use skelbook::DVec2;
use skelbook::city::inset_blocks;
use skelbook::formats::{Input, RoadOptions, read_roads};
use skelbook::roads::{
    Block, GraphOptions, Levels, Network, NetworkGenerator, Pattern, StreetGraph, Widths,
};
use skelbook::sketch::Result;

const RUNS: usize = 5;

/// The least of several measurements.
fn least(runs: usize, mut measure: impl FnMut() -> f64) -> f64 {
    (0..runs).map(|_| measure()).fold(f64::INFINITY, f64::min)
}

/// The blocks, and the processor seconds that noding and finding them took, all on one thread.
fn blocks(network: &Network) -> (Vec<Block>, f64) {
    let start = ThreadTime::now();
    let options = GraphOptions::default().with_levels(Levels::Flat);
    let graph = StreetGraph::new(network, &options).expect("the network is sound");
    (graph.blocks(), start.elapsed().as_secs_f64())
}

fn scaling() {
    println!("| Pattern | 100,000 segments | 1,000,000 | Ratio per tenfold |\n|---|---|---|---|");
    for name in Pattern::NAMES {
        let pattern = Pattern::from_name(name).expect("the name is listed");
        let [small, large] = [100_000, 1_000_000]
            .map(|segments| NetworkGenerator::new(pattern, segments).generate(1));
        // Taking turns for equally long lets both sizes meet the same noise.
        let (mut quick, mut slow) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..RUNS {
            quick = quick.min((0..10).map(|_| blocks(&small).1).sum::<f64>() / 10.0);
            slow = slow.min(blocks(&large).1);
        }
        let ratio =
            slow / quick * (10 * small.segment_count()) as f64 / large.segment_count() as f64;
        println!(
            "| {name} | {:.0} ms | {:.0} ms | {ratio:.1} |",
            quick * 1e3,
            slow * 1e3
        );
    }
    if let Some(peak) = outside::peak_megabytes() {
        println!("\nPeak memory for a million segments: {peak:.0} MB");
    }
}

fn real_city(path: &str, input: &Input) -> Result<()> {
    let network = read_roads(input, &RoadOptions::default(), &|_| {})?.network;
    let (ours, found) = (least(RUNS, || blocks(&network).1), blocks(&network).0);
    let count = found.iter().filter(|block| block.area > 1.0).count();
    println!(
        "\n{path}: {} segments, {count} blocks in {:.0} ms",
        network.segment_count(),
        ours * 1e3
    );
    match outside::geos(path, RUNS) {
        Some(geos) => println!(
            "GEOS: {} blocks in {:.0} ms, {:.1} times as long; then {:.0} ms for `to_wkt`",
            geos.count,
            geos.blocks * 1e3,
            geos.blocks / ours,
            geos.to_wkt * 1e3
        ),
        None => println!("GEOS was not run: it needs python3 with shapely"),
    }
    let inset = || {
        let start = Instant::now();
        let _insets = std::hint::black_box(inset_blocks(&found, &Widths::default(), 1.0));
        start.elapsed().as_secs_f64()
    };
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let (alone, together) = (one_thread.install(|| least(2, inset)), least(2, inset));
    let threads = rayon::current_num_threads();
    println!(
        "Insets by road widths: {:.0} ms on one thread, {:.0} ms on {threads}",
        alone * 1e3,
        together * 1e3
    );

    let median = |axis: usize| {
        let mut values: Vec<f64> = found.iter().map(|block| block.centre[axis]).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or_default()
    };
    one_thread.install(|| frames::report(path, DVec2::new(median(0), median(1))))
}

fn main() -> Result<()> {
    let path = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    scaling();
    tangles::report();
    match path {
        Some(path) => real_city(&path, &Input::open(&path)?)?,
        None => println!("\nTo measure a real city too, give its roads as CSV after `--`."),
    }
    Ok(())
}
