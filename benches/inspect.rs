//! The time of reading a large log, and of one picture of it, against that of a tiny log.
//!
//! `cargo bench --bench inspect`

use std::hint::black_box;
use std::time::Instant;

use skelbook::debug::Inspect;
use skelbook::formats::shape_wkt;
use skelbook::geometry::generators::{simple, symmetric};
use skelbook::sketch::prelude::*;
use skelbook::sketch::{Book, Cache, State};

const PICTURES: u32 = 15;

/// Milliseconds until the first picture, and the medians while stepping and while zooming in.
fn times(log: String) -> Result<[f64; 3]> {
    let mut state = Book::new().sketch(Inspect).state("inspect")?;
    state.set_size(968, 682)?;
    state.set_sources(vec![Source::from_bytes("run.log", log.into_bytes())?]);
    let cache = Cache::new();
    let timed = |state: &State| {
        let started = Instant::now();
        let shot = state.shoot(&cache).ok()?;
        black_box(shot.image());
        Result::<_>::Ok((started.elapsed().as_secs_f64() * 1e3, shot))
    };
    let (first, shot) = timed(&state)?;
    let median = |change: &dyn Fn(&mut State, f64) -> Result<()>| {
        let mut times = Vec::new();
        for number in 0..PICTURES {
            let mut state = shot.state.clone();
            change(&mut state, number.into())?;
            times.push(timed(&state)?.0);
        }
        times.sort_by(f64::total_cmp);
        Result::<_>::Ok(times[times.len() / 2])
    };
    let last = *shot.scrub.range().end();
    let stepping =
        median(&|state, number| state.set_distance(last * number / f64::from(PICTURES)))?;
    let zooming = median(&|state, number| {
        let mut camera = state.camera().ok_or("there is no camera")?;
        camera.zoom(
            1.5_f64.powf(number),
            DVec2::new(700.0, 340.0),
            DVec2::new(968.0, 682.0),
        );
        state.set_camera(camera);
        Ok(())
    })?;
    Ok([first, stepping, zooming])
}

/// A circle with waves of many sizes, like a coast.
fn coast(vertices: u32, phase: f64) -> Shape {
    Shape::from_points((0..vertices).map(|index| {
        let angle = f64::from(index) / f64::from(vertices) * std::f64::consts::TAU;
        let wave = |octave| (angle * 3_f64.powi(octave) + phase).sin() / 2.5_f64.powi(octave);
        DVec2::from_angle(angle) * (3.0 + (1..10).map(wave).sum::<f64>())
    }))
}

fn steps(count: u32, shape: impl Fn(u32) -> Shape) -> String {
    let step = |number| format!("shape: {}\nstep {number}\n---\n", shape_wkt(&shape(number)));
    (0..count).map(step).collect()
}

fn main() -> Result<()> {
    let point = |index: u32| {
        let at = DVec2::from_angle(f64::from(index) * 2.4) * f64::from(index).sqrt();
        format!("POINT ({} {})\n", at.x, at.y)
    };
    let logs = [
        (
            "10 steps of 10 vertices",
            steps(10, |seed| simple(10, seed.into())),
        ),
        (
            "100,000 steps of 12 vertices",
            steps(100_000, |seed| symmetric(12, seed.into())),
        ),
        (
            "100 steps of 10,000 vertices",
            steps(100, |phase| coast(10_000, phase.into())),
        ),
        (
            "One ring of 1,000,000 vertices",
            steps(1, |_| coast(1_000_000, 0.0)),
        ),
        ("1,000,000 points", (0..1_000_000).map(point).collect()),
    ];
    println!(
        "| Log | First picture, ms | A step, ms | A zoom, ms | Against the smallest |\n|---|---|---|---|---|"
    );
    let mut smallest = None;
    for (name, log) in logs {
        let [first, stepping, zooming] = times(log)?;
        let ratio = stepping / *smallest.get_or_insert(stepping);
        println!("| {name} | {first:.0} | {stepping:.1} | {zooming:.1} | {ratio:.1}× |");
    }
    Ok(())
}
