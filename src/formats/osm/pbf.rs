//! The `osmpbf` crate panics on some damaged files and cannot limit what a file unpacks to, so the
//! blocks are cut apart and checked here.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;
use glam::DVec2;
use prost::Message;
use prost::bytes::Bytes;

use super::messages::{
    Blob, BlobHeader, Block, Group, Header, Nodes, Relation, Strings, WAY_MEMBER, Way,
};
use super::{Element, Kind, Visitor};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::limits::{MAX_COLUMNS, MAX_NAME_BYTES, MAX_PBF_BYTES, at_most, unpacks_within};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// The format's own limit on a block, packed or not.
const MAX_BLOCK_BYTES: usize = 32 << 20;

pub(super) fn scan(
    bytes: &[u8],
    kind: Kind,
    progress: &dyn Fn(f64),
    visit: &mut Visitor,
) -> Result<(), FormatError> {
    let mut unpacked = 0;
    for frame in frames(bytes) {
        unpacked += u64::from(frame?.blob.unpacked_length);
        unpacks_within(unpacked, MAX_PBF_BYTES)?;
    }
    frames(bytes).try_for_each(|frame| {
        let frame = frame?;
        progress(frame.at.0 as f64 / bytes.len() as f64);
        match frame.kind.as_str() {
            "OSMHeader" => check_features(&frame.at.decode(frame.unpack()?)?),
            "OSMData" => frame
                .at
                .scan(&frame.at.decode(frame.unpack()?)?, kind, visit),
            other => Err(frame.at.damaged(format!("its type is {}", quoted(other)))),
        }
    })
}

fn check_features(header: &Header) -> Result<(), FormatError> {
    let mut features = (header.required_features.iter()).map(|name| String::from_utf8_lossy(name));
    match features.find(|name| !KNOWN_FEATURES.contains(&&**name)) {
        Some(name) if name == "HistoricalInformation" => Err(FormatError::new(
            "expected a plain extract, found a history file (`HistoricalInformation`); convert it with `osmium time-filter FILE -o now.osm.pbf`",
        )),
        Some(name) => Err(format_error!(
            "expected a plain extract, found one that needs {}",
            quoted(&name)
        )),
        None => Ok(()),
    }
}

/// A block as it stands in the file.
struct Frame {
    at: Offset,
    kind: String,
    blob: Blob,
}

/// Every block, or those up to the first error.
fn frames(bytes: &[u8]) -> impl Iterator<Item = Result<Frame, FormatError>> {
    let mut rest = bytes;
    std::iter::from_fn(move || {
        let (at, mut own) = (Offset(bytes.len() - rest.len()), std::mem::take(&mut rest));
        (!own.is_empty()).then(|| Frame::cut(at, &mut own).inspect(|_| rest = own))
    })
}

impl Frame {
    fn cut(at: Offset, rest: &mut &[u8]) -> Result<Self, FormatError> {
        let mut take = |length: u32| {
            let taken = rest.split_off(..length as usize);
            let taken = taken.ok_or_else(|| at.damaged("the file ends within it"))?;
            at_most(taken.len(), MAX_BLOCK_BYTES, "bytes in one PBF block")?;
            Ok::<_, FormatError>(Bytes::copy_from_slice(taken))
        };
        let length = (take(4)?.iter()).fold(0, |length, &byte| length << 8 | u32::from(byte));
        let BlobHeader { kind, length } = at.decode(take(length)?)?;
        let blob: Blob = at.decode(take(length)?)?;
        at_most(
            blob.unpacked_length as usize,
            MAX_BLOCK_BYTES,
            "bytes in one PBF block",
        )?;
        Ok(Self { at, kind, blob })
    }

    fn unpack(&self) -> Result<Bytes, FormatError> {
        let other = || FormatError::new("expected a PBF that is packed with zlib, or not at all");
        let Some(packed) = &self.blob.zlib else {
            return self.blob.raw.clone().ok_or_else(other);
        };
        let stated = self.blob.unpacked_length as usize;
        let mut data = Vec::with_capacity(stated + 1);
        let read = ZlibDecoder::new(&packed[..])
            .take(stated as u64 + 1)
            .read_to_end(&mut data);
        match read.map_err(|error| self.at.damaged(error))? == stated {
            true => Ok(data.into()),
            false => Err(self
                .at
                .damaged("it does not unpack to the size that it states")),
        }
    }
}

/// The running totals of some changes. Sound data never wraps.
fn totals(changes: &[i64]) -> impl Iterator<Item = i64> {
    changes.iter().scan(0i64, |total, &change| {
        *total = total.wrapping_add(change);
        Some(*total)
    })
}

/// Dividing last gives the same number as parsing the decimal in an XML file does.
fn positions(block: &Block, lons: &[i64], lats: &[i64]) -> impl Iterator<Item = Option<DVec2>> {
    let offset = DVec2::new(block.lon_offset as f64, block.lat_offset as f64);
    let step = f64::from(block.nanodegrees());
    (totals(lons).zip(totals(lats)))
        .map(move |(lon, lat)| Some((offset + DVec2::new(lon as f64, lat as f64) * step) / 1e9))
}

/// Where a block starts, for its errors.
#[derive(Clone, Copy)]
struct Offset(usize);

impl Offset {
    fn damaged(self, cause: impl std::fmt::Display) -> FormatError {
        format_error!(
            "the PBF block at byte {} is truncated or damaged: {cause}",
            self.0
        )
    }

    fn decode<T: Message + Default>(self, bytes: Bytes) -> Result<T, FormatError> {
        T::decode(bytes).map_err(|error| self.damaged(error))
    }

    /// Lists that are read side by side must be equally long.
    fn paired(self, first: usize, second: usize) -> Result<(), FormatError> {
        (first == second)
            .then_some(())
            .ok_or_else(|| self.damaged("two of its lists differ in length"))
    }

    fn start<'a>(
        self,
        element: &mut Element<'a>,
        id: i64,
        [keys, values]: [&[u32]; 2],
        strings: &'a Strings,
    ) -> Result<(), FormatError> {
        element.restart(id);
        self.paired(keys.len(), values.len())?;
        at_most(keys.len(), MAX_COLUMNS, "tags on one element")?;
        let text = |&index: &u32| -> Result<Cow<'a, str>, FormatError> {
            let missing = || self.damaged("a tag refers to text that it does not have");
            let bytes = strings.list.get(index as usize).ok_or_else(missing)?;
            at_most(bytes.len(), MAX_NAME_BYTES, "bytes in one tag")?;
            Ok(String::from_utf8_lossy(bytes))
        };
        for (key, value) in keys.iter().zip(values) {
            element.tags.push((text(key)?, text(value)?));
        }
        Ok(())
    }

    fn scan(self, block: &Block, kind: Kind, visit: &mut Visitor) -> Result<(), FormatError> {
        let strings = match kind {
            Kind::Node => Strings::default(),
            _ => self.decode(block.strings.clone())?,
        };
        let mut element = Element::default();
        for group in &block.groups {
            let group: Group = self.decode(group.clone())?;
            match kind {
                Kind::Node => {
                    for bytes in group.nodes.into_iter().chain([group.dense]) {
                        let Nodes { ids, lats, lons } = self.decode(bytes)?;
                        self.paired(ids.len(), lats.len())?;
                        self.paired(ids.len(), lons.len())?;
                        for (id, position) in totals(&ids).zip(positions(block, &lons, &lats)) {
                            element.restart(id);
                            element.positions.push(position);
                            visit(&element)?;
                        }
                    }
                }
                Kind::Way => {
                    for bytes in group.ways {
                        let way: Way = self.decode(bytes)?;
                        self.start(&mut element, way.id, [&way.keys, &way.values], &strings)?;
                        element.members.extend(totals(&way.nodes));
                        let carried = positions(block, &way.lons, &way.lats);
                        element.positions.extend(carried.take(way.nodes.len()));
                        visit(&element)?;
                    }
                }
                Kind::Relation => {
                    for bytes in group.relations {
                        let Relation {
                            id,
                            keys,
                            values,
                            members,
                            kinds,
                        } = self.decode(bytes)?;
                        self.start(&mut element, id, [&keys, &values], &strings)?;
                        self.paired(members.len(), kinds.len())?;
                        let ways = totals(&members)
                            .zip(kinds)
                            .filter(|&(_, kind)| kind == WAY_MEMBER);
                        element.members.extend(ways.map(|(id, _)| id));
                        visit(&element)?;
                    }
                }
            }
        }
        Ok(())
    }
}
