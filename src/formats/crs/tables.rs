//! The EPSG and ESRI registers, as `.ci/make-crs-tables` packs them. That script gives the columns.

use std::io::Read;
use std::sync::LazyLock;

use flate2::read::GzDecoder;
use glam::DVec2;

use super::datum::Datum;
use super::grid::Definition;
use crate::geometry::Bounds;

static SYSTEMS: LazyLock<String> =
    LazyLock::new(|| unpack(include_bytes!("../../../assets/crs/systems.tsv.gz")));
static DATUMS: LazyLock<String> =
    LazyLock::new(|| unpack(include_bytes!("../../../assets/crs/datums.tsv.gz")));

/// Ellipsoids whose radii differ by more metres than this belong to different datums.
const SAME_RADIUS: f64 = 1.0;

fn unpack(packed: &[u8]) -> String {
    let mut text = String::new();
    let read = GzDecoder::new(packed).read_to_string(&mut text);
    read.expect("the tables are gzipped text");
    text
}

/// The other cells of the row that starts with `number`.
fn row<'a>(table: &'a str, number: &str) -> Option<Vec<&'a str>> {
    let rest = |line: &'a str| line.strip_prefix(number)?.strip_prefix('\t');
    Some(table.lines().find_map(rest)?.split('\t').collect())
}

pub(super) fn system(code: u32) -> Option<Definition> {
    let [number, unit, proj] = row(&SYSTEMS, &code.to_string())?[..] else {
        return None;
    };
    Some(Definition {
        title: format!("code {code}"),
        proj: proj.into(),
        unit: unit.parse().ok()?,
        height_unit: None,
        datum: datum(&row(&DATUMS, number)?)?,
    })
}

/// A name without the case, punctuation and prefixes in which its spellings differ.
pub(super) fn name_key(name: &str) -> String {
    let lower = name.to_lowercase();
    let bare = (lower.strip_prefix("d_").or(lower.strip_prefix("gcs_"))).unwrap_or(&lower);
    bare.replace(|c: char| !c.is_ascii_alphanumeric() && c != '+', "")
}

/// The datum that has this name, or a geographic system of this name, on an ellipsoid of `radius`.
pub(super) fn datum_named(name: &str, radius: f64) -> Option<Datum> {
    let key = name_key(name);
    let is_meant = |cells: &Vec<&str>| {
        let fits = |own: f64| (own - radius).abs() < SAME_RADIUS;
        cells[0].split(' ').any(|own| own == key) && cells[1].parse().is_ok_and(fits)
    };
    let rows = DATUMS.lines().filter(|line| line.contains(&key));
    let mut rows = rows.map(|line| line.split('\t').skip(1).collect());
    datum(&rows.find(is_meant)?)
}

fn datum(cells: &[&str]) -> Option<Datum> {
    let [_, major, minor, shifts @ ..] = cells else {
        return None;
    };
    let radii = [major.parse().ok()?, minor.parse().ok()?];
    match shifts {
        ["same"] => Some(Datum::Wgs84),
        [] => Some(Datum::without_shift(radii)),
        _ => {
            let shifts: Option<Vec<_>> = shifts.iter().map(|cell| shift(cell)).collect();
            Datum::shifted(radii, shifts?)
        }
    }
}

fn shift(cell: &str) -> Option<(Bounds, &str)> {
    let (sides, helmert) = cell.rsplit_once(' ')?;
    let mut sides = sides.split(' ').map_while(|side| side.parse().ok());
    let min = DVec2::new(sides.next()?, sides.next()?);
    let mut max = DVec2::new(sides.next()?, sides.next()?);
    if max.x < min.x {
        max.x += 360.0;
    }
    Some((Bounds { min, max }, helmert))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_datum_can_be_read_and_every_system_has_one() {
        for line in DATUMS.lines() {
            let cells: Vec<&str> = line.split('\t').skip(1).collect();
            assert!(datum(&cells).is_some(), "{line}");
        }
        let count = DATUMS.lines().count();
        for line in SYSTEMS.lines() {
            let number: usize = line.split('\t').nth(1).unwrap().parse().unwrap();
            assert!(number < count, "{line}");
        }
    }
}
