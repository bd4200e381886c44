//! A view of the middle of a city, for the sketches whose point is in the detail.

use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::stitch;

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
        // The middle of a map's box may be at sea, but its median road point is seldom so.
        let whole = roads.bounds()?;
        let points = || roads.network().roads.iter().flat_map(|road| road.plan());
        let median = |axis: usize| {
            let mut values: Vec<f64> = points().map(|point| point[axis]).collect();
            values.sort_unstable_by(f64::total_cmp);
            values
                .get(values.len() / 2)
                .map_or(whole.centre()[axis], |&at| at)
        };
        let median = DVec2::new(median(0), median(1));
        let nearest = points().min_by(|a, b| a.distance(median).total_cmp(&b.distance(median)));
        Ok((whole, nearest.unwrap_or(median)))
    })?;
    let reach = Some(frame.get(&CLOSE_UP)).filter(|&reach| reach > 0.0);
    let part = |reach| Bounds {
        min: middle - reach,
        max: middle + reach,
    };
    Ok((whole, reach.map(part)))
}
