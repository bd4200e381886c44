//! Whether an answer is the union, the intersection or the difference of two areas.
//!
//! A right answer covers the right area once. Parts with no area do not matter, and nor do rings that touch.

use skelbook_core::internal::fill_by_winding;

use super::{Judge, Trial, Verdict};
use crate::debug::reference::made_valid;
use crate::debug::regions::{oriented, polygons};
use crate::formats::feature::Geometry;
use crate::geometry::{Ring, Shape};
use crate::sketch::form::operands;
use crate::sketch::pointer::fills;
use crate::sketch::{Form, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
}

impl Judge for Boolean {
    fn form(&self) -> Form {
        Form::Pair
    }

    fn ours(&self, trial: &Trial) -> Result<Geometry> {
        let valid = made_valid(trial.reference.shape(), Form::Pair)?;
        let [a, mut b] = operands(&valid).each_ref().map(oriented);
        if *self == Self::Difference {
            b.iter_mut().for_each(Ring::reverse);
        }
        let least_turns = if *self == Self::Intersection { 2 } else { 1 };
        Ok((&fill_by_winding(&[a, b].concat(), |turns| turns >= least_turns)?).into())
    }

    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict> {
        let kinds = [
            "an extra part",
            "a missing part",
            "rings that overlap, or a hole outside its outline",
        ];
        let tolerance = trial.tolerance_for(ours, theirs);
        Ok(trial
            .compare_areas(&polygons(ours), &polygons(theirs), tolerance, kinds)?
            .minding_lines(theirs))
    }

    /// Keeps the vertices that lie on the right side of the other shape, and finds no crossings.
    fn example(&self, trial: &Trial) -> Geometry {
        let [a, b] = operands(trial.reference.shape());
        let is_in = |other: &Shape, at| other.polygons.iter().any(|part| fills(part, at));
        let kept = |own: &Shape, other, wants_inside: bool| {
            Ring::from_points(
                own.vertices()
                    .map(|vertex| vertex.position)
                    .filter(|&at| is_in(other, at) == wants_inside),
            )
        };
        let mut ring = kept(&a, &b, *self == Self::Intersection);
        ring.vertices
            .extend(kept(&b, &a, *self != Self::Union).vertices);
        (&Shape::from_rings([ring])).into()
    }
}
