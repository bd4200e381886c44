//! Stitched cities and road meshes. The rules are checked by code that shares nothing with them.

mod mesh_rules;
mod meshes;
mod plane;
mod real_cities;
mod stitch_rules;
mod stitches;

use std::path::Path;

use skelbook::formats::{Input, RoadOptions, read_roads};
use skelbook::roads::{Level, Network, NetworkGenerator, Pattern};

fn open(path: impl AsRef<Path>) -> Network {
    let input = Input::open(path.as_ref()).unwrap();
    read_roads(&input, &RoadOptions::default(), &|_| {})
        .unwrap()
        .network
}

fn samples() -> [Network; 2] {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("sketches/samples");
    ["helsinki-roads.csv", "gothenburg-roads.csv"].map(|name| open(folder.join(name)))
}

/// A hilly town with names, one-way streets, bridges and tunnels, which the samples lack.
fn town(pattern: Pattern, segments: usize, seed: u64) -> Network {
    let mut network = NetworkGenerator::new(pattern, segments)
        .with_hills(20.0)
        .generate(seed);
    for (index, road) in network.roads.iter_mut().enumerate() {
        road.name = Some(format!("Street \"{index}\", north"));
        road.one_way = index % 3 == 0;
        road.level = match index % 11 {
            4 => Level::Bridge,
            9 => Level::Tunnel,
            _ => Level::Ground,
        };
    }
    network
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(work)
}
