//! Cuts a cell along a line.

use glam::DVec2;
use skelbook_core::internal::NONE;

use super::cell::{Cell, CellVertex, FENCE_SNAP};
use super::subdivision::Subdivision;
use crate::city::segment_grid::Segment;
use crate::geometry::NodingError;
use crate::sort;

impl Cell {
    /// Cuts along an endless line. Returns the stretches of it that lie inside, and the pieces.
    pub fn cut(
        &self,
        through: DVec2,
        direction: DVec2,
    ) -> Result<(Vec<Segment>, Vec<Self>), NodingError> {
        let (mut crossings, mut grazes) = (Vec::new(), false);
        for (edge, [a, b]) in self.segments().enumerate() {
            let [from, to] = [a, b].map(|end| direction.perp_dot(end - through));
            grazes |= from.abs() < 2.0 * FENCE_SNAP;
            if (from > 0.0) != (to > 0.0) {
                crossings.push((edge, a + (b - a) * (from / (from - to))));
            }
        }
        if let ([ring], &[first, second], false) = (&self.rings[..], &crossings[..], grazes) {
            let piece = |(from, start): (usize, DVec2), (to, end): (usize, DVec2)| {
                let count = (to + ring.len() - from) % ring.len();
                let vertex = |at, road| CellVertex { at, road };
                let mut vertices = Vec::with_capacity(count + 2);
                vertices.push(vertex(start, ring[from].road));
                vertices.extend((1..=count).map(|step| ring[(from + step) % ring.len()]));
                vertices.push(vertex(end, NONE));
                let rings = vec![vertices];
                Self { rings }
            };
            let pieces = vec![piece(first, second), piece(second, first)];
            return Ok((vec![[first.1, second.1]], pieces));
        }
        let along = |point: DVec2| direction.dot(point - through);
        sort::by_number(&mut crossings, |crossing| along(crossing.1));
        let pairs = crossings.chunks_exact(2);
        let chords: Vec<Segment> = pairs.map(|pair| [pair[0].1, pair[1].1]).collect();
        let pieces = Subdivision::new(self, &chords)?.cells();
        Ok((chords, pieces.into_iter().flatten().collect()))
    }
}
