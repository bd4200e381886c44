//! The whole city in 3D: roads, buildings and trees under a sun that the scrub moves.

use skelbook::city::Building;
use skelbook::formats::shape_wkt;
use skelbook::sketch::prelude::*;
use skelbook::stages::{city, reading};

use super::town::{self, CLOSE_UP, ROAD_FILES, road_line};

const SHADOWS: Param<bool> = Param::flag("shadows", true, "Whether the sun casts shadows");

/// In the order of the model's groups.
const LAYERS: [Layer; 5] = [
    Layer::new("ground", Colour::rgb(140, 172, 100)),
    Layer::new("pavements", Colour::rgb(200, 196, 188)),
    Layer::new("roads", Colour::rgb(110, 112, 118)),
    Layer::new("buildings", Colour::rgb(206, 108, 72)),
    Layer::new("trees", Colour::rgb(84, 132, 62)),
];
const SKY: Colour = Colour::rgb(188, 210, 230);

pub struct City;

impl Sketch for City {
    fn about(&self) -> About {
        let summary = "Buildings, roads and trees in 3D; right-drag orbits";
        let about = About::new("city", summary).subject(ROAD_FILES);
        city::declare(about.param(&CLOSE_UP).param(&SHADOWS))
            .layers(&LAYERS)
            .preset("terrain", "hills")
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        let scrub = Scrub::new("hour", 5.5..=18.5);
        Ok(scrub.starting_at(11.0).in_steps(0.25))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let (whole, part) = town::bounds(frame)?;
        // The near corner of a slanted view is large, and the middle matters more.
        let bounds = part.unwrap_or(whole.grown(-0.1 * whole.size().min_element()));
        let (low, high) = city::heights(frame, bounds)?.into_inner();
        Ok(Extent::solid(bounds, low..=high + 10.0))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let town = city::town(frame)?;
        let model = town.model(frame)?;
        let layers = model.groups.iter().zip(&LAYERS);
        let shown = layers.filter(|(_, layer)| frame.shows(layer));
        let shown = Vec::from_iter(shown.map(|(group, _)| group.clone()));
        let (ground, hour) = (town.lots.bounds, frame.distance());
        city::show(frame, scene, &shown, ground, hour, frame.get(&SHADOWS))?;
        scene.set_background(SKY);

        let triangles = model.groups.iter().map(|group| group.triangle_count());
        scene.stat("buildings", town.buildings.list.len());
        scene.stat("trees", town.trees.node_count());
        scene.stat("triangles", triangles.sum::<usize>());
        scene.notes(town.lots.errors.iter().take(3));
        let warnings = frame.cached("checking", town.buildings.clone(), || Ok(town.warnings()))?;
        scene.notes(warnings.iter().chain(&reading::faults(frame)?).take(5));
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let town = city::town(frame)?;
        let ray = |height: f64| frame.view().on_level(at.pixel, height);
        Ok(town.buildings.first_along(ray).map(|building| {
            let road = &town.roads.network().roads[building.road as usize];
            let mut text = format!("{} on lot {}", building.kind.name(), building.parcel);
            text += &format!("\nheight: {} m", rounded(building.height, 3));
            if let Some((storeys, roof)) = building.storeys.zip(building.roof) {
                text += &format!("\nstoreys: {storeys}\nroof: {}", roof.name());
            }
            text += &format!("\n{}", road_line(road));
            let footprint = building.footprint();
            let corners = footprint.rings[0].points();
            let top = building.floor.unwrap_or(0.0) + building.height;
            Hover::new(text).marking_ring(corners.map(|corner| corner.extend(top)))
        }))
    }

    fn click(&self, _frame: &Frame, _at: &Pointer) -> Result<Option<Action>> {
        Ok(None)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let town = city::town(frame)?;
        let roads = &town.roads.network().roads;
        let street = |building: &Building| roads[building.road as usize].name.as_deref();
        let rows = Rows::new(&town.buildings.list)
            .column("parcel", |building| building.parcel)
            .column("building", |building| building.kind.name())
            .optional("storeys", |building| building.storeys)
            .optional("roof", |building| Some(building.roof?.name()))
            .column("height", |building| rounded(building.height, 4))
            .column("area", |building| rounded(building.footprint().area(), 5))
            .optional("street", street)
            .column("wkt", |building| shape_wkt(&building.footprint().into()));
        Ok(rows.into_table())
    }
}
