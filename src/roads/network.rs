use glam::{DVec2, DVec3};

use super::RoadClass;
use crate::geometry::Bounds;

/// Where a road runs in relation to the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// On it.
    #[default]
    Ground,
    /// Over it.
    Bridge,
    /// Under it.
    Tunnel,
}

/// The middle line of a road, and what is known about it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Road {
    /// Its points in metres, with the height as z.
    pub points: Vec<DVec3>,
    /// Its kind, which decides its width.
    pub class: RoadClass,
    /// The street's name.
    pub name: Option<String>,
    /// Whether traffic runs only from the first point towards the last.
    pub one_way: bool,
    /// Ground, bridge or tunnel.
    pub level: Level,
    /// OpenStreetMap's `layer`: of two bridges that cross, the greater is on top. 0 if not given.
    pub layer: i8,
    /// In kilometres an hour.
    pub speed_limit: Option<f64>,
    /// From kerb to kerb in metres, if it is not to be that of its class.
    pub width: Option<f64>,
    /// Whether it is for fast traffic alone, as a motorway is, whatever its class.
    pub is_expressway: bool,
}

impl Road {
    /// A nameless two-way road on the ground.
    pub fn new(points: Vec<DVec3>, class: RoadClass) -> Self {
        Self {
            points,
            class,
            ..Self::default()
        }
    }

    /// The same at height 0.
    pub fn from_points<P: Into<DVec2>>(
        points: impl IntoIterator<Item = P>,
        class: RoadClass,
    ) -> Self {
        let points = points.into_iter().map(|point| point.into().extend(0.0));
        Self::new(points.collect(), class)
    }

    /// A road like this one along other points.
    pub fn along(&self, points: Vec<DVec3>) -> Self {
        Self {
            points,
            name: self.name.clone(),
            ..*self
        }
    }

    /// Its points without their heights.
    pub fn plan(&self) -> impl DoubleEndedIterator<Item = DVec2> + Clone + '_ {
        self.points.iter().map(|point| point.truncate())
    }

    /// Its length in plan.
    pub fn length(&self) -> f64 {
        self.segments().map(|[a, b]| a.distance(b)).sum()
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.plan().zip(self.plan().skip(1)).map(Into::into)
    }

    /// The point that is so far along it in plan. It must have points.
    pub(crate) fn point_at(&self, mut distance: f64) -> DVec3 {
        for &[from, to] in self.points.array_windows() {
            let length = from.truncate().distance(to.truncate());
            if distance < length {
                return from + (to - from) * (distance / length);
            }
            distance -= length;
        }
        self.points[self.points.len() - 1]
    }

    /// The stretch between two distances along it.
    pub(crate) fn between(&self, [from, to]: [f64; 2]) -> Self {
        let (mut points, mut along) = (vec![self.point_at(from)], 0.0);
        for (&point, [a, b]) in self.points[1..].iter().zip(self.segments()) {
            along += a.distance(b);
            points.extend((from < along && along <= to).then_some(point));
        }
        if to < along {
            points.push(self.point_at(to));
        }
        self.along(points)
    }

    /// The stretches of it that lie in `bounds`, cut exactly on the border.
    pub fn cropped(&self, bounds: Bounds) -> Vec<Self> {
        let mut parts: Vec<Vec<DVec3>> = Vec::new();
        for [from, to] in (self.points.array_windows()).filter_map(|&ends| clip(ends, bounds)) {
            match parts.last_mut().filter(|part| part.last() == Some(&from)) {
                Some(part) => part.push(to),
                None => parts.push(vec![from, to]),
            }
        }
        parts.into_iter().map(|points| self.along(points)).collect()
    }
}

/// The part of a segment in `bounds`, if it has any length.
fn clip(mut ends: [DVec3; 2], bounds: Bounds) -> Option<[DVec3; 2]> {
    for axis in 0..2 {
        for (limit, outwards) in [(bounds.min[axis], -1.0), (bounds.max[axis], 1.0)] {
            let beyond = ends.map(|end| (end[axis] - limit) * outwards);
            let Some(outside) = beyond.iter().position(|&distance| distance > 0.0) else {
                continue;
            };
            if beyond[1 - outside] >= 0.0 {
                return None;
            }
            ends[outside] = ends[0].lerp(ends[1], beyond[0] / (beyond[0] - beyond[1]));
            ends[outside][axis] = limit;
        }
    }
    (ends[0] != ends[1]).then_some(ends)
}

/// Roads as they were drawn: they may cross, overlap and stop anywhere.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    /// The roads. Streets and blocks refer to them by their place in this list.
    pub roads: Vec<Road>,
}

impl Network {
    /// The number of straight pieces in all roads.
    pub fn segment_count(&self) -> usize {
        let roads = self.roads.iter();
        roads.map(|road| road.points.len().saturating_sub(1)).sum()
    }

    /// The box around all roads, or `None` if there are none.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.roads.iter().flat_map(Road::plan))
    }

    /// The same roads, all at height 0.
    pub(crate) fn levelled(&self) -> Self {
        let level = |road: &Road| road.along(road.plan().map(|at| at.extend(0.0)).collect());
        self.roads.iter().map(level).collect()
    }

    /// What lies in `bounds`.
    pub fn cropped(&self, bounds: Bounds) -> Self {
        Self::from_iter(self.roads.iter().flat_map(|road| road.cropped(bounds)))
    }
}

impl FromIterator<Road> for Network {
    fn from_iter<I: IntoIterator<Item = Road>>(roads: I) -> Self {
        let roads = roads.into_iter().collect();
        Self { roads }
    }
}
