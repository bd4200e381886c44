//! OpenStreetMap's XML and PBF. A file is scanned once for each kind of element, ways before
//! nodes, so its order does not matter and only the nodes in use are kept.

mod pbf;
mod xml;

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use glam::DVec2;

use super::crs::fits_lon_lat;
use super::error::counted;
use super::format::Format;
use super::limits::Budget;
use super::{FormatError, Input};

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
    budget: Budget,
    unsorted: usize,
}

impl<'a> OsmFile<'a> {
    pub fn new(input: &'a Input, format: Format) -> Self {
        let xml = (format == Format::OsmXml).then(|| input.text());
        Self {
            bytes: input.bytes(),
            xml,
            budget: Budget::default(),
            unsorted: 0,
        }
    }

    fn scan(
        &mut self,
        kind: Kind,
        progress: &dyn Fn(f64),
        visit: &mut Visitor,
    ) -> Result<(), FormatError> {
        let mut last_id = 0;
        let mut counting = |element: &Element| {
            // Editors give new elements negative ids, in any order.
            self.unsorted += usize::from(0 < element.id && element.id < last_id);
            last_id = element.id;
            visit(element)
        };
        match &self.xml {
            Some(text) => xml::scan(text, kind, progress, &mut counting),
            None => pbf::scan(self.bytes, kind, progress, &mut counting),
        }
    }

    /// The relations for which `choose` makes something of the id and tags, with their ways' ids.
    pub fn relations<T>(
        &mut self,
        mut choose: impl FnMut(i64, &Tags) -> Option<T>,
    ) -> Result<Vec<(T, Vec<i64>)>, FormatError> {
        let (mut relations, mut budget) = (Vec::new(), std::mem::take(&mut self.budget));
        self.scan(Kind::Relation, &|_| {}, &mut |relation| {
            if let Some(value) = choose(relation.id, &relation.tags) {
                budget.take_feature()?;
                budget.take_vertices(relation.members.len())?;
                relations.push((value, relation.members.clone()));
            }
            Ok(())
        })?;
        self.budget = budget;
        Ok(relations)
    }

    /// The ways for which `choose` makes something of the id and tags, each once.
    pub fn ways<T>(
        &mut self,
        progress: &dyn Fn(f64),
        mut choose: impl FnMut(i64, &Tags) -> Option<T>,
    ) -> Result<Vec<Way<T>>, FormatError> {
        let (mut found, mut budget) = (Vec::new(), std::mem::take(&mut self.budget));
        let (mut seen, mut places) = (HashSet::default(), HashMap::default());
        self.scan(Kind::Way, &|done| progress(done / 2.0), &mut |way| {
            if let Some(value) = choose(way.id, &way.tags).filter(|_| seen.insert(way.id)) {
                budget.take_feature()?;
                budget.take_vertices(way.members.len())?;
                places.extend(way.members.iter().map(|&node| (node, None)));
                found.push((value, way.members.clone(), way.positions.clone()));
            }
            Ok(())
        })?;
        self.budget = budget;
        self.scan(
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
        (self.unsorted > 0).then(|| {
            format!(
                "found {} out of order, which does no harm",
                counted(self.unsorted, "id")
            )
        })
    }
}
