use glam::DVec2;

use super::Bounds;
use super::predicates::share_along;

/// Lines that can be read at any level of detail, each point ranked by Douglas and Peucker's method.
#[derive(Clone, Debug, Default)]
pub struct RankedLines {
    points: Vec<DVec2>,
    /// For each point, the largest tolerance at which it is kept.
    ranks: Vec<f32>,
    /// Where each line ends in `points`.
    ends: Vec<u32>,
    bounds: Vec<Bounds>,
}

/// A stretch with more points than this is halved, so that no line costs the square of its length.
const LONGEST_SEARCH: usize = 512;

impl RankedLines {
    /// Adds a line, whose ends are always kept.
    pub fn push(&mut self, line: impl Iterator<Item = DVec2>) {
        let start = self.points.len();
        self.points.extend(line);
        self.ranks.resize(self.points.len(), f32::INFINITY);
        self.ends.push(self.points.len() as u32);
        let points = &self.points[start..];
        self.bounds
            .push(Bounds::around(points.iter().copied()).unwrap_or(Bounds {
                min: DVec2::ZERO,
                max: DVec2::ZERO,
            }));
        rank(points, &mut self.ranks[start..], f32::INFINITY);
    }

    /// The box around each line.
    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    /// Enough points of a line to stay within `tolerance` of it.
    pub fn line(&self, index: usize, tolerance: f64) -> impl Iterator<Item = DVec2> + '_ {
        let range = index
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)
            ..self.ends[index] as usize;
        let ranked = self.points[range.clone()].iter().zip(&self.ranks[range]);
        ranked
            .filter(move |(_, rank)| **rank >= tolerance as f32)
            .map(|(&point, _)| point)
    }
}

fn rank(points: &[DVec2], ranks: &mut [f32], at_most: f32) {
    let &[first, ref inner @ .., last] = points else {
        return;
    };
    let gap = |point: &DVec2| {
        point.distance_squared(first.lerp(last, share_along(*point, [first, last])))
    };
    let Some((gap, furthest)) = inner
        .iter()
        .map(gap)
        .zip(1..)
        .max_by(|a, b| a.0.total_cmp(&b.0))
    else {
        return;
    };
    let split = if points.len() > LONGEST_SEARCH {
        points.len() / 2
    } else {
        furthest
    };
    let own = (gap.sqrt() as f32).min(at_most);
    ranks[split] = own;
    rank(&points[..=split], &mut ranks[..=split], own);
    rank(&points[split..], &mut ranks[split..], own);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coarser_tolerance_keeps_fewer_points() {
        let mut lines = RankedLines::default();
        lines.push(
            [(0., 0.), (5., 2.1), (10., 4.), (20., 0.)]
                .into_iter()
                .map(DVec2::from),
        );
        assert_eq!(
            [0.01, 1.0, 5.0].map(|tolerance| lines.line(0, tolerance).count()),
            [4, 3, 2]
        );
    }
}
