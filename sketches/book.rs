//! The sketchbook. To add a sketch, put its file beside this one and name it twice below.

mod blocks;
mod centreline;
mod city;
mod common;
mod edge_events;
mod half_edges;
mod heights;
mod joins;
mod lines;
mod lots;
mod multigon;
mod onion;
mod right_turn;
mod road_mesh;
mod roof;
mod shrink;
mod skeleton;
mod spikes;
mod split_events;
mod stitch;
mod town;
mod weights;

use skelbook::debug;
use skelbook::sketch::{Book, Sample};

const NATURAL_EARTH: &str = "Natural Earth, public domain";
const OPEN_STREET_MAP: &str = "© OpenStreetMap contributors, ODbL 1.0";

macro_rules! sample {
    ($file:literal, $title:literal, $credit:expr) => {
        Sample::new(
            $file,
            $title,
            $credit,
            include_bytes!(concat!("samples/", $file)),
        )
    };
}

#[rustfmt::skip]
pub fn book() -> Book {
    Book::new()
        .group("polygons")
        .sketch(shrink::Shrink)
        .sketch(edge_events::EdgeEvents)
        .sketch(split_events::SplitEvents)
        .sketch(spikes::Spikes)
        .sketch(weights::Weights)
        .sketch(joins::Joins)
        .sketch(lines::Lines)
        .sketch(multigon::Multigon)
        .sketch(heights::Heights)
        .sketch(skeleton::Bones)
        .sketch(centreline::Middle)
        .sketch(roof::House)
        .sketch(onion::Onion)
        .group("your own geometry")
        .sketch(debug::Inspect)
        .sketch(debug::Compare)
        .sketch(debug::Live)
        .group("cities")
        .sketch(right_turn::RightTurn)
        .sketch(half_edges::HalfEdges)
        .sketch(blocks::Blocks)
        .sketch(stitch::Stitch)
        .sketch(road_mesh::RoadSurface)
        .sketch(lots::Parcels)
        .sketch(city::City)
        .sample(sample!("croatia.wkt", "Croatia", NATURAL_EARTH))
        .sample(sample!("south-africa.wkt", "South Africa", NATURAL_EARTH))
        .sample(sample!("switzerland.wkt", "Switzerland", NATURAL_EARTH))
        .sample(sample!("helsinki-footprints.wkt", "Helsinki footprints", OPEN_STREET_MAP))
        .sample(sample!("helsinki-roads.csv", "Helsinki roads", OPEN_STREET_MAP))
        .sample(sample!("gothenburg-roads.csv", "Gothenburg roads", OPEN_STREET_MAP))
}
