//! OpenStreetMap's XML and PBF. A file is scanned once for each kind of element, ways before
//! nodes, so its order does not matter and only the nodes in use are kept.

mod messages;
mod pbf;
mod xml;

use std::borrow::Cow;
use std::cell::Cell;

use foldhash::{HashMap, HashSet};
use glam::DVec2;

use super::counts::several;
use super::crs::fits_lon_lat;
use super::format::Format;
use super::limits::{Budget, MAX_FEATURES, MAX_PROPERTY_BYTES, MAX_VERTICES};
use super::properties::NAME_OVERHEAD;
use super::{FormatError, Input};

/// Once one part in this many of a limit is used, the whole file is counted before more is kept.
const COUNT_AT: usize = 16;

/// Keys and values, borrowed from the file.
pub(crate) type Tags<'a> = [(Cow<'a, str>, Cow<'a, str>)];

/// The value of `key`.
pub(crate) fn tag<'a>(tags: &'a Tags, key: &str) -> Option<&'a str> {
    tags.iter()
        .find(|(found, _)| found == key)
        .map(|(_, value)| &**value)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Node,
    Way,
    Relation,
}

/// A node, a way or a relation, while it is being scanned.
#[derive(Default)]
struct Element<'a> {
    id: i64,
    tags: Vec<(Cow<'a, str>, Cow<'a, str>)>,
    /// A way's nodes or a relation's ways.
    members: Vec<i64>,
    /// A node's place, or those of a way's nodes if the way carries them itself.
    positions: Vec<Option<DVec2>>,
}

impl Element<'_> {
    fn restart(&mut self, id: i64) {
        self.id = id;
        self.tags.clear();
        self.members.clear();
        self.positions.clear();
    }

    fn charge_to(&self, budget: &mut Budget) -> Result<(), FormatError> {
        let length = |(key, value): &(Cow<str>, Cow<str>)| key.len() + value.len() + NAME_OVERHEAD;
        budget.take_feature()?;
        budget.take_vertices(self.members.len())?;
        budget.take_properties(self.tags.iter().map(length).sum())
    }
}

type Visitor<'v> = dyn FnMut(&Element) -> Result<(), FormatError> + 'v;

/// A way that was asked for.
pub(crate) struct Way<T> {
    /// What was made of its id and tags.
    pub value: T,
    /// The longitude and latitude of each node; `None` if the file lacks it.
    pub points: Vec<Option<DVec2>>,
}

/// An OpenStreetMap file that is being read.
pub(crate) struct OsmFile<'a> {
    bytes: &'a [u8],
    /// `None` for PBF.
    xml: Option<Cow<'a, str>>,
    unsorted: Cell<usize>,
}

impl<'a> OsmFile<'a> {
    pub fn new(input: &'a Input, format: Format) -> Self {
        let xml = (format == Format::OsmXml).then(|| input.text());
        Self {
            bytes: input.bytes(),
            xml,
            unsorted: Cell::new(0),
        }
    }

    fn scan(
        &self,
        kind: Kind,
        progress: &dyn Fn(f64),
        visit: &mut Visitor,
    ) -> Result<(), FormatError> {
        match &self.xml {
            Some(text) => xml::scan(text, kind, progress, visit),
            None => pbf::scan(self.bytes, kind, progress, visit),
        }
    }

    /// [`Self::scan`], noting the ids that are out of order.
    fn read(
        &self,
        kind: Kind,
        progress: &dyn Fn(f64),
        visit: &mut Visitor,
    ) -> Result<(), FormatError> {
        let mut last_id = 0;
        self.scan(kind, progress, &mut |element| {
            // Editors give new elements negative ids, in any order.
            let is_unsorted = 0 < element.id && element.id < last_id;
            self.unsorted
                .set(self.unsorted.get() + usize::from(is_unsorted));
            last_id = element.id;
            visit(element)
        })
    }

    /// Gives `keep` each element of which `choose` makes something, if all are within the limits.
    /// In a large file `choose` sees them twice.
    fn gather<T>(
        &self,
        kind: Kind,
        progress: &dyn Fn(f64),
        choose: impl Fn(i64, &Tags) -> Option<T>,
        mut keep: impl FnMut(T, &Element),
    ) -> Result<(), FormatError> {
        let (mut kept, mut is_counted) = (Budget::default(), false);
        self.read(kind, progress, &mut |element| {
            let Some(value) = choose(element.id, &element.tags) else {
                return Ok(());
            };
            element.charge_to(&mut kept)?;
            let is_large = kept.vertices > MAX_VERTICES / COUNT_AT
                || kept.features > MAX_FEATURES / COUNT_AT
                || kept.property_bytes > MAX_PROPERTY_BYTES / COUNT_AT;
            if is_large && !std::mem::replace(&mut is_counted, true) {
                let mut all = Budget::default();
                self.scan(kind, &|_| {}, &mut |each| {
                    choose(each.id, &each.tags).map_or(Ok(()), |_| each.charge_to(&mut all))
                })?;
            }
            keep(value, element);
            Ok(())
        })
    }

    /// The relations for which `choose` makes something of the id and tags, with their ways' ids.
    pub fn relations<T>(
        &self,
        choose: impl Fn(i64, &Tags) -> Option<T>,
    ) -> Result<Vec<(T, Vec<i64>)>, FormatError> {
        let mut relations = Vec::new();
        self.gather(Kind::Relation, &|_| {}, choose, |value, relation| {
            relations.push((value, relation.members.clone()));
        })?;
        Ok(relations)
    }

    /// The ways for which `choose` makes something of the id and tags, each once.
    pub fn ways<T>(
        &self,
        progress: &dyn Fn(f64),
        choose: impl Fn(i64, &Tags) -> Option<T>,
    ) -> Result<Vec<Way<T>>, FormatError> {
        let (mut found, mut seen, mut places) =
            (Vec::new(), HashSet::default(), HashMap::default());
        self.gather(
            Kind::Way,
            &|done| progress(done / 2.0),
            choose,
            |value, way| {
                if seen.insert(way.id) {
                    places.extend(way.members.iter().map(|&node| (node, None)));
                    found.push((value, way.members.clone(), way.positions.clone()));
                }
            },
        )?;
        self.read(
            Kind::Node,
            &|done| progress(0.5 + done / 2.0),
            &mut |node| {
                if let Some(place) = places.get_mut(&node.id) {
                    *place = node.positions[0];
                }
                Ok(())
            },
        )?;
        let way = |(value, nodes, carried): (T, Vec<i64>, Vec<Option<DVec2>>)| {
            let place = |(index, node): (usize, &i64)| {
                carried
                    .get(index)
                    .copied()
                    .flatten()
                    .or(places[node])
                    .filter(|&at| fits_lon_lat(at))
            };
            Way {
                value,
                points: nodes.iter().enumerate().map(place).collect(),
            }
        };
        Ok(found.into_iter().map(way).collect())
    }

    /// What was odd about the parts scanned so far.
    pub fn warning(&self) -> Option<String> {
        (self.unsorted.get() > 0).then(|| {
            format!(
                "found {} out of order, which does no harm",
                several(self.unsorted.get(), "id")
            )
        })
    }
}
