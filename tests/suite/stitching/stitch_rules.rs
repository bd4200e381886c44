//! What must hold of any stitched city.

use std::collections::{BTreeSet, HashSet};

use skelbook::DVec2;
use skelbook::geometry::Bounds;
use skelbook::roads::stitch::{LinkOptions, Mosaic, SourceCity, Stitched, Tile, TileOptions};
use skelbook::roads::{Level, Network};

use super::plane::{bucketed, crossing, distance, length, lines};

/// Stitches `networks`, and panics at the first rule that the result breaks.
pub fn checked(
    networks: &[&Network],
    tiles: &TileOptions,
    links: &LinkOptions,
    seed: u64,
) -> (Mosaic, Stitched) {
    let sources: Vec<_> = networks
        .iter()
        .map(|each| SourceCity::new("town", each).unwrap())
        .collect();
    let mosaic = Mosaic::new(&Vec::from_iter(&sources), tiles, &links.joins, seed).unwrap();
    let city = mosaic.link(links).unwrap();
    assert_eq!(mosaic.tiles().len(), tiles.columns * tiles.rows);
    let own = Network::from_iter(city.network.roads[..city.source_of.len()].iter().cloned());
    for tile in mosaic.tiles() {
        check_tile(
            tile,
            networks[tile.source],
            sources[tile.source].middle(),
            &own,
            tiles,
        );
    }
    let seams: Vec<_> = mosaic.seams().collect();
    let from_seam = |point| {
        seams
            .iter()
            .map(|&seam| distance(point, seam))
            .fold(f64::MAX, f64::min)
    };
    for (road, &source) in own.roads.iter().zip(&city.source_of) {
        for line in lines(road) {
            assert_eq!(mosaic.tile_at(line[0]).unwrap().source, source);
            assert!(
                seams.iter().all(|&seam| crossing(seam, line).is_none()),
                "{line:?} is not cut"
            );
        }
    }
    for end in &city.ends {
        assert!(
            from_seam(end.position) <= links.reach + 1e-5,
            "{end:?} is far from a seam"
        );
    }
    check_links(&mosaic, &city, links);
    (mosaic, city)
}

/// A tile shows just what its window holds, which is in range and has enough nodes.
fn check_tile(tile: &Tile, source: &Network, middle: DVec2, city: &Network, options: &TileOptions) {
    let farthest = tile
        .window
        .min
        .abs()
        .max(tile.window.max.abs())
        .max_element();
    assert!(farthest <= options.range.unwrap_or(f64::MAX) + 1e-6);
    let window = Bounds {
        min: tile.window.min + middle,
        max: tile.window.max + middle,
    };
    let points = source.roads.iter().flat_map(|road| road.plan());
    let nodes: HashSet<_> = (points.filter(|&point| window.contains(point)))
        .map(|point| point.to_array().map(f64::to_bits))
        .collect();
    assert!(
        nodes.len() >= options.min_nodes,
        "{tile:?} has {} nodes",
        nodes.len()
    );
    let inner = -options.gap / 2.0 - 0.1;
    let (shown, held) = (
        city.cropped(tile.bounds.grown(inner)),
        source.cropped(window.grown(inner)),
    );
    assert!(
        (length(&shown) - length(&held)).abs() < 1e-4,
        "{tile:?} differs from its window"
    );
}

fn check_links(mosaic: &Mosaic, city: &Stitched, options: &LinkOptions) {
    let (roads, all) = (&city.network.roads, bucketed(&city.network));
    let mut counts = vec![0; city.ends.len()];
    for link in &city.links {
        let (road, ends) = (&roads[link.road], link.ends.map(|end| city.ends[end]));
        let (line, [from, to]) = (
            ends.map(|end| end.position),
            ends.map(|end| &roads[end.road]),
        );
        assert_eq!(
            [road.plan().next(), road.plan().next_back()],
            line.map(Some)
        );
        assert!(road.length() <= options.max_length && (options.smooth || road.points.len() == 2));
        assert_ne!(
            mosaic.tile_at(line[0]).unwrap().region,
            mosaic.tile_at(line[1]).unwrap().region
        );
        assert!(options.joins.allows(from.class, to.class));
        assert_eq!(from.level == Level::Tunnel, to.level == Level::Tunnel);
        if road.one_way {
            let (last, first) = (from.plan().next_back().unwrap(), to.plan().next().unwrap());
            assert!(
                last.distance(line[0]).max(first.distance(line[1])) < 0.05,
                "{link:?} runs against traffic"
            );
        }
        for line in lines(road) {
            for (other, _) in all.near(&line) {
                assert_eq!(crossing(line, other), None, "{link:?} crosses a road");
            }
        }
        link.ends.iter().for_each(|&end| counts[end] += 1);
    }
    assert!(
        city.ends
            .iter()
            .map(|end| end.links)
            .eq(counts.iter().copied())
    );
    assert!(counts.iter().all(|&count| count <= options.per_end));
    let joined: BTreeSet<usize> = city.links.iter().flat_map(|link| link.ends).collect();
    assert!((city.joined_share() * counts.len() as f64 - joined.len() as f64).abs() < 1e-6);
}
