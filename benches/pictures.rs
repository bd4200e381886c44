//! The time to make one picture of the window's size, beside plain tiny-skia where it can compete.
//!
//! `cargo bench --bench pictures -- [POLYGON FILE]...`

#[path = "../sketches/book.rs"]
mod book;

use std::hint::black_box;
use std::time::Instant;

use skelbook::formats::{Input, ShapeOptions, read_shapes};
use skelbook::scene::{Camera, View};
use skelbook::sketch::Cache;
use skelbook::sketch::prelude::*;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Transform};

const SIZE: [u32; 2] = [988, 682];
const ROUNDS: u32 = 15;

/// The best of several rounds, in milliseconds. `work` is told the round.
fn time<T>(mut work: impl FnMut(u32) -> T) -> f64 {
    let once = |round| {
        let started = Instant::now();
        black_box(work(round));
        started.elapsed().as_secs_f64() * 1e3
    };
    (0..ROUNDS).map(once).fold(f64::INFINITY, f64::min)
}

fn report(what: &str, ours: f64, peer: Option<f64>) {
    let peer = peer.map_or("| |".into(), |ms| format!("{ms:.0} | {:.1}× |", ms / ours));
    println!("| {what} | {ours:.1} | {peer}");
}

fn scrub(name: &str, input: &Input) -> Result<()> {
    let shape = read_shapes(input, &ShapeOptions::default())?.merged();
    let vertices = counted(shape.vertex_count(), "vertex", "vertices");
    let mut state = book::book().state("shrink")?;
    state.set_shape(shape);
    state.set_size(SIZE[0], SIZE[1])?;
    let cache = Cache::new();
    let mut shot = state.shoot(&cache).ok()?;
    let reach = *shot.scrub.range().end();
    let ours = time(|round| {
        let distance = reach * (0.05 + f64::from(round) / 1e3);
        (shot.state.set_distance(distance)).map(|()| shot.state.shoot(&cache).image())
    });
    report(&format!("Scrubbing {name} ({vertices})"), ours, None);
    Ok(())
}

/// The cells of a wavy grid, `side` by `side`.
fn cells(side: u32) -> Vec<[DVec2; 4]> {
    let wavy = |at: DVec2| at + DVec2::new((at.y * 0.13).sin(), (at.x * 0.09).cos()) * 3.0;
    let cell = |index: u32| {
        let corner = DVec2::new((index % side).into(), (index / side).into());
        [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|step| wavy(corner + step * 0.8))
    };
    (0..side * side).map(cell).collect()
}

fn view(cells: &[[DVec2; 4]], extent: fn(Bounds) -> Extent) -> Result<View> {
    let bounds = Bounds::around(cells.iter().flatten().copied()).ok_or("no cells")?;
    let size = DVec2::from(SIZE.map(f64::from));
    Ok(View::new(Camera::fitting(extent(bounds), size), size))
}

fn path<'a>(view: &View, lines: impl Iterator<Item = &'a [DVec2]>) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for line in lines {
        let mut points = line.iter().filter_map(|&point| view.project(point));
        let first = points.next()?;
        path.move_to(first.x as f32, first.y as f32);
        points.for_each(|point| path.line_to(point.x as f32, point.y as f32));
    }
    path.finish()
}

fn streets() -> Result<()> {
    let cells = cells(371);
    let view = view(&cells, Extent::flat)?;
    let ours = time(|_| {
        let mut scene = Scene::new();
        let ends = cells.iter().flat_map(|&[a, b, c, _]| [[a, b], [b, c]]);
        scene.segments(ends, Stroke::new(palette::WHITE, 1.2));
        scene.to_image(&view)
    });
    let stroke = tiny_skia::Stroke {
        width: 1.2,
        ..Default::default()
    };
    let peer = time(|_| {
        let mut pixmap = Pixmap::new(SIZE[0], SIZE[1])?;
        for row in cells.chunks(16) {
            let path = path(&view, row.iter().flat_map(|cell| cell[..3].windows(2)))?;
            pixmap.stroke_path(
                &path,
                &Paint::default(),
                &stroke,
                Transform::identity(),
                None,
            );
        }
        Some(pixmap)
    });
    report(
        &counted(2 * cells.len(), "segment", "segments"),
        ours,
        Some(peer),
    );
    Ok(())
}

fn blocks() -> Result<()> {
    let cells = cells(200);
    let view = view(&cells, Extent::flat)?;
    let ours = time(|_| {
        let mut scene = Scene::new();
        (cells.iter()).for_each(|&cell| scene.fill_ring(cell, palette::CYAN));
        scene.to_image(&view)
    });
    let peer = time(|_| {
        let mut pixmap = Pixmap::new(SIZE[0], SIZE[1])?;
        for cell in &cells {
            let (path, rule) = (path(&view, [&cell[..]].into_iter())?, FillRule::EvenOdd);
            pixmap.fill_path(&path, &Paint::default(), rule, Transform::identity(), None);
        }
        Some(pixmap)
    });
    report(&counted(cells.len(), "fill", "fills"), ours, Some(peer));
    Ok(())
}

fn buildings(side: u32) -> Result<()> {
    let cells = cells(side);
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for (index, cell) in cells.iter().enumerate() {
        let first = positions.len() as u32;
        let height = 0.4 + (index * 7 % 11) as f64 / 8.0;
        positions.extend(
            [0.0, height]
                .iter()
                .flat_map(|&z| cell.map(|at| at.extend(z))),
        );
        let walls = (0..4).map(|i| [i, (i + 1) % 4, (i + 1) % 4 + 4, i + 4]);
        for [a, b, c, d] in walls
            .chain([[4, 5, 6, 7]])
            .map(|quad| quad.map(|i| first + i))
        {
            triangles.extend([[a, b, c], [a, c, d]]);
        }
    }
    let what = counted(triangles.len(), "triangle", "triangles");
    let mut scene = Scene::new();
    scene.mesh(Mesh::new(positions, triangles, palette::WHITE).one_sided());
    let view = view(&cells, |bounds| Extent::solid(bounds, 0.0..=2.0))?;
    report(
        &format!("{what} in 3D"),
        time(|_| scene.to_image(&view)),
        None,
    );
    Ok(())
}

fn main() -> Result<()> {
    println!("{} threads\n", rayon::current_num_threads());
    println!("| Picture | ms | tiny-skia alone, ms | Ratio |\n|---|---|---|---|");
    let croatia = include_bytes!("../sketches/samples/croatia.wkt");
    scrub("Croatia", &Input::from_bytes("croatia.wkt", *croatia)?)?;
    for path in std::env::args().skip(1).filter(|word| word != "--bench") {
        scrub(
            path.rsplit('/').next().unwrap_or(&path),
            &Input::open(&path)?,
        )?;
    }
    streets()?;
    blocks()?;
    buildings(50)?;
    buildings(224)
}
