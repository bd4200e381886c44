//! Lots and cities in plan. Numbers are metres, but for GeoJSON from a place on the globe.

use glam::{DVec2, DVec3};
use serde_json::Value;

use super::VERSION;
use crate::city::{Buildings, Group, LandUse, Lots, Parcel, Relief, Site};
use crate::formats::blocks::origin_columns;
use crate::formats::geojson::{GeoJsonWriter, JsonGeometry};
use crate::formats::polygon_csv::VERSION_COLUMN;
use crate::formats::svg::{SvgStyle, SvgWriter};
use crate::formats::text::quoted_cell;
use crate::formats::{Projection, Properties, number_text, polygon_wkt};
use crate::geometry::{Polygon, Ring, Shape};
use crate::parallel::{self, LARGE_BATCH};
use crate::roads::Network;

type Facts = Vec<(&'static str, Value)>;

/// A parcel with its number and its site.
type Numbered<'a> = (usize, (&'a Site, &'a Parcel));

/// The lots, or with `all` every parcel.
fn chosen(lots: &Lots, all: bool) -> Vec<Numbered<'_>> {
    let is_chosen = |(_, (_, parcel)): &Numbered| all || parcel.land_use == LandUse::Lot;
    lots.parcels().enumerate().filter(is_chosen).collect()
}

const PARCEL_COLUMNS: [&str; 7] = ["parcel", "block", "use", "area", "width", "class", "street"];

fn parcel_facts((number, (site, parcel)): &Numbered, network: &Network) -> Facts {
    let road = parcel.front.map(|it| &network.roads[it.road as usize]);
    let values = [
        (*number).into(),
        site.block.into(),
        parcel.land_use.name().into(),
        parcel.area.into(),
        parcel.front.map(|front| front.width()).into(),
        road.map(|road| road.class.name()).into(),
        road.and_then(|road| road.name.clone()).into(),
    ];
    PARCEL_COLUMNS.into_iter().zip(values).collect()
}

pub(crate) fn lots_wkt(lots: &Lots, all: bool) -> String {
    let line = |(_, (_, parcel)): Numbered| polygon_wkt(&parcel.polygon()) + "\n";
    parallel::map_in_batches(LARGE_BATCH, chosen(lots, all), line).collect()
}

/// A row for each parcel, with its polygon in a `wkt` column.
pub(crate) fn lots_csv(
    lots: &Lots,
    network: &Network,
    projection: &Projection,
    all: bool,
) -> String {
    let [origin_titles, origin] = origin_columns(projection);
    let row = |parcel: Numbered| {
        let cell = |(_, value)| match value {
            Value::Null => String::new(),
            Value::String(text) => quoted_cell(&text),
            number => number_text(number.as_f64().unwrap_or_default()),
        };
        let cells = Vec::from_iter(parcel_facts(&parcel, network).into_iter().map(cell));
        let wkt = polygon_wkt(&parcel.1.1.polygon());
        format!("{},\"{wkt}\",{VERSION}{origin}\n", cells.join(","))
    };
    let mut text = format!(
        "{},wkt,{VERSION_COLUMN}{origin_titles}\n",
        PARCEL_COLUMNS.join(",")
    );
    let parcels = chosen(lots, all);
    text.extend(parallel::map_in_batches(LARGE_BATCH, parcels, row));
    text
}

pub(crate) fn lots_svg(lots: &Lots, network: &Network, all: bool) -> String {
    let border = SvgStyle::line("#8a6d3b", 0.3);
    let (mut drawing, mut shapes) = (SvgWriter::default(), Vec::new());
    for (number, (_, parcel)) in chosen(lots, all) {
        let shape = Shape::from(parcel.polygon());
        let title = format!("{} {number}, {:.0} m²", parcel.land_use.name(), parcel.area);
        let fill = match parcel.land_use {
            LandUse::Lot => "#f0d9b5",
            LandUse::Water => "#aad3df",
            _ => "#cfe3d4",
        };
        drawing.shape(title, &shape, border.filled(fill));
        shapes.push(shape);
    }
    let lines = network.roads.iter().map(|road| road.plan().collect());
    let style = SvgStyle::line("#707070", 0.3);
    drawing.lines("roads".into(), lines.collect(), style);
    drawing.finish(shapes.iter().collect())
}

/// GeoJSON in layers, in degrees if the projection leads to the globe.
struct Map<'a> {
    projection: &'a Projection,
    writer: GeoJsonWriter,
}

impl<'a> Map<'a> {
    fn of_parcels(
        lots: &Lots,
        all: bool,
        network: &Network,
        relief: Option<&Relief>,
        projection: &'a Projection,
    ) -> Self {
        let writer = GeoJsonWriter::new(&projection.geojson_crs());
        let mut map = Self { projection, writer };
        map.add_layer("parcel", &chosen(lots, all), |parcel| {
            let height = |point| match relief {
                Some(relief) => {
                    (relief.water_level(parcel.0)).unwrap_or_else(|| relief.height(parcel.0, point))
                }
                None => 0.0,
            };
            let polygon = placed(&parcel.1.1.polygon(), &height, projection);
            (polygon, parcel_facts(parcel, network))
        });
        map
    }

    fn add_layer<T: Sync>(
        &mut self,
        layer: &str,
        items: &[T],
        feature: impl Fn(&T) -> (JsonGeometry, Facts) + Sync,
    ) {
        let crs = self.projection.geojson_crs();
        let text = |item| {
            let (geometry, facts) = feature(item);
            let facts = [("layer", layer.into())].into_iter().chain(facts);
            let known = facts.filter(|(_, value)| !value.is_null());
            GeoJsonWriter::feature(&crs, geometry, &Properties::of(known), None)
        };
        for text in parallel::map_in_batches(LARGE_BATCH, items, text) {
            self.writer.push(&text);
        }
    }
}

fn position(point: DVec2, height: f64, projection: &Projection) -> DVec3 {
    let millimetres = (projection.height_to_geojson(height) * 1e3).round();
    projection.to_geojson(point).extend(millimetres / 1e3)
}

fn placed(
    polygon: &Polygon,
    height: &dyn Fn(DVec2) -> f64,
    projection: &Projection,
) -> JsonGeometry {
    let place = |point| position(point, height(point), projection);
    let closed =
        |ring: &Ring| Vec::from_iter(ring.points().chain(ring.points().take(1)).map(place));
    JsonGeometry::Polygon(polygon.rings.iter().map(closed).collect())
}

pub(crate) fn lots_geojson(
    lots: &Lots,
    network: &Network,
    projection: &Projection,
    all: bool,
) -> String {
    let map = Map::of_parcels(lots, all, network, None, projection);
    map.writer.finish()
}

/// Every parcel, road, building and tree as a feature, whose `layer` says which it is.
pub fn city_geojson(
    network: &Network,
    lots: &Lots,
    buildings: &Buildings,
    trees: &Group,
    projection: &Projection,
) -> String {
    city_plan(network, lots, buildings, trees, None, projection)
}

/// The same, with the heights of a `relief`.
pub(crate) fn city_plan(
    network: &Network,
    lots: &Lots,
    buildings: &Buildings,
    trees: &Group,
    relief: Option<&Relief>,
    projection: &Projection,
) -> String {
    let mut map = Map::of_parcels(lots, true, network, relief, projection);
    let roads = network.roads.iter().enumerate();
    let roads = Vec::from_iter(roads.filter(|(_, road)| road.points.len() > 1));
    map.add_layer("road", &roads, |&(index, road)| {
        let height = |point| relief.map_or(0.0, |relief| relief.grading.road(index, point));
        let place = |point| position(point, height(point), projection);
        let line = JsonGeometry::Lines(vec![road.plan().map(place).collect()]);
        (line, crate::formats::roads::road_attributes(road).into())
    });
    map.add_layer("building", &buildings.list, |building| {
        let footprint = placed(
            &building.footprint(),
            &|_| building.floor.unwrap_or(0.0),
            projection,
        );
        (footprint, building.facts(network))
    });
    map.add_layer("tree", &trees.nodes, |tree| {
        let name = ("name", tree.name.clone().into());
        (
            JsonGeometry::Point(position(tree.at, tree.base, projection)),
            vec![name],
        )
    });
    map.writer.finish()
}
