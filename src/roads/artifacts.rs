//! Faces of a street map that are part of a road, and no city blocks.
//!
//! Fleischmann and Vybornova (2024) call them face artifacts, and tell them by an index that is low
//! for a face that is small or thin. So is a narrow real block, so here the face's roads must agree:
//! by their class, their names and the way that their traffic runs. Thresholds are fixed, not taken
//! from the city, so that a face is judged alike in any extract.

use std::f64::consts::PI;

use foldhash::HashMap;
use glam::DVec2;

use super::{Block, Network, RoadClass};

/// The index of a disc 36 m across, of a square of 40 m, or of a long strip 28 m wide.
const ISLAND_INDEX: f64 = 6.9;
/// A face of fewer square metres than this is an island between any roads.
const TINY_AREA: f64 = 150.0;
/// A median is at least this many times as long as it is wide.
const SLENDER: f64 = 3.0;
/// The widest median in metres, from the middle of one carriageway to that of the other: with every
/// sign of one, and with some.
const MEDIAN_WIDTHS: [f64; 2] = [60.0, 38.0];
/// The same where roads have no class, so that the shape is the only sign.
const BARE_MEDIAN_WIDTH: f64 = 18.0;
/// A regular hexagon has this share of the area of a circle of the same perimeter.
const ROUND: f64 = 0.9;
/// The largest radius of a roundabout in metres: if traffic circles it, and if it only looks like one.
const ROUNDABOUT_RADII: [f64; 2] = [70.0, 25.0];
/// The widest land of an interchange in metres: with ramps and motorways all round it, and along much
/// of it. Anything wider has room for a district.
const INTERCHANGE_WIDTHS: [f64; 2] = [200.0, 70.0];
/// What counts as most of a face's border. The rest leaves room for a median's two ends.
const MOST: f64 = 0.7;
/// What counts as a real part of it.
const SOME: f64 = 0.2;

/// What a face is, if it is no block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Artifact {
    Median,
    Island,
    Roundabout,
    Interchange,
}

impl Artifact {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Median => "median",
            Self::Island => "island",
            Self::Roundabout => "roundabout",
            Self::Interchange => "interchange",
        }
    }
}

/// Tells the artifacts among the faces of one network.
pub(crate) struct Artifacts<'a> {
    network: &'a Network,
    /// In a file with no one-way road at all, that a road is not marked so tells nothing.
    knows_directions: bool,
    /// Whether an expressway counts as a motorway.
    pub heeds_expressways: bool,
}

/// The share of a face's roads, by length, that is of each sort. Dead ends within it count too.
#[derive(Default)]
struct Border {
    /// Tertiary roads and above, and their slip roads.
    main: f64,
    motorway: f64,
    slip: f64,
    classless: f64,
    one_way: f64,
    /// One-way traffic that runs anticlockwise round the face, less that which runs clockwise.
    circling: f64,
    named: f64,
    /// With the commonest name.
    same_name: f64,
}

impl<'a> Artifacts<'a> {
    pub fn of(network: &'a Network) -> Self {
        Self {
            network,
            knows_directions: network.roads.iter().any(|road| road.one_way),
            heeds_expressways: true,
        }
    }

    /// `None` for a real block.
    pub fn kind(&self, face: &Block) -> Option<Artifact> {
        let edges = face.polygon.rings.first()?.edges();
        let perimeter: f64 = edges.map(|(a, b)| a.position.distance(b.position)).sum();
        // The sides of the rectangle with this area and perimeter, or a square's if there is none.
        let quarter = perimeter / 4.0;
        let length = quarter + (quarter * quarter - face.area).max(0.0).sqrt();
        let width = face.area / length;
        if width > INTERCHANGE_WIDTHS[0] {
            return None;
        }
        let border = self.border(face);
        let is_main = border.main >= MOST;
        let is_circled = border.circling.abs() >= MOST;
        let may_be_one_way = border.one_way >= MOST || !self.knows_directions;
        let is_one_street = border.same_name >= MOST;
        let is_two_streets = border.named >= MOST && !is_one_street;

        let is_round = 4.0 * PI * face.area >= ROUND * perimeter * perimeter;
        let is_signed = is_circled && (is_main || !is_two_streets);
        let largest = ROUNDABOUT_RADII[usize::from(!is_signed)];
        if is_round && face.area <= PI * largest * largest {
            return Some(Artifact::Roundabout);
        }

        let is_slender = length >= SLENDER * width;
        let widest_median = if is_circled && is_main && is_one_street {
            MEDIAN_WIDTHS[0]
        } else if is_circled && is_one_street || is_main && may_be_one_way && !is_two_streets {
            MEDIAN_WIDTHS[1]
        } else if border.classless >= MOST && length >= 2.0 * SLENDER * width {
            BARE_MEDIAN_WIDTH
        } else {
            0.0
        };
        let is_junction = border.slip >= SOME || border.motorway >= MOST;
        let fast = border.slip + border.motorway;
        let is_fenced_in = fast >= MOST || fast >= 2.0 * SOME && width <= INTERCHANGE_WIDTHS[1];
        let is_small = artifact_index(face) < ISLAND_INDEX;
        if is_slender && width <= widest_median && border.slip < SOME {
            Some(Artifact::Median)
        } else if is_junction && is_fenced_in && border.main >= 1.0 - SOME && !is_small {
            Some(Artifact::Interchange)
        } else {
            let is_splitter = !is_slender && may_be_one_way && is_main;
            let is_island = face.area < TINY_AREA || is_small && (is_junction || is_splitter);
            is_island.then_some(Artifact::Island)
        }
    }

    fn border(&self, face: &Block) -> Border {
        use RoadClass::{Motorway, MotorwayLink, Road, TertiaryLink};
        let sides = face.walks.iter().flat_map(|walk| {
            let sides = walk.iter().zip(walk.iter().cycle().skip(1));
            sides.map(|(side, next)| (side, side.start.distance(next.start)))
        });
        let total: f64 = sides.clone().map(|(_, length)| length).sum();
        let (mut border, mut names) = (Border::default(), HashMap::default());
        for (side, length) in sides {
            let road = &self.network.roads[side.road as usize];
            let share = |counts: bool| if counts { length / total } else { 0.0 };
            let runs_along = side.half_edge.index() % 2 == 0;
            border.main += share(side.class <= TertiaryLink);
            border.motorway +=
                share(side.class == Motorway || road.is_expressway && self.heeds_expressways);
            border.slip += share((MotorwayLink..=TertiaryLink).contains(&side.class));
            border.classless += share(side.class == Road);
            border.one_way += share(road.one_way);
            border.circling +=
                share(road.one_way && runs_along) - share(road.one_way && !runs_along);
            if let Some(name) = &road.name {
                border.named += share(true);
                *names.entry(name).or_insert(0.0) += share(true);
            }
        }
        border.same_name = names.into_values().fold(0.0, f64::max);
        border
    }
}

/// The logarithm of the area times the share that it fills of the circle on its longest chord.
fn artifact_index(face: &Block) -> f64 {
    let farthest = |from: DVec2| {
        let corners = face.polygon.rings[0].points();
        let gap = |corner: &DVec2| corner.distance_squared(from);
        (corners.max_by(|a, b| gap(a).total_cmp(&gap(b)))).unwrap_or(from)
    };
    let end = farthest(face.centre);
    let circle = PI / 4.0 * end.distance_squared(farthest(end));
    libm::log(face.area * face.area / circle)
}
