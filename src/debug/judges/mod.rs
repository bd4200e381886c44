//! Judges: each knows what a right answer to one kind of question is. To add one, put its file
//! beside this one and name it in [`JUDGES`].

mod offset;
mod reference;
mod regions;

use glam::DVec2;

use super::solver::Question;
use crate::formats::feature::Geometry;
use crate::geometry::Shape;
use crate::sketch::Result;
use crate::sketch::hunt::Failure;
pub(super) use offset::likely_distance;
pub(super) use reference::{Reference, made_valid};
pub(super) use regions::polygons;

/// Each with its name for `--set judge=`. The first is the default.
pub(super) const JUDGES: [(&str, &dyn Judge); 3] = [
    ("skeleton", &offset::Offset::Skeleton),
    ("round", &offset::Offset::Round),
    ("valid", &offset::Offset::Valid),
];

pub(super) trait Judge: Sync {
    /// A right answer.
    fn ours(&self, trial: &Trial) -> Result<Geometry>;

    /// Says what is wrong with `theirs`, if anything.
    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict>;

    /// A naive answer, to show until the user gives a program.
    fn example(&self, question: &Question) -> Geometry;
}

/// One question, and how strictly its answer is taken.
pub(super) struct Trial<'a> {
    pub reference: &'a Reference,
    pub distance: f64,
    /// If the user has set none, the judge chooses.
    pub tolerance: Option<f64>,
}

#[derive(Default)]
pub(super) struct Verdict {
    pub failure: Option<Failure>,
    pub tolerance: f64,
    /// What the answer covers and should not.
    pub extra: Shape,
    /// What it should cover and does not.
    pub missing: Shape,
    /// The worst point, and how far off it is.
    pub worst: Option<(DVec2, f64)>,
    /// Why it passes although it differs from ours.
    pub excuse: Option<&'static str>,
    /// Whether it fails only by being a sound answer to another question.
    pub is_only_different: bool,
}
