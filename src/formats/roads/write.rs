//! Road networks as files that [`read_roads`](super::read_roads) opens again.

use std::fmt::Write;

use serde_json::Value;

use crate::formats::geojson::{GeoJsonWriter, JsonGeometry};
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN};
use crate::formats::text::{Number, quoted_cell};
use crate::formats::wkt::lines_wkt;
use crate::formats::{Projection, Properties};
use crate::roads::{Level, Network, Road};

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
    road_rows(network, network.roads.iter().any(|road| road.layer != 0))
}

/// The same, with or without a last column for the layer.
pub(crate) fn road_rows(network: &Network, with_layers: bool) -> String {
    let layer = |cell: &dyn std::fmt::Display| match with_layers {
        true => format!(",{cell}"),
        false => String::new(),
    };
    let names = attributes(&Road::default()).map(|(name, _)| name).join(",");
    let mut text = format!("road,x,y,z,{names},{VERSION_COLUMN}{}\n", layer(&"layer"));
    for (index, road) in network.roads.iter().enumerate() {
        let cells = attributes(road).map(|(name, value)| match value {
            Value::Null => String::new(),
            Value::String(text) if name == "name" => quoted_cell(&text),
            Value::String(text) => text,
            other => other.to_string(),
        });
        let cells = format!("{},{VERSION}{}", cells.join(","), layer(&road.layer));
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
        let layer = (road.layer != 0).then(|| ("layer", road.layer.into()));
        let all = attributes(road).into_iter().chain(layer);
        let known = all.filter(|(_, value)| !value.is_null());
        writer.add(JsonGeometry::Lines(vec![line]), &Properties::of(known));
    }
    writer.finish()
}
