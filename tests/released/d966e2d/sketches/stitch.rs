//! A new city from tiles of real ones, with the loose ends joined across the seams.

use skelbook::roads::stitch::{Mosaic, Stitched};
use skelbook::roads::{Road, RoadClass};
use skelbook::sketch::prelude::*;
use skelbook::stages::{reading, stitch};

use super::town::{self, ROAD_FILES, joins_line, road_line};

const TILES: Layer = Layer::new("tiles", palette::GREY);
const SEAMS: Layer = Layer::new("seams", palette::FAINT).debug();
const NAMES: Layer = Layer::new("source names", palette::GREY).debug();
const LINKS: Layer = Layer::new("links", palette::YELLOW);
const JOINED: Layer = Layer::new("joined ends", palette::WHITE).debug();
const LOOSE: Layer = Layer::new("loose ends", palette::RED).debug();

pub struct Stitch;

impl Sketch for Stitch {
    fn about(&self) -> About {
        let summary = "A new city from tiles of real ones, joined at the seams";
        stitch::declare(About::new("stitch", summary).subject(ROAD_FILES))
            .layers(&[TILES, SEAMS, NAMES, LINKS, JOINED, LOOSE])
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("× link length", 0.0..=2.0).starting_at(1.0))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(Extent::flat(stitch::bounds(frame)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (mosaic, stitched) = city(frame, None)?;
        for tile in mosaic.tiles() {
            let tint = colour(tile.source).alpha(0.11);
            scene.on(&TILES).fill_ring(tile.bounds.corners(), tint);
        }
        let dashes = SEAMS.stroke(1.0).dashed();
        scene.on(&SEAMS).segments(mosaic.seams(), dashes);
        draw_roads(frame, scene, &stitched)?;
        for (index, source) in frame.sources().iter().enumerate() {
            let tiles = mosaic.tiles().iter().filter(|tile| tile.source == index);
            if let Some(tile) = tiles.clone().next_back() {
                let at = tile.bounds.centre();
                scene.on(&NAMES).label(at, source.name(), colour(index));
            }
            let tiles = counted(tiles.count(), "tile", "tiles");
            scene.legend(format!("{}, {tiles}", source.name()), colour(index));
        }
        scene.stat("links", stitched.links.len());
        scene.note(joins_line(&stitched));
        // Only a comparison: a blind choice may find no tiles where a careful one does.
        if stitch::tile_options(frame)?.tries > 1
            && let Ok((_, blind)) = city(frame, Some(1))
        {
            scene.stat("blind choice", joins_line(&blind));
        }
        scene.notes(reading::faults(frame)?);
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let (mosaic, city) = city(frame, None)?;
        let gap = |position: DVec2| position.distance(at.position);
        let near = city.ends.iter().filter(|end| gap(end.position) <= at.reach);
        if let Some(end) = near.min_by(|a, b| gap(a.position).total_cmp(&gap(b.position))) {
            let road = road_line(&city.network.roads[end.road]);
            let text = format!("end\n{road}\nlinks: {}", end.links);
            return Ok(Some(Hover::new(text).marking([end.position])));
        }
        Ok(mosaic.tile_at(at.position).map(|tile| {
            let name = frame.sources()[tile.source].name();
            let DVec2 { x, y } = tile.window.centre();
            let text = format!("tile\nsource: {name}\nfrom its middle: {x:.0}, {y:.0} m");
            Hover::new(text).marking_ring(tile.bounds.corners())
        }))
    }

    /// The new city as a road file.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let (_, city) = city(frame, None)?;
        let mut sources = Vec::new();
        for (index, road) in city.network.roads.iter().enumerate() {
            let source = city.source_of.get(index);
            let name = source.map_or("link", |&at| frame.sources()[at].name());
            sources.extend(std::iter::repeat_n(name, road.points.len()));
        }
        Ok(Table::of_roads(&city.network).with_column("source", sources))
    }
}

/// The scrub stretches the longest link, which leaves the tiles where they are.
fn city(frame: &Frame, tries: Option<usize>) -> Result<(Cached<Mosaic>, Cached<Stitched>)> {
    let mut tiles = stitch::tile_options(frame)?;
    tiles.tries = tries.unwrap_or(tiles.tries);
    let mut links = stitch::link_options(frame)?;
    links.max_length *= frame.distance().max(0.0);
    let mosaic = stitch::mosaic(frame, &tiles)?;
    let city = stitch::linked(frame, &mosaic, &links)?;
    Ok((mosaic, city))
}

fn draw_roads(frame: &Frame, scene: &mut Scene, city: &Cached<Stitched>) -> Result<()> {
    let visible = frame.view().visible();
    // Lines and dots thin out as the city recedes.
    let room = (2.0 / frame.view().pixel()).sqrt().clamp(0.25, 1.6);
    let window = frame.window(0.0, city.bounds);
    let draw_road = |scene: &mut Scene, road: &Road, colour: Colour, minor_width: f64| {
        let is_main = road.class <= RoadClass::Tertiary;
        let width = if is_main { 2.0 } else { minor_width };
        if town::reaches(road.plan(), window) {
            scene.polyline(road.plan(), Stroke::new(colour, width));
        }
    };
    let sheet = frame.sheet(window, (city.clone(), frame.shows(&LINKS)), |sheet| {
        let roads = &city.network.roads;
        for (road, &source) in roads.iter().zip(&city.source_of) {
            draw_road(sheet, road, colour(source), 1.1);
        }
        for link in city.links.iter().filter(|_| frame.shows(&LINKS)) {
            draw_road(sheet, &roads[link.road], LINKS.colour, 1.8);
        }
        Ok(())
    })?;
    scene.sheet(&sheet, |width| width * room);
    for end in &city.ends {
        let (layer, radius) = match end.links {
            0 => (LOOSE, 3.0),
            _ => (JOINED, 1.8),
        };
        if frame.shows(&layer) && visible.contains(end.position) {
            scene.marker(end.position, Marker::Dot, radius * room, layer.colour);
        }
    }
    Ok(())
}

/// The first four are far from the yellow of links and the red of loose ends.
fn colour(source: usize) -> Colour {
    use palette::{BLUE, CYAN, GREEN, VIOLET};
    let first = [CYAN, VIOLET, GREEN, BLUE].get(source).copied();
    first.unwrap_or_else(|| palette::series(source))
}
