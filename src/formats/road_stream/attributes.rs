//! What tags, properties and columns say about a road.

use std::borrow::Cow;

use glam::DVec3;

use crate::formats::roof_tags::metres;
use crate::roads::{Level, Road, RoadClass};

/// Where a class may be given: OpenStreetMap, Geofabrik's shapefiles, ours, and older extracts.
pub(crate) const CLASS_KEYS: [&str; 5] = ["highway", "fclass", "class", "road_class", "type"];

/// Every other key that [`describe`] looks at.
pub(super) const KEYS: [&str; 18] = [
    "name",
    "oneway",
    "one_way",
    "junction",
    "bridge",
    "tunnel",
    "layer",
    "maxspeed",
    "speed_limit",
    "area",
    "width",
    "lanes",
    "expressway",
    "motorroad",
    "foot",
    "sidewalk",
    "toll",
    "ref",
];

/// OpenStreetMap's own limit. A name is copied to each piece of its road, and to each lot.
pub(super) const MAX_NAME_LETTERS: usize = 255;

const KM_PER_MILE: f64 = 1.609_344;

/// The metres that a lane takes.
const LANE: f64 = 3.25;

/// A width outside these metres is a slip, or in another unit.
const WIDTHS: std::ops::RangeInclusive<f64> = 1.0..=100.0;

/// No street with front doors is driven at this many kilometres an hour.
const FAST: f64 = 70.0;

/// A road without its points.
pub(crate) struct Description {
    road: Road,
    /// Traffic runs against the order of the points.
    reversed: bool,
    /// It is the outline of a square, not a middle line.
    pub is_area: bool,
}

/// Reads the value of each of [`KEYS`]. `class` is what the file gives as the class, if anything.
/// With `is_osm` the tags follow OpenStreetMap's rules, under which a motorway is one-way unless it
/// says otherwise.
pub(crate) fn describe<'a>(
    class: RoadClass,
    is_osm: bool,
    get: impl Fn(&str) -> Option<Cow<'a, str>>,
) -> Description {
    let word = |key: &str| {
        let value = get(key)?.trim().to_lowercase();
        (!value.is_empty()).then_some(value)
    };
    let is_set = |key: &str| word(key).is_some_and(|value| !is_no(&value));
    let direction = word("oneway").or_else(|| word("one_way"));
    let (one_way, reversed) = match direction.as_deref() {
        // Geofabrik writes F for forwards, T for against and B for both.
        Some("-1" | "-1.0" | "reverse" | "t") => (true, true),
        Some("yes" | "true" | "1" | "1.0" | "y" | "f") => (true, false),
        Some(_) => (false, false),
        None => {
            let is_ring = matches!(word("junction").as_deref(), Some("roundabout" | "circular"));
            (is_ring || is_osm && class == RoadClass::Motorway, false)
        }
    };
    let level = if is_set("bridge") {
        Level::Bridge
    } else if is_set("tunnel") && word("tunnel").as_deref() != Some("building_passage") {
        Level::Tunnel
    } else {
        Level::Ground
    };
    let mut road = Road::new(Vec::new(), class);
    // Fixed-width tables pad with NUL, which would make a saved CSV look like binary data.
    road.name = get("name")
        .map(|name| shortened(name.replace('\0', "").trim()))
        .filter(|name| !name.is_empty());
    let speed_limit = word("maxspeed").or_else(|| word("speed_limit"));
    road.speed_limit = speed_limit.and_then(|text| speed(&text));
    let layer = word("layer").and_then(|text| text.split(';').next()?.parse::<f64>().ok());
    road.layer = layer.map_or(0, |layer| layer as i8);
    (road.one_way, road.level) = (one_way, level);
    let length = |key: &str, unit: f64| {
        let width = metres(word(key)?.split(';').next()?)? * unit;
        WIDTHS.contains(&width).then_some(width)
    };
    road.width = length("width", 1.0).or_else(|| length("lanes", LANE));
    road.is_expressway = is_expressway(&road, &word);
    Description {
        road,
        reversed,
        is_area: word("area").as_deref() == Some("yes"),
    }
}

/// Only a trunk road can be either an expressway or a high street without saying which.
fn is_expressway(road: &Road, word: &dyn Fn(&str) -> Option<String>) -> bool {
    let says = |key| word(key).map(|value| !is_no(&value));
    let is_fast = match road.speed_limit {
        Some(limit) => limit >= FAST,
        None if says("toll") == Some(true) => true,
        // A high street may be a dual carriageway or a numbered route too, but then it has a name.
        None => road.name.is_none() && (road.one_way || word("ref").is_some()),
    };
    let is_closed = || match (says("foot"), says("sidewalk")) {
        (Some(false), _) => true,
        (Some(true), _) | (_, Some(true)) => false,
        _ => is_fast,
    };
    let stated = says("expressway").max(says("motorroad").filter(|&is_so| is_so));
    stated.unwrap_or_else(|| road.class == RoadClass::Trunk && is_closed())
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(MAX_NAME_LETTERS) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

fn is_no(value: &str) -> bool {
    matches!(
        value,
        "no" | "n" | "false" | "f" | "none" | "null" | "nan" | "na" | "n/a" | "-"
    ) || value.parse() == Ok(0.0)
}

/// Kilometres an hour from `50`, `30 mph` or the first of `50;70`. Words and 0 mean unknown.
fn speed(text: &str) -> Option<f64> {
    let first = text.split([';', '|']).next()?.replace(',', ".");
    let is_other = |c: char| !c.is_ascii_digit() && c != '.';
    let number: f64 = first.split(is_other).next()?.parse().ok()?;
    let is_in_miles = first.contains("mph");
    Some(number * if is_in_miles { KM_PER_MILE } else { 1.0 }).filter(|speed| speed.is_normal())
}

impl Description {
    /// The road along `points`, turned round if need be so that one-way traffic runs forwards.
    pub fn along(&self, mut points: Vec<DVec3>) -> Road {
        if self.reversed {
            points.reverse();
        }
        self.road.along(points)
    }
}

/// The class that `value` names; of the first, in a list such as `['primary', 'trunk']`.
pub(crate) fn class_named(value: &str) -> Option<RoadClass> {
    let first = value.split([';', ',']).next()?;
    let first = first.trim_matches(['[', ']', '\'', '"', ' ']);
    RoadClass::from_name(first)
        .or_else(|| first.starts_with("track_grade").then_some(RoadClass::Track))
}

/// The class of a road in a file that gives classes. A blank is a road of unknown class.
pub(crate) fn class_or_other(value: &str) -> RoadClass {
    match value.trim() {
        "" => RoadClass::Road,
        _ => class_named(value).unwrap_or(RoadClass::Other),
    }
}

/// The class that `value` seems to be a slip for.
pub(crate) fn nearest_class(value: &str) -> Option<RoadClass> {
    // Real values such as `platform` and `corridor` are further than this from every class.
    const NEAR_ENOUGH: f64 = 0.7;
    let value = shortened(value.trim()).to_lowercase();
    let likeness = |class: RoadClass| strsim::normalized_damerau_levenshtein(&value, class.name());
    let nearest = RoadClass::all().max_by(|&a, &b| likeness(a).total_cmp(&likeness(b)));
    nearest.filter(|&class| likeness(class) >= NEAR_ENOUGH)
}
