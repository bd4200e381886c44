use super::overruns::overrun_warning;
use super::tolerance::{Pass, Tolerances, horizon};
use super::wavefront::{Job, WorkingUnits};
use super::{Options, Side, SkeletonError};
use crate::geometry::{Bounds, Outline, Shape, repair};

/// The sweep goes on by this share of the distance at which it may stop.
const STOP_MARGIN: f64 = 1e-7;

/// A repaired shape with its options: what the two sides of an offset share.
#[derive(Debug)]
pub struct Source {
    pub outline: Outline,
    pub options: Options,
    /// For a centreline, which points of the outline are mitred whatever the join. Otherwise empty.
    pub mitred: Vec<bool>,
    pub warnings: Vec<String>,
    pub tolerances: Tolerances,
    pub units: WorkingUnits,
    /// Whether all heights are the same.
    pub is_level: bool,
    /// The distance at which the sweep may stop.
    stop: f64,
}

impl Source {
    pub fn new(shape: &Shape, options: &Options) -> Result<Self, SkeletonError> {
        options.check()?;
        let repaired = repair(shape).map_err(|error| SkeletonError::BadShape(error.to_string()))?;
        let mut source = Self::of_outline(repaired.outline, options);
        source.warnings = repaired.warnings;
        let Tolerances {
            top_weight, snap, ..
        } = source.tolerances;
        if (source.outline.edges.iter()).any(|edge| edge.weight != [top_weight; 2]) {
            let overrun = overrun_warning(shape, options.step_angle, snap);
            source.warnings.extend(overrun);
        }
        Ok(source)
    }

    pub fn of_outline(outline: Outline, options: &Options) -> Self {
        let bounds = Bounds::around(outline.points.iter().map(|point| point.position));
        let bounds = bounds.unwrap_or(Bounds {
            min: Default::default(),
            max: Default::default(),
        });
        let weights = outline.edges.iter().flat_map(|edge| edge.weight);
        let top_weight = weights.fold(0.0, f64::max);
        let tolerances = Tolerances::new(bounds, if top_weight > 0.0 { top_weight } else { 1.0 });
        let is_level = outline
            .points
            .windows(2)
            .all(|pair| pair[0].height == pair[1].height);
        let stop = match options.reach {
            // An event just past a distance counts as having happened there, so it must be swept too.
            Some(reach) if is_level => {
                reach * (1.0 + STOP_MARGIN) + tolerances.time_for(tolerances.verify())
            }
            _ => f64::INFINITY,
        };
        Self {
            outline,
            options: options.clone(),
            mitred: Vec::new(),
            warnings: Vec::new(),
            units: WorkingUnits::new(bounds, tolerances.top_weight),
            tolerances,
            is_level,
            stop,
        }
    }

    /// How far a side is swept.
    pub fn reach(&self, side: Side) -> f64 {
        self.stop.min(horizon(side) * self.units.duration())
    }

    pub fn job<'a>(
        &'a self,
        direction: Side,
        pass: Pass,
        is_wanted: &'a dyn Fn() -> bool,
    ) -> Job<'a> {
        Job {
            outline: &self.outline,
            direction,
            options: &self.options,
            mitred: &self.mitred,
            units: self.units,
            snap: self.tolerances.snap,
            horizon: self.reach(direction) / self.units.duration(),
            pass,
            is_wanted,
        }
    }
}
