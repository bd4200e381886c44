//! The same rules on whole cities:
//! `SKELBOOK_CITIES=FOLDER cargo test real_cities -- --ignored --nocapture`.

use std::path::PathBuf;

use skelbook::DVec2;
use skelbook::city::road_mesh::{MeshOptions, RoadLayout};
use skelbook::roads::stitch::{LinkOptions, Placement, TileOptions};
use skelbook::roads::{Levels, Network};

use super::mesh_rules::{clearances, faults};
use super::stitch_rules::checked;

/// The files named in the first column of the folder's expected.csv.
fn cities() -> Vec<(String, Network)> {
    let folder =
        PathBuf::from(std::env::var_os("SKELBOOK_CITIES").expect("SKELBOOK_CITIES is set"));
    let list = std::fs::read_to_string(folder.join("expected.csv")).unwrap();
    let names = list.lines().skip(1).filter_map(|row| row.split(',').next());
    let cities: Vec<_> = names
        .map(|name| (name.into(), super::open(folder.join(name))))
        .collect();
    assert!(!cities.is_empty());
    cities
}

/// Prints what is wrong with the network's mesh, and returns the number of faults. A bridge that is
/// too low for a van is one.
fn mesh_faults(name: &str, network: &Network) -> usize {
    let options = MeshOptions::default();
    let mesh = RoadLayout::new(network, Levels::Ground)
        .unwrap()
        .mesh(&options)
        .unwrap();
    assert!(mesh.triangle_count() > 0, "{name}");
    let faults = faults(network, Levels::Ground, &options, &mesh);
    let crossings = clearances(network, &mesh);
    let under = |metres: f64| {
        crossings
            .iter()
            .filter(|crossing| crossing.1 < metres)
            .count()
    };
    println!(
        "{name}: {} triangles, {} faults; of {} bridge crossings {} under 2.5 m, {} under 4 m",
        mesh.triangle_count(),
        faults.len(),
        crossings.len(),
        under(2.5),
        under(4.0)
    );
    faults
        .iter()
        .take(4)
        .for_each(|fault| println!("  {fault}"));
    faults.len() + under(2.5)
}

#[test]
#[ignore = "needs a folder of cities"]
fn every_city_stitches_with_the_next() {
    let (cities, mut faults) = (cities(), 0);
    for (at, (name, network)) in cities.iter().enumerate() {
        let other = &cities[(at + 1) % cities.len()].1;
        for (placement, min_nodes) in [(Placement::Random, 5), (Placement::Grouped, 0)] {
            let mut options = TileOptions::default();
            (options.columns, options.rows, options.size) = (5, 5, DVec2::splat(1500.0));
            (options.placement, options.min_nodes) = (placement, min_nodes);
            let city = checked(&[network, other], &options, &LinkOptions::default(), 1).1;
            faults += mesh_faults(&format!("{name}, {placement:?}"), &city.network);
        }
    }
    assert_eq!(faults, 0);
}

#[test]
#[ignore = "needs a folder of cities"]
fn every_city_has_a_sound_mesh() {
    let each = cities()
        .into_iter()
        .map(|(name, network)| mesh_faults(&name, &network));
    assert_eq!(each.sum::<usize>(), 0);
}
