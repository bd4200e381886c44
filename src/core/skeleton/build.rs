//! Trying passes until one can be certified.

use glam::DVec2;

use super::assemble::assemble;
use super::source::Source;
use super::wavefront::{CANCELLED, DoubleDouble, Job, Stuck, Wavefront};
use super::{Options, Precision, Side, Skeleton, SkeletonError};
use crate::geometry::Shape;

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
        for pass in source
            .tolerances
            .passes()
            .filter(|pass| pass.precision >= first)
        {
            match Self::attempt(source, source.job(side, pass, is_wanted)) {
                Ok(skeleton) => return Ok(skeleton),
                Err(SkeletonError::Cancelled) => return Err(SkeletonError::Cancelled),
                Err(error) => failure = error,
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
        let skeleton = assemble(trace?, source.clone(), job.direction, job.pass);
        go_on()?;
        skeleton.verify()?;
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
