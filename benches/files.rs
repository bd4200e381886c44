//! Whole commands, from file to file, against the geometry in them and against GEOS.
//!
//! `cargo bench --bench files -- [ROADS.csv [CITY]]`

#[path = "roads/outside.rs"]
#[allow(dead_code)]
mod outside;

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use cpu_time::{ProcessTime, ThreadTime};
use serde_json::json;
use skelbook::DVec2;
use skelbook::formats::{Input, ShapeOptions, parse_shape, read_shapes, shape_wkt};
use skelbook::geometry::{Ring, Shape};
use skelbook::skeleton::{Offsetter, Options};
use skelbook::sketch::{Book, Result};
use skelbook_core::internal::offset_once;

const RUNS: usize = 11;
const FOOTPRINTS: usize = 10_000;
const INSET: f64 = 1.0;

/// With this variable set, the benchmark is `skelbook`, and ends by telling what it has used.
const AS_COMMAND: &str = "SKELBOOK_BENCH_COMMAND";

const HOUSES: &str = "MULTIPOLYGON (((0 0, 14 0, 14 9, 0 9)), ((0 0, 16 0, 16 7, 9 7, 9 13, 0 13)),
    ((0 0, 21 0, 21 8, 15 8, 15 14, 7 14, 7 8, 0 8)))";
const HELSINKI: &str = include_str!("../sketches/samples/helsinki-footprints.wkt");

struct Usage {
    seconds: f64,
    /// Of memory at the peak; NaN where the system does not tell.
    megabytes: f64,
}

/// Runs `skelbook` in a process of its own, on one thread.
fn skelbook(arguments: &[&str]) -> Result<Usage> {
    let output = Command::new(std::env::current_exe()?)
        .args(arguments)
        .envs([(AS_COMMAND, "1"), ("RAYON_NUM_THREADS", "1")])
        .stdout(Stdio::null())
        .output()?;
    let said = String::from_utf8(output.stderr)?;
    match said.lines().last().and_then(|line| line.split_once(' ')) {
        Some((seconds, megabytes)) if output.status.success() => Ok(Usage {
            seconds: seconds.parse()?,
            megabytes: megabytes.parse()?,
        }),
        _ => Err(said.into()),
    }
}

fn text_of(path: &Path) -> Result<&str> {
    Ok(path
        .to_str()
        .ok_or("the temporary folder needs a plain name")?)
}

/// Turned copies of the polygons in `wkt`, in rows 60 m apart. `place` makes coordinates of metres.
fn footprints(wkt: &str, place: fn(DVec2) -> DVec2) -> Result<Vec<Shape>> {
    let models = parse_shape(wkt)?.polygons;
    let copy = |index: usize| {
        let mut shape = Shape::from_rings(models[index % models.len()].rings.clone());
        let turn = DVec2::from_angle(index as f64);
        let site = 60.0 * DVec2::new((index % 100) as f64, (index / 100) as f64);
        for vertex in shape.vertices_mut() {
            vertex.position = place(site + turn.rotate(vertex.position));
        }
        shape
    };
    Ok((0..FOOTPRINTS).map(copy).collect())
}

fn in_metres(at: DVec2) -> DVec2 {
    ((at + DVec2::new(385e3, 6672e3)) * 1e3).round() / 1e3
}

fn in_degrees(at: DVec2) -> DVec2 {
    let degrees = DVec2::new(24.9, 60.1) + at / DVec2::new(55.5e3, 111.4e3);
    (degrees * 1e7).round() / 1e7
}

fn as_wkt(shapes: &[Shape]) -> String {
    shapes.iter().map(|shape| shape_wkt(shape) + "\n").collect()
}

fn as_geojson(shapes: &[Shape]) -> String {
    let closed = |ring: &Ring| {
        let points = ring.points().chain(ring.points().take(1));
        Vec::from_iter(points.map(|at| at.to_array()))
    };
    let feature = |(index, shape): (usize, &Shape)| {
        let rings = Vec::from_iter(shape.rings().map(closed));
        json!({
            "type": "Feature",
            "properties": { "id": index, "building": "yes" },
            "geometry": { "type": "Polygon", "coordinates": rings },
        })
    };
    let features = Vec::from_iter(shapes.iter().enumerate().map(feature));
    json!({ "type": "FeatureCollection", "features": features }).to_string()
}

/// The least seconds of the insets alone, and of the whole command. They take turns.
fn offset_times(path: &Path, format: &str) -> Result<[f64; 2]> {
    let file = read_shapes(&Input::open(path)?, &ShapeOptions::default())?;
    let records = file.records.iter().flatten();
    let shapes = Vec::from_iter(records.map(|record| file.in_metres(&record.shape).0));
    let distance = INSET.to_string();
    let command = [
        "offset",
        text_of(path)?,
        "-d",
        &distance,
        "--format",
        format,
    ];
    let [mut geometry, mut whole] = [f64::INFINITY; 2];
    for _ in 0..RUNS {
        let copies = shapes.clone();
        let start = ThreadTime::now();
        for shape in copies {
            // The command stops its sweep there too.
            let options = Options::default().with_reach(Some(INSET));
            black_box(offset_once(
                &Offsetter::with_options(shape, options),
                INSET,
            )?);
        }
        geometry = geometry.min(start.elapsed().as_secs_f64());
        whole = whole.min(skelbook(&command)?.seconds);
    }
    Ok([geometry, whole])
}

fn offsets(folder: &Path) -> Result<()> {
    println!(
        "| {FOOTPRINTS} footprints | Format | Geometry | Whole command | The rest ÷ geometry |"
    );
    println!("|---|---|---|---|---|");
    let path = folder.join("footprints");
    for (name, wkt) in [("Houses", HOUSES), ("Helsinki", HELSINKI)] {
        let metres = footprints(wkt, in_metres)?;
        let degrees = footprints(wkt, in_degrees)?;
        for (title, format, text) in [
            ("WKT", "wkt", as_wkt(&metres)),
            ("GeoJSON in metres", "geojson", as_geojson(&metres)),
            ("GeoJSON in degrees", "geojson", as_geojson(&degrees)),
        ] {
            std::fs::write(&path, text)?;
            let [geometry, whole] = offset_times(&path, format)?;
            println!(
                "| {name} | {title} | {:.0} ms | {:.0} ms | {:.2} |",
                geometry * 1e3,
                whole * 1e3,
                whole / geometry - 1.0
            );
        }
    }
    Ok(())
}

fn blocks(path: &str) -> Result<()> {
    let [mut ours, mut theirs] = [f64::INFINITY; 2];
    for _ in 0..RUNS {
        ours = ours.min(skelbook(&["blocks", path, "--levels", "flat"])?.seconds);
        let geos = outside::geos(path, 1).ok_or("GEOS needs python3 with shapely")?;
        theirs = theirs.min(geos.blocks + geos.to_wkt);
    }
    println!(
        "\nThe whole of `blocks`: {:.0} ms. GEOS: {:.0} ms, {:.1} times as long",
        ours * 1e3,
        theirs * 1e3,
        theirs / ours
    );
    Ok(())
}

fn city(path: &str, folder: &Path) -> Result<()> {
    let glb = folder.join("city.glb");
    let Usage { seconds, megabytes } = skelbook(&["city", path, "-o", text_of(&glb)?])?;
    let size = glb.metadata()?.len() as f64 / 1e6;
    println!(
        "\nThe whole of `city`: {seconds:.1} s, and {megabytes:.0} MB at the peak, {:.2} times the GLB's {size:.0} MB",
        megabytes / size
    );
    Ok(())
}

fn main() -> Result<ExitCode> {
    if std::env::var_os(AS_COMMAND).is_some() {
        let status = skelbook::cli::run(Book::new());
        let seconds = ProcessTime::now().as_duration().as_secs_f64();
        eprintln!(
            "{seconds} {}",
            outside::peak_megabytes().unwrap_or(f64::NAN)
        );
        return Ok(status);
    }
    let folder = tempfile::tempdir()?;
    offsets(folder.path())?;
    let mut files = std::env::args().skip(1).filter(|word| word != "--bench");
    if let Some(path) = files.next() {
        blocks(&path)?;
    }
    if let Some(path) = files.next() {
        city(&path, folder.path())?;
    }
    Ok(ExitCode::SUCCESS)
}
