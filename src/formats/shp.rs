//! Shapefiles. Only the .shp is needed; a .dbf adds properties and a .prj the coordinate system.

use std::io::Cursor;

use glam::DVec3;
use shapefile::{NO_DATA, Point, PointM, PointZ, PolygonRing, ReadableShape, Shape};

use super::feature::{Feature, FeatureSet, Geometry, Path};
use super::limits::{Budget, MAX_FEATURES, coordinate};
use super::rings::group_into_polygons;
use super::{Crs, FormatError, Input, Place, dbf};

const FILE_HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;

/// The kinds of record that are lines or polygons.
const WITH_PARTS: [u8; 6] = [3, 5, 13, 15, 23, 25];

pub(super) fn read(input: &Input) -> Result<FeatureSet, FormatError> {
    let mut set = FeatureSet::default();
    let records = records(input)?;
    let sizes = records.iter().flatten().filter_map(|record| size(record));
    Budget::allows(sizes.fold(0, usize::saturating_add), 0)?;
    for (index, record) in records.into_iter().enumerate() {
        let place = Place::Feature(index + 1);
        let geometry = record.and_then(geometry);
        set.features.push(
            geometry
                .map(|g| Feature::new(g, place))
                .map_err(|error| error.at(place)),
        );
    }
    match input.sidecar("prj")?.map(|prj| Crs::from_prj(&prj.text())) {
        Some(Some(crs)) => set.crs = crs,
        Some(None) => set.warnings.push(
            "the .prj names no known kind of coordinates, so they are taken as they are".into(),
        ),
        None => set
            .warnings
            .push("there is no .prj, so coordinates are taken as they are".into()),
    }
    if let Some(dbf) = input.sidecar("dbf")? {
        match dbf::read(&dbf, input.sidecar("cpg")?, set.features.len()) {
            Ok((rows, warning)) => {
                set.warnings.extend(warning.map(String::from));
                for (feature, row) in set.features.iter_mut().zip(rows) {
                    if let Ok(feature) = feature {
                        feature.properties = row;
                    }
                }
            }
            Err(cause) => set.warnings.push(format!(
                "the .dbf cannot be read, so properties are left out: {cause}"
            )),
        }
    }
    Ok(set)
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
                .take(MAX_FEATURES + 1)
                .collect(),
            None => {
                let next = |&at: &usize| Some(at + RECORD_HEADER_BYTES + record_at(at).ok()?.len());
                let end = length_at(bytes, 24).unwrap_or_default();
                std::iter::successors(Some(FILE_HEADER_BYTES), next)
                    .take_while(|&at| at < end)
                    .take(MAX_FEATURES + 1)
                    .collect()
            }
        };
    let mut records = Vec::new();
    Budget::allows(0, offsets.len())?;
    for offset in offsets {
        records.push(record_at(offset));
        if records.last().is_some_and(Result::is_err) {
            break;
        }
    }
    Ok(records)
}

fn count_at(record: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*record.get(at..)?.first_chunk()?) as usize)
}

/// The parts and the points of a line or a polygon, if the record has room for them.
fn counts(record: &[u8]) -> Option<(usize, usize)> {
    record.first().filter(|kind| WITH_PARTS.contains(kind))?;
    let (parts, points) = (count_at(record, 36)?, count_at(record, 40)?);
    (parts <= record.len() / 4 && points <= record.len() / 16).then_some((parts, points))
}

/// An empty part takes as much memory as a vertex.
fn size(record: &[u8]) -> Option<usize> {
    counts(record).map(|(parts, points)| parts.max(points))
}

/// The crate trusts a record's counts when it reserves memory, so they are checked first.
fn check_counts(record: &[u8]) -> Result<(), FormatError> {
    let is_ordered = |&(parts, points): &(usize, usize)| {
        let starts = (0..parts).map(|part| count_at(record, 44 + 4 * part));
        starts
            .chain([Some(points)])
            .is_sorted_by(|a, b| a.is_some() && a <= b)
    };
    let damaged = || FormatError::new("the record is damaged: its counts do not fit its size");
    counts(record)
        .filter(is_ordered)
        .map(drop)
        .ok_or_else(damaged)
}

fn geometry(record: &[u8]) -> Result<Geometry, FormatError> {
    let mut geometry = Geometry::default();
    match record.first() {
        Some(0) => return Ok(geometry),
        Some(1 | 8 | 11 | 18 | 21 | 28) => {
            geometry.points = points(record).unwrap_or(vec![DVec3::NAN]);
            return Ok(geometry);
        }
        Some(kind) if WITH_PARTS.contains(kind) => check_counts(record)?,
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

/// The places on the ground of a point's or a multipoint's record.
fn points(record: &[u8]) -> Option<Vec<DVec3>> {
    let (start, count) = match record.first()? % 10 {
        1 => (4, 1),
        _ => (40, count_at(record, 36)?),
    };
    let (numbers, _) = record
        .get(start..)?
        .get(..count.checked_mul(16)?)?
        .as_chunks();
    let point =
        |&[x, y]: &[[u8; 8]; 2]| DVec3::new(f64::from_le_bytes(x), f64::from_le_bytes(y), 0.0);
    Some(numbers.as_chunks().0.iter().map(point).collect())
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
