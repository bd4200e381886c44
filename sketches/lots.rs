//! Blocks divided into lots, by three methods.

use skelbook::city::{LandUse, LotOptions, Lots, Parcel, Site};
use skelbook::formats::shape_wkt;
use skelbook::roads::{Level, RoadClass};
use skelbook::sketch::prelude::*;
use skelbook::stages::{lots, reading, road_mesh, stitch};

use super::town::{self, ROAD_FILES, road_line};

const ROADS: Layer = Layer::new("roads", Colour::grey(96));
const FRONTS: Layer = Layer::new("fronts", palette::WHITE).debug();

const LOT: [Colour; 2] = [Colour::rgb(226, 142, 74), Colour::rgb(246, 208, 128)];
const ROADSIDE: [Colour; 2] = [Colour::rgb(96, 140, 206), Colour::rgb(150, 196, 232)];
const COURTYARD: Colour = Colour::rgb(78, 150, 96);
const OPEN: Colour = Colour::rgb(34, 58, 42);
const WATER: Colour = Colour::rgb(40, 84, 124);
const PARK: Colour = Colour::rgb(52, 106, 66);
const RAILWAY: Colour = Colour::rgb(74, 68, 64);
const BRIDGE: Colour = Colour::rgb(165, 135, 255);

/// Past this many parcels in view each is a few pixels, and its box is drawn for it.
const MOST_PARCELS: usize = 25_000;

/// In pixels: narrower roads are left out, and none is drawn wider.
const NARROWEST_ROAD: f64 = 0.4;
const WIDEST_ROAD: f64 = 64.0;

pub struct Parcels;

impl Sketch for Parcels {
    fn about(&self) -> About {
        let summary = "Blocks divided into lots, and plots along other roads";
        let about = lots::declare(About::new("lots", summary).subject(ROAD_FILES));
        let about = about.section("Roads", |about| about.param(&road_mesh::WIDTHS));
        stitch::declare(about).layers(&[ROADS, FRONTS])
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        let scrub = Scrub::new("× lot size", 0.5..=3.0);
        Ok(scrub.starting_at(1.0).in_steps(0.05))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(Extent::flat(town::whole(frame)?))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let roads = stitch::roads(frame)?;
        let lots = lots::lots_so_far(frame, &roads, &options(frame)?)?;
        draw_parcels(frame, scene, &lots)?;
        if frame.shows(&ROADS) {
            draw_roads(frame, scene, &roads, town::whole(frame)?)?;
        }
        scene.legend("lot", LOT[0]);
        scene.legend("roadside plot", ROADSIDE[0]);
        scene.legend("courtyard", COURTYARD);
        scene.legend("open land", OPEN);
        scene.legend("bridge", BRIDGE);
        let (blocks, count) = *frame.cached("counting", lots.clone(), || {
            let blocks = lots.sites.iter().filter_map(|site| site.block);
            Ok((blocks.count(), lots.count()))
        })?;
        scene.stat("blocks", blocks);
        scene.stat("lots", count);
        scene.notes(lots.errors.iter().take(3));
        scene.notes(reading::faults(frame)?);
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let (roads, lots) = divided(frame)?;
        Ok(lots.parcel_at(at.position).map(|(number, parcel)| {
            let area = rounded(parcel.area, 4);
            let mut text = format!("{} {number}\narea: {area} m²", parcel.land_use.name());
            if let Some(front) = parcel.front {
                let road = road_line(&roads.network().roads[front.road as usize]);
                text += &format!("\nfront: {} m\n{road}", rounded(front.width(), 3));
            }
            Hover::new(text).marking_ring(parcel.outline())
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let (_, lots) = divided(frame)?;
        let parcel = lots.parcel_at(at.position);
        Ok(parcel.map(|(_, parcel)| Action::Open(parcel.polygon().into())))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let (roads, lots) = divided(frame)?;
        let street = |road: u32| roads.network().roads[road as usize].name.as_deref();
        let numbers = Rows::new(0..lots.parcels().count()).column("parcel", |number| number);
        let rows = Rows::beside(numbers.into_table(), lots.parcels())
            .optional("block", |(site, _)| site.block)
            .column("use", |(_, parcel)| parcel.land_use.name())
            .column("area", |(_, parcel)| parcel.area)
            .column("width", |(_, lot)| lot.front.map_or(0.0, |at| at.width()))
            .column("centre_x", |(_, parcel)| parcel.bounds.centre().x)
            .column("centre_y", |(_, parcel)| parcel.bounds.centre().y)
            .optional("street", |(_, parcel)| street(parcel.front?.road))
            .column("wkt", |(_, parcel)| shape_wkt(&parcel.polygon().into()));
        Ok(rows.into_table())
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        let (_, lots) = divided(frame)?;
        let first = lots.errors.first().cloned();
        first.map_or(Ok(()), |error| Err(error.into()))
    }
}

fn options(frame: &Frame) -> Result<LotOptions> {
    Ok(lots::options(frame)?.scaled(frame.distance()))
}

fn divided(frame: &Frame) -> Result<(stitch::Roads, Cached<Lots>)> {
    let options = options(frame)?;
    let roads = stitch::roads(frame)?;
    let lots = lots::lots(frame, &roads, &options)?;
    Ok((roads, lots))
}

fn colour(site: &Site, parcel: &Parcel) -> Colour {
    let [dark, light] = if site.is_roadside { ROADSIDE } else { LOT };
    // Any number that differs between neighbours will do.
    let shade = (parcel.bounds.min.element_sum() / 7.3).rem_euclid(1.0);
    match parcel.land_use {
        LandUse::Lot => dark.mix(light, shade),
        LandUse::Courtyard => COURTYARD,
        LandUse::Covered => BRIDGE.alpha(0.25),
        LandUse::Water => WATER,
        LandUse::Park | LandUse::Wood => PARK,
        LandUse::Railway => RAILWAY,
        _ => OPEN,
    }
}

fn parcels_in(lots: &Lots, window: Bounds) -> impl Iterator<Item = (&Site, &Parcel)> {
    let sites = lots.sites.iter();
    let sites = sites.filter(move |site| site.bounds.intersects(window));
    let parcels = sites.flat_map(|site| std::iter::repeat(site).zip(&site.parcels));
    parcels.filter(move |(_, parcel)| parcel.bounds.intersects(window))
}

fn draw_parcels(frame: &Frame, scene: &mut Scene, lots: &Cached<Lots>) -> Result<()> {
    let (visible, pixel) = (frame.view().visible(), frame.view().pixel());
    if parcels_in(lots, visible).nth(MOST_PARCELS).is_some() {
        let boxes = frame.cached("lots from afar", lots.clone(), || Ok(boxes(lots)))?;
        scene.mesh(boxes.shared());
        return Ok(());
    }
    let window = frame.window(0.0, lots.bounds);
    let has_fronts = pixel < 1.0;
    let sheet = frame.sheet(window, (lots.clone(), has_fronts), |sheet| {
        for (site, parcel) in parcels_in(lots, window) {
            sheet.fill_polygon(&parcel.polygon(), colour(site, parcel));
        }
        let is_fenced = |(_, lot): &(&Site, &Parcel)| lot.front.is_some() && !has_fronts;
        for (_, lot) in parcels_in(lots, window).filter(is_fenced) {
            sheet.ring(lot.outline(), palette::GROUND);
        }
        Ok(())
    })?;
    let fence = (0.7 / pixel).clamp(0.3, 1.5);
    scene.sheet(&sheet, |_| fence);
    if !has_fronts {
        return Ok(());
    }
    // The marks keep their length on screen, so from this near the fences are drawn with them.
    for (_, lot) in parcels_in(lots, visible) {
        let Some(front) = lot.front else { continue };
        scene.ring(lot.outline(), Stroke::new(palette::GROUND, fence));
        let length = (4.0 / pixel).min(14.0);
        let scene = scene.on(&FRONTS);
        scene.pin(front.middle(), -front.along.perp(), length, FRONTS.colour);
    }
    Ok(())
}

fn draw_roads(frame: &Frame, scene: &mut Scene, roads: &stitch::Roads, all: Bounds) -> Result<()> {
    let (widths, pixel) = (road_mesh::widths(frame)?, frame.view().pixel());
    let is_wide = |&class: &RoadClass| widths.of(class).width / pixel >= NARROWEST_ROAD;
    let classes = Vec::from_iter(RoadClass::all().filter(is_wide));
    let window = frame.window(WIDEST_ROAD * pixel, all);
    let key = (roads.clone(), widths.clone(), classes.clone());
    let sheet = frame.sheet(window, key, |sheet| {
        for road in &roads.network().roads {
            let colour = match road.level {
                Level::Ground => ROADS.colour,
                Level::Bridge => BRIDGE,
                _ => continue,
            };
            if classes.contains(&road.class) && town::reaches(road.plan(), window) {
                let stroke = Stroke::new(colour, widths.of_road(road).width);
                sheet.polyline(road.plan(), stroke);
            }
        }
        Ok(())
    })?;
    scene.sheet(&sheet, |metres| (metres / pixel).min(WIDEST_ROAD));
    Ok(())
}

fn boxes(lots: &Lots) -> Mesh {
    let fronted = || lots.parcels().filter(|(_, parcel)| parcel.front.is_some());
    let colours = fronted().flat_map(|(site, lot)| [colour(site, lot); 4]);
    let mesh = Mesh::of_quads(fronted().map(|(_, lot)| lot.bounds.corners()), OPEN);
    mesh.with_colours(colours.collect()).unlit()
}
