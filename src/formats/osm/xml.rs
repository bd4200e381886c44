use std::borrow::Cow;
use std::str::FromStr;

use glam::DVec2;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Element, Kind, NO_ID, REPORT_EVERY, Visitor};
use crate::formats::FormatError;
use crate::formats::error::{line_at, quoted};
use crate::formats::limits::{Budget, MAX_COLUMNS, MAX_XML_NESTING, at_most};

/// Returns the server's remark, if there is one.
pub(super) fn scan(
    text: &str,
    kind: Kind,
    progress: &dyn Fn(f64),
    visit: &mut Visitor,
) -> Result<Option<String>, FormatError> {
    let mut reader = Reader::from_str(text);
    let remark = read_all(&mut reader, text.len(), kind, progress, visit);
    remark.map_err(|error| error.at(line_at(text, reader.buffer_position())))
}

fn malformed(error: impl std::fmt::Display) -> FormatError {
    format_error!("the XML is truncated or damaged: {error}")
}

fn read_all(
    reader: &mut Reader<&[u8]>,
    length: usize,
    kind: Kind,
    progress: &dyn Fn(f64),
    visit: &mut Visitor,
) -> Result<Option<String>, FormatError> {
    let mut remark = None;
    let (mut element, mut is_open, mut depth) = (Element::default(), false, 0usize);
    for count in 0usize.. {
        if count.is_multiple_of(REPORT_EVERY) {
            progress(reader.buffer_position() as f64 / length as f64);
        }
        let event = reader.read_event().map_err(malformed)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag)
                if depth == 1 && tag.name().as_ref() == kind.name() =>
            {
                open(tag, kind, &mut element)?;
                is_open = true;
            }
            Event::Start(tag) if depth == 1 && tag.name().as_ref() == "remark" => {
                let text = reader.read_text(tag.name()).map_err(malformed)?;
                let text = quick_xml::escape::unescape(&text).map_err(malformed)?;
                remark = Some(text.into_owned());
                continue;
            }
            Event::Start(tag) | Event::Empty(tag) if is_open && kind != Kind::Node => {
                add_child(tag, kind, &mut element)?
            }
            Event::Eof if depth > 0 => return Err(malformed("it ends before `</osm>`")),
            Event::Eof => break,
            _ => {}
        }
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        at_most(depth, MAX_XML_NESTING, "elements within elements")?;
        if depth == 1 && std::mem::take(&mut is_open) {
            visit(&element)?;
        }
    }
    Ok(remark)
}

/// The values of the attributes called `names`.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N], FormatError> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        let key = attribute.key.as_ref();
        if let Some(index) = names.iter().position(|&name| name == key) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[index] = Some(value.map_err(malformed)?);
        }
    }
    Ok(values)
}

fn number<T: FromStr>(name: &str, value: Option<Cow<str>>) -> Result<T, FormatError> {
    let value = value.unwrap_or_default();
    let expected = |_| format_error!("expected a number for `{name}`, found {}", quoted(&value));
    value.trim().parse().map_err(expected)
}

fn position(lon: Option<Cow<str>>, lat: Option<Cow<str>>) -> Result<Option<DVec2>, FormatError> {
    if lon.is_none() && lat.is_none() {
        return Ok(None);
    }
    Ok(Some(DVec2::new(number("lon", lon)?, number("lat", lat)?)))
}

/// Starts an element. Editors and history files keep deleted ones too.
fn open(tag: &BytesStart, kind: Kind, element: &mut Element) -> Result<(), FormatError> {
    let [id, lon, lat, action, visible, version] =
        attributes(tag, ["id", "lon", "lat", "action", "visible", "version"])?;
    element.restart(number("id", id)?);
    if kind == Kind::Node {
        element.positions.push(position(lon, lat)?);
    }
    element.version = version.and_then(|text| text.parse().ok()).unwrap_or(0);
    element.is_deleted = action.as_deref() == Some("delete") || visible.as_deref() == Some("false");
    Ok(())
}

fn add_child(tag: &BytesStart, parent: Kind, element: &mut Element) -> Result<(), FormatError> {
    let [key, value, id, kind, lon, lat] =
        attributes(tag, ["k", "v", "ref", "type", "lon", "lat"])?;
    let owned = |text: Option<Cow<str>>| Cow::Owned(text.unwrap_or_default().into_owned());
    match tag.name().as_ref() {
        "tag" => element.tags.push((owned(key), owned(value))),
        // Overpass nests the places of a member's nodes in it.
        "nd" if parent == Kind::Relation => element.positions.push(position(lon, lat)?),
        "nd" => {
            (element.members).push(id.map_or(Ok(NO_ID), |id| number("ref", Some(id)))?);
            element.positions.push(position(lon, lat)?);
        }
        "member" if kind.as_deref() == Some("way") => element.add_way(number("ref", id)?),
        _ => {}
    }
    at_most(element.tags.len(), MAX_COLUMNS, "tags on one element")?;
    Budget::allows(element.size(), 0)
}
