//! The skeleton engine beside its peers, on one thread, as Markdown tables.
//!
//! The first argument is the folder of test polygons. Any more name the tables to make: `peers`,
//! `scaling`, `offsets`, `regular` or `million`.

mod measure;
mod offsets;
mod regular;

use std::cell::Cell;
use std::error::Error;
use std::hint::black_box;
use std::path::Path;

use cpu_time::ThreadTime;

use measure::{peak_megabytes, race};
use skelbook_core::geo_types::{Geometry, MultiPolygon};
use skelbook_core::geometry::{Ring, Shape, generators, repair};
use skelbook_core::skeleton::{Offsetter, Options, Side, Skeleton};
use spade::{ConstrainedDelaunayTriangulation, Point2};
use wkt::TryFromWkt;

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

type Table = fn(&Path) -> Fallible;

const COASTLINE: &str = "ne-land-10m_0_repaired.wkt";

fn build(shape: &Shape) -> Skeleton {
    Skeleton::build(shape, Side::Inward, &Options::default()).expect("a skeleton")
}

/// The shape on each line of a WKT file.
fn read_all(path: &Path) -> Fallible<Vec<Shape>> {
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let shape = |line| match Geometry::try_from_wkt_str(line)? {
        Geometry::Polygon(polygon) => Ok(Shape::from(polygon)),
        other => Ok(Shape::from(MultiPolygon::try_from(other)?)),
    };
    text.lines().map(shape).collect()
}

fn read(path: &Path) -> Fallible<Shape> {
    Ok(read_all(path)?.pop().ok_or("a file is empty")?)
}

/// Seconds for skelbook, surfer2 and spade, or `None` if surfer2 fails on the shape.
fn contest(shape: &Shape) -> Option<[f64; 3]> {
    let points: Vec<[f64; 2]> = shape
        .vertices()
        .map(|vertex| vertex.position.to_array())
        .collect();
    let (mut starts, mut edges) = (Vec::new(), Vec::new());
    for ring in shape.rings() {
        let (start, count) = (edges.len(), ring.vertices.len());
        starts.push(start);
        edges.extend((0..count).map(|index| [start + index, start + (index + 1) % count]));
    }
    // surfer2 validates here, outside its time. Our repair and certificate are inside ours.
    let polygon = surfer2::Polygon::from_flat(&points, &starts).ok()?;
    std::panic::catch_unwind(|| surfer2::interior_straight_skeleton(&polygon))
        .ok()?
        .ok()?;
    let triangulate = || {
        let points = points.iter().map(|&[x, y]| Point2::new(x, y)).collect();
        ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(points, edges.clone())
    };
    Some(race([
        &|| drop(black_box(build(shape))),
        &|| drop(black_box(surfer2::interior_straight_skeleton(&polygon))),
        &|| drop(black_box(triangulate())),
    ]))
}

fn readable(seconds: f64) -> String {
    if seconds < 1e-3 {
        format!("{:.1} µs", seconds * 1e6)
    } else {
        format!("{:.2} ms", seconds * 1e3)
    }
}

/// One row: the mean over the shapes that surfer2 finishes.
fn row(name: &str, shapes: &[Shape]) {
    let times: Vec<[f64; 3]> = shapes.iter().filter_map(contest).collect();
    let [ours, peer, spade] =
        [0, 1, 2].map(|who| times.iter().map(|time| time[who]).sum::<f64>() / times.len() as f64);
    let (done, all) = (times.len(), shapes.len());
    let columns = [ours, peer, spade].map(readable).join(" | ");
    println!(
        "| {name} | {done} of {all} | {columns} | {:.1}× | {:.1}× |",
        peer / ours,
        ours / spade
    );
}

fn side_by_side(folder: &Path) -> Fallible {
    println!(
        "| Input | surfer2 finishes | skelbook | surfer2 | spade | surfer2 ÷ skelbook | skelbook ÷ spade |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (points, seeds) in [(10, 20), (200, 10), (1000, 5), (10_000, 1)] {
        let stars: Vec<Shape> = (0..seeds)
            .map(|seed| generators::star(points, seed))
            .collect();
        row(&format!("star of {points}"), &stars);
    }
    let mut small = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        small.extend(Some(read(&entry?.path())?).filter(|shape| shape.vertex_count() < 50));
    }
    row("files under 50 vertices", &small);
    for name in ["geo-louisiana", "ne-land-50m_1"] {
        row(name, &[read(&folder.join(format!("{name}.wkt")))?]);
    }
    Ok(())
}

fn scaling(folder: &Path) -> Fallible {
    let full = read(&folder.join(COASTLINE))?;
    let thinned = Shape::from_points(full.vertices().step_by(10).map(|vertex| vertex.position));
    let (thinned, _) = repair(&thinned)?.outline.to_shape();
    let times = race([&|| drop(black_box(build(&thinned))), &|| {
        drop(black_box(build(&full)))
    }]);
    let memory = [&thinned, &full].map(|shape| peak_megabytes(|| build(shape)));
    println!("\n| Coastline | Build | Peak heap |\n|---|---|---|");
    for (index, shape) in [&thinned, &full].into_iter().enumerate() {
        println!(
            "| {} vertices | {} | {:.1} MB |",
            shape.vertex_count(),
            readable(times[index]),
            memory[index]
        );
    }
    let growth = full.vertex_count() as f64 / thinned.vertex_count() as f64;
    println!(
        "| {growth:.1}× | {:.1}× | {:.1}× |",
        times[1] / times[0],
        memory[1] / memory[0]
    );

    let skeleton = build(&full);
    println!(
        "\n| Offset, as a share of the greatest | Vertices | Query | Share of a build |\n|---|---|---|---|"
    );
    for share in [0.00001, 0.0001, 0.001, 0.01, 0.1, 0.5] {
        let query = || skeleton.offset(share * skeleton.max_distance());
        let ([time], count) = (
            race([&|| drop(black_box(query()))]),
            query()?.shape.vertex_count(),
        );
        println!(
            "| {share} | {count} | {} | {:.1}% |",
            readable(time),
            100.0 * time / times[1]
        );
    }

    let (star, start) = (generators::star(100_000, 0), ThreadTime::now());
    let memory = peak_megabytes(|| build(&star));
    println!(
        "\nA star of 100,000: {:.2} s, {memory:.0} MB.",
        start.elapsed().as_secs_f64()
    );
    Ok(())
}

/// The coastline with each edge bent into a dozen: its memory, and how soon it could be cancelled.
fn million(folder: &Path) -> Fallible {
    const PIECES: usize = 13;
    let coast = read(&folder.join(COASTLINE))?;
    let points = coast.edges().enumerate().flat_map(|(edge, (a, b))| {
        let run = (b.position - a.position) / PIECES as f64;
        (0..PIECES).map(move |piece| {
            let sway = ((edge * PIECES + piece) as f64).powi(2).sin() / 5.0;
            a.position + run * piece as f64 + run.perp() * sway
        })
    });
    let offsetter = Offsetter::new(Shape::from_rings([Ring::from_points(points)]));
    let start = ThreadTime::now();
    let asked = Cell::new(0.0);
    let longest = Cell::new(0.0_f64);
    let is_wanted = || {
        let now = start.elapsed().as_secs_f64();
        longest.set(longest.get().max(now - asked.replace(now)));
        true
    };
    let memory = peak_megabytes(|| offsetter.skeleton_while(Side::Inward, is_wanted).map(drop));
    is_wanted();
    offsetter.skeleton(Side::Inward)?;
    println!(
        "\nA coastline of {} vertices: {:.1} s, {memory:.0} MB, at most {:.2} s between chances to cancel.",
        offsetter.shape().vertex_count(),
        asked.get(),
        longest.get()
    );
    Ok(())
}

fn main() -> Fallible {
    let mut words = std::env::args().skip(1).filter(|word| word != "--bench");
    let folder = words
        .next()
        .ok_or("give the folder of test polygons after --")?;
    let wanted: Vec<String> = words.collect();
    let folder = repository().join(folder);
    let tables: [(&str, Table); 5] = [
        ("peers", side_by_side),
        ("scaling", scaling),
        ("offsets", offsets::table),
        ("regular", |_| regular::table()),
        ("million", million),
    ];
    for (name, table) in tables {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            table(&folder)?;
        }
    }
    Ok(())
}

/// Cargo runs a benchmark in its own package, but paths are given from the repository's root.
fn repository() -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
