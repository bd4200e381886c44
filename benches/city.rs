//! The time and memory of each stage from roads to a GLB, for a stitched city and for one of ten
//! times its area. It fails if the larger takes more than 15 times as long.
//!
//! `cargo bench --bench city -- [ROAD FILE]...`

#[path = "skeleton/src/measure.rs"]
#[allow(dead_code)]
mod measure;

use std::time::Instant;

use skelbook::DVec2;
use skelbook::city::road_mesh::{MeshOptions, RoadLayout};
use skelbook::city::{
    self, BuildingOptions, Buildings, GroundOptions, LotOptions, Lots, Method, Model,
};
use skelbook::formats::{Input, Projection, RoadOptions, city_glb, read_picture, read_roads};
use skelbook::roads::stitch::{LinkOptions, SourceCity, TileOptions, stitch};
use skelbook::roads::{Levels, Widths};
use skelbook::sketch::Result;

const SAMPLES: [&str; 2] = [
    "sketches/samples/helsinki-roads.csv",
    "sketches/samples/gothenburg-roads.csv",
];
const ROUNDS: usize = 3;
const MOST_GROWTH: f64 = 15.0;

/// Each stage's name, least seconds, and most megabytes held at once.
#[derive(Default)]
struct Stages(Vec<(String, f64, f64)>);

impl Stages {
    fn run<T>(&mut self, name: &str, job: impl Fn() -> Result<T>) -> Result<T> {
        let time = |_| {
            let started = Instant::now();
            let result = job();
            (started.elapsed().as_secs_f64(), result).0
        };
        let seconds = (0..ROUNDS).map(time).fold(f64::INFINITY, f64::min);
        self.0
            .push((name.into(), seconds, measure::peak_megabytes(&job)));
        job()
    }
}

fn measure(sources: &[&SourceCity], side: f64, tiles: usize) -> Result<Stages> {
    let (mut stages, mut tiling) = (Stages::default(), TileOptions::default());
    (tiling.size, tiling.columns, tiling.rows) = (DVec2::splat(side), tiles, tiles);
    let network = &stages
        .run("stitch", || {
            Ok(stitch(sources, &tiling, &LinkOptions::default(), 1)?)
        })?
        .network;
    let mut divided = Vec::new();
    for (&method, name) in Method::ALL.iter().zip(Method::NAMES) {
        let mut options = LotOptions::default();
        options.method = method;
        let divide = || Ok(Lots::new(network, &Widths::default(), &options, &|_| {})?);
        divided.push(stages.run(&format!("lots, {name}"), divide)?);
    }
    let lots = &divided[0];
    let buildings = stages.run("buildings", || {
        Ok(Buildings::new(
            lots,
            network,
            &[],
            &BuildingOptions::default(),
        )?)
    })?;
    let trees = stages.run("trees", || Ok(city::trees(lots, &buildings, 70.0, 1)?))?;
    let pavements = stages.run("pavements", || Ok(city::pavements(lots)?))?;
    let streets = stages.run("road mesh", || {
        let mesh = RoadLayout::new(network, Levels::Ground)?.mesh(&MeshOptions::default())?;
        Ok(city::streets(&mesh, network, |path| read_picture(path))?)
    })?;
    let ground = city::ground(lots.bounds, &GroundOptions::default())?;
    let model = Model::new(
        lots.bounds.centre(),
        vec![ground, pavements, streets, buildings.group, trees],
    );
    let megabytes = stages
        .run("GLB", || Ok(city_glb(&model, &Projection::default())?))?
        .len()
        / 1_000_000;
    println!(
        "{side:.0} m square, {tiles} × {tiles} tiles: {} buildings, {megabytes} MB of GLB",
        buildings.list.len()
    );
    Ok(stages)
}

fn main() -> Result<()> {
    let mut files: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    if files.is_empty() {
        files = SAMPLES.map(String::from).into();
    }
    let read = |file: &String| {
        let roads = read_roads(&Input::open(file)?, &RoadOptions::default(), &|_| {})?;
        Ok(SourceCity::new(file, &roads.network)?)
    };
    let mut reading = Stages::default();
    let sources: Vec<SourceCity> = reading.run("", || files.iter().map(read).collect())?;
    println!(
        "reading and indexing: {:.0} ms, {:.0} MB",
        reading.0[0].1 * 1e3,
        reading.0[0].2
    );
    let sources: Vec<&SourceCity> = sources.iter().collect();
    let [small, large] = [
        measure(&sources, 2000.0, 5)?,
        measure(&sources, 2000.0 * 10f64.sqrt(), 16)?,
    ];

    println!(
        "\n| Stage | 4 km², ms | MB | 40 km², ms | MB | Growth in time |\n|---|---|---|---|---|---|"
    );
    for ((name, short, less), (_, long, more)) in small.0.iter().zip(&large.0) {
        println!(
            "| {name} | {:.0} | {less:.0} | {:.0} | {more:.0} | {:.1}× |",
            short * 1e3,
            long * 1e3,
            long / short
        );
    }
    let [short, long] =
        [small, large].map(|stages| stages.0.iter().map(|stage| stage.1).sum::<f64>());
    println!(
        "| all | {:.0} | | {:.0} | | {:.1}× |",
        short * 1e3,
        long * 1e3,
        long / short
    );
    match long / short <= MOST_GROWTH {
        true => Ok(()),
        false => Err(format!("ten times the area took over {MOST_GROWTH} times as long").into()),
    }
}
