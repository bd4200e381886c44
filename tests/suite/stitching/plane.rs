//! Plain geometry for the checks.

use std::collections::HashMap;

use skelbook::DVec2;
use skelbook::geometry::Bounds;
use skelbook::roads::{Network, Road};

pub type Line = [DVec2; 2];

pub fn lines(road: &Road) -> impl Iterator<Item = Line> + '_ {
    road.plan().zip(road.plan().skip(1)).map(Line::from)
}

pub fn length(network: &Network) -> f64 {
    network.roads.iter().map(Road::length).sum()
}

pub fn distance(point: DVec2, [a, b]: Line) -> f64 {
    let share = (point - a).dot(b - a) / a.distance_squared(b).max(1e-300);
    a.lerp(b, share.clamp(0.0, 1.0)).distance(point)
}

/// Where two lines cross, if that is over a micrometre from their ends.
pub fn crossing([a, b]: Line, [c, d]: Line) -> Option<DVec2> {
    let parts = |from: DVec2, to: DVec2, ends: Line| {
        let [p, q] = ends.map(|end| (to - from).normalize().perp_dot(end - from));
        (p.min(q) < -1e-6 && p.max(q) > 1e-6).then(|| p / (p - q))
    };
    parts(a, b, [c, d])
        .and(parts(c, d, [a, b]))
        .map(|share| a.lerp(b, share))
}

/// Things in square buckets.
pub struct Buckets<T>(HashMap<[i64; 2], Vec<T>>);

fn squares(points: &[DVec2]) -> impl Iterator<Item = [i64; 2]> + use<> {
    let Bounds { min, max } = Bounds::around(points.iter().copied()).unwrap().grown(0.1);
    let [low, high] = [min, max].map(|corner| (corner / 32.0).floor().as_i64vec2());
    (low.x..=high.x).flat_map(move |x| (low.y..=high.y).map(move |y| [x, y]))
}

impl<T: Copy> Buckets<T> {
    pub fn new<const N: usize>(things: impl Iterator<Item = ([DVec2; N], T)>) -> Self {
        let mut buckets = HashMap::<_, Vec<T>>::new();
        for (points, thing) in things {
            squares(&points).for_each(|square| buckets.entry(square).or_default().push(thing));
        }
        Self(buckets)
    }

    /// All that is within 10 cm of the box round `points`, some of it twice, and more.
    pub fn near(&self, points: &[DVec2]) -> impl Iterator<Item = T> + use<'_, T> {
        squares(points)
            .filter_map(|square| self.0.get(&square))
            .flatten()
            .copied()
    }
}

/// Each line of a network with the index of its road.
pub fn bucketed(network: &Network) -> Buckets<(Line, usize)> {
    let roads = network.roads.iter().enumerate();
    Buckets::new(roads.flat_map(|(at, road)| lines(road).map(move |line| (line, (line, at)))))
}
