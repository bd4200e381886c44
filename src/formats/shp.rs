//! Shapefiles. Only the .shp is needed; a .dbf adds properties and a .prj the coordinate system.

use std::io::Cursor;

use glam::DVec3;
use serde_json::Value;
use shapefile::dbase::{self, FieldValue};
use shapefile::{NO_DATA, Point, PointM, PointZ, PolygonRing, ReadableShape, Shape};

use super::error::counted;
use super::feature::{Feature, Geometry, Layer, Path};
use super::limits::{Budget, coordinate};
use super::rings::group_into_polygons;
use super::{Crs, FormatError, Input, Place, Properties};

const FILE_HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;

pub(super) fn read(input: &Input) -> Result<Layer, FormatError> {
    let mut layer = Layer::default();
    let mut budget = Budget::default();
    for (index, record) in records(input)?.into_iter().enumerate() {
        let place = Place::Feature(index + 1);
        let geometry = record.and_then(|bytes| geometry(bytes, &mut budget));
        budget.take_feature()?;
        layer.features.push(
            geometry
                .map(|g| Feature::new(g, place))
                .map_err(|error| error.at(place)),
        );
    }
    match input.sidecar("prj")?.map(|prj| Crs::from_prj(&prj.text())) {
        Some(Some(crs)) => layer.crs = crs,
        Some(None) => layer.warnings.push(
            "the .prj names no known kind of coordinates, so they are taken as they are".into(),
        ),
        None => layer
            .warnings
            .push("there is no .prj, so coordinates are taken as they are".into()),
    }
    if let Some(dbf) = input.sidecar("dbf")? {
        match read_table(&dbf, input.sidecar("cpg")?) {
            Ok(rows) if rows.len() == layer.features.len() => {
                for (feature, row) in layer.features.iter_mut().zip(rows) {
                    feature
                        .iter_mut()
                        .zip([row])
                        .for_each(|(feature, row)| feature.properties = row);
                }
            }
            Ok(rows) => layer.warnings.push(format!(
                "the .dbf has {} for {}, so properties are left out",
                counted(rows.len(), "row"),
                counted(layer.features.len(), "shape")
            )),
            Err(cause) => layer.warnings.push(format!(
                "the .dbf cannot be read, so properties are left out: {cause}"
            )),
        }
    }
    Ok(layer)
}

/// A length or an offset: big-endian, in 16-bit words.
fn length_at(bytes: &[u8], offset: usize) -> Option<usize> {
    let words = u32::from_be_bytes(*bytes.get(offset..)?.first_chunk()?);
    (words as usize).checked_mul(2)
}

/// The bytes of each record. Cutting them apart here lets reading go on after a bad one.
fn records(input: &Input) -> Result<Vec<Result<&[u8], FormatError>>, FormatError> {
    let bytes = input.bytes();
    let header = shapefile::header::Header::read_from(&mut &*bytes);
    header.map_err(|error| FormatError::new(format!("expected a shapefile's header: {error}")))?;
    let record_at = |offset: usize| {
        let content = bytes
            .get(offset..)
            .and_then(|rest| rest.get(RECORD_HEADER_BYTES..)?.get(..length_at(rest, 4)?));
        content
            .ok_or_else(|| FormatError::new("the file ends within this record; is it truncated?"))
    };
    // Editing in place leaves dead bytes between records, which only the index knows of.
    let index = input.sidecar("shx")?;
    let offsets: Vec<usize> =
        match index.filter(|shx| length_at(shx.bytes(), 24) == Some(shx.bytes().len())) {
            Some(shx) => (FILE_HEADER_BYTES..)
                .step_by(8)
                .map_while(|at| length_at(shx.bytes(), at))
                .collect(),
            None => {
                let next = |&at: &usize| Some(at + RECORD_HEADER_BYTES + record_at(at).ok()?.len());
                let end = length_at(bytes, 24).unwrap_or_default();
                std::iter::successors(Some(FILE_HEADER_BYTES), next)
                    .take_while(|&at| at < end)
                    .collect()
            }
        };
    let mut records = Vec::new();
    let mut budget = Budget::default();
    for offset in offsets {
        budget.take_feature()?;
        records.push(record_at(offset));
        if records.last().is_some_and(Result::is_err) {
            break;
        }
    }
    Ok(records)
}

/// The crate trusts a record's counts when it reserves memory, so they are checked first.
fn check_counts(record: &[u8], budget: &mut Budget) -> Result<(), FormatError> {
    let number = |at: usize| Some(u32::from_le_bytes(*record.get(at..)?.first_chunk()?) as usize);
    let fits = || {
        let (parts, points) = (number(36)?, number(40)?);
        let starts = (0..parts).map(|part| number(44 + 4 * part));
        let ordered = parts <= record.len() / 4
            && starts
                .chain([Some(points)])
                .is_sorted_by(|a, b| a.is_some() && a <= b);
        (ordered && points <= record.len() / 16).then_some(points)
    };
    budget.take_vertices(
        fits().ok_or_else(|| {
            FormatError::new("the record is damaged: its counts do not fit its size")
        })?,
    )
}

fn geometry(record: &[u8], budget: &mut Budget) -> Result<Geometry, FormatError> {
    let mut geometry = Geometry::default();
    match record.first() {
        Some(0) => return Ok(geometry),
        Some(1 | 8 | 11 | 18 | 21 | 28) => {
            return Ok(Geometry {
                points: 1,
                ..geometry
            });
        }
        Some(3 | 5 | 13 | 15 | 23 | 25) => check_counts(record, budget)?,
        _ => {
            return Err(FormatError::new(
                "expected a polygon or a line, found a multipatch or a damaged record",
            ));
        }
    }
    let shape = Shape::read_from(&mut Cursor::new(record), record.len() as i32);
    match shape.map_err(|error| FormatError::new(format!("the record is damaged: {error}")))? {
        Shape::Polyline(line) => {
            geometry.lines = paths(line.parts().iter().map(Vec::as_slice), plain)?
        }
        Shape::PolylineM(line) => {
            geometry.lines = paths(line.parts().iter().map(Vec::as_slice), measured)?
        }
        Shape::PolylineZ(line) => {
            geometry.lines = paths(line.parts().iter().map(Vec::as_slice), raised)?
        }
        Shape::Polygon(polygon) => geometry.polygons = polygons(polygon.rings(), plain)?,
        Shape::PolygonM(polygon) => geometry.polygons = polygons(polygon.rings(), measured)?,
        Shape::PolygonZ(polygon) => geometry.polygons = polygons(polygon.rings(), raised)?,
        _ => {}
    }
    Ok(geometry)
}

fn plain(point: &Point) -> [f64; 3] {
    [point.x, point.y, 0.0]
}

fn measured(point: &PointM) -> [f64; 3] {
    [point.x, point.y, 0.0]
}

fn raised(point: &PointZ) -> [f64; 3] {
    [
        point.x,
        point.y,
        if point.z > NO_DATA { point.z } else { 0.0 },
    ]
}

fn paths<'a, P: 'a>(
    parts: impl Iterator<Item = &'a [P]>,
    xyz: fn(&P) -> [f64; 3],
) -> Result<Vec<Path>, FormatError> {
    let point =
        |[x, y, z]: [f64; 3]| Ok(DVec3::new(coordinate(x)?, coordinate(y)?, coordinate(z)?));
    parts
        .map(|part| part.iter().map(xyz).map(point).collect())
        .collect()
}

/// Holes run anticlockwise, but not every writer knows that: if all rings run alike, nesting decides.
fn polygons<P>(
    rings: &[PolygonRing<P>],
    xyz: fn(&P) -> [f64; 3],
) -> Result<Vec<Vec<Path>>, FormatError> {
    let is_inner = |ring: &PolygonRing<P>| matches!(ring, PolygonRing::Inner(_));
    let first_is_outer = rings.first().is_some_and(|ring| !is_inner(ring));
    let trusted = first_is_outer && rings.iter().any(is_inner);
    let paths = paths(rings.iter().map(PolygonRing::points), xyz)?;
    Ok(group_into_polygons(paths, |ring| {
        !trusted || is_inner(&rings[ring])
    }))
}

fn read_table(dbf: &Input, code_page: Option<Input>) -> Result<Vec<Properties>, String> {
    let read = |encoding: &'static encoding_rs::Encoding| -> Result<Vec<Properties>, dbase::Error> {
        let encoding = dbase::encoding::EncodingRs::from(encoding);
        let mut reader = dbase::ReaderBuilder::new()
            .with_encoding(encoding)
            .build(Cursor::new(dbf.bytes()))?;
        let names: Vec<String> = reader
            .fields()
            .iter()
            .map(|field| field.name().to_owned())
            .collect();
        let row = |mut record: dbase::Record| {
            let value = |name| Some((name, json_value(record.remove(String::as_str(name))?)));
            Properties::of(names.iter().filter_map(value))
        };
        reader
            .iter_records()
            .take(dbf.bytes().len())
            .map(|record| record.map(row))
            .collect()
    };
    let stated = code_page.and_then(|cpg| {
        let text = cpg.text();
        let label = text.trim().trim_start_matches("ANSI ");
        let spellings = [
            label.to_owned(),
            format!("windows-{label}"),
            format!("iso{label}"),
        ];
        spellings
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()))
    });
    let rows_start = dbf.bytes().get(8..10).map_or(0, |size| {
        usize::from(u16::from_le_bytes([size[0], size[1]]))
    });
    let is_utf8 = dbf
        .bytes()
        .get(rows_start..)
        .is_some_and(|rows| str::from_utf8(rows).is_ok());
    let guessed = if is_utf8 {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    read(stated.unwrap_or(guessed)).map_err(|error| error.to_string())
}

fn json_value(value: FieldValue) -> Value {
    match value {
        FieldValue::Character(text) => text.into(),
        FieldValue::Memo(text) => text.into(),
        FieldValue::Numeric(Some(number)) if number == number as i64 as f64 => {
            (number as i64).into()
        }
        FieldValue::Numeric(number) => number.into(),
        FieldValue::Float(number) => number
            .and_then(|n| n.to_string().parse::<f64>().ok())
            .into(),
        FieldValue::Integer(number) => number.into(),
        FieldValue::Currency(number) | FieldValue::Double(number) => number.into(),
        FieldValue::Logical(flag) => flag.into(),
        FieldValue::Date(date) => date.map(iso_date).into(),
        FieldValue::DateTime(moment) => {
            let (date, time) = (iso_date(moment.date()), moment.time());
            format!(
                "{date}T{:02}:{:02}:{:02}",
                time.hours(),
                time.minutes(),
                time.seconds()
            )
            .into()
        }
    }
}

fn iso_date(date: dbase::Date) -> String {
    format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
}
