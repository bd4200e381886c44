//! The ground of a lot: a paved yard, or a lawn with a hedge and a path.

use glam::DVec2;
use skelbook_core::internal::{Dice, NONE};

use super::failures::FailedPart;
use super::footprint::Plot;
use crate::city::ground::{PAVEMENT, PAVEMENT_LEVEL};
use crate::city::lots::Cell;
use crate::city::materials::{LAWN, LAWN_SPAN, PAVING, PAVING_SPAN, PLAIN};
use crate::city::model::{Builder, Rgb};

const LAWNS: [Rgb; 4] = [
    [138, 176, 96],
    [126, 166, 88],
    [150, 180, 102],
    [132, 170, 104],
];
const HEDGE: Rgb = [88, 128, 70];

/// A hedge's height, and how far it reaches into the lot, in metres.
const HEDGE_SIZE: (f64, f64) = (0.9, 0.55);
const PATH_WIDTH: f64 = 1.5;

/// Paves the ground round a terrace that leaves only a small yard.
pub(super) fn yard(out: &mut Builder, plot: Plot) {
    let land = plot.cell.polygon();
    let laid = out.floor((&PAVING, PAVEMENT), &land, PAVEMENT_LEVEL, PAVING_SPAN);
    plot.note(FailedPart::Floor, laid);
}

pub(super) fn lawn(out: &mut Builder, plot: Plot, dice: &mut Dice) {
    let tint = LAWNS[dice.below(LAWNS.len())];
    let land = plot.cell.polygon();
    let laid = out.floor((&LAWN, tint), &land, PAVEMENT_LEVEL, LAWN_SPAN);
    plot.note(FailedPart::Floor, laid);
    // Each lot grows its own side of the hedge, so neighbours need not agree.
    let (height, reach) = HEDGE_SIZE;
    for (vertex, next) in plot.cell.edges().filter(|(vertex, _)| vertex.road == NONE) {
        let inward = (next - vertex.at).normalize().perp() * reach;
        let [top, foot] = [(DVec2::ZERO, height), (inward, PAVEMENT_LEVEL)]
            .map(|(shift, z)| [vertex.at, next].map(|end| (end + shift).extend(z)));
        out.face((&PLAIN, HEDGE), [top[0], top[1], foot[1], foot[0]]);
    }
}

/// From the street to the first wall of `house`, where its door is.
pub(super) fn path(out: &mut Builder, plot: Plot, house: &Cell, door_share: f64) {
    let door = plot.local(house.rings[0][0].at.lerp(house.rings[0][1].at, door_share));
    let corners = [(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)]
        .map(|(side, back)| plot.world((door.x + side * PATH_WIDTH, back * door.y)));
    if (door.x.abs() + PATH_WIDTH) < plot.front.width() / 2.0 {
        let corners = corners.map(|corner| corner.extend(PAVEMENT_LEVEL / 3.0));
        out.face((&PLAIN, PAVEMENT), corners);
    }
}
