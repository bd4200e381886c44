use super::tolerance::{Pass, Tolerances, horizon};
use super::wavefront::{Job, WorkingUnits};
use super::{Cap, Join, Options, Side, SkeletonError};
use crate::geometry::{Bounds, Outline, OutlineEdge, Shape, Vertex, repair_with_dots};

/// The sweep goes on by this share of the distance at which it may stop.
const STOP_MARGIN: f64 = 1e-7;

/// A repaired shape with its options: what the two sides of an offset share.
#[derive(Clone, Debug)]
pub struct Source {
    pub outline: Outline,
    pub options: Options,
    /// For a centreline, which points of the outline are mitred whatever the join. Otherwise empty.
    pub mitred: Vec<bool>,
    /// The points that thicken, each with its number.
    pub dots: Vec<(Vertex, u32)>,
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
        let has_dots = matches!(options.cap, Some(Cap::Square | Cap::Round));
        let (repaired, dots) =
            repair_with_dots(shape, has_dots).map_err(SkeletonError::of_repair)?;
        Ok(Self {
            warnings: repaired.warnings,
            dots,
            ..Self::of_outline(repaired.outline, options)
        })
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
            dots: Vec::new(),
            warnings: Vec::new(),
            units: WorkingUnits::new(bounds, tolerances.top_weight),
            tolerances,
            is_level,
            stop,
        }
    }

    /// Each side of an edge that looks into the region to sweep, with 0 for its left or 1 for its right.
    pub fn swept_sides(&self, side: Side) -> impl Iterator<Item = (&OutlineEdge, usize)> {
        let all = (self.outline.edges.iter()).flat_map(|edge| [(edge, 0), (edge, 1)]);
        all.filter(move |&(edge, hand)| edge.filled[hand] == (side == Side::Inward))
    }

    /// Whether any needles thicken on this side, and must be stroked.
    pub fn has_stroked_needles(&self, side: Side) -> bool {
        let is_stroked = self.options.cap == Some(Cap::Butt) || self.options.join == Join::Bevel;
        is_stroked && self.outline.edges.iter().any(|edge| thickens(edge, side))
    }

    /// All but those needles, if there are any.
    pub fn without_stroked_needles(&self, side: Side) -> Option<Self> {
        self.has_stroked_needles(side).then(|| {
            let mut rest = self.clone();
            rest.outline.edges.retain(|edge| !thickens(edge, side));
            rest
        })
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

fn thickens(edge: &OutlineEdge, side: Side) -> bool {
    edge.filled == [side == Side::Inward; 2]
}
