//! The time of one step of scrubbing in each sketch, from the state to pixels.
//!
//! `cargo bench --bench sketches -- [WIDTHxHEIGHT]`

#[path = "../sketches/blocks/mod.rs"]
mod blocks;
#[path = "../sketches/city.rs"]
mod city;
#[path = "../sketches/close_up.rs"]
mod close_up;
#[path = "../sketches/common.rs"]
mod common;
#[path = "../sketches/edge_events.rs"]
mod edge_events;
#[path = "../sketches/half_edges.rs"]
mod half_edges;
#[path = "../sketches/heights.rs"]
mod heights;
#[path = "../sketches/lots.rs"]
mod lots;
#[path = "../sketches/multigon.rs"]
mod multigon;
#[path = "../sketches/right_turn.rs"]
mod right_turn;
#[path = "../sketches/road_mesh.rs"]
mod road_mesh;
#[path = "../sketches/shrink.rs"]
mod shrink;
#[path = "../sketches/skeleton.rs"]
mod skeleton;
#[path = "../sketches/spikes.rs"]
mod spikes;
#[path = "../sketches/split_events.rs"]
mod split_events;
#[path = "../sketches/stitch.rs"]
mod stitch;
#[path = "../sketches/weights.rs"]
mod weights;

use std::hint::black_box;
use std::time::Instant;

use skelbook::formats::parse_shape;
use skelbook::sketch::prelude::*;
use skelbook::sketch::{Book, Cache, Sample, State};

const STEPS: u32 = 15;

/// The median time of a step, in milliseconds.
fn step_time(mut state: State, [width, height]: [u32; 2]) -> Result<f64> {
    state.set_size(width, height)?;
    let cache = Cache::new();
    let mut shot = state.shoot(&cache).ok()?;
    let (low, high) = shot.scrub.range().into_inner();
    let mut times = Vec::new();
    for step in 0..STEPS {
        let share = 0.2 + f64::from(step) / 100.0;
        let low = low.max(0.0);
        shot.state.set_distance(low + (high - low) * share)?;
        let started = Instant::now();
        black_box(shot.state.shoot(&cache).ok()?.image());
        times.push(started.elapsed().as_secs_f64() * 1e3);
    }
    times.sort_by(f64::total_cmp);
    Ok(times[times.len() / 2])
}

fn main() -> Result<()> {
    let size = std::env::args().skip(1).find(|word| word != "--bench");
    let (width, height) =
        (size.as_deref().unwrap_or("968x602").split_once('x')).ok_or("no size")?;
    let size = [width.parse()?, height.parse()?];
    let helsinki = include_bytes!("../sketches/samples/helsinki-roads.csv");
    let gothenburg = include_bytes!("../sketches/samples/gothenburg-roads.csv");
    let croatia = parse_shape(include_str!("../sketches/samples/croatia.wkt"))?;
    let polygons = Book::new()
        .sketch(shrink::Shrink)
        .sketch(edge_events::EdgeEvents)
        .sketch(split_events::SplitEvents)
        .sketch(spikes::Spikes)
        .sketch(weights::Weights)
        .sketch(multigon::Multigon)
        .sketch(heights::Heights)
        .sketch(skeleton::Bones);
    let roads = Book::new()
        .sample(Sample::new("helsinki-roads.csv", "", "", helsinki))
        .sample(Sample::new("gothenburg-roads.csv", "", "", gothenburg))
        .sketch(right_turn::RightTurn)
        .sketch(half_edges::HalfEdges)
        .sketch(blocks::Blocks)
        .sketch(stitch::Stitch)
        .sketch(road_mesh::RoadSurface)
        .sketch(lots::Parcels)
        .sketch(city::City);

    println!("{} threads\n", rayon::current_num_threads());
    println!("| Sketch | As it opens, ms | Against `shrink` | On Croatia, ms |\n|---|---|---|---|");
    let unit = step_time(polygons.state("shrink")?, size)?;
    for (book, shape) in [(polygons, Some(croatia)), (roads, None)] {
        for name in book.names() {
            let (mut state, mut on_croatia) = (book.state(name)?, String::new());
            let own = step_time(state.clone(), size)?;
            if let Some(shape) = shape.clone() {
                state.set_shape(shape);
                on_croatia = format!("{:.1} ", step_time(state, size)?);
            }
            println!("| {name} | {own:.1} | {:.1}× | {on_croatia}|", own / unit);
        }
    }
    Ok(())
}
