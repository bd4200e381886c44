//! Lots and cities in plan. Numbers are metres, but for GeoJSON from a place on the globe.

use std::fmt::Write;

use glam::{DVec2, DVec3};
use serde_json::Value;

use crate::city::{Building, Buildings, Group, LandUse, Lots, Parcel, Site};
use crate::formats::blocks::origin_columns;
use crate::formats::geojson::{GeoJsonWriter, JsonGeometry};
use crate::formats::svg::{SvgStyle, SvgWriter};
use crate::formats::{Crs, Projection, Properties, number_text, polygon_wkt, spreadsheet_safe};
use crate::geometry::{Polygon, Ring, Shape};
use crate::parallel::{self, LARGE_BATCH};
use crate::roads::{Network, Road};

type Facts = Vec<(&'static str, Value)>;

/// A parcel with its number and its site.
type Numbered<'a> = (usize, (&'a Site, &'a Parcel));

/// The lots, or with `all` every parcel.
fn chosen(lots: &Lots, all: bool) -> Vec<Numbered<'_>> {
    let parcels = lots.parcels().enumerate();
    parcels
        .filter(|(_, (_, parcel))| all || parcel.land_use == LandUse::Lot)
        .collect()
}

const PARCEL_COLUMNS: [&str; 7] = ["parcel", "block", "use", "area", "width", "class", "street"];

fn parcel_facts((number, (site, parcel)): &Numbered, network: &Network) -> Facts {
    let road = parcel
        .front
        .map(|front| &network.roads[front.road as usize]);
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
        let mut row = String::new();
        for (_, value) in parcel_facts(&parcel, network) {
            // Writing to a string cannot fail.
            let _ = match value {
                Value::Null => write!(row, ","),
                Value::String(text) => {
                    write!(row, "\"{}\",", spreadsheet_safe(&text).replace('"', "\"\""))
                }
                number => write!(row, "{},", number_text(number.as_f64().unwrap_or_default())),
            };
        }
        row + &format!(
            "\"{}\",{}{origin}\n",
            polygon_wkt(&parcel.1.1.polygon()),
            super::VERSION
        )
    };
    let mut text = format!(
        "{},wkt,{}{origin_titles}\n",
        PARCEL_COLUMNS.join(","),
        crate::formats::polygon_csv::VERSION_COLUMN
    );
    text.extend(parallel::map_in_batches(
        LARGE_BATCH,
        chosen(lots, all),
        row,
    ));
    text
}

pub(crate) fn lots_svg(lots: &Lots, network: &Network, all: bool) -> String {
    let style = |fill, stroke| SvgStyle {
        fill,
        stroke,
        pixels: 0.3,
    };
    let (mut drawing, mut shapes) = (SvgWriter::default(), Vec::new());
    for (number, (_, parcel)) in chosen(lots, all) {
        let shape = Shape {
            polygons: vec![parcel.polygon()],
        };
        let title = format!("{} {number}, {:.0} m²", parcel.land_use.name(), parcel.area);
        let fill = if parcel.land_use == LandUse::Lot {
            "#f0d9b5"
        } else {
            "#cfe3d4"
        };
        drawing.shape(title, &shape, style(fill, "#8a6d3b"));
        shapes.push(shape);
    }
    let lines = network.roads.iter().map(|road| road.plan().collect());
    drawing.lines("roads".into(), lines.collect(), style("none", "#707070"));
    drawing.finish(&shapes.iter().collect::<Vec<_>>())
}

/// Makes GeoJSON features, in degrees if the projection leads to the globe.
struct Map<'a> {
    projection: &'a Projection,
    crs: Crs,
}

impl<'a> Map<'a> {
    fn new(projection: &'a Projection) -> (Self, GeoJsonWriter) {
        let crs = projection.geojson_crs();
        let writer = GeoJsonWriter::new(&crs);
        (Self { projection, crs }, writer)
    }

    fn place(&self, point: DVec2) -> DVec3 {
        self.projection.to_geojson(point).extend(0.0)
    }

    fn polygon(&self, polygon: &Polygon) -> JsonGeometry {
        let closed = |ring: &Ring| {
            ring.points()
                .chain(ring.points().take(1))
                .map(|point| self.place(point))
                .collect()
        };
        JsonGeometry::Polygon(polygon.rings.iter().map(closed).collect())
    }

    fn feature(&self, layer: &str, geometry: JsonGeometry, facts: Facts) -> String {
        let facts = [("layer", layer.into())].into_iter().chain(facts);
        let known = facts.filter(|(_, value)| !value.is_null());
        GeoJsonWriter::feature(&self.crs, geometry, &Properties::of(known), None)
    }

    fn parcel(&self, parcel: &Numbered, network: &Network) -> String {
        self.feature(
            "parcel",
            self.polygon(&parcel.1.1.polygon()),
            parcel_facts(parcel, network),
        )
    }
}

fn add_all<T: Sync>(
    writer: &mut GeoJsonWriter,
    items: &[T],
    feature: impl Fn(&T) -> String + Sync,
) {
    for text in parallel::map_in_batches(LARGE_BATCH, items, feature) {
        writer.push(&text);
    }
}

pub(crate) fn lots_geojson(
    lots: &Lots,
    network: &Network,
    projection: &Projection,
    all: bool,
) -> String {
    let (map, mut writer) = Map::new(projection);
    add_all(&mut writer, &chosen(lots, all), |parcel| {
        map.parcel(parcel, network)
    });
    writer.finish()
}

/// Every parcel, road, building and tree as a feature, whose `layer` says which it is.
pub fn city_geojson(
    network: &Network,
    lots: &Lots,
    buildings: &Buildings,
    trees: &Group,
    projection: &Projection,
) -> String {
    let (map, mut writer) = Map::new(projection);
    add_all(&mut writer, &chosen(lots, true), |parcel| {
        map.parcel(parcel, network)
    });
    let roads: Vec<&Road> = network
        .roads
        .iter()
        .filter(|road| road.points.len() > 1)
        .collect();
    add_all(&mut writer, &roads, |road| {
        let line: Vec<_> = road.plan().map(|point| map.place(point)).collect();
        let facts = crate::formats::roads::road_attributes(road).into();
        map.feature("road", JsonGeometry::Lines(vec![line]), facts)
    });
    add_all(&mut writer, &buildings.list, |building: &Building| {
        map.feature(
            "building",
            map.polygon(&building.footprint()),
            building.facts(network),
        )
    });
    add_all(&mut writer, &trees.nodes, |tree| {
        let point = JsonGeometry::Point(map.place(tree.at));
        map.feature("tree", point, vec![("name", tree.name.clone().into())])
    });
    writer.finish()
}
