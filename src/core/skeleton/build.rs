//! Trying passes until one can be certified.

use glam::DVec2;

use super::assemble::assemble;
use super::source::Source;
use super::tolerance::Pass;
use super::wavefront::{DoubleDouble, Stuck, Wavefront};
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
        Self::of_source(&Source::new(shape, options)?.into(), side, first)
    }

    pub(super) fn of_source(
        source: &std::sync::Arc<Source>,
        side: Side,
        first: Precision,
    ) -> Result<Self, SkeletonError> {
        let mut failure = SkeletonError::BadShape("there is no pass to try".into());
        for pass in source
            .tolerances
            .passes()
            .filter(|pass| pass.precision >= first)
        {
            match Self::attempt(source, side, pass) {
                Ok(skeleton) => return Ok(skeleton),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn attempt(
        source: &std::sync::Arc<Source>,
        side: Side,
        pass: Pass,
    ) -> Result<Self, SkeletonError> {
        let job = source.job(side, pass);
        let trace = if pass.precision < Precision::DoubleDouble {
            Wavefront::<f64>::sweep(job)
        } else {
            Wavefront::<DoubleDouble>::sweep(job)
        };
        let skeleton = assemble(trace?, source.clone(), side, pass);
        skeleton.verify()?;
        Ok(skeleton)
    }

    /// The engine's triangulation of what is still unswept at `distance`, less the triangles that
    /// reach to infinity. It replays the sweep, so it costs as much as a build.
    pub fn triangles_at(&self, distance: f64) -> Vec<[DVec2; 3]> {
        let job = self.source.job(self.side, self.pass);
        let distance = distance.max(0.0);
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
        Self::Unsound {
            reason,
            position,
            distance: time,
        }
    }
}
