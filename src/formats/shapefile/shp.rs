//! The geometry in a .shp, with the index in its .shx.

use glam::DVec3;

use super::number_at;
use crate::formats::feature::{Feature, Geometry, Path};
use crate::formats::limits::{Budget, MAX_FEATURES};
use crate::formats::rings::polygons_by_winding;
use crate::formats::{FormatError, Place};

pub(in crate::formats) const MAGIC: [u8; 4] = 9994u32.to_be_bytes();

const FILE_HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;

/// The kinds of record. Each comes plain, with heights and with measures.
const POINTS: [u8; 6] = [1, 11, 21, 8, 18, 28];
const LINES: [u8; 3] = [3, 13, 23];
const POLYGONS: [u8; 3] = [5, 15, 25];
const WITH_HEIGHTS: [u8; 2] = [13, 15];

/// A height below this stands for none.
const NO_DATA: f64 = -1e38;

pub(super) fn read(
    bytes: &[u8],
    index: Option<&[u8]>,
) -> Result<Vec<Result<Feature, FormatError>>, FormatError> {
    let records = records(bytes, index)?;
    // An empty part takes as much memory as a vertex.
    let sizes = records.iter().flatten().filter_map(|record| counts(record));
    let sizes = sizes.map(|(parts, points)| parts.max(points));
    Budget::allows(sizes.fold(0, usize::saturating_add), 0)?;
    let feature = |(record, place): (Result<&[u8], FormatError>, Place)| {
        let geometry = record.and_then(geometry).map_err(|error| error.at(place))?;
        Ok(Feature::new(geometry, place))
    };
    let places = (1..).map(Place::Feature);
    Ok(records.into_iter().zip(places).map(feature).collect())
}

/// A length or an offset: big-endian, in 16-bit words.
fn length_at(bytes: &[u8], offset: usize) -> Option<usize> {
    let words = u32::from_be_bytes(*bytes.get(offset..)?.first_chunk()?);
    (words as usize).checked_mul(2)
}

/// The bytes of each record. Cutting them apart here lets reading go on after a bad one.
fn records<'a>(
    bytes: &'a [u8],
    index: Option<&[u8]>,
) -> Result<Vec<Result<&'a [u8], FormatError>>, FormatError> {
    if !bytes.starts_with(&MAGIC) || bytes.len() < FILE_HEADER_BYTES {
        bail!("expected a shapefile's header, found other data or too little");
    }
    let record_at = |offset: usize| {
        let content = |rest: &'a [u8]| rest.get(RECORD_HEADER_BYTES..)?.get(..length_at(rest, 4)?);
        let truncated = || FormatError::new("the file ends within this record; is it truncated?");
        bytes.get(offset..).and_then(content).ok_or_else(truncated)
    };
    // Editing in place leaves dead bytes between records, which only the index knows of.
    let offsets: Vec<usize> = match index.filter(|shx| length_at(shx, 24) == Some(shx.len())) {
        Some(shx) => (FILE_HEADER_BYTES..)
            .step_by(8)
            .map_while(|at| length_at(shx, at))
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

/// The parts and the points of a line or a polygon, if the record has room for them.
fn counts(record: &[u8]) -> Option<(usize, usize)> {
    (record.first()).filter(|kind| LINES.contains(kind) || POLYGONS.contains(kind))?;
    let (parts, points) = (number_at::<4>(record, 36)?, number_at::<4>(record, 40)?);
    (parts <= record.len() / 4 && points <= record.len() / 16).then_some((parts, points))
}

fn geometry(record: &[u8]) -> Result<Geometry, FormatError> {
    let damaged = || FormatError::new("the record is damaged: its counts do not fit its size");
    let mut geometry = Geometry::default();
    match record.first() {
        Some(0) => {}
        Some(kind) if POINTS.contains(kind) => {
            geometry.points = points(record).unwrap_or(vec![DVec3::NAN]);
        }
        Some(kind) if LINES.contains(kind) || POLYGONS.contains(kind) => {
            geometry.lines = parts(record).ok_or_else(damaged)?;
            geometry.fault().map_or(Ok(()), Err)?;
            if POLYGONS.contains(kind) {
                geometry.polygons = polygons_by_winding(std::mem::take(&mut geometry.lines));
            }
        }
        _ => bail!("expected a polygon or a line, found a multipatch or a damaged record"),
    }
    Ok(geometry)
}

fn numbers(record: &[u8], start: usize, count: usize) -> Option<Vec<f64>> {
    let (numbers, _) = record.get(start..)?.as_chunks();
    let numbers = numbers.get(..count)?.iter().copied();
    Some(numbers.map(f64::from_le_bytes).collect())
}

fn places(record: &[u8], start: usize, count: usize) -> Option<Path> {
    let numbers = numbers(record, start, count.checked_mul(2)?)?;
    let place = |&[x, y]: &[f64; 2]| DVec3::new(x, y, 0.0);
    Some(numbers.as_chunks().0.iter().map(place).collect())
}

/// The places on the ground of a point's or a multipoint's record.
fn points(record: &[u8]) -> Option<Path> {
    match record.first()? % 10 {
        1 => places(record, 4, 1),
        _ => places(record, 40, number_at::<4>(record, 36)?),
    }
}

/// A record lists where each part starts, all points, and then the range of their heights and each.
fn parts(record: &[u8]) -> Option<Vec<Path>> {
    let (parts, count) = counts(record)?;
    let start = 44 + 4 * parts;
    let mut points = places(record, start, count)?;
    if WITH_HEIGHTS.contains(&record[0]) {
        let heights = numbers(record, start + 16 * count + 16, count)?;
        for (point, height) in points.iter_mut().zip(heights) {
            point.z = if height > NO_DATA { height } else { 0.0 };
        }
    }
    let first = |part: usize| match part < parts {
        true => number_at::<4>(record, 44 + 4 * part),
        false => Some(count),
    };
    let part = |part| Some(points.get(first(part)?..first(part + 1)?)?.to_vec());
    (0..parts).map(part).collect()
}
