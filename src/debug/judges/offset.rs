//! Whether an answer is a right offset.
//!
//! A right answer covers the offset at the distance plus the tolerance, and lies within the offset
//! at the distance less the tolerance. That asks nothing of its vertices, and it holds even at an
//! event, where a last digit decides whether a whole piece is still there.

use skelbook_core::internal::{Dice, fill_by_winding};

use super::reference::{Reference, moved};
use super::regions::{bounds_of, gap, less, polygons, probes, whole_pieces, worst};
use super::{Judge, Question, Trial, Verdict};
use crate::formats::feature::Geometry;
use crate::geometry::corners::offset_parallel;
use crate::geometry::{Bounds, Invalidity, Polygon, Shape, validate};
use crate::skeleton::{Offsetter, Options};
use crate::sketch::hunt::Failure;
use crate::sketch::pointer::fills;
use crate::sketch::{Result, round_to_digits, rounded};

/// The tolerance that is left open is this share of the diagonal, which is ample for `f32`…
const DIAGONAL_SHARE: f64 = 2e-5;
/// …or the last decimal place that the answer uses, up to this share…
const PRINTING_SHARE: f64 = 3e-3;
/// …and where arcs are allowed, this share of the distance more. Libraries draw them with chords.
const CHORD_SHARE: f64 = 0.02;

/// An answer that reaches this many diagonals away is too far off to be cut against the shape.
const FAR_OFF: f64 = 1e5;

/// To see whether a skeleton is unique, vertices are moved by this share of the diagonal…
const SHAKE_SHARE: f64 = 1e-6;
/// …or this share of the shortest edge if that is less, in so many ways and in their opposites.
const SHAKE_EDGE_SHARE: f64 = 1e-4;
const SHAKES: u64 = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Offset {
    /// The same shape as the straight skeleton gives.
    Skeleton,
    /// The true-distance offset.
    Round,
    /// A valid polygon, on the right side, and nowhere too near.
    Valid,
}

impl Judge for Offset {
    fn ours(&self, trial: &Trial) -> Result<Geometry> {
        Ok((&self.attempt(trial).ours(0.0)?).into())
    }

    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict> {
        let [ours, theirs] = [ours, theirs].map(polygons);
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
            missing,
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
        let Some(((at, size), kind)) = found else {
            return Ok(verdict);
        };
        let place = format!("({}, {})", rounded(at.x, 6), rounded(at.y, 6));
        let (off, allowed) = (rounded(size, 3), rounded(strict.tolerance, 2));
        let mut text = format!("{kind}: off by {off} at {place}, where {allowed} is allowed");
        // Only a skeleton's offset can be held to the skeleton, so another sound one is not called wrong.
        if *self != Self::Valid
            && tangle.is_none()
            && !theirs.polygons.is_empty()
            && lenient.difference(&theirs)?.is_empty()
        {
            verdict.is_only_different = theirs.polygons.len() >= ours.polygons.len();
            text += "\nIt is still a valid offset. If it is not meant to have this judge's shape, as GEOS's \
                     and Clipper's mitres are not, use judge=valid.";
        }
        Ok(Verdict {
            failure: Some(Failure { kind, text }),
            worst: Some((at, size)),
            extra,
            missing,
            ..verdict
        })
    }

    fn example(&self, question: &Question) -> Geometry {
        (&offset_parallel(question.shape, question.distance).shape).into()
    }
}

impl Offset {
    fn attempt<'a>(self, trial: &Trial<'a>) -> Attempt<'a> {
        Attempt {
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
    reference: &'a Reference,
    judge: Offset,
    distance: f64,
    tolerance: f64,
}

/// The tolerance for `theirs`, if the user has set none.
fn usual_tolerance(trial: Attempt, ours: &Shape, theirs: &Shape) -> f64 {
    let size = (trial.reference.diagonal).max(ours.bounds().map_or(0.0, Bounds::diagonal));
    let numbers = || {
        theirs
            .vertices()
            .flat_map(|vertex| vertex.position.to_array())
    };
    // Some writers give numbers under 1 more decimals than the others.
    let least = if numbers().any(|number| number.abs() >= 1.0) {
        1.0
    } else {
        0.0
    };
    let is_grain = |grain: &f64| {
        let mut units = numbers()
            .filter(|number| number.abs() >= least)
            .map(|number| number / grain);
        units.all(|units| (units - units.round()).abs() <= 1e-5)
    };
    let grain = (0..7).map(|decimals| 0.1_f64.powi(decimals)).find(is_grain);
    let rounding = (DIAGONAL_SHARE * size).max(grain.unwrap_or(0.0).min(PRINTING_SHARE * size));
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
        let reach = FAR_OFF * (self.reference.diagonal + self.distance.abs());
        let near = self
            .reference
            .shape()
            .bounds()
            .map(|bounds| bounds.grown(reach));
        if theirs
            .vertices()
            .any(|vertex| !near.is_some_and(|near| near.contains(vertex.position)))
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

    /// What `theirs` covers twice or inside out, if that is anywhere thicker than the tolerance.
    fn tangle(&self, theirs: &Shape) -> Result<Shape> {
        let mut rings = Vec::new();
        for (index, ring) in theirs
            .polygons
            .iter()
            .flat_map(|polygon| polygon.rings.iter().enumerate())
        {
            let mut ring = ring.clone();
            if (ring.signed_area() < 0.0) == (index == 0) {
                ring.reverse();
            }
            rings.push(ring);
        }
        let tangle = fill_by_winding(&rings, |turns| !(0..=1).contains(&turns))?;
        let is_thin = tangle.polygons.is_empty()
            || Offsetter::new(tangle.clone())
                .offset(self.tolerance)?
                .is_empty();
        Ok(if is_thin { Shape::default() } else { tangle })
    }

    /// Boxes round the places where the offset jumps if the shape changes in its last digits. A tie
    /// that one shake tips one way, its opposite tips the other.
    fn doubts(&self) -> Result<Vec<Bounds>> {
        let shape = self.reference.shape();
        let lengths = shape
            .edges()
            .map(|(from, to)| from.position.distance(to.position));
        let shortest = lengths
            .filter(|&length| length > 0.0)
            .fold(f64::INFINITY, f64::min);
        let radius = (SHAKE_SHARE * self.reference.diagonal)
            .min(SHAKE_EDGE_SHARE * shortest)
            .min(self.tolerance / 20.0);
        let [outer, inner] = [self.ours(-self.tolerance)?, self.ours(self.tolerance)?];
        let mut doubts = Vec::new();
        for (seed, sign) in (0..SHAKES).flat_map(|seed| [(seed, 1.0), (seed, -1.0)]) {
            let mut dice = Dice::new("shake", seed);
            let shaken = moved(shape, |at| at + sign * dice.in_disc(radius));
            let other = Offsetter::with_options(shaken, self.reference.mitred.options().clone());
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

/// The distance that a result was most likely made for: the one that most of its outline keeps.
pub fn likely_distance(shape: &Shape, result: &Geometry) -> Option<f64> {
    let result = polygons(result);
    let is_inside = |at| shape.polygons.iter().any(|part| fills(part, at));
    let signed = |at| gap(at, shape) * if is_inside(at) { 1.0 } else { -1.0 };
    let mut gaps: Vec<f64> = probes(result.rings()).map(signed).collect();
    gaps.sort_by(f64::total_cmp);
    let company = |index: &usize| {
        gaps[*index..].partition_point(|&other| other <= gaps[*index] + 1e-4 * other.abs())
    };
    let first = (0..gaps.len()).max_by_key(company)?;
    Some(round_to_digits(gaps[first + company(&first) / 2], 6))
}
