//! How far roads, and the land beside them, are raised from the flat onto a terrain.
//!
//! Roads are meshed as if the ground were flat, and every vertex is then raised by one continuous
//! function of its place. So whatever met on the flat still meets. That function is a mean of the
//! heights of the middle lines nearby, in which the nearest counts for nearly everything. A road is
//! therefore level across, and two that meet blend into each other.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use skelbook_core::internal::{HashGrid, box_of};

use super::RoadLayout;
use super::spans::{Span, falloff, index};
use crate::city::noise::smoothstep;
use crate::city::terrain::Terrain;
use crate::roads::{Network, Widths};

#[derive(Debug)]
pub(crate) struct Grading {
    pub terrain: Arc<Terrain>,
    spans: Vec<Span>,
    squares: HashGrid<u32>,
}

impl Grading {
    /// `layout` must be that of `network` [on](RoadLayout::on) `terrain`.
    pub fn new(
        layout: &RoadLayout,
        network: &Network,
        widths: &Widths,
        terrain: Arc<Terrain>,
    ) -> Self {
        let count = layout.chains.iter().map(|chain| chain.roads.len()).sum();
        let mut spans = Vec::with_capacity(count);
        for chain in &layout.chains {
            let end = |at: usize| chain.points[at].with_z(chain.bases[at]);
            for (at, &(road, _)) in chain.roads.iter().enumerate() {
                let lifts = [chain.lifts[at], chain.lifts[at + 1]];
                spans.push(Span::new(
                    [end(at), end(at + 1)],
                    lifts,
                    road,
                    network,
                    widths,
                ));
            }
        }
        let squares = index(&spans);
        Self {
            terrain,
            spans,
            squares,
        }
    }

    fn near(&self, point: DVec2) -> impl Iterator<Item = &Span> {
        (self.squares.near(box_of([point; 2]))).map(|index| &self.spans[index as usize])
    }

    /// Where a point of a road on the flat goes. It heeds only the roads of its own storey.
    pub(super) fn raised(&self, point: DVec3) -> DVec3 {
        let place = point.truncate();
        let mut sum = DVec2::ZERO;
        for span in self.near(place) {
            let Some(vote) = span.vote(place) else {
                continue;
            };
            let apart = point.z - vote.lift;
            sum += DVec2::new(vote.base, 1.0) * vote.weight * falloff(1.0 + apart * apart);
        }
        let base = if sum.y > 0.0 {
            sum.x / sum.y
        } else {
            self.terrain.height(place)
        };
        point.with_z(point.z + base)
    }

    /// The height of the land: that of a road beside it, and the terrain's further off.
    pub fn land(&self, point: DVec2) -> f64 {
        let (mut sum, mut remoteness) = (DVec2::ZERO, 1.0_f64);
        let roads = self.near(point).filter(|span| span.shapes_land);
        for vote in roads.filter_map(|span| span.vote(point)) {
            sum += DVec2::new(vote.base, 1.0) * vote.weight;
            remoteness = remoteness.min(vote.remoteness);
        }
        match remoteness {
            0.0 => sum.x / sum.y,
            _ if sum.y == 0.0 => self.terrain.height(point),
            _ => {
                let road = sum.x / sum.y;
                road + (self.terrain.height(point) - road) * smoothstep(remoteness)
            }
        }
    }

    /// The height of the middle of `road` at `point`. A tunnel has that of the land over it.
    pub fn road(&self, road: usize, point: DVec2) -> f64 {
        let own = self.near(point).filter(|span| span.road as usize == road);
        let votes = own.filter_map(|span| span.vote(point));
        match votes.max_by(|a, b| a.weight.total_cmp(&b.weight)) {
            Some(vote) => self.raised(point.extend(vote.lift)).z,
            None => self.land(point),
        }
    }
}
