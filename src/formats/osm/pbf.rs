use std::borrow::Cow;

use glam::DVec2;
use osmpbf::{BlobDecode, BlobReader, PrimitiveGroup, RelMemberType, TagIter};

use super::{Element, Kind, Visitor};
use crate::formats::FormatError;
use crate::formats::error::quoted;

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

pub(super) fn scan(
    bytes: &[u8],
    kind: Kind,
    progress: &dyn Fn(f64),
    visit: &mut Visitor,
) -> Result<(), FormatError> {
    let mut rest = bytes;
    while !rest.is_empty() {
        let offset = bytes.len() - rest.len();
        progress(offset as f64 / bytes.len() as f64);
        let damaged = |cause: String| {
            FormatError::new(format!(
                "the PBF block at byte {offset} is truncated or damaged: {cause}"
            ))
        };
        let blob = BlobReader::new(&mut rest)
            .next()
            .ok_or_else(|| damaged("it has no header".into()))?;
        let blob = blob.map_err(|error| damaged(error.to_string()))?;
        match blob.decode().map_err(|error| damaged(error.to_string()))? {
            BlobDecode::OsmHeader(header) => {
                let mut features = header.required_features().iter();
                if let Some(feature) =
                    features.find(|name| !KNOWN_FEATURES.contains(&name.as_str()))
                {
                    let message = format!(
                        "expected a plain extract, found one that needs {}",
                        quoted(feature)
                    );
                    return Err(FormatError::new(message));
                }
            }
            BlobDecode::OsmData(block) => block
                .groups()
                .try_for_each(|group| scan_group(&group, kind, visit))?,
            BlobDecode::Unknown(name) => {
                return Err(damaged(format!("its type is {}", quoted(name))));
            }
        }
    }
    Ok(())
}

/// Dividing gives the same number as parsing the decimal in an XML file does.
fn degrees(nano_lon: i64, nano_lat: i64) -> Option<DVec2> {
    Some(DVec2::new(nano_lon as f64, nano_lat as f64) / 1e9)
}

fn borrowed<'a>(tags: TagIter<'a>) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> {
    tags.map(|(key, value)| (key.into(), value.into()))
}

fn scan_group(group: &PrimitiveGroup, kind: Kind, visit: &mut Visitor) -> Result<(), FormatError> {
    let mut element = Element::default();
    match kind {
        Kind::Node => {
            let plain = group
                .nodes()
                .map(|node| (node.id(), degrees(node.nano_lon(), node.nano_lat())));
            let dense = group
                .dense_nodes()
                .map(|node| (node.id(), degrees(node.nano_lon(), node.nano_lat())));
            plain.chain(dense).try_for_each(|(id, position)| {
                element.restart(id);
                element.positions.push(position);
                visit(&element)
            })
        }
        Kind::Way => group.ways().try_for_each(|way| {
            element.restart(way.id());
            element.tags.extend(borrowed(way.tags()));
            element.members.extend(way.refs());
            element.positions.extend(
                way.node_locations()
                    .map(|at| degrees(at.nano_lon(), at.nano_lat())),
            );
            visit(&element)
        }),
        Kind::Relation => group.relations().try_for_each(|relation| {
            element.restart(relation.id());
            element.tags.extend(borrowed(relation.tags()));
            let ways = relation
                .members()
                .filter(|member| member.member_type == RelMemberType::Way);
            element.members.extend(ways.map(|member| member.member_id));
            visit(&element)
        }),
    }
}
