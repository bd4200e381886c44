//! What the city sketches share.

use skelbook::city::road_mesh::RoadLayout;
use skelbook::roads::stitch::Stitched;
use skelbook::roads::{Levels, Road};
use skelbook::sketch::prelude::*;
use skelbook::stages::{road_mesh, stitch};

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

pub const LEVELS: Param<Levels> = Param::one_of(
    "levels",
    "Lift bridges and leave tunnels out, or treat all roads alike",
);

/// The box round the whole city.
pub fn whole(frame: &Frame) -> Result<Bounds> {
    let roads = stitch::roads(frame)?;
    Ok(*frame.cached("bounds", roads.clone(), || roads.bounds())?)
}

/// The whole city, and the part of it that [`CLOSE_UP`] asks for, if any.
pub fn bounds(frame: &Frame) -> Result<(Bounds, Option<Bounds>)> {
    let roads = stitch::roads(frame)?;
    let whole = whole(frame)?;
    let middle = *frame.cached("bounds", roads.clone(), || roads.heart())?;
    let reach = frame.get(&CLOSE_UP);
    let [min, max] = [middle - reach, middle + reach];
    let part = Bounds { min, max };
    Ok((whole, (reach > 0.0).then_some(part)))
}

/// Whether the box round `points` meets `window`.
pub fn reaches(points: impl IntoIterator<Item = DVec2>, window: Bounds) -> bool {
    Bounds::around(points).is_some_and(|own| own.intersects(window))
}

/// The roads as [`LEVELS`] has them, ready for a mesh.
pub fn layout(frame: &Frame) -> Result<Cached<RoadLayout>> {
    road_mesh::layout(frame, &stitch::roads(frame)?, frame.get(&LEVELS))
}

/// The roads as plain lines of their true width, for a view too far off for a mesh.
pub fn draw_roads_from_afar(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let layout = layout(frame)?;
    let widths = road_mesh::widths(frame)?;
    let window = frame.window(0.0, whole(frame)?);
    let sheet = frame.sheet(window, (layout.clone(), widths.clone()), |sheet| {
        for (class, line) in layout.lines(window) {
            let stroke = Stroke::new(Colour::grey(56), widths.of(class).width);
            sheet.polyline(line.iter().copied(), stroke);
        }
        Ok(())
    })?;
    scene.sheet(&sheet, |metres| (metres / frame.view().pixel()).max(0.4));
    Ok(())
}

/// A road's line in a tooltip.
pub fn road_line(road: &Road) -> String {
    let name = road.name.as_deref().unwrap_or("no name");
    format!("{}: {name}", road.class)
}

/// How well a city's tiles were joined, in one line.
pub fn joins_line(city: &Stitched) -> String {
    let joined = 100.0 * city.joined_share();
    let connected = 100.0 * city.connected_share;
    let ends = city.ends.len();
    format!("{joined:.0}% of {ends} ends joined, {connected:.0}% of road connected")
}
