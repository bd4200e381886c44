//! Finding where weights have not given each edge its own setback.
//!
//! Between edges that are nearly in line but move at different speeds, the mitre races along them.
//! One edge then takes the other's place almost at once. They may be neighbours from the start, or
//! become so during the sweep. What that costs is measured against a sweep with steps in their place.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::stroke::combined;
use super::tolerance::SAME_WEIGHT_SHARE;
use super::{FaceKind, Offset, Precision, Skeleton, SkeletonError};
use crate::geometry::Shape;

/// Edges that bend by more degrees than this form a corner that was meant, with a mitre that belongs
/// there. It lies between the 22.5° and the 26.6° that people draw.
const NEARLY_STRAIGHT: f64 = 24.0;

/// An overrun is noticeable if it changes this share of a setback's area.
const NOTICEABLE_SHARE: f64 = 0.014;

/// An edge that has lost its own setback to a neighbour of another weight, nearly in line with it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overrun {
    /// The input edge that is overrun.
    pub edge: u32,
    /// The input edge that takes its place.
    pub by: u32,
    /// The angle between them in radians. A wider [step angle](super::Options::step_angle) parts them.
    pub bend: f64,
    /// Where the offset would then be different.
    pub region: Shape,
}

impl fmt::Display for Overrun {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { edge, by, .. } = self;
        write!(
            out,
            "edge {edge} loses its setback to edge {by}, which is nearly in line with it and has another weight"
        )
    }
}

impl Skeleton {
    /// The overruns that change a noticeable part of a setback at `distance`, the largest first.
    ///
    /// If edges have overrun each other at all, the first call sweeps the shape a second time.
    pub fn overruns(&self, distance: f64) -> Result<Vec<Overrun>, SkeletonError> {
        // Stroked needles all keep their widths.
        if let Some(rest) = &self.without_needles {
            return rest.overruns(distance);
        }
        let races = self.races(distance);
        if races.is_empty() {
            return Ok(Vec::new());
        }
        let mitred = self.offset(distance)?;
        let stepped = self.with_steps()?.offset(distance)?;

        let mut races_of_edge = BTreeMap::<u32, Vec<usize>>::new();
        for (index, race) in races.iter().enumerate() {
            for edge in [race.edge, race.by] {
                races_of_edge.entry(edge).or_default().push(index);
            }
        }
        let mut found = BTreeMap::new();
        for difference in [less(&mitred, &stepped)?, less(&stepped, &mitred)?] {
            let mut edges = difference.edges.iter();
            for polygon in difference.shape.polygons {
                let count = polygon.rings.iter().map(|ring| ring.vertices.len()).sum();
                let rim: BTreeSet<_> = edges.by_ref().take(count).collect();
                let near = rim.iter().filter_map(|edge| races_of_edge.get(edge));
                let blame = |&&index: &&usize| {
                    let Overrun { edge, by, .. } = &races[index];
                    (!rim.contains(&edge), !rim.contains(&by), index)
                };
                let race = &races[near.flatten().min_by_key(blame).map_or(0, |&index| index)];
                let overrun = found.entry(race.edge).or_insert_with(|| race.clone());
                overrun.bend = overrun.bend.max(race.bend);
                overrun.region.polygons.push(polygon);
            }
        }

        let mut setbacks = BTreeMap::<u32, f64>::new();
        for face in self.faces.iter().filter(|face| face.kind == FaceKind::Edge) {
            let area = face.start.distance(face.end) * face.weight * distance;
            *setbacks.entry(face.edge).or_default() += area;
        }
        // A still edge has no setback to measure by.
        let setback = |overrun: &Overrun| match setbacks[&overrun.edge] {
            0.0 => setbacks[&overrun.by],
            own => own,
        };
        let mut found: Vec<Overrun> = found.into_values().collect();
        found.retain(|overrun| overrun.region.area() > NOTICEABLE_SHARE * setback(overrun));
        found.sort_by(|a, b| b.region.area().total_cmp(&a.region.area()));
        Ok(found)
    }

    /// An overrun with no region for each mitre that has raced along an edge, the furthest first.
    fn races(&self, distance: f64) -> Vec<Overrun> {
        let even = [self.source.tolerances.top_weight; 2];
        if (self.source.outline.edges.iter()).all(|edge| edge.weight == even) {
            return Vec::new();
        }
        let mut races = Vec::new();
        for path in self.paths.iter().take_while(|path| path.born < distance) {
            let [left, right] = [path.left, path.right].map(|face| &self[face]);
            let straightness = left.normal.dot(right.normal);
            let bend = libm::atan2(left.normal.perp_dot(right.normal).abs(), straightness);
            let lead = left.weight.max(right.weight) * (straightness - SAME_WEIGHT_SHARE)
                - left.weight.min(right.weight);
            let way = path.velocity.dot(left.along()) * (path.died.min(distance) - path.born);
            let is_race = lead > 0.0 && bend.to_degrees() < NEARLY_STRAIGHT;
            let is_arc = left.kind == FaceKind::Facet || right.kind == FaceKind::Facet;
            let is_steppable = bend > self.source.options.step_angle && !is_arc;
            if is_race && is_steppable && left.edge != right.edge {
                let (edge, by) = if way > 0.0 {
                    (right.edge, left.edge)
                } else {
                    (left.edge, right.edge)
                };
                let region = Shape::default();
                races.push((
                    way.abs(),
                    Overrun {
                        edge,
                        by,
                        bend,
                        region,
                    },
                ));
            }
        }
        races.sort_by(|a, b| b.0.total_cmp(&a.0));
        races.into_iter().map(|(_, race)| race).collect()
    }

    fn with_steps(&self) -> Result<&Self, SkeletonError> {
        let build = || {
            let mut source = (*self.source).clone();
            source.options.step_angle = NEARLY_STRAIGHT.to_radians();
            Self::of_source(&source.into(), self.side, Precision::Double, &|| true).map(Box::new)
        };
        self.stepped
            .get_or_init(build)
            .as_deref()
            .map_err(Clone::clone)
    }
}

fn less(whole: &Offset, part: &Offset) -> Result<Offset, SkeletonError> {
    combined([whole.clone(), part.clone()], whole.shape.polygons.len())
}
