//! Road networks as files that [`read_roads`](super::read_roads) opens again.

use std::fmt::Write;

use serde_json::Value;

use crate::formats::geojson::{GeoJsonWriter, JsonGeometry};
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN};
use crate::formats::text::{Number, quoted_cell};
use crate::formats::wkt::lines_wkt;
use crate::formats::{Projection, Properties};
use crate::roads::{Level, Network, Road, RoadClass};

/// A road's attributes under the names that are read back.
pub(crate) fn attributes(road: &Road) -> [(&'static str, Value); 6] {
    [
        ("class", road.class.name().into()),
        ("name", road.name.clone().into()),
        ("oneway", road.one_way.into()),
        ("bridge", (road.level == Level::Bridge).into()),
        ("tunnel", (road.level == Level::Tunnel).into()),
        ("maxspeed", road.speed_limit.into()),
    ]
}

/// The attributes that most roads lack, which are then null.
fn rare_attributes(road: &Road) -> [(&'static str, Value); 3] {
    // A trunk road that did not say would be judged again, without the tags that decided.
    let is_told = road.is_expressway || road.class == RoadClass::Trunk;
    [
        ("layer", (road.layer != 0).then_some(road.layer).into()),
        ("width", road.width.into()),
        ("expressway", is_told.then_some(road.is_expressway).into()),
    ]
}

/// A row for each point, in metres, with all that is known of its road.
///
/// ```
/// use skelbook::formats::roads_csv;
/// use skelbook::roads::{Network, Road, RoadClass};
///
/// let mut network = Network::default();
/// network.roads.push(Road::from_points([(0.0, 0.0), (30.0, 40.0)], RoadClass::Primary));
/// assert!(roads_csv(&network).contains("\n0,30,40,0,primary,"));
/// ```
pub fn roads_csv(network: &Network) -> String {
    road_rows(network, true)
}

/// The same, with or without last columns for the rare attributes that some road has.
pub(crate) fn road_rows(network: &Network, with_rare: bool) -> String {
    let is_used =
        |at: usize| (network.roads.iter()).any(|road| !rare_attributes(road)[at].1.is_null());
    let used = Vec::from_iter((0..3).filter(|&at| with_rare && is_used(at)));
    let rare_cells = |road: &Road| {
        let cell = |&at: &usize| match &rare_attributes(road)[at] {
            ("layer", Value::Null) => ",0".into(),
            (_, Value::Null) => ",".into(),
            (_, value) => format!(",{value}"),
        };
        String::from_iter(used.iter().map(cell))
    };
    let blank = Road::default();
    let names = attributes(&blank).map(|(name, _)| name).join(",");
    let rare_names = String::from_iter(
        used.iter()
            .map(|&at| format!(",{}", rare_attributes(&blank)[at].0)),
    );
    let mut text = format!("road,x,y,z,{names},{VERSION_COLUMN}{rare_names}\n");
    for (index, road) in network.roads.iter().enumerate() {
        let cells = attributes(road).map(|(name, value)| match value {
            Value::Null => String::new(),
            Value::String(text) if name == "name" => quoted_cell(&text),
            Value::String(text) => text,
            other => other.to_string(),
        });
        let cells = format!("{},{VERSION}{}", cells.join(","), rare_cells(road));
        for point in &road.points {
            let [x, y, z] = point.to_array().map(Number);
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{index},{x},{y},{z},{cells}");
        }
    }
    text
}

/// A line of WKT for each road, in metres. WKT has no place for attributes.
pub fn roads_wkt(network: &Network) -> String {
    let line = |road: &Road| lines_wkt(std::slice::from_ref(&road.points)) + "\n";
    network.roads.iter().map(line).collect()
}

/// A feature for each road: in longitude and latitude if `projection` leads there, else in the
/// file's own coordinates.
pub fn roads_geojson(network: &Network, projection: &Projection) -> String {
    let mut writer = GeoJsonWriter::new(&projection.geojson_crs());
    for road in &network.roads {
        let place = |point: &glam::DVec3| {
            projection
                .to_geojson(point.truncate())
                .extend(projection.height_to_geojson(point.z))
        };
        let line = road.points.iter().map(place).collect();
        let all = attributes(road).into_iter().chain(rare_attributes(road));
        let known = all.filter(|(_, value)| !value.is_null());
        writer.add(JsonGeometry::Lines(vec![line]), &Properties::of(known));
    }
    writer.finish()
}
