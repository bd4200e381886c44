//! Blocks divided into lots, by three methods.

use skelbook::city::{LandUse, Lots, Parcel};
use skelbook::formats::shape_wkt;
use skelbook::roads::Level;
use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::stitch::Roads;
use skelbook::sketch::stages::{lots, reading, road_mesh, stitch};

const ROADS: Layer = Layer::new("roads", Colour::grey(96));
const FRONTS: Layer = Layer::new("fronts", palette::WHITE).debug();

const LOT: [Colour; 2] = [Colour::rgb(226, 142, 74), Colour::rgb(246, 208, 128)];
const ROADSIDE: [Colour; 2] = [Colour::rgb(96, 140, 206), Colour::rgb(150, 196, 232)];
const COURTYARD: Colour = Colour::rgb(78, 150, 96);
const OPEN: Colour = Colour::rgb(34, 58, 42);
const BRIDGE: Colour = Colour::rgb(165, 135, 255);

/// Past this many parcels in view each is a few pixels, and its box is drawn for it.
const MOST_PARCELS: usize = 25_000;

pub struct Parcels;

fn divided(frame: &Frame) -> Result<(Roads, Cached<Lots>)> {
    let options = lots::options(frame)?.scaled(frame.distance());
    let roads = stitch::roads(frame)?;
    let lots = lots::lots(frame, &roads, &options)?;
    Ok((roads, lots))
}

fn colour(parcel: &Parcel, is_roadside: bool) -> Colour {
    let [dark, light] = if is_roadside { ROADSIDE } else { LOT };
    match parcel.land_use {
        LandUse::Lot => dark.mix(
            light,
            (parcel.bounds.min.element_sum() / 7.3).rem_euclid(1.0),
        ),
        LandUse::Courtyard => COURTYARD,
        LandUse::Covered => BRIDGE.alpha(0.25),
        _ => OPEN,
    }
}

fn boxes(lots: &Lots) -> Mesh {
    let (mut corners, mut triangles, mut colours) = (Vec::new(), Vec::new(), Vec::new());
    for (site, lot) in lots.parcels().filter(|(_, parcel)| parcel.front.is_some()) {
        let (Bounds { min, max }, first) = (lot.bounds, corners.len() as u32);
        corners.extend([min, max.with_y(min.y), max, max.with_x(min.x)].map(|at| at.extend(0.0)));
        triangles.extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
        colours.extend([colour(lot, site.is_roadside); 4]);
    }
    Mesh::new(corners, triangles, OPEN)
        .with_colours(colours)
        .unlit()
}

impl Sketch for Parcels {
    fn about(&self) -> About {
        let about = About::new(
            "lots",
            "Blocks divided into lots, and plots along other roads",
        );
        let about = lots::declare(about.subject(stitch::SUBJECT))
            .section("Roads", |about| about.param(&road_mesh::WIDTHS));
        stitch::declare(about).layers(&[ROADS, FRONTS])
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("× lot size", 0.5..=3.0)
            .starting_at(1.0)
            .in_steps(0.05))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(Extent::flat(stitch::roads(frame)?.bounds()?))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let ((roads, lots), widths) = (divided(frame)?, road_mesh::widths(frame)?);
        let (window, pixel) = (frame.view().visible(), frame.view().pixel());
        let shown = lots
            .parcels()
            .filter(|(_, parcel)| parcel.bounds.intersects(window));
        let shown: Vec<_> = shown.take(MOST_PARCELS + 1).collect();
        let is_far = shown.len() > MOST_PARCELS;
        if is_far {
            scene.mesh(
                frame
                    .cached("lots from afar", lots.clone(), || Ok(boxes(&lots)))?
                    .shared(),
            );
        }
        for (site, parcel) in shown.iter().filter(|_| !is_far) {
            scene.fill_polygon(&parcel.polygon(), colour(parcel, site.is_roadside));
        }
        let fence = Stroke::new(palette::GROUND, (0.7 / pixel).clamp(0.3, 1.5));
        for (_, lot) in shown
            .iter()
            .filter(|(_, parcel)| !is_far && parcel.front.is_some())
        {
            scene.ring(lot.outline(), fence);
            if let Some(front) = lot.front.filter(|_| frame.shows(&FRONTS) && pixel < 1.0) {
                let length = (4.0 / pixel).min(14.0);
                scene.pin(front.middle(), -front.along.perp(), length, FRONTS.colour);
            }
        }
        for road in roads.network().roads.iter().filter(|_| frame.shows(&ROADS)) {
            let pixels = (widths.of(road.class).width / pixel).min(64.0);
            match road.level {
                _ if pixels < 0.4 => {}
                Level::Ground => scene.polyline(road.plan(), Stroke::new(ROADS.colour, pixels)),
                Level::Bridge => scene.polyline(road.plan(), Stroke::new(BRIDGE, pixels)),
                _ => {}
            }
        }
        let legend = [
            ("lot", LOT[0]),
            ("roadside plot", ROADSIDE[0]),
            ("courtyard", COURTYARD),
            ("open land", OPEN),
            ("bridge", BRIDGE),
        ];
        legend
            .into_iter()
            .for_each(|(name, colour)| scene.legend(name, colour));
        scene.stat(
            "blocks",
            lots.sites
                .iter()
                .filter(|site| site.block.is_some())
                .count(),
        );
        scene.stat(
            "lots",
            *frame.cached("counting", lots.clone(), || Ok(lots.count()))?,
        );
        lots.errors
            .iter()
            .take(3)
            .for_each(|error| scene.note(error));
        reading::faults(frame)?
            .iter()
            .for_each(|fault| scene.note(fault));
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let (roads, lots) = divided(frame)?;
        Ok(lots.parcel_at(at.position).map(|(number, parcel)| {
            let mut text = format!(
                "{} {number}\narea: {} m²",
                parcel.land_use.name(),
                rounded(parcel.area, 4)
            );
            if let Some(front) = parcel.front {
                let road = &roads.network().roads[front.road as usize];
                let name = road.name.as_deref().unwrap_or("no name");
                text += &format!(
                    "\nfront: {} m\n{}: {name}",
                    rounded(front.width(), 3),
                    road.class
                );
            }
            Hover::new(text).marking(parcel.outline().chain(parcel.outline().take(1)))
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let (_, lots) = divided(frame)?;
        let parcel = lots.parcel_at(at.position);
        Ok(parcel.map(|(_, parcel)| Action::Open(parcel.polygon().into())))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let (roads, lots) = divided(frame)?;
        let mut table = Table::new(&[
            "parcel", "block", "use", "area", "width", "centre_x", "centre_y", "street", "wkt",
        ]);
        for (number, (site, parcel)) in lots.parcels().enumerate() {
            let block = site.block.map_or(String::new(), |block| block.to_string());
            let width = parcel.front.map_or(0.0, |front| front.width());
            let street = parcel
                .front
                .and_then(|front| roads.network().roads[front.road as usize].name.as_deref());
            let (DVec2 { x, y }, land_use) = (parcel.bounds.centre(), parcel.land_use.name());
            table.push(&[
                &number,
                &block,
                &land_use,
                &parcel.area,
                &width,
                &x,
                &y,
                &street.unwrap_or_default(),
                &shape_wkt(&parcel.polygon().into()),
            ]);
        }
        Ok(table)
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        let (_, lots) = divided(frame)?;
        lots.errors
            .first()
            .map_or(Ok(()), |error| Err(error.clone().into()))
    }
}
