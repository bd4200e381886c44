//! A new city from tiles of real ones, with the loose ends joined across the seams.

use skelbook::roads::stitch::{Mosaic, Stitched};
use skelbook::roads::{Road, RoadClass};
use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::{reading, stitch as stages};

const TILES: Layer = Layer::new("tiles", palette::GREY);
const SEAMS: Layer = Layer::new("seams", palette::FAINT).debug();
const NAMES: Layer = Layer::new("source names", palette::GREY).debug();
const LINKS: Layer = Layer::new("links", palette::YELLOW);
const JOINED: Layer = Layer::new("joined ends", palette::WHITE).debug();
const LOOSE: Layer = Layer::new("loose ends", palette::RED).debug();

/// Far from the yellow of links and the red of loose ends.
const SOURCES: [Colour; 4] = [
    palette::CYAN,
    palette::VIOLET,
    palette::GREEN,
    palette::BLUE,
];

pub struct Stitch;

fn colour(source: usize) -> Colour {
    (SOURCES.get(source).copied()).unwrap_or_else(|| palette::series(source))
}

/// The scrub stretches the longest link, which leaves the tiles where they are.
fn city(frame: &Frame, tries: Option<usize>) -> Result<(Cached<Mosaic>, Cached<Stitched>)> {
    let (mut tiles, mut links) = (stages::tile_options(frame)?, stages::link_options(frame)?);
    tiles.tries = tries.unwrap_or(tiles.tries);
    links.max_length *= frame.distance().max(0.0);
    let mosaic = stages::mosaic(frame, &tiles)?;
    let city = stages::linked(frame, &mosaic, &links)?;
    Ok((mosaic, city))
}

fn summary(city: &Stitched) -> String {
    let (joined, connected) = (100.0 * city.joined_share(), 100.0 * city.connected_share);
    format!(
        "{joined:.0}% of {} ends joined, {connected:.0}% of road connected",
        city.ends.len()
    )
}

fn corners(Bounds { min, max }: Bounds) -> [DVec2; 5] {
    [min, max.with_y(min.y), max, max.with_x(min.x), min]
}

impl Sketch for Stitch {
    fn about(&self) -> About {
        let about = About::new(
            "stitch",
            "A new city from tiles of real ones, joined at the seams",
        );
        stages::declare(about.subject(stages::SUBJECT))
            .layers(&[TILES, SEAMS, NAMES, LINKS, JOINED, LOOSE])
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("× link length", 0.0..=2.0).starting_at(1.0))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(Extent::flat(stages::bounds(frame)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (mosaic, stitched) = city(frame, None)?;
        let (roads, visible) = (&stitched.network.roads, frame.view().visible());
        // Lines and dots thin out as the city recedes.
        let room = (2.0 / frame.view().pixel()).sqrt().clamp(0.25, 1.6);
        for tile in mosaic.tiles().iter().filter(|_| frame.shows(&TILES)) {
            scene.fill_ring(corners(tile.bounds), colour(tile.source).alpha(0.11));
        }
        if frame.shows(&SEAMS) {
            scene.segments(mosaic.seams(), Stroke::new(SEAMS.colour, 1.0).dashed());
        }
        let mut draw_road = |road: &Road, colour: Colour, least: f64| {
            let width: f64 = if road.class <= RoadClass::Tertiary {
                2.0
            } else {
                1.1
            };
            if Bounds::around(road.plan()).is_some_and(|own| own.intersects(visible)) {
                scene.polyline(road.plan(), Stroke::new(colour, width.max(least) * room));
            }
        };
        for (road, &source) in roads.iter().zip(&stitched.source_of) {
            draw_road(road, colour(source), 0.0);
        }
        for link in stitched.links.iter().filter(|_| frame.shows(&LINKS)) {
            draw_road(&roads[link.road], LINKS.colour, 1.8);
        }
        for end in stitched
            .ends
            .iter()
            .filter(|end| visible.contains(end.position))
        {
            let (layer, radius) = if end.links == 0 {
                (&LOOSE, 3.0)
            } else {
                (&JOINED, 1.8)
            };
            if frame.shows(layer) {
                scene.marker(end.position, Marker::Dot, radius * room, layer.colour);
            }
        }

        for (index, source) in frame.sources().iter().enumerate() {
            let tiles = mosaic.tiles().iter().filter(|tile| tile.source == index);
            if let Some(tile) = tiles.clone().next_back().filter(|_| frame.shows(&NAMES)) {
                scene.label(tile.bounds.centre(), source.name(), colour(index));
            }
            let tiles = counted(tiles.count(), "tile", "tiles");
            scene.legend(format!("{}, {tiles}", source.name()), colour(index));
        }
        scene.stat("links", stitched.links.len());
        scene.note(summary(&stitched));
        if stages::tile_options(frame)?.tries > 1
            && let Ok((_, blind)) = city(frame, Some(1))
        {
            scene.stat("blind choice", summary(&blind));
        }
        reading::faults(frame)?
            .iter()
            .for_each(|fault| scene.note(fault));
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let (mosaic, city) = city(frame, None)?;
        let gap = |position: DVec2| position.distance(at.position);
        let near = city.ends.iter().filter(|end| gap(end.position) <= at.reach);
        if let Some(end) = near.min_by(|a, b| gap(a.position).total_cmp(&gap(b.position))) {
            let road = &city.network.roads[end.road];
            let name = road.name.as_deref().unwrap_or("no name");
            let text = format!("end\n{}: {name}\nlinks: {}", road.class, end.links);
            return Ok(Some(Hover::new(text).marking([end.position])));
        }
        Ok(mosaic.tile_at(at.position).map(|tile| {
            let (name, DVec2 { x, y }) =
                (frame.sources()[tile.source].name(), tile.window.centre());
            Hover::new(format!(
                "tile\nsource: {name}\nfrom its middle: {x:.0}, {y:.0} m"
            ))
            .marking(corners(tile.bounds))
        }))
    }

    /// The new city as a road file.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let (_, city) = city(frame, None)?;
        let sources = city
            .network
            .roads
            .iter()
            .enumerate()
            .flat_map(|(index, road)| {
                let source = city
                    .source_of
                    .get(index)
                    .map(|&at| frame.sources()[at].name());
                std::iter::repeat_n(source.unwrap_or("link"), road.points.len())
            });
        Ok(Table::of_roads(&city.network).with_column("source", sources))
    }
}
