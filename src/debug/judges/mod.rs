//! Judges: each knows what a right answer to one kind of question is. To add one, put its file
//! beside this one and name it in [`JUDGES`].

mod arcs;
mod boolean;
mod hull;
mod offset;
mod triangles;
mod verdict;

use crate::formats::feature::Geometry;
use crate::sketch::{Form, Result};
pub(super) use offset::likely_distance;
pub(super) use verdict::{Trial, Verdict, event_name};

/// Each with its name for `--set judge=`. The first is the default.
pub(super) const JUDGES: [(&str, &dyn Judge); 9] = [
    ("skeleton", &offset::Offset::Skeleton),
    ("round", &offset::Offset::Round),
    ("valid", &offset::Offset::Valid),
    ("arcs", &arcs::Arcs),
    ("triangles", &triangles::Triangles),
    ("hull", &hull::Hull),
    ("union", &boolean::Boolean::Union),
    ("intersection", &boolean::Boolean::Intersection),
    ("difference", &boolean::Boolean::Difference),
];

pub(super) trait Judge: Sync {
    /// What it asks about.
    fn form(&self) -> Form {
        Form::Polygon
    }

    /// Whether it asks for an offset. Any other question comes with the distance 0.
    fn is_offset(&self) -> bool {
        false
    }

    /// A right answer.
    fn ours(&self, trial: &Trial) -> Result<Geometry>;

    /// Says what is wrong with `theirs`, if anything.
    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict>;

    /// A naive answer, to show until the user gives a program.
    fn example(&self, trial: &Trial) -> Geometry;
}
