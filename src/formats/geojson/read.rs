//! Features are parsed one at a time, so a bad one spoils no other and memory stays small.

use glam::DVec3;
use serde::Deserialize;
use serde::de::{Error, IgnoredAny, SeqAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};

use super::VERSION;
use crate::formats::crs::fits_lon_lat;
use crate::formats::error::quoted;
use crate::formats::feature::{Feature, FeatureSet, Geometry, Numbers, Path};
use crate::formats::limits::at_most;
use crate::formats::limits::{Budget, MAX_FEATURES, MAX_NAME_BYTES, MAX_NESTING, MAX_VALUES};
use crate::formats::{Crs, FormatError, Place, Properties, json};

/// Any GeoJSON object, with its bulky members left as text.
#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object")]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    geometry: Option<&'a RawValue>,
    geometries: Option<Vec<&'a RawValue>>,
    coordinates: Option<&'a RawValue>,
    properties: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    crs: Option<&'a RawValue>,
    skelbook: Option<&'a RawValue>,
}

pub(in crate::formats) fn read(text: &str, numbers: Numbers) -> Result<FeatureSet, FormatError> {
    // Shorter text cannot be past any limit.
    if text.len() > MAX_FEATURES {
        let census = json::Census::of(text);
        at_most(census.values, MAX_VALUES, "values; split the file")?;
        Budget::allows(census.leaves, census.features)?;
    }
    // A sequence may put a record separator before each document.
    let separated = text.contains('\u{1e}').then(|| text.replace('\u{1e}', " "));
    let text = separated.as_deref().unwrap_or(text);
    let (nulled, mut set, mut stated) = (json::with_nulls(text), FeatureSet::default(), None);
    if nulled.is_some() {
        (set.warnings).push("NaN and Infinity are not JSON, so they are read as null".into());
    }
    for document in
        Deserializer::from_str(nulled.as_deref().unwrap_or(text)).into_iter::<&RawValue>()
    {
        let document = match document {
            Ok(document) => document,
            Err(error) if set.features.is_empty() => return Err(syntax_error(&error)),
            Err(error) => {
                set.features.push(Err(syntax_error(&error)));
                break;
            }
        };
        let members = if document.get().starts_with('[') {
            parse(document)?
        } else {
            let object: Object = parse(document)?;
            stated = stated_crs(&object)?.or(stated);
            object.features.unwrap_or(vec![document])
        };
        Budget::allows(0, set.features.len() + members.len())?;
        for member in members {
            let place = Place::Feature(set.features.len() + 1);
            set.features
                .push(feature(member, place, numbers).map_err(|error| error.at(place)));
        }
    }
    let mut positions = set
        .features
        .iter()
        .flatten()
        .flat_map(|f| f.geometry.positions());
    let fits = positions.all(|at| fits_lon_lat(at.truncate()));
    drop(positions);
    set.crs = stated.unwrap_or(if fits { Crs::LonLat } else { Crs::Unknown });
    Ok(set)
}

fn stated_crs(object: &Object) -> Result<Option<Crs>, FormatError> {
    let small = |member: Option<&RawValue>| -> Result<Value, FormatError> {
        let length = member.map_or(0, |raw| raw.get().len());
        at_most(length, MAX_NAME_BYTES, "bytes to name a coordinate system")?;
        member.map_or(Ok(Value::Null), parse)
    };
    if let Some(name) = small(object.crs)?["properties"]["name"].as_str() {
        return Ok(Some(Crs::from_name(name)));
    }
    match Some(small(object.skelbook)?).filter(|mark| !mark.is_null()) {
        Some(mark) if mark["version"].as_f64() != Some(VERSION as f64) => {
            Err(FormatError::new(format!(
                "expected format version {VERSION}, found {}; is the file from a newer skelbook?",
                quoted(&mark["version"].to_string())
            )))
        }
        Some(mark) if mark["coordinates"] == "lonlat" => Ok(Some(Crs::LonLat)),
        Some(_) => Ok(Some(Crs::Unknown)),
        None => Ok(None),
    }
}

/// serde_json's message without the position, which is wrong for a part of the file.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    cause.chars().take(200).collect()
}

fn syntax_error(error: &serde_json::Error) -> FormatError {
    let message = match error.is_eof() {
        true => "expected more JSON, but the text ends; is it truncated?".to_owned(),
        false => format!(
            "not valid JSON at column {}: {}",
            error.column(),
            cause(error)
        ),
    };
    FormatError::new(message).at(Place::Line(error.line()))
}

fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, FormatError> {
    serde_json::from_str(raw.get()).map_err(|error| FormatError::new(cause(&error)))
}

fn feature(raw: &RawValue, place: Place, numbers: Numbers) -> Result<Feature, FormatError> {
    let object: Object = parse(raw)?;
    let mut feature = Feature::new(Geometry::default(), place);
    let is_feature = object
        .kind
        .as_deref()
        .is_some_and(|kind| kind.eq_ignore_ascii_case("Feature"));
    if let Some(geometry) = if is_feature {
        object.geometry
    } else {
        Some(raw)
    } {
        add_geometry(geometry, &mut feature.geometry, 0)?;
    }
    let mut plane = feature.geometry.positions().map(DVec3::truncate);
    if let Some(at) = plane.find(|at| at.is_nan() && numbers == Numbers::Usable) {
        let axis = if at.x.is_nan() { "x" } else { "y" };
        let message = format!("expected a number for {axis}, found null or NaN");
        return Err(FormatError::new(message));
    }
    drop(plane);
    feature.geometry = numbers.check_all(feature.geometry)?;
    feature.properties = (object.properties.map(Properties::from_json)).unwrap_or_default();
    feature.id = object.id.map(|id| json::compact(id.get()));
    Ok(feature)
}

fn add_geometry(raw: &RawValue, into: &mut Geometry, depth: usize) -> Result<(), FormatError> {
    let object: Object = parse(raw)?;
    let kind = object
        .kind
        .ok_or_else(|| FormatError::new("expected GeoJSON, found JSON with no `type`"))?;
    let missing = || FormatError::new(format!("expected `coordinates` in the {kind}"));
    let coordinates = || object.coordinates.ok_or_else(missing);
    let ill_formed =
        |error: FormatError| FormatError::new(format!("in the coordinates of the {kind}: {error}"));
    let paths = |paths: Vec<Vec<Position>>| paths.into_iter().map(path).collect::<Vec<Path>>();
    match kind.to_lowercase().as_str() {
        "point" => {
            let point = coordinates().and_then(parse::<Position>);
            into.points.push(point.map_or(DVec3::NAN, |point| point.0));
        }
        "multipoint" => {
            let points = coordinates().and_then(parse);
            into.points.extend(points.map_or(vec![DVec3::NAN], path));
        }
        "linestring" => into
            .lines
            .push(path(parse(coordinates()?).map_err(ill_formed)?)),
        "multilinestring" => into
            .lines
            .extend(paths(parse(coordinates()?).map_err(ill_formed)?)),
        "polygon" => into
            .polygons
            .push(paths(parse(coordinates()?).map_err(ill_formed)?)),
        "multipolygon" => {
            let polygons: Vec<_> = parse(coordinates()?).map_err(ill_formed)?;
            into.polygons.extend(polygons.into_iter().map(paths));
        }
        "geometrycollection" if depth < MAX_NESTING => {
            for member in object.geometries.unwrap_or_default() {
                add_geometry(member, into, depth + 1)?;
            }
        }
        "geometrycollection" => {
            return Err(FormatError::new(format!(
                "collections nest deeper than the limit of {MAX_NESTING}"
            )));
        }
        _ => {
            return Err(FormatError::new(format!(
                "expected a GeoJSON geometry or feature, found type {}",
                quoted(&kind)
            )));
        }
    }
    Ok(())
}

fn path(positions: Vec<Position>) -> Path {
    positions.into_iter().map(|position| position.0).collect()
}

struct Position(DVec3);

impl<'a> Deserialize<'a> for Position {
    fn deserialize<D: serde::Deserializer<'a>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_seq(Self(DVec3::ZERO))
    }
}

impl<'a> Visitor<'a> for Position {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a position such as [x, y]")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut numbers: A) -> Result<Self, A::Error> {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            self.0[axis] = match numbers.next_element::<Option<f64>>()? {
                Some(Some(number)) => number,
                _ if name == "z" => 0.0,
                Some(None) => f64::NAN,
                None => {
                    let message = format!("expected a number for {name}, found nothing");
                    return Err(Error::custom(message));
                }
            };
        }
        while numbers.next_element::<IgnoredAny>()?.is_some() {}
        Ok(self)
    }
}
