//! What seam matching gains, and what stitching and meshing cost:
//! `cargo bench --bench stitch [-- ROADS ROADS]`.

use cpu_time::ProcessTime;
use skelbook::DVec2;
use skelbook::city::road_mesh::{MeshOptions, RoadLayout};
use skelbook::formats::{Input, RoadOptions, read_roads};
use skelbook::roads::Levels;
use skelbook::roads::stitch::{LinkOptions, Mosaic, Placement, SourceCity, TileOptions, stitch};
use skelbook::sketch::Result;

const SAMPLES: [&str; 2] = [
    "sketches/samples/helsinki-roads.csv",
    "sketches/samples/gothenburg-roads.csv",
];
const SEEDS: u64 = 30;

/// The result of `work`, and the least processor milliseconds that it takes in five runs.
fn timed<T>(work: impl Fn() -> T) -> (T, f64) {
    let run = |_| {
        let start = ProcessTime::now();
        (work(), start.elapsed().as_secs_f64() * 1e3)
    };
    (0..5)
        .map(run)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("there are runs")
}

fn gain(cities: &[&SourceCity]) -> Result<()> {
    println!(
        "| Placement | Tries | Ends joined | Largest part | Mean link | Road |\n|---|---|---|---|---|---|"
    );
    for placement in [Placement::Random, Placement::Grouped] {
        for tries in [1, 8, 48, 256] {
            let (mut options, mut sums) = (TileOptions::default(), [0.0; 4]);
            (options.placement, options.tries) = (placement, tries);
            for seed in 0..SEEDS {
                let city = stitch(cities, &options, &LinkOptions::default(), seed)?;
                let roads = &city.network.roads;
                let links: f64 = city
                    .links
                    .iter()
                    .map(|link| roads[link.road].length())
                    .sum();
                sums[0] += 100.0 * city.joined_share();
                sums[1] += 100.0 * city.connected_share;
                sums[2] += links / city.links.len().max(1) as f64;
                sums[3] += roads.iter().map(|road| road.length() / 1e3).sum::<f64>();
            }
            let [joined, connected, link, road] = sums.map(|sum| sum / SEEDS as f64);
            println!(
                "| {placement:?} | {tries} | {joined:.0}% | {connected:.0}% | {link:.0} m | {road:.0} km |"
            );
        }
    }
    Ok(())
}

fn cost(cities: &[&SourceCity]) -> Result<()> {
    println!(
        "\n| Tiles | Triangles | Choosing tiles | Linking | Junctions | Mesh |\n|---|---|---|---|---|---|"
    );
    for (columns, rows) in [(4, 4), (16, 10), (40, 40)] {
        let (mut options, links) = (TileOptions::default(), LinkOptions::default());
        (options.columns, options.rows) = (columns, rows);
        options.size = DVec2::new(columns as f64, rows as f64) * 350.0;
        let (mosaic, choosing) = timed(|| Mosaic::new(cities, &options, &links.joins, 1));
        let mosaic = mosaic?;
        let (city, linking) = timed(|| mosaic.link(&links));
        let city = city?;
        let (layout, junctions) = timed(|| RoadLayout::new(&city.network, Levels::Ground));
        let layout = layout?;
        let (mesh, meshing) = timed(|| layout.mesh(&MeshOptions::default()));
        let times = [choosing, linking, junctions, meshing].map(|time| format!("{time:.1} ms"));
        println!(
            "| {} | {} | {} |",
            columns * rows,
            mesh?.triangle_count(),
            times.join(" | ")
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut paths: Vec<String> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with("--"))
        .collect();
    if paths.is_empty() {
        paths = SAMPLES.map(String::from).into();
    }
    let open = |path: &String| -> Result<SourceCity> {
        let file = read_roads(
            &Input::open(std::path::Path::new(path))?,
            &RoadOptions::default(),
            &|_| {},
        )?;
        Ok(SourceCity::new(path, &file.network)?)
    };
    let cities = paths.iter().map(open).collect::<Result<Vec<_>>>()?;
    let cities = Vec::from_iter(&cities);
    gain(&cities)?;
    cost(&cities)
}
