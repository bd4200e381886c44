//! Failures on single lots. The city is built without those parts, and the user is told.

use std::fmt::Display;
use std::sync::Mutex;

use glam::DVec2;
use skelbook_core::internal::by_x_then_y;

use crate::platform::locked;
use crate::sort;

/// What the city lacks because of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FailedPart {
    Footprint,
    Roof,
    Floor,
}

#[derive(Debug)]
struct Failure {
    part: FailedPart,
    place: DVec2,
    cause: String,
}

/// The failures so far, from all threads.
#[derive(Debug, Default)]
pub(super) struct Failures(Mutex<Vec<Failure>>);

impl Failures {
    /// The value, if there is one. An error is recorded against `part` at `place`.
    pub fn note<T>(
        &self,
        part: FailedPart,
        place: DVec2,
        outcome: Result<T, impl Display>,
    ) -> Option<T> {
        let record = |error| {
            let cause = format!("{error}");
            locked(&self.0).push(Failure { part, place, cause });
        };
        outcome.map_err(record).ok()
    }

    /// A line for each kind of part, with its count and one example.
    pub fn into_warnings(self) -> Vec<String> {
        let mut all = locked(&self.0);
        // Sorting makes the example the same on any number of threads.
        sort::by(&mut all, |a, b| {
            a.part.cmp(&b.part).then(by_x_then_y(a.place, b.place))
        });
        let warning = |alike: &[Failure]| {
            let Failure { part, place, cause } = &alike[0];
            let what = match part {
                FailedPart::Footprint => "footprints that could not be cut from their lots",
                FailedPart::Roof => "roofs that failed and gave way to a simpler kind",
                FailedPart::Floor => "lawns, yards and flat roofs that are left out",
            };
            let (count, DVec2 { x, y }) = (alike.len(), place);
            format!("{what}: {count}; on the lot at ({x:.1}, {y:.1}), {cause}")
        };
        all.chunk_by(|a, b| a.part == b.part).map(warning).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::footprint::Plot;
    use super::super::roofs::{Eaves, RoofBuilder};
    use super::*;
    use crate::city::model::Builder;
    use crate::city::{BuildingOptions, LotOptions, Lots, RoofKind};
    use crate::roads::{NetworkGenerator, Pattern, Widths};
    use skelbook_core::internal::Dice;

    #[test]
    fn a_roof_that_fails_is_counted_at_each_step_down() {
        let network = NetworkGenerator::new(Pattern::Grid, 20).generate(1);
        let lots = Lots::new(
            &network,
            &Widths::default(),
            &LotOptions::default(),
            &|_| {},
        )
        .unwrap();
        let failures = Failures::default();
        let plot = lots
            .parcels()
            .find_map(|(_, lot)| Plot::of(0, lot, &failures))
            .unwrap();
        let mut outline = plot.cell.clone();
        outline.rings[0][0].at.x = f64::NAN;
        let mut builder = RoofBuilder {
            out: &mut Builder::new(DVec2::ZERO),
            options: &BuildingOptions::default(),
            plot,
            has_details: false,
            wall: [0; 3],
            tiles: [0; 3],
            deck: [0; 3],
        };
        let gables = vec![true; outline.rings[0].len()];
        let eaves = Eaves {
            outline: &outline,
            height: 3.0,
            overhang: 0.0,
            gables,
            rise: None,
        };
        let (kind, _) = builder.build(RoofKind::Gabled, &eaves, &mut Dice::new("roof", 1));
        assert_eq!(kind, RoofKind::Flat);
        let warnings = failures.into_warnings();
        let [roofs, floors] = &warnings[..] else {
            panic!("{warnings:?}")
        };
        assert!(
            roofs.contains("simpler kind: 2; on the lot at ("),
            "{roofs}"
        );
        assert!(floors.contains("left out: 1; on the lot at ("), "{floors}");
    }
}
