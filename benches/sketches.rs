//! The time of one step of scrubbing in each sketch, from the state to pixels.
//!
//! `cargo bench --bench sketches -- [WIDTHxHEIGHT]`

#[path = "../sketches/book.rs"]
mod book;

use std::hint::black_box;
use std::time::Instant;

use skelbook::formats::parse_shape;
use skelbook::sketch::prelude::*;
use skelbook::sketch::{Cache, State};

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
    let croatia = parse_shape(include_str!("../sketches/samples/croatia.wkt"))?;
    let book = book::book();

    println!("{} threads\n", rayon::current_num_threads());
    println!("| Sketch | As it opens, ms | Against `shrink` | On Croatia, ms |\n|---|---|---|---|");
    let unit = step_time(book.state("shrink")?, size)?;
    for name in book.names() {
        let mut state = book.state(name)?;
        let own = step_time(state.clone(), size)?;
        let has_shape = state.with_frame(&Cache::new(), |_, frame| Ok(frame.shape_key().is_some()));
        let mut on_croatia = String::new();
        if has_shape? {
            state.set_shape(croatia.clone());
            on_croatia = format!("{:.1} ", step_time(state, size)?);
        }
        println!("| {name} | {own:.1} | {:.1}× | {on_croatia}|", own / unit);
    }
    Ok(())
}
