use super::tolerance::{Pass, Tolerances};
use super::wavefront::{Job, WorkingUnits};
use super::{Options, Side, SkeletonError};
use crate::geometry::{Bounds, Outline, Shape, repair};

/// A repaired shape with its options: what the two sides of an offset share.
#[derive(Debug)]
pub struct Source {
    pub outline: Outline,
    pub options: Options,
    pub warnings: Vec<String>,
    pub tolerances: Tolerances,
    pub least_weight: f64,
}

impl Source {
    pub fn new(shape: &Shape, options: &Options) -> Result<Self, SkeletonError> {
        options.check()?;
        let repaired = repair(shape).map_err(|error| SkeletonError::BadShape(error.to_string()))?;
        let outline = repaired.outline;
        let bounds = Bounds::around(outline.points.iter().map(|point| point.position));
        let bounds = bounds.unwrap_or(Bounds {
            min: Default::default(),
            max: Default::default(),
        });
        let weights = outline.edges.iter().flat_map(|edge| edge.weight);
        let (least_weight, top_weight) = weights
            .fold((f64::INFINITY, 0.0_f64), |(least, top), w| {
                (least.min(w), top.max(w))
            });
        let tolerances = Tolerances::new(bounds, if top_weight > 0.0 { top_weight } else { 1.0 });
        let options = options.clone();
        Ok(Self {
            outline,
            options,
            warnings: repaired.warnings,
            tolerances,
            least_weight,
        })
    }

    pub fn units(&self) -> WorkingUnits {
        WorkingUnits::new(self.tolerances.bounds, self.tolerances.top_weight)
    }

    pub fn job(&self, direction: Side, pass: Pass) -> Job<'_> {
        Job {
            outline: &self.outline,
            direction,
            options: &self.options,
            units: self.units(),
            snap: self.tolerances.snap,
            pass,
        }
    }
}
