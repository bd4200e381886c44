//! Whether an answer is a right offset.
//!
//! A right answer covers the offset at the distance plus the tolerance, and lies within the offset
//! at the distance less the tolerance. That asks nothing of its vertices, and it holds even at an
//! event, where a last digit decides whether a whole piece is still there.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, Dice, fill_by_winding, share_along, subtract};

use super::reference::{Reference, moved};
use crate::geometry::{Bounds, Invalidity, Polygon, Ring, Shape, validate};
use crate::skeleton::{Offsetter, Options};
use crate::sketch::Result;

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

/// The most points of a difference that are measured.
const MAX_PROBES: usize = 200;

crate::choice! {
    pub(super) enum Judge {
        /// The same shape as the straight skeleton gives.
        Skeleton = "skeleton",
        /// The true-distance offset.
        Round = "round",
        /// A valid polygon, on the right side, and nowhere too near.
        Valid = "valid",
    }
}

/// Where an answer is wrong.
#[derive(Default)]
pub(super) struct Difference {
    /// What it covers and should not.
    pub extra: Shape,
    /// What it should cover and does not.
    pub missing: Shape,
    /// Where its rings cross or overlap by more than rounding explains.
    pub tangle: Option<(Shape, Invalidity)>,
    /// Whether a difference was let pass because the skeleton is not unique.
    pub is_excused: bool,
}

impl Difference {
    pub fn is_empty(&self) -> bool {
        self.extra.polygons.is_empty() && self.missing.polygons.is_empty() && self.tangle.is_none()
    }
}

/// One distance of one shape, and how strictly answers for it are taken.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub reference: &'a Reference,
    pub judge: Judge,
    pub distance: f64,
    pub tolerance: f64,
}

/// The tolerance for `theirs`, if the user has set none.
pub(super) fn usual_tolerance(trial: Trial, ours: &Shape, theirs: &Shape) -> f64 {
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
        Judge::Skeleton => rounding,
        _ => rounding + CHORD_SHARE * trial.distance.abs(),
    }
}

fn less(shape: &Shape, other: &Shape) -> Result<Shape> {
    let polygons = shape
        .polygons
        .iter()
        .chain(&other.polygons)
        .cloned()
        .collect();
    Ok(subtract(&Shape { polygons }, shape.polygons.len())?.0)
}

fn bounds_of(piece: &Polygon) -> Option<Bounds> {
    Bounds::around(piece.rings.iter().flat_map(Ring::points))
}

/// The pieces of the `exact` difference that reach `beyond` the tolerance, so that they are shown
/// and measured in full.
fn whole_pieces(beyond: Shape, exact: impl FnOnce() -> Result<Shape>) -> Result<Shape> {
    if beyond.polygons.is_empty() {
        return Ok(beyond);
    }
    let boxes: Vec<Bounds> = beyond.polygons.iter().filter_map(bounds_of).collect();
    let index = BoxIndex::new(boxes.into_iter());
    let mut whole = exact()?;
    whole
        .polygons
        .retain(|piece| bounds_of(piece).is_some_and(|own| index.touching(own).next().is_some()));
    Ok(if whole.polygons.is_empty() {
        beyond
    } else {
        whole
    })
}

impl Trial<'_> {
    /// The right offset, `deeper` than the trial's distance.
    pub fn ours(&self, deeper: f64) -> Result<Shape> {
        Ok(match self.judge {
            Judge::Skeleton => self.reference.mitred.offset(self.distance + deeper)?.shape,
            _ => self.reference.round.offset(self.distance + deeper)?.shape,
        })
    }

    pub fn difference(&self, theirs: &Shape) -> Result<Difference> {
        let mut found = self.plain_difference(theirs)?;
        if self.judge != Judge::Skeleton || found.is_empty() {
            return Ok(found);
        }
        let doubts = self.doubts()?;
        if !doubts.is_empty()
            && (Self {
                judge: Judge::Valid,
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
            Judge::Skeleton => self.tolerance,
            _ => {
                self.tolerance + self.reference.round.options().arc_tolerance * self.distance.abs()
            }
        };
        // A mitre may take more than a round offset does, but nothing may take less.
        let is_exact = self.judge != Judge::Valid;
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

/// The distance from `point` to the nearest edge of `shape`; infinite if it has none.
pub(super) fn gap(point: DVec2, shape: &Shape) -> f64 {
    let to_edge = |[from, to]: [DVec2; 2]| {
        from.lerp(to, share_along(point, [from, to]))
            .distance(point)
    };
    let edges = shape.edges().map(|(from, to)| [from.position, to.position]);
    edges.map(to_edge).fold(f64::INFINITY, f64::min)
}

/// The corners and the middles of the edges of `rings`, thinned to a number that is quick to measure.
pub(super) fn probes<'a>(
    rings: impl Iterator<Item = &'a Ring> + Clone,
) -> impl Iterator<Item = DVec2> {
    let count: usize = rings.clone().map(|ring| ring.vertices.len()).sum();
    let edges = rings
        .flat_map(Ring::edges)
        .step_by(2 * count / MAX_PROBES + 1);
    edges.flat_map(|(from, to)| [from.position, from.position.midpoint(to.position)])
}

/// The point of `pieces` at which one outline is furthest from the other, and how far. A piece that
/// only one of them has counts with its own size.
pub(super) fn worst(pieces: &Shape, outlines: [&Shape; 2]) -> Option<(DVec2, f64)> {
    const MAX_PIECES: usize = 20;
    let mut largest: Vec<&Polygon> = pieces.polygons.iter().collect();
    largest.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let measured = largest.into_iter().take(MAX_PIECES).flat_map(|piece| {
        let size = bounds_of(piece).map_or(0.0, Bounds::diagonal);
        probes(piece.rings.iter())
            .map(move |at| (at, gap(at, outlines[0]).max(gap(at, outlines[1])).min(size)))
    });
    measured.max_by(|a, b| a.1.total_cmp(&b.1))
}
