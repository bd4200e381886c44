//! The `osmpbf` crate panics on some damaged files and cannot limit what a file unpacks to, so the
//! blocks are cut apart and checked here. Fields have the tags of the format's `.proto` files.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;
use glam::DVec2;

use super::protobuf::Message;
use super::{Element, Kind, Visitor};
use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::limits::{MAX_COLUMNS, MAX_NAME_BYTES, MAX_PBF_BYTES, at_most, unpacks_within};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// The format's own limit on a block, packed or not.
const MAX_BLOCK_BYTES: usize = 32 << 20;

/// Among the types of a relation's members.
const WAY_MEMBER: i64 = 1;

const UNPAIRED: &str = "two of its lists differ in length";

pub(super) fn scan(
    bytes: &[u8],
    kind: Kind,
    progress: &dyn Fn(f64),
    visit: &mut Visitor,
) -> Result<(), FormatError> {
    let mut unpacked = 0;
    for frame in frames(bytes) {
        unpacked += frame?.unpacked_length as u64;
        unpacks_within(unpacked, MAX_PBF_BYTES)?;
    }
    for frame in frames(bytes) {
        let frame = frame?;
        let block_start = frame.blob.block_start;
        progress(block_start as f64 / bytes.len() as f64);
        let is_header = frame.kind == "OSMHeader";
        let cause = format!("its type is {}", quoted(&frame.kind));
        (frame.blob).require(is_header || frame.kind == "OSMData", &cause)?;
        let bytes = &frame.unpack()?;
        let block = Message { bytes, block_start };
        match is_header {
            true => check_features(block)?,
            false => scan_block(block, kind, visit)?,
        }
    }
    Ok(())
}

fn check_features(header: Message) -> Result<(), FormatError> {
    for required in header.children(4)? {
        let name = String::from_utf8_lossy(required.bytes);
        if name == "HistoricalInformation" {
            bail!(
                "expected a plain extract, found a history file (`HistoricalInformation`); convert it with `osmium time-filter FILE -o now.osm.pbf`"
            );
        } else if !KNOWN_FEATURES.contains(&&*name) {
            let name = quoted(&name);
            bail!("expected a plain extract, found one that needs {name}");
        }
    }
    Ok(())
}

/// A block as it stands in the file.
struct Frame<'a> {
    kind: Cow<'a, str>,
    blob: Message<'a>,
    unpacked_length: usize,
}

/// Every block, or those up to the first error.
fn frames(bytes: &[u8]) -> impl Iterator<Item = Result<Frame<'_>, FormatError>> {
    let mut rest = bytes;
    std::iter::from_fn(move || {
        let block_start = bytes.len() - rest.len();
        let mut own = std::mem::take(&mut rest);
        (!own.is_empty()).then(|| Frame::cut(block_start, &mut own).inspect(|_| rest = own))
    })
}

impl<'a> Frame<'a> {
    fn cut(block_start: usize, rest: &mut &'a [u8]) -> Result<Self, FormatError> {
        let mut take = |length: u32| {
            let taken = rest.split_off(..length as usize);
            let bytes = taken.unwrap_or_default();
            let message = Message { bytes, block_start };
            message.require(taken.is_some(), "the file ends within it")?;
            at_most(bytes.len(), MAX_BLOCK_BYTES, "bytes in one PBF block").map(|_| message)
        };
        let length = (take(4)?.bytes.iter()).fold(0, |length, &byte| length << 8 | u32::from(byte));
        let header = take(length)?;
        let kind = header.children(1)?.pop().map_or(&[][..], |kind| kind.bytes);
        let blob = take(header.number(3, 0)? as u32)?;
        let unpacked_length = blob.number(2, 0)? as u32 as usize;
        at_most(unpacked_length, MAX_BLOCK_BYTES, "bytes in one PBF block")?;
        Ok(Self {
            kind: String::from_utf8_lossy(kind),
            blob,
            unpacked_length,
        })
    }

    fn unpack(&self) -> Result<Cow<'a, [u8]>, FormatError> {
        let Some(packed) = self.blob.children(3)?.pop() else {
            let other = || format_error!("expected a PBF that is packed with zlib, or not at all");
            return Ok(self.blob.children(1)?.pop().ok_or_else(other)?.bytes.into());
        };
        let stated = self.unpacked_length;
        let mut data = Vec::with_capacity(stated + 1);
        let mut decoder = ZlibDecoder::new(packed.bytes).take(stated as u64 + 1);
        (decoder.read_to_end(&mut data)).map_err(|error| packed.damaged(&error.to_string()))?;
        let cause = "it does not unpack to the size that it states";
        packed.require(data.len() == stated, cause)?;
        Ok(data.into())
    }
}

/// Starts `element` afresh with the id and the tags of a way or a relation.
fn start<'a>(
    element: &mut Element<'a>,
    item: Message,
    strings: &[Message<'a>],
) -> Result<(), FormatError> {
    element.restart(item.number(1, 0)?);
    let (keys, values) = (item.numbers(2)?, item.numbers(3)?);
    item.require(keys.len() == values.len(), UNPAIRED)?;
    at_most(keys.len(), MAX_COLUMNS, "tags on one element")?;
    let text = |index: i64| -> Result<Cow<'a, str>, FormatError> {
        let missing = || item.damaged("a tag refers to text that it does not have");
        let bytes = strings.get(index as usize).ok_or_else(missing)?.bytes;
        at_most(bytes.len(), MAX_NAME_BYTES, "bytes in one tag")?;
        Ok(String::from_utf8_lossy(bytes))
    };
    for (key, value) in keys.into_iter().zip(values) {
        element.tags.push((text(key)?, text(value)?));
    }
    Ok(())
}

fn scan_block(block: Message, kind: Kind, visit: &mut Visitor) -> Result<(), FormatError> {
    let strings = match block.children(1)?.pop() {
        Some(table) if kind != Kind::Node => table.children(1)?,
        _ => Vec::new(),
    };
    let nanodegrees = block.number(17, 100)? as f64;
    let offset = DVec2::new(block.number(20, 0)? as f64, block.number(19, 0)? as f64);
    // Dividing last gives the same number as parsing the decimal in an XML file does.
    let position = |(lon, lat): (i64, i64)| {
        Some((offset + DVec2::new(lon as f64, lat as f64) * nanodegrees) / 1e9)
    };
    let mut element = Element::default();
    for group in block.children(2)? {
        match kind {
            // A lone node has the fields of a dense list of one.
            Kind::Node => {
                for nodes in group.children(1)?.into_iter().chain(group.children(2)?) {
                    let (ids, lats, lons) = (nodes.totals(1)?, nodes.totals(8)?, nodes.totals(9)?);
                    nodes.require(ids.len() == lats.len() && ids.len() == lons.len(), UNPAIRED)?;
                    for (id, place) in ids.into_iter().zip(lons.into_iter().zip(lats)) {
                        element.restart(id);
                        element.positions.push(position(place));
                        visit(&element)?;
                    }
                }
            }
            Kind::Way => {
                for way in group.children(3)? {
                    start(&mut element, way, &strings)?;
                    element.members = way.totals(8)?;
                    let (lats, lons) = (way.totals(9)?, way.totals(10)?);
                    let carried = lons.into_iter().zip(lats).take(element.members.len());
                    element.positions.extend(carried.map(position));
                    visit(&element)?;
                }
            }
            Kind::Relation => {
                for relation in group.children(4)? {
                    start(&mut element, relation, &strings)?;
                    let (members, types) = (relation.totals(9)?, relation.numbers(10)?);
                    relation.require(members.len() == types.len(), UNPAIRED)?;
                    let ways = (members.into_iter().zip(types)).filter(|way| way.1 == WAY_MEMBER);
                    element.members.extend(ways.map(|(id, _)| id));
                    visit(&element)?;
                }
            }
        }
    }
    Ok(())
}
