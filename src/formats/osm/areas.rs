//! Areas, which OpenStreetMap draws as a closed way or as a relation of ways.

use foldhash::{HashMap, HashSet};
use glam::DVec2;

use super::{OsmFile, Tags, Way, tag};
use crate::formats::limits::Budget;
use crate::formats::{FormatError, Place};

/// An area that was asked for.
pub(crate) struct Area<T> {
    pub place: Place,
    /// What was made of its tags.
    pub value: T,
    /// The ways round it. A node that the file lacks is `None`, and a way that it lacks is empty.
    pub ways: Vec<Vec<Option<DVec2>>>,
}

impl OsmFile<'_> {
    /// The ways, then the multipolygon relations, of whose tags `choose` makes something.
    pub fn areas<T>(
        &self,
        choose: impl Fn(&Tags) -> Option<T>,
    ) -> Result<Vec<Area<T>>, FormatError> {
        let relations = self.relations(|id, tags| {
            tag(tags, "type").filter(|&kind| kind == "multipolygon")?;
            Some((id, choose(tags)?))
        })?;
        let member_ids = (relations.iter().flat_map(|(_, ways)| ways)).map(|way| way.value);
        let members: HashSet<i64> = member_ids.clone().collect();
        let ways = self.ways(&|_| {}, |id, tags| {
            let value = choose(tags);
            (value.is_some() || members.contains(&id)).then_some((id, value))
        })?;

        // Many relations may share one long way, and each gets a copy.
        let lengths = ways.iter().map(|way| (way.value.0, way.points.len()));
        let lengths: HashMap<i64, usize> = lengths.collect();
        let copies = member_ids.filter_map(|id| lengths.get(&id));
        Budget::allows(copies.sum(), relations.len() + ways.len())?;

        let (mut areas, mut scanned) = (Vec::new(), HashMap::default());
        for Way { value, points } in ways {
            let (id, value) = value;
            if members.contains(&id) {
                scanned.insert(id, points.clone());
            }
            areas.extend(value.map(|value| Area {
                place: Place::Way(id),
                value,
                ways: vec![points],
            }));
        }
        for ((id, value), mut ways) in relations {
            let mut seen = HashSet::default();
            ways.retain(|way| seen.insert(way.value));
            let points = |way: Way<i64>| match scanned.get(&way.value) {
                Some(points) if way.points.is_empty() || way.points.contains(&None) => {
                    points.clone()
                }
                _ => way.points,
            };
            areas.push(Area {
                place: Place::Relation(id),
                value,
                ways: ways.into_iter().map(points).collect(),
            });
        }
        Ok(areas)
    }
}

/// Joins paths end to end, in either direction, until each closes or can go no further.
pub(crate) fn joined(mut paths: Vec<Vec<DVec2>>) -> Vec<Vec<DVec2>> {
    paths.retain(|path| !path.is_empty());
    let key = |point: DVec2| point.to_array().map(f64::to_bits);
    let mut ending_at: HashMap<_, Vec<usize>> = HashMap::default();
    for (index, path) in paths.iter().enumerate() {
        if path.first() != path.last() {
            for end in [path[0], path[path.len() - 1]] {
                ending_at.entry(key(end)).or_default().push(index);
            }
        }
    }
    let mut chains = Vec::new();
    for first in 0..paths.len() {
        let mut chain = std::mem::take(&mut paths[first]);
        // Onwards, and then back from its start.
        for _ in 0..2 {
            while chain.first() != chain.last()
                && let Some(waiting) = ending_at.get_mut(&key(chain[chain.len() - 1]))
                && let Some(next) =
                    std::iter::from_fn(|| waiting.pop()).find(|&next| !paths[next].is_empty())
            {
                let mut path = std::mem::take(&mut paths[next]);
                if path.first() != chain.last() {
                    path.reverse();
                }
                chain.extend(&path[1..]);
            }
            chain.reverse();
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}
