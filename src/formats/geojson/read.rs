//! Unless all are plain, features are parsed one at a time, so that a bad one spoils no other.

use glam::DVec3;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};

use super::plain::PlainFeature;
use super::position::{Position, path, paths};
use super::{VERSION, esri};
use crate::formats::crs::{PAST_180, fits_lon_lat, wraps_to_lon_lat};
use crate::formats::error::quoted;
use crate::formats::feature::{Feature, FeatureSet, Geometry};
use crate::formats::json::{parse, syntax_error};
use crate::formats::limits::at_most;
use crate::formats::limits::{Budget, MAX_FEATURES, MAX_NAME_BYTES, MAX_NESTING, MAX_VALUES};
use crate::formats::{Crs, FormatError, Place, Properties, json};

/// Any object of GeoJSON or Esri JSON, with its bulky members left as text.
#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object", rename_all = "camelCase")]
struct Object<'a, Member = &'a RawValue> {
    #[serde(rename = "type")]
    kind: Option<String>,
    features: Option<Vec<Member>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
    geometries: Option<Vec<&'a RawValue>>,
    coordinates: Option<&'a RawValue>,
    properties: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    crs: Option<&'a RawValue>,
    skelbook: Option<&'a RawValue>,
    attributes: Option<&'a RawValue>,
    spatial_reference: Option<&'a RawValue>,
    has_z: Option<bool>,
    has_m: Option<bool>,
    exceeded_transfer_limit: Option<bool>,
    transform: Option<&'a RawValue>,
    error: Option<&'a RawValue>,
}

/// What a document says of its coordinates.
enum Stated {
    Named(String),
    LonLat,
    Planar,
}

const CUT_SHORT: &str =
    "the server stopped at its limit (`exceededTransferLimit`), so features are missing";

impl<Member> Object<'_, Member> {
    /// ArcGIS says so among the properties when it writes GeoJSON.
    fn is_cut_short(&self) -> bool {
        let properties = self.properties.filter(|_| self.features.is_some());
        let nested = properties.and_then(|raw| parse::<Object>(raw).ok()?.exceeded_transfer_limit);
        self.exceeded_transfer_limit.or(nested) == Some(true)
    }

    /// Whether the third number of a position is a measure, and no height.
    fn has_only_measures(&self) -> bool {
        self.has_m == Some(true) && self.has_z != Some(true)
    }
}

pub(in crate::formats) fn read(text: &str) -> Result<FeatureSet, FormatError> {
    // Shorter text cannot be past any limit.
    if text.len() > MAX_FEATURES {
        let counts = json::Counts::of(text);
        at_most(counts.values, MAX_VALUES, "values; split the file")?;
        Budget::allows(counts.leaves, counts.features)?;
    }
    // A sequence may put a record separator before each document.
    let separated = text.contains('\u{1e}').then(|| text.replace('\u{1e}', " "));
    let text = separated.as_deref().unwrap_or(text);
    let (nulled, mut set, mut stated) = (json::with_nulls(text), FeatureSet::default(), None);
    if nulled.is_some() {
        (set.warnings).push("NaN and Infinity are not JSON, so they are read as null".into());
    }
    let text = nulled.as_deref().unwrap_or(text);
    if let Some(collection) = plain_collection(text) {
        note_document(&collection, &mut set, &mut stated)?;
        Budget::allows(0, collection.features.as_ref().map_or(0, Vec::len))?;
        let members = collection.features.into_iter().flatten().zip(1..);
        set.features.extend(members.map(|(plain, number)| {
            let place = Place::Feature(number);
            let feature = Feature::new(plain.geometry.into(), place);
            Ok(completed(feature, plain.properties, plain.id))
        }));
    } else {
        add_documents(text, &mut set, &mut stated)?;
    }
    let all = |test: fn(glam::DVec2) -> bool| {
        (set.usable()).all(|feature| feature.geometry.positions().all(|at| test(at.truncate())))
    };
    set.crs = match stated {
        Some(Stated::Named(name)) => Crs::from_name(set.crs_name.insert(name)),
        Some(Stated::LonLat) => Crs::LonLat,
        Some(Stated::Planar) => Crs::Unknown,
        None if all(fits_lon_lat) => Crs::LonLat,
        None => {
            if all(wraps_to_lon_lat) {
                set.warnings.push(PAST_180.into());
            }
            Crs::Unknown
        }
    };
    Ok(set)
}

fn plain_collection(text: &str) -> Option<Object<'_, PlainFeature<'_>>> {
    let object: Object<_> = serde_json::from_str(text).ok()?;
    let is_collection = text.trim_start().starts_with('{') && object.features.is_some();
    (is_collection && !object.has_only_measures()).then_some(object)
}

fn add_documents(
    text: &str,
    set: &mut FeatureSet,
    stated: &mut Option<Stated>,
) -> Result<(), FormatError> {
    for document in Deserializer::from_str(text).into_iter::<&RawValue>() {
        let document = match document {
            Ok(document) => document,
            Err(error) if set.features.is_empty() => return Err(syntax_error(&error)),
            Err(error) => {
                set.features.push(Err(syntax_error(&error)));
                break;
            }
        };
        let mut is_level = false;
        let members = if document.get().starts_with('[') {
            parse(document)?
        } else {
            let object: Object = parse(document)?;
            note_document(&object, set, stated)?;
            is_level = object.has_only_measures();
            object.features.unwrap_or(vec![document])
        };
        Budget::allows(0, set.features.len() + members.len())?;
        for member in members {
            let place = Place::Feature(set.features.len() + 1);
            let feature = feature(member, place, is_level, stated);
            set.features.push(feature.map_err(|error| error.at(place)));
        }
    }
    Ok(())
}

fn note_document<Member>(
    object: &Object<Member>,
    set: &mut FeatureSet,
    stated: &mut Option<Stated>,
) -> Result<(), FormatError> {
    if object.kind.is_none() {
        esri::check_reply(
            object.transform,
            object.error.filter(|_| object.features.is_none()),
        )?;
    }
    if object.is_cut_short() && set.warnings.iter().all(|said| said != CUT_SHORT) {
        set.warnings.push(CUT_SHORT.into());
    }
    state(stated, object)
}

/// Notes the system that `object` states. Shapes in two systems cannot be used together.
fn state<Member>(stated: &mut Option<Stated>, object: &Object<Member>) -> Result<(), FormatError> {
    match (stated_by(object)?, &*stated) {
        (Some(Stated::Named(own)), Some(Stated::Named(first)))
            if !Crs::names_agree(&own, first) =>
        {
            let (own, first) = (quoted(&own), quoted(first));
            bail!("expected one coordinate system, found {own} after {first}");
        }
        (Some(own), _) => *stated = Some(own),
        (None, _) => {}
    }
    Ok(())
}

fn stated_by<Member>(object: &Object<Member>) -> Result<Option<Stated>, FormatError> {
    let members = [object.crs, object.spatial_reference, object.skelbook];
    if members.iter().all(Option::is_none) {
        return Ok(None);
    }
    let small = |member: Option<&RawValue>| -> Result<Value, FormatError> {
        let length = member.map_or(0, |raw| raw.get().len());
        at_most(length, MAX_NAME_BYTES, "bytes to name a coordinate system")?;
        member.map_or(Ok(Value::Null), parse)
    };
    // Drafts of the format gave a code or a link in place of the name.
    let crs = small(object.crs)?;
    let names = ["name", "code", "urn", "href"].map(|key| &crs["properties"][key]);
    let name = names.into_iter().chain([&crs]).find_map(|name| match name {
        Value::String(name) => Some(name.clone()),
        Value::Number(code) => Some(format!("EPSG:{code}")),
        _ => None,
    });
    if let Some(name) = name.or(esri::system_name(&small(object.spatial_reference)?)) {
        return Ok(Some(Stated::Named(name)));
    }
    match Some(small(object.skelbook)?).filter(|mark| !mark.is_null()) {
        Some(mark) if mark["version"].as_f64() != Some(VERSION as f64) => Err(format_error!(
            "expected format version {VERSION}, found {}; is the file from a newer skelbook?",
            quoted(&mark["version"].to_string())
        )),
        Some(mark) if mark["coordinates"] == "lonlat" => Ok(Some(Stated::LonLat)),
        Some(_) => Ok(Some(Stated::Planar)),
        None => Ok(None),
    }
}

/// With `is_level` its positions have no heights, whatever their length.
fn feature(
    raw: &RawValue,
    place: Place,
    mut is_level: bool,
    stated: &mut Option<Stated>,
) -> Result<Feature, FormatError> {
    let object: Object = parse(raw)?;
    let mut feature = Feature::new(Geometry::default(), place);
    let is_feature = match &object.kind {
        Some(kind) => kind.eq_ignore_ascii_case("Feature"),
        None => object.geometry.or(object.attributes).is_some(),
    };
    if let Some(raw) = (!is_feature).then_some(raw).or(object.geometry) {
        let geometry: Object = parse(raw)?;
        state(stated, &geometry)?;
        is_level |= geometry.has_only_measures();
        add_geometry(raw, geometry, &mut feature.geometry, 0)?;
    }
    if is_level {
        let Geometry {
            polygons,
            lines,
            points,
        } = &mut feature.geometry;
        (polygons
            .iter_mut()
            .flatten()
            .chain(lines)
            .flatten()
            .chain(points))
        .for_each(|at| at.z = 0.0);
    }
    let properties = object.properties.or(object.attributes);
    Ok(completed(feature, properties, object.id))
}

/// `feature` with its geometry checked, and the members that describe it.
fn completed(
    mut feature: Feature,
    properties: Option<&RawValue>,
    id: Option<&RawValue>,
) -> Feature {
    let fault = fault_of(&feature.geometry).map(|fault| fault.at(feature.place));
    feature.properties = properties.map(Properties::from_json).unwrap_or_default();
    feature.id = id.map(|id| json::compact(id.get()));
    feature.with_fault(fault)
}

fn fault_of(geometry: &Geometry) -> Option<FormatError> {
    let fault = geometry.fault()?;
    let Some(at) = geometry.positions().find(|at| at.truncate().is_nan()) else {
        return Some(fault);
    };
    let axis = if at.x.is_nan() { "x" } else { "y" };
    let message = format!("expected a number for {axis}, found null or NaN");
    Some(FormatError::new(message))
}

/// `object` is what `raw` parses to.
fn add_geometry(
    raw: &RawValue,
    object: Object,
    into: &mut Geometry,
    depth: usize,
) -> Result<(), FormatError> {
    let Some(kind) = object.kind else {
        return esri::add_geometry(raw, into);
    };
    let missing = || format_error!("expected `coordinates` in the {kind}");
    let coordinates = || object.coordinates.ok_or_else(missing);
    let ill_formed =
        |error: FormatError| format_error!("in the coordinates of the {kind}: {error}");
    match kind.to_lowercase().as_str() {
        "point" => {
            let point = coordinates().and_then(parse::<Position>);
            into.points.push(point.map_or(DVec3::NAN, |point| point.0));
        }
        "multipoint" => {
            let points = coordinates().and_then(parse);
            into.points.extend(points.map_or(vec![DVec3::NAN], path));
        }
        "linestring" => (into.lines).push(path(parse(coordinates()?).map_err(ill_formed)?)),
        "multilinestring" => (into.lines).extend(paths(parse(coordinates()?).map_err(ill_formed)?)),
        "polygon" => (into.polygons).push(paths(parse(coordinates()?).map_err(ill_formed)?)),
        "multipolygon" => {
            let polygons: Vec<_> = parse(coordinates()?).map_err(ill_formed)?;
            into.polygons.extend(polygons.into_iter().map(paths));
        }
        "geometrycollection" if depth < MAX_NESTING => {
            for member in object.geometries.unwrap_or_default() {
                add_geometry(member, parse(member)?, into, depth + 1)?;
            }
        }
        "geometrycollection" => bail!("collections nest deeper than the limit of {MAX_NESTING}"),
        _ => {
            let kind = quoted(&kind);
            bail!("expected a GeoJSON geometry or feature, found type {kind}");
        }
    }
    Ok(())
}
