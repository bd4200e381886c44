//! The ground of a lot: a paved yard, or a lawn with a hedge and a path.

use glam::DVec2;
use skelbook_core::internal::{Dice, NONE};

use super::failures::FailedPart;
use super::footprint::Plot;
use crate::city::ground::{PAVEMENT, PAVEMENT_LEVEL};
use crate::city::lots::Cell;
use crate::city::materials::{LAWN, LAWN_SPAN, PAVING, PAVING_SPAN, PLAIN};
use crate::city::model::{Builder, Rgb};
use crate::city::relief::{BORDER_STEP, Relief, Yard};
use crate::city::segment_grid::steps;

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

fn height(relief: Option<&Relief>, plot: Plot, point: DVec2) -> f64 {
    relief.map_or(0.0, |relief| {
        relief.height(plot.parcel, point) - PAVEMENT_LEVEL
    })
}

pub(super) fn lawn(dice: &mut Dice) -> Yard {
    Yard::Lawn(LAWNS[dice.below(LAWNS.len())])
}

/// Covers a lot on the flat.
pub(super) fn floor(out: &mut Builder, plot: Plot, yard: Yard) {
    let (paint, span) = match yard {
        Yard::Paved => ((&*PAVING, PAVEMENT), PAVING_SPAN),
        Yard::Lawn(tint) => ((&*LAWN, tint), LAWN_SPAN),
    };
    let laid = out.floor(paint, &plot.cell.polygon(), PAVEMENT_LEVEL, span);
    plot.note(FailedPart::Floor, laid);
}

/// Each lot grows its own side of the hedge, so neighbours need not agree.
pub(super) fn hedges(out: &mut Builder, plot: Plot, relief: Option<&Relief>) {
    let (rise, reach) = HEDGE_SIZE;
    // On a terrain it bends where the ground does, and its foot goes in far enough for a slope.
    let (step, sunk) = relief.map_or((f64::INFINITY, 0.0), |_| (BORDER_STEP, 0.5));
    for (vertex, next) in plot.cell.edges().filter(|(vertex, _)| vertex.road == NONE) {
        let inward = (next - vertex.at).normalize().perp() * reach * (1.0 + sunk);
        let section = |at: DVec2| {
            let ground = height(relief, plot, at);
            [
                at.extend(ground + rise),
                (at + inward).extend(ground + PAVEMENT_LEVEL - sunk),
            ]
        };
        let mut from = section(vertex.at);
        for to in steps([vertex.at, next], step)
            .skip(1)
            .chain([next])
            .map(section)
        {
            out.face((&PLAIN, HEDGE), [from[0], to[0], to[1], from[1]]);
            from = to;
        }
    }
}

/// From the street to the first wall of `house`, where its door is.
pub(super) fn path(
    out: &mut Builder,
    plot: Plot,
    house: &Cell,
    door_share: f64,
    relief: Option<&Relief>,
) {
    let door = plot.local(house.rings[0][0].at.lerp(house.rings[0][1].at, door_share));
    let corners = [(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)]
        .map(|(side, back)| plot.world((door.x + side * PATH_WIDTH, back * door.y)));
    if (door.x.abs() + PATH_WIDTH) < plot.front.width() / 2.0 {
        let corners = corners
            .map(|corner| corner.extend(height(relief, plot, corner) + PAVEMENT_LEVEL / 3.0));
        out.face((&PLAIN, PAVEMENT), corners);
    }
}
