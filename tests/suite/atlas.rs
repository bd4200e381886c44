//! Looking at a city: culling, level of detail and live insets.

use std::sync::Arc;

use skelbook::DVec2;
use skelbook::city::{Atlas, Insetter, LiveInsets, Patch};
use skelbook::geometry::{Bounds, Ring};
use skelbook::roads::{
    GraphOptions, Network, NetworkGenerator, Pattern, RoadClass, StreetGraph, Widths,
};

use crate::roads::network;

fn atlas(roads: &Network) -> Atlas {
    Atlas::new(&StreetGraph::new(roads, &GraphOptions::default()).unwrap())
}

#[test]
fn only_what_is_in_view_is_given_and_a_hole_is_not_its_block() {
    let atlas = atlas(&network(
        "0 0, 50 0.1, 100 0, 100 100, 0 100, 0 0; 10 10, 30 10, 30 60, 10 60, 10 10",
    ));
    let window = Bounds {
        min: DVec2::splat(70.0),
        max: DVec2::splat(200.0),
    };
    assert_eq!(atlas.blocks_in(window), [0]);
    assert_eq!(
        [0.01, 1.0].map(|tolerance| atlas
            .streets(RoadClass::Residential, window, tolerance)
            .flatten()
            .count()),
        [6, 5]
    );
    assert_eq!(
        Ring::from_points(atlas.joined_rings(0, 1.0)).signed_area(),
        9000.0
    );
    let area_at = |x, y| atlas.block_at(DVec2::new(x, y)).map(|block| block.area);
    assert_eq!(
        [
            area_at(20.0, 20.0),
            area_at(50.0, 50.0),
            area_at(50.0, 0.05)
        ],
        [Some(1000.0), Some(8995.0), None]
    );
}

#[test]
fn a_crowd_of_blocks_merges_into_squares_that_cover_as_much() {
    let atlas = atlas(&NetworkGenerator::new(Pattern::Grid, 20_000).generate(1));
    let all: Vec<usize> = (0..atlas.blocks().len()).collect();
    let patches = atlas.patches(&all, 1000);
    let area = |patch: &Patch| match *patch {
        Patch::Block(index) => atlas.blocks()[index].area,
        Patch::Square(_, square) => square.size().element_product(),
    };
    assert!((400..1300).contains(&patches.len()), "{}", patches.len());
    assert!(
        (0.95..1.15).contains(&(patches.iter().map(area).sum::<f64>() / atlas.outer_face().area()))
    );
}

#[test]
fn live_insets_follow_the_scale_and_are_kept_while_it_stays() {
    let atlas = Arc::new(atlas(
        &NetworkGenerator::new(Pattern::Radial, 200).generate(1),
    ));
    let live = LiveInsets::new(atlas.clone(), Widths::default());
    for scale in [1.0, 0.5, 1.0] {
        let inset = live.of(&[3], scale).unwrap().remove(0);
        assert_eq!(
            *inset,
            Insetter::new(&atlas.blocks()[3], &Widths::default())
                .inset(scale)
                .unwrap()
        );
        assert!(Arc::ptr_eq(&inset, &live.of(&[2, 3], scale).unwrap()[1]));
    }
}
