//! Well-known binary in hexadecimal, one geometry on a line: ISO's form, and PostGIS's extended one.

use glam::DVec3;

use super::feature::{Feature, FeatureSet, Geometry, Path};
use super::limits::{Budget, MAX_NESTING, at_most};
use super::{FormatError, Place};

/// The flags of the extended form, in a geometry's type.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// A line without the quotes and the prefix that databases and languages add.
fn digits(line: &str) -> &str {
    let line = line.trim().trim_matches(['"', '\'']);
    (line.strip_prefix("\\x").or(line.strip_prefix("0x"))).unwrap_or(line)
}

pub(super) fn starts_geometry(line: &str) -> bool {
    const SHORTEST: usize = 18;
    let digits = digits(line);
    (digits.starts_with("00") || digits.starts_with("01"))
        && digits.len() >= SHORTEST
        && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub(super) fn read(text: &str) -> Result<FeatureSet, FormatError> {
    let mut set = FeatureSet::default();
    let mut budget = Budget::default();
    for (line, number) in text.lines().zip(1..) {
        if line.trim().is_empty() || line.starts_with('#') {
            continue;
        }
        let geometry = parse(line, &mut budget).map(|(geometry, srid)| {
            set.note_srid(srid);
            geometry
        });
        budget.take_feature()?;
        let place = Place::Line(number);
        let feature = geometry.map(|geometry| {
            let fault = geometry.fault().map(|fault| fault.at(place));
            Feature::new(geometry, place).with_fault(fault)
        });
        set.features.push(feature.map_err(|error| error.at(place)));
    }
    Ok(set)
}

/// One geometry, and its SRID.
pub(super) fn parse(
    text: &str,
    budget: &mut Budget,
) -> Result<(Geometry, Option<u32>), FormatError> {
    let mut reader = Reader {
        digits: digits(text).as_bytes(),
        srid: None,
        is_little_endian: true,
        has_z: false,
        has_m: false,
        budget,
    };
    let mut geometry = Geometry::default();
    reader.add_geometry(&mut geometry, 0)?;
    match reader.digits {
        [] => Ok((geometry, reader.srid)),
        _ => Err(FormatError::new("the WKB goes on after its geometry ends")),
    }
}

struct Reader<'a> {
    digits: &'a [u8],
    srid: Option<u32>,
    is_little_endian: bool,
    has_z: bool,
    has_m: bool,
    budget: &'a mut Budget,
}

impl Reader<'_> {
    /// The bytes of the next number, the least first.
    fn bytes<const COUNT: usize>(&mut self) -> Result<[u8; COUNT], FormatError> {
        let cut_short = || FormatError::new("the WKB ends too soon; is it truncated?");
        let (own, rest) = (self.digits.split_at_checked(2 * COUNT)).ok_or_else(cut_short)?;
        self.digits = rest;
        let mut bytes = [0; COUNT];
        for (index, &digit) in own.iter().enumerate() {
            let value = char::from(digit).to_digit(16);
            let value =
                value.ok_or_else(|| FormatError::new("expected WKB in hexadecimal digits"))?;
            bytes[index / 2] = bytes[index / 2] << 4 | value as u8;
        }
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn whole(&mut self) -> Result<u32, FormatError> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn point(&mut self) -> Result<DVec3, FormatError> {
        let mut point = DVec3::ZERO;
        for axis in 0..2 + usize::from(self.has_z) {
            point[axis] = f64::from_le_bytes(self.bytes()?);
        }
        if self.has_m {
            self.bytes::<8>()?;
        }
        self.budget.take_vertices(1)?;
        Ok(point)
    }

    fn path(&mut self) -> Result<Path, FormatError> {
        self.budget.take_vertices(1)?;
        (0..self.whole()?).map(|_| self.point()).collect()
    }

    fn add_geometry(&mut self, into: &mut Geometry, depth: usize) -> Result<(), FormatError> {
        at_most(depth, MAX_NESTING, "collections within each other")?;
        self.is_little_endian = self.bytes()? == [1];
        let flagged = self.whole()?;
        let code = flagged & !(HAS_Z | HAS_M | HAS_SRID);
        self.has_z = flagged & HAS_Z != 0 || matches!(code / 1000, 1 | 3);
        self.has_m = flagged & HAS_M != 0 || matches!(code / 1000, 2 | 3);
        if flagged & HAS_SRID != 0 {
            self.srid = Some(self.whole()?);
        }
        match (code / 1000, code % 1000) {
            (0..=3, 1) => into.points.push(self.point()?),
            (0..=3, 2) => into.lines.push(self.path()?),
            (0..=3, 3) => {
                let rings = (0..self.whole()?).map(|_| self.path());
                into.polygons.push(rings.collect::<Result<_, _>>()?);
            }
            (0..=3, 4..=7) => {
                (0..self.whole()?).try_for_each(|_| self.add_geometry(into, depth + 1))?
            }
            _ => bail!("expected WKB of points, lines or polygons, found type {code}"),
        }
        Ok(())
    }
}
