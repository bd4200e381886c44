//! Trying passes until one can be certified.

use glam::DVec2;

use super::assemble::assemble;
use super::source::Source;
use super::wavefront::{CANCELLED, CROWDED, DoubleDouble, Job, Stuck, Wavefront};
use super::{Options, Precision, Side, Skeleton, SkeletonError};
use crate::geometry::Shape;

/// When this many vertices crowd into one point, only more digits part them. Other tolerances are
/// then tried last.
const CROWD: usize = 1000;

impl Skeleton {
    /// Repairs `shape`, sweeps one side of it, and verifies the result.
    pub fn build(shape: &Shape, side: Side, options: &Options) -> Result<Self, SkeletonError> {
        Self::build_from(shape, side, options, Precision::Double)
    }

    /// Like [`Skeleton::build`], but skips the passes before `first`, so that they can be compared.
    pub fn build_from(
        shape: &Shape,
        side: Side,
        options: &Options,
        first: Precision,
    ) -> Result<Self, SkeletonError> {
        Self::of_source(&Source::new(shape, options)?.into(), side, first, &|| true)
    }

    pub(super) fn of_source(
        source: &std::sync::Arc<Source>,
        side: Side,
        first: Precision,
        is_wanted: &dyn Fn() -> bool,
    ) -> Result<Self, SkeletonError> {
        let mut failure = SkeletonError::BadShape("there is no pass to try".into());
        let mut passes = source.tolerances.passes();
        for turn in 0..passes.len() {
            if passes[turn].precision < first {
                continue;
            }
            failure = match Self::attempt(source, source.job(side, passes[turn], is_wanted)) {
                Err(error) if error != SkeletonError::Cancelled => error,
                outcome => return outcome,
            };
            let is_crowded = source.outline.points.len() >= CROWD
                && matches!(failure, SkeletonError::Unsound { reason, .. } if CROWDED.contains(&reason));
            if turn == 0 && is_crowded {
                passes[1..].sort_by_key(|pass| pass.precision == Precision::DoubleRetried);
            }
        }
        Err(failure)
    }

    fn attempt(source: &std::sync::Arc<Source>, job: Job) -> Result<Self, SkeletonError> {
        let go_on = || {
            (job.is_wanted)()
                .then_some(())
                .ok_or(SkeletonError::Cancelled)
        };
        go_on()?;
        let trace = if job.pass.precision < Precision::DoubleDouble {
            Wavefront::<f64>::sweep(job)
        } else {
            Wavefront::<DoubleDouble>::sweep(job)
        };
        let mut skeleton = assemble(trace?, source.clone(), job.direction, job.pass);
        go_on()?;
        skeleton.verify()?;
        if let Some(rest) = source.without_stroked_needles(job.direction) {
            let rest = Self::of_source(
                &rest.into(),
                job.direction,
                Precision::Double,
                job.is_wanted,
            )?;
            skeleton.without_needles = Some(Box::new(rest));
        }
        Ok(skeleton)
    }

    /// The engine's triangulation of what is still unswept at `distance`, less the triangles that
    /// reach to infinity. It replays the sweep, so it costs as much as a build.
    pub fn triangles_at(&self, distance: f64) -> Vec<[DVec2; 3]> {
        let job = self.source.job(self.side, self.pass, &|| true);
        let distance = distance.max(0.0).min(self.reach());
        let triangles = if self.pass.precision < Precision::DoubleDouble {
            Wavefront::<f64>::triangles_at(job, distance)
        } else {
            Wavefront::<DoubleDouble>::triangles_at(job, distance)
        };
        triangles.expect("a sweep is repeatable, and this one ran to its end in the build")
    }
}

impl From<Stuck> for SkeletonError {
    fn from(
        Stuck {
            reason,
            position,
            time,
        }: Stuck,
    ) -> Self {
        if reason == CANCELLED {
            return Self::Cancelled;
        }
        Self::Unsound {
            reason,
            position,
            distance: time,
        }
    }
}
