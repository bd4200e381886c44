//! The JSON of Overpass and of OpenStreetMap's own API.

use glam::DVec2;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Element, Kind, NO_ID, Visitor};
use crate::formats::json::{Counts, parse, syntax_error, text_of};
use crate::formats::limits::{Budget, MAX_COLUMNS, MAX_VALUES, at_most};
use crate::formats::properties::members;
use crate::formats::{FormatError, Place};

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    elements: Vec<&'a RawValue>,
    remark: Option<String>,
}

#[derive(Deserialize)]
struct Typed<'a> {
    r#type: &'a str,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Item<'a> {
    id: Option<i64>,
    version: u32,
    visible: Option<bool>,
    lon: Option<f64>,
    lat: Option<f64>,
    nodes: Vec<i64>,
    geometry: Vec<Option<Point>>,
    #[serde(borrow)]
    members: Vec<Member<'a>>,
    tags: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Member<'a> {
    r#type: &'a str,
    r#ref: i64,
    #[serde(default)]
    geometry: Vec<Option<Point>>,
}

#[derive(Clone, Copy, Deserialize)]
struct Point {
    lon: f64,
    lat: f64,
}

/// Returns the server's remark, if there is one.
pub(super) fn scan(
    text: &str,
    kind: Kind,
    progress: &dyn Fn(f64),
    visit: &mut Visitor,
) -> Result<Option<String>, FormatError> {
    // Shorter text cannot be past the limit.
    if text.len() > MAX_VALUES {
        let values = Counts::of(text).values;
        at_most(values, MAX_VALUES, "values; split the file")?;
    }
    let document: Document = serde_json::from_str(text).map_err(|error| syntax_error(&error))?;
    let mut element = Element::default();
    for (index, &raw) in document.elements.iter().enumerate() {
        if index.is_multiple_of(super::REPORT_EVERY) {
            progress(index as f64 / document.elements.len() as f64);
        }
        let placed = |error: FormatError| error.at(Place::Feature(index + 1));
        if parse::<Typed>(raw).map_err(placed)?.r#type == kind.name() {
            (parse(raw).and_then(|item| fill(&mut element, item, kind))).map_err(placed)?;
            visit(&element)?;
        }
    }
    Ok(document.remark)
}

fn fill<'a>(element: &mut Element<'a>, item: Item<'a>, kind: Kind) -> Result<(), FormatError> {
    let place = |point: &Option<Point>| point.map(|at| DVec2::new(at.lon, at.lat));
    element.restart((item.id).ok_or_else(|| FormatError::new("expected an `id`, found none"))?);
    element.version = item.version;
    element.is_deleted = item.visible == Some(false);
    let tags = members(item.tags.map_or("", RawValue::get)).into_iter();
    (element.tags).extend(tags.filter_map(|(key, value)| Some((key, text_of(value)?))));
    match kind {
        Kind::Node => (element.positions).push(item.lon.zip(item.lat).map(DVec2::from)),
        Kind::Way => {
            element.positions.extend(item.geometry.iter().map(place));
            element.members = item.nodes;
            let count = element.members.len().max(element.positions.len());
            element.members.resize(count, NO_ID);
        }
        Kind::Relation => {
            for way in item.members.iter().filter(|member| member.r#type == "way") {
                element.add_way(way.r#ref);
                element.positions.extend(way.geometry.iter().map(place));
            }
        }
    }
    at_most(element.tags.len(), MAX_COLUMNS, "tags on one element")?;
    Budget::allows(element.size(), 0)
}
