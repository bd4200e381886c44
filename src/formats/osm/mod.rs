//! OpenStreetMap's XML, JSON and PBF. A file is scanned once for each kind of element, ways before
//! nodes, so its order does not matter and only the nodes in use are kept.

mod areas;
mod json;
mod pbf;
mod protobuf;
mod xml;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use foldhash::HashMap;
use glam::DVec2;

use super::counts::several;
use super::crs::fits_lon_lat;
use super::format::Format;
use super::limits::{Budget, MAX_FEATURES, MAX_PROPERTY_BYTES, MAX_VERTICES};
use super::properties::NAME_OVERHEAD;
use super::{FormatError, Input};
pub(crate) use areas::joined;

/// Once one part in this many of a limit is used, the whole file is counted before more is kept.
const COUNT_AT: usize = 16;

/// How many elements of text are read between reports of progress.
const REPORT_EVERY: usize = 1 << 14;

/// Stands for the id of a node of which a way gives only the place.
const NO_ID: i64 = i64::MIN;

/// Keys and values, borrowed from the file.
pub(crate) type Tags<'a> = [(Cow<'a, str>, Cow<'a, str>)];

/// The value of `key`.
pub(crate) fn tag<'a>(tags: &'a Tags, key: &str) -> Option<&'a str> {
    let (_, value) = tags.iter().find(|(found, _)| found == key)?;
    Some(value)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Node,
    Way,
    Relation,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Way => "way",
            Self::Relation => "relation",
        }
    }
}

/// A node, a way or a relation, while it is being scanned.
#[derive(Default)]
struct Element<'a> {
    id: i64,
    /// 0 if the file does not say. A history file has every version of an element.
    version: u32,
    is_deleted: bool,
    tags: Vec<(Cow<'a, str>, Cow<'a, str>)>,
    /// A way's nodes or a relation's ways.
    members: Vec<i64>,
    /// A node's place, or those of a way's nodes if the way or its relation carries them.
    positions: Vec<Option<DVec2>>,
    /// Where in `positions` each of a relation's ways starts.
    starts: Vec<usize>,
}

impl Element<'_> {
    fn restart(&mut self, id: i64) {
        self.id = id;
        self.tags.clear();
        self.members.clear();
        self.positions.clear();
        self.starts.clear();
    }

    /// Adds a way to a relation. The positions that follow are that way's.
    fn add_way(&mut self, id: i64) {
        self.members.push(id);
        self.starts.push(self.positions.len());
    }

    fn size(&self) -> usize {
        self.members.len().max(self.positions.len())
    }

    fn charge_to(&self, budget: &mut Budget) -> Result<(), FormatError> {
        let length = |(key, value): &(Cow<str>, Cow<str>)| key.len() + value.len() + NAME_OVERHEAD;
        budget.take_feature()?;
        budget.take_vertices(self.size())?;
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

/// What was made of a relation's id and tags, and its ways.
pub(crate) type Relation<T> = (T, Vec<Way<i64>>);

/// An OpenStreetMap file that is being read.
pub(crate) struct OsmFile<'a> {
    bytes: &'a [u8],
    /// `None` for PBF.
    text: Option<Cow<'a, str>>,
    unsorted: Cell<usize>,
    remark: RefCell<Option<String>>,
}

impl<'a> OsmFile<'a> {
    pub fn new(input: &'a Input, format: Format) -> Self {
        let text = (format == Format::OsmText).then(|| input.text());
        Self {
            bytes: input.bytes(),
            text,
            remark: RefCell::default(),
            unsorted: Cell::new(0),
        }
    }

    fn scan(
        &self,
        kind: Kind,
        progress: &dyn Fn(f64),
        visit: &mut Visitor,
    ) -> Result<(), FormatError> {
        self.remark.replace(match &self.text {
            Some(text) if text.trim_start().starts_with('{') => {
                json::scan(text, kind, progress, visit)?
            }
            Some(text) => xml::scan(text, kind, progress, visit)?,
            None => return pbf::scan(self.bytes, kind, progress, visit),
        });
        Ok(())
    }

    /// [`Self::scan`], noting the ids that are out of order, and passing over a version that follows
    /// a later one.
    fn read(
        &self,
        kind: Kind,
        progress: &dyn Fn(f64),
        visit: &mut Visitor,
    ) -> Result<(), FormatError> {
        let (mut last_id, mut last_version) = (0, 0);
        self.scan(kind, progress, &mut |element| {
            if element.id == last_id && element.version < last_version {
                return Ok(());
            }
            // Editors give new elements negative ids, in any order.
            let is_unsorted = 0 < element.id && element.id < last_id;
            (self.unsorted).update(|count| count + usize::from(is_unsorted));
            (last_id, last_version) = (element.id, element.version);
            visit(element)
        })
    }

    /// What `keep` makes of each element of which `choose` makes something, if all are within the
    /// limits. Each counts once, as its latest version. In a large file `choose` sees them twice.
    fn gather<T, U>(
        &self,
        kind: Kind,
        progress: &dyn Fn(f64),
        choose: impl Fn(i64, &Tags) -> Option<T>,
        keep: impl Fn(T, &Element) -> U,
    ) -> Result<Vec<U>, FormatError> {
        let (mut kept, mut is_counted) = (Budget::default(), false);
        let mut found: Vec<Option<U>> = Vec::new();
        let mut seen: HashMap<i64, (u32, usize)> = HashMap::default();
        self.read(kind, progress, &mut |element| {
            if let Some((version, index)) = seen.get_mut(&element.id) {
                if element.version <= *version {
                    return Ok(());
                }
                *version = element.version;
                found[*index] = None;
            }
            let exists = !element.is_deleted;
            let Some(value) = exists.then(|| choose(element.id, &element.tags)).flatten() else {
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
            seen.insert(element.id, (element.version, found.len()));
            found.push(Some(keep(value, element)));
            Ok(())
        })?;
        Ok(found.into_iter().flatten().collect())
    }

    /// The relations for which `choose` makes something of the id and tags, with their ways. A way's
    /// value is its id, and it has points only if the relation carries them.
    pub fn relations<T>(
        &self,
        choose: impl Fn(i64, &Tags) -> Option<T>,
    ) -> Result<Vec<Relation<T>>, FormatError> {
        self.gather(Kind::Relation, &|_| {}, choose, |value, relation| {
            let start = |index: usize| relation.starts.get(index).copied();
            let way = |(index, &id): (usize, &i64)| {
                let span =
                    [index, index + 1].map(|at| start(at).unwrap_or(relation.positions.len()));
                let points = relation.positions[span[0]..span[1]].iter();
                let points = points.map(|at| at.filter(|&at| fits_lon_lat(at))).collect();
                Way { value: id, points }
            };
            let ways = relation.members.iter().enumerate().map(way);
            (value, ways.collect())
        })
    }

    /// The ways for which `choose` makes something of the id and tags, each once.
    pub fn ways<T>(
        &self,
        progress: &dyn Fn(f64),
        choose: impl Fn(i64, &Tags) -> Option<T>,
    ) -> Result<Vec<Way<T>>, FormatError> {
        let keep = |value, way: &Element| (value, way.members.clone(), way.positions.clone());
        let found = self.gather(Kind::Way, &|done| progress(done / 2.0), choose, keep)?;
        let nodes = found.iter().flat_map(|(_, nodes, _)| nodes);
        let mut places: HashMap<i64, Option<DVec2>> = nodes.map(|&node| (node, None)).collect();
        let second_half = |done: f64| progress(0.5 + done / 2.0);
        self.read(Kind::Node, &second_half, &mut |node| {
            if let Some(place) = places.get_mut(&node.id) {
                *place = node.positions[0].filter(|_| !node.is_deleted);
            }
            Ok(())
        })?;
        let way = |(value, nodes, carried): (T, Vec<i64>, Vec<Option<DVec2>>)| {
            let place = |(index, node): (usize, &i64)| {
                let carried = carried.get(index).copied().flatten();
                carried.or(places[node]).filter(|&at| fits_lon_lat(at))
            };
            let points = nodes.iter().enumerate().map(place).collect();
            Way { value, points }
        };
        Ok(found.into_iter().map(way).collect())
    }

    /// A warning with the server's remark, which is how Overpass says that it gave up part of the way.
    pub fn remark(&self) -> Option<String> {
        const MOST_LETTERS: usize = 300;
        let remark = self.remark.borrow();
        let remark: String = remark.as_ref()?.trim().chars().take(MOST_LETTERS).collect();
        let remark = remark.replace(char::is_control, " ");
        Some(format!(
            "the data may be incomplete, as the server remarks: {remark}"
        ))
    }

    /// What was odd about the parts scanned so far.
    pub fn warning(&self) -> Option<String> {
        let ids = several(self.unsorted.get(), "id");
        (self.unsorted.get() > 0).then(|| format!("found {ids} out of order, which does no harm"))
    }
}
