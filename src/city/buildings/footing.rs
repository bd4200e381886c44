//! Sets a building on sloping ground: its floor at the highest point, and a plinth down to the lowest.

use super::generator::FOOTING;
use super::{Building, BuildingKind};
use crate::city::ground::PAVEMENT_LEVEL;
use crate::city::materials::{GRAVEL, GRAVEL_SPAN, NO_UVS, PLAIN};
use crate::city::model::{Builder, Rgb};
use crate::city::relief::Relief;
use skelbook_core::internal::TriangulationError;

const STONE: Rgb = [168, 160, 148];

/// A plinth goes this many metres into the ground.
const EMBEDDED: f64 = 0.2;

/// Gives `building` its floor, and returns the lowest ground under it.
pub(super) fn level(building: &mut Building, relief: &Relief) -> f64 {
    let parcel = (building.kind != BuildingKind::Mapped).then_some(building.parcel);
    let [low, high] = relief.range(parcel, &building.outline);
    building.floor = Some(high - PAVEMENT_LEVEL);
    low
}

/// Adds what `building` needs to reach down to `lowest`.
pub(super) fn plinth(
    out: &mut Builder,
    building: &Building,
    lowest: f64,
) -> Result<(), TriangulationError> {
    let floor = building.floor.unwrap_or(0.0);
    // A model need not fill its box, so it stands on a platform.
    let is_model = matches!(building.kind, BuildingKind::Prefab(_));
    let top = floor - if is_model { 0.0 } else { FOOTING };
    if lowest < top {
        for ends in building.outline.segments() {
            out.wall((&PLAIN, STONE), ends, [lowest - EMBEDDED, top], NO_UVS);
        }
    }
    match is_model {
        true => out.floor(
            (&GRAVEL, STONE),
            &building.footprint(),
            top + PAVEMENT_LEVEL / 3.0,
            GRAVEL_SPAN,
        ),
        false => Ok(()),
    }
}
