//! What the city sketches share.

use skelbook::roads::Road;
use skelbook::sketch::prelude::*;
use skelbook::stages::stitch;

/// Road files, or with none these two samples.
pub const ROAD_FILES: Subject = Subject::Files {
    defaults: &["helsinki-roads", "gothenburg-roads"],
};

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
        Ok((roads.bounds()?, roads.heart()?))
    })?;
    let reach = frame.get(&CLOSE_UP);
    let part = Bounds {
        min: middle - reach,
        max: middle + reach,
    };
    Ok((whole, (reach > 0.0).then_some(part)))
}

/// Whether a road's box meets `window`.
pub fn reaches(road: &Road, window: Bounds) -> bool {
    Bounds::around(road.plan()).is_some_and(|own| own.intersects(window))
}

/// A road's line in a tooltip.
pub fn road_line(road: &Road) -> String {
    let name = road.name.as_deref().unwrap_or("no name");
    format!("{}: {name}", road.class)
}
