//! A view of the middle of a city, for the sketches whose point is in the detail.

use std::collections::BTreeMap;

use skelbook::roads::Network;
use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::stitch::{self, Roads};

pub const CLOSE_UP: Param<f64> = Param::number(
    "close-up",
    0.0,
    0.0..=5000.0,
    "The metres round the middle that the camera fits; 0 is the whole city",
)
.logarithmic()
.blank_means("all")
.refits();

/// The whole city, and the part of it that [`CLOSE_UP`] asks for, if any.
pub fn bounds(frame: &Frame) -> Result<(Bounds, Option<Bounds>)> {
    let roads = stitch::roads(frame)?;
    let (whole, middle) = *frame.cached("bounds", roads.clone(), || {
        let whole = roads.bounds()?;
        Ok(match &roads {
            Roads::File(file) => (whole, busiest(&file.network).unwrap_or(whole.centre())),
            _ => (whole, whole.centre()),
        })
    })?;
    let reach = Some(frame.get(&CLOSE_UP)).filter(|&reach| reach > 0.0);
    let part = |reach| Bounds {
        min: middle - reach,
        max: middle + reach,
    };
    Ok((whole, reach.map(part)))
}

/// The middle of a real map may be at sea, so its heart is taken to be where most roads end.
fn busiest(network: &Network) -> Option<DVec2> {
    const SQUARE: f64 = 300.0;
    let mut squares: BTreeMap<[i64; 2], (u32, DVec2)> = BTreeMap::new();
    let ends =
        (network.roads.iter()).flat_map(|road| [road.plan().next(), road.plan().next_back()]);
    for end in ends.flatten() {
        let square = (end / SQUARE).floor().as_i64vec2().into();
        let (count, sum) = squares.entry(square).or_default();
        (*count, *sum) = (*count + 1, *sum + end);
    }
    let (count, sum) = squares.into_values().max_by_key(|square| square.0)?;
    Some(sum / f64::from(count))
}
