//! Road networks as files that [`read_roads`](super::read_roads) opens again.

use std::fmt::Write;

use serde_json::Value;

use crate::formats::geojson::{GeoJsonWriter, lines_json};
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN};
use crate::formats::text::Number;
use crate::formats::wkt::lines_wkt;
use crate::formats::{Crs, Projection, Properties, spreadsheet_safe};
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
    let names = attributes(&Road::default()).map(|(name, _)| name).join(",");
    let mut text = format!("road,x,y,z,{names},{VERSION_COLUMN}\n");
    for (index, road) in network.roads.iter().enumerate() {
        let cells = attributes(road).map(|(name, value)| match value {
            Value::Null => String::new(),
            Value::String(text) if name == "name" => {
                format!("\"{}\"", spreadsheet_safe(&text).replace('"', "\"\""))
            }
            Value::String(text) => text,
            other => other.to_string(),
        });
        let cells = cells.join(",");
        for point in &road.points {
            let [x, y, z] = point.to_array().map(Number);
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{index},{x},{y},{z},{cells},{VERSION}");
        }
    }
    text
}

/// A line of WKT for each road, in metres. WKT has no place for attributes.
pub fn roads_wkt(network: &Network) -> String {
    network
        .roads
        .iter()
        .map(|road| lines_wkt(std::slice::from_ref(&road.points)) + "\n")
        .collect()
}

/// A feature for each road: in longitude and latitude if `projection` leads there, else in metres.
pub fn roads_geojson(network: &Network, projection: &Projection) -> String {
    let on_globe = network
        .roads
        .iter()
        .flat_map(Road::plan)
        .all(|point| projection.to_lon_lat(point).is_some());
    let mut writer = GeoJsonWriter::new(if on_globe {
        &Crs::LonLat
    } else {
        &Crs::Unknown
    });
    for road in &network.roads {
        let mut line = road.points.clone();
        for point in line.iter_mut().filter(|_| on_globe) {
            *point = projection
                .to_lon_lat(point.truncate())
                .map_or(*point, |place| place.extend(point.z));
        }
        let known = attributes(road)
            .into_iter()
            .filter(|(_, value)| !value.is_null());
        writer.add(lines_json(&[line]), &Properties::of(known));
    }
    writer.finish()
}
