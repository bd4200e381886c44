use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, box_of, by_x_then_y};

use super::StitchError;
use crate::geometry::Bounds;
use crate::roads::{Network, Road};

/// Nothing on Earth is this many metres from a projection's origin, and beyond it a shift by
/// whole metres would blur the roads.
const MAX_METRES: f64 = 1e9;

/// A city to draw tiles from, centred on its own middle and indexed for range queries.
#[derive(Clone, Debug)]
pub struct SourceCity {
    name: String,
    middle: DVec2,
    network: Network,
    bounds: Bounds,
    /// The road and first point of each segment, in order.
    segments: Vec<[u32; 2]>,
    segment_index: BoxIndex,
    node_index: BoxIndex,
}

impl SourceCity {
    /// Prepares `network`. Messages call it `name`.
    pub fn new(name: &str, network: &Network) -> Result<Self, StitchError> {
        let roads = || network.roads.iter().filter(|road| road.points.len() > 1);
        let in_range = |point: &DVec3| point.abs().cmple(DVec3::splat(MAX_METRES)).all();
        super::error::require(roads().flat_map(|road| &road.points).all(in_range), || {
            format!("{name} has a coordinate that is not a number within ±{MAX_METRES:e} m")
        })?;
        let mut nodes: Vec<DVec2> = roads().flat_map(Road::plan).collect();
        nodes.sort_unstable_by(|&a, &b| by_x_then_y(a, b));
        nodes.dedup();
        if nodes.len() < 2 {
            return Err(StitchError::Empty(name.into()));
        }
        let mut ys: Vec<f64> = nodes.iter().map(|node| node.y).collect();
        let half = nodes.len() / 2;
        let y = *ys.select_nth_unstable_by(half, f64::total_cmp).1;
        let middle = DVec2::new(nodes[half].x, y).round();

        let centred = |point: &DVec3| point - middle.extend(0.0);
        let network: Network = roads()
            .map(|road| road.along(road.points.iter().map(centred).collect()))
            .collect();
        let segments: Vec<[u32; 2]> = (network.roads.iter().zip(0..))
            .flat_map(|(road, index)| (0..road.points.len() as u32 - 1).map(move |at| [index, at]))
            .collect();
        let boxes = segments.iter().map(|&[road, at]| {
            let points = &network.roads[road as usize].points[at as usize..];
            box_of([points[0].truncate(), points[1].truncate()])
        });
        Ok(Self {
            name: name.into(),
            middle,
            bounds: network.bounds().ok_or(StitchError::Empty(name.into()))?,
            segment_index: BoxIndex::new(boxes),
            node_index: BoxIndex::new(nodes.iter().map(|node| box_of([node - middle; 2]))),
            segments,
            network,
        })
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The point of the original that is now the origin: the median of its nodes, to the metre.
    /// Unlike the middle of its box, that is in town however far one road strays.
    pub fn middle(&self) -> DVec2 {
        self.middle
    }

    /// The box that windows must lie in.
    pub(super) fn within(&self, range: Option<f64>) -> Bounds {
        let range = DVec2::splat(range.unwrap_or(f64::INFINITY));
        Bounds {
            min: self.bounds.min.max(-range),
            max: self.bounds.max.min(range),
        }
    }

    /// The number of distinct road points in `window`, counting no further than `enough`.
    pub(super) fn nodes_in(&self, window: Bounds, enough: usize) -> usize {
        self.node_index.touching(window).take(enough).count()
    }

    /// The numbers of the segments whose boxes touch `window`.
    pub(super) fn segments_near(&self, window: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.segment_index.touching(window)
    }

    /// A segment's road and ends, and whether it is the first of that road.
    pub(super) fn segment(&self, index: usize) -> (&Road, [DVec3; 2], bool) {
        let [road, at] = self.segments[index].map(|number| number as usize);
        let road = &self.network.roads[road];
        (road, [road.points[at], road.points[at + 1]], at == 0)
    }
}
