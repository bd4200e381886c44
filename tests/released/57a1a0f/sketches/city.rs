//! The whole city in 3D: roads, buildings and trees under a sun that the scrub moves.

use std::sync::Arc;

use skelbook::city::{Group, RoofKind};
use skelbook::formats::shape_wkt;
use skelbook::scene::{Diorama, ShadowWindow, Sunlight};
use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::{city, reading, stitch};

use crate::close_up::{self, CLOSE_UP};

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

/// A group as a key: equal only to itself.
#[derive(Clone)]
struct Same(Arc<Group>);

impl PartialEq for Same {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Sketch for City {
    fn about(&self) -> About {
        let about = About::new(
            "city",
            "Buildings, roads and trees in 3D; right-drag orbits",
        );
        let about = about
            .subject(stitch::SUBJECT)
            .param(&CLOSE_UP)
            .param(&SHADOWS);
        city::declare(about).layers(&LAYERS)
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("hour", 5.5..=18.5)
            .starting_at(11.0)
            .in_steps(0.25))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let (whole, part) = close_up::bounds(frame)?;
        // The near corner of a slanted view is large, and the middle matters more.
        let bounds = part.unwrap_or(whole.grown(-0.1 * whole.size().min_element()));
        Ok(Extent::solid(bounds, 0.0..=10.0))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let town = city::town(frame)?;
        let model = town.model(frame)?;
        let mut dioramas = Vec::new();
        for (group, _) in model
            .groups
            .iter()
            .zip(&LAYERS)
            .filter(|(_, layer)| frame.shows(layer))
        {
            let diorama = frame.cached("arranging", Same(group.clone()), || {
                Ok(Diorama::new(group.clone()))
            })?;
            diorama
                .in_view(frame.view())
                .into_iter()
                .for_each(|mesh| scene.mesh(mesh));
            dioramas.push(diorama);
        }
        let (hour, window) = (
            frame.distance(),
            ShadowWindow::new(frame.view(), town.lots.bounds),
        );
        dioramas.retain(|_| frame.get(&SHADOWS));
        let sunlight = frame.cached("casting shadows", (dioramas.clone(), hour, window), || {
            let meshes: Vec<_> = dioramas
                .iter()
                .flat_map(|diorama| diorama.over(window.bounds))
                .collect();
            Ok(Sunlight::new(hour, window, &meshes))
        })?;
        scene.set_sunlight(sunlight.shared());
        scene.set_background(SKY);

        scene.stat("buildings", town.buildings.list.len());
        scene.stat("trees", town.trees.node_count());
        scene.stat(
            "triangles",
            model
                .groups
                .iter()
                .map(|group| group.triangle_count())
                .sum::<usize>(),
        );
        town.lots
            .errors
            .iter()
            .take(3)
            .for_each(|error| scene.note(error));
        let notes = [town.warnings(), reading::faults(frame)?].concat();
        notes.iter().take(5).for_each(|note| scene.note(note));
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
            text += &format!(
                "\n{}: {}",
                road.class,
                road.name.as_deref().unwrap_or("no name")
            );
            let footprint = building.footprint();
            let top = footprint.rings[0]
                .points()
                .map(|corner| corner.extend(building.height));
            Hover::new(text).marking(top.clone().chain(top.take(1)))
        }))
    }

    fn click(&self, _frame: &Frame, _at: &Pointer) -> Result<Option<Action>> {
        Ok(None)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let town = city::town(frame)?;
        let mut table = Table::new(&[
            "parcel", "building", "storeys", "roof", "height", "area", "street", "wkt",
        ]);
        for building in &town.buildings.list {
            let storeys = building
                .storeys
                .map_or(String::new(), |count| count.to_string());
            let (kind, roof) = (
                building.kind.name(),
                building.roof.map_or("", RoofKind::name),
            );
            let street = town.roads.network().roads[building.road as usize]
                .name
                .as_deref();
            let (height, area) = (
                rounded(building.height, 4),
                rounded(building.footprint().area(), 5),
            );
            table.push(&[
                &building.parcel,
                &kind,
                &storeys,
                &roof,
                &height,
                &area,
                &street.unwrap_or_default(),
                &shape_wkt(&building.footprint().into()),
            ]);
        }
        Ok(table)
    }
}
