//! Whether an answer is a right offset.
//!
//! A right answer covers the offset at the distance plus the tolerance, and lies within the offset
//! at the distance less the tolerance. That asks nothing of its vertices, and it holds even at an
//! event, where a last digit decides whether a whole piece is still there.

use glam::DVec2;
use skelbook_core::internal::fill_by_winding;

use super::verdict::{rounding, shaken};
use super::{Judge, Trial, Verdict};
use crate::debug::reference::Reference;
use crate::debug::regions::{
    bounds_of, edges, gap, less, oriented, polygons, probes, tangle, thick_pieces, whole_pieces,
    worst,
};
use crate::formats::feature::Geometry;
use crate::geometry::corners::offset_parallel;
use crate::geometry::{Bounds, Invalidity, Polygon, Ring, Shape, validate};
use crate::skeleton::{Offsetter, Options};
use crate::sketch::pointer::fills;
use crate::sketch::{Result, round_to_digits};

/// Where arcs are allowed, the tolerance is this share of the distance more. Libraries draw them with chords.
const CHORD_SHARE: f64 = 0.02;

/// No mitre is followed for more than this many times the distance.
const LONGEST_MITRE: f64 = 1e4;

/// The ways in which the shape is shaken, each also in its opposite, to see whether its skeleton is unique.
const SHAKES: u64 = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Offset {
    /// The same shape as the straight skeleton gives.
    Skeleton,
    /// The true-distance offset.
    Round,
    /// A valid polygon that moves at least as far as the round offset, and no further than a mitred one.
    Valid,
}

impl Judge for Offset {
    fn is_offset(&self) -> bool {
        true
    }
    fn ours(&self, trial: &Trial) -> Result<Geometry> {
        Ok((&self.attempt(trial).ours(0.0)?).into())
    }

    fn judge(&self, trial: &Trial, ours: &Geometry, answer: &Geometry) -> Result<Verdict> {
        let [ours, theirs] = [ours, answer].map(polygons);
        let [strict, lenient] = [*self, Self::Valid].map(|judge| {
            let attempt = judge.attempt(trial);
            let tolerance = trial
                .tolerance
                .unwrap_or_else(|| usual_tolerance(attempt, &ours, &theirs));
            Attempt {
                tolerance,
                ..attempt
            }
        });
        let Difference {
            mut extra,
            mut missing,
            tangle,
            is_excused,
        } = strict.difference(&theirs)?;
        let mut verdict = Verdict {
            tolerance: strict.tolerance,
            excuse: is_excused.then_some("it differs only where the skeleton is not unique"),
            ..Verdict::default()
        };
        let kinds = match self {
            Self::Valid => ["too near the outline, or on its wrong side"; 2],
            _ => ["an extra part", "a missing part"],
        };
        let found = ([&extra, &missing].into_iter().zip(kinds))
            .filter_map(|(pieces, kind)| Some((worst(pieces, [&ours, &theirs])?, kind.to_owned())));
        let mut found = found.max_by(|a, b| a.0.1.total_cmp(&b.0.1));
        if let Some((pieces, fault)) = &tangle {
            let size = worst(pieces, [&Shape::default(); 2]).map_or(0.0, |(_, size)| size);
            // A tangle is filled only where it is all that is wrong, as a ring's inside is then uncertain.
            if found.is_none() {
                extra = pieces.clone();
            }
            let worst = found.map_or((fault.position, size), |(worst, _)| worst);
            found = Some((worst, format!("not a valid polygon, as {}", fault.kind)));
        }

        if *self == Self::Valid && found.is_none() {
            let beyond = strict.too_far(&theirs)?;
            found = worst(&beyond, [&ours, &theirs])
                .map(|worst| (worst, "further than any mitre goes".into()));
            *(if trial.distance > 0.0 {
                &mut missing
            } else {
                &mut extra
            }) = beyond;
        }
        let Some((worst, kind)) = found else {
            return Ok(verdict);
        };
        verdict = Verdict {
            extra: (&extra).into(),
            missing: (&missing).into(),
            ..verdict.failing(&kind, worst)
        };
        // Only a skeleton's offset can be held to the skeleton, so another sound one is not called wrong.
        if *self != Self::Valid
            && tangle.is_none()
            && !theirs.polygons.is_empty()
            && lenient.difference(&theirs)?.is_empty()
            && lenient.too_far(&theirs)?.polygons.is_empty()
            && let Some(failure) = &mut verdict.failure
        {
            verdict.is_only_different = theirs.polygons.len() >= ours.polygons.len();
            failure.text += "\nIt is still a valid offset. If it is not meant to have this judge's shape, as GEOS's \
                     and Clipper's mitres are not, use judge=valid.";
        }
        Ok(verdict.minding_lines(answer))
    }

    fn example(&self, trial: &Trial) -> Geometry {
        (&offset_parallel(trial.reference.shape(), trial.distance).shape).into()
    }
}

impl Offset {
    fn attempt<'a>(self, trial: &'a Trial<'a>) -> Attempt<'a> {
        Attempt {
            trial,
            reference: trial.reference,
            judge: self,
            distance: trial.distance,
            tolerance: 0.0,
        }
    }
}

/// Where an answer is wrong.
#[derive(Default)]
struct Difference {
    /// What it covers and should not.
    extra: Shape,
    /// What it should cover and does not.
    missing: Shape,
    /// Where its rings cross or overlap by more than rounding explains.
    tangle: Option<(Shape, Invalidity)>,
    /// Whether a difference was let pass because the skeleton is not unique.
    is_excused: bool,
}

impl Difference {
    fn is_empty(&self) -> bool {
        self.extra.polygons.is_empty() && self.missing.polygons.is_empty() && self.tangle.is_none()
    }
}

/// One distance of one shape, and how strictly answers for it are taken.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    trial: &'a Trial<'a>,
    reference: &'a Reference,
    judge: Offset,
    distance: f64,
    tolerance: f64,
}

/// The tolerance for `theirs`, if the user has set none.
fn usual_tolerance(trial: Attempt, ours: &Shape, theirs: &Shape) -> f64 {
    let size = (trial.reference.diagonal).max(ours.bounds().map_or(0.0, Bounds::diagonal));
    let rounding = rounding(
        size,
        theirs
            .vertices()
            .flat_map(|vertex| vertex.position.to_array()),
    );
    match trial.judge {
        Offset::Skeleton => rounding,
        _ => rounding + CHORD_SHARE * trial.distance.abs(),
    }
}

impl Attempt<'_> {
    /// The right offset, `deeper` than the trial's distance.
    fn ours(&self, deeper: f64) -> Result<Shape> {
        Ok(match self.judge {
            Offset::Skeleton => self.reference.mitred.offset(self.distance + deeper)?.shape,
            _ => self.reference.round.offset(self.distance + deeper)?.shape,
        })
    }

    fn difference(&self, theirs: &Shape) -> Result<Difference> {
        let mut found = self.plain_difference(theirs)?;
        if self.judge != Offset::Skeleton || found.is_empty() {
            return Ok(found);
        }
        let doubts = self.doubts()?;
        if !doubts.is_empty()
            && (Self {
                judge: Offset::Valid,
                ..*self
            })
            .plain_difference(theirs)?
            .is_empty()
        {
            let is_certain = |piece: &Polygon| {
                let bounds = bounds_of(piece);
                !bounds.is_some_and(|bounds| doubts.iter().any(|doubt| doubt.intersects(bounds)))
            };
            found.extra.polygons.retain(is_certain);
            found.missing.polygons.retain(is_certain);
            found.is_excused = found.is_empty();
        }
        Ok(found)
    }

    fn plain_difference(&self, theirs: &Shape) -> Result<Difference> {
        let mut found = Difference::default();
        if self
            .trial
            .far_off(theirs.vertices().map(|vertex| vertex.position))
            .is_some()
        {
            found.extra = theirs.clone();
            return Ok(found);
        }
        let mut covered = theirs.clone();
        if let Err(fault) = validate(theirs) {
            let tangle = self.tangle(theirs)?;
            found.tangle = (!tangle.polygons.is_empty()).then_some((tangle, fault));
            // Thickening gives area to needles, which would else be wrong unseen.
            let blunt = Options::default().with_mitre_limit(Some(1.0));
            covered = Offsetter::with_options(covered, blunt)
                .offset(-self.tolerance / 8.0)?
                .shape;
        }
        let slack = match self.judge {
            Offset::Skeleton => self.tolerance,
            _ => {
                self.tolerance + self.reference.round.options().arc_tolerance * self.distance.abs()
            }
        };
        // A mitre may take more than a round offset does, but nothing may take less.
        let is_exact = self.judge != Offset::Valid;
        if is_exact || self.distance >= 0.0 {
            found.extra = whole_pieces(less(&covered, &self.ours(-slack)?)?, || {
                less(&covered, &self.ours(0.0)?)
            })?;
        }
        if is_exact || self.distance <= 0.0 {
            found.missing = whole_pieces(less(&self.ours(slack)?, &covered)?, || {
                less(&self.ours(0.0)?, &covered)
            })?;
        }
        Ok(found)
    }

    /// Where `theirs` has moved further than a mitred offset does, be it the skeleton's, whichever way
    /// its ties fall, or the union of every edge's band and every corner's mitre.
    fn too_far(&self, theirs: &Shape) -> Result<Shape> {
        let distance = self.distance + self.tolerance.copysign(self.distance);
        let is_shrinking = distance > 0.0;
        let beyond = |theirs: &Shape, offsetter: &Offsetter| {
            let limit = offsetter.offset(distance)?.shape;
            if is_shrinking {
                less(&limit, theirs)
            } else {
                less(theirs, &limit)
            }
        };
        let mut found = beyond(theirs, &self.reference.mitred)?;
        if !found.polygons.is_empty() {
            found = less(&found, &swept(self.reference.shape(), distance)?)?;
        }
        for other in shaken(self.reference, SHAKES, self.tolerance) {
            if !found.polygons.is_empty() {
                found = less(&found, &less(&found, &beyond(theirs, &other)?)?)?;
            }
        }
        thick_pieces(found, self.tolerance / 100.0)
    }

    /// What `theirs` covers twice or inside out, if that is anywhere thicker than the tolerance.
    fn tangle(&self, theirs: &Shape) -> Result<Shape> {
        let tangle = tangle(theirs)?;
        let is_thin = tangle.polygons.is_empty()
            || Offsetter::new(tangle.clone())
                .offset(self.tolerance)?
                .is_empty();
        Ok(if is_thin { Shape::default() } else { tangle })
    }

    /// Boxes round the places where the offset jumps if the shape changes in its last digits. A tie
    /// that one shake tips one way, its opposite tips the other.
    fn doubts(&self) -> Result<Vec<Bounds>> {
        let [outer, inner] = [self.ours(-self.tolerance)?, self.ours(self.tolerance)?];
        let mut doubts = Vec::new();
        for other in shaken(self.reference, SHAKES, self.tolerance) {
            let other = other.offset(self.distance)?.shape;
            for piece in [less(&other, &outer)?, less(&inner, &other)?]
                .iter()
                .flat_map(|jump| &jump.polygons)
            {
                let bounds = bounds_of(piece);
                doubts.extend(bounds.map(|bounds| bounds.grown(self.distance.abs())));
            }
        }
        Ok(doubts)
    }
}

/// All that the edges of `shape` pass over when each moves by `distance` with a mitre at each corner.
fn swept(shape: &Shape, distance: f64) -> Result<Shape> {
    let mut pieces = Vec::new();
    for ring in oriented(shape) {
        let mut points = Vec::from_iter(ring.points());
        points.dedup();
        if points.first() == points.last() {
            points.pop();
        }
        for index in 0..points.len() {
            let [before, at, after] = [0, 1, 2].map(|step| points[(index + step) % points.len()]);
            let [first, second]: [DVec2; 2] =
                [at - before, after - at].map(|run| run.perp().normalize() * distance);
            let half_turn = first.angle_to(second).abs() / 2.0;
            let mitre = (first + second).normalize_or(at - before) * distance.abs()
                / half_turn.cos().max(1.0 / LONGEST_MITRE);
            pieces.push([at, after, after + second, at + second]);
            if (at - before).perp_dot(after - at) * distance < 0.0 {
                pieces.push([at, at + first, at + mitre, at + second]);
            }
        }
    }
    let polygons = pieces.into_iter().map(|corners| Polygon {
        rings: vec![Ring::from_points(corners)],
    });
    Ok(fill_by_winding(
        &oriented(&Shape {
            polygons: polygons.collect(),
        }),
        |turns| turns > 0,
    )?)
}

/// The distance that a result was most likely made for: the one that most of its outline keeps.
pub fn likely_distance(shape: &Shape, result: &Geometry) -> Option<f64> {
    let result = polygons(result);
    let is_inside = |at| shape.polygons.iter().any(|part| fills(part, at));
    let outline = edges(shape);
    let signed = |at| gap(at, &outline) * if is_inside(at) { 1.0 } else { -1.0 };
    const MAX_EDGES: usize = 100;
    let probes = Vec::from_iter(result.rings().flat_map(probes));
    let thinned = probes
        .chunks(2)
        .step_by(probes.len() / 2 / MAX_EDGES + 1)
        .flatten();
    let mut gaps: Vec<f64> = thinned.copied().map(signed).collect();
    gaps.sort_by(f64::total_cmp);
    let company = |index: &usize| {
        gaps[*index..].partition_point(|&other| other <= gaps[*index] + 1e-4 * other.abs())
    };
    let first = (0..gaps.len()).max_by_key(company)?;
    Some(round_to_digits(gaps[first + company(&first) / 2], 6))
}
