//! The vertices of a layer that are in view, and which of them fall on one pixel.

use std::f64::consts::TAU;

use foldhash::HashMap;
use glam::{DVec2, I64Vec2};

use crate::formats::feature::Geometry;
use crate::formats::rings::is_usable;
use crate::formats::strands::strands;
use crate::geometry::Bounds;
use crate::scene::View;

/// With more in view, marks on each would only hide the lines.
const MAX_SPOTS: usize = 1500;

pub(super) struct Spot {
    pub number: usize,
    pub at: DVec2,
    /// The numbers and places of its neighbours.
    pub before: Option<(usize, DVec2)>,
    pub after: Option<(usize, DVec2)>,
    pub starts_path: bool,
}

impl Spot {
    /// The direction in which there is most room for a label.
    pub fn outwards(&self) -> DVec2 {
        let towards = |other: Option<(usize, DVec2)>| {
            other.map_or(DVec2::ZERO, |(_, at)| (at - self.at).normalize_or_zero())
        };
        let along = towards(self.after);
        let away = -(towards(self.before) + along);
        let mut ways = [away, -along.perp()].into_iter();
        ways.find(|way| way.length() > 0.01).unwrap_or(DVec2::ONE)
    }
}

/// The vertices in `window`, or `None` if they are too many to mark.
pub(super) fn spots(drawing: &[Geometry], window: Bounds) -> Option<Vec<Spot>> {
    let mut spots = Vec::new();
    for strand in strands(drawing) {
        let neighbour = |index: Option<usize>| {
            let index = index.filter(|&index| is_usable(strand.points[index]))?;
            Some((strand.first + index, strand.points[index].truncate()))
        };
        for (index, point) in strand.points.iter().enumerate() {
            if !window.contains(point.truncate()) {
                continue;
            } else if spots.len() == MAX_SPOTS {
                return None;
            }
            spots.push(Spot {
                number: strand.first + index,
                at: point.truncate(),
                before: neighbour(strand.before(index)),
                after: neighbour(strand.after(index)),
                starts_path: index == 0 && strand.after(index).is_some(),
            });
        }
    }
    Some(spots)
}

/// Groups of two or more spots that are less than a pixel from the group's first.
pub(super) fn clusters<'a>(spots: &'a [Spot], view: &View) -> Vec<Vec<&'a Spot>> {
    let mut groups: Vec<Vec<&Spot>> = Vec::new();
    let mut led_from: HashMap<I64Vec2, Vec<usize>> = HashMap::default();
    for spot in spots {
        let pixel = view.project(spot.at).unwrap_or_default();
        let cell = pixel.floor().as_i64vec2();
        let cells =
            (0..9).map(|index| cell.saturating_add(I64Vec2::new(index % 3 - 1, index / 3 - 1)));
        let near = cells.filter_map(|cell| led_from.get(&cell)).flatten();
        match near
            .copied()
            .find(|&group| groups[group][0].at.distance(spot.at) < view.pixel())
        {
            Some(group) => groups[group].push(spot),
            None => {
                led_from.entry(cell).or_default().push(groups.len());
                groups.push(vec![spot]);
            }
        }
    }
    groups.retain(|group| group.len() > 1);
    groups
}

/// The direction in which each spot of a cluster is moved aside: in order, on an arc from the side
/// where the path comes in, round the outside, to the side where it leaves.
pub(super) fn fanned(cluster: &[&Spot]) -> impl Iterator<Item = DVec2> {
    let (first, last) = (cluster[0], cluster[cluster.len() - 1]);
    let way_in = first
        .before
        .map_or(DVec2::X, |(_, at)| (at - first.at).normalize_or(DVec2::X));
    let way_out = last
        .after
        .map_or(way_in, |(_, at)| (at - last.at).normalize_or(way_in));
    let inside = way_in.angle_to(way_out);
    let step = (inside - TAU.copysign(inside)) / (cluster.len() + 1) as f64;
    (1..=cluster.len()).map(move |place| DVec2::from_angle(step * place as f64).rotate(way_in))
}
