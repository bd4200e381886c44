//! Whether an answer is a polygon's inward straight skeleton.
//!
//! A right answer's lines lie along ours, and ours along its, however they are cut and ordered. It may
//! hold the outline too, or be the faces. Where a tie lets the skeleton go several ways, any of
//! them is right, and between two faces that lie in one plane a line may run anywhere, or nowhere.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, box_of, ring_encloses, segments_cross, share_along};

use super::verdict::{event_name, place_text, places, shaken};
use super::{Judge, Trial, Verdict};
use crate::debug::regions::{distance_to, edges, gap};
use crate::formats::feature::Geometry;
use crate::formats::rings::ring_along;
use crate::formats::strands::strands;
use crate::geometry::Bounds;
use crate::geometry::corners::corners;
use crate::skeleton::{Arc, EventKind, Face, NodeId, Side, Skeleton};
use crate::sketch::Result;
use crate::sketch::hunt::Failure;

/// The ways in which the shape is shaken, each also in its opposite, to see how ties can fall.
const SHAKES: u64 = 12;

/// Of the ends of all that is wrong, so many are looked at for the earliest.
const MAX_PLACES: usize = 4000;

/// Normals that differ by less are those of edges in one direction.
const LEVEL: f64 = 1e-9;

type Segment = [DVec2; 2];

pub struct Arcs;

fn ends(skeleton: &Skeleton, arc: &Arc) -> Option<Segment> {
    Some([arc.from, arc.to?].map(|node| skeleton[node].position))
}

fn segments_of(skeleton: &Skeleton) -> Vec<Segment> {
    skeleton
        .arcs()
        .iter()
        .filter_map(|arc| ends(skeleton, arc))
        .collect()
}

fn lines(segments: &[Segment]) -> Geometry {
    let lines = segments
        .iter()
        .map(|ends| ends.map(|at| at.extend(0.0)).into())
        .collect();
    Geometry {
        lines,
        ..Geometry::default()
    }
}

/// Segments, and the means to find what lies along them.
struct Cover {
    segments: Vec<Segment>,
    index: BoxIndex,
    reach: f64,
}

impl Cover {
    fn new(segments: Vec<Segment>, reach: f64) -> Self {
        let index = BoxIndex::new(segments.iter().map(|&ends| box_of(ends).grown(2.0 * reach)));
        Self {
            segments,
            index,
            reach,
        }
    }

    /// The stretches of `segment` that lie along none of these, but for tiny ones.
    fn leaves(&self, segment @ [from, to]: Segment) -> Vec<Segment> {
        let along = |other: usize| {
            let [start, end] = self.segments[other];
            let way = (end - start).normalize_or(DVec2::X);
            let strip = box_of([DVec2::ZERO, DVec2::X * start.distance(end)]).grown(self.reach);
            strip.stretch_of(
                segment.map(|at| DVec2::new(way.dot(at - start), way.perp_dot(at - start))),
            )
        };
        let mut covered = Vec::from_iter(self.index.touching(box_of(segment)).filter_map(along));
        covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut left = Vec::new();
        let mut reached = 0.0;
        for [start, end] in covered.into_iter().chain([[1.0, 1.0]]) {
            if (start - reached) * from.distance(to) > self.reach {
                left.push([reached, start].map(|share| from.lerp(to, share)));
            }
            reached = end.max(reached);
        }
        left
    }

    fn leaves_of(&self, segments: &[Segment]) -> Vec<Segment> {
        segments
            .iter()
            .flat_map(|&segment| self.leaves(segment))
            .collect()
    }
}

/// Whether the faces on the two sides of `arc` come from edges along one line.
fn is_level(skeleton: &Skeleton, arc: &Arc, trial: &Trial, tolerance: f64) -> bool {
    let [left, right] = [arc.left, arc.right].map(|face| &skeleton[face]);
    left.normal.distance(right.normal) * trial.reference.diagonal <= tolerance
}

/// Whether two edges' lines are equally far from both ends of `piece`.
fn is_bisector(skeleton: &Skeleton, piece: Segment, tolerance: f64) -> bool {
    let depths = |face: &Face| DVec2::from(piece.map(|at| face.normal.dot(at - face.start)));
    let mut all = Vec::from_iter(
        skeleton
            .faces()
            .iter()
            .map(|face| (depths(face), face.normal)),
    );
    all.retain(|(depths, _)| depths.min_element() > -tolerance);
    all.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    // Between edges along one line every place is equally far, and the usual arc leaves at right angles.
    let runs_straight_in =
        |normal: DVec2| normal.perp_dot(piece[1] - piece[0]).abs() <= 2.0 * tolerance;
    (0..all.len()).any(|first| {
        let (depths, normal) = all[first];
        let mut near = all[first + 1..]
            .iter()
            .take_while(|other| other.0.x - depths.x <= 2.0 * tolerance);
        near.any(|other| {
            (other.0.y - depths.y).abs() <= 2.0 * tolerance
                && (other.1.distance(normal) > LEVEL || runs_straight_in(normal))
        })
    })
}

impl Judge for Arcs {
    fn ours(&self, trial: &Trial) -> Result<Geometry> {
        Ok(lines(&segments_of(
            trial.reference.mitred.skeleton(Side::Inward)?,
        )))
    }

    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict> {
        let skeleton = trial.reference.mitred.skeleton(Side::Inward)?;
        let tolerance = trial.tolerance_for(ours, theirs);
        let verdict = Verdict {
            tolerance,
            ..Verdict::default()
        };
        if let Some(at) = trial.far_off(places(theirs).into_iter()) {
            return Ok(verdict.failing("a wrong node", (at, at.length())));
        }
        let mut answered = Vec::new();
        for strand in strands(std::slice::from_ref(theirs)) {
            let edge = |index| {
                Some([index, strand.after(index)?].map(|end| strand.points[end].truncate()))
            };
            answered.extend((0..strand.points.len()).filter_map(edge));
        }
        let allowed = [segments_of(skeleton), edges(trial.reference.shape())].concat();
        let mut extra = Cover::new(allowed, tolerance).leaves_of(&answered);
        let (level, needed): (Vec<&Arc>, Vec<&Arc>) = skeleton
            .arcs()
            .iter()
            .partition(|arc| is_level(skeleton, arc, trial, tolerance));
        let cover = Cover::new(answered, tolerance);
        let mut missing = cover.leaves_of(&Vec::from_iter(
            needed.iter().filter_map(|arc| ends(skeleton, arc)),
        ));
        if extra.is_empty() && missing.is_empty() {
            return Ok(verdict);
        }

        let flats = Vec::from_iter(level.iter().flat_map(|arc| [arc.left, arc.right]));
        let flats = Vec::from_iter(
            flats
                .iter()
                .flat_map(|&face| skeleton.face_rings(face, 0.0))
                .map(|ring| ring_along(&ring)),
        );
        let is_in_flat = |at: DVec2| flats.iter().any(|ring| ring_encloses(ring, at));
        let borders = Vec::from_iter(needed.iter().filter_map(|arc| ends(skeleton, arc)));
        let crosses = |piece: Segment| borders.iter().any(|&border| segments_cross(piece, border));
        extra.retain(|&piece| !is_in_flat(piece[0].midpoint(piece[1])) || crosses(piece));
        let mut doubts = Vec::new();
        for other in shaken(trial.reference, SHAKES, tolerance) {
            if extra.is_empty() && missing.is_empty() {
                break;
            }
            let other = Cover::new(segments_of(other.skeleton(Side::Inward)?), tolerance);
            doubts.extend(other.leaves_of(&borders).into_iter().map(box_of));
            extra = other.leaves_of(&extra);
            // What one way of falling does without is not needed.
            missing = missing
                .into_iter()
                .flat_map(|piece| Cover::new(other.leaves(piece), 2.0 * tolerance).leaves(piece))
                .collect();
        }
        // A tie of many falls in more ways than can be tried. Round it, any bisector will do.
        let is_in_doubt = |piece: &Segment| {
            doubts
                .iter()
                .any(|doubt: &Bounds| doubt.grown(doubt.diagonal()).intersects(box_of(*piece)))
        };
        extra.retain(|piece| !(is_in_doubt(piece) && is_bisector(skeleton, *piece, tolerance)));
        missing.retain(|piece| !is_in_doubt(piece));
        if extra.is_empty() && missing.is_empty() {
            return Ok(Verdict {
                excuse: Some("it differs only where the skeleton is not unique"),
                ..verdict
            });
        }
        let (at, text) = first_fault(skeleton, &cover.segments, [&extra, &missing], tolerance);
        Ok(Verdict {
            failure: Some(Failure {
                kind: "a wrong skeleton".into(),
                text,
            }),
            worst: Some((at, 0.0)),
            extra: lines(&extra),
            missing: lines(&missing),
            ..verdict
        })
    }

    /// Each corner's bisector, until it meets a neighbour's.
    fn example(&self, trial: &Trial) -> Geometry {
        let corners = corners(trial.reference.shape());
        let mut reaches = vec![trial.reference.diagonal / 8.0; corners.len()];
        for (index, corner) in corners.iter().enumerate() {
            let next = &corners[corner.next];
            let [own, other] = [next.normal, corner.normal].map(|way| {
                (next.position - corner.position).perp_dot(way)
                    / corner.normal.perp_dot(next.normal)
            });
            if own > 0.0 && other > 0.0 {
                reaches[index] = reaches[index].min(own);
                reaches[corner.next] = reaches[corner.next].min(other);
            }
        }
        lines(&Vec::from_iter(corners.iter().zip(reaches).map(
            |(corner, reach)| [corner.position, corner.position + reach * corner.normal],
        )))
    }
}

/// The earliest place at which an answer leaves the skeleton, and a sentence on it.
fn first_fault(
    skeleton: &Skeleton,
    answered: &[Segment],
    [extra, missing]: [&[Segment]; 2],
    tolerance: f64,
) -> (DVec2, String) {
    // The arc that is nearest to a place, how far off that is, and when the front passes there.
    let locate = |at: DVec2| {
        let placed = skeleton
            .arcs()
            .iter()
            .filter_map(|arc| Some((arc, ends(skeleton, arc)?)));
        let (arc, ends) =
            placed.min_by(|a, b| distance_to(at, a.1).total_cmp(&distance_to(at, b.1)))?;
        let [start, end] = [arc.from, arc.to?].map(|node| skeleton[node].distance);
        Some((
            at,
            arc,
            start + (end - start) * share_along(at, ends),
            distance_to(at, ends),
        ))
    };
    let touching = extra
        .iter()
        .chain(missing)
        .flatten()
        .take(MAX_PLACES)
        .filter_map(|&at| locate(at));
    let earliest = touching
        .filter(|place| place.3 <= 3.0 * tolerance)
        .min_by(|a, b| a.2.total_cmp(&b.2));
    let Some((parting, arc, ..)) = earliest else {
        let at = extra
            .iter()
            .chain(missing)
            .flatten()
            .next()
            .copied()
            .unwrap_or_default();
        return (
            at,
            format!(
                "a wrong node at {}: no arc of the skeleton comes near it",
                place_text(at)
            ),
        );
    };
    let has_node = |node: NodeId| {
        answered
            .iter()
            .flatten()
            .any(|at| at.distance(skeleton[node].position) <= 3.0 * tolerance)
    };
    let event_at = |node: NodeId| {
        let events = skeleton.events().iter().filter(|event| event.node == node);
        events.min_by_key(|event| {
            (
                event.kind != EventKind::Split,
                event.kind == EventKind::Vanish,
            )
        })
    };
    let missed = [Some(arc.from), arc.to]
        .into_iter()
        .flatten()
        .filter(|&node| !has_node(node))
        .find_map(event_at);
    // Of their lines that go astray nearest to there, the end that is further from the skeleton.
    let ours = segments_of(skeleton);
    let is_vertex = |at: DVec2| {
        skeleton
            .nodes()
            .iter()
            .any(|node| node.distance == 0.0 && node.position.distance(at) <= tolerance)
    };
    let stray = extra
        .iter()
        .min_by(|a, b| distance_to(parting, **a).total_cmp(&distance_to(parting, **b)));
    let stray = stray.filter(|stray| distance_to(parting, **stray) <= 6.0 * tolerance);
    let node = stray.and_then(|stray| {
        let middle = stray[0].midpoint(stray[1]);
        let whole = answered
            .iter()
            .min_by(|a, b| distance_to(middle, **a).total_cmp(&distance_to(middle, **b)))?;
        whole
            .iter()
            .copied()
            .filter(|&end| !is_vertex(end))
            .max_by(|&a, &b| gap(a, &ours).total_cmp(&gap(b, &ours)))
    });
    let lead = match node {
        Some(node) => format!("a wrong node at {}", place_text(node)),
        None => format!("an arc is missing from {} on", place_text(parting)),
    };
    let cause = match (missed, arc.to.and_then(event_at).or(event_at(arc.from))) {
        (Some(event), _) => format!(
            ": it misses {}, at {}",
            event_name(skeleton, event),
            place_text(event.position)
        ),
        (None, Some(event)) => format!(", beside {}", event_name(skeleton, event)),
        (None, None) => String::new(),
    };
    (node.unwrap_or(parting), lead + &cause)
}
