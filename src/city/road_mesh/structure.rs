//! What carries a bridge: a girder along each open edge of its deck, and piers.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, box_of};

use super::layout::Chain;
use super::overlap::height_at;
use super::piece::{Corner, Piece};
use super::{Grading, PartKind, RoadPart, RoadTexture};
use crate::roads::{Level, RoadClass};

/// How far a girder reaches below and above the deck, in metres. The upper part is the parapet.
const GIRDER: [f64; 2] = [0.7, 0.6];
/// The thickness of a girder, in metres.
const GIRDER_WIDTH: f64 = 0.5;
/// An edge is open if this many metres beyond it there is no road within a girder's depth.
const PROBE: f64 = 0.05;
/// The least distance between piers, in metres.
const PIER_SPACING: f64 = 22.0;
/// Half of a pier's thickness along the bridge and across it, in metres.
const PIER: DVec2 = DVec2::new(0.5, 1.0);
/// A pier's middle keeps this many metres from the roads beneath.
const PIER_ROOM: f64 = 1.5;
/// A deck needs piers from this height up, in metres.
const LOWEST_PIER: f64 = 2.0;
/// On a terrain, a pier goes this many metres into the ground or the water.
const PIER_FOOTING: f64 = 3.0;
/// The size of the texture, in metres.
const TILE: f64 = 4.0;

/// A part for each class that has bridges.
pub(super) fn parts<'a>(
    chains: impl Iterator<Item = &'a Chain>,
    pieces: &[Piece],
    index: &BoxIndex,
    grading: Option<&Grading>,
) -> impl Iterator<Item = RoadPart> {
    let heights = |point: DVec2| {
        let near = index.touching(box_of([point; 2]));
        near.filter_map(move |at| height_at(&pieces[at], point))
    };
    let raised = |point: DVec3| grading.map_or(point, |grading| grading.raised(point));
    let mut walls = BTreeMap::<RoadClass, Vec<_>>::new();
    for piece in pieces.iter().take_while(|piece| !piece.rank.on_ground) {
        let next = piece.corners.iter().cycle().skip(1);
        for (from, to) in piece.corners.iter().zip(next) {
            let outwards = -(to.place() - from.place()).normalize_or_zero().perp();
            let middle = from.at.midpoint(to.at);
            let is_open = from.place().distance(to.place()) > PROBE
                && heights(middle.truncate() + outwards * PROBE)
                    .all(|z| (z - middle.z).abs() > GIRDER[0]);
            if is_open {
                let faces =
                    girder([from.at, to.at].map(raised), outwards).map(|face| (face, piece.road));
                walls.entry(piece.rank.class).or_default().extend(faces);
            }
        }
    }
    for chain in chains {
        let mut last = -PIER_SPACING / 2.0;
        for (at, &(road, _)) in chain.roads.iter().enumerate() {
            let top = chain.points[at];
            if chain.lifts[at] == 0.0 || chain.along[at] < last + PIER_SPACING {
                continue;
            }
            let head = raised(top);
            let (lift, footing) = match grading {
                Some(grading) => (head.z - grading.land(top.truncate()), PIER_FOOTING),
                None => (chain.lifts[at], 0.0),
            };
            if lift < LOWEST_PIER {
                continue;
            }
            let heading = chain.heading(at);
            let corners = [(1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)].map(DVec2::from);
            let mut around = (corners.iter().chain([&DVec2::ZERO]))
                .flat_map(|&corner| heights(top.truncate() + heading.rotate(corner) * PIER_ROOM));
            let has_deck = heights(top.truncate()).next().is_some();
            if has_deck && around.all(|z| z > top.z - GIRDER[0]) {
                last = chain.along[at];
                let corner = |at: usize| head + heading.rotate(corners[at % 4] * PIER).extend(0.0);
                let sides = (0..4)
                    .flat_map(|at| wall([corner(at), corner(at + 1)], [lift + footing, -0.2]));
                (walls.entry(chain.class).or_default()).extend(sides.map(|face| (face, road)));
            }
        }
    }
    walls.into_iter().map(|(class, faces)| {
        let texture = RoadTexture::Concrete;
        let mut part = RoadPart::empty(PartKind::Structure, class, Level::Bridge, texture);
        part.extend(faces.into_iter());
        part
    })
}

/// The outside, inside and top of a girder beside the edge of a deck.
fn girder([from, to]: [DVec3; 2], outwards: DVec2) -> impl Iterator<Item = [Corner; 3]> {
    let beyond = [from, to].map(|end| end + (outwards * GIRDER_WIDTH).extend(0.0));
    let corner = |at: DVec3| Corner::new(at + DVec3::Z * GIRDER[1], at.truncate() / TILE);
    let [a, b, c, d] = [from, beyond[0], beyond[1], to].map(corner);
    let top = [[a, b, c], [a, c, d]];
    let faces = [wall(beyond, GIRDER), wall([to, from], GIRDER), top];
    faces.into_iter().flatten()
}

/// An upright face from `below` a line to `above` it, which looks to the line's right.
fn wall([from, to]: [DVec3; 2], [below, above]: [f64; 2]) -> [[Corner; 3]; 2] {
    let uv = |at: DVec3, rise: f64| DVec2::new(at.distance(from), -rise) / TILE;
    let corner = |at: DVec3, rise: f64| Corner::new(at + DVec3::Z * rise, uv(at, rise));
    let [a, b] = [from, to].map(|at| corner(at, -below));
    let [c, d] = [to, from].map(|at| corner(at, above));
    [[a, b, c], [a, c, d]]
}
